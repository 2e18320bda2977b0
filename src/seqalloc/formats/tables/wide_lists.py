"""Wide tables whose cells name items, best first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from seqalloc.formats.tables import surveys
from seqalloc.formats.tables.grid import PLACE_WORDS, Grid, grid_under, has_corner
from seqalloc.formats.tables.headers import Chosen
from seqalloc.formats.tables.numerals import is_numeral
from seqalloc.formats.tables.profiles import Profile
from seqalloc.formats.tables.table import MAX_TITLE_ROWS, SAMPLE, Row, Table


def choice_lists(table: Table, chosen: Chosen) -> Profile | None:
    """Columns headed `1st choice`, `2nd choice`, ... Such words may also be a table's cells."""
    for header in table.rows[:MAX_TITLE_ROWS]:
        if columns := surveys.choice_columns(header):
            below = table.below(header, SAMPLE)
            places = (surveys.place_in(row.cell(c)) for row in below for c in columns[:5])
            if below and not any(places):
                return grid_under(table, header, columns, chosen).by_row()
    return None


def packed_lists(table: Table, chosen: Chosen) -> Profile | None:
    """Each ranking in one cell, as `B;A;C;` or `B > A > C`."""
    header, sample = table.rows[0], table.rows[1:SAMPLE]
    columns = range(min(header.width, SAMPLE))
    packings = ((c, mark) for mark in ";>|," for c in columns if _is_packed(sample, c, mark))
    column, mark = next(packings, (0, ""))
    if not mark:
        return None
    listed = {part for row in sample for part in _parts(row.cell(column), mark)}
    if not listed.isdisjoint(_parts(header.cell(column), mark)):  # it is the first agent's row
        header = Row(0, [""] * len(header.cells), 0)
    profile = grid_under(table, header, [column], chosen).by_row()
    records = [each._replace(cells=_parts(each.cells[0], mark)) for each in profile.records]
    return replace(profile, records=records, how=f"{profile.how}, from column {column + 1}")


def _parts(cell: str, mark: str) -> list[str]:
    return list(filter(None, map(str.strip, cell.split(mark))))


def _is_packed(rows: Sequence[Row], column: int, mark: str) -> bool:
    """Whether most cells are lists that share their parts, and not names that hold the mark."""
    cells = [row.cell(column) for row in rows if row.cell(column)]
    if 2 * sum(mark in cell for cell in cells) <= len(cells) or any(map(is_numeral, cells)):
        return False
    parts = [part for cell in cells for part in _parts(cell, mark)]
    elsewhere = {cell for row in rows for c, cell in enumerate(row.cells) if c != column}
    return len(set(parts)) <= 0.75 * len(parts) and elsewhere.isdisjoint(cells)


def plain_lists(table: Table, layout: str, chosen: Chosen) -> Profile:
    """A ranking in each row or each column, with or without a header and labels."""
    first, *rest = table.rows
    if rest and first.filled < rest[0].filled and _header(replace(table, rows=rest)):
        table = table.without_titles(least_cells=rest[0].filled)
    grid = _grid(table, layout, chosen)
    return grid.by_column() if (layout or _layout(grid)) == "by-column" else grid.by_row()


def _header(table: Table) -> Row | None:
    """A header names nothing that the lists name."""
    first = table.rows[0]
    body = Counter(chain.from_iterable(row.cells[1:] for row in table.below(first)))
    del body[""]
    listed = set(map(str.casefold, body))
    is_apart = listed.isdisjoint(map(str.casefold, first.cells))
    if has_corner(first) and (is_apart or all(map(is_numeral, body))):
        return first
    return first if is_apart and body and (len(body) < body.total() or first.width == 2) else None


def _grid(table: Table, layout: str, chosen: Chosen) -> Grid:
    header = _header(table)
    rows = table.below(header) if header else table.rows
    labels = surveys.agent_columns(header, rows, chosen) if header else []
    skipped = {*labels, *surveys.bookkeeping_columns(header, rows)} if header else set()
    if 0 not in skipped and not labels:
        starts = {row.cells[0] for row in rows}
        listed = set(chain.from_iterable(row.cells[1:] for row in rows))
        are_labels = listed.isdisjoint(starts) and 2 * len(starts) > len(rows) and "" not in starts
        if layout == "by-column":
            are_labels = (
                all(is_numeral(start) or surveys.place_in(start) for start in starts) and are_labels
            )
        if are_labels or (header and not skipped and has_corner(header)):
            skipped.add(0)
            labels = [] if "agent" in chosen else [0]
    width = max(row.width for row in table.rows)
    columns = [c for c in range(width) if c not in skipped and any(r.cell(c) for r in table.rows)]
    titles = {c: header.cell(c) if header else str(place) for place, c in enumerate(columns, 1)}
    return Grid(table, header, rows, labels, titles)


def _layout(grid: Grid) -> str:
    if grid.corner in PLACE_WORDS:
        return "by-column"
    if surveys.bookkeeping_columns(grid.header, grid.rows) if grid.header else grid.labels:
        return "by-row"
    across, down = _fitness(grid.by_row()), _fitness(grid.by_column())
    if grid.header and not grid.labels and down[0] > 0.5:
        return "by-column"
    if across != down and 1 in (across[0], down[0]) and len(grid.titles) > 1:
        return "by-row" if across > down else "by-column"
    raise grid.table.refusal(
        grid.table.rows[0],
        "the table's shape is not clear",
        "say it with --shape rankings-by-row, rankings-by-column or items",
    )


def _fitness(profile: Profile) -> tuple[float, bool]:
    """The share of lists without a repeat, and whether all hold the same items."""
    lists = [list(filter(None, record.cells)) for record in profile.records]
    distinct = sum(len(set(row)) == len(row) for row in lists)
    return distinct / max(1, len(lists)), len(set(map(frozenset, lists))) == 1
