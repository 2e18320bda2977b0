"""Values that are too large for 64 bits, in coarser units."""

from collections import Counter

import numpy as np

from seqalloc.engine.wide.worth import Amounts, Worth

_SUM_BITS = 62
_TERM_SIZE = 32  # times the largest amount: more than an amount and a few prices (flow.py) come to


def unit_for(worth: Worth, turns: int) -> int:
    """The least power of two in which no sum of the search overflows."""
    picks = turns + len(worth.held) + 1
    terms = len(worth.kind) + len(worth.slot_gain) + picks * (picks + len(worth.most) + 2)
    return 1 << max(0, (_TERM_SIZE * terms * worth.largest).bit_length() - _SUM_BITS)


def rounded_up(worth: Worth, unit: int) -> Worth:
    """A copy in 64 bits. No bundle is worth less in it, so its bounds hold."""
    if unit == 1:
        amounts, gains = worth.amounts.astype(np.int64), worth.slot_gain.astype(np.int64)
        return worth._replace(amounts=amounts, slot_gain=gains)
    return worth._replace(
        amounts=_divided_up(worth.amounts, unit),
        slot_gain=_divided_up(worth.slot_gain, unit),
        largest=worth.largest // unit + 3,  # it, an amount and a gain are each rounded
        is_rounded=True,
    )


def _divided_up(exact: Amounts, unit: int) -> Amounts:
    return np.array(-(-exact.astype(object) // unit), np.int64)


def unrounded(worth: Worth) -> Worth:
    amounts, gains = worth.amounts.astype(object), worth.slot_gain.astype(object)
    return worth._replace(amounts=amounts, slot_gain=gains)


def rounded_against(
    worth: Worth, unit: int, roles: dict[int, int | None]
) -> tuple[Worth, int] | None:
    """Round down what a bundle earns in its roles and all else up; also give its rounded worth.

    No other bundle loses ground to it by this, so if it is still best, it is best exactly.
    None if it fills just some of a set of equal slots, whose gain would have to go both ways.

    Test: `test_values_beyond_64_bits`.
    """
    rounded, total = rounded_up(worth, unit), 0
    for item, slot in roles.items():
        level = worth.bench if slot is None else worth.level[slot]
        rounded.amounts[item, level] = amount = int(worth.amounts[item, level]) // unit
        total += amount
    for slot, count in Counter(roles.values()).items():
        if slot is not None:
            gain, remainder = divmod(int(worth.slot_gain[slot]), unit)
            if remainder and count < worth.capacity[slot]:
                return None
            rounded.slot_gain[slot : slot + worth.capacity[slot]] = gain
            total += count * gain
    return rounded, total
