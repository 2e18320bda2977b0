"""Values that are too large for 64 bits, in coarser units."""

from collections import Counter

import numpy as np

from seqalloc.engine.wide.worth import Worth

_SUM_BITS = 62


def unit_for(worth: Worth, turns: int) -> int:
    """The least power of two in which no sum of the search overflows."""
    picks = turns + len(worth.held) + 1
    terms = len(worth.kind) + len(worth.toll) + picks * (picks + len(worth.most) + 2)
    return 1 << max(0, (32 * terms * worth.largest).bit_length() - _SUM_BITS)


def rounded_up(worth: Worth, unit: int) -> Worth:
    amounts, toll = (
        (-(-exact.astype(object) // unit) if unit > 1 else exact).astype(np.int64)
        for exact in (worth.amounts, worth.toll)
    )
    error = int(unit > 1)
    return worth._replace(
        amounts=amounts, toll=toll, largest=worth.largest // unit + 3 * error, error=error
    )


def unrounded(worth: Worth) -> Worth:
    return worth._replace(amounts=worth.amounts.astype(object), toll=worth.toll.astype(object))


def rounded_against(
    worth: Worth, unit: int, roles: dict[int, int | None]
) -> tuple[Worth, int] | None:
    """Round down what a bundle earns in its roles and all else up; also give its rounded worth.

    No other bundle loses ground to it by this, so if it is still best, it is best exactly.
    None if it fills just some of a set of equal slots, whose toll would have to go both ways.
    """
    rounded, total = rounded_up(worth, unit), 0
    for item, slot in roles.items():
        level = worth.bench if slot is None else worth.level[slot]
        rounded.amounts[item, level] = amount = int(worth.amounts[item, level]) // unit
        total += amount
    for slot, count in Counter(roles.values()).items():
        if slot is not None:
            toll, remainder = divmod(int(worth.toll[slot]), unit)
            if remainder and count < worth.capacity[slot]:
                return None
            rounded.toll[slot : slot + worth.capacity[slot]] = toll
            total += count * toll
    return rounded, total
