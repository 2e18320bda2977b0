"""The columns of a table of items that say when they meet."""

from collections.abc import Callable
from itertools import permutations

from seqalloc.formats.tables.amounts import MOST, share_of
from seqalloc.formats.tables.cells import meetings
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.meetings import WRITTEN_TIME, is_unscheduled, meetings_in
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.detect.headers import header_words, hinted, hints_of, is_about
from seqalloc.formats.tables.detect.regularity import first_rows
from seqalloc.formats.tables.detect.roles import assign

_ENDS = {"start", "begin", "end"}
_TIMES = {"time", "start", "period"}


def with_meetings(frame: Frame) -> Frame:
    """Of hours in one column, hours in two, and a named period: the first that can be read."""
    free = [
        c for c in frame.free[:SAMPLE] if not (all(map(is_unscheduled, c.sample)) or _is_stamp(c))
    ]
    texts, hours = (
        [c for c in free if c.kind == "text"],
        [c for c in free if _holds(c, meetings.has_hours)],
    )
    days = [column for column in hinted(texts, "days") if column not in hours]
    days += [c for c in free if _holds(c, meetings.days_in) and not hints_of(c.title)]
    worded = [column for column in hinted(texts, "time") if column not in days]
    ends = [c for c in free if days and c.is_whole and _ENDS.intersection(header_words(c.title))]
    clocks = max([column for column in free if _holds(column, meetings.is_clock)], ends, key=len)
    found = [
        {"time": c} for c in hours if is_about(c, "time", "days") or c.mostly(_is_written_meeting)
    ]
    pairs = sorted(permutations(clocks[:2], 2), key=lambda pair: -_free_minutes(*pair))
    found += [{"start": start, "end": end} for start, end in pairs[:1]]
    found += [
        {"time": c} for c in worded if c.mostly(WRITTEN_TIME.search) and not is_about(c, "period")
    ]
    found = found or [{"period": c} for c in hinted(free, "period") + worded if c not in days][:1]
    if any(frame.chosen.get(role) == [] for own in found[:1] for role in own):
        frame.note("its times are not used, so an agent may get items that meet at once")
    if found and not frame.chosen.keys() & _TIMES:
        frame = frame.giving(**{role: [c] for role, c in min(found, key=_unreadable).items()})
    if not any(map(frame.column, _TIMES)):
        return frame
    return assign(frame, days=lambda _: days[:1], term=lambda _: hinted(free, "term")[:1])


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


def _unreadable(roles: dict[str, Column]) -> float:
    rows = first_rows(list(roles.values()))
    return share_of(lambda row: meetings_in(dict(zip(roles, row, strict=True))) is None, rows)


def _free_minutes(start: Column, end: Column) -> int:
    """The minutes of a day that the first classes leave free, which wrong ends make few."""
    rows = first_rows([start, end])
    found = (meetings_in({"start": first, "end": last}) or () for first, last in rows)
    return sum(24 * 60 - (meeting.end - meeting.start) for each in found for meeting in each)
