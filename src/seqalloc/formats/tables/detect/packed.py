"""Columns whose cells each hold a whole list."""

import re
from collections.abc import Sequence
from itertools import chain, combinations

from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.lists import parts_of
from seqalloc.formats.tables.cells.table import BrokenCell
from seqalloc.formats.tables.cells.words import folded, place_in
from seqalloc.formats.tables.detect.headers import SPEAKS_OF_CHOICE
from seqalloc.formats.tables.detect.readings import Support
from seqalloc.formats.tables.detect.respondents import is_bookkeeping

_MARKS = "\n;>|,"


def packing_of(column: Column) -> str:
    """What parts the items where each cell holds a list, as `B;A;C;` does. Else an empty text."""
    cells = column.sample[:50] if column.kind == "text" else []
    text = "".join(cells) + "\n" * any(isinstance(cell, BrokenCell) for cell in cells)
    is_asked = SPEAKS_OF_CHOICE.search(folded(column.title)) and place_in(column.title) is None
    for mark in filter(text.__contains__, _MARKS):
        lists = [parts_of(cell, mark) for cell in cells]
        parts = list(chain.from_iterable(lists))
        long = [each for each in lists if each[1:]]
        recur = len(set(parts)) <= 0.75 * len(parts) and 3 * len(long) > len(lists)
        is_arrow = mark == ">" and not re.search(r"[<=]|> ?[0-9]", text)
        recur |= mark != "," and any(part in cells for each in long for part in each)
        if long and (is_asked or recur or is_arrow) and (mark != "," or _are_lists(column, long)):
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
    are_long = SPEAKS_OF_CHOICE.search(folded(column.title)) and all(each[2:] for each in lists)
    return bool(is_reordered or are_long) and place_in(column.title) is None


def support_of_packed(frame: Frame, column: Column) -> Support:
    """Ticked boxes come in the form's order in every row, and rankings do not."""
    mark = packing_of(column)
    lists = (parts_of(cell, mark)[:20] for cell in column.sample[:50])
    pairs = {pair for each in lists for pair in combinations(each, 2)}
    is_reordered = any((second, first) in pairs for first, second in pairs)
    is_asked = SPEAKS_OF_CHOICE.search(folded(column.title)) or mark == ">"
    others = [c for c in frame.free[1:] if c is not column and not is_bookkeeping(c)]
    if is_reordered and is_asked:
        return Support.SURE
    return Support(is_reordered or bool(is_asked) or not others)
