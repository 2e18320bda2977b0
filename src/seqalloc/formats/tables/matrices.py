"""Readings of agents by items, in which cells are ranks or values."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice, product
from statistics import median

from seqalloc.formats.tables.columns import Column, hinted, key_of, number_in, runs_of
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.numerals import is_blank, is_numeral
from seqalloc.formats.tables.readings import Reading, Support
from seqalloc.formats.tables.respondents import is_bookkeeping
from seqalloc.formats.tables.wishes import Shape
from seqalloc.formats.tables.words import (
    ASKS_TO_RANK,
    counter_in,
    folded,
    hints_of,
    question_in,
    scale_in,
)

Numbers = Sequence[Sequence[float | None]]

_ABOUT_ITEMS = ("adp", "average", "spread", "points", "rank", "seats", "statistic", "id")
_MOST_STRAYS = 3  # at either end
_LABELLED_END = re.compile(r"[0-9] ?(?:[(=]|is\b|being\b)")


def matrix_readings(frame: Frame) -> Iterator[Reading]:
    if chosen := [kind for kind in ("ranks", "values") if frame.chosen.get(kind)]:
        for kind, layout in product(chosen, ("by-row", "by-column")):
            is_usual = (layout == "by-column") == _heads_items(frame)
            yield Reading(Support(3 * is_usual), Shape(kind, layout), frame.chosen[kind])
        return
    columns = _numeric_columns(frame)
    if not columns:
        return
    if questions := _questions(frame, columns):
        for group in questions:
            for kind, support in _kinds(group, _across(group)).items():
                support = min(support, Support.LIKELY) if questions[1:] else support
                yield Reading(support, Shape(kind, "by-row"), group)
        return
    for layout, most in _layouts(frame, columns).items():
        for kind in ("ranks", "values"):
            for group in _without_strays(frame, columns, kind, layout):
                lists = _across(group) if layout == "by-row" else _down(group)
                support = min(_kinds(group, lists)[kind], most, _most_support(frame, group, lists))
                yield Reading(support, Shape(kind, layout), group)


def label_column(frame: Frame, used: Collection[Column]) -> Column | None:
    """The column that names the items, where they are the rows."""
    others = [column for column in frame.free if column not in used and column.sample]
    named = frame.chosen.get("name") or hinted(others, "item") + hinted(others, "name")
    found = [*named, *(column for column in others if column.variety > 0.5)]
    return max(found, key=lambda column: column.share(frame.elsewhere) > 0.5, default=None)


def _heads_items(frame: Frame) -> bool:
    """Whether the rows are items, by their header or by what the other inputs name."""
    label = next((column for column in frame.free if column.sample), None)
    if label is None or label.is_titled("agent") or "agent" in frame.chosen:
        return False
    return (
        "name" in frame.chosen
        or "item" in label.hints
        or any(column.is_titled("seats") for column in frame.free)
        or (label.kind == "text" and label.share(frame.elsewhere) > 0.5)
    )


def _numeric_columns(frame: Frame) -> list[Column]:
    """The columns of numbers, with those among them that are empty or hold only marks."""
    free = list(frame.free)
    if free[1:] and _is_label(frame, free[0], free[1:]):
        del free[0]
    is_survey = any(column.kind == "date" or column.is_titled("stamp") for column in free)
    # Numbers further right are an item's, even if it is called Number or Progress.
    while free and (is_bookkeeping(free[0]) or "trait" in free[0].hints or free[0].kind == "text"):
        if _counts_places(free[0]) and not is_bookkeeping(free[0]):
            break
        del free[0]
    free = [c for c in free if not (c.is_titled("total") or (is_survey and is_bookkeeping(c)))]
    marks = {key for column in free if column.kind == "number" for key in column.counts}
    columns = [
        column
        for column in free
        if column.kind == "number"
        or _counts_places(column)
        or (column.counts.keys() <= marks and "remark" not in column.hints)
    ]
    return columns if any(column.sample for column in columns) else []


def _counts_places(column: Column) -> bool:
    """Cells such as `Toive 1` and `Toive 2`, under a header that does not count."""
    counters = [counter_in(key) for key in islice(column.counts, 30)]
    stems = {each[0] if each and each[1] <= 30 else None for each in counters}
    is_recurring = column.variety < 0.9 or bool(question_in(column.title))
    is_counted = column.kind == "text" and len(stems) == 1 and None not in stems
    return is_counted and is_recurring and bool(column.title) and not counter_in(column.title)


def _is_label(frame: Frame, column: Column, others: Sequence[Column]) -> bool:
    """A first column of numbers names the rows if it is untitled, counts, or dwarfs the rest."""
    if "item" in column.hints or (frame.header_line and not column.title):
        return True
    if not column.is_whole or column.variety < 1 or len(column.sample) < 2:
        return False
    largest = max([100, *(number for other in others[:100] for number in other.numbers)])
    is_count = column.counts_rows and len(column.sample) > max(3, len(others) + 1)
    return is_count or min(column.numbers) >= 100 * largest


def _questions(frame: Frame, columns: Sequence[Column]) -> list[list[Column]]:
    """The columns of each question in a grid. A dash may also be part of items' names."""
    groups = defaultdict(list)
    for column in columns:
        if parts := question_in(column.title):
            groups[parts[0]].append(column)
    is_survey = any(column.kind == "date" or column.is_titled("stamp") for column in frame.free)
    return [
        group
        for question, group in groups.items()
        if group[1:]
        if is_survey
        or group[0].title.endswith("]")
        or len(group) == len(columns)
        or ASKS_TO_RANK.search(folded(question))
    ]


def _rough(cell: str) -> float | None:
    number = None if is_blank(cell) else number_in(cell)
    return found[1] if number is None and (found := counter_in(cell)) else number


def _across(columns: Sequence[Column]) -> Numbers:
    rows = islice(
        zip(*(c.cells for c in columns), strict=True), max(5, min(60, 6000 // len(columns)))
    )
    return [[*map(_rough, row)] for row in rows if not (any(row) and not any(map(_rough, row)))]


def _down(columns: Sequence[Column]) -> Numbers:
    return [[*map(_rough, column.cells[:1000])] for column in columns[:20]]


def is_permutation(numbers: Sequence[float | None]) -> bool:
    given = sorted(number for number in numbers if number is not None)
    return (
        bool(given) and given[0] in (0, 1) and all(n == given[0] + i for i, n in enumerate(given))
    )


def _permutations(lists: Numbers) -> float:
    """The share of lists that count up from 0 or 1."""
    filled = [each for each in lists if any(number is not None for number in each)]
    return sum(map(is_permutation, filled)) / max(1, len(filled))


def _budgets(lists: Numbers) -> float:
    """The share of lists that have the commonest sum."""
    sums = Counter(round(sum(filter(None, each)), 1) for each in lists if any(each))
    return max(sums.values(), default=0) / max(2, sums.total())


def could_be_ranks(lists: Numbers, count: int) -> bool:
    """Whether half the lists hold only places among `count`. Zeros and ones are approvals."""
    filled = list(filter(None, ([n for n in each if n is not None] for each in lists)))
    fitting = [each for each in filled if all(0 <= n <= count and n % 0.5 == 0 for n in each)]
    return 2 * len(fitting) >= len(filled) and any(max(each) > 1 for each in fitting)


def _kinds(columns: Sequence[Column], lists: Numbers) -> dict[str, Support]:
    """Ranks and values look alike, unless the headers or the cells say which end is best."""
    questions = {(question_in(column.title) or ("", ""))[0] for column in columns[:100]}
    labels = {c for column in columns[:100] for c in column.sample[:50] if not is_numeral(c)}
    places = [cell for cell in labels if number_in(cell) is not None]
    said = set().union(*map(scale_in, [*questions, *places]))
    is_unclear = any(map(_LABELLED_END.search, questions))
    if not said and not is_unclear:
        is_asked = all(ASKS_TO_RANK.search(folded(question)) for question in questions)
        if is_asked or any("(" not in cell for cell in places):
            said = {"ranks"}
    if len(said) == 1:
        kind = "ranks" if is_ranked_from_worst(columns) else said.pop()
        return {
            each: Support.SURE if each == kind else Support.UNLIKELY for each in ("ranks", "values")
        }
    is_doubtful = could_be_ranks(lists, max([len(columns), *map(len, lists)]))
    is_doubtful = (
        is_doubtful and max(map(len, lists)) > 1 and could_be_ranks(lists, max(map(len, lists)))
    )
    are_words = 2 * sum(column.kind == "text" for column in columns) > len(columns)
    support = Support.POSSIBLE if are_words else Support.LIKELY
    return {"ranks": support if is_doubtful else Support.UNLIKELY, "values": support}


def is_ranked_from_worst(columns: Sequence[Column]) -> bool:
    """Whether the question asks to rank, but on a scale whose top is best."""
    question = (question_in(columns[0].title) or ("", ""))[0]
    scales = set().union(
        *map(scale_in, [question, *(cell for c in columns[:100] for cell in c.sample[:20])])
    )
    return bool(ASKS_TO_RANK.search(folded(question))) and scales == {"values"}


def _layouts(frame: Frame, columns: Sequence[Column]) -> dict[str, Support]:
    """The most support for agents in rows, and in columns."""
    is_down = _heads_items(frame)
    is_across = not is_down
    if is_across and not any(map(is_bookkeeping, frame.free[:20])) and len(frame.lines) > 2:
        across, down = _across(columns), _down(columns)
        if _permutations(down) > 0.7 > _permutations(across) and down[1:]:
            is_down, is_across = True, False
        elif _budgets(down) > 0.7 > _budgets(across) and down[2:]:
            is_down = True
    return {
        "by-row": Support(2 * is_across),
        "by-column": Support.SURE if is_down else Support.UNLIKELY,
    }


def _most_support(frame: Frame, columns: Sequence[Column], lists: Numbers) -> Support:
    """Facts about items have headers of their own, or scales that have nothing in common."""
    facts = sum(bool(c.hints.keys() & _ABOUT_ITEMS) and len(c.title) > 1 for c in columns)
    tops = [max(map(abs, column.numbers)) for column in columns if any(column.numbers)]
    is_mixed = (
        len(frame.lines) > 7 and bool(tops) and max(tops) > 20 * min(tops) and _budgets(lists) < 0.7
    )
    is_mixed = (is_mixed and max(tops) > 5 * median(tops)) or (is_mixed and len(tops) < 5)
    if len(columns) == 1:
        return Support.UNLIKELY
    return Support.POSSIBLE if 2 * facts >= len(columns) or is_mixed else Support.SURE


def _without_strays(
    frame: Frame, columns: list[Column], kind: str, layout: str
) -> list[list[Column]]:
    """The columns that belong together. Two answers mean that it is not clear."""
    if layout == "by-column":
        columns = [c for c in columns if not c.is_titled("seats", "adp", "id", "trait")] or columns
        regular = (
            [c for c in columns if is_permutation(_down([c])[0])] if len(columns) < 100 else []
        )
        core = (
            regular
            if kind == "ranks" and 2 * len(regular) > len(columns)
            else _alike(frame, columns)
        )
        return [columns] if core == columns else [core, columns]
    rows = _across(columns)
    for fit in (_permutations, _budgets):
        core, before, after = _most_regular(columns, rows, fit)
        if (
            core == columns
            and after > 0.7
            and not any(len(c.counts) == 1 and c.fullness == 1 for c in (columns[0], columns[-1]))
        ):
            return [columns]
        if core != columns and after > 0.7 and len(rows) > 2:
            is_clear = (
                before < 0.3 and len(rows) > 3 and (fit is _permutations) == (kind == "ranks")
            )
            return [core] if is_clear else [core, columns]
    core = _alike(frame, columns)
    return [columns] if core == columns else [core, columns]


def _most_regular(
    columns: list[Column], rows: Numbers, fit: Callable[[Numbers], float]
) -> tuple[list[Column], float, float]:
    """The columns that fit best less a few at the ends or one within; the old and new fit."""
    count, before = len(columns), fit(rows)
    if before > 0.9 or count > 200:
        return columns, before, before
    ends = product(range(_MOST_STRAYS + 1), repeat=2)
    trials = [list(range(left, count - right)) for left, right in ends]
    trials += [[i for i in range(count) if i != out] for out in range(1, count - 1) if count < 30]
    scored = [
        (round(fit([[row[i] for i in kept] for row in rows[:30]]), 1), len(kept), kept)
        for kept in trials
        if len(kept) >= max(2, count / 3)
    ]
    after, _, kept = max(scored, default=(0, 0, []))
    if after < before + 0.25:
        return columns, before, before
    return [columns[index] for index in kept], before, after


def _alike(frame: Frame, columns: list[Column]) -> list[Column]:
    """Without the columns at the ends that stand apart by place, header, scale or decimals."""
    main = max(runs_of(columns), key=len)
    core = main if 2 * len(main) > len(columns) > 2 else columns
    for end in (0, -1) * _MOST_STRAYS:
        rest = core[1:] if end == 0 else core[:-1]
        if rest[1:] and _stands_apart(frame, core[end], rest[:100]):
            core = rest
    return core


def _stands_apart(frame: Frame, column: Column, others: Sequence[Column]) -> bool:
    if column.hints.keys() & {"trait", "stamp", "points", "rank", "id"}:
        return True
    own, filled = column.numbers, [other for other in others if other.numbers]
    if len(own) < 4 or not filled:
        return False
    usual = median(max(other.numbers) for other in filled)
    has_decimals = sum(number % 1 > 0 for number in own) > len(own) / 2
    return (
        min(own) > 3 * usual > 0
        or (min(own) > 0 and 6 * max(own) < usual)
        or (has_decimals and 3 * sum(other.is_whole for other in filled) >= 2 * len(filled))
    )


def seats_row(frame: Frame, labels: Sequence[Column], columns: Sequence[Column]) -> int | None:
    """The row that gives each item's seats, and is no agent."""
    if not labels or frame.wishes.columns.get("seats") == [""]:
        return None
    names = labels[0].cells
    ends = [row for row in dict.fromkeys((0, 1, len(names) - 1)) if row < len(names)]
    if typed := {key_of(name) for name in frame.wishes.columns.get("seats", ())}:
        return next((row for row, name in enumerate(names) if key_of(name) in typed), None)
    for row in ends:
        if "seats" in hints_of(names[row]) and not names[row].lower().startswith("max"):
            return row
    for row in ends:
        own = [_rough(column.cells[row]) for column in columns]
        rest = [
            [_rough(c.cells[r]) for c in columns] for r in range(min(30, len(names))) if r != row
        ]
        is_odd = (_permutations(rest) == 1 and max(filter(None, own), default=0) > len(own)) or (
            _budgets(rest) == 1
            and not 0.5 < sum(filter(None, own)) / (sum(filter(None, rest[0])) or 1) < 2
        )
        is_odd |= names[row].lower().split()[:1] in (["maximum"], ["max."]) or names[
            row
        ].lower() in ("max students", "max size")
        if is_odd and rest[2:] and all(number and number % 1 == 0 for number in own):
            answers = [("seats", names[row]), ("an agent", "")]
            raise frame.question(
                f"the row {names[row]!r} is unlike the others",
                (frame.answer(meaning, column=f"seats={name}") for meaning, name in answers),
            )
    return None
