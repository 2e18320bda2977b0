"""The columns of a table of items that say when they meet."""

from collections.abc import Callable, Sequence
from itertools import permutations

from seqalloc.formats.tables.cells.columns import MOST, Column, Roles, share_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.meetings import (
    WRITTEN_TIME,
    days_in,
    has_hours,
    is_clock,
    is_unscheduled,
    meetings_in,
)
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.detect.headers import header_words, hinted, hints, is_about
from seqalloc.formats.tables.detect.regularity import first_rows

_ENDS = frozenset({"start", "begin", "end"})


def meeting_columns(frame: Frame, free: Sequence[Column]) -> Roles:
    """Of hours in one column, hours in two, and a named period: the first that can be read."""
    free = [c for c in free[:SAMPLE] if not all(map(is_unscheduled, c.sample)) and not _is_stamp(c)]
    texts = [column for column in free if column.kind == "text"]
    days = [column for column in hinted(texts, "days") if not _holds(column, has_hours)]
    days += [column for column in free if _holds(column, days_in) and not hints(column)]
    worded = [column for column in hinted(texts, "time") if column not in days]
    ranges = [
        column
        for column in free
        if _holds(column, has_hours)
        if is_about(column, "time", "days") or column.mostly(_is_written_meeting)
    ]
    ends = [c for c in free if days and c.is_whole and _ENDS.intersection(header_words(c.title))]
    clocks = max([column for column in free if _holds(column, is_clock)], ends, key=len)
    candidates: list[Roles] = [{"time": [column]} for column in ranges]
    if len(clocks) > 1:
        start, end = max(permutations(clocks[:2]), key=lambda pair: _free_minutes(*pair))
        candidates.append({"start": [start], "end": [end]})
    if any(c.mostly(WRITTEN_TIME.search) and not is_about(c, "period") for c in worded):
        candidates.append({"time": worded[:1]})
    periods = [column for column in hinted(free, "period") + worded if column not in days]
    if periods and not candidates:
        candidates.append({"period": periods[:1]})
    if candidates and any(frame.chosen.get(role) == [] for role in candidates[0]):
        frame.note("its times are not used, so an agent may get items that meet at once")
    stated = [role for role in ("time", "start", "period") if role in frame.chosen]
    found = min(candidates, key=_unreadable) if candidates and not stated else {}
    has_times = found or any(map(frame.column, stated))
    return found | {"days": days[:1], "term": hinted(free, "term")[:1]} if has_times else {}


def _is_written_meeting(cell: str) -> bool:
    """`9:50-11:30` and `W 950-1130` are, and `10-12` may be a range of sizes."""
    has_days = cell[0].isalpha() and meetings_in({"time": cell})
    return bool(has_days or WRITTEN_TIME.search(cell))


def _is_stamp(column: Column) -> bool:
    """A date with a time of day says when a row was changed, unless its header says otherwise."""
    is_of_meeting = {"time", *_ENDS}.issuperset(header_words(column.title))
    return column.kind == "date" and not (column.title and is_of_meeting)


def _holds(column: Column, test: Callable[[str], object]) -> bool:
    return share_of(test, (c for c in column.sample[:SAMPLE] if not is_unscheduled(c))) > MOST


def _unreadable(roles: Roles) -> float:
    rows = first_rows([columns[0] for columns in roles.values()])
    return share_of(lambda row: meetings_in(dict(zip(roles, row, strict=True))) is None, rows)


def _free_minutes(start: Column, end: Column) -> int:
    """The minutes of a day that the first classes leave free, which wrong ends make few."""
    rows = first_rows([start, end])
    found = (meetings_in({"start": first, "end": last}) or () for first, last in rows)
    return sum(24 * 60 - (meeting.end - meeting.start) for each in found for meeting in each)
