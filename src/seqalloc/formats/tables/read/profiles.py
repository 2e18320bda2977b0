"""Agents' preferences from a table, once its reading is chosen."""

import math
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice, pairwise, starmap
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.errors import flag, quote, unknown
from seqalloc.formats.content import Content
from seqalloc.formats.names import Spelling, spelling_of
from seqalloc.formats.tables.cells.columns import Column, joined_cells, rank_in
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.lists import parts_of
from seqalloc.formats.tables.cells.words import question_in
from seqalloc.formats.tables.layout import PREFERENCE_ROLES
from seqalloc.formats.tables.read.bans import answer_against
from seqalloc.formats.tables.read.counts import counts_in, picks_of, seats_in
from seqalloc.formats.tables.read.preferences import (
    Preferences,
    from_lists,
    from_numbers,
    one_spelling,
)
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of, shown_preferences
from seqalloc.formats.tables.read.respondents import latest_row, named_rows
from seqalloc.formats.tables.read.seniority import seat_ranks_of
from seqalloc.formats.tables.stated import Seniority


def read_profile(frame: Frame, seniority: Seniority) -> Content:
    kind, arrangement = frame.layout.shape
    read = {"by-row": _by_row, "by-column": _by_column, "long": _long}[arrangement]
    found = read(frame, kind, frame.chosen.get(PREFERENCE_ROLES[kind], []))
    if not any(found.by_agent.values()):
        raise frame.refusal([(frame.lines[0], "no preferences were found")], "fill some in")
    if arrangement == "by-column" and (frame.column("picks") or frame.column("order")):
        cause = "the agents are columns here, so no column can give their picks or seats"
        raise frame.refusal([(frame.lines[0], cause)], "give each agent a row")
    items, agents = list(found.items), list(found.by_agent)
    _note_look_alikes(frame, items)
    arguments: dict[str, Any] = {"items": items, "agents": agents}
    arguments["values" if kind == "values" else "rankings"] = found.by_agent
    arguments |= {name: facts for name, facts in found.facts.items() if facts}
    shown = [shown_preferences(*each) for each in islice(found.by_agent.items(), ROWS_SHOWN)]
    reading = f"{kind} of {len(items):,} items by {len(agents):,} agents"
    are_rated = kind == "values"
    return Content(
        frame.file,
        arguments,
        capacities=picks_of(frame, found.rows),
        seat_ranks=seat_ranks_of(frame, found.rows, seniority),
        answer_against=partial(answer_against, found.by_agent, frame.layout.scale)
        if are_rated
        else None,
        owners=found.owners,
        reports=[report_of(frame, reading, shown, {"agents": len(agents), "items": len(items)})],
    )


def _note_look_alikes(frame: Frame, items: Sequence[str]) -> None:
    first: dict[Spelling, str] = {}
    for item in items:
        if (other := first.setdefault(spelling_of(item), item)) != item:
            frame.note(f"{quote(other)} and {quote(item)} are taken as two items")
            return


def _by_row(frame: Frame, kind: str, columns: Sequence[Column]) -> Preferences:
    if kind != "rankings" or columns[-1].index < frame.width:
        frame.check_widths()
    rows = named_rows(frame, columns)
    cells: list[Sequence[str]] = list(zip(*(column.cells for column in columns), strict=True))
    if kind == "rankings":
        if separator := frame.layout.list_separator:
            cells = [[part for cell in row for part in parts_of(cell, separator)] for row in cells]
        lists = {agent: (frame.lines[row], cells[row]) for agent, row in rows.items()}
        return replace(from_lists(frame, lists), rows=rows)
    frame.note_short_rows()
    items = _subjects(frame, columns)
    _check_names(frame, items, [frame.header_line] * len(items))
    seats = {}
    if frame.layout.seats_row:
        row = _seats_row(frame, rows)
        rows = {agent: own for agent, own in rows.items() if own != row}
        seats = seats_in(frame, items, cells[row], [frame.lines[row]] * len(items))
        frame.note("this row gives the seats, and is no agent", [frame.lines[row]])
    sizes.check_size("agent-item pairs", len(rows) * len(items), sizes.MAX_RANKED)
    given = {agent: (items, cells[row]) for agent, row in rows.items()}
    found = from_numbers(frame, kind, items, given, lambda agent, _: frame.lines[rows[agent]])
    return replace(found, rows=rows, facts={**found.facts, "seats": seats})


def _seats_row(frame: Frame, rows: Mapping[str, int]) -> int:
    labels, name = frame.column("agent"), frame.layout.seats_row
    if labels is None or name not in labels.cells:
        raise unknown("row", name, rows)
    return labels.cells.index(name)


def _subjects(frame: Frame, columns: Sequence[Column]) -> list[str]:
    """What each column is about: `A`, where the headers are such as `Rank these [A]`."""
    if not frame.header_line:
        return [str(number) for number in range(1, len(columns) + 1)]
    asked = [parts for column in columns if (parts := question_in(column.title))]
    if len(asked) == len(columns) > 1 and len({question for question, _ in asked}) == 1:
        return [subject for _, subject in asked]
    return [column.title for column in columns]


def _check_names(
    frame: Frame, names: Sequence[str], lines: Sequence[int], what: str = "item"
) -> None:
    first: dict[str, int] = {"": -1}
    if faults := [
        (line, f"{what} {quote(name)} comes twice" if name else f"an {what} has no name")
        for index, (name, line) in enumerate(zip(names, lines, strict=True))
        if first.setdefault(name, index) != index
    ]:
        remedy = f"give each a name of its own, or use {flag('column', 'ignore=#N')}"
        raise frame.refusal(faults, remedy)


def _by_column(frame: Frame, kind: str, columns: Sequence[Column]) -> Preferences:
    sizes.check_size("agents", len(columns), sizes.MAX_AGENTS)
    agents = _subjects(frame, columns)
    _check_names(frame, agents, [frame.header_line] * len(agents), "agent")
    if kind == "rankings":
        lists = {a: (frame.lines[0], c.cells) for a, c in zip(agents, columns, strict=True)}
        return from_lists(frame, lists)
    frame.check_widths()
    sizes.check_size("agent-item pairs", len(frame.lines) * len(agents), sizes.MAX_RANKED)
    label = frame.column("name")
    if label and not all(label.cells):  # a row with no name and no number is a heading
        frame = frame.keeping(list(map(bool, joined_cells([label, *columns]))))
        label, columns = frame.column("name"), frame.chosen[PREFERENCE_ROLES[kind]]
    frame.note_short_rows()
    items = label.cells if label else [str(row + 1) for row in range(len(frame.lines))]
    _check_names(frame, items, frame.lines)
    lines = dict(zip(items, frame.lines, strict=True))
    given = {agent: (items, column.cells) for agent, column in zip(agents, columns, strict=True)}
    found = from_numbers(frame, kind, items, given, lambda _, item: lines[item])

    def texts(role: str) -> dict[str, str]:
        cells = joined_cells(frame.chosen.get(role, ()))
        return {item: cell for item, cell in zip(items, cells, strict=False) if cell}

    facts = {**found.facts, "groups": texts("group")}
    if column := frame.column("seats"):
        facts["seats"] = seats_in(frame, items, column.cells, frame.lines)
    if column := frame.column("minimum"):
        facts["minimum_sizes"] = counts_in(frame, "agents", items, column.cells, frame.lines)
    return replace(found, facts=facts, owners=texts("owner"))


def _long(frame: Frame, kind: str, columns: Sequence[Column]) -> Preferences:
    frame.check_widths()
    who, what = frame.chosen["agent"][0], frame.chosen["name"][0]
    if not (all(who.cells) and all(what.cells)):
        pairs = zip(frame.lines, who.cells, what.cells, strict=True)
        faults = [(line, "an agent or an item is missing") for line, a, i in pairs if not (a and i)]
        raise frame.refusal(faults, "give an agent, an item and a number")
    agents = _respelled(frame, who.cells, what.cells)
    names = _respelled(frame, what.cells, agents)
    items, rows = list(dict.fromkeys(names)), _rows_by_name(agents)
    sizes.check_size("agents", len(rows), sizes.MAX_AGENTS)
    sizes.check_size("agent-item pairs", len(rows) * len(items), sizes.MAX_RANKED)
    named = {agent: _taken(names, own) for agent, own in rows.items()}

    def line_of(agent: str, item: str) -> int:
        return frame.lines[rows[agent][named[agent].index(item)]]

    if columns:
        cells = columns[0].cells
        _without_repeated_pairs(frame, rows, named, cells, kind == "ranks")
        given = {agent: (named[agent], _taken(cells, own)) for agent, own in rows.items()}
        found = from_numbers(frame, kind, items, given, line_of)
    else:
        lists = {agent: (frame.lines[own[0]], named[agent]) for agent, own in rows.items()}
        found = replace(from_lists(frame, lists), items=items)
    return replace(found, rows={agent: own[0] for agent, own in rows.items()})


def _rows_by_name(names: Sequence[str]) -> dict[str, Sequence[int]]:
    """Rows that stand together, as they mostly do, are a range."""
    counts = Counter(names)
    spans = dict(
        zip(counts, starmap(range, pairwise(accumulate(counts.values(), initial=0))), strict=True)
    )
    if all(_taken(names, span).count(name) == len(span) for name, span in spans.items()):
        return dict(spans)
    rows = {name: array("i") for name in counts}
    for row, name in enumerate(names):
        rows[name].append(row)
    return dict(rows)


def _taken(cells: Sequence[str], rows: Sequence[int]) -> Sequence[str]:
    return (
        cells[rows.start : rows.stop] if isinstance(rows, range) else [cells[row] for row in rows]
    )


def _respelled(frame: Frame, names: Sequence[str], partners: Sequence[str]) -> Sequence[str]:
    if len(set(map(str.casefold, distinct := set(names)))) == len(distinct):
        return names
    by_partner: dict[str, list[str]] = {}
    for name, partner in zip(names, partners, strict=True):
        by_partner.setdefault(partner, []).append(name)
    respelled = one_spelling(frame, by_partner.values())
    return [respelled.get(name, name) for name in names]


def _without_repeated_pairs(
    frame: Frame,
    rows: dict[str, Sequence[int]],
    named: dict[str, Sequence[str]],
    cells: Sequence[str],
    are_ranks: bool,
) -> None:
    """A pair may come again with the same number, a later timestamp, or further down one list."""
    stamp, faults, dropped = frame.column("timestamp"), [], []
    for agent in [agent for agent, items in named.items() if len(set(items)) < len(items)]:
        by_item: dict[str, list[int]] = {}
        for item, row in zip(named[agent], rows[agent], strict=True):
            by_item.setdefault(item, []).append(row)
        is_one_list = stamp or len({cells[row] for row in rows[agent]}) == len(rows[agent])
        kept = {}
        for item, own in by_item.items():
            latest = latest_row(frame, own) if len(own) > 1 else own[0]
            kept[item] = latest
            if are_ranks and is_one_list:
                rivals = [r for r in own if not stamp or stamp.cells[r] == stamp.cells[latest]]
                kept[item] = min(rivals, key=lambda row: rank_in(cells[row]) or math.inf)
            elif not stamp and len({cells[row] for row in own}) > 1:
                again = f"agent {quote(agent)} has item {quote(item)} again"
                faults.append((frame.lines[own[1]], f"{again}, after line {frame.lines[own[0]]}"))
            dropped += [frame.lines[row] for row in own if row != kept[item]]
        named[agent], rows[agent] = list(kept), list(kept.values())
    if faults:
        raise frame.refusal(sorted(faults), "keep one")
    if dropped:
        frame.note("left out, as a later or better row has the same pair", sorted(dropped))
