"""Cutting a table's header and rows out from between its titles and footers."""

import re
from collections.abc import Sequence
from itertools import compress, zip_longest
from typing import NamedTuple

from seqalloc.base.errors import InputError, note, some
from seqalloc.formats.tables.cells.storage import Cells, first_cells, widths_of
from seqalloc.formats.tables.cells.table import Table, at_lines
from seqalloc.formats.tables.cells.words import TOTALS, plain_header
from seqalloc.formats.tables.layout import Layout

_SUMMARIES = {*TOTALS.split(), "average", "averages", "avg", "durchschnitt", "moyenne", "promedio"}
_FOOTER_STARTS = ("grand total", "source:", "sources:", "note:", "notes:")
_REMARK = re.compile(r"```|# |[*©]|(?:sources?|notes?|exported|generated|updated)\b.*[:\d]", re.I)
_ANSWER_BOX = ("", "Response", "Open-Ended Response")


class Body(NamedTuple):
    """`titles` is empty where there is no header."""

    titles: Cells
    rows: Sequence[Cells]
    lines: Sequence[int]


def filled_count(row: Cells) -> int:
    return len(row) - row.count("")


def first_text(row: Cells) -> str:
    return next(filter(None, row), "")


def body_of(table: Table, layout: Layout) -> Body:
    start, end = table.lines.index(layout.start), footer_start(table)
    _note_skipped(table, range(end, len(table.rows)), "a footer")
    _note_skipped(table, range(start), "a title")
    depth = layout.header_rows or 0
    titles = titles_of(table.rows[start : start + depth])
    body = Body(titles, table.rows[start + depth : end], table.lines[start + depth : end])
    if not titles:
        return body
    body = _without_repeated_headers(body)
    if not body.rows:
        raise InputError("the table has one row", "add rows under the header", line=layout.start)
    return _with_names_mended(table, body)


def titles_of(header: Sequence[Cells]) -> Cells:
    """Of two rows, `Question [part]` where the second has gaps, and else the second."""
    if len(header) < 2:
        return header[0] if header else ()
    if header[1][0]:
        return header[1]
    titles, question = [], ""
    for whole, part in zip_longest(header[0], header[1], fillvalue=""):
        question = whole or question
        titles.append(whole if part in _ANSWER_BOX else f"{question} [{part}]")
    return tuple(titles)


def footer_start(table: Table) -> int:
    """Where the totals and remarks under the table begin."""
    end = len(table.rows)
    is_wide = any(filled_count(row) > 1 for row in table.rows)
    while is_wide and end > 2 and _is_footer(table, end - 1):
        end -= 1
    return end


def _is_footer(table: Table, index: int) -> bool:
    row, above = table.rows[index], table.lines[index - 1]
    text = first_text(row)
    if plain_header(text) in _SUMMARIES or text.lower().startswith(_FOOTER_STARTS):
        return True
    is_set_apart = table.lines[index] > table.last_lines.get(above, above) + 1 and " " in text
    return filled_count(row) == 1 and (is_set_apart or bool(_REMARK.match(text)))


def _note_skipped(table: Table, indexes: range, what: str) -> None:
    if indexes:
        texts = some((first_text(table.rows[index]) for index in indexes), 2)
        lines = at_lines([table.lines[index] for index in indexes])
        note(f"{table.label}, {lines}: skipped as {what}: {texts}", minor=True)


def _without_repeated_headers(body: Body) -> Body:
    """Long printouts repeat the header."""
    titles = [cell.lower() for cell in body.titles]
    while titles and not titles[-1]:
        titles.pop()
    first = titles[0] if titles else ""
    starts = {body.titles[0], first, first.upper(), first.title()}
    if starts.isdisjoint(first_cells(body.rows)):
        return body
    kept = [
        row[0] not in starts or [*map(str.lower, row[: len(titles)])] != titles for row in body.rows
    ]
    return body._replace(rows=[*compress(body.rows, kept)], lines=[*compress(body.lines, kept)])


def _with_names_mended(table: Table, body: Body) -> Body:
    """Some exports split a name at its apostrophe, which shifts the cells after it."""
    width, mended = len(body.titles), {}
    if max(widths_of(body.rows)) <= width:
        return body
    rows = list(body.rows)
    for index, row in enumerate(body.rows):
        for end in range(1, len(row) if len(row) > width else 0):
            start = end - 1 if row[end - 1] else end - 2
            if row[end].startswith(("'", "’")) and start >= 0 and end - start <= len(row) - width:
                mended[body.lines[index]] = name = row[start] + row[end]
                rows[index] = (*row[:start], name, *row[end + 1 :])
                break
    if mended:
        message = f"names split at an apostrophe were read as {some(mended.values(), 2)}"
        note(f"{table.label}, {at_lines(list(mended))}: {message}", minor=True)
    return body._replace(rows=rows)
