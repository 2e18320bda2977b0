"""Columns whose cells each hold a whole list."""

import re
from collections.abc import Sequence
from itertools import chain, combinations

from seqalloc.formats.tables.cells.columns import COUPLE, Column, recur
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.lists import parts_of
from seqalloc.formats.tables.cells.table import SAMPLE, SMALL_SAMPLE, BrokenCell
from seqalloc.formats.tables.cells.words import place_in
from seqalloc.formats.tables.detect.headers import speaks_of_choice
from seqalloc.formats.tables.detect.readings import Support, likely_if
from seqalloc.formats.tables.detect.respondents import is_bookkeeping

_MARKS = "\n;>|,"


def packing_of(column: Column) -> str:
    """What parts the items where each cell holds a list, as `B;A;C;` does. Else an empty text."""
    cells = column.sample[:SAMPLE] if column.kind == "text" else []
    text = "".join(cell + "\n" if isinstance(cell, BrokenCell) else cell for cell in cells)
    is_asked = speaks_of_choice(column) and place_in(column.title) is None
    for mark in filter(text.__contains__, _MARKS):
        lists = [parts_of(cell, mark) for cell in cells]
        if not (long := [each for each in lists if len(each) > 1]):
            continue
        share_items = recur(list(chain.from_iterable(lists))) and COUPLE * len(long) > len(lists)
        is_arrow = mark == ">" and not re.search(r"[<=]|> ?[0-9]", text)
        stands_alone = mark != "," and any(part in cells for each in long for part in each)
        are_lists = is_asked or share_items or is_arrow or stands_alone
        if are_lists and (mark != "," or _are_lists(column, long)):
            return mark
    return ""


def unpacked(column: Column) -> Column:
    """The items that a column's first lists name, or the column itself if it holds no lists."""
    if not (mark := packing_of(column)):
        return column
    parts = [part for cell in column.sample for part in parts_of(cell, mark)]
    return Column(column.index, column.title, parts)


def _are_lists(column: Column, lists: Sequence[Sequence[str]]) -> bool:
    """In names such as `Art, Modern` and `Oak, Ada`, one of two parts keeps its place."""
    places = {(part, place) for each in lists for place, part in enumerate(each)}
    is_reordered = len(places) > len({part for part, _ in places})
    are_long = speaks_of_choice(column) and all(len(each) > 2 for each in lists)
    return bool(is_reordered or are_long) and place_in(column.title) is None


def support_of_packed(frame: Frame, column: Column) -> Support:
    """Ticked boxes come in the form's order in every row, and rankings do not."""
    mark = packing_of(column)
    lists = (parts_of(cell, mark)[:SMALL_SAMPLE] for cell in column.sample[:SAMPLE])
    pairs = {pair for each in lists for pair in combinations(each, 2)}
    is_reordered = any((second, first) in pairs for first, second in pairs)
    is_asked = speaks_of_choice(column) or mark == ">"
    others = [c for c in frame.free[1:] if c is not column and not is_bookkeeping(c)]
    if is_reordered and is_asked:
        return Support.SURE
    return likely_if(is_reordered or is_asked or not others)
