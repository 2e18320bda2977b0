"""Which of several tables holds the preferences, and which sheets of a workbook to read."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from seqalloc.base.errors import InputError, collected_notes, flag, note, quote, some
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.amounts import FEW, MOST
from seqalloc.formats.tables.cells.columns import key_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, Table
from seqalloc.formats.tables.cells.words import question_in
from seqalloc.formats.tables.detect.header_row import frame_with_header
from seqalloc.formats.tables.detect.headers import hinted, is_about
from seqalloc.formats.tables.detect.items import support_as_items
from seqalloc.formats.tables.detect.lists import list_readings
from seqalloc.formats.tables.detect.long import long_readings
from seqalloc.formats.tables.detect.matrices import matrix_readings
from seqalloc.formats.tables.detect.profile import with_profile_layout
from seqalloc.formats.tables.detect.readings import Reading, Support, best_of, choose
from seqalloc.formats.tables.layout import BLANK, ITEMS, PREFERENCE_ROLES, Layout


class _Candidate:
    """A table, with the readings that it allows."""

    def __init__(self, frame: Frame, is_joined: bool) -> None:
        self.frame, self.as_items = frame, support_as_items(frame, is_joined)
        self.readings = [*list_readings(frame), *matrix_readings(frame), *long_readings(frame)]
        if kinds := [kind for kind, role in PREFERENCE_ROLES.items() if frame.column(role)]:
            self.readings = [r for r in self.readings if r.columns and r.shape.kind in kinds]
            self.as_items = Support.CONTRARY
        elif set(frame.layout.never) - {BLANK}:  # lists have no answers to ban by
            self.readings = [
                r
                for r in self.readings
                if r.shape.kind != "rankings" or r.support == Support.CERTAIN
            ]
        if self.as_items == Support.SURE and any(
            r.pair and r.support >= Support.SURE for r in self.readings
        ):
            self.as_items = Support.POSSIBLE  # a long table has items and points too
        self.best = best = next(iter(best_of(self.readings, frame.layout.shape)), None)
        self.lead = best.support - max(self.as_items, Support.POSSIBLE) if best else -len(Support)
        """How much better it reads as preferences than as items."""
        is_catalogue = best and _are_named_elsewhere(frame, best)
        self.has_lists = (
            bool(best and best.shape.kind == "rankings" and self.lead > 0) and not is_catalogue
        )
        self.is_stated = bool(best and any(frame.layout.shape))
        size = len(best.columns) * len(frame.lines) if best else 0
        self.likelihood = self.is_stated, self.has_lists, self.lead, size

    @property
    def is_priced(self) -> bool:
        has_figures = any(
            is_about(c, "adp", "points", "average", "rank") for c in self.frame.columns
        )
        return (
            self.as_items >= Support.SURE and has_figures and not hinted(self.frame.free, "seats")
        )

    @property
    def may_go_with_a_market(self) -> bool:
        """A table of the same players holds no preferences."""
        texts = [column for column in self.frame.columns if column.kind == "text"]
        is_apart = self.lead > 0 and not any(c.share(self.frame.elsewhere) for c in texts[:1])
        return self.is_stated or self.has_lists or is_apart


def _are_named_elsewhere(frame: Frame, reading: Reading) -> bool:
    """Whether another input names the rows, but not what they would choose."""
    first = [cell.replace(",", ";").partition(";")[0] for c in reading.columns for cell in c.sample]
    are_chosen = not first or any(key_of(cell) in frame.elsewhere for cell in first)
    return frame.columns[0].share(frame.elsewhere) > FEW and not are_chosen


def with_preferences(frames: Sequence[Frame], has_document: bool) -> list[Frame]:
    """The likeliest table gets its whole layout. Any other with lists is marked as one too many."""
    candidates = [_Candidate(frame, len(frames) > 1 or has_document) for frame in frames]
    found = {
        each: each.frame.having(shape=each.best.shape)
        for each in candidates
        if each.best and each.has_lists
    }
    able = [each for each in candidates if each.best] if len(frames) > 1 else candidates
    if len(frames) > 1 and any(each.is_priced for each in candidates):
        able = [each for each in able if each.may_go_with_a_market]
    if able and not has_document:
        chosen = max(able, key=lambda each: each.likelihood)
        is_tied = chosen.lead == 0 and chosen.as_items == Support.POSSIBLE
        as_items = [Reading(chosen.as_items, ITEMS)] if len(frames) == 1 or is_tied else []
        if chosen.frame.layout.shape.kind in ("", "items", *PREFERENCE_ROLES):
            reading = choose(chosen.frame, chosen.readings + as_items)
            is_items = reading.shape == ITEMS
            found[chosen] = chosen.frame if is_items else with_profile_layout(chosen.frame, reading)
    return [found.get(each, each.frame) for each in candidates]


def keys_in(table: Table) -> set[str]:
    """What a table names, but for the header of its first column."""
    top = table.row(0)[1:]
    subjects = (parts[1] for parts in map(question_in, top[:LARGE_SAMPLE]) if parts)
    cells = set(chain(top, subjects, *(column[1:LARGE_SAMPLE] for column in table.columns)))
    return set(map(key_of, chain(cells, *(cell.split(";") for cell in cells if ";" in cell))))


def useful_sheets(file: str, sheets: Sequence[Table]) -> list[Table]:
    """The first sheet, with another if one of the two has the seats for the other's preferences."""
    read = [sheets[0]]
    for other in sheets[1:]:
        facts = _facts_among(sheets[0], other)
        if facts and hinted(facts.free, "seats"):
            read.append(other)
            break
        if facts and any(column.is_whole for column in facts.free):
            both = [sheets[0].sheet, other.sheet]
            alone = [name for name in both if name != facts.table.sheet]
            answers = [
                Reply("both", {"sheet": both}),
                Reply("the preferences alone", {"sheet": alone}),
            ]
            raise Question(f"sheet {quote(facts.table.sheet)} may give the seats", answers, file)
    names = " and ".join(quote(sheet.sheet) for sheet in read)
    message = f"{file}: read {'sheet' if len(read) == 1 else 'sheets'} {names}"
    if unread := [sheet.sheet for sheet in sheets if sheet not in read]:
        message += f", and not {some(unread)}; {flag('sheet')} adds one"
    note(message, minor=not unread)
    return read if len(read) > 1 else [replace(sheets[0], file=file)]


def _facts_among(*sheets: Table) -> Frame | None:
    """Of two sheets, the one that lists the items which the other's agents choose."""
    try:
        with collected_notes():
            frames = map(frame_with_header, sheets, [Layout()] * 2, map(keys_in, reversed(sheets)))
            pair = [_Candidate(frame, is_joined=True) for frame in frames]
    except InputError:
        return None
    facts, preferences = sorted(pair, key=lambda each: each.likelihood)
    names = [c for c in facts.frame.free if c.variety > MOST and (c.kind == "text" or not c.index)]
    lists_items = any(column.share(facts.frame.elsewhere) > FEW for column in names)
    return facts.frame if lists_items and preferences.lead > 0 and not facts.has_lists else None
