"""A table as columns under their headers, with the roles that its layout gives them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress
from typing import Any

from seqalloc.base.errors import InputError, flag, note, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.options import malformed
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.body import body_of
from seqalloc.formats.tables.cells.columns import MOST, Column, Roles, key_of, runs_of
from seqalloc.formats.tables.cells.numerals import Numerals, is_numeral
from seqalloc.formats.tables.cells.storage import columns_of, widths_of
from seqalloc.formats.tables.cells.table import (
    LARGE_SAMPLE,
    MAX_CELLS,
    MOST_LISTED,
    SAMPLE,
    Table,
    at_lines,
    tidy,
)
from seqalloc.formats.tables.cells.words import plain_header, question_in
from seqalloc.formats.tables.layout import Layout, Shape

_NUMBERED = re.compile(r"#([1-9][0-9]{0,6})(?: ?(?:-|\.\.) ?#?([1-9][0-9]{0,6})?(?<![0-9]{8}))?")
_LONGEST_TYPED = 39  # a column with a longer header is easier to name by its number
_DISTINCT = 0.98  # of the rows within a draft or a day; the rest are slips


class ScaledCell(str):
    """The number that stands for an answer in words, or a blank for one that bans the item."""

    word: str


@dataclass(frozen=True)
class Frame:
    """Every column has a cell for each of `lines`. `width` counts the columns under the header."""

    table: Table
    layout: Layout
    width: int
    columns: list[Column]
    lines: Sequence[int]
    short_lines: Sequence[int] = ()
    elsewhere: Collection[str] = field(default=frozenset(), repr=False)
    """The keys of cells in the other inputs."""

    @property
    def file(self) -> str:
        return self.table.file

    @property
    def header_line(self) -> int:
        """0 where there is no header."""
        return (self.layout.start or 0) if self.layout.header_rows else 0

    @property
    def top_line(self) -> int:
        return self.header_line if self.header_line > 0 else self.lines[0]

    @cached_property
    def numerals(self) -> Numerals:
        return Numerals(self.table, self.layout.decimal)

    @cached_property
    def chosen(self) -> Roles:
        """The columns for each role that the layout speaks of here. None means that it is off."""
        chosen = {}
        for role, names in self.layout.columns.items():
            found = [self.columns_called(name) for name in names]
            if any(found) or "" in names:
                chosen[role] = list(dict.fromkeys(chain.from_iterable(found)))
        return chosen

    def column(self, role: str) -> Column | None:
        return next(iter(self.chosen.get(role, ())), None)

    @cached_property
    def free(self) -> list[Column]:
        """The columns that hold something, and have no role yet."""
        roles = [role for role in self.chosen if not role.startswith("follow")]
        taken = {column for role in roles for column in self.chosen[role]}
        return [c for c in self.columns if c not in taken and (c.title or any(c.cells))]

    def settled(
        self, shape: Shape, roles: Mapping[str, Sequence[Column]], **switches: Any
    ) -> "Frame":
        """The same with a whole layout. It keeps the stated roles that are never detected."""
        kept = {
            role: names
            for role, names in self.layout.columns.items()
            if role in ("ignore", "picks", "order") or role.startswith("follow")
        }
        numbers = {
            role: [c.index + 1 for c in columns] for role, columns in roles.items() if columns
        }
        layout = replace(self.layout, shape=shape, columns=kept | numbers, **switches)
        return replace(self, layout=layout)

    def columns_called(self, name: str | int) -> list[Column]:
        """By a number, a header, `#3`, `#3-#7`, `First..Last`, or a list of those with commas."""
        if isinstance(name, int):
            return self.columns[name - 1 : name]
        if not name:
            return []
        if exact := [column for column in self.columns if column.title == tidy(name)]:
            return exact
        if ends := _NUMBERED.fullmatch(name):
            is_one = name == f"#{ends[1]}"
            last = ends[2] or (ends[1] if is_one else len(self.columns))
            return self.columns[int(ends[1]) - 1 : int(last)]
        if "," in name and all(parts := [self.columns_called(p.strip()) for p in name.split(",")]):
            return list(chain.from_iterable(parts))
        first, dots, final = map(str.strip, name.partition(".."))
        if dots and (left := self.columns_called(first)) and (right := self.columns_called(final)):
            return self.columns[left[0].index : right[-1].index + 1]
        plain = plain_header(name) or name
        return [column for column in self.columns if plain_header(column.title) == plain]

    def typed_name(self, columns: Sequence[Column]) -> str:
        """What to type for these columns."""
        title = columns[0].title if len(columns) == 1 else ""
        is_handy = 0 < len(title) <= _LONGEST_TYPED and title.isprintable()
        if is_handy and self.columns_called(title) == [*columns]:
            return title
        spans = (sorted({run[0].index + 1, run[-1].index + 1}) for run in runs_of(columns))
        return ",".join("-".join(f"#{end}" for end in span) for span in spans)

    def naming(self, role: str, columns: Sequence[Column] = ()) -> str:
        """What to type after --column to give these columns the role."""
        return f"{role}={self.typed_name(columns)}"

    def option(self, name: str, *values: str) -> str:
        """An option that is aimed at this table, for a message."""
        return flag(name, *(self.table.prefix + value for value in values))

    def answer(self, meaning: str, **options: str | Sequence[str]) -> Reply:
        """Options that are aimed at this table."""
        listed = {name: [v] if isinstance(v, str) else v for name, v in options.items() if v}
        prefix = self.table.prefix
        return Reply(meaning, {name: [prefix + v for v in each] for name, each in listed.items()})

    def question(self, cause: str, answers: Iterable[Reply]) -> Question:
        return Question(cause, list(answers), self.file, self.top_line)

    def divided(self, repeating: Sequence[Column], cause: str, *more: Reply) -> Question | None:
        """The question for a table of several drafts or days, if some column tells them apart."""
        keys = list(zip(*(column.cells for column in repeating), strict=True))
        dividers = [
            column
            for column in self.columns[:SAMPLE]
            if all(column.cells) and len(set(column.cells)) <= MOST * len(keys)
            if len(set(zip(column.cells, keys, strict=True))) > _DISTINCT * len(keys)
        ]
        if not dividers:
            return None
        column = min(dividers, key=lambda each: len(set(each.cells)))
        header, parts = self.typed_name([column]), list(dict.fromkeys(column.cells))
        replies = [self.answer(quote(part), where=f"{header}={part}") for part in parts[:2]]
        return self.question(f"{cause}; {column} tells {len(parts):,} apart", [*replies, *more])

    def repeated(self, repeating: Sequence[Column], cause: str) -> InputError:
        refusal = self.refusal([(self.top_line, cause)], "give one row for each")
        return self.divided(repeating, cause) or refusal

    def refusal(self, faults: Sequence[tuple[int, str]], remedy: str) -> InputError:
        """Each fault is a line and what is wrong there. The first few are given."""
        (line, cause), *more = dict.fromkeys(faults)
        cause += "".join(f"; line {other}: {why}" for other, why in more[: MOST_LISTED - 1])
        if rest := more[MOST_LISTED - 1 :]:
            cause += f"; and more at {at_lines([other for other, _ in rest])}"
        return InputError(cause, remedy, file=self.file, line=line)

    def note(self, message: str, lines: Sequence[int] = (), minor: bool = False) -> None:
        place = f"{self.table.label}, {at_lines(lines)}" if lines else self.table.label
        note(f"{place}: {message}", minor=minor)

    @cached_property
    def overlong(self) -> dict[int, str]:
        """For each line with cells beyond the header, what is wrong with it."""
        widths = {
            line: column.index + 1
            for column in self.columns[self.width :]
            for line in compress(self.lines, column.cells)
        }
        return {
            line: f"this row has {widths[line]} cells under {self.width} headers"
            for line in sorted(widths)
        }

    def check_widths(self) -> None:
        if self.overlong:
            remedy = "put quotes around a cell that holds the separator"
            raise self.refusal(list(self.overlong.items()), remedy)

    def note_short_rows(self) -> None:
        """A row that is shorter than most may have lost a cell in the middle."""
        short = sorted({*self.short_lines} & {*self.lines})
        if 0 < len(short) <= MOST * len(self.lines):
            self.note("rows with too few cells were filled up at their end", short)

    def keeping(self, kept: Sequence[bool]) -> "Frame":
        """The same with some of the rows."""
        cells = [list(compress(column.cells, kept)) for column in self.columns]
        titles = [column.title for column in self.columns]
        return self.holding(titles, cells, list(compress(self.lines, kept)))

    def holding(
        self, titles: Sequence[str], cells: Sequence[Sequence[str]], lines: Sequence[int]
    ) -> "Frame":
        columns = [
            Column(index, titles[index] if index < len(titles) else "", each, len(cells))
            for index, each in enumerate(cells)
        ]
        return replace(self, columns=columns, lines=lines)


def frame_of(table: Table, layout: Layout, elsewhere: Collection[str] = frozenset()) -> Frame:
    """The layout says at least where the header is."""
    body = body_of(table, layout)
    rows, lengths = body.rows, widths_of(body.rows)
    width = max(len(body.titles), *lengths)
    check_size("cells", len(rows) * width, MAX_CELLS)
    usual, short = len(body.titles) or width, []
    if lengths != {width}:
        short = [line for line, row in zip(body.lines, rows, strict=True) if len(row) < usual]
        rows = [row + ("",) * (width - len(row)) for row in rows]
    frame = Frame(table, layout, usual, [], [], short, elsewhere)
    frame = frame.holding(body.titles, columns_of(rows), body.lines)
    for condition in layout.where:
        frame = _filtered(frame, *condition_in(condition))
    return _scaled(frame) if layout.scale or layout.never else frame


def keys_in(table: Table) -> set[str]:
    """What a table names, but for the header of its first column."""
    top = table.rows[0][1:]
    subjects = (parts[1] for parts in map(question_in, top[:LARGE_SAMPLE]) if parts)
    cells = set(chain(top, subjects, *table.rows[1:LARGE_SAMPLE]))
    return set(map(key_of, chain(cells, *(cell.split(";") for cell in cells if ";" in cell))))


def condition_in(entry: str) -> tuple[str, bool, str]:
    """A header, whether its cells must equal or differ, and from what."""
    header, equals, text = entry.partition("=")
    if not equals or not header.strip("! "):
        raise malformed("where", entry, "HEADER=TEXT, or as HEADER!=TEXT")
    return header.removesuffix("!").strip(), not header.endswith("!"), text.strip()


def _filtered(frame: Frame, header: str, is_equal: bool, text: str) -> Frame:
    if not (columns := frame.columns_called(header)):
        return frame
    kept = [(key_of(cell) == key_of(text)) == is_equal for cell in columns[0].cells]
    if any(kept):
        return frame.keeping(kept)
    if is_equal:
        raise unknown("text", text, dict.fromkeys(columns[0].cells), f"column {columns[0]}")
    raise InputError(f"every row has {quote(text)}", "keep some")


def _scaled(frame: Frame) -> Frame:
    """With numbers for the words, in the columns that hold answers. A scale gives values."""
    layout, numbers = frame.layout, {}
    banning = {word: "" for word in layout.never if not is_numeral(word)}
    for word, number in {**banning, **layout.scale}.items():
        numbers[word.casefold()] = cell = ScaledCell(number)
        cell.word = word
    names = {c for role in ("ignore", "agent", "name", "order") for c in frame.chosen.get(role, ())}
    answers = {
        column
        for column in frame.columns
        if column not in names and column.mostly(lambda c: c.casefold() in numbers or is_numeral(c))
    }
    cells = [
        [numbers.get(cell.casefold(), cell) for cell in c.cells] if c in answers else c.cells
        for c in frame.columns
    ]
    if not layout.shape.kind and any(c.share(map(str.casefold, layout.scale)) for c in answers):
        frame = replace(frame, layout=replace(layout, shape=layout.shape._replace(kind="values")))
    return frame.holding([column.title for column in frame.columns], cells, frame.lines)


def split_into(frame: Frame, count: int) -> list[list[Column]]:
    """The columns as blocks of one width, or none if they do not divide so."""
    columns = [column for column in frame.columns if column.title or column.sample]
    width, rest = divmod(len(columns), count)
    return [] if rest else [columns[n * width : (n + 1) * width] for n in range(count)]


def stacked(frame: Frame) -> Frame:
    """Tables side by side as one. The positions that head them become a column."""
    positions = frame.layout.blocks
    if not positions:
        return frame
    if not (blocks := split_into(frame, len(positions))):
        cause = f"the columns are not {len(positions)} tables of one width"
        raise frame.refusal([(frame.top_line, cause)], "correct the layout's blocks")
    titles = [column.title for column in blocks[0]]
    cells = [list(chain.from_iterable(c.cells for c in each)) for each in zip(*blocks, strict=True)]
    kept = [any(row) for row in zip(*cells, strict=True)]
    if all(positions):
        titles.append("Position")
        cells.append([position for position in positions for _ in frame.lines])
    return frame.holding(titles, cells, [*frame.lines] * len(blocks)).keeping(kept)
