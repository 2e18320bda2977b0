"""What bundles are worth under a lineup.

A *shape* says how many starters each group has. Under one shape the groups are independent, and a
bundle's utility is its worth under its best shape.
"""

from typing import Annotated, Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper

Amounts = NDArray[Any]
"""64-bit integers when compiled, and Python's own where those would overflow."""


class Worth(NamedTuple):
    bench: Annotated[Ints, "item"]
    bonus: Annotated[Ints, "item"]  # what starting adds; never below 0, and falling with the item
    group: Annotated[Ints, "item"]
    shapes: Annotated[Ints, "_ _"]
    held: Annotated[Ints, "_"]  # the agent's items from before the search


@helper
def list_bonuses(worth: Worth, items: Ints, starters: Ints, bonuses: Amounts) -> int:
    """Fill in the best bonuses of `items` and those held, by group. Return their bench sum."""
    for group in range(len(starters)):
        for starter in range(starters[group]):
            bonuses[group, starter] = 0
    total = 0
    for index in range(len(items) + len(worth.held)):
        item = items[index] if index < len(items) else worth.held[index - len(items)]
        total += worth.bench[item]
        group, bonus = worth.group[item], worth.bonus[item]
        for starter in range(starters[group]):
            if bonus > bonuses[group, starter]:
                bonus, bonuses[group, starter] = bonuses[group, starter], bonus
    return total


@helper
def worth_of(worth: Worth, items: Ints, starters: Ints, bonuses: Amounts) -> int:
    total = list_bonuses(worth, items, starters, bonuses)
    for group in range(len(starters)):
        for starter in range(starters[group]):
            total += bonuses[group, starter]
    return total


@helper
def list_best_left(worth: Worth, copies: Ints, best_left: Amounts) -> None:
    """[group]: the largest bonus that is still to be had."""
    for group in range(len(best_left)):
        best_left[group] = 0
    for item in range(len(copies) - 1, -1, -1):
        if copies[item]:
            best_left[worth.group[item]] = worth.bonus[item]


@helper
def least_lead(
    worth: Worth, first: Ints, second: Ints, starters: Ints, bonuses: Amounts, best_left: Amounts
) -> int:
    """By how much the first items beat the second, at least, whatever is added to both."""
    lead = list_bonuses(worth, first, starters, bonuses[0])
    lead -= list_bonuses(worth, second, starters, bonuses[1])
    for group in range(len(starters)):
        running = lowest = 0
        for starter in range(starters[group]):
            running += bonuses[0, group, starter] - bonuses[1, group, starter]
            is_safe = bonuses[1, group, starter] >= best_left[group]  # from being pushed out
            lowest = running if is_safe else min(lowest, running)
        lead += lowest
    return lead
