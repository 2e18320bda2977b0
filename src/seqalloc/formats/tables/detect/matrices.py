"""Readings of agents by items, in which cells are ranks or values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import median

from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW_ROWS, HANDFUL, MOST, share_of
from seqalloc.formats.tables.cells.columns import Column, are_counted, leading_number
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import SAMPLE, SMALL_SAMPLE, TOP_ROWS
from seqalloc.formats.tables.cells.words import place_in, question_in, stem_of
from seqalloc.formats.tables.detect import headers
from seqalloc.formats.tables.detect.extra_columns import without_extras
from seqalloc.formats.tables.detect.headers import is_about, is_bookkeeping, is_titled
from seqalloc.formats.tables.detect.readings import Reading, Support
from seqalloc.formats.tables.detect.regularity import (
    SMALLEST_CODE,
    across,
    budgets,
    down,
    permutations,
)
from seqalloc.formats.tables.detect.scales import ASKS_TO_RANK, kinds_of
from seqalloc.formats.tables.layout import FIGURE_ROLES, Shape

_ABOUT_ITEMS = (*FIGURE_ROLES, "average", "statistic", "scoring", "detail", "id")
_SCALES_APART = 20  # times, as yards are beside touchdowns


def matrix_readings(frame: Frame) -> Iterator[Reading]:
    if frame.column("agent") and frame.column("name"):  # only a long table has both
        return
    if kinds := [kind for kind in ("ranks", "values") if frame.column(kind)]:
        usual = "by-column" if _heads_items(frame) else "by-row"
        for kind, arrangement in product(kinds, ("by-row", "by-column")):
            support = Support.CERTAIN if arrangement == usual else Support.POSSIBLE
            yield Reading(support, Shape(kind, arrangement), frame.chosen[kind])
    elif not (columns := _numeric_columns(frame)):
        return
    elif questions := _questions(frame, columns):
        most = Support.LIKELY if len(questions) > 1 else Support.SURE
        for group in questions:
            for kind, support in kinds_of(group, across(group)).items():
                yield Reading(min(support, most), Shape(kind, "by-row"), group)
    else:
        arrangements = _arrangements(frame, columns)
        arrangements.setdefault(frame.layout.shape.arrangement, Support.CONTRARY)
        for shape in map(Shape._make, product(("ranks", "values"), ("by-row", "by-column"))):
            if shape.arrangement in arrangements:
                core = without_extras(columns, shape)
                lists = (across if shape.arrangement == "by-row" else down)(core[0])
                support = kinds_of(core[0], lists)[shape.kind]
                support = min(support, arrangements[shape.arrangement])
                support = min(support, _most_support(frame, core[0], budgets(lists)))
                yield from (Reading(support, shape, group) for group in core)


def _heads_items(frame: Frame) -> bool:
    """Whether the headers say that the rows are items."""
    label = next((column for column in frame.free if column.sample), None)
    if label is None or is_titled(label, "agent") or "agent" in frame.chosen:
        return False
    may_have_seats = not is_bookkeeping(label) and any(
        headers.names_seats(c.title) for c in frame.free
    )
    has_seats = may_have_seats or any(is_titled(column, "seats") for column in frame.free)
    return "name" in frame.chosen or is_about(label, "item") or has_seats


def _is_form(frame: Frame) -> bool:
    return any(column.kind == "date" or is_titled(column, "stamp") for column in frame.free)


def _numeric_columns(frame: Frame) -> list[Column]:
    """The columns of numbers, with those among them that are empty or hold only marks."""
    free = (
        frame.free[1:]
        if len(frame.free) > 1 and _is_label(frame, *frame.free[:SAMPLE])
        else frame.free[:]
    )
    while free and _is_about_row(free[0], free[1:SMALL_SAMPLE]):
        del free[0]  # further right, even a column called Number or Progress is an item
    is_form = _is_form(frame)
    free = [c for c in free if not (is_titled(c, "total") or (is_form and is_bookkeeping(c)))]
    sure = {column for column in free if column.kind == "number" or _counts_places(column)}
    marks = {key for column in sure for key in column.counts}
    free = [
        c for c in free if c in sure or (c.counts.keys() <= marks and not is_about(c, "remark"))
    ]
    return free if sure else []


def _is_label(frame: Frame, first: Column, *others: Column) -> bool:
    """A first column of numbers names the rows if its header, its count or its size says so."""
    if is_about(first, "item") or (frame.has_header and not first.title):
        return True
    if not first.is_whole or first.variety < 1 or len(first.sample) < 2:
        return False
    is_named_apart = headers.are_named_alike(others) and not headers.are_named_alike(
        [first, *others]
    )
    is_count = first.counts_rows and len(first.sample) > max(COUPLE, len(others) + 1)
    largest = max([SMALLEST_CODE, *(number for other in others for number in other.numbers)])
    is_id = bool(first.title) and min(first.numbers) >= SMALLEST_CODE * largest
    return is_named_apart or is_count or is_id


def _is_about_row(column: Column, others: Sequence[Column]) -> bool:
    holds_ranks = any(
        column.share(c.counts) and (_counts_places(column) or _counts_places(c)) for c in others
    )
    is_fact = is_about(column, "trait") or column.kind == "text"
    return is_bookkeeping(column) or (is_fact and not holds_ranks)


def _counts_places(column: Column) -> bool:
    """Cells such as `Toive 2` or `2 - like it`, under a header that does not count."""
    if column.kind != "text" or not column.title or place_in(column.title) is not None:
        return False
    is_question = question_in(column.title) is not None
    is_scale = is_question or any(map(str.isdecimal, column.counts))
    if is_scale and column.mostly(lambda cell: cell.isdecimal() or leading_number(cell)):
        return True
    is_recurring = is_question or column.variety < 1
    return is_recurring and not stem_of(column.title) and are_counted(column.counts, TOP_ROWS)


def _questions(frame: Frame, columns: Sequence[Column]) -> list[list[Column]]:
    """The columns of each question in a grid. A dash may also be part of items' names."""
    groups, is_form = defaultdict(list), _is_form(frame)
    for column in columns:
        if parts := question_in(column.title):
            groups[parts[0]].append(column)

    def is_grid(question: str, group: Sequence[Column]) -> bool:
        is_marked = group[0].title.endswith("]") or ASKS_TO_RANK.search(question.lower())
        return len(group) > 1 and bool(is_form or is_marked or len(group) == len(columns))

    return [group for question, group in groups.items() if is_grid(question, group)]


def _arrangements(frame: Frame, columns: Sequence[Column]) -> dict[str, Support]:
    """Where the agents may be, with the most support for that."""
    if _heads_items(frame):
        return {"by-column": Support.SURE}
    label, found = frame.free[0], {"by-row": Support.SURE}
    if len(frame.lines) > 2 and not any(map(is_bookkeeping, frame.free[:SMALL_SAMPLE])):
        rows, lists = across(columns), down(columns)
        is_ranked = len(lists) > 1 and permutations(lists) > AS_A_RULE > permutations(rows)
        is_open = len(lists) > 2 and max(budgets(rows), permutations(rows)) < AS_A_RULE
        share = budgets(lists) if is_open else 0
        if is_ranked or (share >= AS_A_RULE and round(share * len(lists)) > COUPLE):
            return {"by-column": Support.SURE}
        if share > MOST:
            found["by-column"] = Support.SURE
    has_agents = is_titled(label, "agent") or frame.column("order") or frame.column("picks")
    if label.kind == "text" and not has_agents and label.share(frame.elsewhere) > MOST:
        as_roll = {"by-row": Support.POSSIBLE} if is_bookkeeping(label) else {}
        return as_roll | {"by-column": found.get("by-column", Support.POSSIBLE)}  # or as items
    return found


def _most_support(frame: Frame, columns: Sequence[Column], budgeted: float) -> Support:
    """Facts about items have headers of their own, or scales that have nothing in common."""
    if len(columns) == 1:
        return Support.UNLIKELY
    facts = share_of(lambda c: is_about(c, *_ABOUT_ITEMS) and len(c.title) > 1, columns)
    statistics = [c for c in frame.free if is_about(c, "statistic", "scoring") and len(c.title) > 1]
    label = frame.free[0]
    may_list_items = label.title and label.kind == "text" and not is_titled(label, "agent")
    is_mixed = may_list_items and _have_mixed_scales(columns) and budgeted < AS_A_RULE
    return Support.POSSIBLE if facts >= MOST or len(statistics) > 1 or is_mixed else Support.SURE


def _have_mixed_scales(columns: Sequence[Column]) -> bool:
    """A few agents may well value a house and a lamp, and many may value one dear item."""
    tops = sorted(max(map(abs, column.numbers)) for column in columns if any(column.numbers))
    if len(columns[0].cells) < FEW_ROWS or not tops or tops[-1] <= _SCALES_APART * tops[0]:
        return False
    has_one_dear = len(tops) > COUPLE and tops[-2] < COUPLE * tops[0]
    has_few_cheap = len(tops) >= HANDFUL and tops[-1] <= HANDFUL * median(tops)
    return not (has_one_dear or has_few_cheap)
