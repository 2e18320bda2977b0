"""Finding the columns that hold each agent's choices: they draw on one vocabulary."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from statistics import median

from seqalloc.formats.tables.cells.columns import (
    COUPLE,
    FEW_ROWS,
    HANDFUL,
    MOST,
    Column,
    are_counted,
    key_of,
    leading_number,
    number_in,
    runs_of,
    share_of,
)
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.cells.words import (
    DEGREES,
    MAY_BE_NO_CHOICE,
    NO_CHOICE,
    counter_in,
    folded,
    place_in,
    question_in,
    stem_of,
)
from seqalloc.formats.tables.detect.codes import SMALLEST_CODE, support_of_codes
from seqalloc.formats.tables.detect.headers import (
    are_named_alike,
    header_words,
    is_about,
    speaks_against,
    speaks_of_choice,
)
from seqalloc.formats.tables.detect.readings import Reading, Support, likely_if
from seqalloc.formats.tables.detect.regularity import first_rows
from seqalloc.formats.tables.layout import BY_ROW

_MOST_REPEATS = 0.08  # of pairs of cells in a list; independent answers on a scale repeat more
_A_PLACE = object()  # what all headers such as `2nd choice` have in common


def choice_readings(frame: Frame, columns: Sequence[Column]) -> list[Reading]:
    groups = _groups(columns)
    are_long_lists = len(columns) > 2 * SAMPLE  # wider than any form, and they seldom meet
    if len(groups) > 1 and (are_long_lists or not frame.header_line):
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
        ties: list[object] = list(_words(column))
        if place_in(column.title) is not None:
            ties.append(_A_PLACE)
        if column.kind == "text" and (stem := stem_of(column.title)):
            ties.append((stem,))
        for other in {holders.setdefault(tie, column) for tie in ties}:
            leaders[leader(column)] = leader(other)
    groups = defaultdict(list)
    for column in columns:
        groups[leader(column)].append(column)
    return [group for group in groups.values() if len(group) > 1]


def overlaps(group: Sequence[Column]) -> dict[Column, float]:
    """How much of each column's text also stands in another."""
    counts = Counter(chain.from_iterable(map(_words, group)))
    shared = {word for word, count in counts.items() if count > 1}
    return {column: column.share(shared & column.counts.keys()) for column in group}


def named_in(cells: Sequence[str]) -> list[str]:
    keys = (key_of(cell) for cell in cells if not is_blank(cell))
    return [
        key for key in keys if not (NO_CHOICE.fullmatch(key) or MAY_BE_NO_CHOICE.fullmatch(key))
    ]


def _repeats(lists: Sequence[Sequence[str]]) -> float:
    """The share of pairs within a list that are equal."""
    counts = [Counter(named_in(cells)).values() for cells in lists]
    equal = [sum(count * (count - 1) for count in each) for each in counts]
    pairs = sum(sum(each) * (sum(each) - 1) for each in counts)
    forgiven = 0
    if len(lists) > HANDFUL:
        forgiven = max(equal)  # one careless agent
    elif len(lists) > COUPLE:
        forgiven = 2  # one slip, which is a pair in either order
    return max(0, sum(equal) - forgiven) / max(1, pairs)


def _usual_overlap(shares: Mapping[Column, float]) -> float:
    return median([share for column, share in shares.items() if column.sample] or [0])


def _without_strangers(group: list[Column]) -> list[Column]:
    """Leave out what overlaps by chance, and what copies a choice, as a column of results does."""
    shares = overlaps(group)
    least = _usual_overlap(shares) / 2

    def belongs(column: Column) -> bool:
        may_be_codes = all(number >= SMALLEST_CODE for number in column.numbers)
        is_untested = len(column.sample) < FEW_ROWS and may_be_codes
        return shares[column] >= least or place_in(column.title) is not None or is_untested

    kept = list(filter(belongs, group))
    for end in (kept[-1], kept[0]) if len(kept) > 2 else ():
        rest = [column for column in kept if column is not end]
        if _is_copy(end, rest) and _repeats(first_rows(rest)) <= _MOST_REPEATS:
            return rest
    return kept


def _is_copy(column: Column, others: Sequence[Column]) -> bool:
    rows = first_rows([column, *others])
    is_tested = len(rows) > 2 and column.sample and place_in(column.title) is None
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
            if count[1] in runs[-1]:
                runs.append({})
            runs[-1][count[1]] = column
    runs = [run for each in by_stem.values() for run in each if len(run) > 1]
    return [[run[count] for count in sorted(run)] for run in runs if _count_up(run.keys())]


def _count_up(numbers: Collection[int]) -> bool:
    """Places do, even if a few are missing. The numbers of students and of courses do not."""
    return max(numbers) - min(numbers) < COUPLE * len(numbers) and min(numbers) < SMALLEST_CODE


def _by_row(frame: Frame, group: list[Column], columns: Sequence[Column]) -> Iterator[Reading]:
    """Each question in a group. Where more columns may belong to it, it comes with and without."""
    group = _without_strangers(group)
    if not (questions := series_in(group)):
        welcome = [column for column in group if not speaks_against(column)]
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
        if len(choices) > 1 or doubtful:
            support = _support(frame, choices)
            before = [column for column in doubtful if column.index < core[0].index]
            for added in dict.fromkeys(map(tuple, ([], doubtful, before))):
                yield Reading(support, BY_ROW, _in_order(core, [*sure, *added]))
            if choices[0] is frame.free[0] and _names_peers(*choices):
                yield Reading(support, BY_ROW, choices[1:])


def _names_peers(first: Column, *others: Column) -> bool:
    """Whether the first column may name the agents, who then choose among themselves."""
    is_roll = first.variety == 1 and len(first.sample) > HANDFUL and _count_of(first) is None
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
    is_plausible = len(column.sample) < FEW_ROWS or any(column.share(c.counts) for c in core)
    if not title:
        is_untested = is_plausible or len(column.counts) == 1
        is_among = core[0].index < column.index < core[-1].index
        return is_among or (is_untested and (column.index > core[0].index or not core[0].title))
    if own and count and own[0] == count[0]:
        return True
    is_next = is_shared and column.kind == "text" and column.index == core[-1].index + 1
    is_label = is_next and len(header_words(title)) <= COUPLE  # and no question of its own
    is_worded = is_plausible and speaks_of_choice(column)
    return bool(is_label or is_worded or place_in(title)) and not speaks_against(column)


def _untested(frame: Frame, choices: Sequence[Column], others: Sequence[Column]) -> list[Column]:
    """The columns next to the choices that may just happen to name none of their items."""
    count = _count_of(choices[0])
    usual = _usual_overlap(overlaps(choices))
    first = next((column for column in frame.free if column.kind not in ("date", "email")), None)
    known = {word for column in choices for word in _words(column)}
    questions = series_in(others)

    def may_belong(column: Column, is_before: bool) -> bool:
        is_label = is_before and column.variety > MOST and column is first
        if is_label or column.kind != choices[0].kind or is_about(column, "trait", "section"):
            return False
        if _is_beside_no_choice(column, choices):
            return False
        own = _count_of(column)
        if not column.title or (count and own and own[0] == count[0]):
            return True
        if own and any(column in series for series in questions):
            return False
        is_related = (
            speaks_of_choice(column) or column.share(known) or column.share(frame.elsewhere) == 1
        )
        if column.kind == "text" and is_related and not speaks_against(column):
            return not _is_copy(column, choices)
        if count:
            return is_before and count[1] > 1
        is_unanimous = len(column.counts) == 1 and not DEGREES.fullmatch(column.sample[0].lower())
        expected_overlaps = usual * len(column.sample)
        return is_unanimous or expected_overlaps < HANDFUL

    by_index, found = {column.index: column for column in others}, []
    indexes = sorted(column.index for column in choices)
    for index, step in ((indexes[0], -1), *((each, 1) for each in indexes)):
        while (column := by_index.get(index := index + step)) and may_belong(column, step < 0):
            found.append(column)
    return found


def _is_beside_no_choice(column: Column, choices: Sequence[Column]) -> bool:
    """As the labels of sums below the lists are."""
    beside = [rest for own, *rest in first_rows([column, *choices]) if own]
    return bool(beside) and not any(map(any, beside))


def _support(frame: Frame, choices: Sequence[Column]) -> Support:
    filled = [column for column in choices if column.sample]
    places = [place for column in choices if (place := place_in(column.title)) is not None]
    if len(places) > 1 and (min(places) <= 1 or len(places) < len(choices)):
        return Support.CERTAIN if any(overlaps(choices).values()) else Support.SURE
    rows, words = first_rows(choices), {word for column in choices for word in _words(column)}
    is_series = any(len(series) > MOST * len(choices) for series in series_in(choices))
    repeats = _repeats(rows)
    are_numbers = share_of(lambda column: column.kind == "number", filled) > MOST
    if not words or repeats > (2 * _MOST_REPEATS if is_series else _MOST_REPEATS):
        is_scale = are_numbers or len(words) < len(filled)
        return Support.UNLIKELY if is_scale else Support.POSSIBLE
    if are_numbers:
        return support_of_codes(frame, filled, list(map(named_in, rows)), repeats, is_series)
    has_items_in_headers = all(question_in(column.title) for column in choices)
    has_ranks_in_cells = frame.header_line and _are_labels_of_places(words, len(choices))
    if not is_series:
        return likely_if(not (has_items_in_headers or has_ranks_in_cells))
    may_number_agents = are_named_alike(frame.free) or len(places) == 1
    return Support.LIKELY if may_number_agents else Support.SURE


def _are_labels_of_places(words: set[str], count: int) -> bool:
    """Whether the cells are answers on a scale, or count up to the number of columns."""
    places = [number_in(word) or leading_number(word) or 0 for word in words]
    are_places = all(0 < place <= count for place in places) and any(map(str.isdecimal, words))
    return are_places or are_counted(words, count) or share_of(DEGREES.fullmatch, words) >= MOST
