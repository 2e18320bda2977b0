"""The sheets of an xlsx workbook as tables."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from seqalloc.base.errors import InputError, flag, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.tables.cells.table import MAX_CELLS, Table, blocks_of, table_of
from seqalloc.formats.text.source import MAX_FILE_BYTES, Source

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})[^<>]*+(?<!/)>"""
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>/]")
_USE_OF_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d{1,12})""")
_MOST_SHEETS = 30

Rows = list[list[str]]


def read_workbook(source: Source, wanted: Sequence[str], may_lack: bool = False) -> list[Table]:
    """The wanted sheets. Without any: each visible one that holds a table."""
    tables, sheets = [], read_sheets(source, wanted, may_lack)
    for name, rows in sheets.items():
        file = f"{source.name}[{name}]" if len(sheets) > 1 else source.name
        tables.append(replace(table_of(file, blocks_of(enumerate(rows, 1))), sheet=name))
        if not tables[-1].lines:
            raise InputError(f"sheet {quote(name)} is empty", f"name another with {flag('sheet')}")
    return tables


def read_sheets(source: Source, wanted: Sequence[str], may_lack: bool = False) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        _check_inflation(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        if (lacking := [name for name in wanted if name not in book.sheet_names]) and not may_lack:
            raise unknown("sheet", lacking[0], book.sheet_names)
        wanted = [name for name in wanted if name not in lacking]
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = {name: book.get_sheet_by_name(name) for name in wanted or shown[:_MOST_SHEETS]}
        names = wanted or [name for name, sheet in sheets.items() if sheet.width > 1] or shown[:1]
        return {n: [list(map(_text, row)) for row in sheets[n].to_python(False)] for n in names}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # zipfile raises a dozen kinds, and a Rust panic is no Exception
        cause = "this is not an xlsx workbook, or it is damaged or has a password"
        raise InputError(cause, "save it again as xlsx or CSV") from None


def _check_inflation(source: Source) -> None:
    """Refuse what would fill the memory once unpacked: the reader holds every cell."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = archive.infolist()
        check_size("unpacked bytes", sum(member.file_size for member in members), MAX_FILE_BYTES)
        archive.getinfo("xl/workbook.xml")
        lengths: list[int] = []
        uses: Counter[bytes] = Counter()
        area = 0
        for member in members:
            with archive.open(member) as packed:
                xml = packed.read(member.file_size + 1)
            lengths = lengths or list(map(len, _SHARED_TEXT.split(xml)[1:]))
            uses.update(_USE_OF_SHARED_TEXT.findall(xml))
            check_size("cells", area := area + _area(xml), MAX_CELLS)
    text = sum(lengths[int(use)] * count for use, count in uses.items() if int(use) < len(lengths))
    check_size("bytes of text", text, MAX_FILE_BYTES)


def _area(xml: bytes) -> int:
    """The cells from A1 to the furthest one that is filled."""
    columns, height = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    width = 0
    for letter in max((name.upper() for name in columns), key=lambda c: (len(c), c), default=b""):
        width = width * 26 + letter - ord("A") + 1
    return width * height


def _text(cell: object) -> str:
    """A number to the 15 digits that a spreadsheet keeps."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
