"""The few amounts in which evidence is worded."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

FEW = 0.25
MOST = 0.5
AS_A_RULE = 0.7  # which leaves room for careless rows
NEARLY_ALL = 0.9  # and this only for slips

# Up to these counts, rows or columns may agree by chance.
COUPLE = 3
HANDFUL = 5
FEW_ROWS = 8

_Thing = TypeVar("_Thing")


def share_of(test: Callable[[_Thing], object], things: Iterable[_Thing]) -> float:
    """The share of things that pass a test, or 0 if there are none."""
    results = [bool(test(thing)) for thing in things]
    return results.count(True) / max(1, len(results))


def recur(names: Sequence[str]) -> bool:
    """Whether more than a few of the names repeat an earlier one."""
    return len(names) - len(set(names)) >= FEW * len(names) > 0
