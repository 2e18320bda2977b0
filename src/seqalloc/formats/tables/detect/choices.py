"""Finding the columns that hold each agent's choices: they draw on one vocabulary."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from statistics import median

from seqalloc.formats.tables.cells.columns import Column, key_of, leading_number, number_in, runs_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.words import (
    DEGREES,
    MAY_BE_NO_CHOICE,
    NO_CHOICE,
    counter_in,
    folded,
    place_in,
    question_in,
)
from seqalloc.formats.tables.detect.headers import (
    SPEAKS_AGAINST,
    SPEAKS_OF_CHOICE,
    are_named_alike,
    header_words,
    is_about,
    is_titled,
)
from seqalloc.formats.tables.detect.readings import Reading, Support
from seqalloc.formats.tables.layout import BY_ROW

_MOST_REPEATS = 0.08  # of pairs of cells in a list; independent answers on a scale repeat more
_FEWEST_OVERLAPS = 5  # if fewer are to be expected, a column that has none may still belong
_FEW_ROWS = 8  # too few to tell a stray column by how seldom it names the items
_MOST_QUESTIONS = 200  # more columns than a form has are long lists, which seldom meet
_BUDGETS = (50, 100, 200, 500, 1000)
_LONGEST_LABEL = 3  # in words; a longer header is a question of its own


def choice_readings(frame: Frame, columns: Sequence[Column]) -> list[Reading]:
    groups = _groups(columns)
    if groups[1:] and (not frame.header_line or len(columns) > _MOST_QUESTIONS):
        groups = [sorted(chain.from_iterable(groups), key=lambda column: column.index)]
    return [each for group in groups for each in _by_row(frame, group, columns)]


def _words(column: Column) -> list[str]:
    return [key for key in column.counts if not NO_CHOICE.fullmatch(key)]


def _groups(columns: Sequence[Column]) -> list[list[Column]]:
    """The sets of columns that draw on one vocabulary, or whose headers count choices."""
    holders: dict[object, Column] = {}
    leaders = {column: column for column in columns}

    def leader(column: Column) -> Column:
        while leaders[column] is not column:
            column = leaders[column] = leaders[leaders[column]]
        return column

    for column in columns:
        ties: list[object] = [*_words(column), *[None] * (place_in(column.title) is not None)]
        if column.kind == "text" and (counter := counter_in(column.title)):
            ties.append((counter[0],))
        for other in {holders.setdefault(tie, column) for tie in ties}:
            leaders[leader(column)] = leader(other)
    groups = defaultdict(list)
    for column in columns:
        groups[leader(column)].append(column)
    return [group for group in groups.values() if group[1:]]


def overlaps(group: Sequence[Column]) -> dict[Column, float]:
    """How much of each column's text also stands in another."""
    counts = Counter(chain.from_iterable(map(_words, group)))
    shared = {word for word, count in counts.items() if count > 1}
    return {column: column.share(shared & column.counts.keys()) for column in group}


def rows_of(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    return list(
        islice(zip(*(c.cells for c in columns), strict=True), max(20, 5000 // len(columns)))
    )


def named_in(cells: Sequence[str]) -> list[str]:
    keys = (key_of(cell) for cell in cells if not is_blank(cell))
    return [
        key for key in keys if not (NO_CHOICE.fullmatch(key) or MAY_BE_NO_CHOICE.fullmatch(key))
    ]


def _repeats(lists: Sequence[Sequence[str]]) -> float:
    """The share of pairs within a list that are equal."""
    counts = [Counter(named_in(cells)).values() for cells in lists]
    equal = [sum(count * (count - 1) for count in each) for each in counts]
    slip = max(equal) if equal[5:] else 2 * bool(equal[3:])  # is forgiven
    return max(0, sum(equal) - slip) / max(1, sum(sum(each) * (sum(each) - 1) for each in counts))


def _without_strangers(group: list[Column]) -> list[Column]:
    """Leave out what overlaps by chance, and what copies a choice, as a column of results does."""
    shares = overlaps(group)
    usual = (
        median(shares[column] for column in group if column.sample) if any(shares.values()) else 0
    )
    kept = [
        column
        for column in group
        if shares[column] >= usual / 2
        or place_in(column.title) is not None
        or (len(column.sample) < _FEW_ROWS and min(column.numbers, default=100) >= 100)
    ]
    for end in (kept[-1], kept[0]) if kept[2:] else ():
        rest = [column for column in kept if column is not end]
        if _is_copy(end, rest) and _repeats(rows_of(rest)) <= _MOST_REPEATS:
            return rest
    return kept


def _is_copy(column: Column, others: Sequence[Column]) -> bool:
    rows = rows_of([column, *others])
    is_tested = rows[2:] and column.sample and place_in(column.title) is None
    return bool(is_tested) and all(own in rest for own, *rest in rows if own)


def _count_of(column: Column) -> tuple[str, int] | None:
    found, place = counter_in(column.title), place_in(column.title)
    return found if place is None else (found[0] if found else "", place)


def series_in(group: Sequence[Column]) -> list[list[Column]]:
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
    return [[run[count] for count in sorted(run)] for run in runs if _count_up(run.keys())]


def _count_up(numbers: Collection[int]) -> bool:
    """Places do, even if a few are missing. The numbers of students and of courses do not."""
    return max(numbers) - min(numbers) < 3 * len(numbers) and min(numbers) < 100


def _by_row(frame: Frame, group: list[Column], columns: Sequence[Column]) -> Iterator[Reading]:
    """Each question in a group. Where more columns may belong to it, it comes with and without."""
    group = _without_strangers(group)
    if not (questions := series_in(group)):
        welcome = [column for column in group if not SPEAKS_AGAINST.search(folded(column.title))]
        questions = [max(runs_of(welcome or group), key=len) if frame.header_line else group]
    members, claimed = set(group), set(chain.from_iterable(questions))
    unclaimed = [column for column in group if column not in claimed]
    for core in questions:
        more = [column for column in unclaimed if column.kind == core[0].kind]
        more += _untested(frame, [*core, *more], [c for c in columns if c not in members])
        sure = [column for column in more if _continues(core, column, column in members)]
        doubtful = [
            column
            for column in more
            if not _continues(core, column, column in members) and column.kind != "number"
        ]
        choices = _in_order(core, sure)
        if choices[1:] or doubtful:
            support = _support(frame, choices)
            before = [column for column in doubtful if column.index < core[0].index]
            for added in dict.fromkeys(map(tuple, ([], doubtful, before))):
                yield Reading(support, BY_ROW, _in_order(core, [*sure, *added]))
            if choices[0] is frame.free[0] and _names_peers(*choices):
                yield Reading(support, BY_ROW, choices[1:])


def _names_peers(first: Column, *others: Column) -> bool:
    """Whether the first column may name the agents, who then choose among themselves."""
    is_roll = first.variety == 1 and len(first.sample) > 5 and _count_of(first) is None
    return is_roll and any(c.variety < 1 and c.share(first.counts) == 1 for c in others)


def _in_order(core: Sequence[Column], more: Sequence[Column]) -> list[Column]:
    """By their headers' counts. A column without one follows the choice to its left."""
    places, place = {}, -1
    is_counted = bool(series_in(core))
    for column in sorted([*core, *more], key=lambda each: each.index):
        count = _count_of(column) if is_counted else None
        place = count[1] if count else place
        places[column] = place
    return sorted(places, key=places.__getitem__)


def _continues(core: Sequence[Column], column: Column, is_shared: bool) -> bool:
    """Whether a column's header makes it one more choice. `is_shared`: it names the items."""
    title, count, own = folded(column.title), _count_of(core[0]), _count_of(column)
    is_plausible = len(column.sample) < _FEW_ROWS or any(column.share(c.counts) for c in core)
    if not title:
        is_untested = is_plausible or len(column.counts) == 1
        is_among = core[0].index < column.index < core[-1].index
        return is_among or (is_untested and (column.index > core[0].index or not core[0].title))
    if own and count and own[0] == count[0]:
        return True
    is_next = is_shared and column.kind == "text" and column.index == core[-1].index + 1
    is_label = is_next and len(header_words(title)) <= _LONGEST_LABEL
    is_worded = is_plausible and SPEAKS_OF_CHOICE.search(title)
    return bool(is_label or is_worded or place_in(title)) and not SPEAKS_AGAINST.search(title)


def _untested(frame: Frame, choices: Sequence[Column], others: Sequence[Column]) -> list[Column]:
    """The columns next to the choices that may just happen to name none of their items."""
    count = _count_of(choices[0])
    usual = median([share for c, share in overlaps(choices).items() if c.sample] or [0])

    first = next((column for column in frame.free if column.kind not in ("date", "email")), None)
    known = {word for column in choices for word in _words(column)}
    questions = series_in(others)

    def may_belong(column: Column, is_before: bool) -> bool:
        is_label = is_before and column.variety > 0.5 and column is first
        if is_label or column.kind != choices[0].kind or is_about(column, "trait", "section"):
            return False
        own = _count_of(column)
        if not column.title or (count and own and own[0] == count[0]):
            return True
        if own and any(column in series for series in questions):
            return False
        is_worded = SPEAKS_OF_CHOICE.search(title := folded(column.title))
        is_related = is_worded or column.share(known) or column.share(frame.elsewhere) == 1
        if column.kind == "text" and is_related and not SPEAKS_AGAINST.search(title):
            return not _is_copy(column, choices)
        if count:
            return is_before and count[1] > 1
        is_unanimous = len(column.counts) == 1 and not DEGREES.fullmatch(column.sample[0].lower())
        return is_unanimous or usual * len(column.sample) < _FEWEST_OVERLAPS

    by_index, found = {column.index: column for column in others}, []
    indexes = sorted(column.index for column in choices)
    for index, step in ((indexes[0], -1), *((each, 1) for each in indexes)):
        while (column := by_index.get(index := index + step)) and may_belong(column, step < 0):
            found.append(column)
    return found


def _support(frame: Frame, choices: Sequence[Column]) -> Support:
    filled = [column for column in choices if column.sample]
    places = [place for column in choices if (place := place_in(column.title)) is not None]
    is_shared = any(overlaps(choices).values())
    if places[1:] and (min(places) <= 1 or len(places) < len(choices)):
        return Support.CERTAIN if is_shared else Support.SURE
    rows, words = rows_of(choices), {word for column in choices for word in _words(column)}
    is_series = any(len(series) > len(choices) / 2 for series in series_in(choices))
    is_repetitive = _repeats(rows) > (2 if is_series else 1) * _MOST_REPEATS or not words
    if 2 * sum(column.kind == "number" for column in filled) > len(filled):
        return Support.UNLIKELY if is_repetitive else _support_of_codes(frame, filled, is_series)
    if is_repetitive:
        return Support.POSSIBLE if len(words) >= len(filled) else Support.UNLIKELY
    if frame.header_line and _are_labels_of_places(words, len(choices)) and not is_series:
        return Support.POSSIBLE
    if all(question_in(column.title) for column in choices) and not is_series:
        return Support.POSSIBLE  # the items may as well be in the headers
    has_agents = not are_named_alike(frame.free)  # else the headers may number the agents
    return Support.SURE if is_series and has_agents and len(places) != 1 else Support.LIKELY


def _support_of_codes(frame: Frame, columns: Sequence[Column], is_series: bool) -> Support:
    """Numbers that name items recur, but not in a row. They are no places, and fill no budget."""
    keys = [key for column in columns for key in column.counts.elements()]
    if not columns[1:] or not all(key.isdecimal() and len(key) < 19 for key in keys):
        return Support.UNLIKELY
    codes, rows, known = set(map(int, keys)), rows_of(columns), Counter(keys)
    by_chance = sum(count * (count - 1) for count in known.values()) / len(keys) ** 2
    are_listed = all(column.share(frame.elsewhere) == 1 for column in columns)
    are_listed &= not any(key_of(column.title) in frame.elsewhere for column in columns)
    if are_listed and is_series and min(codes) > 0 and max(codes) > len(columns):
        return Support.SURE  # another input names the cells, and not the headers
    repeats = _repeats(rows)
    if 3 * repeats > by_chance or is_titled(frame.free[0], "item"):
        return Support.UNLIKELY
    sums = {sum(int(key) for key in named_in(row) if key in known) for row in rows[:50]}
    if len(sums) < 3 and min(sums) in _BUDGETS:
        fits = False
    elif is_series:
        if (
            min(codes) >= 100
            and any(c % 50 for c in codes)
            and 2 * len(codes) <= len(keys)
            and not repeats
        ):
            return Support.SURE
        fits = len(codes) <= 0.7 * len(keys)
    else:
        is_budget = len(sums) < 3 and min(codes) < 10
        fits = len(codes) <= len(keys) / 3 and not is_budget and repeats < 0.01
        fits &= min(codes) > 0 and max(codes) > len(columns)
    if are_listed and min(codes) > 2 * len(columns):
        return Support.SURE if fits else Support.LIKELY
    return Support.LIKELY if fits else Support.UNLIKELY


def _are_labels_of_places(words: set[str], count: int) -> bool:
    """Whether the cells are answers on a scale, or count up to the number of columns."""
    counters = [counter_in(word) for word in words]
    is_counted = all(counters) and len({each[0] for each in counters if each}) == 1
    is_counted &= all(each and 0 < each[1] <= count for each in counters)
    places = [number_in(word) or leading_number(word) or 0 for word in words]
    is_counted |= all(0 < place <= count for place in places) and any(map(str.isdecimal, words))
    return is_counted or 2 * sum(bool(DEGREES.fullmatch(word)) for word in words) >= len(words)
