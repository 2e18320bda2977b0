"""What the options say about how to read one table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, quote, unknown
from seqalloc.formats.options import Options, aimed_at, entries, malformed, names_of_file
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.table import Table, tidy

_KINDS = ("items", "rankings", "ranks", "values")
_LAYOUTS = ("by-row", "by-column", "long")
_SYNONYMS = {"item": "name", "sd": "spread", "value": "points"}

PREFERENCE_ROLES = {"rankings": "choices", "ranks": "ranks", "values": "values"}
MEETING_ROLES = ("days", "time", "start", "end", "period", "term")
ROLES = (
    *("ignore", "agent", "picks", *PREFERENCE_ROLES.values()),
    *("name", "first", "last", "id", "position", "group", "team"),
    *("adp", "rank", "spread", "points", "seats", *MEETING_ROLES, "turn", "round"),
)


class Shape(NamedTuple):
    """What the cells hold, and how the agents are laid out. An empty part is left to detection."""

    kind: str = ""
    layout: str = ""

    def __str__(self) -> str:
        return "-".join(filter(None, self))

    def allows(self, other: "Shape") -> bool:
        return self.kind in ("", other.kind) and self.layout in ("", other.layout)


BY_ROW, BY_COLUMN = Shape("rankings", "by-row"), Shape("rankings", "by-column")
ITEMS = Shape("items")


def parse_shape(typed: str) -> Shape:
    """
    >>> parse_shape("ranks-by-column"), parse_shape("long")
    (Shape(kind='ranks', layout='by-column'), Shape(kind='', layout='long'))
    """
    pattern = rf"({'|'.join(_KINDS)})?-?({'|'.join(_LAYOUTS)})?"
    found = re.fullmatch(pattern, typed.strip().lower())
    if not found:
        raise InputError(
            f"unknown shape {quote(typed)}",
            f"use {', '.join(_KINDS)}; the last three may end in -{', -'.join(_LAYOUTS)}",
        )
    return Shape(found[1] or "", "" if found[1] == "items" else found[2] or "")


@dataclass(frozen=True)
class Wishes:
    """`columns` has what was typed for each role; an empty text switches the role off."""

    prefix: str
    """What aims an option at this table, where there are others."""
    shape: Shape
    is_shape_aimed: bool
    columns: dict[str, list[str]]
    where: list[tuple[str, bool, str]]
    """A header, whether its cells must equal or differ, and from what."""
    scale: dict[str, str]
    """The number for each word, without its case."""
    header: int | None
    decimal: str | None
    groups: frozenset[str]
    """The words of the limits and the lineup, among which are the names of groups."""


def wishes_for(
    table: Table, everyone: Sequence[Table], options: Options, is_log: bool = False
) -> Wishes:
    """An entry such as `FILE:adp=AVG` counts for that file or sheet alone, and comes last."""

    def names(each: Table) -> list[str]:
        return [*filter(None, [each.sheet]), *names_of_file(each.file)]

    others = [name for each in everyone if each is not table for name in names(each)]
    is_joined, own = bool(others), names(table)
    if (log := options.get("taken_file")) and not is_log:
        others += names_of_file(str(getattr(log, "name", log)))

    def typed(option: str) -> tuple[list[str], list[str]]:
        general, aimed = aimed_at(options.get(option), own, others)
        if is_log and option != "where":
            general = [entry for entry in general if entry.startswith(("turn=", "round="))]
        return general, aimed

    def last(option: str) -> str:
        general, aimed = typed(option)
        return ["", *general, *aimed][-1]

    general, aimed = map(_by_role, typed("column"))
    columns = {**general, **aimed}
    columns["ignore"] = [*general.get("ignore", ()), *aimed.get("ignore", ())]
    if (order_by := options.get("order_by")) and not is_log:
        columns["order"] = [re.sub(r"(?i):(?:asc|desc)$", "", order_by.strip())]
    for agent, header in followed_headers({} if is_log else options).items():
        columns[f"follow {agent}"] = [header]
    if not re.fullmatch("[0-9]{0,7}", header := last("header")):
        raise malformed("header", header, "the number of its line, or 0 if there is none")
    rules = " ".join(str(options.get(name) or "") for name in ("limit", "my_limit", "lineup"))
    unique = next((name for name in own if name not in others), own[-1])
    return Wishes(
        f"{unique}:" if is_joined or is_log else "",
        parse_shape(last("shape")),
        bool(typed("shape")[1]) or not is_joined,
        columns,
        [_condition(entry) for part in typed("where") for entry in part],
        dict(_degree(entry) for part in typed("scale") for entry in part),
        int(header) if header else table.header_line,
        last("decimal") or None,
        frozenset(re.findall(r"[^\W\d]+", rules.casefold())),
    )


def followed_headers(options: Options) -> dict[str, str]:
    """The header that each agent follows."""
    followed = {}
    for entry in entries(options.get("follow")):
        agents, _, header = entry.partition("=")
        if not header.strip():
            raise malformed("follow", entry, "3=ESPN, or as 3,4=ESPN")
        followed.update({agent.strip(): header.strip() for agent in agents.split(",")})
    return followed


def _by_role(typed: Sequence[str]) -> dict[str, list[str]]:
    chosen: dict[str, list[str]] = {}
    for entry in typed:
        role, equals, header = map(str.strip, entry.partition("="))
        if not equals:
            raise malformed("column", entry, "ROLE=HEADER, such as points=FPTS")
        if ":" in role:
            file = quote(role.rpartition(":")[0])
            raise InputError(f"{flag('column')} names {file}, which is no input", "check its name")
        role = _SYNONYMS.get(role.lower(), role.lower())
        if role not in ROLES:
            raise unknown("role", role, ROLES, flag("column"))
        chosen.setdefault(role, []).append(header)
    return chosen


def _degree(entry: str) -> tuple[str, str]:
    word, _, number = entry.rpartition("=")
    if not (word.strip() and is_numeral(number.strip())):
        raise malformed("scale", entry, "WORD=VALUE, such as Maybe=1")
    return tidy(word).casefold(), number.strip()


def _condition(entry: str) -> tuple[str, bool, str]:
    header, equals, value = entry.partition("=")
    if not equals or not header.strip("! "):
        raise malformed("where", entry, "HEADER=TEXT, or as HEADER!=TEXT")
    return header.removesuffix("!").strip(), not header.endswith("!"), value.strip()
