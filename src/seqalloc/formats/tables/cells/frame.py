"""A table as columns under their headers, with the columns that the options choose."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

from seqalloc.base.errors import InputError, note, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.columns import Column, hinted, listed, runs_of
from seqalloc.formats.tables.cells.layout import find_body
from seqalloc.formats.tables.cells.numerals import Numerals
from seqalloc.formats.tables.cells.storage import columns_of, widths_of
from seqalloc.formats.tables.cells.table import MAX_CELLS, Table, at_lines, tidy
from seqalloc.formats.tables.cells.wishes import Wishes
from seqalloc.formats.tables.cells.words import plain_header

_NUMBERED = re.compile(r"#([1-9][0-9]{0,6})(?: ?(?:-|\.\.) ?#?([1-9][0-9]{0,6})?(?<![0-9]{8}))?")
_SAMPLED_CELLS = 30_000


@dataclass(frozen=True)
class Frame:
    """Every column has a cell for each of `lines`. `width` counts the columns under the header."""

    table: Table
    wishes: Wishes
    header_line: int
    width: int
    columns: list[Column]
    lines: Sequence[int]
    short_lines: Sequence[int] = ()
    headings: Sequence[str] = ()
    """The row above the header."""
    elsewhere: Collection[str] = field(default=frozenset(), repr=False)
    """The keys of cells in the other inputs."""

    @property
    def file(self) -> str:
        return self.table.file

    @property
    def top_line(self) -> int:
        return self.header_line if self.header_line > 0 else self.lines[0]

    @cached_property
    def numerals(self) -> Numerals:
        return Numerals(self.table, self.wishes.decimal, self.wishes.prefix)

    @cached_property
    def chosen(self) -> dict[str, list[Column]]:
        """The columns for each role that the options speak of here. None means that it is off."""
        chosen = {}
        for role, names in self.wishes.columns.items():
            found = [self.columns_called(name) for name in names]
            if any(found) or "" in names:
                chosen[role] = list(dict.fromkeys(column for each in found for column in each))
        return chosen

    @cached_property
    def free(self) -> list[Column]:
        """The columns that hold something, and that the options leave to be told."""
        taken = {
            column
            for role, columns in self.chosen.items()
            if not role.startswith("follow")
            for column in columns
        }
        return [c for c in self.columns if c not in taken and (c.title or any(c.cells))]

    def columns_called(self, name: str) -> list[Column]:
        """By a header, `#3`, `#3-#7`, `First..Last`, or a list of those with commas."""
        if not name:
            return []
        if exact := [column for column in self.columns if column.title == tidy(name)]:
            return exact
        if ends := _NUMBERED.fullmatch(name):
            last = ends[2] or (ends[1] if name[1:] == ends[1] else len(self.columns))
            return self.columns[int(ends[1]) - 1 : int(last)]
        if "," in name and all(parts := [self.columns_called(p.strip()) for p in name.split(",")]):
            return [column for part in parts for column in part]
        first, dots, final = map(str.strip, name.partition(".."))
        if dots and (left := self.columns_called(first)) and (right := self.columns_called(final)):
            return self.columns[left[0].index : right[-1].index + 1]
        plain = plain_header(name) or name
        return [column for column in self.columns if plain_header(column.title) == plain]

    def naming(self, role: str, columns: Sequence[Column] = ()) -> str:
        """What to type after --column to give these columns the role."""
        title = columns[0].title if len(columns) == 1 else ""
        if 0 < len(title) < 40 and title.isprintable() and self.columns_called(title) == [*columns]:
            return f"{role}={title}"
        spans = (sorted({run[0].index + 1, run[-1].index + 1}) for run in runs_of(columns))
        return f"{role}=" + ",".join("-".join(f"#{end}" for end in span) for span in spans)

    def answer(self, meaning: str, **options: str | Sequence[str]) -> Reply:
        """Options that are aimed at this table."""
        listed = {name: [v] if isinstance(v, str) else v for name, v in options.items() if v}
        prefix = self.wishes.prefix
        return Reply(meaning, {name: [prefix + v for v in each] for name, each in listed.items()})

    def question(self, cause: str, answers: Iterable[Reply]) -> Question:
        return Question(cause, list(answers), self.file, self.top_line)

    def which(self, role: str, columns: Sequence[Column], cause: str, none: str = "") -> Question:
        """Ask for a role's column. `none` says what it means to have none, if that is allowed."""
        typed = [self.naming(role, [column]) for column in columns[:3]]
        replies = [self.answer(each.replace("=", " in ", 1), column=each) for each in typed]
        return self.question(cause, replies + [self.answer(none, column=f"{role}=")] * bool(none))

    def only(self, role: str, columns: Sequence[Column]) -> list[Column]:
        if columns[1:]:
            raise self.which(role, columns, f"the {role} could be in any of {listed(columns)}")
        return list(columns)

    def titled(self, columns: Sequence[Column], role: str) -> list[Column]:
        """The surest column of numbers by its whole header. Several under one header must agree."""
        found = [
            c
            for c in hinted(columns, role)
            if c.is_titled(role) and (c.kind != "text" or c.numbers)
        ]
        twins = (column for column in found if column.hints[role] == found[0].hints[role])
        return self.only(role, found[:1] + [c for c in twins if c.cells != found[0].cells])

    def divided(self, repeating: Sequence[Column], cause: str, *more: Reply) -> Question | None:
        """The question for a table of several drafts or days, if some column tells them apart."""
        keys = list(zip(*(column.cells for column in repeating), strict=True))
        dividers = [
            column
            for column in self.free[:100]
            if all(column.cells) and 2 * len(set(column.cells)) <= len(keys)
            if len(set(zip(column.cells, keys, strict=True))) > 0.98 * len(keys)
        ]
        if not dividers:
            return None
        column = min(dividers, key=lambda each: len(set(each.cells)))
        header, parts = self.naming("", [column])[1:], list(dict.fromkeys(column.cells))
        replies = [self.answer(quote(part), where=f"{header}={part}") for part in parts[:2]]
        return self.question(f"{cause}; {column} tells {len(parts):,} apart", [*replies, *more])

    def repeated(self, repeating: Sequence[Column], cause: str) -> InputError:
        refusal = self.refusal([(self.top_line, cause)], "give one row for each")
        return self.divided(repeating, cause) or refusal

    def refusal(self, faults: Sequence[tuple[int, str]], remedy: str) -> InputError:
        """Each fault is a line and what is wrong there. The first few are given."""
        (line, cause), *more = dict.fromkeys(faults)
        cause += "".join(f"; line {other}: {why}" for other, why in more[:3])
        if more[3:]:
            cause += f"; and more at {at_lines([other for other, _ in more[3:]])}"
        return InputError(cause, remedy, file=self.file, line=line)

    def note(self, message: str, lines: Sequence[int] = (), minor: bool = False) -> None:
        note(
            ", ".join([self.table.label, *[at_lines(lines)] * bool(lines)]) + f": {message}",
            minor=minor,
        )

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
        if (short := sorted({*self.short_lines} & {*self.lines})) and (
            2 * len(short) <= len(self.lines)
        ):
            self.note("rows with too few cells were filled up at their end", short)

    def keeping(self, kept: Sequence[bool]) -> "Frame":
        """The same with some of the rows."""
        cells = [list(compress(column.cells, kept)) for column in self.columns]
        titles = [column.title for column in self.columns]
        return self.holding(titles, cells, list(compress(self.lines, kept)))

    def holding(
        self, titles: Sequence[str], cells: Sequence[Sequence[str]], lines: Sequence[int]
    ) -> "Frame":
        depth = max(20, min(300, _SAMPLED_CELLS // max(1, len(cells))))
        columns = [
            Column(index, titles[index] if index < len(titles) else "", each, depth)
            for index, each in enumerate(cells)
        ]
        return replace(self, columns=columns, lines=lines)


def frame_of(table: Table, wishes: Wishes, elsewhere: Collection[str] = frozenset()) -> Frame:
    body = find_body(table, wishes, elsewhere)
    rows, lengths = body.rows, widths_of(body.rows)
    width = max(len(body.titles), *lengths)
    check_size("cells", len(rows) * width, MAX_CELLS)
    short = []
    if lengths != {width}:
        usual = len(body.titles) or width
        short = [line for line, row in zip(body.lines, rows, strict=True) if len(row) < usual]
        rows = [row + ("",) * (width - len(row)) for row in rows]
    frame = Frame(
        table, wishes, body.header_line, len(body.titles) or width, [], [], short, body.headings
    )
    frame = replace(frame, elsewhere=elsewhere).holding(body.titles, columns_of(rows), body.lines)
    for header, is_equal, text in wishes.where:
        for column in frame.columns_called(header)[:1]:
            kept = [(cell.casefold() == text.casefold()) == is_equal for cell in column.cells]
            if not any(kept):
                error = unknown("text", text, dict.fromkeys(column.cells), f"column {column}")
                raise error if is_equal else InputError(f"every row has {quote(text)}", "keep some")
            frame = frame.keeping(kept)
    return _scaled(frame) if wishes.scale else frame


def _scaled(frame: Frame) -> Frame:
    """With numbers for the words, in the columns that hold mostly those. They are values."""
    scale, shape = frame.wishes.scale, frame.wishes.shape
    worded = {column for column in frame.free if column.share(scale) > 0.5}
    if not worded:
        return frame
    cells = [
        [scale.get(cell.casefold(), cell) for cell in c.cells] if c in worded else c.cells
        for c in frame.columns
    ]
    wishes = replace(frame.wishes, shape=shape._replace(kind=shape.kind or "values"))
    titles = [column.title for column in frame.columns]
    return replace(frame, wishes=wishes).holding(titles, cells, frame.lines)
