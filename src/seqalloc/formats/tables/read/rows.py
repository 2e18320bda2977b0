"""Headings among the rows of items."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from seqalloc.base.errors import some
from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.body import filled_count
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE
from seqalloc.formats.tables.cells.words import HEADING, stem_of
from seqalloc.sports.positions import position_called


def without_headings(frame: Frame, names: Sequence[Column], known: Collection[str]) -> list[int]:
    """The rows but for lone cells such as `Tier 2`. A lone name is an item that lacks figures."""
    columns = [column for column in frame.columns if any(column.cells)]
    rows = zip(*(column.cells for column in columns), strict=True)
    lone = {
        row: next(filter(None, cells))
        for row, cells in enumerate(rows)
        if (len(cells) > 1 and filled_count(cells) == 1) or _is_banner(cells)
    }
    if not lone:
        return list(range(len(frame.lines)))
    full = [row for row in range(min(LARGE_SAMPLE, len(frame.lines))) if row not in lone]
    always_filled = [c for c in columns if c not in names and all(c.cells[row] for row in full)]
    stems = Counter(stem_of(names[0].cells[row]) for row in full)

    def is_heading(row: int, text: str) -> bool:
        if not any(column.cells[row] for column in names):
            return True
        is_counted = re.fullmatch(r"\W*\w+ #\W*", stem_of(text)) and not stems[stem_of(text)]
        is_odd = (
            is_counted
            or HEADING.fullmatch(text.lower())
            or position_called(text)
            or (len(always_filled) > 1 and len(full) > 2)
        )
        return bool(is_odd) and spelling_of(text).key not in known

    headings = {row: text for row, text in lone.items() if is_heading(row, text)}
    if headings:
        lines = [frame.lines[row] for row in headings]
        frame.note(f"skipped, as a heading is no item: {some(headings.values())}", lines)
    return [row for row in range(len(frame.lines)) if row not in headings]


def _is_banner(cells: Sequence[str]) -> bool:
    """A heading that a merged cell has spread over its row, or that has dashes beside it."""
    texts = {*cells} - {"", "-"}
    return bool(len(texts) == 1 and len(cells) > 1 and HEADING.fullmatch(texts.pop().lower()))
