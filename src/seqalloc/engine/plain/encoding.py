"""Values, lists and an order as the arrays of the plain search."""

from collections.abc import Sequence

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.counting import counted_deadlines
from seqalloc.engine.hashing import hash_keys
from seqalloc.engine.plain.draft import LIMB_BITS, SweepInput

OWN = -1
"""Marks the advised agent's turns in an order."""

_SUM_BITS = 61


def make_draft(values: Sequence[int], lists: Sequence[Ints], order: Ints) -> tuple[SweepInput, int]:
    """The draft, and the unit of its values. `order` holds list numbers and `OWN`."""
    nothing = len(values)
    is_own = order == OWN
    turns = int(np.count_nonzero(is_own))
    # A bound adds a price for each turn to a surplus for each item.
    largest_sum = max(values, default=0) * (nothing + turns + 1)
    unit = 1 << max(0, largest_sum.bit_length() - _SUM_BITS)
    shifts = range(0, values[0].bit_length(), LIMB_BITS) if unit > 1 else ()
    limbs = [value >> shift & (1 << LIMB_BITS) - 1 for shift in shifts for value in values]

    longest = max(map(len, lists), default=0)
    padded = np.full((len(lists), longest + 1), nothing, np.uint32)
    places = np.full((len(lists), nothing + 1), longest + 1, np.int32)
    for row, items in enumerate(lists):
        padded[row, : len(items)] = items
        places[row, items] = np.arange(len(items))
    places[:, nothing] = longest
    draft = SweepInput(
        values=np.array([*(-(-value // unit) for value in values), 0], np.int64),
        limbs=np.array(limbs, np.int64).reshape(len(shifts), nothing),
        tolerance=turns if unit > 1 else 0,
        lists=padded,
        places=places,
        picker=order[~is_own].astype(np.int64),
        turns_before=np.concatenate([is_own.cumsum()[~is_own], [turns]]),
        latest=counted_deadlines(lists, is_own, nothing + 1),
        keys=hash_keys(nothing + 1),
    )
    return draft, unit
