"""Numbers as tables spell them: decimal points or commas, thousands separators, and blanks."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import chain

from seqalloc.base.errors import flag, note, quote, unknown
from seqalloc.base.numbers import Number
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.table import Table
from seqalloc.formats.text.json_text import exact_decimal, has_only_short_decimals

_BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null"}
    | {"none", "nr", "undrafted", "unranked"}
)
_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_PLAIN_CELLS = re.compile(r"(?:-?+[0-9]++(?:\.[0-9]++)?+\n|\n)*+")
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,20})?")
_TRIMMINGS = re.compile(r"^[$€£] ?| ?[$€£%]$|(?<=^-)[$€£]")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－", "0123456789.,-")
_LONGEST = 400
LARGEST = 10**12
"""No count of seats and no pick comes near this."""
_GRAMMARS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{thousands} '’][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, thousands in (".,", ",.")
}


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def is_numeral(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _marks_that_fit(cell))


def is_count(number: Number) -> bool:
    return 0 <= number < LARGEST and number == int(number)


def rough_number(cell: str) -> float | None:
    """A number that is good enough to tell what a column holds, under either decimal mark."""
    if _PLAIN.fullmatch(cell):
        return float(cell)
    marks = _marks_that_fit(cell)
    return max(-1e300, min(1e300, float(_digits(cell, marks[0])))) if marks else None


def _bare(cell: str) -> str:
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    if cell.startswith("(") and cell.endswith(")"):
        cell = f"-{cell[1:-1]}"
    return _TRIMMINGS.sub("", cell.replace("−", "-").replace("–", "-").removeprefix("'"))


def _marks_that_fit(cell: str) -> str:
    bare = _bare(cell) if len(cell) < _LONGEST else ""
    return "".join(mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(bare))


def _digits(cell: str, mark: str) -> str:
    return re.sub(rf"[^-+0-9eE{mark}]", "", _bare(cell)).replace(",", ".")


def _value(cell: str, mark: str) -> Number:
    text = _digits(cell, mark)
    return int(text) if text.lstrip("+-").isdecimal() else exact_decimal(text)


def plain_numbers(names: Iterable[str], cells: Iterable[str]) -> dict[str, Number]:
    """The filled ones of cells that `are_plain`, by name."""
    pairs = zip(names, cells, strict=True)
    return {name: float(cell) if "." in cell else int(cell) for name, cell in pairs if cell}


class Numerals:
    """Reads a table's numbers. `1,234` and `1.234` are settled by the numbers around them."""

    def __init__(self, table: Table, decimal: str = "") -> None:
        if decimal and decimal.lower() not in _MARKS:
            raise unknown("decimal mark", decimal, ("point", "comma"))
        self._table = table
        self._stated = decimal and _MARKS[decimal.lower()]
        self._used = {self._stated} - {""}

    @property
    def decimal(self) -> str:
        """The name of the mark that all numbers so far were read with, if any had one."""
        return {".": "point", ",": "comma"}.get("".join(self._used), "")

    def read(self, cells: Iterable[str]) -> dict[str, Number | None]:
        """The number in each cell; None for a blank. Cells that hold other text are left out."""
        distinct = dict.fromkeys(cells)
        if self.are_plain([distinct]):
            return {"": None, **plain_numbers(distinct, distinct)}
        fits = {cell: _marks_that_fit(cell) for cell in distinct}
        mark = self._stated or self._mark(fits)
        if any(len(marks) == 1 for marks in fits.values()):
            self._used.add(mark)
        numbers = {cell: _value(cell, mark) for cell, marks in fits.items() if mark in marks}
        return {**dict.fromkeys(filter(is_blank, distinct)), **numbers}

    def are_plain(self, rows: Collection[Iterable[str]]) -> bool:
        """A quick pass for large tables: whether `int` or `float` reads every filled cell."""
        text, cells = "\n".join(map("\n".join, rows)) + "\n", chain.from_iterable(rows)
        is_plain = _PLAIN_CELLS.fullmatch(text) and has_only_short_decimals(text)
        if self._stated == "," or not is_plain:
            return False
        if "." in text and (self._table.delimiter == "," or "." in map(_marks_that_fit, cells)):
            self._used.add(".")
            return True
        return "." not in text

    def _mark(self, fits: dict[str, str]) -> str:
        witnesses = {marks: cell for cell, marks in reversed(fits.items()) if len(marks) == 1}
        if len(witnesses) == 2:
            first, second = witnesses.values()
            raise self._question(second, f"has another decimal mark than {quote(first)}")
        doubtful = [cell for cell, marks in fits.items() if marks and re.search("[.,]", cell)]
        if witnesses or not doubtful:
            return next(iter(witnesses), ".")
        if len(self._marks_of_table) == 1:
            return min(self._marks_of_table)
        cell, delimiter = doubtful[0], self._table.delimiter
        if delimiter == ";" or (delimiter != "," and "," in "".join(doubtful)):
            raise self._question(cell, "may have a decimal mark or a thousands separator")
        read = f"{quote(cell)} was read as {_value(cell, '.')}"
        note(f"{self._table.label}: {read}; see {flag('decimal')}")
        return "."

    @cached_property
    def _marks_of_table(self) -> set[str]:
        return set(map(_marks_that_fit, set().union(*self._table.columns))) & {".", ","}

    def _question(self, cell: str, cause: str) -> Question:
        table, names = self._table, ("point", "comma")
        line = min((table.lines[c.index(cell)] for c in table.columns if cell in c), default=None)
        answers = [Reply(f"a decimal {name}", {"decimal": [table.prefix + name]}) for name in names]
        return Question(f"{quote(cell)} {cause}", answers, table.file, line)
