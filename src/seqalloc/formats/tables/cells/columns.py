"""A column, described by what its cells hold."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import groupby, islice

from seqalloc.base.errors import quote
from seqalloc.formats.tables.cells.dates import is_date
from seqalloc.formats.tables.cells.numerals import is_blank, rough_number
from seqalloc.formats.tables.cells.words import WITHIN, counter_in, hints_of, place_in, scale_in
from seqalloc.sports.positions import is_position

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_LABELLED = re.compile(r"([0-9]{1,3}) ?(?:(\(\D+\))|[-–=:] ?\D+)")
_WHOLE_FLOAT = re.compile(r"([0-9]+)\.0+")


@lru_cache(maxsize=2**14)
def number_in(cell: str) -> float | None:
    """Roughly the number that a cell stands for: `1,5`, `2nd choice` or `1 (most wanted)`."""
    if (number := rough_number(cell)) is not None or len(cell) > 60:
        return number
    if (labelled := _LABELLED.fullmatch(cell)) and (labelled[2] or scale_in(cell)):
        return int(labelled[1])
    return place_in(cell)


def leading_number(cell: str) -> int | None:
    """That of `2 - like it`, which may as well be an item's name."""
    return int(labelled[1]) if (labelled := _LABELLED.fullmatch(cell)) else None


def kind_of(cell: str) -> str:
    if is_date(cell):
        return "date"
    if number_in(cell) is not None:
        return "number"
    return "email" if "@" in cell and _EMAIL.fullmatch(cell[:300]) else "text"


def key_of(cell: str) -> str:
    """A cell, whatever its case, and without the `.0` that pandas gives codes beside blanks."""
    return whole[1] if (whole := _WHOLE_FLOAT.fullmatch(cell)) else cell.casefold()


class Column:
    """`index` counts from 0. The descriptions are of a sample, the first `depth` filled cells."""

    def __init__(self, index: int, title: str, cells: Sequence[str], depth: int) -> None:
        self.index, self.title, self.cells, self._depth = index, title, cells, depth

    def __str__(self) -> str:
        return quote(self.title) if self.title else f"#{self.index + 1}"

    @cached_property
    def hints(self) -> dict[str, int]:
        return hints_of(self.title)

    def is_titled(self, *roles: str) -> bool:
        """Whether the whole header is a word for one of the roles."""
        return any(self.hints.get(role, WITHIN) < WITHIN for role in roles)

    @cached_property
    def sample(self) -> list[str]:
        filled = (cell for cell in filter(None, self.cells) if not is_blank(cell))
        return list(islice(filled, self._depth))

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(map(key_of, self.sample))

    @cached_property
    def kind(self) -> str:
        """What most cells are: "number", "date", "email" or "text"; else "empty"."""
        by_cell = {cell: kind_of(cell) for cell in self.sample[:50]}
        kinds = Counter(map(by_cell.__getitem__, self.sample[:50]))
        words = [cell for cell, kind in by_cell.items() if kind == "text"]
        if kinds["number"] and len(words) == 1 < kinds["text"]:  # such as "Not ranked"
            return "number"
        return max(kinds, key=lambda kind: (kinds[kind], kind == "text"), default="empty")

    @cached_property
    def numbers(self) -> list[float]:
        return [number for number in map(number_in, self.sample) if number is not None]

    @cached_property
    def is_whole(self) -> bool:
        return self.kind == "number" and all(number % 1 == 0 for number in self.numbers)

    @property
    def variety(self) -> float:
        """1 if no cell repeats another, and near 0 if all do."""
        return len(self.counts) / max(1, len(self.sample))

    @property
    def fullness(self) -> float:
        top = self.cells[: self._depth]
        return 1 - top.count("") / max(1, len(top))

    @property
    def counts_rows(self) -> bool:
        start = self.numbers[0] if self.is_whole else 2
        return start <= 1 and all(n == start + row for row, n in enumerate(self.numbers))

    @cached_property
    def holds_positions(self) -> bool:
        """Letters that could be sections or grades, such as C and D, are not enough."""
        found = [cell for cell in self.sample if is_position(cell)] if self.kind == "text" else []
        return len(found) > 0.7 * len(self.sample) and any(
            sum(map(str.isalpha, cell)) > 1 for cell in found
        )

    def is_about(self, *roles: str) -> bool:
        """Whether the header, or a word in it, hints at one of the roles."""
        return not self.hints.keys().isdisjoint(roles)

    def mostly(self, test: Callable[[str], object], share: float = 0.5) -> bool:
        return sum(map(bool, map(test, self.sample))) > share * len(self.sample)

    def share(self, known: Iterable[str]) -> float:
        """How much of the sample is among some keys."""
        return sum(self.counts[key] for key in self.counts.keys() & known) / (len(self.sample) or 1)


def hinted(columns: Iterable[Column], role: str) -> list[Column]:
    """The columns whose headers hint at a role, the surest first."""
    return sorted((c for c in columns if role in c.hints), key=lambda column: column.hints[role])


def name_parts(free: Sequence[Column]) -> list[Column]:
    """First and last names. Beside a column for one of them, a plain `Name` may be the other."""
    first, last = hinted(free, "first")[:1], hinted(free, "last")[:1]
    beside = [
        column
        for part in first + last
        for column in hinted(free, "name")
        if abs(column.index - part.index) == 1 and column.kind == "text"
        if not column.is_about("team") and not column.mostly(lambda cell: " " in cell)
    ]
    parts = (first or beside[:1]) + (last or beside[:1])
    return parts if len(set(parts)) == 2 else []


def are_named_alike(columns: Sequence[Column]) -> bool:
    """Whether two or more headers are of one pattern: `Lot 1` and `Lot 2`, or `a` and `b`."""
    titles = [column.title for column in columns[:100]]
    stems = {(counter_in(title) or ("",))[0] for title in titles}
    are_letters = all(len(title) == 1 and title.isascii() and title.isalpha() for title in titles)
    return len(titles) > 1 and (are_letters or (len(stems) == 1 and all(stems)))


def listed(columns: Sequence[Column], most: int = 4) -> str:
    """Columns for a message."""
    if len(columns) > most and columns[-1].index - columns[0].index == len(columns) - 1:
        return f"{columns[0]} to {columns[-1]}"
    more = f" and {len(columns) - most:,} more" if columns[most:] else ""
    return ", ".join(map(str, columns[:most])) + more


def runs_of(columns: Sequence[Column]) -> list[list[Column]]:
    """The stretches of columns that stand side by side."""
    runs = groupby(enumerate(columns), key=lambda pair: pair[1].index - pair[0])
    return [[column for _, column in run] for _, run in runs]
