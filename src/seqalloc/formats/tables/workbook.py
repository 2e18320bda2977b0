"""A sheet of an xlsx workbook as a table."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from seqalloc.base.errors import InputError, note, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.common.source import MAX_FILE_BYTES, Source
from seqalloc.formats.tables.table import MAX_CELLS, Row, Table, tidy_all

_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})[^<>]*+(?<!/)>"""
)
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si[\s>/]")
_USE_OF_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>(\d{1,12})""")

Cells = list[list[object]]


def read_workbook(source: Source, sheet: str | None) -> Table:
    name, cells = read_sheet(source, sheet)
    texts = (tidy_all(list(map(cell_text, row))) for row in cells)
    table = Table(source.name, [Row(n, row, n) for n, row in enumerate(texts, 1) if any(row)])
    if not table.rows:
        raise InputError(f"sheet {quote(name)} is empty", "name another with --sheet")
    return table


def read_sheet(source: Source, wanted: str | None) -> tuple[str, Cells]:
    """The name and cells of the wanted sheet, else of the first that holds a table."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _refusing_damage():
        _check_inflation(source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        if wanted is not None and wanted not in book.sheet_names:
            raise unknown("sheet", wanted, book.sheet_names)
        shown = [
            tab.name for tab in book.sheets_metadata if tab.visible == SheetVisibleEnum.Visible
        ]
        names = [wanted] if wanted else shown
        tables = (name for name in names if book.get_sheet_by_name(name).width > 1)
        name = next(tables, names[0]) if len(names) > 1 else names[0]
        cells = [list[object](row) for row in book.get_sheet_by_name(name).to_python(False)]
    if len(names) > 1:
        note(f"{source.name}: read sheet {quote(name)} of {len(names)}; --sheet names another")
    return name, cells


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # zipfile raises a dozen kinds, and a Rust panic is no Exception
        raise InputError(
            "this is not an xlsx workbook, or it is damaged or has a password",
            "save it again as xlsx or CSV",
        ) from None


def _check_inflation(source: Source) -> None:
    """Refuse what would fill the memory once unpacked: the reader holds every cell of a sheet."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = archive.infolist()
        check_size("unpacked bytes", sum(member.file_size for member in members), MAX_FILE_BYTES)
        archive.getinfo("xl/workbook.xml")
        lengths: list[int] = []
        uses: Counter[bytes] = Counter()
        for member in members:
            with archive.open(member) as packed:
                xml = packed.read(member.file_size + 1)
            lengths = lengths or list(map(len, _SHARED_TEXT.split(xml)[1:]))
            uses.update(_USE_OF_SHARED_TEXT.findall(xml))
            check_size("cells", _area(xml), MAX_CELLS)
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


def cell_text(cell: object) -> str:
    """A number to the 15 digits that a spreadsheet keeps."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
