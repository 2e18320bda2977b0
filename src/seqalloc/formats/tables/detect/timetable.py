"""The columns of a table of items that say when they meet."""

import re
from collections.abc import Callable, Sequence
from itertools import permutations

from seqalloc.formats.tables.cells.columns import Column, Roles
from seqalloc.formats.tables.cells.meetings import (
    days_in,
    has_hours,
    is_clock,
    is_unscheduled,
    meetings_in,
)
from seqalloc.formats.tables.detect.headers import header_words, hinted, hints, is_about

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
    days += [column for column in holding(days_in) if not hints(column)]
    ranges = [
        c
        for c in holding(has_hours)
        if is_about(c, "time", "days") or c.mostly(_WRITTEN_TIME.search)
    ]
    ends = [
        c
        for c in free
        if days and {"start", "begin", "end"} & {*header_words(c.title)} and c.is_whole
    ]
    clocks = max(holding(is_clock), ends, key=len)
    worded = [column for column in hinted(texts, "time") if column not in days]
    is_written = any(c.mostly(_WRITTEN_TIME.search) and not is_about(c, "period") for c in worded)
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
