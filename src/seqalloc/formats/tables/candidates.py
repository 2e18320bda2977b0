"""The readings that each table allows, and which of several tables holds the preferences."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import PurePath

from seqalloc.formats.content import Content, blaming, without_turns
from seqalloc.formats.names import spelling_of
from seqalloc.formats.options import Options
from seqalloc.formats.tables.agents.lists import list_readings
from seqalloc.formats.tables.agents.long import long_readings
from seqalloc.formats.tables.agents.matrices import matrix_readings
from seqalloc.formats.tables.agents.packed import unpacked
from seqalloc.formats.tables.cells.columns import key_of
from seqalloc.formats.tables.cells.frame import Frame, frame_of
from seqalloc.formats.tables.cells.readings import Reading, Support, best_of
from seqalloc.formats.tables.cells.table import Table, split_at_spaces
from seqalloc.formats.tables.cells.wishes import ITEMS, PREFERENCE_ROLES, Shape, wishes_for
from seqalloc.formats.tables.cells.words import question_in
from seqalloc.formats.tables.items.roles import item_reading
from seqalloc.formats.tables.items.rows import blocks_of

_MATCHED = 0.4  # with this share of its names in another input, a column names the same things


class TableReadings:
    """A table, with the readings that it allows."""

    def __init__(self, frame: Frame, is_joined: bool) -> None:
        self.frame = frame
        self.as_profile = [] if frame.wishes.shape == ITEMS else _profile_readings(frame)
        support = item_reading(frame, is_joined).support
        if any(frame.chosen.get(role) for role in PREFERENCE_ROLES.values()):
            support = Support.CONTRARY
        elif support < Support.CERTAIN and any(
            r.pair and r.support >= Support.SURE for r in self.as_profile
        ):
            support = Support.POSSIBLE
        elif blocks_of(frame):
            support = max(support, Support.SURE)
        self.as_items = Reading(support, ITEMS)

    @cached_property
    def best(self) -> Reading | None:
        """One of its best readings as preferences."""
        return next(iter(best_of(self.as_profile, self.frame.wishes.shape)), None)

    @property
    def lead(self) -> int:
        """How much better it reads as preferences than as items."""
        if self.best is None:
            return -len(Support)
        if self.frame.wishes.is_shape_aimed and self.frame.wishes.shape != Shape():
            return len(Support)
        return self.best.support - max(self.as_items.support, Support.POSSIBLE)

    @cached_property
    def has_lists(self) -> bool:
        """Whether it holds rankings, and is no table of the items that another input names."""
        if not self.best or self.best.shape.kind != "rankings" or self.lead <= 0:
            return False
        columns = map(unpacked, (self.frame.columns[0], *self.best.columns))
        shares = [column.share(self.frame.elsewhere) for column in columns]
        return not shares[0] > _MATCHED > max(shares[1:], default=1)

    @property
    def likelihood(self) -> tuple[bool, int, int]:
        """Of being the one with the preferences. Failing all else, that is the larger table."""
        columns = len(self.best.columns) if self.best else 0
        is_sure = self.has_lists or self.lead == len(Support)
        return is_sure, self.lead, columns * len(self.frame.lines)

    @property
    def is_priced(self) -> bool:
        has_figures = any(
            c.is_about("adp", "points", "average", "rank") for c in self.frame.columns
        )
        has_seats = any(column.is_about("seats") for column in self.frame.free)
        return self.as_items.support >= Support.SURE and has_figures and not has_seats

    @cached_property
    def names(self) -> set[str]:
        """The spellings in its first columns of names."""
        columns = [c for c in self.frame.columns[:10] if c.kind == "text" and c.variety > 0.8]
        return {spelling_of(cell).key for column in columns[:2] for cell in column.cells[:2000]}


def _profile_readings(frame: Frame) -> list[Reading]:
    found = [*list_readings(frame), *matrix_readings(frame), *long_readings(frame)]
    chosen = [kind for kind, role in PREFERENCE_ROLES.items() if frame.chosen.get(role)]
    return [each for each in found if not chosen or (each.columns and each.shape.kind in chosen)]


def with_preferences(candidates: Sequence[TableReadings]) -> TableReadings | None:
    """The table that is likeliest to hold them. Tables of the same items as a market hold none."""
    if len(candidates) == 1:
        return candidates[0]
    priced = [each for each in candidates if each.is_priced]
    rest = [
        each
        for each in candidates
        if each.best
        and (
            each.likelihood[0]
            or not priced
            or (each.lead > 0 and all(each.names.isdisjoint(other.names) for other in priced))
        )
    ]
    return max(rest, key=lambda each: each.likelihood, default=None)


def frames_of(opened: Sequence[Content | Table], options: Options) -> list[Frame]:
    tables = [part for part in opened if isinstance(part, Table)]
    names, frames = [PurePath(part.file).name for part in opened], []
    for table in tables:
        elsewhere = {key for part in opened if part is not table for key in _keys(part)}
        is_list = any(key_of(row[0]) in elsewhere for row in table.rows[:100])
        wishes = wishes_for(table, tables, options)
        if names.count(name := PurePath(table.file).name) == 1:
            table = replace(table, short_name=name)
        with blaming(table.file):
            frames.append(frame_of(table if is_list else split_at_spaces(table), wishes, elsewhere))
    return frames


def _keys(part: Content | Table) -> set[str]:
    """What an input names, but for the header of its first column."""
    if isinstance(part, Content):
        return set(map(key_of, items_of(part)))
    top = part.rows[0][1:]
    subjects = (parts[1] for parts in map(question_in, top[:1000]) if parts)
    cells = set(chain(top, subjects, *part.rows[1:1000]))
    return set(map(key_of, chain(cells, *(cell.split(";") for cell in cells if ";" in cell))))


def items_of(profile: Content) -> Sequence[str]:
    if profile.reports:
        return list(profile.arguments["items"])
    with blaming(profile.file, profile.line_of):
        return without_turns({**profile.arguments, "limits": None, "lineup": None}).items
