"""Rows of one name in a table of items: repeats, namesakes, or sections of a course."""

from bisect import bisect_left
from collections.abc import Sequence

from seqalloc.base.errors import quote
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.read.entries import Entry, overlap_question, two_owners


def without_repeats(frame: Frame, entries: list[Entry], overlap: str | None) -> list[Entry]:
    """Rows are one item if nothing tells them apart. Without a team or an id, a figure does."""
    are_courses = frame.column("seats") and not frame.column("adp", "points", "position")
    alike: dict[object, list[Entry]] = {}
    for entry in entries:
        is_known = (entry.team and entry.group) or entry.identifier or overlap == "first"
        figures = () if is_known else tuple(entry.numbers.items())
        details = () if are_courses else (entry.group, entry.team, entry.identifier, figures)
        alike.setdefault((entry.name, details), []).append(entry)
    repeats: dict[str, list[Entry]] = {}
    for first, *others in (rows for rows in alike.values() if len(rows) > 1):
        if len(owners := dict.fromkeys(e.owner for e in (first, *others) if e.owner)) > 1:
            raise two_owners(first.name, owners, frame.file, others[0].lines[0])
        if are_courses and _add_sections(frame, [first, *others], overlap) > 1:
            fate = "are sections, whose seats add up"
        elif any(entry.numbers != first.numbers for entry in others):
            fate = "differ in their figures, and the first stands"
        else:
            fate = "count once"
        if len(set(first.sections)) > 1:
            fate += ", and which clash only if all do"
        repeats.setdefault(fate, []).extend(others)
        first.lines += [entry.lines[0] for entry in others]
    for fate, rows in repeats.items():
        names, lines = dict.fromkeys(row.name for row in rows), sorted(row.lines[0] for row in rows)
        is_minor = fate == "count once" and not are_courses
        frame.note_any(f"rows that repeat an item {fate}", names, lines, is_minor)
    return [rows[0] for rows in alike.values()]


def _add_sections(frame: Frame, rows: Sequence[Entry], overlap: str | None) -> int:
    """Count a course's sections, and add their seats. Further meetings of one section add none."""
    first = rows[0]
    indexes = [bisect_left(frame.lines, entry.lines[0]) for entry in rows]
    differing = [c for c in frame.columns if len({c.cells[row] for row in indexes}) > 1]
    labels = [column for column in frame.chosen.get("section", ()) if column in differing]
    if not differing and overlap != "add":
        return 1
    if not labels and overlap is None:
        cause = f"{quote(first.name)} has {len(rows)} rows, which may be sections"
        add, one = "sections, whose seats add up", "one class, with the first row's seats"
        raise overlap_question(cause, frame.file, rows[1], add=add, first=one)
    sections: dict[object, list[Entry]] = {}
    for row, entry in zip(indexes, rows, strict=True):
        key = 0 if overlap == "first" else labels[0].cells[row] if labels else row
        sections.setdefault(key, []).append(entry)
    if first.sections:
        first.sections = tuple(sum((e.sections[0] for e in own), ()) for own in sections.values())
    if len(sections) > 1:
        seats = (own[0].numbers.get("seats", 0) for own in sections.values())
        first.numbers["seats"] = sum(map(int, seats))
    return len(sections)
