"""A cell that holds a whole list."""

import re

from seqalloc.formats.tables.cells.table import BrokenCell


def parts_of(cell: str, separator: str) -> list[str]:
    """The items in a cell, without bullets or numbers that only count them.

    >>> parts_of("1. fig; 2. date;", ";")
    ['fig', 'date']
    """
    if separator == "\n" and isinstance(cell, BrokenCell):
        parts = cell.parts
    else:
        parts = cell.split(separator)
    parts = list(filter(None, map(str.strip, parts)))
    counted = [
        re.fullmatch(rf"(?:{place}[.):] ?|[-•*] )(\D.*)", part)
        for place, part in enumerate(parts, 1)
    ]
    return [each[1] for each in counted if each] if all(counted) else parts
