"""The picks of a draft so far: a list of names, a table with pick numbers, or Sleeper's JSON."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seqalloc.base.errors import InputError
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.amounts import MOST
from seqalloc.formats.tables.cells.delimited import read_table
from seqalloc.formats.tables.cells.table import Table, blocks_of, table_of, tidy
from seqalloc.formats.tables.cells.workbook import read_workbook
from seqalloc.formats.tables.detect.log import is_log_header, log_frame
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import LogRow, read_rows
from seqalloc.formats.tables.read.reports import report_of
from seqalloc.formats.tables.saved import saved_frame, saved_layouts
from seqalloc.formats.tables.stated import names_of, stated_layout
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance

_NUMBERED_LINE = re.compile(r"#?([0-9]+(?:[.:][0-9]+)?)[.):]? (.+)")
_NAMESAKE = re.compile(r"(.+) \(([^()]+)\)(?: #[0-9]+)?")
_SLEEPER_KEYS = (
    *("draft_id", "pick_no", "draft_slot", "first_name", "last_name"),
    *("position", "team", "is_keeper", "roster_id", "player_id"),
)


def log_rows(
    source: Source, draft: Instance, pool: Mapping[str, Entry], options: Options
) -> tuple[list[LogRow], FileReport]:
    with blaming(source.name):
        table = _table_of(source, ItemFinder(draft.items), options)
        if len(table.lines) < 2 and all(is_log_header(",".join(row)) for row in table.top()):
            return [], FileReport(source.name, "a log of 0 picks", [], [], {"picks": 0}, [])
        table = replace(table, prefix=f"{names_of(table)[0]}:")
        stated = stated_layout(table, [table], options, is_log=True)
        if saved := saved_layouts(options, of_log=True):
            frame = saved_frame(table, saved[0], stated, ())
        else:
            frame = log_frame(table, stated, list(pool.values()), len(draft.agents))
        rows = read_rows(frame, draft, {e.identifier: i for i, e in pool.items() if e.identifier})
    shown = ({"turn": str(row.turn or n), "item": row.name or "-"} for n, row in enumerate(rows, 1))
    reading = f"a {frame.layout.shape.kind} of {len(rows):,} picks"
    return rows, report_of(frame, reading, shown, picks=len(rows))


def entry_of(item: str, draft: Instance, team: str, identifier: str) -> Entry:
    """An item of the pool. A namesake's name ends in its position and team."""
    name, group, namesake = item, draft.groups.get(item, ""), _NAMESAKE.fullmatch(item)
    if namesake and (group or team) and namesake[2].startswith(group or team):
        name, team = namesake[1], namesake[2].removeprefix(group).strip()
    positions = (group, *draft.eligible.get(item, ())) if group else ()
    return Entry(name, positions, team, identifier=identifier)


def _table_of(source: Source, finder: ItemFinder, options: Options) -> Table:
    if source.is_workbook:
        return read_workbook(source, ())[0]
    text = source.text(encoding_for(source, options))
    if re.match(r'\s*(?:\[[\s\[]*[{\]]|\{\s*")', text):
        return _sleeper_table(source.name, json_text.parse(text))
    lines = {number: line for number, line in enumerate(split_lines(text), 1) if tidy(line)}
    others = {n: tidy(line) for n, line in lines.items() if not finder.matches(tidy(line))}
    numbered = {n: found.groups() for n in others if (found := _NUMBERED_LINE.fullmatch(others[n]))}
    if lines and len(numbered) == len(lines):
        return _headed(source.name, ("Pick", "Name"), numbered.items())
    if len([n for n in others if re.search(r"[,;\t|]", lines[n].strip())]) > MOST * len(lines):
        return read_table(source.name, text)
    table = table_of(source.name, blocks_of((number, [line]) for number, line in lines.items()))
    first = min(lines, default=0)
    return replace(table, header_line=first if is_log_header(others.get(first, "")) else 0)


def _headed(file: str, header: Sequence[str], rows: Iterable[tuple[int, Sequence[str]]]) -> Table:
    """The header is on no line of the file."""
    return replace(table_of(file, blocks_of([(-1, header), *rows])), header_line=-1)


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
    is_numbered = "pick_no" in pick and (details or pick.get("player_id"))
    return bool(is_numbered or details.get("last_name"))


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
    rows = ([str(pick.get(key) or "") for key in _SLEEPER_KEYS] for pick in picks)
    return _headed(file, _SLEEPER_KEYS, enumerate(rows, 1))
