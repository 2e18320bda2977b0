"""Finding a table's header and body among its titles, second headers and footers."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, compress, zip_longest
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, note, quote, some
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.columns import key_of, kind_of
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.storage import Cells, first_cells, widths_of
from seqalloc.formats.tables.cells.table import Table, at_lines
from seqalloc.formats.tables.cells.wishes import Wishes
from seqalloc.formats.tables.cells.words import (
    WITHIN,
    asks_who,
    counter_in,
    hints_of,
    place_in,
    plain_header,
)

_MOST_TITLES = 30
_SAMPLE = 100
_REMARK = re.compile(r"```|# |[*©]|(?:sources?|notes?|exported|generated|updated)\b.*[:\d]", re.I)
_ANSWER_BOX = ("", "Response", "Open-Ended Response")


class Body(NamedTuple):
    """`header_line` is 0 where there is no header."""

    header_line: int
    titles: Cells
    rows: Sequence[Cells]
    lines: Sequence[int]
    headings: Cells = ()


def find_body(table: Table, wishes: Wishes, elsewhere: Collection[str]) -> Body:
    rows, lines, end = table.rows, table.lines, _end(table)
    top = [row[:1000] for row in rows[: min(end, _MOST_TITLES + _SAMPLE)]]
    stated = _stated_header(table, wishes)
    start = _start(top) if stated is None else stated
    if stated is not None and not wishes.header and _second_header(top[_start(top) :]):
        start = _start(top)
    _note_skipped(table, range(start), "a title")
    if wishes.header == 0 or (
        stated is None and not _is_header(table, start, top[start:], wishes, elsewhere)
    ):
        return Body(0, (), rows[start:end], lines[start:end])
    titles, depth = rows[start], 1
    if not wishes.header and (second := _second_header(top[start:])):
        titles, depth = _merged(titles, rows[start + 1]), second
    body = _without_repeats(Body(lines[start], titles, *_cut(table, start + depth, end)))
    if not body.rows:
        raise InputError("the table has one row", "add rows under the header", line=lines[start])
    return _mended(table, body)._replace(headings=rows[start - 1] if start else ())


def _cut(table: Table, start: int, end: int) -> tuple[Sequence[Cells], Sequence[int]]:
    return table.rows[start:end], table.lines[start:end]


def _filled(row: Cells) -> int:
    return len(row) - row.count("")


def _first_text(row: Cells) -> str:
    return next(filter(None, row), "")


def _note_skipped(table: Table, indexes: range, what: str) -> None:
    if indexes:
        texts = some((_first_text(table.rows[index]) for index in indexes), 2)
        lines = at_lines([table.lines[index] for index in indexes])
        note(f"{table.label}, {lines}: skipped as {what}: {texts}", minor=True)


def _end(table: Table) -> int:
    """Where the totals and remarks under the table begin."""
    end = len(table.rows)
    is_wide = any(_filled(row) > 1 for row in table.rows)
    while is_wide and end > 2 and _is_footer(table, end - 1):
        end -= 1
    _note_skipped(table, range(end, len(table.rows)), "a footer")
    return end


def _is_footer(table: Table, index: int) -> bool:
    row, above = table.rows[index], table.lines[index - 1]
    text = _first_text(row)
    if "total" in hints_of(text) or text.lower().startswith(
        ("grand total", "source:", "sources:", "note:", "notes:")
    ):
        return True
    is_set_apart = table.lines[index] > table.last_lines.get(above, above) + 1 and " " in text
    return _filled(row) == 1 and (is_set_apart or bool(_REMARK.match(text)))


def _stated_header(table: Table, wishes: Wishes) -> int | None:
    """The row that --header names, or else the first with a header that --column names."""
    if wishes.header is not None:
        if wishes.header and wishes.header not in table.lines:
            raise InputError(f"line {wishes.header} is empty", "name the header's line")
        return table.lines.index(wishes.header) if wishes.header else None
    names = {
        plain_header(name) or name
        for role, typed in wishes.columns.items()
        for name in typed
        if name and not name.startswith("#") and role != "seats"  # seats may name a row
    }
    rows = enumerate(table.rows[:_MOST_TITLES] if names else ())
    return next((index for index, row in rows if names & set(map(plain_header, row[:1000]))), None)


def _typed_columns(rows: Sequence[Cells]) -> list[int]:
    """The columns in which nearly every cell is a number, a date or an address."""
    typed = []
    for index, cells in enumerate(zip_longest(*rows[:20], fillvalue="")):
        kinds = [kind_of(cell) for cell in cells if not is_blank(cell)]
        if kinds and kinds.count("text") <= 0.25 * len(kinds):
            typed.append(index)
    return typed


def _heads_types(row: Cells, below: Sequence[Cells]) -> bool:
    """Whether a row has words of its own over most of the columns that hold no words."""
    typed = [index for index in _typed_columns(below) if index < len(row) and row[index]]
    seen = set(chain.from_iterable(below))
    words = [i for i in typed if row[i] not in seen and not is_blank(row[i]) and _is_word(row[i])]
    return 2 * len(words) > len(typed) or (len(words) > 1 and words[0] == typed[0])


def _is_word(cell: str) -> bool:
    is_worded = " " in cell or not cell[0].isdecimal()
    return kind_of(cell) == "text" or (place_in(cell) is not None and is_worded)


def _start(rows: Sequence[Cells]) -> int:
    """Titles are comments, lone cells, and short rows above a header."""
    widest = max(map(_filled, rows))
    for index, row in enumerate(rows[:_MOST_TITLES]):
        below = rows[index + 1 :]
        is_corner = len(row) == 2 == widest and not row[0]
        if row[0].startswith("# ") or (_filled(row) == 1 < widest and not is_corner):
            continue
        fuller = next(
            (at for at, other in enumerate(below[:5]) if _filled(other) > _filled(row)), None
        )
        if fuller is None or _second_header(rows[index:]) or not below[fuller + 1 :]:
            return index
        header, body = below[fuller], below[fuller + 1 :]
        cells = set(chain.from_iterable(body)) - {""}
        is_header = _heads_types(header, body) or (
            cells.isdisjoint(header) and not _typed_columns([header, *body]) and _is_titled(header)
        )
        if not is_header or (not _typed_columns(body) and not cells.isdisjoint(row)):
            return index
    return 0


def _is_titled(row: Cells) -> bool:
    """Whether a row has words that only a header would."""
    first = _first_text(row)
    known = [cell for cell in row[:30] if min(hints_of(cell).values(), default=WITHIN) < WITHIN]
    known = [cell for cell in known if len(cell) > 1]
    return first in known or len(known) > 1 or asks_who(first) or "item" in hints_of(first)


def _second_header(rows: Sequence[Cells]) -> int:
    """The rows that a header takes, if more than one: forms put parts under their questions."""
    if len(rows) < 3:
        return 0
    first, second, *body = rows
    if body[0][0].startswith('{"ImportId"'):
        return 3
    if not (first[0] and body[0][0] and body[1:]):
        return 0
    is_new = set(chain.from_iterable(body)).isdisjoint(filter(None, second))
    counts_places = is_new and sum(place_in(cell) is not None for cell in second) > 1
    if any(part and not whole for whole, part in zip_longest(first, second)):
        return 2 * (not second[0] and (counts_places or _heads_types(second, body)))
    are_words = (
        _typed_columns(body)[1:] and _heads_types(first, body) and _heads_types(second, body)
    )
    return 2 * bool(are_words or (counts_places and _is_titled(second)))


def _merged(first: Cells, second: Cells) -> Cells:
    """`Question [part]` where the second row has gaps, and else the second row."""
    if second[0]:
        return second
    titles, question = [], ""
    for whole, part in zip_longest(first, second, fillvalue=""):
        question = whole or question
        titles.append(whole if part in _ANSWER_BOX else f"{question} [{part}]")
    return tuple(titles)


def _is_header(
    table: Table, start: int, rows: Sequence[Cells], wishes: Wishes, elsewhere: Collection[str]
) -> bool:
    first, *below = rows
    if all(row == first for row in below):
        return _is_titled(first)
    if _heads_types(first, below):
        return True
    typed = _typed_columns(below)
    parts = [_parts(row, typed) for row in below if row != first]
    counts = Counter(chain.from_iterable(parts))
    words = _parts(first, typed)
    recurring = sum(word in counts for word in words)
    listed = {word for row in parts for word in row[1:]}
    has_corner = not first[0] and any(row[0] for row in below)
    # `Art workshop` over `Law workshop` is an item, though it has a word of headers.
    is_item = typed and all(hints_of(row[0]).get("item") == WITHIN for row in rows[:3])
    is_titled = has_corner or (_is_titled(first) and not is_item)
    if is_titled and 2 * len(listed & {*words}) < max(1, len(words)):
        return True
    shared = sum(count for count in counts.values() if count > 1) / max(1, counts.total())
    if shared > 0.9 and 0 < 5 * recurring <= len(words):  # an agent has an item's name
        return True
    if recurring or key_of(_first_text(first)) in elsewhere:
        return False
    untyped = [cell for index, cell in enumerate(first) if cell and index not in typed]
    counters = Counter(found[0] for found in map(counter_in, untyped) if found)
    stems = {found[0] for found in map(counter_in, counts) if found}
    if any(count > 1 and stem not in stems for stem, count in counters.items()):
        return True
    labels = {(counter_in(row[0]) or ("",))[0] for row in rows}
    if (all(labels) and len(labels) == 1 and 0 not in typed) or 2 * sum(
        counters[stem] for stem in stems
    ) > len(untyped):
        return False  # its cells are made like those below
    if typed and len(words) < 2:
        if not _could_number_items(first, below):
            return any(re.match(r"0\d", cell) for cell in first[1:])
    else:
        is_clear = (1 - shared) ** len(words) < 0.1 and not typed
        if max(map(len, rows)) == 1:
            note(f"{table.label}: {quote(first[0])} was read as a header; see {flag('header', 0)}")
        if is_clear or max(map(len, rows)) <= 2 or wishes.shape.layout == "by-column":
            return True
        if typed:
            return False
    line, prefix = table.lines[start], wishes.prefix
    answers = [
        Reply("a header", {"header": [f"{prefix}{line}"]}),
        Reply("a row like the others", {"header": [f"{prefix}0"]}),
    ]
    cause = f"the row that starts with {quote(_first_text(first))} could be a header or an agent"
    raise Question(cause, answers, table.file, line)


def _parts(row: Cells, typed: Collection[int]) -> list[str]:
    """A row's words, also those in cells that hold lists."""
    text = ";".join(cell for index, cell in enumerate(row) if index not in typed)
    return [key_of(part.strip()) for part in re.split("[;>|,]", text) if part.strip()]


def _could_number_items(first: Cells, rows: Sequence[Cells]) -> bool:
    """Whether a row rises, as course or student numbers do, beyond the range of the others."""

    def whole(cells: Sequence[str]) -> list[int]:
        return [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 19]

    numbers, others = whole(first[1:]), whole([cell for row in rows for cell in row[1:]])
    if not others or not 1 < len(numbers) == _filled(first) - 1 or numbers != sorted(set(numbers)):
        return False
    counts_alone = numbers[5:] and numbers[-1] == len(first) > max(others)
    return numbers[0] > max(others) or numbers[-1] < min(others) or bool(counts_alone)


def _without_repeats(body: Body) -> Body:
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


def _mended(table: Table, body: Body) -> Body:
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
