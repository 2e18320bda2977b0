"""Readings of agents by items, in which cells are ranks or values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, product
from statistics import median

from seqalloc.formats.tables.cells.columns import Column, leading_number
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.words import counter_in, folded, place_in, question_in, scale_in
from seqalloc.formats.tables.detect.extra_columns import without_strays
from seqalloc.formats.tables.detect.headers import (
    ASKS_TO_RANK,
    MAY_ASK_TO_RANK,
    SPEAKS_OF_SCALE,
    SPEAKS_OF_WORTH,
    are_named_alike,
    hints,
    is_about,
    is_titled,
    names_seats,
)
from seqalloc.formats.tables.detect.readings import Reading, Support
from seqalloc.formats.tables.detect.regularity import (
    REGULAR,
    Lists,
    across,
    budgets,
    could_be_ranks,
    down,
    permutations,
)
from seqalloc.formats.tables.detect.respondents import is_bookkeeping
from seqalloc.formats.tables.layout import Shape

_FIGURES = ("adp", "average", "spread", "points", "rank", "seats")
_ABOUT_ITEMS = (*_FIGURES, "statistic", "scoring", "detail", "id")


def matrix_readings(frame: Frame) -> Iterator[Reading]:
    if frame.chosen.get("agent") and frame.chosen.get("name"):  # only a long table has both
        return
    if chosen := [kind for kind in ("ranks", "values") if frame.chosen.get(kind)]:
        for kind, layout in product(chosen, ("by-row", "by-column")):
            is_usual = (layout == "by-column") == _heads_items(frame)
            yield Reading(
                Support.CERTAIN if is_usual else Support.POSSIBLE,
                Shape(kind, layout),
                frame.chosen[kind],
            )
        return
    columns = _numeric_columns(frame)
    if not columns:
        return
    if questions := _questions(frame, columns):
        for group in questions:
            for kind, support in _kinds(group, across(group)).items():
                support = min(support, Support.LIKELY) if questions[1:] else support
                yield Reading(support, Shape(kind, "by-row"), group)
        return
    for (layout, most), kind in product(_layouts(frame, columns).items(), ("ranks", "values")):
        if most == Support.CONTRARY and layout != frame.layout.shape.arrangement:
            continue
        groups = without_strays(columns, shape := Shape(kind, layout))
        lists = across(groups[0]) if layout == "by-row" else down(groups[0])
        support = min(_kinds(groups[0], lists)[kind], most, _most_support(frame, groups[0], lists))
        yield from (Reading(support, shape, group) for group in groups)


def _heads_items(frame: Frame) -> bool:
    """Whether the headers say that the rows are items."""
    label = next((column for column in frame.free if column.sample), None)
    if label is None or is_titled(label, "agent") or "agent" in frame.chosen:
        return False
    return (
        "name" in frame.chosen
        or "item" in hints(label)
        or any(
            is_titled(c, "seats") or (names_seats(c.title) and not is_bookkeeping(label))
            for c in frame.free
        )
    )


def _numeric_columns(frame: Frame) -> list[Column]:
    """The columns of numbers, with those among them that are empty or hold only marks."""
    free = list(frame.free)
    if free[1:] and _is_label(frame, free[0], free[1:]):
        del free[0]
    is_survey = any(column.kind == "date" or is_titled(column, "stamp") for column in free)
    # Numbers further right are an item's, even if it is called Number or Progress.
    while free and (is_bookkeeping(free[0]) or "trait" in hints(free[0]) or free[0].kind == "text"):
        is_shared = any(free[0].share(column.counts) for column in free[1:30])
        if is_shared and _counts_places(free[0]) and not is_bookkeeping(free[0]):
            break
        del free[0]
    free = [c for c in free if not (is_titled(c, "total") or (is_survey and is_bookkeeping(c)))]
    marks = {key for column in free if column.kind == "number" for key in column.counts}
    columns = [
        column
        for column in free
        if column.kind == "number"
        or _counts_places(column)
        or (column.counts.keys() <= marks and "remark" not in hints(column))
    ]
    return columns if any(column.sample for column in columns) else []


def _counts_places(column: Column) -> bool:
    """Cells such as `Toive 2` or `2 - like it`, under a header that does not count."""
    if column.kind != "text" or not column.title or place_in(column.title) is not None:
        return False
    is_scale = question_in(column.title) or any(map(str.isdecimal, column.counts))
    if is_scale and column.mostly(lambda cell: cell.isdecimal() or leading_number(cell)):
        return True
    counters = [counter_in(key) for key in islice(column.counts, 30)]
    stems = {each[0] if each and each[1] <= 30 else None for each in counters}
    is_recurring = column.variety < 0.9 or bool(question_in(column.title))
    return len(stems) == 1 and None not in stems and is_recurring and not counter_in(column.title)


def _is_label(frame: Frame, column: Column, others: Sequence[Column]) -> bool:
    """A first column of numbers names the rows if its header, its count or its size says so."""
    if "item" in hints(column) or (frame.header_line and not column.title):
        return True
    if not column.is_whole or column.variety < 1 or len(column.sample) < 2:
        return False
    if are_named_alike(others) and not are_named_alike([column, *others]):
        return True
    largest = max([100, *(number for other in others[:100] for number in other.numbers)])
    is_count = column.counts_rows and len(column.sample) > max(3, len(others) + 1)
    return is_count or (bool(column.title) and min(column.numbers) >= 100 * largest)


def _questions(frame: Frame, columns: Sequence[Column]) -> list[list[Column]]:
    """The columns of each question in a grid. A dash may also be part of items' names."""
    groups = defaultdict(list)
    for column in columns:
        if parts := question_in(column.title):
            groups[parts[0]].append(column)
    is_survey = any(column.kind == "date" or is_titled(column, "stamp") for column in frame.free)
    return [
        group
        for question, group in groups.items()
        if group[1:]
        if is_survey
        or group[0].title.endswith("]")
        or len(group) == len(columns)
        or ASKS_TO_RANK.search(folded(question))
    ]


def _labels(columns: Sequence[Column]) -> set[str]:
    return {cell for c in columns[:100] for cell in c.sample[:50] if not is_numeral(cell)}


def _question(columns: Sequence[Column]) -> str:
    questions = {(question_in(column.title) or ("",))[0] for column in columns[:100]}
    return folded(questions.pop()) if len(questions) == 1 else ""


def _scales(columns: Sequence[Column]) -> set[str]:
    return set().union(*map(scale_in, [_question(columns), *_labels(columns)]))


def is_ranked_from_worst(columns: Sequence[Column]) -> bool:
    """Whether the question asks to rank, but on a scale whose top is best."""
    return bool(ASKS_TO_RANK.search(_question(columns))) and _scales(columns) == {"values"}


def _may_ask_to_rank(columns: Sequence[Column], lists: Lists) -> bool:
    """A form's question that all answer with each place once, and that explains no scale."""
    question = _question(columns)
    if MAY_ASK_TO_RANK.search(question):
        return True
    explains = any(map(str.isdecimal, question + "".join(_labels(columns))))
    is_plain = (
        question
        and not explains
        and not SPEAKS_OF_WORTH.search(question)
        and question.count(" ") < 6
    )
    return bool(is_plain) and len(lists) > 3 and len(columns) > 2


def _kinds(columns: Sequence[Column], lists: Lists) -> dict[str, Support]:
    """Ranks and values look alike, unless the headers or the cells say which end is best."""
    question, said = _question(columns), _scales(columns)
    is_asked: object = ASKS_TO_RANK.search(question) or any(map(place_in, _labels(columns)))
    is_asked = is_asked or (permutations(lists) > REGULAR and _may_ask_to_rank(columns, lists))
    if is_ranked_from_worst(columns) or (
        is_asked and not (said or SPEAKS_OF_SCALE.search(question))
    ):
        said = {"ranks"}
    if len(said) == 1:
        return {k: Support.SURE if k in said else Support.UNLIKELY for k in ("ranks", "values")}
    are_words = 2 * sum(column.kind == "text" for column in columns) > len(columns)
    support = Support.POSSIBLE if are_words else Support.LIKELY
    is_doubtful = could_be_ranks(lists, max(map(len, lists)))
    return {"ranks": support if is_doubtful else Support.UNLIKELY, "values": support}


def _layouts(frame: Frame, columns: Sequence[Column]) -> dict[str, Support]:
    """The most support for agents in rows, and in columns."""
    is_down = _heads_items(frame)
    is_across = not is_down
    if is_across and not any(map(is_bookkeeping, frame.free[:20])) and len(frame.lines) > 2:
        by_row, by_column = across(columns), down(columns)
        if permutations(by_column) > REGULAR > permutations(by_row) and by_column[1:]:
            is_down, is_across = True, False
        elif max(budgets(by_row), permutations(by_row)) < REGULAR:
            share = budgets(by_column)
            is_down = share > 0.5 and len(by_column) > 2
            is_across = not is_down or share < REGULAR or round(share * len(by_column)) < 4
    label = frame.free[0]
    if (
        is_across
        and label.kind == "text"
        and not is_titled(label, "agent")
        and label.share(frame.elsewhere) > 0.5
    ):
        support = Support.SURE if is_down else Support.POSSIBLE  # the rows are items, at any rate
        return {"by-row": Support.CONTRARY, "by-column": support}
    fits = {"by-row": is_across, "by-column": is_down}
    return {layout: Support.SURE if fits[layout] else Support.CONTRARY for layout in fits}


def _most_support(frame: Frame, columns: Sequence[Column], lists: Lists) -> Support:
    """Facts about items have headers of their own, or scales that have nothing in common."""
    if len(columns) == 1:
        return Support.UNLIKELY
    facts = sum(is_about(column, *_ABOUT_ITEMS) and len(column.title) > 1 for column in columns)
    statistics = [c for c in frame.free if is_about(c, "statistic", "scoring") and len(c.title) > 1]
    tops = sorted(max(map(abs, column.numbers)) for column in columns if any(column.numbers))
    label = frame.free[0]
    may_list_items = label.title and label.kind == "text" and not is_titled(label, "agent")
    is_mixed = may_list_items and _are_mixed(tops, len(frame.lines)) and budgets(lists) < REGULAR
    is_about_items = 2 * facts >= len(columns) or len(statistics) > 1 or is_mixed
    return Support.POSSIBLE if is_about_items else Support.SURE


def _are_mixed(tops: Sequence[float], rows: int) -> bool:
    """`tops` rise. A few agents may well value a house and a lamp, and many one dear item."""
    if rows < 8 or not tops or (tops[3:] and tops[-2] < 3 * tops[0]):
        return False
    return tops[-1] > 20 * tops[0] and (tops[-1] > 5 * median(tops) or len(tops) < 5)
