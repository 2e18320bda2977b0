"""Dominance by exchange, as in the plain search, for the last claim and within its group."""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper
from seqalloc.engine.wide.world import Rules
from seqalloc.engine.wide.worth import Amounts


@helper
def overtaking_pick(
    rules: Rules, places: Ints, bench: Amounts, claim: int, step: int, picks: Ints
) -> int:
    """The first of the opponents' `picks` from `step` on that the claim should have been, or -1.

    Without the claim that pick would be the one item more that is left. It is worth more, and
    swapping the two changes no quota.
    """
    head = claim
    for index in range(len(picks)):
        picker, item = rules.picker[step + index], picks[index]
        if places[picker, head] < places[picker, item]:
            head = item
            is_allowed = places[rules.own, item] < places.shape[1]
            if (
                is_allowed
                and rules.group[item] == rules.group[claim]
                and bench[item] > bench[claim]
            ):
                return index
    return -1
