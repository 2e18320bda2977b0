"""Rows of text cells, from delimited text however it was saved."""

import csv
import io
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, islice

from seqalloc.base.errors import InputError, quote
from seqalloc.base.sizes import check_size
from seqalloc.formats.tables.cells.storage import Cells, ColumnarRows

MAX_CELLS = 40_000_000
MAX_ROWS = 10_000_000

# How many rows, columns or cells detection looks at. These bound its time, and tune nothing.
SMALL_SAMPLE = 20
SAMPLE = 100
LARGE_SAMPLE = 3000
TOP_ROWS = 30
"""A header is among this many rows."""
MOST_LISTED = 4
"""Of the columns or faults in one message."""
CACHED = 2**16

_LINES_LISTED = 5
_FIRST_TEXTS = 20_000  # new texts at the top of a table, which do not yet show whether any recur
_BLOCK = 2**16  # characters at a time
_LARGE = 2**20  # characters, from which a quick pass pays
NO_DELIMITER = "\x1f"
_DELIMITERS = "\t;,|"  # the rarer in ordinary text, the earlier
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
_GUARDED = re.compile(r"""="([^"]*)"|'(\s*[=+@＝＋－＠-].*)""", re.DOTALL)


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, each with its first line. The cells are tidied."""

    file: str
    rows: Sequence[Cells]
    lines: Sequence[int]
    delimiter: str = ","
    last_lines: Mapping[int, int] = field(default_factory=dict)
    """Where the rows end that take several lines."""
    sheet: str = ""
    header_line: int | None = None
    """The header's line if it is known, or 0 for none."""
    short_name: str = ""
    prefix: str = ""
    """What aims an option at this table, where there are others."""

    @property
    def label(self) -> str:
        """What notes call it."""
        return self.short_name or self.file


class BrokenCell(str):
    """A cell of several lines. It reads as one line, and keeps them in `parts`."""

    parts: list[str]


def at_lines(lines: Sequence[int]) -> str:
    """
    >>> at_lines([3]), at_lines(range(3, 10))
    ('line 3', 'lines 3, 4, 5, 6, 7 and 2 more')
    """
    shown, rest = lines[:_LINES_LISTED], len(lines) - _LINES_LISTED
    more = f" and {rest:,} more" if rest > 0 else ""
    return f"{'line' if len(lines) == 1 else 'lines'} {', '.join(map(str, shown))}{more}"


@lru_cache(maxsize=CACHED)
def tidy(cell: str) -> str:
    """A cell as it looks, without what keeps a spreadsheet from running or rounding it.

    >>> tidy(" Jose\u0301\u00a0 Y "), tidy('="007"'), tidy("'=1+1")
    ('José Y', '007', '=1+1')
    """
    if len(parts := cell.strip().splitlines()) > 1:
        broken = BrokenCell(tidy(" ".join(parts)))
        broken.parts = list(filter(None, map(tidy, parts)))
        return broken
    cell = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    guarded = _GUARDED.fullmatch(cell)
    return (guarded[1] or guarded[2] or "").strip() if guarded else cell


def read_table(file: str, text: str, separators: Sequence[str] = ()) -> Table:
    """With the one of `separators` that fits best; without any, of the usual ones."""
    check_size("lines", max(text.count("\n"), text.count("\r")), MAX_ROWS)
    head = list(islice(filter(str.strip, _lines(text)), LARGE_SAMPLE))
    if head and text.startswith(head[0]) and (stated := _STATED_DELIMITER.fullmatch(head[0])):
        delimiter, text = stated[1], "\n" + text[len(head[0]) :]
    else:
        marks = [mark.strip(" ") or NO_DELIMITER for mark in separators or ("", *_DELIMITERS)]
        delimiter = max(marks, key=lambda each: _fit(head, each))
        if "," in marks and _parts_lists(head, delimiter):
            delimiter = ","
    if delimiter.isalnum() or delimiter in '" \r\n':
        raise InputError(f"{quote(delimiter)} cannot separate cells", "use commas", line=1)
    check_size("cells", text.count(delimiter), MAX_CELLS)
    try:
        table = _parsed(file, text, delimiter)
    except InputError:  # perhaps for spaces after closing quotes
        padding = rf'(?<=") ++(?={re.escape(delimiter)}|[\r\n]|$)'
        table = _parsed(file, re.sub(padding, "", text), delimiter)
    if not table.rows:
        raise InputError("the table is empty", "fill in its rows")
    return table


def split_at_spaces(table: Table) -> Table:
    """A table of one column, as its words."""
    rows = [tuple(row[0].replace(": ", " ", 1).split()) for row in table.rows]
    return replace(table, rows=rows, delimiter=" ")


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a block at a time, as a list of them all would be large."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(io.StringIO(block, newline="") for block in _blocks(text))


def _fit(lines: Sequence[str], delimiter: str) -> int:
    """How many of the first rows the delimiter splits, and how many of them into one width."""
    widths: list[int] = []
    with suppress(csv.Error):
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        widths += map(len, islice(reader, SAMPLE))
    split = Counter(width for width in widths if width > 1)
    if widths[:1] == widths[-1:] == [1] and 2 * split.total() < widths.count(1):
        return 0  # a list of names, a few of which hold the mark
    return split.total() + max(split.values(), default=0)


def _parts_lists(lines: Sequence[str], mark: str) -> bool:
    """Whether the lines are such as `Ada,fig;lime`, where the mark only parts a cell's items."""
    pattern = f"[^,{mark}]+,[^,0-9 ][^,]*"
    if mark not in ";|" or not all(re.fullmatch(pattern, line) for line in lines):
        return False
    rows = [line.strip().partition(",")[2].split(mark) for line in lines]
    later = {item for row in rows for item in row[1:]}
    return any(row[0] in later for row in rows)


def _regular(file: str, text: str, delimiter: str) -> Table | None:
    """A quick pass for large, tidy files whose lines all have one width."""
    width = text.count(delimiter, 0, text.find("\n")) + 1
    if len(text) < _LARGE or not 1 < width < LARGE_SAMPLE or not delimiter.isascii():
        return None
    skeleton = delimiter * (width - 1) + "\n"
    fillings = bytes(set(range(128)) - {*b"\r\n", ord(delimiter)})
    columns: list[list[str]] = [[] for _ in range(width)]
    copies: dict[int, dict[str, str]] = {index: {} for index in range(width)}
    for block in _blocks(text.rstrip("\r\n")):
        block = (block.removesuffix("\n") + "\n").replace("\r\n", "\n")
        marks = block.encode().translate(None, fillings).decode()
        if marks != skeleton * (len(marks) // width) or f"\n{skeleton}" in f"\n{block}":
            return None
        block = f"\n{block}".replace("\n", delimiter).replace(f"{delimiter} ", delimiter)
        cells = block[1:-1].split(delimiter)
        for index, column in enumerate(columns):
            part, own = cells[index::width], copies.get(index)
            column += part if own is None else map(own.setdefault, part, part)
            if own and len(own) > len(column) / 2 + _FIRST_TEXTS / width:  # its texts hardly recur
                del copies[index]
    count = len(columns[0])
    return Table(file, ColumnarRows(columns, range(count)), range(1, count + 1), delimiter)


def _parsed(file: str, text: str, delimiter: str) -> Table:
    if (is_tidy := _is_tidy(text, delimiter)) and (table := _regular(file, text, delimiter)):
        return table
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines, last_lines, line = [], array("l"), {}, 1
    try:
        for cells in reader:
            if any(tidied := cells if is_tidy else tidy_all(cells)):
                rows.append(tuple(tidied))
                lines.append(line)
                if reader.line_num > line:
                    last_lines[line] = reader.line_num
            line = reader.line_num + 1
    except csv.Error as error:
        cause = (
            "a cell is too long" if "limit" in str(error) else "a quotation mark is out of place"
        )
        raise InputError(cause, "check the quotes in this row", line=line) from None
    return Table(file, rows, lines, delimiter, last_lines)


def _is_tidy(text: str, delimiter: str) -> bool:
    """A quick pass for large files: whether `tidy` would leave every cell as it is."""
    bars = str.maketrans(f"{delimiter}\r\n", "|||")
    blocks = (block.translate(bars) + "|" for block in _blocks(text))
    return '"' not in text and all(_is_plain(cells) and " |" not in cells for cells in blocks)


def _is_plain(text: str) -> bool:
    marks = ("  ", '="', "'=", "'-", "'+", "'@")
    is_marked = any(mark[0] in text and mark in text for mark in marks)
    return text.isascii() and text.isprintable() and not is_marked


def tidy_all(cells: Sequence[str]) -> list[str]:
    return list(map(str.strip if _is_plain("".join(cells)) else tidy, cells))
