"""Readings of agents by items, in which cells are ranks or values."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import median

from seqalloc.formats.tables.cells.columns import (
    AS_A_RULE,
    COUPLE,
    FEW_ROWS,
    HANDFUL,
    MOST,
    NEARLY_ALL,
    Column,
    are_counted,
    leading_number,
    share_of,
)
from seqalloc.formats.tables.cells.frame import Frame, ScaledCell
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.table import SAMPLE, SMALL_SAMPLE, TOP_ROWS
from seqalloc.formats.tables.cells.words import folded, place_in, question_in, scale_in, stem_of
from seqalloc.formats.tables.detect.codes import SMALLEST_CODE
from seqalloc.formats.tables.detect.extra_columns import without_extras
from seqalloc.formats.tables.detect.headers import (
    ASKS_TO_RANK,
    MAY_ASK_TO_RANK,
    SPEAKS_OF_SCALE,
    SPEAKS_OF_WORTH,
    are_named_alike,
    is_about,
    is_titled,
    names_seats,
)
from seqalloc.formats.tables.detect.readings import Reading, Support, likely_if
from seqalloc.formats.tables.detect.regularity import (
    Lists,
    across,
    budgets,
    could_be_ranks,
    down,
    permutations,
)
from seqalloc.formats.tables.detect.respondents import is_bookkeeping
from seqalloc.formats.tables.layout import FIGURE_ROLES, Shape

_ABOUT_ITEMS = (*FIGURE_ROLES, "average", "statistic", "scoring", "detail", "id")
_SCALES_APART = 20  # times, as yards are beside touchdowns


def matrix_readings(frame: Frame) -> Iterator[Reading]:
    if frame.column("agent") and frame.column("name"):  # only a long table has both
        return
    if chosen := [kind for kind in ("ranks", "values") if frame.column(kind)]:
        usual = "by-column" if _heads_items(frame) else "by-row"
        for kind, arrangement in product(chosen, ("by-row", "by-column")):
            support = Support.CERTAIN if arrangement == usual else Support.POSSIBLE
            yield Reading(support, Shape(kind, arrangement), frame.chosen[kind])
        return
    if not (columns := _numeric_columns(frame)):
        return
    if questions := _questions(frame, columns):
        most = Support.LIKELY if len(questions) > 1 else Support.SURE
        for group in questions:
            for kind, support in _kinds(group, across(group)).items():
                yield Reading(min(support, most), Shape(kind, "by-row"), group)
        return
    arrangements = _arrangements(frame, columns)
    for (arrangement, most), kind in product(arrangements.items(), ("ranks", "values")):
        if most == Support.CONTRARY and arrangement != frame.layout.shape.arrangement:
            continue
        shape = Shape(kind, arrangement)
        groups = _worded_groups(columns) or without_extras(columns, shape)
        lists = across(groups[0]) if arrangement == "by-row" else down(groups[0])
        support = min(_kinds(groups[0], lists)[kind], most, _most_support(frame, groups[0], lists))
        yield from (Reading(support, shape, group) for group in groups)


def _worded_groups(columns: list[Column]) -> list[list[Column]]:
    """Where a scale's words are the answers, a column of plain numbers may be none."""

    def is_plain(cell: str) -> bool:
        return is_numeral(cell) and not isinstance(cell, ScaledCell)

    worded = share_of(lambda c: c.mostly(lambda cell: isinstance(cell, ScaledCell)), columns)
    if worded <= MOST:
        return []
    core = [column for column in columns if not column.mostly(is_plain, NEARLY_ALL)]
    return [columns] if core == columns else [core, columns]


def _heads_items(frame: Frame) -> bool:
    """Whether the headers say that the rows are items."""
    label = next((column for column in frame.free if column.sample), None)
    if label is None or is_titled(label, "agent") or "agent" in frame.chosen:
        return False
    may_have_seats = not is_bookkeeping(label) and any(names_seats(c.title) for c in frame.free)
    has_seats = may_have_seats or any(is_titled(column, "seats") for column in frame.free)
    return "name" in frame.chosen or is_about(label, "item") or has_seats


def _is_form(frame: Frame) -> bool:
    return any(column.kind == "date" or is_titled(column, "stamp") for column in frame.free)


def _numeric_columns(frame: Frame) -> list[Column]:
    """The columns of numbers, with those among them that are empty or hold only marks."""
    free = list(frame.free)
    if len(free) > 1 and _is_label(frame, free[0], free[1:]):
        del free[0]
    while free and _is_about_row(free[0], free[1:SMALL_SAMPLE]):
        del free[0]  # further right, even a column called Number or Progress is an item
    is_form = _is_form(frame)
    free = [c for c in free if not (is_titled(c, "total") or (is_form and is_bookkeeping(c)))]
    sure = {column for column in free if column.kind == "number" or _counts_places(column)}
    marks = {key for column in sure for key in column.counts}
    columns = [
        column
        for column in free
        if column in sure or (column.counts.keys() <= marks and not is_about(column, "remark"))
    ]
    return columns if any(column.sample for column in columns) else []


def _is_about_row(column: Column, others: Sequence[Column]) -> bool:
    if is_bookkeeping(column):
        return True
    holds_ranks = any(
        column.share(other.counts) and (_counts_places(column) or _counts_places(other))
        for other in others
    )
    return (is_about(column, "trait") or column.kind == "text") and not holds_ranks


def _counts_places(column: Column) -> bool:
    """Cells such as `Toive 2` or `2 - like it`, under a header that does not count."""
    if column.kind != "text" or not column.title or place_in(column.title) is not None:
        return False
    is_question = question_in(column.title) is not None
    is_scale = is_question or any(map(str.isdecimal, column.counts))
    if is_scale and column.mostly(lambda cell: cell.isdecimal() or leading_number(cell)):
        return True
    is_recurring = is_question or column.variety < NEARLY_ALL
    return is_recurring and not stem_of(column.title) and are_counted(column.counts, TOP_ROWS)


def _is_label(frame: Frame, column: Column, others: Sequence[Column]) -> bool:
    """A first column of numbers names the rows if its header, its count or its size says so."""
    if is_about(column, "item") or (frame.header_line and not column.title):
        return True
    if not column.is_whole or column.variety < 1 or len(column.sample) < 2:
        return False
    is_named_apart = are_named_alike(others) and not are_named_alike([column, *others])
    is_count = column.counts_rows and len(column.sample) > max(COUPLE, len(others) + 1)
    largest = max([SMALLEST_CODE, *(n for other in others[:SAMPLE] for n in other.numbers)])
    is_id = bool(column.title) and min(column.numbers) >= SMALLEST_CODE * largest
    return is_named_apart or is_count or is_id


def _questions(frame: Frame, columns: Sequence[Column]) -> list[list[Column]]:
    """The columns of each question in a grid. A dash may also be part of items' names."""
    groups = defaultdict(list)
    for column in columns:
        if parts := question_in(column.title):
            groups[parts[0]].append(column)
    is_form = _is_form(frame)
    return [
        group
        for question, group in groups.items()
        if len(group) > 1
        if is_form
        or group[0].title.endswith("]")
        or len(group) == len(columns)
        or ASKS_TO_RANK.search(folded(question))
    ]


def _labels(columns: Sequence[Column]) -> set[str]:
    cells = {cell for column in columns[:SAMPLE] for cell in column.sample[:SAMPLE]}
    return {cell for cell in cells if not is_numeral(cell)}


def _question(columns: Sequence[Column]) -> str:
    questions = {(question_in(column.title) or ("",))[0] for column in columns[:SAMPLE]}
    return folded(questions.pop()) if len(questions) == 1 else ""


def _scales(columns: Sequence[Column]) -> set[str]:
    return set().union(*map(scale_in, [_question(columns), *_labels(columns)]))


def is_ranked_from_worst(columns: Sequence[Column]) -> bool:
    """Whether the question asks to rank, but on a scale whose top is best."""
    return bool(ASKS_TO_RANK.search(_question(columns))) and _scales(columns) == {"values"}


def _asks_to_rank(columns: Sequence[Column], lists: Lists) -> bool:
    """In so many words; or with a short question that all answer with each place once."""
    question, labels = _question(columns), _labels(columns)
    if ASKS_TO_RANK.search(question) or any(map(place_in, labels)):
        return True
    explains = re.search(r"\d", "".join([question, *labels])) or SPEAKS_OF_WORTH.search(question)
    is_plain = 0 < len(question.split()) <= HANDFUL + 1 and not explains
    is_no_chance = len(lists) > COUPLE and len(columns) > 2
    may_ask = bool(MAY_ASK_TO_RANK.search(question)) or (is_plain and is_no_chance)
    return may_ask and permutations(lists) > AS_A_RULE


def _kinds(columns: Sequence[Column], lists: Lists) -> dict[str, Support]:
    """Ranks and values look alike, unless the headers or the cells say which end is best."""
    said = _scales(columns)
    has_scale = said or SPEAKS_OF_SCALE.search(_question(columns))
    if is_ranked_from_worst(columns) or (_asks_to_rank(columns, lists) and not has_scale):
        said = {"ranks"}
    if len(said) == 1:
        return {k: Support.SURE if k in said else Support.UNLIKELY for k in ("ranks", "values")}
    support = likely_if(share_of(lambda column: column.kind == "text", columns) <= MOST)
    is_doubtful = could_be_ranks(lists, max(map(len, lists)))
    return {"ranks": support if is_doubtful else Support.UNLIKELY, "values": support}


def _arrangements(frame: Frame, columns: Sequence[Column]) -> dict[str, Support]:
    """The most support for agents in rows, and in columns."""
    is_down = _heads_items(frame)
    is_across = not is_down
    if (
        is_across
        and len(frame.lines) > 2
        and not any(map(is_bookkeeping, frame.free[:SMALL_SAMPLE]))
    ):
        is_across, is_down = _regular_directions(across(columns), down(columns))
    label = frame.free[0]
    has_agents = is_titled(label, "agent") or frame.column("order") or frame.column("picks")
    if (
        is_across
        and label.kind == "text"
        and not has_agents
        and label.share(frame.elsewhere) > MOST
    ):
        # Another table lists these rows: as items, or else as a roll.
        by_row = Support.POSSIBLE if is_bookkeeping(label) else Support.CONTRARY
        return {"by-row": by_row, "by-column": Support.SURE if is_down else Support.POSSIBLE}
    fits = {"by-row": is_across, "by-column": is_down}
    return {each: Support.SURE if fits[each] else Support.CONTRARY for each in fits}


def _regular_directions(rows: Lists, columns: Lists) -> tuple[bool, bool]:
    """Whether the agents may be the rows, and whether the columns."""
    if len(columns) > 1 and permutations(columns) > AS_A_RULE > permutations(rows):
        return False, True
    share = budgets(columns)
    if max(budgets(rows), permutations(rows)) >= AS_A_RULE or share <= MOST or len(columns) <= 2:
        return True, False
    is_no_chance = share >= AS_A_RULE and round(share * len(columns)) > COUPLE
    return not is_no_chance, True


def _most_support(frame: Frame, columns: Sequence[Column], lists: Lists) -> Support:
    """Facts about items have headers of their own, or scales that have nothing in common."""
    if len(columns) == 1:
        return Support.UNLIKELY
    facts = share_of(lambda c: is_about(c, *_ABOUT_ITEMS) and len(c.title) > 1, columns)
    statistics = [c for c in frame.free if is_about(c, "statistic", "scoring") and len(c.title) > 1]
    label = frame.free[0]
    may_list_items = label.title and label.kind == "text" and not is_titled(label, "agent")
    is_mixed = may_list_items and _have_mixed_scales(columns) and budgets(lists) < AS_A_RULE
    return Support.POSSIBLE if facts >= MOST or len(statistics) > 1 or is_mixed else Support.SURE


def _have_mixed_scales(columns: Sequence[Column]) -> bool:
    """A few agents may well value a house and a lamp, and many may value one dear item."""
    tops = sorted(max(map(abs, column.numbers)) for column in columns if any(column.numbers))
    if len(columns[0].cells) < FEW_ROWS or not tops or tops[-1] <= _SCALES_APART * tops[0]:
        return False
    has_one_dear = len(tops) > COUPLE and tops[-2] < COUPLE * tops[0]
    has_few_cheap = len(tops) >= HANDFUL and tops[-1] <= HANDFUL * median(tops)
    return not (has_one_dear or has_few_cheap)
