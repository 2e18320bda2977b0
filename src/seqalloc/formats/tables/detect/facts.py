"""What each table beside the preferences is about: the items, their owners, or the agents."""

from collections.abc import Collection, Sequence
from itertools import product

from seqalloc.formats.options import Options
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


def with_fact_layouts(
    frames: Sequence[Frame],
    items: Collection[str] | None,
    agents: Collection[str],
    options: Options,
) -> list[Frame]:
    """`items` and `agents` have the spellings that the preferences name."""
    links = [_owners_in(frame, frames, items or ()) for frame in frames]
    referring, settled = {link[1] for link in links if link}, []
    for frame, link in zip(frames, links, strict=True):
        if link:
            frame = assign(frame.having(shape=OWNERS).giving(owner=link[:1]), seats=seats_column)
            if not frame.column("seats"):
                remedy = f"name it with {frame.option('column', 'seats=HEADER')}"
                raise frame.refusal("no column gives the owners' seats", remedy)
        elif names := _roll_names(frame, items or (), agents):
            frame = frame.having(shape=ROLL).giving(agent=names)
        else:
            frame = frame.giving(owner=[column for column in frame.columns if column in referring])
            frame = with_item_layout(frame, items, options)
        settled.append(frame)
    return settled


def _matched(columns: Sequence[Column], known: Collection[str]) -> float:
    """The share of the rows that name something known, each name counted once."""
    return len(spellings_in(*columns).intersection(known)) / len(columns[0].cells[:LARGE_SAMPLE])


def _names_items(frame: Frame, items: Collection[str]) -> bool:
    return bool(items) and any(_matched([c], items) >= FEW for c in frame.columns[:SMALL_SAMPLE])


def _owners_in(frame: Frame, frames: Sequence[Frame], items: Collection[str]) -> list[Column]:
    """The names in a table of owners, and the column of another table that refers to them."""
    is_stated = frame.layout.shape == OWNERS
    others = [other for other in frames if other is not frame and other.layout.shape != OWNERS]
    referring = [column for other in others for column in other.chosen.get("owner", ())]
    is_apart = bool(items and others) and not _names_items(frame, items)
    if not is_stated and (frame.layout.shape.kind or not (referring or is_apart)):
        return []
    free = [column for other in others if "owner" not in other.chosen for column in other.free]
    referring = referring or [c for c in free[:SAMPLE] if c.kind != "number" or is_about(c, "id")]
    own = frame.chosen.get("owner") or frame.chosen.get("name") or frame.free[:SMALL_SAMPLE]
    pairs = product([column for column in own if column.variety > MOST], referring)
    shares = {(a, b): _matched([a], spellings_in(b)) for a, b in pairs}
    best = list(max(filter(shares.get, shares), key=shares.__getitem__, default=()))
    if is_stated:
        return best or own[:1] * 2
    has_caps = frame.column("seats") or any(c.is_whole for c in frame.free if c not in best)
    is_shorter = best and len(frame.lines) < len(best[1].cells)
    return (
        best
        if max(shares.values(), default=0) >= MOST and has_caps and (is_shorter or is_apart)
        else []
    )


def _roll_names(frame: Frame, items: Collection[str], agents: Collection[str]) -> list[Column]:
    """The columns that name the agents, if the table lists those and not the items."""
    is_stated = frame.layout.shape == ROLL
    if not is_stated and (frame.layout.shape.kind or not agents or _names_items(frame, items)):
        return []
    candidates = [frame.chosen.get("agent", []), name_parts(frame.free)]
    candidates += [[column] for column in frame.free[:SMALL_SAMPLE] if not column.counts_rows]
    names = max(filter(None, candidates), key=lambda own: _matched(own, agents), default=[])
    listed = len(spellings_in(*names).intersection(agents))
    return names if is_stated or listed > MOST * min(len(agents), len(frame.lines)) else []
