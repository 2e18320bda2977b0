"""Finding a table's header and body among its titles, second headers and footers."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, zip_longest

from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.body import filled_count, first_text, footer_start
from seqalloc.formats.tables.cells.columns import key_of, kind_of
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.storage import Cells
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, TOP_ROWS, Table
from seqalloc.formats.tables.cells.words import counter_in, place_in, plain_header
from seqalloc.formats.tables.detect.headers import WITHIN, asks_who, hints_of
from seqalloc.formats.tables.layout import Layout


def with_header(table: Table, layout: Layout, elsewhere: Collection[str]) -> Layout:
    """The layout, with where the table starts and how many rows its header takes."""
    if layout.start is not None:
        if layout.start not in table.lines:
            raise InputError(f"line {layout.start} is empty", "name the header's line")
        return layout
    top = [row[:LARGE_SAMPLE] for row in table.rows[: min(footer_start(table), TOP_ROWS + SAMPLE)]]
    start, named = _start(top), _named_header(top, layout)
    if layout.header_rows == 0:
        return replace(layout, start=table.lines[0])
    if named is not None and not _second_header(top[start:]):
        start = named
    has_header = named is not None or _is_header(table, start, top[start:], layout, elsewhere)
    depth = (_second_header(top[start:]) or 1) if has_header else 0
    return replace(layout, start=table.lines[start], header_rows=depth)


def holds_words(table: Table, elsewhere: Collection[str]) -> bool:
    """Whether the one column of a table is words that recur, or rows of numbers."""
    if any(len(row) > 1 for row in table.rows):
        return False
    if any(key_of(row[0]) in elsewhere or ">" in row[0] for row in table.rows[:SAMPLE]):
        return False
    rows = [row[0].split() for row in table.rows[:300]]
    words = list(chain.from_iterable(rows))
    are_numbers = all(word[-1].isdecimal() for row in rows[1:] for word in row[1:])
    has_one_width = len(rows) > 1 and len(set(map(len, rows))) == 1 and len(rows[0]) > 2
    recurs = len(words) >= 2 * len(rows) and len(set(words)) <= 0.8 * len(words)
    return recurs or (are_numbers and has_one_width)


def _named_header(rows: Sequence[Cells], layout: Layout) -> int | None:
    """The first row with a header that the options name."""
    names = {
        plain_header(str(name)) or name
        for role, typed in layout.columns.items()
        for name in typed
        if name and not str(name).startswith("#") and role != "seats"  # seats may name a row
    }
    top = enumerate(rows[:TOP_ROWS] if names else ())
    return next((index for index, row in top if names & set(map(plain_header, row))), None)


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
    widest = max(map(filled_count, rows))
    for index, row in enumerate(rows[:TOP_ROWS]):
        below = rows[index + 1 :]
        is_corner = len(row) == 2 == widest and not row[0]
        if row[0].startswith("# ") or (filled_count(row) == 1 < widest and not is_corner):
            continue
        fuller = next(
            (at for at, other in enumerate(below[:5]) if filled_count(other) > filled_count(row)),
            None,
        )
        if fuller is None or _second_header(rows[index:]) or not below[fuller + 1 :]:
            return index
        header, body = below[fuller], below[fuller + 1 :]
        cells = set(chain.from_iterable(body)) - {""}
        is_header = _heads_types(header, body) or (
            cells.isdisjoint(header)
            and not _typed_columns([header, *body])
            and _has_header_words(header)
        )
        if not is_header or (not _typed_columns(body) and not cells.isdisjoint(row)):
            return index
    return 0


def _has_header_words(row: Cells) -> bool:
    """Whether a row has words that only a header would."""
    first = first_text(row)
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
    return 2 * bool(are_words or (counts_places and _has_header_words(second)))


def _is_header(
    table: Table, start: int, rows: Sequence[Cells], layout: Layout, elsewhere: Collection[str]
) -> bool:
    first, *below = rows
    if all(row == first for row in below):
        return _has_header_words(first)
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
    is_titled = has_corner or (_has_header_words(first) and not is_item)
    if is_titled and 2 * len(listed & {*words}) < max(1, len(words)):
        return True
    shared = sum(count for count in counts.values() if count > 1) / max(1, counts.total())
    if shared > 0.9 and 0 < 5 * recurring <= len(words):  # an agent has an item's name
        return True
    if recurring or key_of(first_text(first)) in elsewhere:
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
        if is_clear or max(map(len, rows)) <= 2 or layout.shape.arrangement == "by-column":
            return True
        if typed:
            return False
    line, prefix = table.lines[start], table.prefix
    answers = [
        Reply("a header", {"header": [f"{prefix}{line}"]}),
        Reply("a row like the others", {"header": [f"{prefix}0"]}),
    ]
    cause = f"the row that starts with {quote(first_text(first))} could be a header or an agent"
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
    if (
        not others
        or not 1 < len(numbers) == filled_count(first) - 1
        or numbers != sorted(set(numbers))
    ):
        return False
    counts_alone = numbers[5:] and numbers[-1] == len(first) > max(others)
    return numbers[0] > max(others) or numbers[-1] < min(others) or bool(counts_alone)
