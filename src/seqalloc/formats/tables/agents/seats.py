"""Finding the items' seats: in a column, or in a row among the agents."""

from collections.abc import Sequence

from seqalloc.base.errors import flag, quote, some
from seqalloc.formats.tables.agents.regularity import Lists, across, budgets, permutations, rough
from seqalloc.formats.tables.cells.columns import Column, key_of, listed
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.wishes import MEETING_ROLES
from seqalloc.formats.tables.cells.words import names_seats


def seats_column(frame: Frame, free: Sequence[Column], is_alone: bool = False) -> list[Column]:
    """Whole numbers beside the items. One that `is_alone` with their names needs no header."""
    if "seats" in frame.chosen:
        return frame.chosen["seats"][:1]
    if titled := frame.titled(free, "seats"):
        return titled
    counts = [
        column
        for column in free
        if column.is_whole and min(column.numbers) >= 0
        if not (column.counts_rows and (column.index == 0 or not column.title))
    ]
    spelled = [c for c in free if c.kind == "text" and c.mostly(lambda cell: cell[0].isdecimal())]
    worded = [c for c in counts if names_seats(c.title) or c.title.lower() == "max"]
    if worded := worded or [column for column in spelled if column.is_titled("seats")]:
        return frame.only("seats", worded)
    others = ("trait", "id", "section", "rank", "points", "adp", *MEETING_ROLES)
    counts = [column for column in counts if not column.is_about(*others)]
    if counts and not is_alone:
        cause = f"no header names the seats, but {listed(counts)} may hold them"
        raise frame.which("seats", counts, cause, "one seat each")
    if counts:
        frame.note(f"{counts[0]} was read as the seats; {flag('column', 'seats=')} ignores it")
    return counts


def seats_row(frame: Frame, names: Sequence[str], columns: Sequence[Column]) -> int | None:
    """The row that gives each item's seats, and is no agent. It stands at the top or the foot."""
    if "seats" in frame.wishes.columns:
        typed = set(map(key_of, frame.wishes.columns["seats"]))
        return next((row for row, name in enumerate(names) if key_of(name) in typed), None)
    ends = dict.fromkeys([0, len(names) - 1] if names else [])
    for row in ends:
        if names_seats(names[row]):
            return row
    for row in ends if names[3:] else ():
        rest = [each for other, each in enumerate(across(columns)) if other != row]
        if _stands_out([rough(column.cells[row]) or 0 for column in columns], rest):
            replies = {"seats": names[row], "an agent": ""}
            raise frame.question(
                f"the row {quote(names[row])} is unlike the others",
                (
                    frame.answer(meaning, column=f"seats={name}")
                    for meaning, name in replies.items()
                ),
            )
    return None


def _stands_out(own: Sequence[float], rest: Lists) -> bool:
    """Whether counts are no ranks where all else ranks, or far off the others' sums."""
    if not all(number > 0 and number % 1 == 0 for number in own):
        return False
    if permutations(rest) == 1:
        return min(own) > 1 or max(own) > len(own)
    sums = [sum(filter(None, each)) for each in rest]
    if budgets(rest) == 1:
        return not sums[0] / 2 < sum(own) < 2 * sums[0]
    return len(own) > 2 and 4 * sum(own) < min(sums)


def seats_in(
    frame: Frame, items: Sequence[str], cells: Sequence[str], lines: Sequence[int]
) -> dict[str, int]:
    numbers = frame.numerals.read(cells)
    if faults := [
        (line, f"{quote(cell)} is no number of seats")
        for cell, line in zip(cells, lines, strict=True)
        if cell not in numbers or not 0 <= (count := numbers[cell] or 0) == int(count) < 10**18
    ]:
        raise frame.refusal(faults, "give a whole number")
    seats = {item: numbers[cell] for item, cell in zip(items, cells, strict=True)}
    if blank := [item for item, count in seats.items() if count is None]:
        frame.note(f"items whose seats are not given have 1: {some(blank)}")
    return {item: int(count) for item, count in seats.items() if count is not None}
