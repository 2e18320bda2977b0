"""The picks of a draft so far: a list of names, a table with pick numbers, or Sleeper's JSON."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from seqalloc.base.errors import InputError
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.cells.columns import MOST, Column
from seqalloc.formats.tables.cells.frame import Frame, frame_of
from seqalloc.formats.tables.cells.storage import Cells
from seqalloc.formats.tables.cells.table import Table, read_table, tidy
from seqalloc.formats.tables.cells.workbook import read_workbook
from seqalloc.formats.tables.detect.header_row import with_header
from seqalloc.formats.tables.detect.headers import is_titled
from seqalloc.formats.tables.detect.log import with_log_layout
from seqalloc.formats.tables.layout import Layout
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import LogRow, read_rows
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.saved import saved_frame, saved_layout
from seqalloc.formats.tables.stated import names_of, stated_layout
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance

_NUMBERED_LINE = re.compile(r"#?([0-9]+(?:[.:][0-9]+)?)[.):]? (.+)")
_NAMESAKE = re.compile(r"(.+) \(([^()]+)\)(?: #[0-9]+)?")
_SLEEPER_KEYS = (
    "draft_id",
    "pick_no",
    "draft_slot",
    "first_name",
    "last_name",
    "position",
    "team",
    "is_keeper",
    "roster_id",
    "player_id",
)


def is_log_header(line: str) -> bool:
    """Whether a line heads a table of picks, and is no pick itself."""
    cells = (cell for cell in re.split(r"[,;\t|]", line) if not re.search("[0-9]", cell))
    return any(is_titled(Column(0, cell, ()), "name", "turn") for cell in cells)


def pool_entries(draft: Instance, teams: Mapping[str, str]) -> list[Entry]:
    return [_entry_of(item, draft, teams) for item in draft.items]


def log_rows(
    source: Source,
    draft: Instance,
    teams: Mapping[str, str],
    options: Options,
    ids: Mapping[str, str] | None = None,
) -> tuple[list[LogRow], FileReport]:
    """`teams` and `ids` have those of the draft's items, where they are known."""
    with blaming(source.name):
        table = _table_of(source, ItemFinder(draft.items), options)
        if not table.rows or (len(table.rows) == 1 and is_log_header(",".join(table.rows[0]))):
            return [], FileReport(source.name, "a log of 0 picks", [], [], {"picks": 0}, [])
        table = replace(table, prefix=f"{names_of(table)[0]}:")
        stated = stated_layout(table, [table], options, is_log=True)
        if (saved := saved_layout(options)) and saved.log:
            frame = saved_frame(table, saved.log, stated)
        else:
            frame = _detected(table, stated, draft, teams, ids or {})
        rows = read_rows(frame, draft, ids or {})
    shown = [
        {"turn": str(row.turn or number), "item": row.name or "-"}
        for number, row in enumerate(rows[:ROWS_SHOWN], 1)
    ]
    reading = f"a {frame.layout.shape.kind} of {len(rows):,} picks"
    return rows, report_of(frame, reading, shown, {"picks": len(rows)})


def _detected(
    table: Table, stated: Layout, draft: Instance, teams: Mapping[str, str], ids: Mapping[str, str]
) -> Frame:
    pool = pool_entries(draft, teams)
    for item, entry in zip(draft.items, pool, strict=True):
        entry.identifier = ids.get(item, "")
    keys = {name.casefold() for entry in pool for name in (entry.name, *entry.name.split())}
    frame = frame_of(table, with_header(table, stated, keys), keys)
    return with_log_layout(frame, pool, len(draft.agents))


def _entry_of(item: str, draft: Instance, teams: Mapping[str, str]) -> Entry:
    """A namesake's name ends in its position and team."""
    name, group, team = item, draft.groups.get(item, ""), teams.get(item, "")
    if (
        (namesake := _NAMESAKE.fullmatch(item))
        and (group or team)
        and namesake[2].startswith(group or team)
    ):
        name, team = namesake[1], namesake[2].removeprefix(group).strip()
    return Entry(name, (group, *draft.eligible.get(item, ())) if group else (), team)


def _table_of(source: Source, finder: ItemFinder, options: Options) -> Table:
    if source.is_workbook:
        return read_workbook(source, ())[0]
    text = source.text(encoding_for(source, options))
    if re.match(r'\s*(?:\[[\s\[]*[{\]]|\{\s*")', text):
        return _sleeper_table(source.name, json_text.parse(text))
    lines = {
        number: line if finder.matches(line) else tidy(line)
        for number, line in enumerate(split_lines(text), 1)
        if tidy(line)
    }
    first = next(iter(lines.values()), "")
    numbered = [found.groups() for found in map(_NUMBERED_LINE.fullmatch, lines.values()) if found]
    if not finder.matches(first) and first and len(numbered) == len(lines):
        return Table(source.name, [("Pick", "Name"), *numbered], [-1, *lines], header_line=-1)
    cut = [line for line in split_lines(text) if re.search(r"[,;\t|]", line.strip())]
    if len([line for line in cut if not finder.matches(tidy(line))]) > MOST * len(lines):
        return read_table(source.name, text)
    is_headed = not finder.matches(first) and is_log_header(first)
    rows: list[Cells] = [(line,) for line in lines.values()]
    return Table(source.name, rows, list(lines), header_line=min(lines) if is_headed else 0)


def _lists_of_picks(data: Any, key: str = "") -> Iterator[tuple[str, list[Any]]]:
    """The list itself, or those under an object's keys, at any depth."""
    if isinstance(data, dict):
        for name, value in data.items():
            if value or name == "picks" or len(data) == 1:
                yield from _lists_of_picks(value, f"{key}/{name}".removeprefix("/"))
    elif isinstance(data, list) and all(map(_is_pick, data)):
        yield key, data
    elif isinstance(data, list):
        for number, value in enumerate(data, 1):
            yield from _lists_of_picks(value, f"{key}/{number}".removeprefix("/"))


def _is_pick(pick: Any) -> bool:
    if not isinstance(pick, dict) or not isinstance(details := pick.get("metadata") or {}, dict):
        return False
    return bool(details.get("last_name")) or (
        "pick_no" in pick and bool(details or pick.get("player_id"))
    )


def _sleeper_table(file: str, data: Any) -> Table:
    """Its "lines" count the picks, as the JSON often has but one."""
    drafts = dict(_lists_of_picks(data))
    if not drafts:
        raise InputError("this JSON is not a list of Sleeper's picks", "give those, or a table")
    picks = [
        {"draft_id": key, **(pick.get("metadata") or {}), **pick}
        for key, own in drafts.items()
        for pick in own
    ]
    rows = [tuple(tidy(str(pick.get(key) or "")) for key in _SLEEPER_KEYS) for pick in picks]
    lines = [-1, *range(1, len(rows) + 1)]
    return Table(file, [_SLEEPER_KEYS, *rows] if rows else [], lines, header_line=-1)
