"""Deadlines that hold whatever is claimed, when opponents have limits or clashes.

A claim can then keep another item alive, so a run without claims proves nothing. Instead each
opponent gets a *window* of its list that holds its pick under any claims. The window's first item
loses a copy for certain, unless a pick that the opponent may have made closes it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.compiling import helper, kernel
from seqalloc.engine.wide.world import NONE, Flags, Ints, Rules, World


class Knowledge(NamedTuple):
    """What is known of all the worlds that later claims can lead to."""

    most: Ints  # [item]: copies left
    fewest: Ints  # [item]
    first: Ints  # [agent]: the window's first place
    picks: Ints  # [agent]: turns since the state
    closed: Flags  # [agent, item]: for certain
    may_hold: Flags  # [agent, item]
    blocker: NDArray[np.int32]  # [agent, item]: the first place of a clashing item that it may hold
    room: Ints  # [agent, group]: the most that is left
    by_turns: Ints  # [agent, group]: the turns whose window held the group
    above: Ints  # [agent, group]: the items before the window that it may hold
    in_window: Ints  # [group]


def make_knowledge(world: World) -> Knowledge:
    (agents, groups), items = world.room.shape, len(world.copies)
    most, fewest = np.zeros((2, items), np.int64)
    first, picks = np.zeros((2, agents), np.int64)
    closed, may_hold = np.zeros((2, agents, items), np.bool_)
    room, by_turns, above = np.zeros((3, agents, groups), np.int64)
    blocker, in_window = np.zeros((agents, items), np.int32), np.zeros(groups, np.int64)
    return Knowledge(
        most, fewest, first, picks, closed, may_hold, blocker, room, by_turns, above, in_window
    )


@kernel
def certain_deadlines(
    rules: Rules, world: World, known: Knowledge, first_step: int, deadline: Ints
) -> None:
    """Set the deadline of each item that runs out whatever is claimed from this state on."""
    _start_from(rules, world, known)
    spent = rules.turns_before[-1] - world.turns_left[rules.own]
    unplaced = 0  # opponents' picks that `most` does not account for
    for step in range(first_step, len(rules.picker)):
        agent = rules.picker[step]
        place = known.first[agent]
        item = np.int64(rules.lists[agent, place])
        while item != NONE and _is_closed(rules, world, known, agent, item):
            known.above[agent, rules.group[item]] += known.may_hold[agent, item]
            place += 1
            item = np.int64(rules.lists[agent, place])
        known.first[agent] = place
        if item == NONE:
            continue
        group = rules.group[item]
        count = min(known.above[agent, group], known.by_turns[agent, group])
        is_allowed = not _may_be_barred(rules, world, known, agent, place, count)
        has_copy = known.fewest[item] + known.may_hold[agent, item] > 0
        _open_window(rules, world, known, agent, unplaced + rules.turns_before[step] - spent)
        known.first[agent] += 1
        known.above[agent, group] += 1
        known.picks[agent] += 1
        if not is_allowed:
            unplaced += 1
            continue
        known.most[item] -= 1
        if not known.most[item]:
            deadline[item] = rules.turns_before[step]
        if has_copy:
            known.room[agent, group] -= 1
            for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
                known.closed[agent, rules.clash_items[index]] = True


@helper
def _start_from(rules: Rules, world: World, known: Knowledge) -> None:
    items = len(world.copies)
    for item in range(items):
        known.most[item] = world.copies[item]
        known.fewest[item] = world.copies[item] - (not world.closed[rules.own, item])
    for agent in range(len(world.place)):
        known.first[agent], known.picks[agent] = world.place[agent], 0
        for group in range(world.room.shape[1]):
            known.room[agent, group] = world.room[agent, group]
            known.by_turns[agent, group] = known.above[agent, group] = 0
        for item in range(items):
            known.closed[agent, item] = world.closed[agent, item]
            known.may_hold[agent, item] = False
            known.blocker[agent, item] = items


@helper
def _is_closed(rules: Rules, world: World, known: Knowledge, agent: int, item: int) -> bool:
    if not known.most[item] or known.closed[agent, item]:
        return True
    group = rules.group[item]
    is_forced = world.unmet[agent] >= world.turns_left[agent]
    return bool(known.room[agent, group] <= 0 or (is_forced and not world.needed[agent, group]))


@helper
def _may_be_barred(
    rules: Rules, world: World, known: Knowledge, agent: int, place: int, count: int
) -> bool:
    """Whether a clash or a limit may close the item, given at most `count` picks in its group."""
    item = rules.lists[agent, place]
    group = rules.group[item]
    if known.blocker[agent, item] < place or count >= world.room[agent, group]:
        return True
    needed, spare_turns = world.needed[agent, group], world.turns_left[agent] - world.unmet[agent]
    if count < needed or needed == world.unmet[agent] or known.picks[agent] - needed < spare_turns:
        return False
    beyond_minimums = 0
    for other in range(world.room.shape[1]):
        beyond_minimums += max(0, known.by_turns[agent, other] - world.needed[agent, other])
    return bool(beyond_minimums >= spare_turns)


@helper
def _open_window(rules: Rules, world: World, known: Knowledge, agent: int, unplaced: int) -> None:
    """Mark what the agent may take now: all up to an item that is surely open, or up to where
    the `unplaced` picks are too few to have used up everything on the way.
    """
    for group in range(len(known.in_window)):
        known.in_window[group] = 0
    for place in range(known.first[agent], rules.lists.shape[1]):
        item = np.int64(rules.lists[agent, place])
        if item == NONE:
            break
        if _is_closed(rules, world, known, agent, item):
            continue
        group, is_new = rules.group[item], not known.may_hold[agent, item]
        if not _may_be_barred(rules, world, known, agent, place, known.by_turns[agent, group]):
            has_copy = is_new and known.fewest[item] > 0
            unplaced = -1 if has_copy else unplaced - (known.most[item] if is_new else 1)
        known.in_window[group] = 1
        if is_new:
            known.may_hold[agent, item] = True
            known.fewest[item] -= 1
            for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
                other = rules.clash_items[index]
                known.blocker[agent, other] = min(known.blocker[agent, other], place)
        if unplaced < 0:
            break
    for group in range(len(known.in_window)):
        known.by_turns[agent, group] += known.in_window[group]
