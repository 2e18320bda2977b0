"""The picks of a draft so far: a list of names, a table with pick numbers, or Sleeper's JSON."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from seqalloc.base.errors import InputError, flag, quote, unknown
from seqalloc.formats.common import json_text
from seqalloc.formats.common.content import FileReport, blaming
from seqalloc.formats.common.football import position_key
from seqalloc.formats.common.names import ItemFinder, spelling_of
from seqalloc.formats.common.options import Options, encoding_for
from seqalloc.formats.common.source import Source, split_lines
from seqalloc.formats.tables.columns import Column, hinted
from seqalloc.formats.tables.frame import Frame, frame_of
from seqalloc.formats.tables.item_columns import identifying_roles
from seqalloc.formats.tables.items import Entry, bare_entries, several_parts
from seqalloc.formats.tables.matching import aliases_of, near_misses, pair_up
from seqalloc.formats.tables.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.table import Cells, Table, read_table, tidy
from seqalloc.formats.tables.wishes import wishes_for
from seqalloc.formats.tables.workbook import read_workbook
from seqalloc.model.instance import Instance

PASS = "-"
NEW = "+"
"""Before a name, this says that it is no misspelling."""

_ROUND_AND_PICK = re.compile(r"([0-9]{1,3})[.:-]([0-9]{1,2})")
_NAMESAKE = re.compile(r"(.+) \(([^()]+)\)(?: #[0-9]+)?")
_SLEEPER_KEYS = ("draft_id", "pick_no", "first_name", "last_name", "position", "team", "is_keeper")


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


def read_log(source: Source, draft: Instance, teams: Mapping[str, str], options: Options) -> Log:
    """`teams` has the real-world team of the draft's items, where it is known."""
    finder = ItemFinder(draft.items)
    with blaming(source.name):
        table = _table_of(source, finder, options)
        if not table.rows:
            return Log([], FileReport(source.name, "a log of 0 picks", [], [], {"picks": 0}, []))
        pool = [_entry_of(item, draft, teams) for item in draft.items]
        keys = {name.casefold() for entry in pool for name in (entry.name, *entry.name.split())}
        frame = frame_of(table, wishes_for(table, [table], options, is_log=True), keys)
        roles = identifying_roles(frame, {spelling_of(entry.name).key for entry in pool})
        turns, roles["turn"] = _turns(frame, roles["name"], len(draft.agents))
        rows = bare_entries(frame, roles)
        picks = _picks(frame, rows, dict(zip(draft.items, pool, strict=True)), finder, options)
    kept = next((c.cells for c in frame.columns if "keeper" in c.title.lower()), None)
    groups = {position_key(group): group for group in draft.groups.values()}
    picks = [
        pick._replace(
            turn=turns[row] if turns else None,
            group=pick.group and groups.get(position_key(pick.group), pick.group),
            is_keeper=bool(kept and kept[row].lower() not in ("", "0", "false", "no", "n", "none")),
        )
        for row, pick in enumerate(picks)
    ]
    picks.sort(key=lambda pick: pick.turn or 0)
    shown = [
        {"turn": str(p.turn or n), "item": p.item or PASS}
        for n, p in enumerate(picks[:ROWS_SHOWN], 1)
    ]
    used = {column: role for role, columns in roles.items() for column in columns}
    report = report_of(frame, f"a log of {len(picks):,} picks", used, shown, {"picks": len(picks)})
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


def _table_of(source: Source, finder: ItemFinder, options: Options) -> Table:
    if source.is_workbook:
        return read_workbook(source, ())[0]
    text = source.text(encoding_for(source, options))
    lines = {number: line for number, line in enumerate(split_lines(text), 1) if tidy(line)}
    if re.match(r"\s*\[\s*[{\]]", text):
        return _sleeper_table(source.name, json_text.parse(text))
    top = list(lines.values())[:20]
    is_list = any(finder.matches(tidy(line)) for line in top[:1]) or not any(
        re.search(r"[,;\t|]", line) for line in top[:1]
    )
    if not lines or is_list:
        rows: list[Cells] = [
            (line if finder.matches(line) else tidy(line),) for line in lines.values()
        ]
        numbered = [re.fullmatch(r"#?([0-9]+(?:[.:][0-9]+)?)[.):]? (.+)", row[0]) for row in rows]
        if rows and all(numbered) and not finder.matches(rows[0][0]):
            return Table(
                source.name,
                [("Pick", "Name"), *(n.groups() for n in numbered if n)],
                [0, *lines],
                header_line=None,
            )
        is_headed = (
            bool(rows)
            and not finder.matches(rows[0][0])
            and Column(0, rows[0][0], (), 0).is_titled("name", "turn")
        )
        return Table(source.name, rows, list(lines), header_line=min(lines) if is_headed else 0)
    return read_table(source.name, text)


def _sleeper_table(file: str, picks: Any) -> Table:
    """Its "lines" count the picks, as the JSON often has but one."""
    if not all(isinstance(pick, dict) and isinstance(pick.get("metadata"), dict) for pick in picks):
        raise InputError("this JSON is not a list of Sleeper's picks", "give those, or a table")
    rows = [
        tuple(tidy(str({**pick["metadata"], **pick}.get(key) or "")) for key in _SLEEPER_KEYS)
        for pick in picks
    ]
    return Table(
        file, [_SLEEPER_KEYS, *rows] if rows else [], range(1, len(rows) + 2), header_line=1
    )


def _turns(frame: Frame, names: Sequence[Column], seats: int) -> tuple[list[int], list[Column]]:
    """Each row's turn, and the columns that give it: its number, or its round and place."""
    free = [c for c in frame.free if c not in names and all(c.cells) and c.kind != "email"]
    whole = {
        c: [int(float(n)) for n in c.cells]
        for c in frame.columns
        if all(re.fullmatch(r"[0-9]{1,9}(?:\.0)?", n) for n in c.cells)
    }
    rounds = [c for c in frame.chosen.get("round", hinted(free, "round")) if c in whole][:1]
    titled = [c for c in frame.chosen.get("turn", hinted(free, "turn")) if c not in rounds]
    if frame.chosen.get("turn") == []:
        return [], []
    for column in titled + [c for c in free if c not in titled and c not in whole and not c.hints]:
        parts = [_ROUND_AND_PICK.fullmatch(cell) for cell in column.cells]
        if column not in whole and all(part and 0 < int(part[2]) <= seats for part in parts):
            places = [
                (
                    int(p[1]),
                    10 if p[2] == "1" and any(len(q[2]) > 1 for q in parts if q) else int(p[2]),
                )
                for p in parts
                if p
            ]
            whole[column] = [(round_ - 1) * seats + place for round_, place in places]
            titled += [column] * (column not in titled)
    for column in (c for c in titled if c in whole):
        turns, columns = whole[column], [column]
        if rounds and max(turns) <= seats:
            turns = [(r - 1) * seats + n for r, n in zip(whole[rounds[0]], turns, strict=True)]
            columns = [*rounds, column]
        if len(set(turns)) == len(turns):
            return _from_one(turns), columns
    counters = [
        c
        for c in free
        if c in whole
        and sorted(whole[c]) == [*range(min(whole[c]), min(whole[c]) + len(whole[c]))]
        and min(whole[c]) <= 1
    ]
    numbered = [c for c in titled if c in whole]
    if numbered and ("turn" in frame.chosen or not counters or max(whole[numbered[0]]) > seats):
        cause = f"{numbered[0]} has a number more than once, as in a log of several drafts"
        raise several_parts(frame, [*rounds, numbered[0]], cause)
    if "turn" in frame.chosen:
        raise frame.refusal(
            [(frame.lines[0], f"{titled[0]} does not number every pick")], "fill it in"
        )
    orders = {tuple(_from_one(whole[column])): column for column in reversed(counters)}
    if len(orders) > 1:
        raise frame.question(
            "the column that numbers the picks is not clear",
            (frame.answer(str(c), column=frame.naming("turn", [c])) for c in orders.values()),
        )
    if (
        not orders
        and len(frame.lines) > 2 * len({*zip(*(c.cells for c in names), strict=True)}) > 2 * seats
    ):
        raise several_parts(
            frame, names, "most names come several times, as in a log of several drafts"
        )
    return next(((list(turns), [column]) for turns, column in orders.items()), ([], []))


def _from_one(turns: list[int]) -> list[int]:
    return [turn + 1 for turn in turns] if min(turns) == 0 else turns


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
        matches = [row.name] if row.name in pool and not row.group else finder.matches(row.name)
        if (
            item is None
            and matches
            and not (
                row.group
                and all(
                    pool[m].group and position_key(pool[m].group) != position_key(row.group)
                    for m in matches
                )
            )
        ):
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
