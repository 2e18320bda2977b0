"""Output in which users' text stays text: no markup, and no control codes."""

import json
import sys
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from seqalloc.base.text import safe


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str = "", style: str = "") -> None:
    """One line of an answer."""
    console().print(Text(safe(text), style=style), soft_wrap=True)


def tell(text: str) -> None:
    """One line of progress or warning."""
    print(safe(text), file=sys.stderr)


def cell(text: str, style: str = "") -> Text:
    return Text(safe(text), style=style, overflow="fold")


def table(*headers: str, numeric: tuple[int, ...] = ()) -> Table:
    """An empty table. Fill it with `cell`s; `numeric` columns align to the right."""
    grid = Table(box=None, header_style="bold underline", pad_edge=False)
    for index, header in enumerate(headers):
        grid.add_column(
            cell(header), justify="right" if index in numeric else "left", overflow="fold"
        )
    return grid


def print_json(answer: Any) -> None:
    print(json.dumps(answer, indent=2, allow_nan=False))
