"""An allocation as CSV, or as a workbook whose text is never a formula, a link or a number."""

import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from seqalloc.base.errors import InputError, note
from seqalloc.formats.sheets.allocation import AllocationSheet
from seqalloc.formats.text.writing import (
    PathName,
    cell_text,
    check_output,
    table_text,
    write_atomically,
)
from seqalloc.model.instance import Instance

_DELIMITERS = {".csv": ",", ".tsv": "\t", "": ","}
_WIDEST_COLUMN = 50
_MOST_ROWS = 1_048_576  # in a sheet of Excel's, the header included


def check_sheet(path: PathName, inputs: Iterable[PathName] = ()) -> None:
    """Refuse a path that `save_sheet` would. Call it before long work."""
    check_output(path, inputs, is_workbook=True)
    if (suffix := Path(path).suffix.lower()) not in (*_DELIMITERS, ".xlsx"):
        raise InputError(
            f"an allocation cannot be written as {suffix}",
            "write .csv, .tsv or .xlsx",
            file=str(path),
        )


def check_length(instance: Instance, path: PathName, fill: bool) -> None:
    """Refuse a workbook for more picks than a sheet holds. Call it before the draft is run."""
    if Path(path).suffix.lower() != ".xlsx":
        return
    picks = len(instance.order)
    if not fill:
        turns = Counter(instance.order).items()
        picks = sum(min(count, len(instance.ranking_of(agent))) for agent, count in turns)
    seats = sum(instance.seats.get(item, 1) for item in instance.items)
    rows = 1 + min(picks, seats)
    if rows > _MOST_ROWS:
        raise InputError(
            f"the allocation needs up to {rows:,} rows, and a sheet holds {_MOST_ROWS:,}",
            "write .csv instead",
            file=str(path),
        )


def save_sheet(
    sheet: AllocationSheet,
    path: PathName,
    inputs: Sequence[PathName] = (),
    origin: Sequence[str] = (),
) -> None:
    """The lines of `origin` say how the draft was made, in a workbook's summary."""
    check_sheet(path, inputs)
    if (suffix := Path(path).suffix.lower()) in _DELIMITERS:
        text = table_text(sheet.rows(), _DELIMITERS[suffix])
        write_atomically(path, text, inputs)
        # Excel needs a byte order mark, which other programs would read as part of the header.
        if not text.isascii():
            note(
                f"{Path(path).name} is UTF-8, and Excel garbles its accents on a double click; "
                "write .xlsx, or open it with Data > From Text/CSV"
            )
        return
    tables = {
        "Picks": sheet.rows(),
        "Agents": sheet.agent_rows(),
        "Rosters": sheet.roster_rows(),
        "Seats": sheet.seat_rows(),
    }
    if sheet.instance.shared_seats:
        tables["Owners"] = sheet.owner_rows()
    if sheet.allocation.unplaced:
        tables["Unplaced"] = sheet.unplaced_rows()
    tables["Summary"] = ([line] for line in ("summary", *sheet.summary_lines(), *origin))
    write_atomically(path, _workbook(tables), inputs, is_workbook=True)


def _workbook(tables: Mapping[str, Iterable[list[Any]]]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, (header, *rows) in tables.items():
            page = book.add_worksheet(title)
            widths = [len(name) + 2 for name in header]  # with room for the filter's button
            for line, row in enumerate(rows, start=1):
                for column, value in enumerate(row):
                    if value is not None and not _write(page, line, column, value):
                        raise InputError(
                            f"the sheet {title} has too many rows, columns or characters in a cell",
                            "write .csv instead",
                        )
                    if isinstance(value, str):
                        widths[column] = max(widths[column], len(value))
            page.write_row(0, 0, header, bold)
            for column, width in enumerate(widths):
                page.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
            page.freeze_panes(1, 0)
            page.repeat_rows(0)
            if len(header) > 1:
                page.autofilter(0, 0, len(rows), len(header) - 1)
    return data.getvalue()


def _write(page: Any, line: int, column: int, value: str | int) -> bool:
    """False if the value does not fit."""
    if not isinstance(value, str):
        error = page.write_number(line, column, value)
    elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would copy it in as XML
        text = cell_text(value)
        error = page.write_rich_string(line, column, text[0], text[1], text[2:])
    else:
        error = page.write_string(line, column, cell_text(value))
    return not error
