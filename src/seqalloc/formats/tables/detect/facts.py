"""What each table beside the preferences is about: the items, their owners, or the agents."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from seqalloc.formats.content import blaming
from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.columns import FEW, MOST, Column, joined_cells
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.detect.headers import name_parts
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


def _keys(*columns: Column) -> set[str]:
    cells = joined_cells(columns)[:LARGE_SAMPLE]
    return {spelling_of(cell).key for cell in set(cells) if not is_blank(cell)}


def _matched(columns: Sequence[Column], keys: Collection[str]) -> float:
    """The share of the rows that name one of the keys, each key counted once."""
    return len(_keys(*columns).intersection(keys)) / min(len(columns[0].cells), LARGE_SAMPLE)


def _item_share(frame: Frame, known: Known) -> float:
    return max(_matched([column], known.items or ()) for column in frame.columns[:SMALL_SAMPLE])


def _owners_in(frame: Frame, frames: Sequence[Frame], known: Known) -> tuple[Column, Column] | None:
    """The names in a table of owners, and the column of another table that refers to them."""
    is_stated = frame.layout.shape == OWNERS
    others = [other for other in frames if other is not frame and other.layout.shape != OWNERS]
    referring = [column for other in others for column in other.chosen.get("owner", ())]
    if frame.layout.shape.kind and not is_stated:
        return None
    if not (referring or is_stated or known.items):
        return None
    is_open = not referring
    if is_open:
        columns = (c for other in others if "owner" not in other.chosen for c in other.free)
        referring = [c for c in islice(columns, SAMPLE) if c.kind in ("text", "email")]
    own = frame.chosen.get("owner") or frame.chosen.get("name") or frame.free[:SMALL_SAMPLE]
    shares = {(a, b): _matched([a], _keys(b)) for b in referring for a in own if a.variety > MOST}
    best = max(shares, key=shares.__getitem__, default=None)
    if is_stated:
        return best if best and shares[best] else (own[0], own[0])
    if best is None or shares[best] < MOST:
        return None
    as_items = _item_share(frame, known)
    has_fewer_rows = len(best[0].cells) < len(best[1].cells)
    has_numbers = frame.column("seats") or any(column.is_whole for column in frame.free)
    if is_open:
        return best if has_numbers and has_fewer_rows and as_items < FEW else None
    return best if has_numbers and (has_fewer_rows or as_items < shares[best]) else None


def _with_owners_layout(frame: Frame, names: Column) -> Frame:
    others = [column for column in frame.free if column is not names]
    if not (seats := seats_column(frame, others, is_alone=len(others) == 1)):
        remedy = f"name it with {frame.option('column', 'seats=HEADER')}"
        raise frame.refusal([(frame.top_line, "no column gives the owners' seats")], remedy)
    return frame.settled(OWNERS, {"owner": [names], "seats": seats})


def _roll_names(frame: Frame, known: Known) -> list[Column]:
    """The columns that name the agents, if the table lists those and not the items."""
    is_stated = frame.layout.shape == ROLL
    if not is_stated and (frame.layout.shape.kind or not known.agents):
        return []
    candidates = [frame.chosen.get("agent"), name_parts(frame.free)]
    candidates += [[column] for column in frame.free[:SMALL_SAMPLE] if not column.counts_rows]
    if not (shares := {tuple(c): _matched(c, known.agents) for c in candidates if c}):
        return []
    names = max(shares, key=shares.__getitem__)
    has_agents = len(_keys(*names).intersection(known.agents)) > MOST * len(known.agents)
    is_roll = (has_agents or shares[names] > MOST) and _item_share(frame, known) < FEW
    return list(names) if is_stated or is_roll else []
