"""The readings that each table allows, and which of several tables holds the preferences."""

from collections.abc import Collection, Sequence
from functools import cached_property

from seqalloc.formats.content import blaming
from seqalloc.formats.options import Options
from seqalloc.formats.tables.cells.columns import AS_A_RULE
from seqalloc.formats.tables.cells.frame import Frame, frame_of
from seqalloc.formats.tables.cells.table import Table, split_at_spaces
from seqalloc.formats.tables.detect.header_row import holds_words, with_header
from seqalloc.formats.tables.detect.headers import is_about
from seqalloc.formats.tables.detect.identities import spellings_in
from seqalloc.formats.tables.detect.items import blocks_of, item_reading
from seqalloc.formats.tables.detect.lists import list_readings
from seqalloc.formats.tables.detect.long import long_readings
from seqalloc.formats.tables.detect.matrices import matrix_readings
from seqalloc.formats.tables.detect.packed import unpacked
from seqalloc.formats.tables.detect.profile import with_profile_layout
from seqalloc.formats.tables.detect.readings import (
    Reading,
    Support,
    best_of,
    check_has_no_scale,
    choose,
)
from seqalloc.formats.tables.layout import BLANK, ITEMS, OWNERS, PREFERENCE_ROLES, ROLL, Layout
from seqalloc.formats.tables.stated import has_own_shape

_MATCHED = 0.4  # with this share of its names in another input, a column names the same things


class TableReadings:
    """A table, with the readings that it allows."""

    def __init__(self, frame: Frame, is_joined: bool, has_own_shape: bool = False) -> None:
        self.frame, self._has_own_shape = frame, has_own_shape
        self.as_profile = (
            [] if frame.layout.shape in (ITEMS, OWNERS, ROLL) else _profile_readings(frame)
        )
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
        return next(iter(best_of(self.as_profile, self.frame.layout.shape)), None)

    @property
    def lead(self) -> int:
        """How much better it reads as preferences than as items."""
        if self.best is None:
            return -len(Support)
        if self._has_own_shape:
            return len(Support)
        return self.best.support - max(self.as_items.support, Support.POSSIBLE)

    @cached_property
    def has_lists(self) -> bool:
        """Whether it holds rankings, and is no table of the items that another input names."""
        if not self.best or self.best.shape.kind != "rankings" or self.lead <= 0:
            return False
        columns = map(unpacked, (self.frame.columns[0], *self.best.columns))
        shares = [column.share(self.frame.elsewhere) for column in columns]
        lists_their_items = shares[0] > _MATCHED and max(shares[1:], default=1) < _MATCHED
        return not lists_their_items

    @property
    def is_unclear(self) -> bool:
        return self.best is None or self.best.support < Support.LIKELY

    @property
    def is_sure(self) -> bool:
        return self.has_lists or self.lead == len(Support)

    @property
    def likelihood(self) -> tuple[bool, int, int]:
        """Of being the one with the preferences. Failing all else, that is the larger table."""
        columns = len(self.best.columns) if self.best else 0
        return self.is_sure, self.lead, columns * len(self.frame.lines)

    @property
    def is_priced(self) -> bool:
        has_figures = any(
            is_about(c, "adp", "points", "average", "rank") for c in self.frame.columns
        )
        has_seats = any(is_about(column, "seats") for column in self.frame.free)
        return self.as_items.support >= Support.SURE and has_figures and not has_seats

    @cached_property
    def names(self) -> set[str]:
        """The spellings in its first columns of names."""
        columns = [c for c in self.frame.columns if c.kind == "text" and c.variety > AS_A_RULE]
        return set().union(*map(spellings_in, columns[:2]))


def _profile_readings(frame: Frame) -> list[Reading]:
    found = [*list_readings(frame), *matrix_readings(frame), *long_readings(frame)]
    if set(frame.layout.never) - {BLANK}:  # lists have no answers to ban by
        found = [
            each
            for each in found
            if each.shape.kind != "rankings" or each.support >= Support.CERTAIN
        ]
    chosen = [kind for kind, role in PREFERENCE_ROLES.items() if frame.chosen.get(role)]
    return [each for each in found if not chosen or (each.columns and each.shape.kind in chosen)]


def _likeliest(candidates: Sequence[TableReadings]) -> TableReadings | None:
    """The table that is likeliest to hold them. Tables of the same items as a market hold none."""
    if len(candidates) == 1:
        return candidates[0]
    priced = [each for each in candidates if each.is_priced]

    def may_hold_them(each: TableReadings) -> bool:
        is_apart = each.lead > 0 and all(each.names.isdisjoint(other.names) for other in priced)
        return each.is_sure or not priced or is_apart

    rest = [each for each in candidates if each.best and may_hold_them(each)]
    return max(rest, key=lambda each: each.likelihood, default=None)


def with_preferences(
    frames: Sequence[Frame], has_document: bool, options: Options
) -> dict[int, Frame]:
    """By their places, the tables that hold preferences. The likeliest has its whole layout.

    If a document has the preferences already, any such table is one too many.
    """
    is_joined = len(frames) > 1 or has_document
    candidates = [
        TableReadings(frame, is_joined, has_own_shape(frame.table, options)) for frame in frames
    ]
    found = {}
    if not has_document:
        if not (chosen := _likeliest(candidates)):
            return {}
        frame, rivals = chosen.frame, list(chosen.as_profile)
        is_tied = chosen.lead == 0 and chosen.as_items.support == Support.POSSIBLE
        if len(candidates) == 1 or is_tied:
            rivals.append(chosen.as_items)
        widest = max(candidates, key=lambda each: len(each.frame.free))
        if chosen is not widest and chosen.is_unclear and widest.lead < 0:
            check_has_no_scale(widest.frame)
        with blaming(frame.file):
            if (reading := choose(frame, rivals, frame.layout.shape)).shape == ITEMS:
                return {}
            found[candidates.index(chosen)] = with_profile_layout(frame, reading)
    others = {
        n: each.frame for n, each in enumerate(candidates) if n not in found and each.has_lists
    }
    return found | others


def frame_with_header(table: Table, layout: Layout, elsewhere: Collection[str]) -> Frame:
    if holds_words(table, elsewhere):
        table = split_at_spaces(table)
    return frame_of(table, with_header(table, layout, elsewhere), elsewhere)
