"""How a table is to be read, as plain data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.options import malformed

PREFERENCE_ROLES = {"rankings": "choices", "ranks": "ranks", "values": "values"}
"""For each kind of preferences, the role of the columns that hold them."""
MEETING_ROLES = ("days", "time", "start", "end", "period", "term")
FIGURE_ROLES = ("adp", "rank", "spread", "points", "seats", "minimum")
ROLES = (
    *("ignore", "agent", "timestamp", "email", "picks", *PREFERENCE_ROLES.values()),
    *("name", "first", "last", "id", "position", "group", "team", "section", "owner"),
    *(*FIGURE_ROLES, *MEETING_ROLES, "turn", "round", "slot", "roster", "keeper"),
)
BLANK = "blank"
"""In `never`, this stands for no answer at all."""

_ARRANGEMENTS = ("by-row", "by-column", "long")
NEEDED_ROLES = {
    **{"items": ["name"], "owners": ["owner", "seats"], "roll": ["agent"], "log": ["name"]},
    **{f"board-{arrangement}": ["name"] for arrangement in _ARRANGEMENTS},
    **{f"{k}-{a}": [role] for k, role in PREFERENCE_ROLES.items() for a in _ARRANGEMENTS},
    **{f"{kind}-long": ["agent", "name", kind] for kind in ("ranks", "values")},
    "rankings-long": ["agent", "name"],
}
"""For each whole shape."""

_KINDS = ("items", "owners", "roll", "log", "board", *PREFERENCE_ROLES)


class Shape(NamedTuple):
    """What the cells hold, and where the agents are. An empty part is left to detection."""

    kind: str = ""
    arrangement: str = ""

    def __str__(self) -> str:
        return "-".join(filter(None, self))

    @property
    def is_log(self) -> bool:
        return self.kind in ("log", "board")

    @property
    def is_profile(self) -> bool:
        return self.kind in PREFERENCE_ROLES and self.arrangement != ""

    def allows(self, other: "Shape") -> bool:
        return self.kind in ("", other.kind) and self.arrangement in ("", other.arrangement)


BY_ROW, BY_COLUMN = Shape("rankings", "by-row"), Shape("rankings", "by-column")
ITEMS, OWNERS, ROLL, LOG = Shape("items"), Shape("owners"), Shape("roll"), Shape("log")


def parse_shape(typed: str) -> Shape:
    """
    >>> parse_shape("ranks-by-column"), str(parse_shape("long"))
    (Shape(kind='ranks', arrangement='by-column'), 'long')
    """
    pattern = rf"({'|'.join(_KINDS)})?-?({'|'.join(_ARRANGEMENTS)})?"
    found = re.fullmatch(pattern, typed.strip().lower())
    if not found:
        remedy = f"use {', '.join(_KINDS)}; the last four may end in -{', -'.join(_ARRANGEMENTS)}"
        raise InputError(f"unknown shape {quote(typed)}", remedy)
    if Shape(found[1]) in (ITEMS, OWNERS, ROLL, LOG):
        return Shape(found[1])
    return Shape(found[1] or "", found[2] or "")


def condition_in(entry: str) -> tuple[str, bool, str]:
    """A header, whether its cells must equal or differ, and from what."""
    header, equals, text = entry.partition("=")
    if not equals or not header.strip("! "):
        raise malformed("where", entry, "HEADER=TEXT, or as HEADER!=TEXT")
    return header.removesuffix("!").strip(), not header.endswith("!"), text.strip()


@dataclass(frozen=True)
class Layout:
    """The options give part of one, and detection the rest. A saved one knows its table too."""

    file: str = ""
    sheet: str = ""
    separator: str = ""
    headers: Sequence[str] = ()
    """With an empty text for each column that has none."""
    shape: Shape = field(default_factory=Shape)
    start: int | None = None
    """The line on which the header, or else the first row, stands."""
    header_rows: int | None = None
    columns: Mapping[str, Sequence[str | int]] = field(default_factory=dict)
    """For each role, headers or numbers from 1. An empty header switches the role off."""
    decimal: str = ""
    where: Sequence[str] = ()
    """Conditions on the rows, as `HEADER=TEXT` or `HEADER!=TEXT`."""
    scale: Mapping[str, str] = field(default_factory=dict)
    """The number for each answer in words."""
    never: Sequence[str] = ()
    """The answers that ban an item."""
    list_separator: str = ""
    """What parts the choices, where one cell holds them all."""
    seats_row: str = ""
    """The name of a row among the agents that gives the seats."""
    worst_first: bool = False
    """Whether the highest rank is the best."""
    adp_in_rounds: bool = False
    """Whether an ADP of 2.03 is the third pick of round 2."""
    blocks: Sequence[str] = ()
    """For tables side by side, the position that heads each, or an empty text."""
