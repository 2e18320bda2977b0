"""Readings in which cells name items, best first."""

from collections.abc import Iterator, Sequence

from seqalloc.formats.tables.cells.columns import MOST, Column, share_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE
from seqalloc.formats.tables.cells.words import place_in
from seqalloc.formats.tables.detect.choices import choice_readings, named_in, overlaps, series_in
from seqalloc.formats.tables.detect.headers import (
    are_named_alike,
    is_titled,
    name_parts,
    speaks_of_choice,
)
from seqalloc.formats.tables.detect.packed import packing_of, support_of_packed
from seqalloc.formats.tables.detect.readings import Reading, Support, likely_if
from seqalloc.formats.tables.detect.regularity import first_rows
from seqalloc.formats.tables.detect.respondents import is_bookkeeping
from seqalloc.formats.tables.layout import BY_COLUMN, BY_ROW, Shape


def list_readings(frame: Frame) -> list[Reading]:
    if chosen := frame.chosen.get("choices"):
        return [
            Reading(Support.CERTAIN, BY_ROW, chosen),
            Reading(Support.POSSIBLE, BY_COLUMN, chosen),
        ]
    columns = [column for column in frame.free if _may_hold_choices(frame, column)]
    packed = [column for column in columns[:LARGE_SAMPLE] if packing_of(column)]
    found = [Reading(support_of_packed(frame, column), BY_ROW, [column]) for column in packed]
    columns = [column for column in columns if column not in packed]
    by_row = choice_readings(frame, columns)
    if columns and not by_row and not packed:
        by_row = list(_without_overlap(frame, columns))
    by_column = _by_column(frame, columns)
    rivals = [reading for reading in by_row if reading.support == Support.LIKELY]
    if rivals and by_column.support == Support.LIKELY:
        direction = _direction(frame, rivals[0].columns, by_column.columns)
        if direction == BY_ROW:
            by_column = by_column._replace(support=Support.POSSIBLE)
        elif direction == BY_COLUMN:
            by_row = [reading._replace(support=Support.POSSIBLE) for reading in by_row]
    return [*found, *by_row, by_column] if by_column.columns else [*found, *by_row]


def _direction(frame: Frame, choices: Sequence[Column], agents: Sequence[Column]) -> Shape | None:
    """Whole rankings hold the same items. Failing that, a header names the agents."""
    rows_agree = _are_alike(first_rows(choices))
    columns_agree = _are_alike([column.cells for column in agents])
    if rows_agree != columns_agree:
        return BY_ROW if rows_agree else BY_COLUMN
    if frame.header_line:
        return BY_COLUMN
    is_labelled = frame.free[0] not in choices
    return BY_ROW if is_labelled or not columns_agree else None


def _are_alike(lists: Sequence[Sequence[str]]) -> bool:
    return len(lists) > 1 and len({tuple(sorted(named_in(cells))) for cells in lists}) == 1


def _may_hold_choices(frame: Frame, column: Column) -> bool:
    if place_in(column.title) is None:
        return not (is_bookkeeping(column) or is_titled(column, "trait"))
    return not (is_titled(column, "first") and _holds_given_names(frame, column))


def _holds_given_names(frame: Frame, first: Column) -> bool:
    """`First` is no choice beside another first one, or beside surnames if it names no item."""
    others = [column for column in frame.free[:SAMPLE] if column is not first]
    if any(place_in(column.title) == 1 for column in others):
        return True
    names_items = first.share(key for column in others for key in column.counts) > MOST
    return bool(name_parts(frame.free)) and not names_items


def _without_overlap(frame: Frame, columns: Sequence[Column]) -> Iterator[Reading]:
    """One choice each, or lists so short that no two of them meet."""
    label = frame.free[0] if frame.header_line or frame.free[0].variety > MOST else None
    rest = [column for column in columns if column is not label and column.sample]
    worded = [c for c in rest if speaks_of_choice(c) or place_in(c.title) == 1]
    if len(worded) == 1 and worded[0].kind == "text":
        yield Reading(Support.LIKELY, BY_ROW, worded)
    elif rest and (frame.layout.shape.kind == "rankings" or all(c.kind == "text" for c in rest)):
        is_series = any(len(series) == len(rest) for series in series_in(rest))
        is_plain = not frame.header_line or (len(rest) == 1 and is_titled(frame.free[0], "agent"))
        yield Reading(likely_if(is_series or is_plain), BY_ROW, rest)


def _by_column(frame: Frame, columns: Sequence[Column]) -> Reading:
    """Every column is a list without repeats, but for a first one that counts the places."""
    filled = [column for column in frame.free if column.sample]
    places = [column for column in filled[:1] if column.counts_rows]
    lists = [column for column in columns if column.sample and column not in places]
    are_shared = all(overlaps(lists).values())
    are_words = share_of(lambda column: column.kind == "text", lists) > MOST
    if len(lists) + len(places) < len(filled):
        support = Support.CONTRARY
    elif any(is_titled(c, "rank", "position") or speaks_of_choice(c) for c in places):
        support = Support.SURE if are_shared else Support.CONTRARY
    elif are_words and (are_shared or are_named_alike(lists)):
        support = likely_if(share_of(lambda column: column.variety == 1, lists) > MOST)
    else:
        support = Support.CONTRARY
    return Reading(support, BY_COLUMN, lists)
