"""A state of the search, packed into one row of 64-bit words."""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.plain.sweep_input import LIMB_BITS, SweepInput

VALUE = 0  # of the items claimed
REST = 1  # a bound on what the remaining turns add
PRICES = 2  # the row of turn prices behind REST
HASH = 3  # of the items gone
THREAT = 4  # the item that the next opponent is about to take
CHAINS = 5  # see chains.py
CHAIN_COUNT = 3
GONE = CHAINS + CHAIN_COUNT  # a bit for each item, followed by as many for the items claimed


def row_length(draft: SweepInput) -> int:
    return GONE + 2 * -(-len(draft.values) // 64)


@inlined
def word_count(rows: Ints) -> int:
    return int(rows.shape[1] - GONE) >> 1


@inlined
def copy_state(source: Ints, origin: int, target: Ints, destination: int) -> None:
    old, new = source[origin], target[destination]
    for pair in range(len(old) >> 1):  # rows have an even length, too short to vectorise
        first, second = old[2 * pair], old[2 * pair + 1]
        new[2 * pair], new[2 * pair + 1] = first, second


@inlined
def same_items_gone(rows: Ints, first: int, second: int) -> bool:
    column, end = GONE, GONE + word_count(rows)
    while column < end and rows[first, column] == rows[second, column]:
        column += 1
    return column == end


@helper
def claims_more(draft: SweepInput, rows: Ints, first: int, second: int) -> bool:
    """Whether the first state's claims are worth more, exactly. The better item breaks a tie."""
    lead = rows[first, VALUE] - rows[second, VALUE]
    if abs(lead) > draft.tolerance:
        return bool(lead > 0)
    claimed = GONE + word_count(rows)
    carry = 0
    has_remainder = False
    for limb in range(len(draft.limbs)):
        for item in range(draft.limbs.shape[1]):
            column, bit = claimed + (item >> 6), item & 63
            sign = (rows[first, column] >> bit & 1) - (rows[second, column] >> bit & 1)
            carry += sign * draft.limbs[limb, item]
        has_remainder |= carry & (1 << LIMB_BITS) - 1 != 0
        carry >>= LIMB_BITS
    if carry or has_remainder:
        return carry >= 0
    for column in range(claimed, rows.shape[1]):
        difference = rows[first, column] ^ rows[second, column]
        if difference:
            return bool(rows[first, column] & difference & -difference != 0)
    return False
