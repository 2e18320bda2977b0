"""How soon its limits may bar an opponent from a group. Once barred, it stays barred.

It is barred by a maximum, or when it is *forced*: it has made all its *spare* picks, those beyond
its minimums, and needs the turns that are left for other groups.
"""

from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import DraftState

NEVER = 2**40
"""More picks than any draft has."""


@inlined
def spare_turns(state: DraftState, agent: int) -> int:
    return max(0, int(state.turns_left[agent] - state.unmet[agent]))


@helper
def find_forced_after(state: DraftState, has_items: Flags, forced_after: Ints) -> None:
    """[agent, group]: the fewest picks after which it may be forced to take other groups.

    By then it has made its spare picks and met the group's minimum. It has also met the minimum of
    each *essential* group, one without whose room the spare picks would not fit. If those are all
    its minimums, it has no turn left to be forced at.

    Test: `test_no_opponent_is_forced_sooner_than_reckoned`.
    """
    agents, groups = forced_after.shape
    for agent in range(agents):
        spare, needed, room = spare_turns(state, agent), state.needed[agent], state.room[agent]
        excess_room = -spare
        for group in range(groups):
            if has_items[group]:
                excess_room += room[group] - needed[group]
        essential_picks = 0
        for group in range(groups):
            if has_items[group] and room[group] - needed[group] > excess_room:
                essential_picks += needed[group]
        for group in range(groups):
            is_essential = has_items[group] and room[group] - needed[group] > excess_room
            within_minimums = essential_picks if is_essential else essential_picks + needed[group]
            can_be_forced = excess_room >= 0 and within_minimums < state.unmet[agent]
            forced_after[agent, group] = spare + within_minimums if can_be_forced else NEVER
