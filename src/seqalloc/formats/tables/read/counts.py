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


def picks_of(frame: Frame, rows: Mapping[str, int]) -> dict[str, int] | None:
    """Each agent's number of turns, if the layout has a column for it."""
    if not (column := frame.column("picks")):
        return None
    lines = {agent: frame.lines[row] for agent, row in rows.items()}
    picks = counts_in(
        frame, "picks", rows, [column.cells[r] for r in rows.values()], lines.values()
    )
    if faults := [
        (lines[agent], f"{quote(agent)} has no picks") for agent in rows if agent not in picks
    ]:
        raise frame.refusal(faults, f"give a whole number under {column}")
    return picks
