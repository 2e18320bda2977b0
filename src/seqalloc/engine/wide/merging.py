"""When one node makes another needless: it has the same future, and is sure to be worth as much.

Test: `test_a_merged_node_has_a_rival_that_is_as_good_under_every_completion`.
"""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import DraftState
from seqalloc.engine.wide.timeline import Timeline
from seqalloc.engine.wide.worth import Worth

# Both fit in 31 bits, so no product overflows. The hash finds candidates, and decides nothing.
_HASH_FACTOR, _HASH_MASK = 1_103_515_245, 2**31 - 1
_AMOUNTS_PER_PAIR = 4  # that `_lead_within_kind` reads for each level


@inlined
def _room_in_reach(state: DraftState, agent: int, group: int) -> int:
    return int(min(state.room[agent, group], state.turns_left[agent]))


@inlined
def _mixed(digest: int, number: int) -> int:
    return (digest * _HASH_FACTOR + int(number)) & _HASH_MASK


@helper
def hash_future(timeline: Timeline, state: DraftState) -> int:
    """The same for any two states that `have_same_future`."""
    digest = 0
    for copies in state.copies:
        digest = _mixed(digest, copies)
    for agent in range(len(state.turns_left)):
        if state.turns_left[agent]:
            digest = _mixed(digest, state.turns_left[agent])
            for group in range(state.room.shape[1]):
                digest = _mixed(digest, _room_in_reach(state, agent, group))
                digest = _mixed(digest, state.needed[agent, group])
    if timeline.rules.tracks_closed and state.turns_left[timeline.own]:
        for item in range(len(state.copies)):
            if state.copies[item] and state.closed[timeline.own, item]:
                digest = _mixed(digest, item)
    return digest


@helper
def have_same_future(timeline: Timeline, first: DraftState, second: DraftState) -> bool:
    """Whether all that the rules still read is the same. Agents without a turn left read none."""
    for item in range(len(first.copies)):
        if first.copies[item] != second.copies[item]:
            return False
    for agent in range(len(first.turns_left)):
        if first.turns_left[agent] != second.turns_left[agent]:
            return False
        if not first.turns_left[agent]:
            continue
        for group in range(first.room.shape[1]):
            if first.needed[agent, group] != second.needed[agent, group]:
                return False
            if _room_in_reach(first, agent, group) != _room_in_reach(second, agent, group):
                return False
        if timeline.rules.tracks_closed:
            for item in range(len(first.copies)):
                if first.copies[item] and first.closed[agent, item] != second.closed[agent, item]:
                    return False
    return True


@helper
def list_positions(worth: Worth, items: Ints, positions: Ints) -> None:
    """Sort the positions of `items` and of those held, and add an end mark."""
    for index in range(len(items)):
        _insert(positions, index, worth.position[items[index]])
    for index in range(len(worth.held)):
        _insert(positions, len(items) + index, worth.position[worth.held[index]])
    positions[len(items) + len(worth.held)] = len(worth.position)


@inlined
def _insert(rising: Ints, count: int, number: int) -> None:
    while count and rising[count - 1] > number:
        rising[count] = rising[count - 1]
        count -= 1
    rising[count] = number


@helper
def least_lead(worth: Worth, first: Ints, second: Ints) -> int:
    """By how much the first positions beat the second, at least, whatever is added to both.

    Take the best roles for the second bundle and its additions. Kind by kind, pair its items with
    the first's, best with best, and give each of those its partner's role. The first's other items
    go to the bench. Each of the second's other items loses at most what its best role pays.

    Test: `test_no_additions_overturn_a_lead`.
    """
    lead = start = other_start = 0
    while min(first[start], second[other_start]) < len(worth.position):
        kind = worth.kind[worth.by_kind[min(first[start], second[other_start])]]
        end, other_end = start, other_start
        while first[end] < worth.kind_starts[kind + 1]:
            end += 1
        while second[other_end] < worth.kind_starts[kind + 1]:
            other_end += 1
        pairs = min(end - start, other_end - other_start)
        ours, theirs = first[start : start + pairs], second[other_start : other_start + pairs]
        lead += _lead_within_kind(worth, kind, ours, theirs)
        for position in first[start + pairs : end]:
            lead += worth.amounts[worth.by_kind[position], worth.bench]
        for position in second[other_start + pairs : other_end]:
            lead -= _most_added(worth, worth.by_kind[position])
        start, other_start = end, other_end
    if worth.is_rounded:
        lead -= _AMOUNTS_PER_PAIR * int(start + other_start) * int(worth.amounts.shape[1])
    return lead


@helper
def _lead_within_kind(worth: Worth, kind: int, ours: Ints, theirs: Ints) -> int:
    """A role's weight is the sum of the steps from each level to the next, from its own on.

    Better items of a kind get heavier roles, so each step is earned by the kind's best few. From
    its lightest role on, those are all its items. Before that, additions and fallbacks decide how
    many they are, so the number that is worst for the lead is counted.
    """
    lead = 0
    for level in range(worth.slots_down_to.shape[1]):
        most_earners = len(ours)
        if level < worth.bench:
            most_earners = min(most_earners, worth.slots_down_to[kind, level])
        running = lowest = 0
        for rank in range(most_earners):
            item, other = worth.by_kind[ours[rank]], worth.by_kind[theirs[rank]]
            running += worth.amounts[item, level] - worth.amounts[item, level + 1]
            running -= worth.amounts[other, level] - worth.amounts[other, level + 1]
            lowest = min(lowest, running)
        lead += running if level >= worth.lightest[kind] else lowest
    return lead


@helper
def _most_added(worth: Worth, item: int) -> int:
    most = worth.amounts[item, worth.bench]
    for slot in range(len(worth.slot_gain)):
        if worth.fits[worth.kind[item], slot]:
            most = max(most, worth.amounts[item, worth.level[slot]] + worth.slot_gain[slot])
    return int(most)
