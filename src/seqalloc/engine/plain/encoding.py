"""The agent's values and the opponents' lists as the arrays of a sweep."""

from collections.abc import Sequence

import numpy as np

from seqalloc.engine.hashing import hash_keys
from seqalloc.engine.plain.opponents import OWN, PlainOpponents
from seqalloc.engine.plain.sweep_input import LIMB_BITS, SweepInput

_SUM_BITS = 61  # leaves room in 64 bits for a sign, and for adding two sums


def make_input(
    opponents: PlainOpponents, by_value: Sequence[int], values: Sequence[int]
) -> tuple[SweepInput, int]:
    """The arrays, and the unit to which their values are rounded up.

    `by_value` has the opponents' numbers of the items, best first, and `values` their values.
    """
    nothing, turns = len(values), opponents.own_turns
    # A bound adds a price for each turn to a surplus for each item.
    largest_sum = max(values, default=0) * (nothing + turns + 1)
    unit = 1 << max(0, largest_sum.bit_length() - _SUM_BITS)
    is_rounded = unit > 1
    rounded = [-(-value // unit) for value in values] if is_rounded else values
    shifts = range(0, values[0].bit_length(), LIMB_BITS) if is_rounded else ()
    limbs = [(value >> shift) % 2**LIMB_BITS for shift in shifts for value in values]

    old_number = np.array([*by_value, nothing])
    new_number = np.argsort(old_number).astype(np.uint32)
    is_own = opponents.order == OWN
    draft = SweepInput(
        values=np.array([*rounded, 0], np.int64),
        limbs=np.array(limbs, np.int64).reshape(len(shifts), nothing),
        tolerance=turns if is_rounded else 0,
        lists=new_number[opponents.padded_lists],
        places=opponents.places.take(old_number, axis=1),
        picker=opponents.order[~is_own],
        turns_before=np.concatenate([is_own.cumsum()[~is_own], [turns]]),
        latest=opponents.counted_deadlines[old_number],
        keys=hash_keys(nothing + 1),
    )
    return draft, unit
