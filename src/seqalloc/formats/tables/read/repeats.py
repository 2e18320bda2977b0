"""Rows of one name in a table of items: repeats, namesakes, or sections of a course."""

from bisect import bisect_left
from collections.abc import Sequence

from seqalloc.base.errors import quote, some
from seqalloc.formats.content import blaming
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.layout import MEETING_ROLES
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.owners import two_owners


def without_repeats(frame: Frame, entries: list[Entry], overlap: str | None) -> list[Entry]:
    """Rows are one item if nothing tells them apart. Without a team or an id, a figure does."""
    has_seats = "seats" in frame.chosen and not frame.chosen.keys() & {"adp", "points", "position"}
    alike: dict[object, list[Entry]] = {}
    for entry in entries:
        is_known = (entry.team and entry.group) or entry.identifier or overlap == "first"
        figures = () if is_known else tuple(entry.numbers.items())
        details = () if has_seats else (entry.group, entry.team, entry.identifier, figures)
        alike.setdefault((entry.name, details), []).append(entry)
    repeated = [rows for rows in alike.values() if len(rows) > 1]
    for first, *others in repeated:
        if len(owners := list(dict.fromkeys(e.owner for e in (first, *others) if e.owner))) > 1:
            with blaming(frame.file, lambda _: others[0].lines[0]):  # noqa: B023
                raise two_owners(first.name, owners)
    if has_seats:
        counts = {rows[0].name: _add_sections(frame, rows, overlap) for rows in repeated}
        _note_sections(frame, [rows[0] for rows in repeated if counts[rows[0].name] > 1])
        repeated = [rows for rows in repeated if counts[rows[0].name] == 1]
    same = [rows for rows in repeated if all(entry.numbers == rows[0].numbers for entry in rows)]
    _note(frame, same, "count once", minor=not has_seats)
    differing = [rows for rows in repeated if any(e.numbers != rows[0].numbers for e in rows)]
    _note(frame, differing, "differ in their figures, and the first stands")
    for first, *others in alike.values():
        first.lines += [line for entry in others for line in entry.lines]
    return [rows[0] for rows in alike.values()]


def _note(
    frame: Frame, repeated: Sequence[Sequence[Entry]], what: str, minor: bool = False
) -> None:
    if repeated:
        lines = sorted(entry.lines[0] for rows in repeated for entry in rows[1:])
        names = some(rows[0].name for rows in repeated)
        frame.note(f"rows that repeat an item {what}: {names}", lines, minor)


def _note_sections(frame: Frame, courses: Sequence[Entry]) -> None:
    if courses:
        has_times = any(len(set(course.sections)) > 1 for course in courses)
        clashes = ", and clash only if all do" if has_times else ""
        names = some(course.name for course in courses)
        frame.note(f"courses have the seats of all their sections{clashes}: {names}")


def _add_sections(frame: Frame, rows: Sequence[Entry], overlap: str | None) -> int:
    """Count a course's sections, and add their seats. Further meetings of one section add none."""
    first, used = rows[0], frame.chosen.keys() & MEETING_ROLES
    indexes = [bisect_left(frame.lines, entry.lines[0]) for entry in rows]
    differing = [c for c in frame.columns if len({c.cells[row] for row in indexes}) > 1]
    labels = [column for column in frame.chosen.get("section", ()) if column in differing]
    if not differing and overlap != "add":
        return 1
    if not labels and overlap is None:
        cause = f"{quote(first.name)} has {len(rows)} rows, which may be sections"
        answers = [
            Reply("sections, whose seats add up", {"overlap": ["add"]}),
            Reply("one class, with the first row's seats", {"overlap": ["first"]}),
        ]
        raise Question(cause, answers, frame.file, rows[1].lines[0])
    sections: dict[object, list[Entry]] = {}
    for row, entry in zip(indexes, rows, strict=True):
        key = 0 if overlap == "first" else labels[0].cells[row] if labels else row
        sections.setdefault(key, []).append(entry)
    if used:
        first.sections = tuple(
            tuple(m for e in own for m in e.sections[0]) for own in sections.values()
        )
    if len(sections) > 1:
        first.numbers["seats"] = sum(
            int(own[0].numbers.get("seats", 0)) for own in sections.values()
        )
    return len(sections)
