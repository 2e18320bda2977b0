"""Readings in which cells name items, best first."""

from collections.abc import Iterator, Sequence

from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.words import folded, place_in
from seqalloc.formats.tables.detect.choices import (
    choice_readings,
    named_in,
    overlaps,
    rows_of,
    series_in,
)
from seqalloc.formats.tables.detect.headers import SPEAKS_OF_CHOICE, are_named_alike, is_titled
from seqalloc.formats.tables.detect.packed import packing_of, support_of_packed
from seqalloc.formats.tables.detect.readings import Reading, Support
from seqalloc.formats.tables.detect.respondents import is_bookkeeping
from seqalloc.formats.tables.layout import BY_COLUMN, BY_ROW


def list_readings(frame: Frame) -> Iterator[Reading]:
    if chosen := frame.chosen.get("choices"):
        yield Reading(Support.CERTAIN, BY_ROW, chosen)
        yield Reading(Support.POSSIBLE, BY_COLUMN, chosen)
        return
    columns = [column for column in frame.free if _may_hold_choices(column)]
    packed = [column for column in columns[:300] if packing_of(column)]
    for column in packed:
        yield Reading(support_of_packed(frame, column), BY_ROW, [column])
    columns = [column for column in columns if column not in packed]
    across = choice_readings(frame, columns)
    if columns and not across and not packed:
        across = list(_without_overlap(frame, columns))
    down = _by_column(frame, columns)
    rivals = [reading for reading in across if reading.support == Support.LIKELY]
    if rivals and down.support == Support.LIKELY:
        by_row = _are_alike(rows_of(rivals[0].columns))
        by_column = _are_alike([column.cells for column in down.columns])
        is_labelled = frame.free[0] not in rivals[0].columns
        is_usual = not frame.header_line and (is_labelled or not by_column)
        if by_row > by_column or (by_row == by_column and is_usual):
            down = down._replace(support=Support.POSSIBLE)
        elif by_column > by_row or frame.header_line:  # which then names the agents
            across = [reading._replace(support=Support.POSSIBLE) for reading in across]
    yield from across
    yield from [down] * bool(down.columns)


def _are_alike(lists: Sequence[Sequence[str]]) -> bool:
    return len(lists) > 1 and len({tuple(sorted(named_in(cells))) for cells in lists}) == 1


def _may_hold_choices(column: Column) -> bool:
    if place_in(column.title) is not None:
        return True
    return not (is_bookkeeping(column) or is_titled(column, "trait"))


def _without_overlap(frame: Frame, columns: Sequence[Column]) -> Iterator[Reading]:
    """One choice each, or lists so short that no two of them meet."""
    label = frame.free[0] if frame.header_line or frame.free[0].variety > 0.5 else None
    rest = [column for column in columns if column is not label and column.sample]
    worded = [c for c in rest if SPEAKS_OF_CHOICE.search(folded(c.title)) or place_in(c.title) == 1]
    if len(worded) == 1 and worded[0].kind == "text":
        yield Reading(Support.LIKELY, BY_ROW, worded)
    elif rest and (frame.layout.shape.kind == "rankings" or all(c.kind == "text" for c in rest)):
        is_series = any(len(series) == len(rest) for series in series_in(rest))
        is_plain = not frame.header_line or (not rest[1:] and is_titled(frame.free[0], "agent"))
        yield Reading(Support(is_series or is_plain), BY_ROW, rest)


def _by_column(frame: Frame, columns: Sequence[Column]) -> Reading:
    """Every column is a list without repeats, but for a first one that counts the places."""
    filled = [column for column in frame.free if column.sample]
    places = [column for column in filled[:1] if column.counts_rows]
    lists = [column for column in columns if column.sample and column not in places]
    is_whole_table = len(lists) + len(places) == len(filled)
    are_words = 2 * sum(column.kind == "text" for column in lists) > len(lists)
    if any(
        is_titled(c, "rank", "position") or SPEAKS_OF_CHOICE.search(folded(c.title)) for c in places
    ):
        is_headed = is_whole_table and all(overlaps(lists).values())
        return Reading(Support.SURE if is_headed else Support.CONTRARY, BY_COLUMN, lists)
    are_lists = all(overlaps(lists).values()) or are_named_alike(lists)
    if not (is_whole_table and are_words and are_lists):
        return Reading(Support.CONTRARY, BY_COLUMN, lists)
    return Reading(Support(2 * sum(c.variety == 1 for c in lists) > len(lists)), BY_COLUMN, lists)
