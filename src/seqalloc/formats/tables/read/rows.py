"""What readers of rows share: their names, their counts, and the headings among them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from seqalloc.base.errors import flag, quote
from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_count
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE
from seqalloc.formats.tables.cells.words import HEADING, stem_of
from seqalloc.sports.positions import position_called


def check_names(frame: Frame, what: str, names: Sequence[str], lines: Iterable[int]) -> None:
    first: dict[str, int] = {"": -1}
    faults = (
        (line, f"{what} {quote(name)} comes twice" if name else f"an {what} has no name")
        for index, (name, line) in enumerate(zip(names, lines, strict=False))
        if first.setdefault(name, index) != index
    )
    frame.refuse_any(faults, f"rename or remove one, or use {flag('column', 'ignore=#N')}")


def counts_in(
    frame: Frame, what: str, names: Iterable[str], cells: Sequence[str], lines: Iterable[int]
) -> dict[str, int]:
    """Whole numbers by name, such as an item's seats. Blank cells are left out."""
    numbers = frame.numerals.read(cells)
    faults = (
        (line, f"{quote(cell)} is no number of {what}")
        for cell, line in zip(cells, lines, strict=False)
        if cell not in numbers or not is_count(numbers[cell] or 0)
    )
    frame.refuse_any(faults, "give a whole number")
    pairs = zip(names, map(numbers.__getitem__, cells), strict=True)
    return {name: int(count) for name, count in pairs if count is not None}


def without_headings(frame: Frame, known: Collection[str]) -> Frame:
    """Headings are lone cells such as `Tier 2`. A lone name is an item that lacks figures."""
    columns, names = [column for column in frame.columns if any(column.cells)], frame.chosen["name"]
    rows = enumerate(zip(*(column.cells for column in columns), strict=True))
    lone = {row: text for row, cells in rows if len(cells) > 1 and (text := _lone_text(cells))}
    full = [row for row in range(min(LARGE_SAMPLE, len(frame.lines))) if row not in lone]
    always_filled = [c for c in columns if c not in names and all(c.cells[row] for row in full)]
    items_have_figures = len(always_filled) > 1 and len(full) > 2
    stems = Counter(stem_of(names[0].cells[row]) for row in full)

    def is_heading(row: int, text: str) -> bool:
        is_counted = re.fullmatch(r"\W*\w+ #\W*", stem_of(text)) and not stems[stem_of(text)]
        is_worded = is_counted or HEADING.fullmatch(text.lower()) or position_called(text)
        is_odd = (is_worded or items_have_figures) and spelling_of(text).key not in known
        return bool(is_odd) or not any(column.cells[row] for column in names)

    headings = {row: text for row, text in lone.items() if is_heading(row, text)}
    lines = [frame.lines[row] for row in headings]
    frame.note_any("skipped, as a heading is no item", headings.values(), lines)
    return frame.without(headings)


def _lone_text(cells: Sequence[str]) -> str:
    """A merged cell may have spread a heading over its row, or have dashes beside it."""
    first, *others = [cell for cell in cells if cell] or [""]
    is_banner = {first, "-"}.issuperset(others) and HEADING.fullmatch(first.lower())
    return first if is_banner or not others else ""
