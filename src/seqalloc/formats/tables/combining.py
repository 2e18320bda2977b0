"""Telling the shape of each table, and making one Content of all the inputs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from seqalloc.base.errors import InputError, note, quote, unknown
from seqalloc.formats.common.content import Content, blaming, without_turns
from seqalloc.formats.common.options import Options, entries, malformed
from seqalloc.formats.common.source import read_source
from seqalloc.formats.tables import surveys
from seqalloc.formats.tables.headers import chosen_columns, columns_called
from seqalloc.formats.tables.item_columns import find_item_header
from seqalloc.formats.tables.items import Entry, ItemTable, followed_role, read_items
from seqalloc.formats.tables.joining import extend, figures, item_arguments, join
from seqalloc.formats.tables.long import find_long_columns, read_long
from seqalloc.formats.tables.matching import Aliases, read_aliases
from seqalloc.formats.tables.numerals import Numerals
from seqalloc.formats.tables.shapes import Shape, parse_shape
from seqalloc.formats.tables.table import MAX_TITLE_ROWS, Table
from seqalloc.formats.tables.wide import read_wide


def combine(opened: Sequence[Content | Table], options: Options) -> Content:
    profiles, tables = read_parts(opened, options)
    if len(profiles) > 1:
        raise InputError(
            f"both {profiles[0].file} and {profiles[1].file} hold agents' preferences",
            "give one such file; only tables of items are joined",
        )
    if profiles and options.get("follow"):
        raise InputError("--follow needs a table of items alone", "leave it out")
    if profiles:
        return _with_facts(profiles[0], tables, options) if tables else profiles[0]
    items = join(tables, aliases_of(options))
    arguments = item_arguments(items, bool(options.get("raw_spread")))
    if "market" not in arguments and "points" not in arguments:
        raise tables[0].table.refusal(
            tables[0].header,
            "no column of ADP or points was found",
            "name one with --column adp=HEADER or --column points=HEADER",
        )
    followed = {agent: _ranking_by(items, name) for agent, name in _followed(options).items()}
    return Content(tables[0].table.file, arguments, is_item_table=True, followed=followed)


def read_parts(
    opened: Sequence[Content | Table], options: Options
) -> tuple[list[Content], list[ItemTable]]:
    """The inputs that hold agents' preferences, and those that are tables of items."""
    shape = parse_shape(options.get("shape"))
    opened = [
        surveys.with_one_header(part).without_footers() if isinstance(part, Table) else part
        for part in opened
    ]
    _check_headers([part for part in opened if isinstance(part, Table)], options)
    parts = []
    for part in opened:
        with blaming(part.file):
            parts.append(
                _read(part, shape, options, len(opened) > 1) if isinstance(part, Table) else part
            )
    profiles = [part for part in parts if isinstance(part, Content)]
    return profiles, [part for part in parts if isinstance(part, ItemTable)]


def aliases_of(options: Options) -> Aliases:
    return (
        read_aliases(read_source(options["aliases"] or ""), options.get("encoding"))
        if options.get("aliases")
        else ()
    )


def _followed(options: Options) -> dict[str, str]:
    """The header that each agent follows."""
    followed = {}
    for entry in entries(options.get("follow")):
        agents, _, header = entry.partition("=")
        if not header.strip():
            raise malformed("follow", entry, "3=ESPN, or as 3,4=ESPN")
        followed.update({agent.strip(): header.strip() for agent in agents.split(",")})
    return followed


def _check_headers(tables: Sequence[Table], options: Options) -> None:
    """Each header that an option names must be in some table."""
    named = [name for names in chosen_columns(options.get("column")).values() for name in names]
    rows = [row for table in tables for row in table.rows[:MAX_TITLE_ROWS]]
    for name in (*named, *_followed(options).values()):
        if not any(columns_called(row, name) for row in rows):
            headers = (
                next((row for row in table.rows if row.filled > 1), table.rows[0])
                for table in tables
            )
            raise unknown(
                "column", name, dict.fromkeys(c for row in headers for c in row.cells if c)
            )


def _read(table: Table, shape: Shape, options: Options, is_joined: bool) -> Content | ItemTable:
    numerals = Numerals(table, options.get("decimal"))
    rows = table.rows[:MAX_TITLE_ROWS]
    chosen = {  # among several tables, a header counts for those that have it
        role: names
        for role, names in chosen_columns(options.get("column")).items()
        if not names or any(columns_called(row, name) for row in rows for name in names)
    }
    if shape.kind != "items" and (columns := find_long_columns(table, chosen, shape)):
        return Content(table.file, read_long(table, columns, shape, numerals))
    header = find_item_header(table, chosen, is_joined or shape.kind == "items")
    is_ballots = header and (
        surveys.choice_columns(header) or surveys.is_survey(header) or chosen.get("agent")
    )
    if header and (shape.kind == "items" or (not is_ballots and (is_joined or shape == Shape()))):
        return read_items(table, header, chosen, list(_followed(options).values()), numerals)
    if shape.kind == "items":
        raise table.refusal(
            table.rows[0],
            "no header of a table of items was found",
            "name the columns with --column name=HEADER and --column adp=HEADER or points=HEADER",
        )
    return Content(table.file, read_wide(table, shape, chosen, numerals))


def _ranking_by(items: dict[str, Entry], header: str) -> list[str]:
    """The items by one site's ADP. Those that it lacks follow, by the market."""
    picks, market = figures(items, followed_role(header)), figures(items, "adp")
    if not picks:
        raise InputError(f"column {quote(header)} gives no ADP", "follow another")
    return sorted(items, key=lambda name: [by.get(name, math.inf) for by in (picks, market)])


def _with_facts(profile: Content, tables: Sequence[ItemTable], options: Options) -> Content:
    """Tables of items give a profile's items their seats, groups and market."""
    with blaming(profile.file, profile.line_of):
        names = without_turns({**profile.arguments, "limits": None, "lineup": None}).items
    items = {name: Entry(name) for name in names}
    extend(list(items.values()), tables, aliases_of(options))
    if lacking := [name for name, item in items.items() if not (item.numbers or item.group)]:
        note(f"items of {profile.file} that are in no table: {', '.join(lacking)}")
    facts = item_arguments(items, bool(options.get("raw_spread")))
    if facts.pop("points", None):
        note(f"the points of the tables are not used, as {profile.file} has the preferences")
    return replace(profile, arguments={**profile.arguments, **facts})
