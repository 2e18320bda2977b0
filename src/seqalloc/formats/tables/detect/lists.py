"""Readings in which cells name items, best first."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, combinations

from seqalloc.formats.tables.amounts import COUPLE, MOST, recur, share_of
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE, parts_of
from seqalloc.formats.tables.cells.words import place_in
from seqalloc.formats.tables.detect import headers
from seqalloc.formats.tables.detect.choices import choice_readings, named_in, overlaps, series_in
from seqalloc.formats.tables.detect.headers import is_bookkeeping, is_titled, speaks_of_choice
from seqalloc.formats.tables.detect.readings import Reading, Support, likely_if
from seqalloc.formats.tables.detect.regularity import first_rows
from seqalloc.formats.tables.layout import BY_COLUMN, BY_ROW


def list_readings(frame: Frame) -> list[Reading]:
    if chosen := frame.chosen.get("choices"):
        return [
            Reading(Support.CERTAIN, BY_ROW, chosen),
            Reading(Support.POSSIBLE, BY_COLUMN, chosen),
        ]
    columns = [column for column in frame.free if _may_hold_choices(frame, column)]
    packed = {column: mark for column in columns[:LARGE_SAMPLE] if (mark := packing_of(column))}
    found = [Reading(_support_of_packed(frame, c, mark), BY_ROW, [c]) for c, mark in packed.items()]
    if not (columns := [column for column in columns if column not in packed]):
        return found
    by_row, by_column = list(choice_readings(frame, columns)), _by_column(frame, columns)
    if not (by_row or packed):
        by_row = list(_without_overlap(frame, columns))
    rival = next((reading for reading in by_row if reading.support == Support.LIKELY), None)
    if rival and by_column.support == Support.LIKELY:
        is_by_row = _is_by_row(frame, rival.columns, by_column.columns)
        if is_by_row:
            by_column = by_column._replace(support=Support.POSSIBLE)
        elif is_by_row is not None:
            by_row = [reading._replace(support=Support.POSSIBLE) for reading in by_row]
    return [reading for reading in (*found, *by_row, by_column) if reading.columns]


def _is_by_row(frame: Frame, choices: Sequence[Column], agents: Sequence[Column]) -> bool | None:
    """Whole rankings hold the same items. Failing that, a header names the agents."""
    rows_agree, columns_agree = (
        len(lists) > 1 and len({tuple(sorted(named_in(cells))) for cells in lists}) == 1
        for lists in (first_rows(choices), [column.cells for column in agents])
    )
    if rows_agree != columns_agree:
        return rows_agree
    if frame.has_header:
        return False
    return True if frame.free[0] not in choices or not columns_agree else None


def _may_hold_choices(frame: Frame, column: Column) -> bool:
    """`First` is no choice beside another first one, or beside surnames if it names no item."""
    if place_in(column.title) is None:
        return not (is_bookkeeping(column) or is_titled(column, "trait"))
    if not is_titled(column, "first"):
        return True
    others = [other for other in frame.free[:SAMPLE] if other is not column]
    names_items = column.share(key for other in others for key in other.counts) > MOST
    has_rival = any(place_in(other.title) == 1 for other in others)
    return not has_rival and (names_items or not headers.name_parts(frame.free))


def _without_overlap(frame: Frame, columns: Sequence[Column]) -> Iterator[Reading]:
    """One choice each, or lists so short that no two of them meet."""
    label = frame.free[0] if frame.has_header or frame.free[0].variety > MOST else None
    rest = [column for column in columns if column is not label and column.sample]
    worded = [c for c in rest if speaks_of_choice(c) or place_in(c.title) == 1]
    if len(worded) == 1 and worded[0].kind == "text":
        yield Reading(Support.LIKELY, BY_ROW, worded)
    elif frame.layout.shape.kind == "rankings" or all(column.kind == "text" for column in rest):
        is_plain = not frame.has_header or (len(rest) == 1 and is_titled(frame.free[0], "agent"))
        yield Reading(likely_if(is_plain or rest in series_in(rest)), BY_ROW, rest)


def _by_column(frame: Frame, columns: Sequence[Column]) -> Reading:
    """Every column is a list without repeats, but for a first one that counts the places."""
    filled = [column for column in frame.free if column.sample]
    places = [column for column in filled[:1] if column.counts_rows]
    lists = [column for column in columns if column.sample and column not in places]
    is_whole, are_shared = len(lists) + len(places) == len(filled), all(overlaps(lists).values())
    are_words = share_of(lambda column: column.kind == "text", lists) > MOST
    support = Support.CONTRARY
    if any(
        is_titled(c, "rank", "position") or speaks_of_choice(c) or place_in(c.sample[0])
        for c in places
    ):
        support = Support.SURE if is_whole and are_shared else support
    elif is_whole and are_words and (are_shared or headers.are_named_alike(lists)):
        support = likely_if(share_of(lambda column: column.variety == 1, lists) > MOST)
    return Reading(support, BY_COLUMN, lists)


def packing_of(column: Column) -> str:
    """What parts the items where each cell holds a list, as `B;A;C;` does. Else an empty text."""
    cells = column.sample[:SAMPLE] if column.kind == "text" else []
    text = "".join("\n".join(getattr(cell, "parts", [cell])) for cell in cells)
    is_place = place_in(column.title) is not None
    is_asked = speaks_of_choice(column) and not is_place
    for mark in filter(text.__contains__, "\n;>|,"):
        lists = [parts_of(cell, mark) for cell in cells]
        long = [each for each in lists if len(each) > 1]
        share_items = recur(list(chain.from_iterable(lists))) and COUPLE * len(long) > len(lists)
        if mark == ",":  # in names such as `Art, Modern`, each part keeps its place
            places = {pair for each in long for pair in enumerate(each)}
            is_reordered = len(places) > len({part for _, part in places})
            are_long = is_asked and all(len(each) > 2 for each in long)
            are_lists = are_long or (is_reordered and not is_place and (is_asked or share_items))
        else:
            is_arrow = mark == ">" and not re.search(r"[<=]|> ?[0-9]", text)
            stands_alone = any(part in cells for each in long for part in each)
            are_lists = is_asked or share_items or is_arrow or stands_alone
        if long and are_lists:
            return mark
    return ""


def _support_of_packed(frame: Frame, column: Column, mark: str) -> Support:
    """Ticked boxes come in the form's order in every row, and rankings do not."""
    lists = (parts_of(cell, mark)[:SMALL_SAMPLE] for cell in column.sample[:SAMPLE])
    pairs = {pair for each in lists for pair in combinations(each, 2)}
    is_reordered = any((second, first) in pairs for first, second in pairs)
    is_asked = speaks_of_choice(column) or mark == ">"
    is_alone = all(other is column or is_bookkeeping(other) for other in frame.free[1:])
    return (
        Support.SURE
        if is_reordered and is_asked
        else likely_if(is_reordered or is_asked or is_alone)
    )
