"""The part of a table's layout that the options state."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, quote, unknown
from seqalloc.formats.options import Options, aimed_at, entries, malformed, names_of_file
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.table import TOP_ROWS, Table, tidy
from seqalloc.formats.tables.layout import BLANK, ROLES, Layout, parse_shape

_SYNONYMS = {"item": "name", "sd": "spread", "value": "points"}
_OVERLAPS = ("add", "first", "apart")


class Seniority(NamedTuple):
    """What `order_by` says: a header, and a direction or the column's words in order."""

    header: str = ""
    is_falling: bool = False
    words: Sequence[str] = ()


def names_of(table: Table) -> list[str]:
    """What may stand for a table in an option, the shortest first."""
    return [*filter(None, [table.sheet]), *names_of_file(table.file)]


def labelled(tables: Sequence[Table], files: Sequence[str]) -> list[Table]:
    """With the shortest names that tell them apart. `files` are all the inputs."""
    short_names = [PurePath(file).name for file in files]
    found = []
    for table in tables:
        taken = {name for other in tables if other is not table for name in names_of(other)}
        own = next((name for name in names_of(table) if name not in taken), table.file)
        short = PurePath(table.file).name
        label = short if short_names.count(short) == 1 else table.file
        found.append(replace(table, short_name=label, prefix=f"{own}:" if taken else ""))
    return found


def stated_layout(
    table: Table, tables: Sequence[Table], options: Options, is_log: bool = False
) -> Layout:
    """An entry such as `FILE:adp=AVG` counts for that file or sheet alone, and comes last."""
    others = [name for each in tables if each is not table for name in names_of(each)]
    if (log := options.get("taken_file")) and not is_log:
        others += names_of_file(str(getattr(log, "name", log)))

    def typed(option: str) -> tuple[list[str], list[str]]:
        general, aimed = aimed_at(options.get(option), names_of(table), others)
        if is_log and option != "where":
            general = [entry for entry in general if entry.startswith(("turn=", "round="))]
        return general, aimed

    def every(option: str) -> list[str]:
        return [entry for part in typed(option) for entry in part]

    def last(option: str) -> str:
        return next(reversed(every(option)), "")

    general, aimed = map(_by_role, typed("column"))
    columns = {**general, **aimed}
    columns["ignore"] = [*general.get("ignore", ()), *aimed.get("ignore", ())]
    if not is_log:
        if header := seniority_of(options, tables).header:
            columns["order"] = [header]
        columns |= {f"follow {agent}": [name] for agent, name in followed_headers(options).items()}
    if not re.fullmatch("[0-9]{0,7}", last("header")):
        raise malformed("header", last("header"), "the number of its line, or 0 if there is none")
    line = int(last("header")) if last("header") else table.header_line
    return Layout(
        shape=parse_shape(last("shape")),
        start=line or None,
        header_rows=None if line is None else 1 if line else 0,
        columns=columns,
        decimal=last("decimal"),
        where=every("where"),
        scale=dict(map(scale_entry, every("scale"))),
        never=[tidy(answer) or BLANK for answer in every("never")],
    )


def has_own_shape(table: Table, options: Options) -> bool:
    """Whether a shape is stated for this table, and not for whichever table it fits."""
    general, aimed = aimed_at(options.get("shape"), names_of(table), ())
    return bool(aimed or (general and not table.prefix))


def group_words(options: Options) -> frozenset[str]:
    """The words of the limits and the lineup, among which are the names of groups."""
    rules = " ".join(str(options.get(name) or "") for name in ("limit", "my_limit", "lineup"))
    return frozenset(re.findall(r"[^\W\d]+", rules.casefold()))


def seniority_of(options: Options, tables: Sequence[Table]) -> Seniority:
    """A header may hold a colon itself."""
    typed = (options.get("order_by") or "").strip()
    header, colon, rest = map(str.strip, typed.rpartition(":"))
    if colon and rest.lower() in ("asc", "desc"):
        return Seniority(header, is_falling=rest.lower() == "desc")
    cells = (cell.casefold() for table in tables for row in table.rows[:TOP_ROWS] for cell in row)
    if not (header and rest) or tidy(typed).casefold() in cells:
        return Seniority(typed)
    return Seniority(header, words=[tidy(word) for word in rest.split(",")])


def overlap_of(options: Options) -> str | None:
    typed = next(reversed(entries(options.get("overlap"))), None)
    if typed not in (None, *_OVERLAPS):
        raise unknown("word", str(typed), _OVERLAPS, flag("overlap"))
    return typed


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


def scale_entry(entry: str) -> tuple[str, str]:
    word, _, number = entry.rpartition("=")
    if not (word.strip() and is_numeral(number.strip())):
        raise malformed("scale", entry, "WORD=VALUE, such as Maybe=1")
    return tidy(word), number.strip()
