"""The FILE argument and the options that say what the draft is, shared by every command."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from seqalloc.base.errors import InputError
from seqalloc.formats.common.source import Source, read_source
from seqalloc.formats.common.writing import check_output, write_atomically
from seqalloc.formats.files import load
from seqalloc.model.instance import Instance


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


Command = Callable[..., None]
Text = str | None
Repeated = list[str] | None


@dataclass(frozen=True)
class DraftOptions:
    """What was typed. Each field but `files` is an option of `seqalloc.load`."""

    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            help="JSON, PrefLib or a table; - for standard input. Tables of items are joined.",
            readable=False,
        ),
    ]
    agents: Annotated[
        Text,
        _option("N", "Keep the first N agents, or seat N at a table of items. Or names: A,B,C."),
    ] = None
    order: Annotated[
        Repeated,
        _option("ORDER", "linear, snake, third-round-reversal, balanced, or spelled out: 13221."),
    ] = None
    rounds: Annotated[int | None, _option("N", "Rounds of the order. Default: all items go.")] = (
        None
    )
    values: Annotated[
        Text, _option("SCHEME", "Take values from the rankings: borda, lexicographic or top-K.")
    ] = None
    seats: Annotated[Repeated, _option("[ITEM=]N", "Copies of every item, or of one.")] = None
    limit: Annotated[
        Repeated, _option("[AGENT:]GROUP=MIN-MAX", "A roster limit for every agent, or for one.")
    ] = None
    my_limit: Annotated[
        Repeated, _option("GROUP=MIN-MAX", "A roster limit for the advised agent alone.")
    ] = None
    lineup: Annotated[Text, _option("SLOTS", "The starters, such as QB,RB,RB,RB/WR/TE.")] = None
    bench: Annotated[
        float | None, _option("SHARE", "What the others count for, 0 to 1. Default: 0.")
    ] = None
    clash: Annotated[Repeated, _option("ITEM,ITEM", "Items that no one may hold together.")] = None
    ban: Annotated[
        Repeated, _option("[AGENT:]ITEM", "An item that no one, or one agent, may take.")
    ] = None
    keeper: Annotated[
        Repeated, _option("TURN=ITEM", "Fix an item to a turn. Or AGENT:ROUND=ITEM.")
    ] = None
    taken: Annotated[Repeated, _option("ITEM,...", "The picks so far, in order.")] = None
    taken_file: Annotated[Path | None, _option("FILE", "The picks so far, one a line.")] = None
    shape: Annotated[
        Text,
        _option("SHAPE", "A table's shape: items, rankings, ranks, values, ... (docs/files.md)."),
    ] = None
    column: Annotated[
        Repeated, _option("ROLE=HEADER", "The column for name, position, adp, spread, points, ...")
    ] = None
    follow: Annotated[
        Repeated, _option("AGENT=HEADER", "An opponent that follows one site's ADP column.")
    ] = None
    aliases: Annotated[
        Path | None, _option("FILE", "Two names a line that mean one item, for joining tables.")
    ] = None
    raw_spread: Annotated[
        bool, typer.Option("--raw-spread", help="Take a table's spread as one opponent's noise.")
    ] = False
    sheet: Annotated[Text, _option("NAME", "The sheet of a workbook.")] = None
    encoding: Annotated[Text, _option("NAME", "The text's encoding, such as cp1250.")] = None
    decimal: Annotated[Text, _option("MARK", "A table's decimal mark: point or comma.")] = None

    @property
    def inputs(self) -> list[str]:
        """Every file that is read, and so must not be written."""
        return [str(path) for path in (*self.files, self.taken_file, self.aliases) if path]

    @cached_property
    def _sources(self) -> list[Source]:
        """Kept, as standard input can be read only once."""
        return [read_source(path) for path in self.files]

    @cached_property
    def _options(self) -> dict[str, Any]:
        options = {field.name: getattr(self, field.name) for field in fields(self)}
        for name in ("taken_file", "aliases"):
            options[name] = options[name] and read_source(options[name])
        del options["files"], options["order"]
        return options

    def load(self, agent: str | None = None, order: str | None = None) -> Instance:
        """The draft for advising `agent`, under `order` or else the one `--order` typed."""
        if order is None and self.order:
            if len(self.order) > 1:
                raise InputError("--order is given more than once", "only audit compares orders")
            order = self.order[0]
        return load(*self._sources, agent=agent, order=order, **self._options)

    def check_output(self, path: Path) -> None:
        """Refuse an output that would overwrite an input. Call it before long work."""
        check_output(path, self.inputs)

    def write_ranking(self, path: Path, ranking: Sequence[str]) -> None:
        """Write a plain list, or for .csv and .tsv the input table with its rows reordered."""
        from seqalloc.formats.rankings import ranking_file

        content = ranking_file(ranking, path.suffix.lower(), self._sources, **self._options)
        write_atomically(path, content, self.inputs)


def with_draft_options(command: Command, needs_file: bool = True) -> Command:
    """Give a command FILE and the options above, which it gets as its `draft` argument."""
    shared = dict(inspect.signature(DraftOptions).parameters)
    if not needs_file:
        shared["files"] = shared["files"].replace(default=None)
    own = inspect.signature(command, eval_str=True).parameters

    @wraps(command)
    def run(**typed: Any) -> None:
        typed["files"] = typed["files"] or []
        draft = DraftOptions(**{name: typed.pop(name) for name in shared})
        command(draft=draft, **typed)

    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for parameter in (*own.values(), *shared.values())
        if parameter.name != "draft"
    ]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(run)["__signature__"] = inspect.Signature(parameters)
    return run


def with_optional_draft_options(command: Command) -> Command:
    """The same, for a command that can start without a file."""
    return with_draft_options(command, needs_file=False)
