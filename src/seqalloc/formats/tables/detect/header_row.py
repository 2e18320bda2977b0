"""Finding a table's header among its titles, and telling it from a first row."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, zip_longest

from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.body import filled_count, first_text, footer_start
from seqalloc.formats.tables.cells.columns import (
    COUPLE,
    FEW,
    HANDFUL,
    MOST,
    NEARLY_ALL,
    key_of,
    kind_of,
    recur,
    share_of,
)
from seqalloc.formats.tables.cells.numerals import is_blank, rough_number
from seqalloc.formats.tables.cells.storage import Cells
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE, TOP_ROWS, Table
from seqalloc.formats.tables.cells.words import place_in, plain_header, stem_of
from seqalloc.formats.tables.detect.headers import WITHIN, asks_who, hints_of
from seqalloc.formats.tables.layout import Layout

_CHANCE = 0.1  # a row of agents' choices is less likely than this to share none with the others


def with_header(table: Table, layout: Layout, elsewhere: Collection[str]) -> Layout:
    """The layout, with where the table starts and how many rows its header takes."""
    if layout.start is not None:
        if layout.start not in table.lines:
            raise InputError(f"line {layout.start} is empty", "name the header's line")
        return layout
    if layout.header_rows == 0:
        return replace(layout, start=table.lines[0])
    top = [row[:LARGE_SAMPLE] for row in table.rows[: min(footer_start(table), TOP_ROWS + SAMPLE)]]
    start, named = _start(top), _named_header(top, layout)
    if named is not None and _header_depth(top[start:]) == 1:
        start = named
    layout = replace(layout, start=table.lines[start])
    has_header = named is not None or _is_header(table, layout, top[start:], elsewhere)
    return replace(layout, header_rows=_header_depth(top[start:]) if has_header else 0)


def holds_words(table: Table, elsewhere: Collection[str]) -> bool:
    """Whether the one column of a table is words that recur, or rows of numbers."""
    if any(len(row) > 1 for row in table.rows):
        return False
    cells = [row[0] for row in table.rows[:SAMPLE]]
    if any(key_of(cell) in elsewhere or ">" in cell for cell in cells):
        return False
    rows = list(map(str.split, cells))
    words = list(chain.from_iterable(rows))
    are_numbers = all(word[-1].isdecimal() for row in rows[1:] for word in row[1:])
    has_one_width = len(rows) > 1 and len(set(map(len, rows))) == 1 and len(rows[0]) > 2
    return (len(words) >= 2 * len(rows) and recur(words)) or (are_numbers and has_one_width)


def _named_header(rows: Sequence[Cells], layout: Layout) -> int | None:
    """The first row with a header that the options name. `seats` may name a row instead."""
    typed = (str(name) for role, own in layout.columns.items() if role != "seats" for name in own)
    names = {plain_header(name) or name for name in typed if name and not name.startswith("#")}
    top = enumerate(rows[:TOP_ROWS] if names else ())
    return next((index for index, row in top if names & set(map(plain_header, row))), None)


def _typed_columns(rows: Sequence[Cells]) -> list[int]:
    """The columns in which all but a few cells are numbers, dates or addresses."""
    columns = zip_longest(*rows[:SMALL_SAMPLE], fillvalue="")
    kinds = ([kind_of(cell) for cell in cells if not is_blank(cell)] for cells in columns)
    return [n for n, own in enumerate(kinds) if own and own.count("text") <= FEW * len(own)]


def _heads_types(row: Cells, below: Sequence[Cells]) -> bool:
    """Whether a row has words of its own over most of the columns that hold no words."""
    typed = [index for index in _typed_columns(below) if index < len(row) and row[index]]
    seen = set(chain.from_iterable(below))
    words = [i for i in typed if row[i] not in seen and not is_blank(row[i]) and _is_word(row[i])]
    return len(words) > MOST * len(typed) or (len(words) > 1 and words[0] == typed[0])


def _is_word(cell: str) -> bool:
    is_worded = " " in cell or not cell[0].isdecimal()
    return kind_of(cell) == "text" or (place_in(cell) is not None and is_worded)


def _is_known_header(cell: str) -> bool:
    return len(cell) > 1 and min(hints_of(cell).values(), default=WITHIN) < WITHIN


def _has_header_words(row: Cells) -> bool:
    first = first_text(row)
    known = list(filter(_is_known_header, row[:TOP_ROWS]))
    return first in known or len(known) > 1 or asks_who(first) or "item" in hints_of(first)


def _start(rows: Sequence[Cells]) -> int:
    """Titles are comments, lone cells, and short rows above a header."""
    widest = max(map(filled_count, rows))
    for index, row in enumerate(rows[:TOP_ROWS]):
        is_corner = len(row) == widest == 2 and not row[0]
        is_lone = filled_count(row) == 1 and widest > 1 and not is_corner
        if not (row[0].startswith("# ") or is_lone or _is_above_header(rows[index:])):
            return index
    return 0


def _is_above_header(rows: Sequence[Cells]) -> bool:
    near = enumerate(rows[: HANDFUL + 1])
    fuller = next((n for n, row in near if filled_count(row) > filled_count(rows[0])), None)
    if fuller is None or fuller == len(rows) - 1 or _header_depth(rows) > 1:
        return False
    header, *body = rows[fuller:]
    cells = set(chain.from_iterable(body)) - {""}
    is_all_text = not _typed_columns([header, *body])
    is_worded = is_all_text and cells.isdisjoint(header) and _has_header_words(header)
    is_short_list = not _typed_columns(body) and not cells.isdisjoint(rows[0])
    return (is_worded or _heads_types(header, body)) and not is_short_list


def _header_depth(rows: Sequence[Cells]) -> int:
    """Forms put a row of parts under their questions, and Qualtrics a third row under that."""
    if len(rows) > 2 and rows[2][0].startswith('{"ImportId"'):
        return 3
    if len(rows) <= COUPLE or not (rows[0][0] and rows[2][0]):
        return 1
    first, second, *body = rows
    new = set(second).difference(*body)
    counts_places = len([cell for cell in new if place_in(cell) is not None]) > 1
    if any(part and not whole for whole, part in zip_longest(first, second)):
        has_parts = counts_places or _heads_types(second, body) or _heads_ticks(second, body)
        return 2 if has_parts and not second[0] else 1
    are_words = _heads_types(first, body) and _heads_types(second, body)
    if are_words and len(_typed_columns(body)) > 1:
        return 2
    return 2 if counts_places and _has_header_words(second) else 1


def _heads_ticks(row: Cells, below: Sequence[Cells]) -> bool:
    """A ticked box repeats the word at the top of its column, and another is empty."""
    columns = zip(row, zip_longest(*below, fillvalue=""), strict=False)
    return len([word for word, cells in columns if word and {word, ""} >= {*cells}]) > 1


def _is_header(
    table: Table, layout: Layout, rows: Sequence[Cells], elsewhere: Collection[str]
) -> bool:
    """The first piece of evidence that holds decides. Without any, the user is asked."""
    first, *below = rows
    if all(row == first for row in below):
        return _has_header_words(first)
    if _heads_types(first, below):
        return True
    top, width = _TopRow(first, below), max(map(len, rows))
    is_list_of_items = width == 1 and share_of(lambda r: key_of(r[0]) in elsewhere, below) > MOST

    def is_known(cell: str) -> bool:
        return any(key_of(part) in elsewhere for part in (cell, *cell.split()))

    lists_known = share_of(is_known, filter(None, chain.from_iterable(below))) >= MOST
    evidence = (
        (top.is_worded_as_header, True),
        (top.names_agents_like_items, True),
        (top.recurring or key_of(first_text(first)) in elsewhere, False),
        (top.counts_columns, True),
        (top.is_made_like_rows, False),
        (top.is_numbers and not top.could_number_items, top.has_codes),
        (width > 2 and lists_known and not any(map(is_known, first)), True),
        (is_list_of_items and top.is_written_apart, True),
        (is_list_of_items and top.is_in_order, False),
        (not top.is_numbers and not is_list_of_items and width <= 2, True),
        (not top.is_numbers and layout.shape.arrangement == "by-column", True),
        (not top.is_numbers and top.typed, False),
        (not top.typed and top.chance_as_row < _CHANCE, True),
    )
    verdict = next((is_header for holds, is_header in evidence if holds), None)
    if verdict and width == 1 and not _is_known_header(first[0]):
        note(f"{table.label}: {quote(first[0])} was read as a header; see {flag('header', 0)}")
    if verdict is not None:
        return verdict
    answers = [
        Reply("a header", {"header": [f"{table.prefix}{layout.start}"]}),
        Reply("a row like the others", {"header": [f"{table.prefix}0"]}),
    ]
    other = "an item" if is_list_of_items else "an agent"
    cause = f"the row that starts with {quote(first_text(first))} could be a header or {other}"
    raise Question(cause, answers, table.file, layout.start)


class _TopRow:
    """How a first row compares with the rows below. Its `words` are those over text."""

    def __init__(self, first: Cells, below: Sequence[Cells]) -> None:
        self.first, self.below, self.typed = first, below, set(_typed_columns(below))
        self.words = self._words_in(first)
        self.lists = [self._words_in(row) for row in below if row != first]
        self.counts = Counter(chain.from_iterable(self.lists))
        self.recurring = [word for word in self.words if word in self.counts]
        self.texts = [cell for index, cell in enumerate(first) if cell and index not in self.typed]
        self.stems_below = set(map(stem_of, self.counts)) - {""}
        self.is_numbers = bool(self.typed) and len(self.words) < 2
        self.has_codes = any(re.match(r"0\d", cell) for cell in first[1:])
        shared = share_of(lambda word: self.counts[word] > 1, self.counts.elements())
        self.chance_as_row = (1 - shared) ** len(self.words)
        self.names_agents_like_items = shared > NEARLY_ALL and 0 < len(self.recurring) < FEW * len(
            self.words
        )

    def _words_in(self, row: Cells) -> list[str]:
        """Also those in cells that hold lists."""
        text = ";".join(cell for index, cell in enumerate(row) if index not in self.typed)
        return [key_of(part.strip()) for part in re.split("[;>|,]", text) if part.strip()]

    @property
    def is_worded_as_header(self) -> bool:
        """`Art workshop` over `Law workshop` is an item, though it has a word of headers."""
        labels = [row[0] for row in (self.first, *self.below[:2])]
        is_phrase = len(self.first) == 1 and " " in labels[0]
        is_like_below = self.typed or (is_phrase and hints_of(labels[0]).keys() == {"item"})
        is_item = is_like_below and all(hints_of(label).get("item") == WITHIN for label in labels)
        has_corner = not self.first[0] and any(row[0] for row in self.below)
        chosen = {word for row in self.lists for word in row[1:]}.intersection(self.words)
        is_titled_row = has_corner or (_has_header_words(self.first) and not is_item)
        return is_titled_row and len(chosen) < MOST * max(1, len(self.words))

    @property
    def counts_columns(self) -> bool:
        stems = Counter(filter(None, map(stem_of, self.texts)))
        return any(count > 1 and stem not in self.stems_below for stem, count in stems.items())

    @property
    def is_made_like_rows(self) -> bool:
        """As `Lot 1` is above `Lot 2`."""
        stems = {stem_of(row[0]) for row in (self.first, *self.below)}
        has_like_label = len(stems) == 1 and all(stems) and 0 not in self.typed
        return (
            has_like_label or share_of(lambda t: stem_of(t) in self.stems_below, self.texts) > MOST
        )

    @property
    def is_written_apart(self) -> bool:
        """In capitals, in lower case, as a plural or with a colon, and the rows below are not."""
        traits = (str.isupper, str.islower, lambda cell: cell.endswith(("s", ":")))
        cells = [row[0] for row in self.below]
        has_digit = re.compile(r"\d").search
        if all(map(has_digit, cells)) and not has_digit(self.first[0]):
            return True
        return any(trait(self.first[0]) and share_of(trait, cells) <= FEW for trait in traits)

    @property
    def is_in_order(self) -> bool:
        cells = [row[0].casefold() for row in (self.first, *self.below)]
        return len(cells) > COUPLE and cells == sorted(cells)

    @property
    def could_number_items(self) -> bool:
        """Whether it rises, as course or student numbers do, beyond the range of the others."""
        cells = [cell for row in self.below for cell in row[1:]]
        numbers, others = (
            [n for c in each if c.isdecimal() and (n := rough_number(c)) is not None]
            for each in (self.first[1:], cells)
        )
        is_all_numbers = len(numbers) == filled_count(self.first) - 1 and len(numbers) > 1
        if not (others and is_all_numbers and numbers == sorted(set(numbers))):
            return False
        counts_alone = len(numbers) > HANDFUL and numbers[-1] == len(self.first) > max(others)
        return numbers[0] > max(others) or numbers[-1] < min(others) or counts_alone
