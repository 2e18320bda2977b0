"""The shapes of a table, as --shape names them."""

import re
from typing import NamedTuple

from seqalloc.base.errors import InputError, quote

_KINDS = ("items", "rankings", "ranks", "values")
_LAYOUTS = ("by-row", "by-column", "long")


class Shape(NamedTuple):
    """What the cells hold, and how the agents are laid out. An empty part is left to detection."""

    kind: str = ""
    layout: str = ""


def parse_shape(typed: str | None) -> Shape:
    """
    >>> parse_shape("ranks-by-column"), parse_shape("long")
    (Shape(kind='ranks', layout='by-column'), Shape(kind='', layout='long'))
    """
    pattern = rf"({'|'.join(_KINDS)})?-?({'|'.join(_LAYOUTS)})?"
    found = re.fullmatch(pattern, (typed or "").strip().lower())
    if not found:
        raise InputError(
            f"unknown shape {quote(typed)}",
            f"use {', '.join(_KINDS)}; the last three may end in -{', -'.join(_LAYOUTS)}",
        )
    return Shape(found[1] or "", found[2] or "")
