"""Dominance by exchange, as in the plain search, for the last claim and within its kind."""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper
from seqalloc.engine.wide.world import Rules
from seqalloc.engine.wide.worth import Worth


@helper
def overtaking_pick(
    rules: Rules, places: Ints, worth: Worth, claim: int, step: int, picks: Ints
) -> int:
    """The first of the opponents' `picks` from `step` on that the claim should have been, or -1.

    Without the claim that pick would be the one item more that is left. It is no worse in any
    role, and swapping the two changes no quota.
    """
    head = claim
    for index in range(len(picks)):
        picker, item = rules.picker[step + index], picks[index]
        if places[picker, head] < places[picker, item]:
            head = item
            is_allowed = places[rules.own, item] < places.shape[1]
            is_better = worth.position[item] < worth.position[claim]
            if is_allowed and is_better and worth.kind[item] == worth.kind[claim]:
                return index
    return -1
