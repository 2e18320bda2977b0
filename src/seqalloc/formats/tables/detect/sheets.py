"""Which sheets of a workbook to read, where none is named."""

from collections.abc import Sequence
from dataclasses import replace

from seqalloc.base.errors import InputError, collected_notes, flag, note, quote, some
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.columns import FEW, MOST
from seqalloc.formats.tables.cells.frame import Frame, keys_in
from seqalloc.formats.tables.cells.table import Table
from seqalloc.formats.tables.detect.candidates import TableReadings, frame_with_header
from seqalloc.formats.tables.detect.headers import hinted
from seqalloc.formats.tables.layout import Layout


def useful_sheets(file: str, sheets: Sequence[Table]) -> list[Table]:
    """The first sheet, with another if one of the two has the seats for the other's preferences."""
    first, *others = sheets
    for other in others:
        facts = _facts_among(first, other)
        if facts and hinted(facts.free, "seats"):
            return _with_note(file, [first, other], sheets)
        if facts and any(column.is_whole for column in facts.free):
            alone = first if facts.table is other else other
            answers = [
                Reply("both sheets", {"sheet": [first.sheet, other.sheet]}),
                Reply("the preferences alone", {"sheet": [alone.sheet]}),
            ]
            raise Question(f"sheet {quote(facts.table.sheet)} may give the seats", answers, file)
    return [replace(sheet, file=file) for sheet in _with_note(file, [first], sheets)]


def _with_note(file: str, read: list[Table], sheets: Sequence[Table]) -> list[Table]:
    names = " and ".join(quote(sheet.sheet) for sheet in read)
    message = f"{file}: read {'sheet' if len(read) == 1 else 'sheets'} {names}"
    if unread := [sheet.sheet for sheet in sheets if sheet not in read]:
        message += f", and not {some(unread)}; {flag('sheet')} adds one"
    note(message, minor=not unread)
    return read


def _facts_among(*sheets: Table) -> Frame | None:
    """Of two sheets, the one that lists the items which the other's agents choose."""
    try:
        with collected_notes():
            others = map(keys_in, reversed(sheets))
            frames = map(frame_with_header, sheets, [Layout(), Layout()], others)
            pair = [TableReadings(frame, is_joined=True) for frame in frames]
    except InputError:
        return None
    facts, preferences = sorted(pair, key=lambda each: each.likelihood)
    if preferences.lead <= 0 or facts.has_lists:
        return None
    named = keys_in(preferences.frame.table)
    are_about = (
        c.variety > MOST and c.share(named) > FEW
        for c in facts.frame.free
        if c.kind == "text" or c is facts.frame.free[0]
    )
    return facts.frame if any(are_about) else None
