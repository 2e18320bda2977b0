"""Wide tables: an agent in each row or column, with a list of items or a number for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from seqalloc.formats.tables import surveys
from seqalloc.formats.tables.headers import WORDS, plain_header
from seqalloc.formats.tables.item_columns import Chosen
from seqalloc.formats.tables.numerals import Numerals, is_blank, is_numeral
from seqalloc.formats.tables.profiles import Profile, Record, from_lists, from_numbers
from seqalloc.formats.tables.shapes import Shape
from seqalloc.formats.tables.table import MAX_CELLS, MAX_TITLE_ROWS, Row, Table
from seqalloc.model.errors import note, quote
from seqalloc.model.sizes import check_size

_SAMPLE = 100
_ITEM_WORDS = [word for word in WORDS["name"] if word not in ("name", "fullname")]
_PLACE_WORDS = (*WORDS["rank"], "place", "position", "choice", "preference", "priority")


@dataclass(frozen=True)
class _Grid:
    """The rows under the header, the columns that label them, and the titles of the others."""

    table: Table
    header: Row | None
    rows: list[Row]
    labels: list[int]
    titles: dict[int, str]

    @property
    def corner(self) -> str:
        return plain_header(self.header.cell(self.labels[0])) if self.header and self.labels else ""

    def label(self, index: int) -> str:
        return (
            " ".join(map(self.rows[index].cell, self.labels)).strip()
            if self.labels
            else str(index + 1)
        )

    def by_row(self) -> Profile:
        width = max(self.titles, default=0) + 1
        records = []
        for index, row in enumerate(self.rows):
            cells = row.cells + [""] * (width - len(row.cells))
            records.append(Record(self.label(index), row.line, [cells[c] for c in self.titles]))
        names = " and ".join(quote(self.header.cell(c)) for c in self.labels) if self.header else ""
        how = "one a row, " + (f"named in column {names or 1}" if self.labels else "numbered")
        return Profile(self.table, how, records, list(self.titles.values()))

    def by_column(self) -> Profile:
        lines = [row.line for row in self.rows]
        records = [
            Record(
                title, (self.header or self.rows[0]).line, [row.cell(c) for row in self.rows], lines
            )
            for c, title in self.titles.items()
        ]
        return Profile(
            self.table, "one a column", records, list(map(self.label, range(len(self.rows))))
        )


def read_wide(table: Table, shape: Shape, chosen: Chosen, numerals: Numerals) -> dict[str, Any]:
    check_size("cells", len(table.rows) * max(len(row.cells) for row in table.rows), MAX_CELLS)
    if shape.kind in ("", "rankings") and shape.layout != "by-column":
        for header in table.rows[:MAX_TITLE_ROWS]:
            if (columns := surveys.choice_columns(header)) and _heads_choices(
                table, header, columns
            ):
                return from_lists(_grid(table, header, columns, chosen).by_row())
    table = _without_titles(table)
    if shape.kind in ("", "rankings") and (packed := _packed_lists(table, chosen)):
        return from_lists(packed)
    if shape.kind in ("ranks", "values") or (not shape.kind and _holds_numbers(table)):
        return _read_numbers(_without_titles(table, is_full=True), shape, chosen, numerals)
    grid = _grid_of_lists(table, chosen)
    by_column = (shape.layout or _layout_of_lists(grid)) == "by-column"
    return from_lists(grid.by_column() if by_column else grid.by_row())


def _heads_choices(table: Table, header: Row, columns: list[int]) -> bool:
    """`1st choice` may also be a cell, under a header that names an item."""
    below = table.below(header)[:_SAMPLE]
    places = sum(surveys.place_in(row.cell(c)) is not None for row in below for c in columns[:5])
    return bool(below) and places == 0


def _without_titles(table: Table, is_full: bool = False) -> Table:
    """Skip what is too short to be a row of the table, above it and below it."""
    rows = table.rows
    width = max(row.filled for row in rows[: MAX_TITLE_ROWS + _SAMPLE])
    if width < 2:
        raise table.refusal(
            rows[0],
            "the table has one column",
            "separate its cells with commas, semicolons or tabs",
        )
    start = next(
        i for i, row in enumerate(rows) if row.filled >= max(2, (width + 1) // 2 if is_full else 2)
    )
    for row in rows[:start]:
        table.note(row, f"{quote(next(filter(None, row.cells)))} was skipped as a title")
    end = len(rows)
    while end > start + 1 and _is_footer(rows[end - 1], rows[end - 2]):
        end -= 1
        table.note(rows[end], f"{quote(rows[end].cells[0])} was skipped as a footer")
    return replace(table, rows=rows[start:end])


def _is_footer(row: Row, above: Row) -> bool:
    is_set_apart = row.filled == 1 and row.line > above.last_line + 1 and " " in row.cells[0]
    return is_set_apart or plain_header(row.cells[0]) in ("total", "totals", "sum")


def _grid(table: Table, header: Row, columns: Sequence[int], chosen: Chosen) -> _Grid:
    """The grid of known columns. A first column that is none of them names the agents."""
    rows = table.below(header)
    labels = surveys.agent_columns(header, rows, chosen)
    if (
        not labels
        and "agent" not in chosen
        and 0 not in {*columns, *surveys.bookkeeping_columns(header)}
    ):
        labels = [0] if len({row.cell(0) for row in rows}) == len(rows) else []
    for row in rows:
        if row.width > len(header.cells):
            cause = f"this row has {row.width} cells under {header.width} headers"
            raise table.refusal(row, cause, "put quotes around a cell that holds the separator")
    return _Grid(table, header, rows, labels, {column: header.cell(column) for column in columns})


def _packed_lists(table: Table, chosen: Chosen) -> Profile | None:
    """Each ranking in one cell, as `B;A;C;` or `B > A > C`, under a header."""
    header, sample = table.rows[0], table.rows[1 : _SAMPLE + 1]
    for separator in ";>|,":
        for column in range(min(header.width, _SAMPLE)):
            cells = [row.cell(column) for row in sample if row.cell(column)]
            lists = [[part.strip() for part in cell.split(separator)] for cell in cells]
            parts = list(filter(None, chain.from_iterable(lists)))
            elsewhere = {cell for row in sample for c, cell in enumerate(row.cells) if c != column}
            if (
                2 * sum(len(row) > 1 for row in lists) > len(lists)
                and len(set(parts)) <= 0.75 * len(parts)
                and elsewhere.isdisjoint(cells)
                and not all(map(is_numeral, cells))
            ):
                if not set(parts).isdisjoint(map(str.strip, header.cell(column).split(separator))):
                    header = Row(0, ["", *header.cells[1:]], 0)  # it is the first agent's row
                profile = _grid(table, header, [column], chosen).by_row()
                records = [
                    record._replace(
                        cells=[part.strip() for part in record.cells[0].split(separator)]
                    )
                    for record in profile.records
                ]
                return replace(
                    profile, records=records, how=f"{profile.how}, from column {column + 1}"
                )
    return None


def _numeric_share(rows: Sequence[Row], column: int) -> float | None:
    """How much of a column is numbers or places; None if it is empty."""
    cells = [cell for row in rows[:_SAMPLE] if not is_blank(cell := row.cell(column))]
    numeric = sum(is_numeral(cell) or surveys.place_in(cell) is not None for cell in cells)
    return numeric / len(cells) if cells else None


def _holds_numbers(table: Table) -> bool:
    header, *rows = table.rows
    columns = set(range(1, min(_SAMPLE, max(row.width for row in table.rows[:_SAMPLE]))))
    columns -= surveys.bookkeeping_columns(header)
    if surveys.is_survey(header):
        columns = set(surveys.subjects(header, sorted(columns)))
    shares = [_numeric_share(rows[:20], column) for column in columns]
    return sum(1 if share > 0.5 else -1 for share in shares if share is not None) > 0


def _has_corner(row: Row) -> bool:
    """Whether a row starts as only a header does."""
    corner = plain_header(row.cells[0])
    return (
        not corner
        or corner in (*_ITEM_WORDS, *_PLACE_WORDS)
        or bool(surveys.bookkeeping_columns(row))
    )


def _read_numbers(table: Table, shape: Shape, chosen: Chosen, numerals: Numerals) -> dict[str, Any]:
    grid = _grid_of_numbers(table, chosen)
    by_column = shape.layout == "by-column" or (not shape.layout and grid.corner in _ITEM_WORDS)
    profile = grid.by_column() if by_column else grid.by_row()
    for index, (item, count) in enumerate(Counter(profile.items).items()):
        if count > 1 or not item:
            line = grid.rows[index].line if by_column else table.rows[0].line
            cause = f"item {quote(item)} comes {count} times" if item else "an item has no name"
            raise profile.refusal(line, cause, "give each item one name of its own")
    says_ranks = grid.header and surveys.asks_for_ranks(grid.header, list(grid.titles))
    if shape.kind == "ranks" and not shape.layout and not grid.corner and _ranks_run_down(grid):
        profile = grid.by_column()
    return from_numbers(profile, shape.kind or ("ranks" if says_ranks else ""), numerals)


def _ranks_run_down(grid: _Grid) -> bool:
    def are_places(profile: Profile) -> bool:
        places = set(map(str, range(1, len(profile.items) + 1)))
        return all(set(record.cells) == places for record in profile.records)

    return not are_places(grid.by_row()) and are_places(grid.by_column())


def _grid_of_numbers(table: Table, chosen: Chosen) -> _Grid:
    first = table.rows[0]
    width = max(row.width for row in table.rows)
    has_labels = (_numeric_share(table.rows[1:], 0) or 0) < 0.5
    has_names = any(
        not is_blank(cell) and (not is_numeral(cell) or re.match(r"0\d", cell))
        for cell in first.cells[has_labels:]
    )
    if not (has_names or _has_corner(first)):
        titles = {column: str(column + 1 - has_labels) for column in range(has_labels, width)}
        return _Grid(table, None, table.rows, [0] if has_labels else [], titles)
    rows = table.below(first)
    skipped = surveys.bookkeeping_columns(first)
    if (has_labels and 0 not in skipped) or plain_header(first.cells[0]) in ("", *_ITEM_WORDS):
        skipped.add(0)
    used = [
        c
        for c in range(width)
        if c not in skipped and (first.cell(c) or any(row.cell(c) for row in rows))
    ]
    grid = _grid(table, first, used, chosen)
    if 0 not in used and not grid.labels and "agent" not in chosen and not surveys.is_survey(first):
        grid = replace(grid, labels=[0])
    used = [c for c in used if c not in grid.labels and _numeric_share(rows, c) != 0]
    titles = surveys.subjects(first, used)
    if unused := [
        first.cell(c) for c in range(width) if first.cell(c) and c not in {*titles, *grid.labels}
    ]:
        note(f"{table.file}: these columns are not used: {', '.join(map(quote, unused))}")
    return replace(grid, titles=titles)


def _grid_of_lists(table: Table, chosen: Chosen) -> _Grid:
    """A header and labels are told by naming nothing that the lists name."""
    first, *rest = table.rows
    width = max(row.width for row in table.rows)
    body = Counter(chain.from_iterable(row.cells[1:] for row in table.below(first)))
    del body[""]
    is_apart = body.keys().isdisjoint(first.cells) and (len(body) < body.total() or width == 2)
    header = first if rest and (_has_corner(first) or is_apart) else None
    rows = table.below(first) if header else table.rows
    labels = surveys.agent_columns(first, rows, chosen) if header else []
    skipped = {*labels, *surveys.bookkeeping_columns(first)} if header else set()
    if not skipped:
        starts = {row.cells[0] for row in rows}
        listed = set(chain.from_iterable(row.cells[1:] for row in rows))
        is_labelled = "" not in starts and listed.isdisjoint(starts) and 2 * len(starts) > len(rows)
        skipped = {0} if is_labelled or (header and _has_corner(header)) else set()
        labels = [] if "agent" in chosen else list(skipped)
    columns = [
        c for c in range(width) if c not in skipped and any(row.cell(c) for row in table.rows)
    ]
    titles = {c: header.cell(c) if header else str(place) for place, c in enumerate(columns, 1)}
    return _Grid(table, header, rows, labels, titles)


def _layout_of_lists(grid: _Grid) -> str:
    if grid.corner in _PLACE_WORDS:
        return "by-column"
    if grid.header and surveys.bookkeeping_columns(grid.header):
        return "by-row"
    if grid.labels and not grid.header:
        return "by-row"
    across, down = _fitness(grid.by_row()), _fitness(grid.by_column())
    if grid.header and not grid.labels and down[0] > 0.5:
        return "by-column"
    if across != down and 1 in (across[0], down[0]):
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
