"""Output in which users' text stays text: no markup, and no control codes."""

import json
import os
import sys
import unicodedata
from collections.abc import Collection, Iterable
from typing import Any, Literal, NamedTuple

from seqalloc.base.text import safe

Style = Literal["", "bold", "dim", "heading"]
_CODES = {"bold": "1", "dim": "2", "heading": "1;4"}


def _has_styles() -> bool:
    is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM", "dumb") == "dumb"
    return not is_plain and sys.stdout is not None and sys.stdout.isatty()


def _styled(text: str, style: Style) -> str:
    return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if style and text and _has_styles() else text


def say(text: str = "", style: Style = "") -> None:
    """One line of an answer."""
    print(_styled(safe(text), style), flush=True)


def say_summary(summary: str) -> None:
    """The first line in bold."""
    headline, *details = summary.split("\n")
    say(headline, "bold")
    for line in details:
        say(line)


def listed(names: Iterable[str], most: int = 30) -> str:
    """
    >>> listed("abc", most=2), listed([])
    ('a, b and 1 more (see --json)', '(nothing)')
    """
    every = list(names)
    more = f" and {len(every) - most:,} more (see --json)" if len(every) > most else ""
    return ", ".join(every[:most]) + more or "(nothing)"


def tell(text: str) -> None:
    """One line of progress or warning."""
    print(safe(text), file=sys.stderr)


class Styled(NamedTuple):
    text: str
    style: Style = ""


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):  # accents and format marks
        return 0
    return 2 if unicodedata.east_asian_width(character) in ("W", "F") else 1


class Columns:
    """A table. `numeric` columns align to the right. Nothing is cut or wrapped."""

    def __init__(self, *headers: str, numeric: Collection[int] = ()) -> None:
        self._rows: list[list[Styled]] = []
        self._numeric = numeric
        self.add_row(*headers, style="heading")

    def add_row(self, *cells: str | Styled, style: Style = "") -> None:
        styled = (Styled(cell) if isinstance(cell, str) else cell for cell in cells)
        self._rows.append([Styled(safe(cell.text), cell.style or style) for cell in styled])

    def print(self) -> None:
        widths = [0] * max(map(len, self._rows))
        for row in self._rows:
            for column, cell in enumerate(row):
                widths[column] = max(widths[column], _width(cell.text))
        lines = []
        for row in self._rows:
            cells = []
            for column, (text, style) in enumerate(row):
                gap, shown = " " * (widths[column] - _width(text)), _styled(text, style)
                cells.append(gap + shown if column in self._numeric else shown + gap)
            lines.append("  ".join(cells).rstrip())
        print("\n".join(lines))


def print_json(answer: Any) -> None:
    print(json.dumps(answer, indent=2, allow_nan=False))
