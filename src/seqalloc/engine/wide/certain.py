"""Deadlines that hold whatever is claimed, when opponents have limits or clashes.

A claim can then keep another item alive, so a run without claims proves nothing. Instead each
opponent gets a *window* of its list that holds its pick under any claims. The window's first item
loses a copy for certain, unless a pick that the opponent may have made closes it.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.wide.bars import spare_turns
from seqalloc.engine.wide.world import NONE, Rules, World

_NEVER = -1


_ITEM = [
    ("most", np.int64),  # copies left
    ("fewest", np.int64),
    ("excuses", np.int64),  # picks in its group that it takes to bar all who were in doubt
    ("is_passed", np.bool_),  # by someone who may hold it
]
_AGENT = [
    ("first", np.int64),  # the window's first place
    ("picks", np.int64),  # since the state
    ("beyond", np.int64),  # the most picks beyond its minimums
    ("is_endless", np.bool_),  # whether a window has taken in the rest of its list
]
_GROUP = [
    ("passed", np.int64),  # copies of the items that are passed
    ("in_window", np.bool_),
    ("is_allowed", np.bool_),  # by the limits of the agent whose window it is
]
_QUOTA = [
    ("room", np.int64),  # the most that is left
    ("by_turns", np.int64),  # the turns whose window held the group
    ("above", np.int64),  # the items before the window that the agent may hold
]


class Knowledge(NamedTuple):
    """What is known of all the worlds that later claims can lead to."""

    items: Annotated[NDArray[Any], np.dtype(_ITEM, align=True), "item"]
    agents: Annotated[NDArray[Any], np.dtype(_AGENT, align=True), "agent"]
    groups: Annotated[NDArray[Any], np.dtype(_GROUP, align=True), "group"]
    quotas: Annotated[NDArray[Any], np.dtype(_QUOTA, align=True), "agent group"]
    may_hold: Annotated[Flags, "agent item"]
    is_closed: Annotated[Flags, "agent item"]  # for certain
    blocker: Annotated[SmallInts, "agent item"]
    """How far from its list's end the first clashing item lies that the agent may hold."""
    forced_after: Annotated[Ints, "agent group"]  # see bars.py; the caller fills it


def make_knowledge(world: World) -> Knowledge:
    (agents, groups), items = world.room.shape, len(world.copies)
    shapes = items, agents, groups, (agents, groups)
    layouts = (np.dtype(fields, align=True) for fields in (_ITEM, _AGENT, _GROUP, _QUOTA))
    forced_after = np.zeros((agents, groups), np.int64)
    pairs = (np.zeros((agents, items), kind) for kind in (np.bool_, np.bool_, np.int32))
    arrays: list[Any] = [*map(np.zeros, shapes, layouts), *pairs, forced_after]
    return Knowledge(*arrays)


@kernel
def certain_deadlines(
    rules: Rules,
    world: World,
    known: Knowledge,
    first_step: int,
    most_doubts: int,
    deadline: Annotated[Ints, "item"],
) -> None:
    """Lower the deadline of each item that runs out whatever is claimed from this state on.

    Items whose deadline is 0 already are taken to go unclaimed.
    """
    _start_from(rules, world, known, deadline)
    spent = rules.turns_before[-1] - world.turns_left[rules.own]
    unplaced = 0  # opponents' picks that `most` does not account for
    doubts_in_a_row = 0
    for step in range(first_step, len(rules.picker)):
        if doubts_in_a_row > most_doubts:
            break
        agent = rules.picker[step]
        window = known.agents[agent]
        item = rules.lists[agent, window.first]
        while item != NONE and _is_closed(rules, world, known, agent, item):
            _pass_item(rules, world, known, agent, item)
            item = rules.lists[agent, window.first]
        if item == NONE:
            continue
        stock, quota = known.items[item], known.quotas[agent, rules.group[item]]
        count = min(quota.above, quota.by_turns)
        may_clash = _may_clash(rules, known, agent, item, window.first)
        excuse = 0 if may_clash else _picks_that_bar(world, known, agent, rules.group[item], count)
        has_copy = stock.fewest + known.may_hold[agent, item] > 0
        _open_window(rules, world, known, agent, unplaced + rules.turns_before[step] - spent)
        _pass_item(rules, world, known, agent, item)
        window.picks += 1
        if excuse != _NEVER:
            # Each may be barred, but not all of them if the group has too few items for that.
            stock.excuses += excuse
            if stock.excuses <= known.groups[rules.group[item]].passed - world.copies[item]:
                unplaced += 1
                doubts_in_a_row += 1
                continue
            stock.excuses = 0
        elif has_copy:
            quota.room -= 1
            for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
                known.is_closed[agent, rules.clash_items[index]] = True
        stock.most -= 1
        doubts_in_a_row = 0
        if not stock.most:
            deadline[item] = min(deadline[item], rules.turns_before[step])


@helper
def _start_from(rules: Rules, world: World, known: Knowledge, deadline: Ints) -> None:
    items, groups = len(known.items), len(known.groups)
    for item in range(items):
        stock = known.items[item]
        stock.most, stock.excuses, stock.is_passed = world.copies[item], 0, False
        stock.fewest = world.copies[item] - (deadline[item] > 0)
    for group in range(groups):
        known.groups[group].passed = 0
    for agent in range(len(known.agents)):
        window = known.agents[agent]
        window.first, window.is_endless = world.place[agent], False
        window.picks = window.beyond = 0
        for group in range(groups):
            quota = known.quotas[agent, group]
            quota.room, quota.by_turns, quota.above = world.room[agent, group], 0, 0
        for item in range(items):
            known.may_hold[agent, item] = False
        for item in range(items):
            known.is_closed[agent, item] = world.closed[agent, item]
        for item in range(items if len(rules.clash_items) else 0):
            known.blocker[agent, item] = 0


@inlined
def _may_clash(rules: Rules, known: Knowledge, agent: int, item: int, place: int) -> bool:
    return len(rules.clash_items) > 0 and known.blocker[agent, item] > len(rules.group) - place


@inlined
def _pass_item(rules: Rules, world: World, known: Knowledge, agent: int, item: int) -> None:
    known.agents[agent].first += 1
    if known.may_hold[agent, item]:
        known.quotas[agent, rules.group[item]].above += 1
        if not known.items[item].is_passed:
            known.items[item].is_passed = True
            known.groups[rules.group[item]].passed += world.copies[item]


@inlined
def _is_closed(rules: Rules, world: World, known: Knowledge, agent: int, item: int) -> bool:
    if not known.items[item].most or known.is_closed[agent, item]:
        return True
    group = rules.group[item]
    is_forced = world.unmet[agent] >= world.turns_left[agent]
    is_full = known.quotas[agent, group].room <= 0
    return bool(is_full or (is_forced and not world.needed[agent, group]))


@inlined
def _picks_that_bar(world: World, known: Knowledge, agent: int, group: int, count: int) -> int:
    """The fewest picks in the group, of at most `count`, with which a limit may close it."""
    window, needed = known.agents[agent], world.needed[agent, group]
    has_time = window.picks >= known.forced_after[agent, group]
    if has_time and needed <= count and window.beyond >= spare_turns(world, agent):
        return int(needed)
    return int(world.room[agent, group]) if count >= world.room[agent, group] else _NEVER


@inlined
def _open_window(rules: Rules, world: World, known: Knowledge, agent: int, unplaced: int) -> None:
    """Mark what the agent may take now.

    That is all up to an item that is surely open, or up to where the `unplaced` picks are too few
    to have used up everything on the way.
    """
    window = known.agents[agent]
    for group in range(len(known.groups)):
        count = known.quotas[agent, group].by_turns
        known.groups[group].is_allowed = (
            _picks_that_bar(world, known, agent, group, count) == _NEVER
        )
        known.groups[group].in_window = window.is_endless
    place = window.first
    while unplaced >= 0 and not window.is_endless:
        item = rules.lists[agent, place]
        window.is_endless = item == NONE
        if item != NONE and not _is_closed(rules, world, known, agent, item):
            stock, may_hold = known.items[item], known.may_hold[agent, item]
            is_allowed = known.groups[rules.group[item]].is_allowed
            if is_allowed and not _may_clash(rules, known, agent, item, place):
                has_copy = not may_hold and stock.fewest > 0
                unplaced = -1 if has_copy else unplaced - (1 if may_hold else stock.most)
            known.groups[rules.group[item]].in_window = True
            if not may_hold:
                known.may_hold[agent, item] = True
                stock.fewest -= 1
                for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
                    other, from_end = rules.clash_items[index], len(rules.group) - place
                    known.blocker[agent, other] = max(known.blocker[agent, other], from_end)
        place += 1
    for group in range(len(known.groups)):
        quota, in_window = known.quotas[agent, group], known.groups[group].in_window
        is_beyond = world.needed[agent, group] <= quota.by_turns < world.room[agent, group]
        window.beyond += in_window and is_beyond
        quota.by_turns += in_window
