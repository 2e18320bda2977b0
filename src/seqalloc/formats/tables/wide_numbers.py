"""Wide tables of agents by items, whose cells are ranks or values."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from seqalloc.base.errors import note, quote
from seqalloc.formats.tables import surveys
from seqalloc.formats.tables.grid import ITEM_WORDS, Grid, grid_under, has_corner
from seqalloc.formats.tables.headers import Chosen, columns_with, plain_header
from seqalloc.formats.tables.numerals import Numerals, is_blank, is_numeral
from seqalloc.formats.tables.profiles import Profile, from_numbers
from seqalloc.formats.tables.shapes import Shape
from seqalloc.formats.tables.table import SAMPLE, Row, Table, column_of

_TOTALS = ("total", "totals", "sum", "totalpoints")


def _numeric_share(rows: Sequence[Row], column: int) -> float | None:
    """How much of a column's top is numbers or places; None if it is empty."""
    cells = [cell for row in rows[:20] if not is_blank(cell := row.cell(column))]
    numeric = sum(is_numeral(cell) or surveys.place_in(cell) is not None for cell in cells)
    return numeric / len(cells) if cells else None


def holds_numbers(table: Table) -> bool:
    header, *rows = table.rows
    columns = set(range(1, min(SAMPLE, max(row.width for row in table.rows[:SAMPLE]))))
    columns -= surveys.bookkeeping_columns(header, rows)
    if surveys.is_survey(header):
        columns = set(surveys.subjects(header, sorted(columns)))
    shares = [_numeric_share(rows, column) for column in columns]
    return sum(1 if share > 0.5 else -1 for share in shares if share is not None) > 0


def read_numbers(table: Table, shape: Shape, chosen: Chosen, numerals: Numerals) -> dict[str, Any]:
    width = max(row.filled for row in table.rows[:SAMPLE])
    is_headerless = all(is_numeral(cell) for cell in table.rows[0].cells[1:] if cell)
    if not (is_headerless and table.rows[1:] and _numeric_share(table.rows[1:2], 1) == 1):
        table = table.without_titles(least_cells=max(2, (width + 2) // 2))
    grid = _grid(table, chosen)
    layout = shape.layout or ("by-column" if grid.corner in ITEM_WORDS else "")
    if shape.kind == "ranks" and not layout and not grid.corner and not _are_places(grid.by_row()):
        layout = "by-column" if _are_places(grid.by_column()) else ""
    profile = grid.by_column() if layout == "by-column" else grid.by_row()
    seen = {""}
    for index, item in enumerate(profile.items):
        if item in seen:
            row = grid.rows[index] if layout == "by-column" else table.rows[0]
            cause = f"item {quote(item)} comes twice" if item else "an item has no name"
            raise table.refusal(row, cause, "give each item one name of its own")
        seen.add(item)
    says_ranks = grid.header and surveys.asks_for_ranks(grid.header, list(grid.titles))
    return from_numbers(profile, shape.kind or ("ranks" if says_ranks else ""), numerals)


def _are_places(profile: Profile) -> bool:
    places = set(map(str, range(1, len(profile.items) + 1)))
    return all(set(record.cells) == places for record in profile.records)


def _grid(table: Table, chosen: Chosen) -> Grid:
    first = table.rows[0]
    width = max(row.width for row in table.rows)
    has_labels = (_numeric_share(table.rows[1:] or table.rows, 0) or 0) < 0.5
    titles = (cell for cell in first.cells[has_labels:] if not is_blank(cell))
    if has_corner(first) or any(re.match(r"0\d", cell) or not is_numeral(cell) for cell in titles):
        return _headed_grid(table, width, has_labels, chosen)
    if has_labels and _could_number_items(first, table.rows[1:SAMPLE]):
        remedy = "start a header with 'agent', or add one above this row"
        raise table.refusal(first, "this row could be a header or an agent", remedy)
    numbered = {column: str(column + 1 - has_labels) for column in range(has_labels, width)}
    table.note_short_rows(table.rows, width)
    return Grid(table, None, table.rows, [0] if has_labels else [], numbered)


def _whole_numbers(cells: Iterable[str]) -> list[int]:
    return [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]


def _could_number_items(first: Row, rows: Sequence[Row]) -> bool:
    """Whether a row rises, as course numbers do, outside the range of the other rows."""
    numbers = _whole_numbers(first.cells[1:])
    others = _whole_numbers(cell for row in rows for cell in row.cells[1:])
    if not others or not 1 < len(numbers) == first.width - 1 or numbers != sorted(set(numbers)):
        return False
    return numbers[0] > max(others) or numbers[-1] < min(others)


def _starts_with_identifiers(rows: Sequence[Row]) -> bool:
    """Whether the first column holds numbers that all differ and dwarf the others."""
    starts = _whole_numbers(column_of(rows, 0))
    others = _whole_numbers(cell for row in rows for cell in row.cells[1:])
    return len(set(starts)) == len(rows) > 1 and min(starts) >= 100 * max([100, *others])


def _headed_grid(table: Table, width: int, has_labels: bool, chosen: Chosen) -> Grid:
    header, rows = table.rows[0], table.below(table.rows[0])
    about_agents = surveys.bookkeeping_columns(header, rows)
    about_agents.update(surveys.agent_columns(header, rows, chosen) if "agent" in chosen else ())
    has_labels = has_labels or _starts_with_identifiers(rows[:SAMPLE])
    if has_labels or plain_header(header.cells[0]) in ("", *ITEM_WORDS):
        about_agents.add(0)
    # Numbers further right are an item's, even if it is called Number or Progress.
    start = next((column for column in range(width) if column not in about_agents), width)
    skipped = {*columns_with(header, _TOTALS), *(about_agents if surveys.is_survey(header) else ())}
    columns = [
        column
        for column in range(start, width)
        if column not in skipped
        and _numeric_share(rows, column) != 0
        and (header.cell(column) or any(row.cell(column) for row in rows))
    ]
    grid = grid_under(table, header, columns, chosen)
    titles = surveys.subjects(header, [column for column in columns if column not in grid.labels])
    unused = [header.cell(c) for c in range(width) if c not in titles and c not in grid.labels]
    if any(unused):
        note(f"{table.file}: columns that are not used: {', '.join(filter(None, unused))}")
    table.note_short_rows(rows, header.width)
    return replace(grid, titles=titles)
