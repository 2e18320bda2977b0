"""The columns of a table of items that say when they meet."""

from collections.abc import Callable
from itertools import permutations

from seqalloc.formats.tables.amounts import MOST, share_of
from seqalloc.formats.tables.cells import meetings
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.meetings import (
    WRITTEN_TIME,
    has_hours,
    is_unscheduled,
    meetings_in,
)
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.detect.headers import header_words, hinted, hints_of, is_about
from seqalloc.formats.tables.detect.regularity import first_rows
from seqalloc.formats.tables.detect.roles import assign, first_hinted

_ENDS = {"start", "begin", "end"}
_TIMES = {"time", "start", "period"}


def with_meetings(frame: Frame) -> Frame:
    """Of hours in one column, hours in two, and a named period: what can be read best."""
    free = [column for column in frame.free[:SAMPLE] if _may_say_when(column)]
    days = [c for c in hinted(free, "days") if c.kind == "text" and not _holds(c, has_hours)]
    days += [c for c in free if _holds(c, meetings.days_in) and not hints_of(c.title)]
    found = _times([column for column in free if column not in days], has_days=bool(days))
    if any(frame.chosen.get(role) == [] for own in found[:1] for role in own):
        frame.note("its times are not used, so an agent may get items that meet at once")
    if found and not frame.chosen.keys() & _TIMES:
        best = min(found, key=lambda roles: _faults(roles)[0])
        frame = frame.giving(**{role: [column] for role, column in best.items()})
    if not frame.column(*_TIMES):
        return frame
    return assign(frame, days=lambda _: days[:1], term=first_hinted("term"))


def _may_say_when(column: Column) -> bool:
    """A date says when the row was changed, unless its header says otherwise."""
    is_of_meeting = column.title and {"time", *_ENDS}.issuperset(header_words(column.title))
    is_stamp = column.kind == "date" and not is_of_meeting
    return not (is_stamp or all(map(is_unscheduled, column.sample)))


def _times(free: list[Column], has_days: bool) -> list[dict[str, Column]]:
    """The ways in which columns may give the hours, the likeliest first."""
    hours = [column for column in free if _holds(column, has_hours)]
    hours = [c for c in hours if is_about(c, "time", "days") or c.mostly(_is_written_meeting)]
    ends = [c for c in free if has_days and c.is_whole and _ENDS & {*header_words(c.title)}]
    clocks = max([column for column in free if _holds(column, meetings.is_clock)], ends, key=len)
    pairs = [{"start": start, "end": end} for start, end in permutations(clocks[:2], 2)]
    worded = [column for column in hinted(free, "time") if column.kind == "text"]
    written = [c for c in worded if c.mostly(WRITTEN_TIME.search) and not is_about(c, "period")]
    found = [{"time": column} for column in hours] + sorted(pairs, key=_faults)[:1]
    found += [{"time": column} for column in written]
    return found or [{"period": column} for column in hinted(free, "period") + worded][:1]


def _is_written_meeting(cell: str) -> bool:
    """`9:50-11:30` and `W 950-1130` are, and `10-12` may be a range of sizes."""
    return bool(WRITTEN_TIME.search(cell) or (cell[0].isalpha() and meetings_in({"time": cell})))


def _holds(column: Column, test: Callable[[str], object]) -> bool:
    return share_of(test, (c for c in column.sample[:SAMPLE] if not is_unscheduled(c))) > MOST


def _faults(roles: dict[str, Column]) -> tuple[int, int]:
    """The rows that cannot be read; and the minutes of the rest, which swapped ends make many."""
    rows = first_rows(list(roles.values()))
    read = [meetings_in(dict(zip(roles, row, strict=True))) for row in rows]
    return read.count(None), sum(each.end - each.start for own in read for each in own or ())
