"""A way to read a whole table, and the choice among several."""

from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from seqalloc.base.errors import flag
from seqalloc.formats.tables.cells.columns import COUPLE, Column, listed
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.words import LONGEST_SCALE
from seqalloc.formats.tables.layout import ITEMS, PREFERENCE_ROLES, Shape

_MEANINGS = {
    "items": "a table of items",
    "rankings": "choices (best first)",
    "ranks": "ranks (1 is best)",
    "values": "values (more is better)",
}
_ARRANGEMENTS = {
    "by-column": ", an agent in each column",
    "long": ", a row for each agent and item",
}


class Support(IntEnum):
    """How well a table bears a reading out."""

    CONTRARY = -2  # the table shows otherwise
    UNLIKELY = -1  # is there for those who ask for it
    POSSIBLE = 0  # is offered, but never assumed
    LIKELY = 1  # the cells fit
    SURE = 2  # and the headers say so
    CERTAIN = 3  # in words that nothing else has


def likely_if(fits: object) -> Support:
    return Support.LIKELY if fits else Support.POSSIBLE


class Reading(NamedTuple):
    """`columns` hold the preferences. A long table has its agents and items in `pair`."""

    support: Support
    shape: Shape
    columns: Sequence[Column] = ()
    pair: Sequence[Column] = ()

    def meaning(self, names_columns: bool) -> str:
        columns = listed([*self.pair, *self.columns], COUPLE) if names_columns else ""
        where = f" in {columns}" if columns else ""
        return _MEANINGS[self.shape.kind] + where + _ARRANGEMENTS.get(self.shape.arrangement, "")


def best_of(readings: Sequence[Reading], shape: Shape) -> list[Reading]:
    """Those of a shape that have the most support."""
    fitting = [reading for reading in readings if shape.allows(reading.shape)]
    most = max((reading.support for reading in fitting), default=None)
    return [reading for reading in fitting if reading.support == most]


def choose(frame: Frame, readings: Sequence[Reading], shape: Shape) -> Reading:
    """The reading that is clearly best. Otherwise the user is asked."""
    best = best_of(readings, shape)
    if frame.layout.never and not any(reading.support >= Support.POSSIBLE for reading in best):
        check_has_no_scale(frame)
    is_asked_later = best == [Reading(Support.POSSIBLE, ITEMS)]  # for its figures
    if len(best) == 1 and (best[0].support >= Support.LIKELY or shape.kind or is_asked_later):
        return best[0]
    if not best or (best[0].support < Support.POSSIBLE and not shape.kind):
        check_has_no_scale(frame)
        cause = "the table has one column" if len(frame.free) == 1 else "no preferences were found"
        hint = f"{flag('column', 'choices=#2-#5')}, or ranks= or values= in its place"
        raise frame.refusal([(frame.top_line, cause)], f"name their columns, as in {hint}")
    columns = {(*reading.pair, *reading.columns) for reading in best}
    cause = "the table's shape is not clear"
    is_one = len(columns) == 1 and {reading.shape.kind for reading in best} == {"ranks", "values"}
    if is_one:
        cause = f"the numbers in {listed(best[0].columns, 2)} could be ranks or values"
    best.sort(key=lambda reading: (reading.shape != ITEMS, reading.shape.arrangement != "by-row"))
    raise frame.question(
        cause,
        (
            frame.answer(each.meaning(not is_one), **_options(frame, each, readings))
            for each in best
        ),
    )


def check_has_no_scale(frame: Frame) -> None:
    """A few words that fill columns are answers, whose worth only the user knows."""
    texts = [c for c in frame.free[1:] if c.kind == "text" and c.variety < 1]
    worded = [column for column in texts if texts[-1].share(column.counts)]
    banning = set(map(str.casefold, frame.layout.never))
    cells = (cell for column in worded for cell in column.sample if not is_numeral(cell))
    words = Counter(cell for cell in cells if cell.casefold() not in banning)
    are_answers = len(words) > 1 and COUPLE * len(words) <= words.total()
    if len(words) <= LONGEST_SCALE and (are_answers or (words and frame.layout.never)):
        typed = frame.option("scale", *(f"{word}=N" for word in words))
        cause = f"the answers in {listed(worded, 2)} are words, which may be a scale"
        raise frame.refusal([(frame.top_line, cause)], f"give each its value: {typed}")


def _options(frame: Frame, reading: Reading, readings: Sequence[Reading]) -> dict[str, list[str]]:
    """The shortest options that leave this reading alone."""
    for shape in (Shape(reading.shape.kind), reading.shape):
        if best_of(readings, shape) == [reading]:
            return {"shape": [str(shape)]}
    roles = dict(zip(("agent", "name"), ([column] for column in reading.pair), strict=False))
    if reading.columns:
        roles[PREFERENCE_ROLES[reading.shape.kind]] = list(reading.columns)
    arrangements = {each.shape.arrangement for each in readings if each.support >= Support.POSSIBLE}
    is_implied = reading.shape.arrangement == "by-row" and "by-column" not in arrangements
    return {
        "shape": [] if is_implied else [str(reading.shape)],
        "column": [frame.naming(role, columns) for role, columns in roles.items()],
    }
