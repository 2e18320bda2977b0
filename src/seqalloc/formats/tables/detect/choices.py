"""Finding the columns that hold each agent's choices: they draw on one vocabulary."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from statistics import median

from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW_ROWS, HANDFUL, MOST, share_of
from seqalloc.formats.tables.cells.columns import Column, are_counted, key_of, rank_in, runs_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.cells.words import (
    DEGREES,
    LONGEST_SCALE,
    MAY_BE_NO_CHOICE,
    counter_in,
    is_no_choice,
    place_in,
    question_in,
    stem_of,
)
from seqalloc.formats.tables.detect import headers
from seqalloc.formats.tables.detect.headers import is_about, speaks_against, speaks_of_choice
from seqalloc.formats.tables.detect.readings import Reading, Support, first_that_holds, likely_if
from seqalloc.formats.tables.detect.regularity import SMALLEST_CODE, first_rows
from seqalloc.formats.tables.layout import BY_ROW

_MOST_REPEATS = 0.08  # of pairs of cells in a list; independent answers on a scale repeat more
_BUDGETS = (50, 100, 200, 500, 1000)


def choice_readings(frame: Frame, columns: Sequence[Column]) -> Iterator[Reading]:
    """One for each question. Where more columns may belong to it, it comes with and without."""
    for group in map(_without_strangers, _groups(frame, columns)):
        welcome = [column for column in group if not speaks_against(column)] or group
        questions = series_in(group) or [
            max(runs_of(welcome), key=len) if frame.has_header else group
        ]
        members, claimed = set(group), set(chain.from_iterable(questions))
        for core in questions:
            more = [c for c in group if c not in claimed and c.kind == core[0].kind]
            more += _neighbours(frame, core + more, [c for c in columns if c not in members])
            sure = [column for column in more if _continues(core, column, column in members)]
            doubtful = [column for column in more if column not in sure and column.kind != "number"]
            if len(choices := _in_order(core, sure)) > 1 or doubtful:
                support = _support(frame, choices)
                before = [column for column in doubtful if column.index < core[0].index]
                for added in dict.fromkeys(map(tuple, ([], doubtful, before))):
                    yield Reading(support, BY_ROW, _in_order(core, [*sure, *added]))
                if choices[0] is frame.free[0] and _names_peers(*choices):
                    yield Reading(support, BY_ROW, choices[1:])


def _words(column: Column) -> set[str]:
    return {key for key in column.counts if not is_no_choice(key)}


def named_in(cells: Sequence[str]) -> list[str]:
    keys = (key_of(cell) for cell in cells if not (is_blank(cell) or is_no_choice(cell)))
    return [key for key in keys if not MAY_BE_NO_CHOICE.fullmatch(key)]


def overlaps(group: Sequence[Column]) -> dict[Column, float]:
    """How much of each column's text also stands in another."""
    counts = Counter(chain.from_iterable(map(_words, group)))
    return {c: c.share(key for key in c.counts if counts[key] > 1) for c in group}


def _usual_overlap(group: Sequence[Column]) -> float:
    return median([share for column, share in overlaps(group).items() if column.sample] or [0])


def _groups(frame: Frame, columns: Sequence[Column]) -> list[list[Column]]:
    """The sets of columns that draw on one vocabulary, or whose headers count choices."""
    is_one_list = not frame.has_header or len(columns) > 2 * SAMPLE  # wider than any form
    if is_one_list:
        shares = overlaps(columns)
        return (
            [group]
            if len(group := [c for c in columns if shares[c] or place_in(c.title)]) > 1
            else []
        )
    groups: list[tuple[set[object], list[Column]]] = []
    for column in columns:
        ties: set[object] = {*_words(column)}
        if place_in(column.title) is not None:
            ties.add(("a place",))
        if column.kind == "text" and stem_of(column.title):
            ties.add((stem_of(column.title),))
        met = [group for group in groups if group[0] & ties]
        members = [*(member for _, own in met for member in own), column]
        groups = [group for group in groups if group not in met]
        groups.append((ties.union(*(own for own, _ in met)), members))
    ordered = (sorted(own, key=lambda column: column.index) for _, own in groups if len(own) > 1)
    return sorted(ordered, key=lambda group: group[0].index)


def _without_strangers(group: list[Column]) -> list[Column]:
    """Leave out what overlaps by chance, and what copies a choice, as a column of results does."""
    shares, least = overlaps(group), _usual_overlap(group) / 2

    def belongs(column: Column) -> bool:
        may_be_codes = all(number >= SMALLEST_CODE for number in column.numbers)
        is_untested = len(column.sample) < FEW_ROWS and may_be_codes
        return shares[column] >= least or place_in(column.title) is not None or is_untested

    kept = list(filter(belongs, group))
    for end in (kept[-1], kept[0]) if len(kept) > 2 else ():
        rest = [column for column in kept if column is not end]
        if _is_copy(end, rest) and _repeats(rest) <= _MOST_REPEATS:
            return rest
    return kept


def _is_copy(column: Column, others: Sequence[Column]) -> bool:
    rows = [row for row in first_rows([column, *others]) if row[0]]
    is_tested = len(column.cells) > 2 and rows and place_in(column.title) is None
    return bool(is_tested) and all(own in rest for own, *rest in rows)


def _repeats(columns: Sequence[Column]) -> float:
    """The share of pairs within a row that are equal. One careless agent, or slip, is forgiven."""
    counts = [Counter(named_in(cells)).values() for cells in first_rows(columns)]
    equal = [sum(count * (count - 1) for count in each) for each in counts]
    pairs = sum(sum(each) * (sum(each) - 1) for each in counts)
    one_slip = 2 if len(counts) > COUPLE else 0  # a pair in either order
    forgiven = max(equal) if len(counts) > HANDFUL else one_slip
    return max(0, sum(equal) - forgiven) / max(1, pairs)


def _count_of(column: Column) -> tuple[str, int] | None:
    """The pattern of its header, and the number in that."""
    place = place_in(column.title)
    return counter_in(column.title) if place is None else (stem_of(column.title), place)


def series_in(group: Sequence[Column]) -> list[list[Column]]:
    """The runs of headers that count up, such as `Wish 1`, `Wish 2`, each in that order."""
    places = [place for column in group if (place := place_in(column.title)) is not None]
    is_one_question = 1 < len(places) == len(set(places))
    by_stem: dict[str | None, list[dict[int, Column]]] = defaultdict(lambda: [{}])
    for column in group:
        if count := _count_of(column):
            runs = by_stem[
                None if is_one_question and place_in(column.title) is not None else count[0]
            ]
            if count[1] in runs[-1]:
                runs.append({})
            runs[-1][count[1]] = column
    runs = [run for each in by_stem.values() for run in each if len(run) > 1]
    runs = [
        run for run in runs if max(run) - min(run) < COUPLE * len(run) and min(run) < SMALLEST_CODE
    ]
    return [[run[count] for count in sorted(run)] for run in runs]


def _names_peers(first: Column, *others: Column) -> bool:
    """Whether the first column may name the agents, who then choose among themselves."""
    is_roll = first.variety == 1 and len(first.sample) > HANDFUL and _count_of(first) is None
    return is_roll and any(c.variety < 1 and c.share(first.counts) == 1 for c in others)


def _in_order(core: Sequence[Column], more: Sequence[Column]) -> list[Column]:
    """By their headers' counts. A column without one follows the choice to its left."""
    places, place, is_counted = {}, -1, series_in(core)
    for column in sorted([*core, *more], key=lambda each: each.index):
        places[column] = place = count[1] if is_counted and (count := _count_of(column)) else place
    return sorted(places, key=places.__getitem__)


def _counts_on(column: Column, first: Column) -> bool:
    return stem_of(column.title) == stem_of(first.title) != ""


def _continues(core: Sequence[Column], column: Column, is_shared: bool) -> bool:
    """Whether a column's header makes it one more choice. `is_shared`: it names the items."""
    is_plausible = len(column.sample) < FEW_ROWS or any(column.share(c.counts) for c in core)
    if not column.title:
        is_placed = column.index > core[0].index or not core[0].title
        is_among = core[0].index < column.index < core[-1].index
        return is_among or (is_placed and (is_plausible or len(column.counts) == 1))
    is_next = is_shared and column.kind == "text" and column.index == core[-1].index + 1
    is_label = is_next and len(headers.header_words(column.title)) <= COUPLE  # and no question
    is_worded = is_label or place_in(column.title) or (is_plausible and speaks_of_choice(column))
    return _counts_on(column, core[0]) or bool(is_worded and not speaks_against(column))


def _neighbours(frame: Frame, choices: Sequence[Column], others: Sequence[Column]) -> list[Column]:
    """The columns next to the choices that may just happen to name none of their items."""
    count, usual = _count_of(choices[0]), _usual_overlap(choices)
    label = next((column for column in frame.free if column.kind not in ("date", "email")), None)
    known, other_questions = set().union(*map(_words, choices)), set().union(*series_in(others))

    def may_belong(column: Column, is_before: bool) -> bool:
        beside = [rest for own, *rest in first_rows([column, *choices]) if own]
        is_apart = column.kind != choices[0].kind or is_about(column, "trait", "section")
        if is_apart or (column is label and column.variety > MOST) or not any(map(any, beside)):
            return False
        if not column.title or _counts_on(column, choices[0]):
            return True
        if column in other_questions:
            return False
        is_related = (
            speaks_of_choice(column) or column.share(known) or column.share(frame.elsewhere) == 1
        )
        if column.kind == "text" and is_related and not speaks_against(column):
            return not _is_copy(column, choices)
        if count:
            return is_before and count[1] > 1
        is_unanimous = len(column.counts) == 1 and not DEGREES.fullmatch(column.sample[0].lower())
        return is_unanimous or usual * len(column.sample) < HANDFUL  # the overlaps to expect

    by_index, found = {column.index: column for column in others}, []
    indexes = sorted(column.index for column in choices)
    for index, step in ((indexes[0], -1), *((each, 1) for each in indexes)):
        while (column := by_index.get(index := index + step)) and may_belong(column, step < 0):
            found.append(column)
    return found


def _support(frame: Frame, choices: Sequence[Column]) -> Support:
    filled = [column for column in choices if column.sample]
    places = [place for column in choices if (place := place_in(column.title)) is not None]
    if len(places) > 1 and (min(places) <= 1 or len(places) < len(choices)):
        return Support.CERTAIN if any(overlaps(choices).values()) else Support.SURE
    words, repeats = set().union(*map(_words, choices)), _repeats(choices)
    is_series = any(len(series) > MOST * len(choices) for series in series_in(choices))
    are_numbers = share_of(lambda column: column.kind == "number", filled) > MOST
    if not words or repeats > (2 * _MOST_REPEATS if is_series else _MOST_REPEATS):
        return Support.UNLIKELY if are_numbers or len(words) < len(filled) else Support.POSSIBLE
    if are_numbers:
        return _support_of_codes(frame, filled, is_series)
    if is_series:
        may_number_agents = headers.are_named_alike(frame.free) or len(places) == 1
        return Support.LIKELY if may_number_agents else Support.SURE
    are_places = any(map(str.isdecimal, words)) and all(
        0 < (rank_in(w) or 0) <= len(choices) for w in words
    )
    are_degrees = are_counted(words, len(choices)) or share_of(DEGREES.fullmatch, words) >= MOST
    is_grid = all(question_in(column.title) for column in choices)
    return likely_if(not (is_grid or (frame.has_header and (are_places or are_degrees))))


def _support_of_codes(frame: Frame, columns: Sequence[Column], is_series: bool) -> Support:
    """Numbers that name items recur, but not in a row. They are no places, and fill no budget."""
    counts = Counter(chain.from_iterable(column.counts.elements() for column in columns))
    if len(columns) < 2 or not all(re.fullmatch("[0-9]{1,18}", key) for key in counts):
        return Support.UNLIKELY
    codes, uses, repeats = set(map(int, counts)), counts.total(), _repeats(columns)
    by_chance = sum(count * (count - 1) for count in counts.values()) / uses**2
    sums = {sum(rank_in(cell) or 0 for cell in row) for row in first_rows(columns)}
    are_no_places = min(codes) > 0 and max(codes) > len(columns)
    are_listed = all(
        c.share(frame.elsewhere) == 1 and key_of(c.title) not in frame.elsewhere for c in columns
    )
    is_budget = len(sums) < COUPLE and min(codes) < LONGEST_SCALE
    are_long = min(codes) >= SMALLEST_CODE and any(code % _BUDGETS[0] for code in codes)
    return first_that_holds(
        (are_listed and are_no_places and is_series, Support.SURE),
        (
            COUPLE * repeats > by_chance or headers.is_titled(frame.free[0], "item"),
            Support.UNLIKELY,
        ),
        (len(sums) < COUPLE and min(sums) in _BUDGETS, Support.UNLIKELY),
        (are_listed and min(codes) > 2 * len(columns), Support.SURE),
        (is_series and are_long and len(codes) <= MOST * uses, Support.SURE),
        (is_series and len(codes) <= AS_A_RULE * uses, Support.LIKELY),
        (
            are_no_places and len(codes) <= uses / COUPLE and not (repeats or is_budget),
            Support.LIKELY,
        ),
    )
