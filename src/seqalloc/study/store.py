"""A study's folder. Its table only grows, in the spec's order, so it is also the checkpoint."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from seqalloc.base.errors import InputError, note
from seqalloc.formats.text.replacing import replace_file
from seqalloc.study.rows import COLUMNS, KEY_COLUMNS, Row, keys_of
from seqalloc.study.spec import Spec

FORMAT = 1
TABLE = "results.csv"
MANIFEST = "study.json"
_LOCK = ".lock"
_START_ANEW = "choose another folder"


class ResultsFile:
    """The open table of a study. `row_count` rows are in it, whole and checked."""

    def __init__(self, file: BinaryIO, spec: Spec) -> None:
        self._file = file
        file.seek(0)
        lines, size = _check_lines(file, spec)
        file.truncate(size)
        self.row_count = lines - 1
        if not lines:
            self.append([COLUMNS])

    def append(self, rows: list[Row]) -> None:
        self._file.write("".join(",".join(row) + "\n" for row in rows).encode())
        self._file.flush()
        self.row_count += len(rows)


def _check_lines(file: BinaryIO, spec: Spec) -> tuple[int, int]:
    """How many whole lines there are, and their size. A kill may have torn one more."""
    keys = chain.from_iterable(keys_of(spec, profile) for profile in spec.profiles())
    expected = chain([KEY_COLUMNS], keys)
    count = size = 0
    for line in file:
        if not line.endswith(b"\n"):
            break
        count, size = count + 1, size + len(line)
        key = next(expected, None)
        if key is None:
            remedy = f"raise 'samples' again, or {_START_ANEW}"
            raise InputError("there are more rows than the spec has", remedy, file=file.name)
        cells = line.decode(errors="replace").rstrip("\r\n").split(",")
        if count == 1:
            is_as_written = tuple(cells) == COLUMNS
        else:
            is_as_written = tuple(cells[: len(key)]) == key and _are_figures(cells[len(key) :])
        if not is_as_written:
            remedy = f"delete this line and all after it, or {_START_ANEW}"
            raise InputError("this is not what the study wrote", remedy, file=file.name, line=count)
    return count, size


def _are_figures(cells: list[str]) -> bool:
    return (
        len(cells) == len(COLUMNS) - len(KEY_COLUMNS)
        and all(cell.replace(".", "", 1).isdecimal() for cell in cells[:-1])
        and cells[-1] in ("optimal", "limit")
    )


@contextmanager
def open_table(folder: Path, spec: Spec) -> Iterator[ResultsFile]:
    """The table in `folder`, new or resumed, held against other runs."""
    from filelock import FileLock, Timeout

    try:
        folder.mkdir(parents=True, exist_ok=True)
        names = {path.name for path in folder.iterdir() if not path.name.startswith(".")}
        if names and MANIFEST not in names:
            raise InputError("this folder holds other files", _START_ANEW, file=str(folder))
        with FileLock(folder / _LOCK, timeout=0):
            _check_manifest(folder, spec)
            with (folder / TABLE).open("a+b") as file:
                yield ResultsFile(file, spec)
    except Timeout:
        cause = "another study is writing to this folder"
        raise InputError(cause, f"wait for it, or {_START_ANEW}", file=str(folder)) from None
    except OSError as error:
        remedy = "put that right and run again; the rows so far are kept"
        if isinstance(error, PermissionError) and Path(error.filename or "").name == TABLE:
            remedy = f"close {TABLE} if it is open in Excel or another program, and run again"
        cause = f"cannot write here ({error.strerror})"
        raise InputError(cause, remedy, file=str(folder)) from None


def _check_manifest(folder: Path, spec: Spec) -> None:
    """Refuse a folder that another spec filled. More samples only add rows, so they may differ."""
    grid = json.loads(json.dumps(asdict(spec)))
    del grid["samples"]
    samplers = {name: version(name) for name in ("prefsampling", "numpy")}
    path = folder / MANIFEST
    if not path.exists():
        manifest = {"format": FORMAT, "spec": grid, "samplers": samplers}
        replace_file(path, json.dumps(manifest, indent=2).encode())
    stored = _read_manifest(path)
    if changed := [key for key in grid if stored["spec"].get(key) != grid[key]]:
        raise InputError(
            f"this study was started with other {' and '.join(map(repr, changed))}",
            f"restore the spec, or {_START_ANEW}",
            file=str(folder),
        )
    if stored.get("samplers") != samplers:
        note("the study was started with another NumPy or prefsampling, whose draws may differ")


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        stored = None
    if isinstance(stored, dict) and stored.get("format", FORMAT) != FORMAT:
        raise InputError(f"this is not format {FORMAT}", "upgrade seqalloc", file=str(path))
    if not (isinstance(stored, dict) and isinstance(stored.get("spec"), dict)):
        raise InputError("this is not what a study wrote", _START_ANEW, file=str(path))
    return stored


def read_rows(folder: Path) -> Iterable[dict[str, str]]:
    with (folder / TABLE).open() as file:
        next(file)
        for line in file:
            yield dict(zip(COLUMNS, line.rstrip("\n").split(","), strict=True))
