"""The picks of a draft so far: a list of names, a table with pick numbers, or Sleeper's JSON."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from seqalloc.base.errors import InputError, flag, quote, unknown
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.names import ItemFinder, spelling_of
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame, frame_of
from seqalloc.formats.tables.cells.storage import Cells
from seqalloc.formats.tables.cells.table import Table, read_table, tidy
from seqalloc.formats.tables.cells.workbook import read_workbook
from seqalloc.formats.tables.detect.header_row import with_header
from seqalloc.formats.tables.detect.headers import is_titled
from seqalloc.formats.tables.detect.log import with_log_layout
from seqalloc.formats.tables.join.matching import (
    aliases_of,
    near_misses,
    pair_up,
    position_agreement,
)
from seqalloc.formats.tables.layout import Layout
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import LogRow, read_rows
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.saved import saved_frame, saved_layout
from seqalloc.formats.tables.stated import names_of, stated_layout
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance
from seqalloc.sports.football import is_team, position_key, team_key
from seqalloc.sports.positions import position_called

PASS = "-"
NEW = "+"
"""Before a name, this says that it is no misspelling."""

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
)


class LoggedPick(NamedTuple):
    """`item` is None for a pass. An item that is not in the pool comes with its `group`."""

    turn: int | None
    item: str | None
    line: int
    is_unlisted: bool = False
    group: str | None = None
    is_keeper: bool = False


class Log(NamedTuple):
    """The picks are in order. They have turns if the log numbers them."""

    picks: list[LoggedPick]
    report: FileReport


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
        if not table.rows:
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


def read_log(source: Source, draft: Instance, teams: Mapping[str, str], options: Options) -> Log:
    rows, report = log_rows(source, draft, teams, options)
    pool = pool_entries(draft, teams)
    entries = [Entry(row.name, row.positions, row.team, lines=[row.line]) for row in rows]
    _align_positions(entries, pool)
    frame = frame_of(Table(source.name, [("",)], [1]), Layout(start=1))
    with blaming(source.name):
        picks = _picks(
            frame,
            entries,
            dict(zip(draft.items, pool, strict=True)),
            ItemFinder(draft.items),
            options,
        )
    groups = {position_key(group): group for group in draft.groups.values()}
    picks = [
        pick._replace(
            turn=row.turn,
            group=pick.group and groups.get(position_key(pick.group), pick.group),
            is_keeper=row.is_keeper,
        )
        for row, pick in zip(rows, picks, strict=True)
    ]
    report.unmatched.extend(pick.item or "" for pick in picks if pick.is_unlisted)
    return Log(picks, report)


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


def _align_positions(rows: Sequence[Entry], pool: Sequence[Entry]) -> None:
    """`Running back` is RB. A word that neither a sport nor the pool has makes no namesake."""
    groups = {position_key(position) for entry in pool for position in entry.positions}
    names = {spelling_of(entry.name).key for entry in pool}
    for row in rows:
        if groups.isdisjoint(map(position_key, row.positions)):
            known = tuple(filter(None, map(position_called, row.positions)))
            row.positions = known if known or spelling_of(row.name).key in names else row.positions


def _team_column(columns: Sequence[Column], pool: Sequence[Entry]) -> list[Column]:
    """A log's "team" is often the one that picks, so the cells must be teams of the pool."""
    teams = {team_key(entry.team) for entry in pool} - {""}
    return [
        c
        for c in columns
        if c.mostly(lambda cell: team_key(cell) in teams or (is_team(cell) and len(cell) < 4))
    ][:1]


def _table_of(source: Source, finder: ItemFinder, options: Options) -> Table:
    if source.is_workbook:
        return read_workbook(source, ())[0]
    text = source.text(encoding_for(source, options))
    if re.match(r'\s*(?:\[\s*[{\]]|\{\s*")', text):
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
    if 2 * sum(not finder.matches(tidy(line)) for line in cut) > len(lines):
        return read_table(source.name, text)
    is_headed = not finder.matches(first) and Column(0, first, (), 0).is_titled("name", "turn")
    rows: list[Cells] = [(line,) for line in lines.values()]
    return Table(source.name, rows, list(lines), header_line=min(lines) if is_headed else 0)


def _sleeper_table(file: str, data: Any) -> Table:
    """Its "lines" count the picks, as the JSON often has but one."""
    picks = data.get("picks") if isinstance(data, dict) else data
    if not isinstance(picks, list) or not all(
        isinstance(pick, dict) and isinstance(pick.get("metadata"), dict) for pick in picks
    ):
        raise InputError("this JSON is not a list of Sleeper's picks", "give those, or a table")
    rows = [
        tuple(tidy(str({**pick["metadata"], **pick}.get(key) or "")) for key in _SLEEPER_KEYS)
        for pick in picks
    ]
    lines = [-1, *range(1, len(rows) + 1)]
    return Table(file, [_SLEEPER_KEYS, *rows] if rows else [], lines, header_line=-1)


def _picks(
    frame: Frame,
    rows: Sequence[Entry],
    pool: Mapping[str, Entry],
    finder: ItemFinder,
    options: Options,
) -> list[LoggedPick]:
    """A row is an item of the pool; or one outside it, unless it looks like a misspelling."""
    names, items = list(pool), list(pool.values())
    distinct = {(row.name, row.positions, row.team): row for row in rows}
    paired = pair_up(items, list(distinct.values()), aliases_of(options), is_one_to_one=False)
    found = {key: names[paired[index]] for index, key in enumerate(distinct) if index in paired}
    picks, strangers = [], []
    for row in rows:
        item, line = found.get((row.name, row.positions, row.team)), row.lines[0]
        matches = finder.matches(row.name)
        if item is None and any(position_agreement(pool[match], row) >= 0 for match in matches):
            with blaming(frame.file, lambda _: line):  # noqa: B023
                item = finder.find(row.name, "the picks")
        if item is not None or row.name in ("", PASS):
            picks.append(LoggedPick(None, item, line))
            continue
        strangers += [row] * (not row.name.startswith(NEW) and not matches)
        new = replace(row, name=row.name.removeprefix(NEW).strip())
        name = new.description if matches or new.name in pool else new.name
        picks.append(LoggedPick(None, name, line, is_unlisted=True, group=row.group or None))
    taken = {pick.item for pick in picks}
    left = [item for name, item in pool.items() if name not in taken]
    if misses := list(near_misses(left, strangers, is_typed=True)):
        raise frame.refusal(
            [
                (row.lines[0], f"unknown item {quote(row.name)}, which is like {quote(item.name)}")
                for item, row in misses
            ],
            f"correct it, list it in {flag('aliases')}, or write {NEW} before a new name",
        )
    if 2 * len(strangers) > len(rows) + 1:
        error = unknown("item", strangers[0].name, names, "the picks")
        raise frame.refusal(
            [(strangers[0].lines[0], f"{error.cause}, like most of them")], "check the file"
        )
    return picks
