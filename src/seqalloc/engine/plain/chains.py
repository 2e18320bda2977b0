"""Dominance by exchange.

Undo one claim, and the opponents shift back along a chain of picks that frees exactly one item, the
chain's *head*. If the head is worth more than the claim, swapping the two leaves the same items
gone and gains value, so the state lies on no best path. A state follows a few chains, each packed
as its head and the worst claim that leads there. Forgetting a chain only prunes less.

Tested by `test_a_chain_drops_only_a_state_that_another_beats`.
"""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import inlined
from seqalloc.engine.plain.states import CHAIN_COUNT, CHAINS
from seqalloc.engine.plain.sweep_input import SweepInput

_CLAIM_SHIFT = 32  # the claim is the high half, so the worst claim's chain is the largest
_HEAD_MASK = (1 << _CLAIM_SHIFT) - 1


@inlined
def advance_chains(
    draft: SweepInput, rows: Ints, row: int, picker: int, item: int, claim: bool
) -> bool:
    """Move the heads that the picker prefers to `item` onto it. False if the state is dominated."""
    picker, item = max(picker, 0), max(item, 0)  # spares each index a check of its sign
    place = draft.places[picker, item]
    worst_claim = item if claim else 0
    spare = CHAINS
    for column in range(CHAINS, CHAINS + CHAIN_COUNT):
        chain = rows[row, column]
        moves = draft.places[picker, chain & _HEAD_MASK] < place
        worst_claim = max(worst_claim, chain >> _CLAIM_SHIFT if moves else 0)
        rows[row, column] = 0 if moves else chain
        spare = column if rows[row, column] < rows[row, spare] else spare
    if worst_claim and item != len(draft.values) - 1:
        rows[row, spare] = worst_claim << _CLAIM_SHIFT | item
    return claim or item >= worst_claim
