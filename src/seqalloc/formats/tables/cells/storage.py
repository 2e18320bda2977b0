"""Rows of cells, kept as rows or, in a large and regular table, as columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

Cells = tuple[str, ...]

_ROWS_AT_ONCE = 200  # which stay in the processor's cache


@dataclass(frozen=True)
class ColumnarRows(Sequence[Cells]):
    """A run of rows. A tuple for each would take more room than the cells of a narrow table."""

    columns: list[list[str]]
    span: range

    def __len__(self) -> int:
        return len(self.span)

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return ColumnarRows(self.columns, self.span[index])
        return tuple(column[self.span[index]] for column in self.columns)

    def __iter__(self) -> Iterator[Cells]:
        return zip(*map(self.cut, self.columns), strict=True)

    def cut(self, column: list[str]) -> Iterator[str]:
        return islice(column, self.span.start, self.span.stop)


def widths_of(rows: Sequence[Cells]) -> set[int]:
    return set(map(len, rows[:1] if isinstance(rows, ColumnarRows) else rows))


def first_cells(rows: Sequence[Cells]) -> Iterable[str]:
    return rows.cut(rows.columns[0]) if isinstance(rows, ColumnarRows) else (row[0] for row in rows)


def columns_of(rows: Sequence[Cells]) -> list[list[str]]:
    """The rows have one width."""
    if isinstance(rows, ColumnarRows):
        return [column[rows.span.start : rows.span.stop] for column in rows.columns]
    columns: list[list[str]] = [[] for _ in rows[0]]
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        parts = zip(*rows[start : start + _ROWS_AT_ONCE], strict=True)
        for whole, part in zip(columns, parts, strict=True):
            whole += part
    return columns
