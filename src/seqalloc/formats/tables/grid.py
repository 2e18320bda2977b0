"""A wide table cut into its header, its labels and its body, which can be read either way."""

from collections.abc import Sequence
from dataclasses import dataclass

from seqalloc.base.errors import quote
from seqalloc.formats.tables import surveys
from seqalloc.formats.tables.headers import WORDS, Chosen, plain_header
from seqalloc.formats.tables.profiles import Profile, Record
from seqalloc.formats.tables.table import Row, Table

ITEM_WORDS = [word for word in WORDS["name"] if word not in ("name", "fullname")]
PLACE_WORDS = [*WORDS["rank"], "place", "position", "choice", "preference", "priority"]


@dataclass(frozen=True)
class Grid:
    """`labels` are the columns that name the rows; `titles` name the body's columns."""

    table: Table
    header: Row | None
    rows: list[Row]
    labels: list[int]
    titles: dict[int, str]

    @property
    def corner(self) -> str:
        return plain_header(self.header.cell(self.labels[0])) if self.header and self.labels else ""

    def _row_names(self) -> list[str]:
        if not self.labels:
            return [str(number) for number in range(1, len(self.rows) + 1)]
        return [" ".join(map(row.cell, self.labels)).strip() for row in self.rows]

    def by_row(self) -> Profile:
        width = max(self.titles, default=0) + 1
        records = []
        for name, row in zip(self._row_names(), self.rows, strict=True):
            cells = row.cells + [""] * (width - len(row.cells))
            records.append(Record(name, row.line, [cells[column] for column in self.titles]))
        names = " and ".join(quote(self.header.cell(c)) for c in self.labels) if self.header else ""
        how = "one a row, " + (f"named in column {names or 1}" if self.labels else "numbered")
        return Profile(self.table, how, records, list(self.titles.values()))

    def by_column(self) -> Profile:
        top, lines = (self.header or self.rows[0]).line, [row.line for row in self.rows]
        records = [
            Record(title, top, [row.cell(column) for row in self.rows], lines)
            for column, title in self.titles.items()
        ]
        return Profile(self.table, "one a column", records, self._row_names())


def grid_under(table: Table, header: Row, columns: Sequence[int], chosen: Chosen) -> Grid:
    """The grid whose body is known. Failing a header that says so, column 1 names the agents."""
    rows = table.below(header)
    for row in rows:
        if row.width > len(header.cells):
            cause = f"this row has {row.width} cells under {header.width} headers"
            raise table.refusal(row, cause, "put quotes around a cell that holds the separator")
    labels = surveys.agent_columns(header, rows, chosen, columns)
    is_free = 0 not in {*columns, *surveys.bookkeeping_columns(header, rows)}
    if not labels and "agent" not in chosen and is_free:
        labels = [0]
    return Grid(table, header, rows, labels, {column: header.cell(column) for column in columns})


def has_corner(first: Row) -> bool:
    """Whether a row starts as only a header does."""
    if plain_header(first.cells[0]) in ("", *ITEM_WORDS, *PLACE_WORDS):
        return True
    return bool(surveys.bookkeeping_columns(first, ()))
