"""What bundles are worth under a lineup.

A *shape* says how many starters each group has. Under one shape the groups are independent, and a
bundle's utility is its worth under its best shape.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.compiling import helper
from seqalloc.engine.wide.world import Ints, Rules

Amounts = NDArray[Any]
"""64-bit integers when compiled, and Python's own where those would overflow."""


class Worth(NamedTuple):
    bench: Amounts  # [item]
    bonus: Amounts  # [item]: what starting adds; never below 0, and falling with the item
    shapes: Ints  # [shape, group]
    held: Ints  # the agent's items from before the search


@helper
def list_bonuses(rules: Rules, worth: Worth, items: Ints, starters: Ints, bonuses: Amounts) -> int:
    """Fill [group, starter] with falling bonuses, of `items` and those held. Returns the bench sum."""
    for group in range(len(starters)):
        for starter in range(starters[group]):
            bonuses[group, starter] = 0
    total = 0
    for index in range(len(items) + len(worth.held)):
        item = items[index] if index < len(items) else worth.held[index - len(items)]
        total += worth.bench[item]
        group, bonus = rules.group[item], worth.bonus[item]
        for starter in range(starters[group]):
            if bonus > bonuses[group, starter]:
                bonus, bonuses[group, starter] = bonuses[group, starter], bonus
    return total


@helper
def worth_of(rules: Rules, worth: Worth, items: Ints, starters: Ints, bonuses: Amounts) -> int:
    total = list_bonuses(rules, worth, items, starters, bonuses)
    for group in range(len(starters)):
        for starter in range(starters[group]):
            total += bonuses[group, starter]
    return total


@helper
def least_lead(
    rules: Rules, worth: Worth, first: Ints, second: Ints, starters: Ints, bonuses: Amounts
) -> int:
    """By how much the first items beat the second, at least, whatever is added to both."""
    lead = list_bonuses(rules, worth, first, starters, bonuses[0])
    lead -= list_bonuses(rules, worth, second, starters, bonuses[1])
    for group in range(len(starters)):
        running = lowest = 0
        for starter in range(starters[group]):
            running += bonuses[0, group, starter] - bonuses[1, group, starter]
            lowest = min(lowest, running)
        lead += lowest
    return lead
