"""The FILE argument and the options that say what the draft is, shared by every command."""

import glob
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import InputError
from seqalloc.formats.files import load
from seqalloc.formats.options import OPTIONS, Option
from seqalloc.formats.text.source import Source, read_source
from seqalloc.formats.text.writing import check_output, write_atomically
from seqalloc.model.instance import Instance

Command = Callable[..., None]
PATH = click.Path(readable=False, path_type=Path)  # our readers say what is wrong with a file

_TYPES: dict[str, Any] = {"int": int, "float": float, "file": PATH}
_FILE_OPTIONS = [name for name, option in OPTIONS.items() if option.kind == "file"]
_FILE_HELP = "FILE is JSON, PrefLib or a table, or - for standard input. Tables are joined."


@dataclass(frozen=True)
class DraftOptions:
    """What was typed. `typed` has the options of `seqalloc.load` that were given, but the order."""

    files: Sequence[Path]
    orders: Sequence[str]
    typed: dict[str, Any]

    @property
    def inputs(self) -> list[str]:
        """Every file that is read, and so must not be written."""
        return [str(path) for path in (*self.files, *map(self.typed.get, _FILE_OPTIONS)) if path]

    @property
    def seed(self) -> int:
        """The seed of any sampling."""
        return int(self.typed.get("seed", 0))

    @property
    def order(self) -> str | None:
        if len(self.orders) > 1:
            raise InputError("--order is given more than once", "only audit compares orders")
        return self.orders[0] if self.orders else None

    @cached_property
    def sources(self) -> list[Source]:
        """Kept, as standard input can be read only once."""
        return [read_source(path) for path in self.files]

    @cached_property
    def options(self) -> dict[str, Any]:
        """`typed`, with its files read."""
        read = {name: read_source(self.typed[name]) for name in _FILE_OPTIONS if name in self.typed}
        return {**self.typed, **read}

    def load(self, agent: str | None = None, **changes: Any) -> Instance:
        """The draft for advising `agent`, with any options changed."""
        order = {} if "order" in changes else {"order": self.order}
        return load(*self.sources, **{**self.options, "agent": agent, **order, **changes})

    def check_output(self, path: Path) -> None:
        """Refuse an output that would overwrite an input. Call it before long work."""
        check_output(path, self.inputs)

    def write_ranking(self, path: Path, ranking: Sequence[str]) -> None:
        """Write a plain list, or for .csv and .tsv the input table with its rows reordered."""
        from seqalloc.formats.rankings import ranking_file

        content = ranking_file(ranking, path.suffix.lower(), self.sources, **self.options)
        write_atomically(path, content, self.inputs)


def _expanded(files: Sequence[Path]) -> list[Path]:
    """The files that `*` and `?` stand for, as the shells of Windows leave that to the program."""
    found: list[Path] = []
    for path in files:
        name = str(path)
        is_pattern = ("*" in name or "?" in name) and not os.path.lexists(path)
        if not is_pattern:
            found.append(path)
        elif matches := glob.glob(name.replace("[", "[[]")):  # noqa: PTH207
            found += map(Path, sorted(matches))
        else:
            raise InputError("no file matches this pattern", "check the path", file=name)
    return found


def _flag(name: str, option: Option) -> click.Option:
    names = ["--" + name.replace("_", "-")]
    if option.kind == "switch":
        return click.Option(names, is_flag=True, help=option.help)
    return click.Option(
        names,
        type=_TYPES.get(option.kind, str),
        multiple=option.kind == "list" or name == "order",
        metavar=option.metavar,
        help=option.help,
    )


def draft_command(function: Command, needs_file: bool = True) -> click.Command:
    """A command that also takes FILE and the draft's options, as its `draft` argument."""
    shared = [name for name in OPTIONS if name != "agent"]  # each command words its own

    @wraps(function)
    def run(files: Sequence[Path], order: Sequence[str], **own: Any) -> None:
        typed = {name: own.pop(name) for name in shared if name != "order"}
        given = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in typed.items()
            if value is not None and value is not False and value != ()
        }
        function(DraftOptions(_expanded(files), order, given), **own)

    command = click.command(epilog=_FILE_HELP)(run)
    command.params += [
        click.Argument(["files"], nargs=-1, required=needs_file, type=PATH, metavar="FILE..."),
        *(_flag(name, OPTIONS[name]) for name in shared),
    ]
    return command
