"""The rest of the layout of a table of preferences, once its reading is chosen."""

from collections.abc import Sequence
from typing import Any

from seqalloc.formats.tables.cells.columns import MOST, Column, Roles
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.cells.words import place_in
from seqalloc.formats.tables.detect.headers import hinted
from seqalloc.formats.tables.detect.matrices import is_ranked_from_worst
from seqalloc.formats.tables.detect.packed import packing_of
from seqalloc.formats.tables.detect.readings import Reading
from seqalloc.formats.tables.detect.respondents import (
    is_bookkeeping,
    respondent_roles,
    stamp_columns,
)
from seqalloc.formats.tables.detect.seats import seats_column, seats_row
from seqalloc.formats.tables.layout import PREFERENCE_ROLES

_DWARFS = 10  # times the next largest number, at its least


def with_profile_layout(frame: Frame, reading: Reading) -> Frame:
    kind, arrangement = reading.shape
    roles = {PREFERENCE_ROLES[kind]: list(reading.columns)}
    switches: dict[str, Any] = {}
    if arrangement == "long":
        agent, item = reading.pair
        roles |= {"agent": [agent], "name": [item], "timestamp": stamp_columns(frame)}
    elif arrangement == "by-row":
        roles |= respondent_roles(frame, reading.columns)
        find = _list_switches if kind == "rankings" else _matrix_switches
        switches = find(frame, reading, roles["agent"])
    elif kind != "rankings":
        roles |= _roles_beside_agents(frame, reading.columns)
    return frame.settled(reading.shape, roles, **switches)


def _list_switches(frame: Frame, reading: Reading, labels: Sequence[Column]) -> dict[str, Any]:
    first, last = reading.columns[0], reading.columns[-1]
    if place_in(first.title) and place_in(last.title) is None:
        frame.note(f"{last} was read as the last choice")
    if first is not last:
        return {}
    separator = packing_of(first)
    if not separator and "choices" in frame.chosen:  # its lists may be too few to tell by
        separator = next((mark for mark in ";>|" if mark in "".join(first.sample)), "")
    return {"list_separator": separator}


def _matrix_switches(frame: Frame, reading: Reading, labels: Sequence[Column]) -> dict[str, Any]:
    if reading.shape.kind == "values" and "values" not in frame.chosen:
        _note_assumptions(frame, reading.columns, labels)
    is_open = reading.shape.kind == "ranks" and not frame.layout.shape.kind
    return {
        "seats_row": seats_row(frame, labels[0].cells if labels else (), reading.columns),
        "worst_first": is_open and is_ranked_from_worst(reading.columns),
    }


def _note_assumptions(frame: Frame, columns: Sequence[Column], labels: Sequence[Column]) -> None:
    """What cells cannot show: that the rows are agents, and that a large number is a worth."""
    is_unknown = labels and labels[0].title and not is_bookkeeping(labels[0])
    if is_unknown and not frame.layout.shape.arrangement and len(columns) > len(frame.lines):
        option = frame.option("shape", "values-by-column")
        frame.note(f"each row was read as an agent; if {labels[0]} names items, use {option}")
    *rest, top = sorted(columns[:SAMPLE], key=lambda column: max(column.numbers, default=0))
    next_largest = max(rest[-1].numbers, default=0) if rest else 0
    if next_largest > 0 and min(top.numbers, default=0) > _DWARFS * next_largest:
        option = frame.option("column", frame.naming("ignore", [top]))
        frame.note(f"{top} dwarfs the other items; if it is none, use {option}")


def _roles_beside_agents(frame: Frame, agents: Sequence[Column]) -> Roles:
    """Where the rows are items, other columns may be about those."""
    used = set(agents)
    others = [column for column in frame.free if column not in used]
    label = label_column(frame, others)
    others = [column for column in others if column is not label]
    return {
        "name": [label] if label else [],
        "seats": seats_column(frame, others),
        "group": frame.chosen.get("group", hinted(others, "group"))[:1],
        **{role: frame.chosen.get(role, []) for role in ("owner", "minimum")},
    }


def label_column(frame: Frame, others: Sequence[Column]) -> Column | None:
    """The column that names the items, where they are the rows."""
    others = [column for column in others if column.sample]
    named = frame.chosen.get("name") or hinted(others, "item") + hinted(others, "name")
    found = [*named, *(column for column in others if column.variety > MOST)]
    return max(found, key=lambda column: column.share(frame.elsewhere) > MOST, default=None)
