"""Whole numbers by name: an item's seats, an owner's cap, an agent's picks."""

from collections.abc import Iterable, Mapping, Sequence

from seqalloc.base.errors import quote, some
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_count


def counts_in(
    frame: Frame, what: str, names: Iterable[str], cells: Sequence[str], lines: Iterable[int]
) -> dict[str, int]:
    """Blank cells are left out."""
    numbers = frame.numerals.read(cells)
    if faults := [
        (line, f"{quote(cell)} is no number of {what}")
        for cell, line in zip(cells, lines, strict=True)
        if cell not in numbers or not is_count(numbers[cell] or 0)
    ]:
        raise frame.refusal(faults, "give a whole number")
    pairs = zip(names, map(numbers.__getitem__, cells), strict=True)
    return {name: int(count) for name, count in pairs if count is not None}


def seats_in(
    frame: Frame, items: Sequence[str], cells: Sequence[str], lines: Sequence[int]
) -> dict[str, int]:
    seats = counts_in(frame, "seats", items, cells, lines)
    if blank := [item for item in items if item not in seats]:
        frame.note(f"items whose seats are not given have 1: {some(blank)}")
    return seats


def required_counts(frame: Frame, role: str, rows: Mapping[str, int]) -> dict[str, int] | None:
    """The number under a role's column in each named row, if the layout has that column."""
    if not (column := frame.column(role)):
        return None
    cells = [column.cells[row] for row in rows.values()]
    counts = counts_in(frame, role, rows, cells, (frame.lines[row] for row in rows.values()))
    if blank := [name for name in rows if name not in counts]:
        faults = [(frame.lines[rows[name]], f"{quote(name)} has no {role}") for name in blank]
        raise frame.refusal(faults, f"give a whole number under {column}")
    return counts
