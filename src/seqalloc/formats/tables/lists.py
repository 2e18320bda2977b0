"""Readings in which cells name items, best first."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice
from statistics import median

from seqalloc.formats.tables.columns import Column, key_of, runs_of
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.numerals import is_blank
from seqalloc.formats.tables.readings import Reading, Support
from seqalloc.formats.tables.respondents import is_bookkeeping
from seqalloc.formats.tables.table import BrokenCell
from seqalloc.formats.tables.wishes import Shape
from seqalloc.formats.tables.words import (
    DEGREES,
    MAY_BE_NO_CHOICE,
    NO_CHOICE,
    SPEAKS_AGAINST,
    SPEAKS_OF_CHOICE,
    counter_in,
    folded,
    place_in,
    question_in,
)

BY_ROW, BY_COLUMN = Shape("rankings", "by-row"), Shape("rankings", "by-column")

_MARKS = ";>|,"
_MOST_REPEATS = 0.08  # of pairs of cells in a list; independent answers on a scale repeat more
_FEWEST_OVERLAPS = 3  # if fewer are to be expected, a column that has none may still belong


def list_readings(frame: Frame) -> Iterator[Reading]:
    if chosen := frame.chosen.get("choices"):
        yield Reading(Support.CERTAIN, BY_ROW, chosen)
        yield Reading(Support.POSSIBLE, BY_COLUMN, chosen)
        return
    columns = [column for column in frame.free if _may_hold_choices(column)]
    packed = [column for column in columns[:300] if packing_of(column)]
    for column in packed:
        yield Reading(_support_of_packed(frame, column), BY_ROW, [column])
    columns = [column for column in columns if column not in packed]
    across = [each for group in _groups(columns) for each in _by_row(frame, group, columns)]
    if not across and not packed:
        across = list(_without_overlap(frame, columns))
    down = _by_column(frame, columns)
    if (
        down
        and down.support >= Support.LIKELY
        and (rivals := [r for r in across if r.support == Support.LIKELY])
    ):
        across, down = _settled(frame, across, down, rivals[0])
    yield from across
    yield from filter(None, [down])


def _may_hold_choices(column: Column) -> bool:
    if place_in(column.title) is not None:
        return True
    return not (is_bookkeeping(column) or column.holds_positions)


def _words(column: Column) -> list[str]:
    return [key for key in column.counts if not NO_CHOICE.fullmatch(key)]


def _groups(columns: Sequence[Column]) -> list[list[Column]]:
    """The sets of columns that draw on one vocabulary, or whose headers count choices."""
    holders: dict[str | None, Column] = {}
    leaders = {column: column for column in columns}

    def leader(column: Column) -> Column:
        while leaders[column] is not column:
            column = leaders[column] = leaders[leaders[column]]
        return column

    for column in columns:
        is_counted = [None] * (place_in(column.title) is not None)
        for other in {holders.setdefault(word, column) for word in (*_words(column), *is_counted)}:
            leaders[leader(column)] = leader(other)
    groups = defaultdict(list)
    for column in columns:
        groups[leader(column)].append(column)
    return [group for group in groups.values() if group[1:]]


def _overlaps(group: Sequence[Column]) -> dict[Column, float]:
    """How much of each column's text also stands in another."""
    counts = Counter(chain.from_iterable(map(_words, group)))
    shared = {word for word, count in counts.items() if count > 1}
    return {column: column.share(shared & column.counts.keys()) for column in group}


def _rows(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    return list(
        islice(zip(*(c.cells for c in columns), strict=True), max(20, 5000 // len(columns)))
    )


def _named(cells: Sequence[str]) -> list[str]:
    keys = (key_of(cell) for cell in cells if not is_blank(cell))
    return [
        key for key in keys if not (NO_CHOICE.fullmatch(key) or MAY_BE_NO_CHOICE.fullmatch(key))
    ]


def _repeats(lists: Sequence[Sequence[str]]) -> float:
    """The share of pairs within a list that are equal."""
    counts = [Counter(_named(cells)).values() for cells in lists]
    equal = sum(count * (count - 1) for each in counts for count in each)
    slip = 2 * (len(lists) > 3)  # is forgiven
    return max(0, equal - slip) / max(1, sum(sum(each) * (sum(each) - 1) for each in counts))


def _without_strangers(group: list[Column]) -> list[Column]:
    """Leave out what overlaps by chance, and what copies a choice, as a column of results does."""
    overlaps = _overlaps(group)
    usual = (
        median(overlaps[column] for column in group if column.sample)
        if any(overlaps.values())
        else 0
    )
    kept = [c for c in group if overlaps[c] >= usual / 2 or place_in(c.title) is not None]
    rows = _rows(kept)
    for at in (len(kept) - 1, 0) if kept[2:] and rows[2:] else ():
        is_copy = all(row.count(row[at]) > 1 for row in rows if row[at]) and kept[at].sample
        rest = [row[:at] + row[at + 1 :] for row in rows]
        if is_copy and place_in(kept[at].title) is None and _repeats(rest) <= _MOST_REPEATS:
            return kept[:at] + kept[at + 1 :]
    return kept


def _count_of(column: Column) -> tuple[str, int] | None:
    found, place = counter_in(column.title), place_in(column.title)
    return found if place is None else (found[0] if found else "", place)


def _series(group: Sequence[Column]) -> list[list[Column]]:
    """The runs of headers that count, such as `Wish 1`, `Wish 2`, each in that order."""
    worded = {c: place for c in group if (place := place_in(c.title)) is not None}
    is_one_question = 1 < len(worded) == len(set(worded.values()))
    by_stem: dict[str | None, list[dict[int, Column]]] = defaultdict(lambda: [{}])
    for column in group:
        if count := _count_of(column):
            runs = by_stem[None if is_one_question and column in worded else count[0]]
            runs += [{}] * (count[1] in runs[-1])
            runs[-1][count[1]] = column
    runs = [run for each in by_stem.values() for run in each if len(run) > 1]
    return [[run[count] for count in sorted(run)] for run in runs]


def _by_row(frame: Frame, group: list[Column], columns: Sequence[Column]) -> Iterator[Reading]:
    group = _without_strangers(group)
    series = _series(group)
    unclaimed = {*group}.difference(*series)
    if not series:
        welcome = [column for column in group if not SPEAKS_AGAINST.search(folded(column.title))]
        series = [max(runs_of(welcome or group), key=len)] if frame.header_line else [group]
        unclaimed = {*group} - {*series[0]}
    for core in series:
        sure, doubtful = _neighbours(frame, core, unclaimed, [c for c in columns if c not in group])
        choices = _in_order(core, sure)
        if choices[1:] or doubtful:
            support = _support(frame, choices)
            yield Reading(support, BY_ROW, choices)
            if doubtful:
                yield Reading(support, BY_ROW, _in_order(core, sure + doubtful))


def _in_order(core: Sequence[Column], more: Sequence[Column]) -> list[Column]:
    more = sorted(more, key=lambda column: column.index)
    start = min(column.index for column in core)
    return [*(c for c in more if c.index < start), *core, *(c for c in more if c.index > start)]


def _neighbours(
    frame: Frame, core: Sequence[Column], related: set[Column], others: Sequence[Column]
) -> tuple[list[Column], list[Column]]:
    """Further columns of choices: those that surely are, and those that may be.

    `related` ones name the same items. Of the `others`, one that stands next to the choices may
    just happen to name none of them: it has few cells, or everyone agrees on it.
    """
    count = _count_of(core[0])
    overlap = median([share for c, share in _overlaps(core).items() if c.sample] or [0])
    kind = core[0].kind

    def is_sure(column: Column) -> bool:
        title, own = folded(column.title), _count_of(column)
        if not frame.header_line or column.index >= frame.width or not title:
            return column.index > core[0].index
        if own and count and own[0] == count[0]:
            return True
        return bool(SPEAKS_OF_CHOICE.search(title) and not SPEAKS_AGAINST.search(title))

    found = [c for c in related if c.kind == kind and (kind != "number" or is_sure(c))]
    by_index = {column.index: column for column in others}
    indexes = {column.index for column in (*core, *found)}
    for step, index in ((-1, min(indexes)), (1, max(indexes)), *((1, i) for i in sorted(indexes))):
        while (column := by_index.pop(index := index + step, None)) and column.kind in (
            kind,
            "empty",
        ):
            is_label = step < 0 and column.variety > 0.5 and column is frame.free[0]
            is_untested = len(column.counts) == 1 and step < 0 and not (count and count[1] <= 1)
            is_untested |= overlap * len(column.sample) < _FEWEST_OVERLAPS and not count
            is_untested |= not frame.header_line or (bool(_count_of(column)) and is_sure(column))
            is_untested |= bool(count) and column.index >= frame.width
            is_untested |= bool(count) and step < 0 and count[1] > 1  # type: ignore[index]
            if is_label or not is_untested or column.hints.keys() & {"trait", "remark", "section"}:
                break
            found += [column] * bool(column.sample)
    return [c for c in found if is_sure(c)], [c for c in found if not is_sure(c)]


def _support(frame: Frame, choices: Sequence[Column]) -> Support:
    filled = [column for column in choices if column.sample]
    places = [place for column in choices if (place := place_in(column.title)) is not None]
    is_shared = any(_overlaps(choices).values())
    if places[1:] and (min(places) <= 1 or len(places) < len(choices)):
        return Support.CERTAIN if is_shared else Support.SURE
    rows, words = _rows(choices), {word for column in choices for word in _words(column)}
    is_series = any(len(series) > len(choices) / 2 for series in _series(choices))
    if _repeats(rows) > (2 if is_series else 1) * _MOST_REPEATS or not words:
        return Support.POSSIBLE
    if 2 * sum(column.kind == "number" for column in filled) > len(filled):
        return Support.LIKELY if _are_codes(filled, rows, is_series) else Support.POSSIBLE
    if _are_labels_of_places(words, len(choices)) and not is_series:
        return Support.POSSIBLE
    if all(question_in(column.title) for column in choices) and not is_series:
        return Support.POSSIBLE  # the items may as well be in the headers
    return Support.SURE if is_series and len(places) != 1 else Support.LIKELY


def _are_codes(columns: Sequence[Column], rows: Sequence[Sequence[str]], is_series: bool) -> bool:
    """Numbers that name items recur, are not places, and do not add up to a budget."""
    numbers = [number for column in columns for number in column.numbers]
    if not all(column.is_whole and column.sample[0][:1].isdecimal() for column in columns):
        return False
    if is_series:
        return len(set(numbers)) <= 0.7 * len(numbers) and all(
            map(str.isdecimal, (key for c in columns for key in _words(c)))
        )
    sums = {
        sum(int(key) for key in _named(row) if key.isdecimal() and len(key) < 19) for row in rows
    }
    is_recurring = len(set(numbers)) <= len(numbers) / 2 and len(rows) > 3
    return is_recurring and len(sums) > 2 and min(numbers) > 0 and max(numbers) > len(columns)


def _are_labels_of_places(words: set[str], count: int) -> bool:
    """Whether the cells are answers on a scale, or count up to the number of columns."""
    counters = [counter_in(word) for word in words]
    is_counted = all(counters) and len({each[0] for each in counters if each}) == 1
    is_counted &= all(each and 0 < each[1] <= count for each in counters)
    return is_counted or 2 * sum(bool(DEGREES.fullmatch(word)) for word in words) >= len(words)


def _without_overlap(frame: Frame, columns: Sequence[Column]) -> Iterator[Reading]:
    """One choice each, or lists so short that no two of them meet."""
    rest = [column for column in columns if column is not frame.free[0] and column.sample]
    worded = [column for column in rest if SPEAKS_OF_CHOICE.search(folded(column.title))]
    if len(worded) == 1 and worded[0].kind == "text":
        yield Reading(Support.LIKELY, BY_ROW, worded)
    elif rest and (frame.wishes.shape.kind == "rankings" or all(c.kind == "text" for c in rest)):
        is_series = any(len(series) == len(rest) for series in _series(rest))
        is_plain = not frame.header_line or (not rest[1:] and frame.free[0].is_titled("agent"))
        yield Reading(Support(is_series or is_plain), BY_ROW, rest)


def _by_column(frame: Frame, columns: Sequence[Column]) -> Reading | None:
    """A column of names, or of submissions, means that the agents are the rows."""
    first = frame.free[0] if frame.free else None
    counts_places = bool(first and first.kind == "number" and first.counts_rows)
    lists = [c for c in columns if c.sample and not (counts_places and c is first)]
    if not lists:
        return None
    is_headed = bool(
        first
        and counts_places
        and (first.is_titled("rank", "position") or SPEAKS_OF_CHOICE.search(folded(first.title)))
    )
    overlaps = _overlaps(lists)
    fits = (
        len(lists) + counts_places == sum(bool(column.sample) for column in frame.free)
        and all(overlaps.values())
        and 2 * sum(column.kind == "text" for column in lists) > len(lists)
        and 2 * sum(column.variety == 1 for column in lists) > len(lists)
    )
    if not (fits or (all(overlaps.values()) and all(column.kind == "text" for column in lists))):
        return Reading(Support.UNLIKELY, BY_COLUMN, lists)
    return Reading(Support.SURE if is_headed else Support(fits), BY_COLUMN, lists)


def _settled(
    frame: Frame, across: list[Reading], down: Reading, rival: Reading
) -> tuple[list[Reading], Reading]:
    """Where rows and columns both fit: a header names agents, and lists hold the same items."""

    def are_alike(lists: Sequence[Sequence[str]]) -> bool:
        return len({frozenset(_named(cells)) for cells in lists}) == 1

    by_row, by_column = are_alike(_rows(rival.columns)), are_alike([c.cells for c in down.columns])
    if (frame.header_line and not (by_row and not by_column)) or (by_column and not by_row):
        return [reading._replace(support=Support.POSSIBLE) for reading in across], down
    return across, down._replace(support=Support.POSSIBLE) if by_row and not by_column else down


def parts_of(cell: str, mark: str) -> list[str]:
    if mark == "\n":
        return cell.parts if isinstance(cell, BrokenCell) else [cell]
    return list(filter(None, map(str.strip, cell.split(mark))))


def packing_of(column: Column) -> str:
    """What parts the items where each cell holds a list, as `B;A;C;` does. Else an empty text."""
    cells = column.sample[:50] if column.kind == "text" else []
    for mark in ("\n", *_MARKS):
        lists = [parts_of(cell, mark) for cell in cells]
        parts = list(chain.from_iterable(lists))
        if 2 * sum(len(each) > 1 for each in lists) > len(lists) and (
            len(set(parts)) <= 0.75 * len(parts) and (mark != "," or _are_lists(column, lists))
        ):
            return mark
    return ""


def _are_lists(column: Column, lists: Sequence[Sequence[str]]) -> bool:
    """In names such as `Art, Modern` and `Oak, Ada`, a part keeps its place."""
    places = {(part, place) for each in lists for place, part in enumerate(each)}
    return len(places) > len({part for part, _ in places}) and place_in(column.title) is None


def _support_of_packed(frame: Frame, column: Column) -> Support:
    """Ticked boxes come in the form's order in every row, and rankings do not."""
    mark = packing_of(column)
    lists = (parts_of(cell, mark)[:20] for cell in column.sample[:50])
    pairs = {pair for each in lists for pair in combinations(each, 2)}
    is_reordered = any((second, first) in pairs for first, second in pairs)
    is_asked = SPEAKS_OF_CHOICE.search(folded(column.title)) or mark == ">"
    others = [c for c in frame.free[1:] if c is not column and not is_bookkeeping(c)]
    return Support(is_reordered or bool(is_asked) or not others)
