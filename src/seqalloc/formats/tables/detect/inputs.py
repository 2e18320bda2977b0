"""Which of several tables holds the preferences, and which sheets of a workbook to read."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from seqalloc.base.errors import InputError, collected_notes, flag, note, quote, some
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.amounts import FEW, MOST
from seqalloc.formats.tables.cells.columns import Column, key_of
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
from seqalloc.formats.tables.layout import BLANK, ITEMS, OWNERS, PREFERENCE_ROLES, ROLL, Layout


class _Candidate:
    """A table, with the readings that it allows."""

    def __init__(self, frame: Frame, is_joined: bool) -> None:
        self.frame, self.readings = frame, _profile_readings(frame)
        self.as_items = support_as_items(frame, is_joined)
        is_long = any(each.pair and each.support >= Support.SURE for each in self.readings)
        if frame.column(*PREFERENCE_ROLES.values()):
            self.as_items = Support.CONTRARY
        elif is_long and self.as_items < Support.CERTAIN:  # it has items and points too
            self.as_items = Support.POSSIBLE
        fitting = best_of(self.readings, frame.layout.shape)
        best = fitting[0] if fitting else Reading(Support.CONTRARY, ITEMS)
        self.shape, self.lead = best.shape, best.support - max(self.as_items, Support.POSSIBLE)
        is_ranking = best.shape.kind == "rankings" and self.lead > 0
        self.has_lists = is_ranking and not _is_catalogue(frame, best.columns)
        self.is_sure = self.has_lists or bool(fitting and any(frame.layout.shape))
        self.likelihood = self.is_sure, self.lead, len(best.columns) * len(frame.lines)
        figures = [c for c in frame.columns if is_about(c, "adp", "points", "average", "rank")]
        has_market = figures and not hinted(frame.free, "seats")
        self.is_priced = has_market and self.as_items >= Support.SURE


def _profile_readings(frame: Frame) -> list[Reading]:
    """Those that the options allow."""
    found = [*list_readings(frame), *matrix_readings(frame), *long_readings(frame)]
    if kinds := [kind for kind, role in PREFERENCE_ROLES.items() if frame.column(role)]:
        return [each for each in found if each.columns and each.shape.kind in kinds]
    if set(frame.layout.never) - {BLANK}:  # lists have no answers to ban by
        return [r for r in found if r.shape.kind != "rankings" or r.support == Support.CERTAIN]
    return found


def _is_catalogue(frame: Frame, choices: Sequence[Column]) -> bool:
    """Whether another input names its rows, and nothing that they would choose."""
    chosen = {re.split("[,;]", key)[0] for column in choices for key in column.counts}
    is_listed = frame.columns[0].share(frame.elsewhere) > FEW
    return is_listed and bool(chosen) and chosen.isdisjoint(frame.elsewhere)


def with_preferences(frames: Sequence[Frame], has_document: bool) -> list[Frame]:
    """The likeliest table gets its whole layout. Any other with lists is marked as one too many."""
    candidates = [_Candidate(frame, len(frames) > 1 or has_document) for frame in frames]
    found = {each: each.frame.having(shape=each.shape) for each in candidates if each.has_lists}
    able = [each for each in candidates if each.frame.layout.shape not in (ITEMS, OWNERS, ROLL)]
    if len(frames) > 1:
        has_market = any(each.is_priced for each in candidates)
        able = [each for each in able if each.shape != ITEMS]
        able = [each for each in able if each.is_sure or not has_market or _is_apart(each)]
    if able and not has_document:
        chosen = max(able, key=lambda each: each.likelihood)
        is_tied = chosen.lead == 0 and chosen.as_items == Support.POSSIBLE
        as_items = [Reading(chosen.as_items, ITEMS)] if len(frames) == 1 or is_tied else []
        reading = choose(chosen.frame, chosen.readings + as_items)
        found[chosen] = with_profile_layout(chosen.frame, reading)
    return [found.get(each, each.frame) for each in candidates]


def _is_apart(table: _Candidate) -> bool:
    """Beside a market, a table of the same players holds no preferences."""
    return table.lead > 0 and not any(c.share(table.frame.elsewhere) for c in table.frame.texts[:1])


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
            both = Reply("both sheets", {"sheet": [sheets[0].sheet, other.sheet]})
            alone = sheets[0] if facts.table is other else other
            answers = [both, Reply("the preferences alone", {"sheet": [alone.sheet]})]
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
