"""The options that say what the draft is. `load`, the commands and the page all read them here."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

from seqalloc.base.errors import InputError, flag, quote
from seqalloc.formats.text.source import Readable, Source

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
        str | None,
        Option("HEADER[:desc]", "Seat the agents by a column. Or by words: Year:Senior,Junior."),
    ]
    withdraw: Annotated[
        Typed, Option("AGENT", "Drop an agent's turns. The others keep their places.", "list")
    ]
    values: Annotated[
        str | None,
        Option("SCHEME", "Take values from the rankings: borda, lexicographic or top-K."),
    ]

    seats: Annotated[int | Typed, Option("[ITEM=]N", "Copies of every item, or of one.", "list")]
    cancel_small: Annotated[
        bool | None, Option("", "Cancel the items that fall short of their minimum.", "switch")
    ]
    limit: Annotated[
        Typed, Option("[AGENT:]GROUP=MIN-MAX", "A roster limit for every agent, or one.", "list")
    ]
    my_limit: Annotated[
        Typed, Option("GROUP=MIN-MAX", "A roster limit for the advised agent alone.", "list")
    ]
    lineup: Annotated[Typed, Option("SLOTS", "The starters, such as QB,RB,RB,WR/TE,FLEX.")]
    bench: Annotated[
        float | None, Option("SHARE", "What the others count for, 0 to 1. Default: 0.", "float")
    ]
    clash: Annotated[Typed, Option("ITEM,ITEM", "Items that no one may hold together.", "list")]
    ban: Annotated[
        Typed, Option("[AGENT:]ITEM", "An item that no one, or one agent, may take.", "list")
    ]
    never: Annotated[
        int | Typed,
        Option("ANSWER", "A rating that bans the item for that agent: 0, Conflict, blank.", "list"),
    ]
    keeper: Annotated[
        Typed, Option("TURN=ITEM", "Fix an item to a turn. Or AGENT:ROUND=ITEM.", "list")
    ]
    taken: Annotated[Typed, Option("ITEM,...", "The picks so far, in order.", "list")]
    taken_file: Annotated[
        File, Option("FILE", "The picks so far: a list, or a draft's log.", "file")
    ]

    layout: Annotated[
        File, Option("FILE", "Read the tables as `inspect --save-layout` stored it.", "file")
    ]
    accept: Annotated[bool | None, Option("", "Go on with a draft that looks misread.", "switch")]
    shape: Annotated[
        Typed,
        Option("[FILE:]SHAPE", "A table's shape: items, rankings, ranks, values, ...", "list"),
    ]
    column: Annotated[
        Typed,
        Option("[FILE:]ROLE=HEADER", "The column for name, adp, choices, ignore, ...", "list"),
    ]
    where: Annotated[
        Typed, Option("[FILE:]HEADER=TEXT", "Read only these rows, or with != the others.", "list")
    ]
    scale: Annotated[
        Typed, Option("[FILE:]WORD=VALUE", "What an answer such as Yes or Maybe is worth.", "list")
    ]
    header: Annotated[
        int | Typed, Option("[FILE:]LINE", "The line of a table's header, or 0 for none.", "list")
    ]
    overlap: Annotated[
        str | None, Option("HOW", "For rows of one name: add their figures, first, or apart.")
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
    sheet: Annotated[
        Typed, Option("[FILE:]NAME", "A workbook's sheet. Several are joined.", "list")
    ]
    encoding: Annotated[Typed, Option("[FILE:]NAME", "The text's encoding, as cp1250.", "list")]
    decimal: Annotated[Typed, Option("[FILE:]MARK", "The decimal mark: point or comma.", "list")]


OPTIONS: dict[str, Option] = {
    name: get_args(hint)[1] for name, hint in Options.__annotations__.items()
}


def entries(typed: Any) -> list[str]:
    """Each use of an option as text. A mapping stands for its `key=value` pairs."""
    if isinstance(typed, Mapping):
        return [
            f"{key}={'' if value is None else value}"
            for key, given in typed.items()
            for value in (given if isinstance(given, list | tuple) else [given])
        ]
    if isinstance(typed, str) or not isinstance(typed, Iterable):
        typed = [] if typed is None else [typed]
    return [str(entry) for entry in typed]


def names_of_file(file: str) -> list[str]:
    """What may stand for a file in an option, the shortest first."""
    return [PurePath(file).stem, PurePath(file).name, file]


def aimed_at(typed: Any, own: Sequence[str], others: Sequence[str]) -> tuple[list[str], list[str]]:
    """The uses of an option that are for every file, and those aimed at one by `NAME:`."""
    general, aimed = [], []
    for entry in entries(typed):
        names = [name for name in (*own, *others) if entry.startswith(f"{name}:")]
        if not names:
            general.append(entry)
        elif (name := max(names, key=len)) in own:
            aimed.append(entry[len(name) + 1 :])
    return general, aimed


def encoding_for(source: Source, options: Options) -> str | None:
    general, aimed = aimed_at(options.get("encoding"), names_of_file(source.name), ())
    return next(reversed([*(entry for entry in general if ":" not in entry), *aimed]), None)


def malformed(option: str, typed: str, example: str) -> InputError:
    return InputError(f"cannot read {flag(option)} {quote(typed)}", f"write it as {example}")
