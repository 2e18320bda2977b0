"""The columns that say who answered, and when."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

from seqalloc.formats.tables.cells.columns import COUPLE, MOST, NEARLY_ALL, Column, Roles
from seqalloc.formats.tables.cells.dates import moments
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE
from seqalloc.formats.tables.detect.headers import (
    asks_who,
    hinted,
    hints,
    is_about,
    is_titled,
    name_parts,
)

_NAME_WORDS = 6  # the first hints of "identity" are words for a name
_LAST_YEAR = 2100  # a number up to this may be a year, and is no id


def is_bookkeeping(column: Column) -> bool:
    """Whether a column is about the respondent or the form, and not about items."""
    return (
        column.kind in ("date", "email")
        or is_titled(column, "stamp", "identity", "agent", "total", "remark", "first", "last")
        or asks_who(column.title)
    )


def respondent_roles(frame: Frame, used: Collection[Column]) -> Roles:
    """An address that most rows share is a teacher's, and tells no one apart."""
    emails = [c for c in _not_ignored(frame) if c.kind == "email" and c.variety > MOST]
    return {
        "agent": frame.chosen["agent"] if "agent" in frame.chosen else _agent_columns(frame, used),
        "timestamp": stamp_columns(frame),
        "email": frame.chosen.get("email", emails[:1]),
    }


def _not_ignored(frame: Frame) -> list[Column]:
    ignored = set(frame.chosen.get("ignore", ()))
    return [column for column in frame.columns if column not in ignored]


def _agent_columns(frame: Frame, used: Collection[Column]) -> list[Column]:
    """The column that names the agents, or the two for their first and last names."""
    taken = {*used, *frame.chosen.get("picks", ())}
    free = [c for c in _not_ignored(frame) if c not in taken and _has_names(c)]
    start = min((column.index for column in used), default=len(frame.columns))
    return _by_header(free) or _by_cells(free, start)


def _by_header(free: Sequence[Column]) -> list[Column]:
    identities = [c for c in hinted(free, "identity") if is_titled(c, "identity")]
    names = [c for c in identities if hints(c)["identity"] < _NAME_WORDS]
    parts = name_parts(free)
    names = [c for c in names if c not in parts or len(set(c.cells)) == len(c.cells)]
    personal = [[column] for column in hinted(free, "agent") + names]
    others = [[c] for c in free if asks_who(c.title)] + [[column] for column in identities]
    for columns in filter(None, [*personal, parts, *others]):
        if columns is parts or columns[0].variety > MOST:
            return columns
    return personal[0] if personal else []


def _by_cells(free: Sequence[Column], start: int) -> list[Column]:
    """Addresses, or varied cells to the left of the preferences, which begin at `start`."""
    found = [
        column
        for column in free
        if column.kind != "date" and column.variety > MOST and column.fullness > MOST
        if column.kind == "email" or (column.index < start and not is_about(column, "trait"))
        if column.kind != "number" or column is free[0] or _holds_ids(column)
    ]
    found.sort(key=lambda column: (column.variety < NEARLY_ALL, column.counts_rows))
    return found[:1]


def _holds_ids(column: Column) -> bool:
    """Long numbers of one length, and not round as amounts are."""
    has_one_length = len(set(map(len, column.sample))) == 1
    is_round = column.mostly(lambda cell: cell.endswith("0"))
    return column.is_whole and has_one_length and not is_round and max(column.numbers) > _LAST_YEAR


def _has_names(column: Column) -> bool:
    return any(cell.lower() not in ("", "anonymous") for cell in column.cells[:LARGE_SAMPLE])


def stamp_columns(frame: Frame) -> list[Column]:
    """The time of submission, if a column has it."""
    found = (c for c in _not_ignored(frame) if is_titled(c, "stamp") or _holds_stamps(c))
    return frame.chosen.get("timestamp", list(islice(found, 1)))


def _holds_stamps(column: Column) -> bool:
    """Dates without a time of day, if spread over more than two months, may be birthdays."""
    if column.kind != "date":
        return False
    if re.search(r"[ T]\d\d?[:.]\d\d", column.sample[0]):
        return True
    months = ([12 * year + month for year, month, *_ in r.values()] for r in moments(column.sample))
    return any(len(each) > COUPLE and max(each) - min(each) <= 1 for each in months)
