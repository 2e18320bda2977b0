"""A draft on disk: the instance file, and beside it what that format has no place for."""

import json
from itertools import count
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from seqalloc.base.errors import InputError, flag
from seqalloc.formats.documents.instance_json import write_json
from seqalloc.formats.files import load
from seqalloc.formats.text.source import read_source
from seqalloc.formats.text.writing import write_atomically
from seqalloc.model.instance import Instance
from seqalloc.web.league import Message, Setup

_OPTIONS_OF_FORMAT_1 = {
    *("agent", "agents", "league", "order", "rounds", "seed", "order_by", "values", "seats"),
    *("limit", "my_limit", "lineup", "bench", "clash", "ban", "keeper", "taken", "taken_file"),
    *("shape", "column", "where", "scale", "header", "overlap", "follow", "aliases", "raw_spread"),
    *("sheet", "encoding", "decimal"),
}


class NotSavedError(InputError):
    """A change that did not reach the disk, and so was not made."""


class Origin(Message):
    """How a draft began: its setup, which has the advised seat, and the command's digests."""

    format: Literal[1, 2] = 1
    command: list[str]
    setup: Setup

    def to_json(self) -> str:
        """In the lowest format that holds it, and so without the options that are not set."""
        fields = self.model_dump(mode="json", exclude_defaults=True, exclude={"format"})
        version = 1 if self.setup.options.keys() <= _OPTIONS_OF_FORMAT_1 else 2
        return json.dumps({"format": version, **fields})


def origin_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.setup")


class Store:
    """The files of one draft, which no other server can use until `close`."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self._lock = FileLock(self.path.with_name(f".{self.path.name}.lock"), thread_local=False)
        try:
            self._lock.acquire(blocking=False)
            self._last_seen = self._on_disk()
        except Timeout:
            raise self.refusal(
                "another server has this draft open",
                f"use its page, stop it, or give {flag('save', 'FILE')}",
            ) from None
        except OSError as error:
            raise self.refusal(
                f"cannot save here: {error.strerror}", f"give {flag('save', 'FILE')}"
            ) from None

    def close(self) -> None:
        self._lock.release()

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=str(self.path))

    def read(self) -> tuple[Origin, Instance] | None:
        """The saved draft, if there is one."""
        if self._last_seen is None:
            return None
        beside = origin_path(self.path)
        if not beside.is_file():
            raise self.refusal(
                f"this file exists, but without {beside.name}, so it will not be written over",
                f"give {flag('save')} with another name; to go on from it, also give it as FILE",
            )
        try:
            origin = Origin.model_validate(json.loads(read_source(beside).data))
        except (ValueError, RecursionError):
            raise InputError(
                "this is damaged, or from a later release",
                f"delete it and run seqalloc serve {self.path.name}, which keeps the picks",
                file=str(beside),
            ) from None
        return origin, load(self.path)

    def save(self, instance: Instance) -> None:
        text = write_json(instance).encode("utf-8", "backslashreplace")
        try:
            if self._on_disk() not in (self._last_seen, None):
                raise self.refusal("another program changed it", "restart the server to read it")
            write_atomically(self.path, text)
        except (InputError, OSError) as error:
            raise self._not_saved(error) from None
        self._last_seen = text

    def begin(self, origin: Origin, instance: Instance) -> Path | None:
        """Save a new draft in place of the earlier one. Returns where that one is kept."""
        moved: list[tuple[Path, Path]] = []
        try:
            # The instance leaves first and comes last, so it is never beside the wrong origin.
            for old, new in self._places_aside():
                moved.append((old, old.rename(new)))
            write_atomically(origin_path(self.path), origin.to_json())
            self.save(instance)
        except (InputError, OSError) as error:
            for old, new in reversed(moved):
                new.replace(old)
            raise self._not_saved(error) from None
        return moved[0][1] if moved else None

    def _places_aside(self) -> list[tuple[Path, Path]]:
        if not self.path.exists():
            return []
        names = (self.path.with_stem(f"{self.path.stem}-{number}") for number in count(1))
        free = next(name for name in names if not (name.exists() or origin_path(name).exists()))
        pairs = [(self.path, free), (origin_path(self.path), origin_path(free))]
        return [(old, new) for old, new in pairs if old.exists()]

    def _on_disk(self) -> bytes | None:
        return self.path.read_bytes() if self.path.is_file() else None

    def _not_saved(self, error: InputError | OSError) -> NotSavedError:
        if isinstance(error, NotSavedError):
            return error
        cause = error.cause if isinstance(error, InputError) else str(error.strerror)
        remedy = "nothing was recorded; put that right, or restart the server, and try again"
        return NotSavedError(cause, remedy, file=str(self.path))
