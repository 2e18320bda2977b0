"""A way to read a whole table, and the choice among several."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from seqalloc.base.errors import flag
from seqalloc.formats.common.question import Reply
from seqalloc.formats.tables.columns import Column, listed
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.wishes import PREFERENCE_ROLES, Shape

_MEANINGS = {
    "items": "a table of items",
    "rankings": "choices (best first)",
    "ranks": "ranks (1 is best)",
    "values": "values (more is better)",
}
_LAYOUTS = {"by-column": ", an agent in each column", "long": ", a row for each agent and item"}


class Support(IntEnum):
    """How well a table bears a reading out."""

    UNLIKELY = -1  # is there for those who ask for it
    POSSIBLE = 0  # is offered, but never assumed
    LIKELY = 1  # the cells fit
    SURE = 2  # and the headers say so
    CERTAIN = 3  # in words that nothing else has


class Reading(NamedTuple):
    """`columns` hold the preferences. A long table has its agents and items in `pair`."""

    support: Support
    shape: Shape
    columns: Sequence[Column] = ()
    pair: Sequence[Column] = ()

    @property
    def meaning(self) -> str:
        columns = listed([*self.pair, *self.columns])
        where = f" in {columns}" if columns else ""
        return _MEANINGS[self.shape.kind] + where + _LAYOUTS.get(self.shape.layout, "")


def best_of(readings: Sequence[Reading], shape: Shape) -> list[Reading]:
    """Those of a shape that have the most support."""
    fitting = [reading for reading in readings if shape.allows(reading.shape)]
    most = max((reading.support for reading in fitting), default=None)
    return [reading for reading in fitting if reading.support == most]


def choose(frame: Frame, readings: Sequence[Reading], shape: Shape) -> Reading:
    """The reading that is clearly best. Otherwise the user is asked."""
    best = best_of(readings, shape)
    if len(best) == 1 and (best[0].support >= Support.LIKELY or shape.kind):
        return best[0]
    if not best or (best[0].support < Support.POSSIBLE and not shape.kind):
        cause = "the table has one column" if len(frame.free) == 1 else "no preferences were found"
        hint = f"{flag('column', 'choices=#2-#5')}, or ranks= or values= in its place"
        line = frame.header_line or frame.lines[0]
        raise frame.refusal([(line, cause)], f"name the columns that hold them, as in {hint}")
    best.sort(key=lambda reading: reading.shape.kind != "items")
    is_about_numbers = {each.shape.kind for each in best} == {"ranks", "values"}
    raise frame.question(
        "the numbers could be ranks or values"
        if is_about_numbers
        else "the table's shape is not clear",
        (_answer(frame, reading, readings) for reading in best),
    )


def _answer(frame: Frame, reading: Reading, readings: Sequence[Reading]) -> Reply:
    """The shortest options that leave this reading alone."""
    kind = Shape(reading.shape.kind)
    for shape in (kind, reading.shape):
        if best_of(readings, shape) == [reading] and not reading.pair:
            return frame.answer(reading.meaning, shape=str(shape))
    roles = [
        (role, [column]) for role, column in zip(("agent", "name"), reading.pair, strict=False)
    ]
    roles += [(PREFERENCE_ROLES[reading.shape.kind], [*reading.columns])] * bool(reading.columns)
    columns = [frame.naming(role, columns) for role, columns in roles]
    is_implied = reading.shape.layout == "by-row" and not frame.wishes.shape.layout
    is_implied &= not any(
        r.support >= Support.LIKELY and r.shape.layout == "by-column" for r in readings
    )
    return frame.answer(
        reading.meaning, shape="" if is_implied else str(reading.shape), column=columns
    )
