"""The options that say what the draft is. `load`, the commands and the page all read them here."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

from seqalloc.base.errors import InputError, flag, quote
from seqalloc.formats.common.source import Readable, Source

# What would be typed after an option; or a list of that, or a dict of its `key=value` pairs.
Typed = str | Iterable[Any] | Mapping[Any, Any] | None
File = Readable | Source | None


class Option(NamedTuple):
    """How the command and the page offer an option. One of kind `list` may be repeated."""

    metavar: str
    help: str
    kind: Literal["text", "list", "int", "float", "switch", "file"] = "text"


class Options(TypedDict, total=False):
    """docs/options.md has more on each."""

    agent: Annotated[str | int | None, Option("NAME", "The agent to advise.")]
    agents: Annotated[
        int | str | Iterable[str] | None,
        Option("N", "Keep the first N agents, or seat N at a table of items. Or names: A,B,C."),
    ]
    league: Annotated[
        str | None, Option("SPORT", "The usual draft and roster of nfl, nba, mlb or nhl.")
    ]
    order: Annotated[
        str | Iterable[str | int] | None,
        Option("ORDER", "snake, linear, random-snake, balanced, ..., or spelled out: 13221."),
    ]
    rounds: Annotated[int | None, Option("N", "Rounds of the order. Default: all items go.", "int")]
    seed: Annotated[int | None, Option("N", "Fixes a random order, and any sampling.", "int")]
    order_by: Annotated[
        str | None, Option("HEADER[:desc]", "Seat the agents by a column of their table.")
    ]
    values: Annotated[
        str | None,
        Option("SCHEME", "Take values from the rankings: borda, lexicographic or top-K."),
    ]

    seats: Annotated[int | Typed, Option("[ITEM=]N", "Copies of every item, or of one.", "list")]
    limit: Annotated[
        Typed, Option("[AGENT:]GROUP=MIN-MAX", "A roster limit for every agent, or one.", "list")
    ]
    my_limit: Annotated[
        Typed, Option("GROUP=MIN-MAX", "A roster limit for the advised agent alone.", "list")
    ]
    lineup: Annotated[Typed, Option("SLOTS", "The starters, such as QB,RB,RB,RB/WR/TE.")]
    bench: Annotated[
        float | None, Option("SHARE", "What the others count for, 0 to 1. Default: 0.", "float")
    ]
    clash: Annotated[Typed, Option("ITEM,ITEM", "Items that no one may hold together.", "list")]
    ban: Annotated[
        Typed, Option("[AGENT:]ITEM", "An item that no one, or one agent, may take.", "list")
    ]
    keeper: Annotated[
        Typed, Option("TURN=ITEM", "Fix an item to a turn. Or AGENT:ROUND=ITEM.", "list")
    ]
    taken: Annotated[Typed, Option("ITEM,...", "The picks so far, in order.", "list")]
    taken_file: Annotated[File, Option("FILE", "The picks so far, one a line.", "file")]

    shape: Annotated[
        str | None,
        Option("SHAPE", "A table's shape: items, rankings, ranks, values, ... (docs/files.md)."),
    ]
    column: Annotated[
        Typed, Option("ROLE=HEADER", "The column for name, position, adp, points, ...", "list")
    ]
    follow: Annotated[
        Typed, Option("AGENT=HEADER", "An opponent that follows one site's ADP column.", "list")
    ]
    aliases: Annotated[
        File, Option("FILE", "Two names a line that mean one item, for joining tables.", "file")
    ]
    raw_spread: Annotated[
        bool | None, Option("", "Take a table's spread as one opponent's noise.", "switch")
    ]
    sheet: Annotated[str | None, Option("NAME", "The sheet of a workbook.")]
    encoding: Annotated[str | None, Option("NAME", "The text's encoding, such as cp1250.")]
    decimal: Annotated[str | None, Option("MARK", "A table's decimal mark: point or comma.")]


OPTIONS: dict[str, Option] = {
    name: get_args(hint)[1] for name, hint in Options.__annotations__.items()
}


def entries(typed: Any) -> list[str]:
    """Each use of an option as text. A mapping stands for its `key=value` pairs."""
    if isinstance(typed, Mapping):
        return [f"{key}={value}" for key, value in typed.items()]
    if isinstance(typed, str) or not isinstance(typed, Iterable):
        typed = [] if typed is None else [typed]
    return [str(entry) for entry in typed]


def malformed(option: str, typed: str, example: str) -> InputError:
    return InputError(f"cannot read {flag(option)} {quote(typed)}", f"write it as {example}")
