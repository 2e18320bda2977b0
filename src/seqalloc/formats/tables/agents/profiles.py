"""Agents' preferences from a table, once its reading is chosen."""

import math
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, islice, pairwise, starmap
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.errors import flag, quote
from seqalloc.formats.content import Content
from seqalloc.formats.names import Spelling, spelling_of
from seqalloc.formats.tables.agents import respondents
from seqalloc.formats.tables.agents.matrices import is_ranked_from_worst, label_column
from seqalloc.formats.tables.agents.packed import packing_of, parts_of
from seqalloc.formats.tables.agents.preferences import (
    Preferences,
    from_lists,
    from_numbers,
    one_spelling,
)
from seqalloc.formats.tables.agents.regularity import rough
from seqalloc.formats.tables.agents.seats import seats_column, seats_in, seats_row
from seqalloc.formats.tables.cells.columns import Column, hinted
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.readings import Reading
from seqalloc.formats.tables.cells.reports import ROWS_SHOWN, report_of, shown_preferences
from seqalloc.formats.tables.cells.wishes import PREFERENCE_ROLES
from seqalloc.formats.tables.cells.words import place_in, question_in


def read_profile(frame: Frame, reading: Reading, is_falling: bool) -> Content:
    """`is_falling` says which way the agents are seated, if a column seats them."""
    kind, layout = reading.shape
    read = {"by-row": _by_row, "by-column": _by_column, "long": _long}[layout]
    found = read(frame, reading)
    if not any(found.by_agent.values()):
        raise frame.refusal([(frame.lines[0], "no preferences were found")], "fill some in")
    items, agents = list(found.items), list(found.by_agent)
    _note_look_alikes(frame, items)
    arguments: dict[str, Any] = {"items": items, "agents": agents}
    arguments["values" if kind == "values" else "rankings"] = found.by_agent
    arguments |= {name: facts for name, facts in found.facts.items() if facts}
    if layout == "by-column" and (frame.chosen.get("picks") or frame.chosen.get("order")):
        cause = "the agents are columns here, so no column can give their picks or seats"
        raise frame.refusal([(frame.lines[0], cause)], "give each agent a row")
    roles = {c: role for role, columns in found.roles.items() for c in columns}
    roles |= dict.fromkeys(reading.columns, PREFERENCE_ROLES[kind])
    report = report_of(
        frame,
        f"{kind} of {len(items):,} items by {len(agents):,} agents",
        roles,
        [
            shown_preferences(agent, row)
            for agent, row in islice(found.by_agent.items(), ROWS_SHOWN)
        ],
        {"agents": len(agents), "items": len(items)},
    )
    return Content(
        frame.file,
        arguments,
        capacities=respondents.turns_of(frame, found.rows),
        seat_ranks=respondents.seat_ranks_of(frame, found.rows, is_falling),
        reports=[report],
    )


def _note_look_alikes(frame: Frame, items: Sequence[str]) -> None:
    first: dict[Spelling, str] = {}
    for item in items:
        if (other := first.setdefault(spelling_of(item), item)) != item:
            frame.note(f"{quote(other)} and {quote(item)} are taken as two items")
            return


def _by_row(frame: Frame, reading: Reading) -> Preferences:
    columns, kind = reading.columns, reading.shape.kind
    if kind != "rankings" or columns[-1].index < frame.width:
        frame.check_widths()
    labels = respondents.agent_columns(frame, columns)
    rows = respondents.named_rows(frame, labels)
    cells: list[Sequence[str]] = list(zip(*(column.cells for column in columns), strict=True))
    if kind == "rankings":
        if not columns[1:] and (mark := packing_of(columns[0]) or _any_mark(frame, columns[0])):
            cells = [parts_of(row[0], mark) for row in cells]
        if place_in(columns[0].title) and place_in(columns[-1].title) is None:
            frame.note(f"{columns[-1]} was read as the last choice")
        lists = {agent: (frame.lines[row], cells[row]) for agent, row in rows.items()}
        return replace(from_lists(frame, lists), rows=rows, roles={"agent": labels})
    frame.note_short_rows()
    items = _subjects(frame, columns)
    _check_names(frame, items, [frame.header_line] * len(items))
    _note_assumptions(frame, reading, labels)
    facts = {}
    if (seats := seats_row(frame, labels[0].cells if labels else (), columns)) is not None:
        rows = {agent: row for agent, row in rows.items() if row != seats}
        facts["seats"] = seats_in(frame, items, cells[seats], [frame.lines[seats]] * len(items))
        frame.note("this row gives the seats, and is no agent", [frame.lines[seats]])
    sizes.check_size("agent-item pairs", len(rows) * len(items), sizes.MAX_RANKED)
    given = {agent: (items, cells[row]) for agent, row in rows.items()}
    lines = {agent: frame.lines[row] for agent, row in rows.items()}
    is_reversed = kind == "ranks" and not frame.wishes.shape.kind and is_ranked_from_worst(columns)
    found = from_numbers(frame, kind, items, given, lambda agent, _: lines[agent])
    if is_reversed:
        frame.note("the highest rank was read as the best, as the question says")
        found = replace(found, by_agent={agent: row[::-1] for agent, row in found.by_agent.items()})
    return replace(found, rows=rows, roles={"agent": labels}, facts=facts)


def _note_assumptions(frame: Frame, reading: Reading, labels: Sequence[Column]) -> None:
    """What cells cannot show: that the rows are agents, and that a large number is a worth."""
    columns, prefix = reading.columns, frame.wishes.prefix
    if reading.shape.kind != "values" or "values" in frame.chosen:
        return
    is_unknown = labels and labels[0].title and not respondents.is_bookkeeping(labels[0])
    if is_unknown and not frame.wishes.shape.layout and len(columns) > len(frame.lines):
        option = flag("shape", f"{prefix}values-by-column")
        frame.note(f"each row was read as an agent; if {labels[0]} names items, use {option}")
    *rest, top = sorted(columns[:100], key=lambda column: max(column.numbers, default=0))
    if rest and min(top.numbers, default=0) > 10 * max(rest[-1].numbers, default=0) > 0:
        option = flag("column", prefix + frame.naming("ignore", [top]))
        frame.note(f"{top} dwarfs the other items; if it is none, use {option}")


def _any_mark(frame: Frame, column: Column) -> str:
    """A column that the user calls the choices may hold lists that are too few to tell by."""
    marks = (mark for mark in ";>|" if any(mark in cell for cell in column.sample))
    return next(marks, "") if "choices" in frame.chosen else ""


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


def _by_column(frame: Frame, reading: Reading) -> Preferences:
    columns, kind = reading.columns, reading.shape.kind
    sizes.check_size("agents", len(columns), sizes.MAX_AGENTS)
    agents = _subjects(frame, columns)
    _check_names(frame, agents, [frame.header_line] * len(agents), "agent")
    if kind == "rankings":
        lists = {a: (frame.lines[0], c.cells) for a, c in zip(agents, columns, strict=True)}
        return from_lists(frame, lists)
    frame.check_widths()
    sizes.check_size("agent-item pairs", len(frame.lines) * len(agents), sizes.MAX_RANKED)
    label = label_column(frame, columns)
    if label and not all(label.cells):  # a row with no name and no number is a heading
        kept = list(map(any, zip(label.cells, *(c.cells for c in columns), strict=True)))
        if not all(kept):
            frame = frame.keeping(kept)
            columns = [frame.columns[column.index] for column in columns]
            return _by_column(frame, reading._replace(columns=columns))
    frame.note_short_rows()
    items = label.cells if label else [str(row + 1) for row in range(len(frame.lines))]
    _check_names(frame, items, frame.lines)
    lines = dict(zip(items, frame.lines, strict=True))
    given = {agent: (items, column.cells) for agent, column in zip(agents, columns, strict=True)}
    found = from_numbers(frame, kind, items, given, lambda _, item: lines[item])
    others = [column for column in frame.free if column not in columns and column is not label]
    roles = {"name": [label] if label else [], "seats": seats_column(frame, others)}
    roles["group"] = frame.chosen.get("group", hinted(others, "group"))[:1]
    facts: dict[str, Any] = {}
    for column in roles["seats"]:
        facts["seats"] = seats_in(frame, items, column.cells, frame.lines)
    for column in roles["group"]:
        facts["groups"] = {i: group for i, group in zip(items, column.cells, strict=True) if group}
    return replace(found, roles=roles, facts=facts)


def _long(frame: Frame, reading: Reading) -> Preferences:
    frame.check_widths()
    who, what = reading.pair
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
    if reading.columns:
        cells = reading.columns[0].cells
        _without_repeated_pairs(frame, rows, named, cells, reading.shape.kind == "ranks")
        given = {agent: (named[agent], _taken(cells, own)) for agent, own in rows.items()}
        found = from_numbers(
            frame,
            reading.shape.kind,
            items,
            given,
            lambda agent, item: frame.lines[rows[agent][named[agent].index(item)]],
        )
    else:
        lists = {agent: (frame.lines[own[0]], named[agent]) for agent, own in rows.items()}
        found = replace(from_lists(frame, lists), items=items)
    first_rows = {agent: own[0] for agent, own in rows.items()}
    return replace(found, rows=first_rows, roles={"agent": [who], "name": [what]})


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
    stamp, faults, dropped = respondents.stamp_column(frame), [], []
    for agent in [agent for agent, items in named.items() if len(set(items)) < len(items)]:
        by_item: dict[str, list[int]] = {}
        for item, row in zip(named[agent], rows[agent], strict=True):
            by_item.setdefault(item, []).append(row)
        is_one_list = stamp or len({cells[row] for row in rows[agent]}) == len(rows[agent])
        kept = {}
        for item, own in by_item.items():
            latest = respondents.latest_row(frame, stamp, own) if own[1:] else own[0]
            kept[item] = latest
            if are_ranks and is_one_list:
                rivals = [r for r in own if not stamp or stamp.cells[r] == stamp.cells[latest]]
                kept[item] = min(rivals, key=lambda row: rough(cells[row]) or math.inf)
            elif not stamp and len({cells[row] for row in own}) > 1:
                again = f"agent {quote(agent)} has item {quote(item)} again"
                faults.append((frame.lines[own[1]], f"{again}, after line {frame.lines[own[0]]}"))
            dropped += [frame.lines[row] for row in own if row != kept[item]]
        named[agent], rows[agent] = list(kept), list(kept.values())
    if faults:
        raise frame.refusal(sorted(faults), "keep one")
    if dropped:
        frame.note("left out, as a later or better row has the same pair", sorted(dropped))
