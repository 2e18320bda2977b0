"""Rows of text cells, from delimited text however it was saved."""

import csv
import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from seqalloc.base.errors import InputError, note, quote
from seqalloc.base.sizes import check_size
from seqalloc.formats.common.source import lines_with_ends

MAX_CELLS = 40_000_000
MAX_ROWS = 10_000_000
MAX_TITLE_ROWS = 30
SAMPLE = 100  # the rows or columns from which a shape is told

_DELIMITERS = "\t;,|"  # the rarer in ordinary text, the earlier
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
_REMARK = re.compile(r"```|# |[*©]|(?:sources?|notes?|exported|generated|updated)\b.*[:\d]", re.I)
_GUARDED = re.compile(r"""="([^"]*)"|'(\s*[=+@＝＋－＠-].*)""", re.DOTALL)


class Row(NamedTuple):
    """A row that is not empty, with its first and last line. Its cells are tidied."""

    line: int
    cells: list[str]
    last_line: int

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def first_text(self) -> str:
        return next(filter(None, self.cells))

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is filled."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


@dataclass(frozen=True)
class Table:
    file: str
    rows: list[Row]
    delimiter: str = ","

    def refusal(self, row: Row, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self.file, line=row.line)

    def note(self, row: Row, message: str) -> None:
        note(f"{self.file}, line {row.line}: {message}")

    def below(self, header: Row, most: int | None = None) -> list[Row]:
        """The rows under a header, but for repeats of it."""
        start = bisect_right(self.rows, header.line, key=attrgetter("line"))
        titles = [cell.lower() for cell in header.cells[: header.width]]
        first = titles[0] if titles else None
        return [
            row
            for row in self.rows[start : most and start + most]
            if row.cells[0].lower() != first
            or [*map(str.lower, row.cells[: len(titles)])] != titles
        ]

    def without_titles(self, least_cells: int = 2) -> "Table":
        """Skip the comments, and the rows that are too short, above the table."""
        starts = (
            index
            for index, row in enumerate(self.rows)
            if row.filled >= least_cells and not row.cells[0].startswith("# ")
        )
        if (start := next(starts, None)) is None:
            remedy = "separate its cells with commas, semicolons or tabs"
            raise self.refusal(self.rows[0], "the table has one column", remedy)
        for row in self.rows[:start]:
            self.note(row, f"{quote(row.first_text)} was skipped as a title")
        return replace(self, rows=self.rows[start:])

    def without_footers(self) -> "Table":
        """Skip the totals and remarks under the table."""
        end = len(self.rows)
        is_wide = any(row.filled > 1 for row in self.rows)
        while is_wide and end > 2 and _is_footer(self.rows[end - 1], self.rows[end - 2]):
            end -= 1
            self.note(self.rows[end], f"{quote(self.rows[end].first_text)} was skipped as a footer")
        return replace(self, rows=self.rows[:end])

    def note_short_rows(self, rows: Sequence[Row], width: int) -> None:
        """A row that is shorter than most may have lost a cell in the middle."""
        short = [row for row in rows if len(row.cells) < width]
        if short and 2 * len(short) <= len(rows):
            lines = ", ".join(f"line {row.line}" for row in short[:20]) + ", ..." * (
                len(short) > 20
            )
            note(f"{self.file}: rows of under {width} cells were filled up at their end: {lines}")


def column_of(rows: Sequence[Row], column: int) -> list[str]:
    return [cells[column] if column < len(cells) else "" for _, cells, _ in rows]


def _is_footer(row: Row, above: Row) -> bool:
    text = row.first_text
    if text.lower().rstrip(":") in ("total", "totals", "sum", "grand total"):
        return True
    if text.lower().startswith(("source:", "sources:", "note:", "notes:")):
        return True
    is_set_apart = row.line > above.last_line + 1 and " " in text
    return row.filled == 1 and (is_set_apart or bool(_REMARK.match(text)))


@lru_cache(maxsize=2**12)
def tidy(cell: str) -> str:
    """A cell as it looks, without what keeps a spreadsheet from running or rounding it.

    >>> tidy(" Jose\u0301\u00a0 Y "), tidy('="007"'), tidy("'=1+1")
    ('José Y', '007', '=1+1')
    """
    cell = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    guarded = _GUARDED.fullmatch(cell)
    return (guarded[1] or guarded[2] or "").strip() if guarded else cell


def read_table(file: str, text: str) -> Table:
    check_size("lines", max(text.count("\n"), text.count("\r")), MAX_ROWS)
    lines = lines_with_ends(text)
    if stated := _STATED_DELIMITER.fullmatch(lines[0]):
        delimiter, lines[0] = stated[1], "\n"
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(lines, candidate))
    if delimiter.isalnum() or delimiter in '" \r\n':
        raise InputError(f"{quote(delimiter)} cannot separate cells", "use commas", line=1)
    check_size("cells", text.count(delimiter), MAX_CELLS)
    try:
        rows = _rows(lines, delimiter)
    except InputError:  # perhaps for spaces after closing quotes
        padding = re.compile(rf'(?<=") ++(?={re.escape(delimiter)}|[\r\n]|$)')
        rows = _rows([padding.sub("", line) for line in lines], delimiter)
    if not rows:
        raise InputError("the table is empty", "fill in its rows")
    return Table(file, rows, delimiter)


def _fit(lines: Sequence[str], delimiter: str) -> int:
    """How many of the first rows the delimiter splits, and how many of them into one width."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        filled = filter(str.strip, lines)
        for cells in islice(csv.reader(filled, delimiter=delimiter, skipinitialspace=True), 100):
            if len(cells) > 1:
                widths[len(cells)] += 1
    return widths.total() + max(widths.values(), default=0)


def _rows(lines: Sequence[str], delimiter: str) -> list[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    is_tidy = _is_tidy("".join(lines), delimiter)
    rows, line = [], 1
    try:
        for cells in reader:
            tidied = cells if is_tidy else tidy_all(cells)
            if any(tidied):
                rows.append(Row(line, tidied, reader.line_num))
            line = reader.line_num + 1
    except csv.Error as error:
        cause = (
            "a cell is too long" if "limit" in str(error) else "a quotation mark is out of place"
        )
        raise InputError(cause, "check the quotes in this row", line=line) from None
    return rows


def _is_tidy(text: str, delimiter: str) -> bool:
    """A quick pass for large files: whether `tidy` would leave every cell as it is."""
    cells = text.translate(str.maketrans(f"{delimiter}\r\n", "|||")) + "|"
    return _is_plain(cells) and " |" not in cells and '"' not in cells


def _is_plain(text: str) -> bool:
    marks = ("  ", '="', "'=", "'-", "'+", "'@")
    return text.isascii() and text.isprintable() and not any(map(text.__contains__, marks))


def tidy_all(cells: Sequence[str]) -> list[str]:
    return list(map(str.strip if _is_plain("".join(cells)) else tidy, cells))
