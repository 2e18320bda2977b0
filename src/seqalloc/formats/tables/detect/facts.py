"""What each table beside the preferences is about: the items, their owners, or the agents."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from seqalloc.formats.content import blaming
from seqalloc.formats.tables.cells.columns import FEW, MOST, Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.detect.headers import is_about, name_parts
from seqalloc.formats.tables.detect.identities import spellings_in
from seqalloc.formats.tables.detect.items import with_item_layout
from seqalloc.formats.tables.detect.seats import seats_column
from seqalloc.formats.tables.layout import OWNERS, ROLL


class Known(NamedTuple):
    """The spellings of the items and the agents that the preferences name."""

    items: Collection[str] | None = None
    agents: Collection[str] = ()


def with_fact_layouts(
    frames: Sequence[Frame], known: Known, groups: Collection[str]
) -> list[Frame]:
    """`groups` are the words of the limits and the lineup."""
    owners = {id(frame): _owners_in(frame, frames, known) for frame in frames}
    owner_columns = {link[1] for link in owners.values() if link}
    settled = []
    for frame in frames:
        with blaming(frame.file):
            if link := owners[id(frame)]:
                settled.append(_with_owners_layout(frame, link[0]))
            elif names := _roll_names(frame, known):
                settled.append(frame.settled(ROLL, {"agent": names}))
            else:
                own = [column.index + 1 for column in frame.columns if column in owner_columns]
                columns = {**frame.layout.columns, "owner": own} if own else frame.layout.columns
                frame = replace(frame, layout=replace(frame.layout, columns=columns))
                settled.append(with_item_layout(frame, known.items, groups))
    return settled


def _matched(frame: Frame, keys: set[str], known: Collection[str]) -> float:
    """The share of the rows that name something known, each name counted once."""
    return len(keys.intersection(known)) / min(len(frame.lines), LARGE_SAMPLE)


def _names_items(frame: Frame, known: Known) -> bool:
    columns = frame.columns[:SMALL_SAMPLE]
    return any(
        _matched(frame, spellings_in(column), known.items or ()) >= FEW for column in columns
    )


def _owners_in(frame: Frame, frames: Sequence[Frame], known: Known) -> tuple[Column, Column] | None:
    """The names in a table of owners, and the column of another table that refers to them."""
    is_stated = frame.layout.shape == OWNERS
    others = [other for other in frames if other is not frame and other.layout.shape != OWNERS]
    referring = [column for other in others for column in other.chosen.get("owner", ())]
    names_items = bool(others) and _names_items(frame, known)
    may_be_unasked = known.items and not names_items
    if not is_stated and (frame.layout.shape.kind or not (referring or may_be_unasked)):
        return None
    if not referring:
        columns = (c for other in others if "owner" not in other.chosen for c in other.free)
        referring = [
            column
            for column in islice(columns, SAMPLE)
            if column.kind != "number" or is_about(column, "id")
        ]
    own = frame.chosen.get("owner") or frame.chosen.get("name") or frame.free[:SMALL_SAMPLE]
    keys = {column: spellings_in(column) for column in (*own, *referring)}
    pairs = product([column for column in own if column.variety > MOST], referring)
    shares = {(a, b): _matched(frame, keys[a], keys[b]) for a, b in pairs}
    best = max(shares, key=shares.__getitem__, default=None)
    if is_stated:
        return best if best and shares[best] else (own[0], own[0])
    if best is None or shares[best] < MOST:
        return None
    has_caps = frame.column("seats") or any(c.is_whole for c in frame.free if c is not best[0])
    is_shorter = len(frame.lines) < len(best[1].cells)
    return best if has_caps and (is_shorter or not names_items) else None


def _with_owners_layout(frame: Frame, names: Column) -> Frame:
    others = [column for column in frame.free if column is not names]
    if not (seats := seats_column(frame, others, is_alone=len(others) == 1)):
        remedy = f"name it with {frame.option('column', 'seats=HEADER')}"
        raise frame.refusal([(frame.top_line, "no column gives the owners' seats")], remedy)
    return frame.settled(OWNERS, {"owner": [names], "seats": seats})


def _roll_names(frame: Frame, known: Known) -> list[Column]:
    """The columns that name the agents, if the table lists those and not the items."""
    is_stated = frame.layout.shape == ROLL
    if not is_stated and (
        frame.layout.shape.kind or not known.agents or _names_items(frame, known)
    ):
        return []
    candidates = [frame.chosen.get("agent"), name_parts(frame.free)]
    candidates += [[column] for column in frame.free[:SMALL_SAMPLE] if not column.counts_rows]
    if not (
        shares := {
            tuple(c): _matched(frame, spellings_in(*c), known.agents) for c in candidates if c
        }
    ):
        return []
    names = max(shares, key=shares.__getitem__)
    has_agents = len(spellings_in(*names).intersection(known.agents)) > MOST * len(known.agents)
    return list(names) if is_stated or has_agents or shares[names] > MOST else []
