"""Finding the items' seats: in a column, or in a row among the agents."""

from collections.abc import Sequence

from seqalloc.base.errors import flag, quote
from seqalloc.formats.tables.cells.columns import COUPLE, FEW, Column, key_of, listed, rank_in
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.detect.asking import only, titled_numbers, which
from seqalloc.formats.tables.detect.headers import is_about, is_titled, names_seats
from seqalloc.formats.tables.detect.regularity import Lists, across, budgets, permutations
from seqalloc.formats.tables.layout import MEETING_ROLES


def seats_column(frame: Frame, free: Sequence[Column], is_alone: bool = False) -> list[Column]:
    """Whole numbers beside the items. One that `is_alone` with their names needs no header."""
    if "seats" in frame.chosen:
        return frame.chosen["seats"][:1]
    if titled := titled_numbers(frame, free, "seats"):
        return titled
    counts = [
        column
        for column in free
        if column.is_whole and min(column.numbers) >= 0
        if not (column.counts_rows and (column.index == 0 or not column.title))
    ]
    spelled = [c for c in free if c.kind == "text" and c.mostly(lambda cell: cell[0].isdecimal())]
    worded = [c for c in counts if names_seats(c.title) or c.title.lower() == "max"]
    if worded := worded or [column for column in spelled if is_titled(column, "seats")]:
        return only(frame, "seats", worded)
    others = ("trait", "id", "section", "rank", "points", "adp", *MEETING_ROLES)
    counts = [column for column in counts if not is_about(column, *others)]
    if counts and not is_alone:
        cause = f"no header names the seats, but {listed(counts)} may hold them"
        raise which(frame, "seats", counts, cause, "one seat each")
    if counts:
        frame.note(f"{counts[0]} was read as the seats; {flag('column', 'seats=')} ignores it")
    return counts


def seats_row(frame: Frame, names: Sequence[str], columns: Sequence[Column]) -> str:
    """The name of a row at the top or the foot that gives each item's seats, and is no agent."""
    if "seats" in frame.layout.columns:
        typed = {key_of(str(name)) for name in frame.layout.columns["seats"]}
        return next((name for name in names if key_of(name) in typed), "")
    ends = {row: names[row] for row in (0, len(names) - 1) if names}
    if name := next(filter(names_seats, ends.values()), ""):
        return name
    for row, name in ends.items() if len(names) > COUPLE else ():
        rest = [each for other, each in enumerate(across(columns)) if other != row]
        if _stands_out([rank_in(column.cells[row]) or 0 for column in columns], rest):
            replies = [
                frame.answer("seats", column=f"seats={name}"),
                frame.answer("an agent", column="seats="),
            ]
            raise frame.question(f"the row {quote(name)} is unlike the others", replies)
    return ""


def _stands_out(own: Sequence[float], rest: Lists) -> bool:
    """Whether counts are no ranks where all else ranks, or far off the others' sums."""
    if not all(number > 0 and number % 1 == 0 for number in own):
        return False
    if permutations(rest) == 1:
        return min(own) > 1 or max(own) > len(own)
    sums = [sum(filter(None, each)) for each in rest]
    if budgets(rest) == 1:
        return not sums[0] / 2 < sum(own) < 2 * sums[0]
    return len(own) > 2 and sum(own) < FEW * min(sums)
