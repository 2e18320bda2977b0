"""The columns of a table of items that say when they meet."""

import re
from collections.abc import Callable, Sequence
from itertools import permutations

from seqalloc.base.errors import flag, quote, some
from seqalloc.formats.tables.cells.columns import Column, hinted
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.wishes import MEETING_ROLES
from seqalloc.formats.tables.cells.words import header_words
from seqalloc.formats.tables.items.entries import Entry
from seqalloc.formats.tables.items.identities import Roles
from seqalloc.formats.tables.items.meetings import (
    days_in,
    has_hours,
    is_clock,
    is_unscheduled,
    meetings_in,
)

_WRITTEN_TIME = re.compile(r"\d[:h]\d|\d ?[ap]m", re.IGNORECASE)


def meeting_columns(free: Sequence[Column]) -> Roles:
    """Hours in one column or in two, else a named period; and with either, days and a term."""
    free = [column for column in free[:100] if not all(map(is_unscheduled, column.sample))]

    def holding(test: Callable[[str], object]) -> list[Column]:
        given = {c: [cell for cell in c.sample[:50] if not is_unscheduled(cell)] for c in free}
        return [
            c for c, cells in given.items() if 2 * sum(map(bool, map(test, cells))) > len(cells)
        ]

    texts = [column for column in free if column.kind == "text"]
    days = [c for c in hinted(texts, "days") if c not in holding(has_hours)]
    days += [column for column in holding(days_in) if not column.hints]
    ranges = [
        c
        for c in holding(has_hours)
        if c.is_about("time", "days") or c.mostly(_WRITTEN_TIME.search)
    ]
    ends = [
        c
        for c in free
        if days and {"start", "begin", "end"} & {*header_words(c.title)} and c.is_whole
    ]
    clocks = max(holding(is_clock), ends, key=len)
    worded = [column for column in hinted(texts, "time") if column not in days]
    is_written = any(c.mostly(_WRITTEN_TIME.search) and not c.is_about("period") for c in worded)
    if ranges or (is_written and not clocks[1:]):
        found = {"time": (ranges or worded)[:1]}
    elif clocks[1:]:
        start, end = max(permutations(clocks[:2]), key=lambda pair: _readable(*pair))
        found = {"start": [start], "end": [end]}
    elif periods := [c for c in hinted(free, "period") + worded if c not in days]:
        found = {"period": periods[:1]}
    else:
        return {}
    return found | {"days": days[:1], "term": hinted(free, "term")[:1]}


def _readable(start: Column, end: Column) -> int:
    """The minutes of a day that the first classes leave free, which wrong ends make few."""
    pairs = zip(start.cells[:50], end.cells, strict=False)
    found = (meetings_in({"start": first, "end": last}) or () for first, last in pairs)
    return sum(24 * 60 - (meeting.end - meeting.start) for each in found for meeting in each)


def add_meetings(frame: Frame, roles: Roles, entries: Sequence[Entry]) -> None:
    columns = {role: roles[role][0] for role in MEETING_ROLES if role in roles}
    if not columns:
        return
    rows, faults = {line: row for row, line in enumerate(frame.lines)}, []
    for entry in entries:
        cells = {role: column.cells[rows[entry.lines[0]]] for role, column in columns.items()}
        if (meetings := meetings_in(cells)) is None:
            written = " ".join(cell for role, cell in cells.items() if role != "term").strip()
            faults.append((entry.lines[0], f"cannot read the time {quote(written)}"))
        entry.sections = (tuple(meetings or ()),)
    if faults:
        off = [f"{frame.wishes.prefix}{role}=" for role in columns if role not in ("days", "term")]
        raise frame.refusal(
            faults, f"write it as MWF 11:00-12:15, or use no times with {flag('column', *off)}"
        )
    if untimed := [entry.name for entry in entries if not entry.sections[0]]:
        frame.note(f"items without a time clash with nothing: {some(untimed)}")
