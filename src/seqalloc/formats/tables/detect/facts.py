"""What each table beside the preferences is about: the items, their owners, or the agents."""

from collections.abc import Collection, Sequence
from itertools import product

from seqalloc.formats.tables.amounts import FEW, MOST
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.detect.headers import is_about, name_parts
from seqalloc.formats.tables.detect.identities import spellings_in
from seqalloc.formats.tables.detect.items import with_item_layout
from seqalloc.formats.tables.detect.roles import assign
from seqalloc.formats.tables.detect.seats import seats_column
from seqalloc.formats.tables.layout import OWNERS, ROLL

Names = Collection[str]


def with_fact_layouts(frames: list[Frame], items: Names, agents: Names, rules: str) -> list[Frame]:
    """`items` and `agents` have the spellings that the preferences name, if there are any."""
    links = [_owners_in(frame, frames, items) for frame in frames]
    referring, settled = {link[1] for link in links if link}, []
    for frame, link in zip(frames, links, strict=True):
        if link:
            frame = frame.having(shape=OWNERS).giving(owner=link[:1])
            frame = assign(frame, seats=seats_column).checked()
        elif names := _roll_names(frame, items, agents):
            frame = frame.having(shape=ROLL).giving(agent=names)
        else:
            frame = frame.giving(owner=[column for column in frame.columns if column in referring])
            frame = with_item_layout(frame, items, rules)
        settled.append(frame)
    return settled


def _matched(columns: Sequence[Column], known: Names) -> float:
    """The share of the rows that name something known, each name counted once."""
    return len(spellings_in(*columns).intersection(known)) / len(columns[0].cells[:LARGE_SAMPLE])


def _names_items(frame: Frame, items: Names) -> bool:
    return any(_matched([column], items) >= FEW for column in frame.columns[:SMALL_SAMPLE])


def _owners_in(frame: Frame, frames: Sequence[Frame], items: Names) -> list[Column]:
    """The names in a table of owners, and the column of another table that refers to them."""
    others = [other for other in frames if other is not frame]
    stated = [column for other in others for column in other.chosen.get("owner", ())]
    if frame.layout.shape != OWNERS:
        may_be_owners = others and (stated or items) and not _names_items(frame, items)
        has_caps = frame.column("seats") or any(column.is_whole for column in frame.free)
        if frame.layout.shape.kind or not (may_be_owners and has_caps):
            return []
    free = [c for other in others for c in other.free if c.kind != "number" or is_about(c, "id")]
    own = frame.chosen.get("owner") or frame.chosen.get("name") or frame.free[:SMALL_SAMPLE]
    pairs = product(own, stated or free[:SAMPLE])
    shares = {(a, b): _matched([a], spellings_in(b)) for a, b in pairs}
    if frame.layout.shape == OWNERS and not any(shares.values()):
        return [own[0], own[0]] if own else []  # the join will say that no item refers to them
    best = max(shares, key=shares.__getitem__, default=None)
    return list(best) if best and (frame.layout.shape == OWNERS or shares[best] >= MOST) else []


def _roll_names(frame: Frame, items: Names, agents: Names) -> list[Column]:
    """The columns that name the agents, if the table lists those and not the items."""
    is_stated = frame.layout.shape == ROLL
    if not is_stated and (frame.layout.shape.kind or not agents or _names_items(frame, items)):
        return []
    candidates = [frame.chosen.get("agent", []), name_parts(frame.free)]
    candidates += [[column] for column in frame.free[:SMALL_SAMPLE] if not column.counts_rows]
    names = max(filter(None, candidates), key=lambda own: _matched(own, agents), default=[])
    listed = len(spellings_in(*names).intersection(agents))
    return names if is_stated or listed > MOST * min(len(agents), len(frame.lines)) else []
