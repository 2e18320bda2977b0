"""Writing that loses nothing: whole files or none, never over an input, and no formulas."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from seqalloc.base.errors import InputError
from seqalloc.base.text import safe
from seqalloc.formats.text.replacing import FileInUseError, replace_file

PathName = str | os.PathLike[str]

CLOSE_IT = "close it if it is open in Excel or another program, or write to another file"

_CELL_LINE = re.compile(r"(?:(?!\r\n)[^\t\n])+")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def check_output(
    path: PathName, inputs: Iterable[PathName] = (), *, is_workbook: bool = False
) -> None:
    """Refuse a path that is an input or cannot be a file. Call it before long work."""
    target, name = Path(path), os.fspath(path)
    if target.suffix.lower() in (".xlsx", ".xls") and not is_workbook:
        raise InputError("this cannot be written as a workbook", "write .csv instead", file=name)
    with suppress(OSError):  # the write itself reports what cannot even be looked at
        if target.is_dir():
            raise InputError("this is a folder", "name a file to write", file=name)
        if not target.parent.is_dir():
            raise InputError("its folder does not exist", "create the folder first", file=name)
    for source in inputs:
        if _is_same_file(target, source):
            raise InputError("this is an input", "write to another file", file=name)
    if sys.platform == "win32" and _is_locked(target):
        raise InputError("cannot write it, as it is in use or read-only", CLOSE_IT, file=name)


def _is_locked(target: Path) -> bool:
    """Windows replaces no file that is read-only, or that Excel has open."""
    try:
        if target.is_file():
            target.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _is_same_file(target: Path, source: PathName) -> bool:
    try:
        return os.path.samestat(target.stat(), os.stat(0 if source == "-" else source))  # noqa: PTH116
    except OSError:
        return False


def write_atomically(
    path: PathName,
    content: str | bytes,
    inputs: Iterable[PathName] = (),
    *,
    is_workbook: bool = False,
) -> None:
    """Replace the file in one step, so that a crash leaves the old one. Text is UTF-8."""
    check_output(path, inputs, is_workbook=is_workbook)
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            Path(path).write_bytes(data)
        else:
            replace_file(Path(os.path.realpath(path)), data)
    except OSError as error:
        remedy = CLOSE_IT if isinstance(error, FileInUseError) else "choose another place"
        cause = f"cannot write it: {error.strerror}"
        raise InputError(cause, remedy, file=os.fspath(path)) from None


def safe_cell(value: object) -> str:
    """A cell that no spreadsheet runs as a formula, and no terminal obeys. Numbers stay numbers.

    >>> safe_cell("=1+1"), safe_cell(-3), safe_cell(None)
    ("'=1+1", '-3', '')
    """
    if not isinstance(value, str):
        return "" if value is None else str(value)
    is_risky = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r", "\n"))
    return "'" + cell_text(value) if is_risky else cell_text(value)


def cell_text(text: str) -> str:
    r"""`text` with its control codes spelled out, but for the tabs and line ends that cells hold.

    >>> cell_text("a\x1b[2J\r\nb\rc")
    'a\\x1b[2J\r\nb\\rc'
    """
    return text if text.isprintable() else _CELL_LINE.sub(lambda line: safe(line[0]), text)


def table_text(
    rows: Iterable[Iterable[object]], delimiter: str = ",", guard: Callable[[Any], str] = safe_cell
) -> str:
    """CSV of safe cells."""
    import csv

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(guard, row) for row in rows)
    return text.getvalue()
