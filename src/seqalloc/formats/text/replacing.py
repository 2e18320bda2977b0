"""Replacing a file in one step, by way of a temporary file beside it."""

import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

_TEMPORARY_NAME = re.compile(r"\.seqalloc-[0-9a-f]{16}\.tmp")
# Just before it is locked and just after, another writer may take a file for abandoned.
_ATTEMPTS = 3


class FileInUseError(PermissionError):
    """The folder can be written to, but the file cannot be replaced."""


def replace_file(target: Path, data: bytes) -> None:
    """A crash leaves the old file. The next write to the folder removes what else it left."""
    _remove_abandoned(target.parent)
    for _ in range(_ATTEMPTS - 1):
        with suppress(FileNotFoundError):
            return _write_and_rename(target, data)
    return _write_and_rename(target, data)


def _write_and_rename(target: Path, data: bytes) -> None:
    temporary = target.with_name(f".seqalloc-{os.urandom(8).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            with suppress(OSError):  # some network disks have no locks
                _lock(file, is_writer=True)
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        try:
            temporary.replace(target)
        except PermissionError as error:
            raise FileInUseError(error.errno, error.strerror) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _remove_abandoned(folder: Path) -> None:
    """Remove the temporary files of writers that were killed. A living writer holds a lock."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if _TEMPORARY_NAME.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                _remove_unless_locked(Path(entry))


def _remove_unless_locked(temporary: Path) -> None:
    with suppress(OSError):
        with temporary.open("rb") as file:
            _lock(file, is_writer=False)
        temporary.unlink()


def _lock(file: IO[bytes], is_writer: bool) -> None:
    """Windows needs none, as it removes no file that is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, (fcntl.LOCK_EX if is_writer else fcntl.LOCK_SH) | fcntl.LOCK_NB)
