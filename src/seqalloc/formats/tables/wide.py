"""Wide tables: an agent in each row or column, with a list of items or a number for each."""

from typing import Any

from seqalloc.base.sizes import check_size
from seqalloc.formats.tables.headers import Chosen
from seqalloc.formats.tables.numerals import Numerals
from seqalloc.formats.tables.profiles import from_lists
from seqalloc.formats.tables.shapes import Shape
from seqalloc.formats.tables.table import MAX_CELLS, Table
from seqalloc.formats.tables.wide_lists import choice_lists, packed_lists, plain_lists
from seqalloc.formats.tables.wide_numbers import holds_numbers, read_numbers


def read_wide(table: Table, shape: Shape, chosen: Chosen, numerals: Numerals) -> dict[str, Any]:
    check_size("cells", len(table.rows) * max(len(row.cells) for row in table.rows), MAX_CELLS)
    may_be_survey = shape.kind in ("", "rankings") and shape.layout != "by-column"
    if may_be_survey and (lists := choice_lists(table, chosen)):
        return from_lists(lists)
    table = table.without_titles()
    if len(table.rows) < 2 and not shape.kind:
        raise table.refusal(table.rows[0], "the table has one row", "add a row for each agent")
    if may_be_survey and (lists := packed_lists(table, chosen)):
        return from_lists(lists)
    if shape.kind in ("ranks", "values") or (not shape.kind and holds_numbers(table)):
        return read_numbers(table, shape, chosen, numerals)
    return from_lists(plain_lists(table, shape.layout, chosen))
