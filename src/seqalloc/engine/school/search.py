"""Best-first branch and bound over the sets of items that the agent may end up with.

**A set decides the draft.** A copy that the agent has taken changes nothing until someone is
refused that item. So if the agent gets the set S, the others pick as if one copy of each item of S
had been reserved from the start. S can be had exactly when its own rules allow it, and before each
of its turns no more reserved items have been refused to someone than it has had turns.

**The bound.** An item's *deadline* is a number of the agent's turns after which it is surely full.
The sets that meet their deadlines form a matroid, so taking items by falling value gives the best.
That ignores clashes and limits among the items that it adds, which can only raise it. Nodes are
visited by falling bound, so the first such set that can be had is the best of all.

A draft is *monotone* if reserving a copy can make no item last longer. That holds without clashes
and limits on the others. Otherwise the deadlines come from `deadlines.py`.

**Branching.** If that set cannot be had, there is a *conflict*: some items in it or outside it,
such that no set that agrees with it on all of them can be had. The k-th child agrees on the first
k - 1 and differs on the k-th, so the children cover all other sets.

The agent may pass at will here, which can only raise the optimum. The caller replays the answer.
`test_the_school_search_finds_the_best_set` holds the search to exhaustive search, and
`test_no_reachable_set_agrees_with_a_conflict` each conflict.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.replay.changes import (
    Replay,
    begin,
    has_copy,
    play_until,
    reserve,
    restart_agent,
)
from seqalloc.engine.replay.heap import SIZE, pop, push
from seqalloc.engine.rules import NONE, is_allowed, take

UNDECIDED, HELD, LEFT_OUT = range(3)
BEST_SET, NOTHING_BETTER, OUT_OF_NODES = range(3)
_ROOT = 0
_IMPOSSIBLE = -(2**62)


class SetSearch(NamedTuple):
    """A node is one decision, on top of those of its parent."""

    values: Annotated[Ints, "item"]
    best_first: Annotated[SmallInts, "item"]
    full_turn: Annotated[SmallInts, "item"]
    """A turn after which the item is surely full. The caller fills it, unless `is_monotone`."""
    is_monotone: bool
    deadline: Annotated[SmallInts, "item"]
    decision: Annotated[SmallInts, "item"]
    chosen: Annotated[Flags, "item"]
    """The set of the last bound."""
    is_turn_used: Annotated[Flags, "item+1"]
    conflict: Annotated[SmallInts, "item"]
    conflict_decision: Annotated[SmallInts, "item"]
    """[item]: what the set that failed did with it, or `UNDECIDED` outside the conflict."""
    parent: Annotated[SmallInts, "node"]
    node_item: Annotated[SmallInts, "node"]
    node_decision: Annotated[SmallInts, "node"]
    waiting: Annotated[Ints, "node+1"]
    """A heap of nodes, the highest bound first, and then the newest."""


def new_search(values: Ints, nodes: int, is_monotone: bool) -> SetSearch:
    items = len(values)
    return SetSearch(
        values=values,
        best_first=np.argsort(-values, kind="stable").astype(np.int32),
        full_turn=np.zeros(items, np.int32),
        is_monotone=is_monotone,
        deadline=np.zeros(items, np.int32),
        decision=np.zeros(items, np.int32),
        chosen=np.zeros(items, np.bool_),
        is_turn_used=np.zeros(items + 1, np.bool_),
        conflict=np.zeros(items, np.int32),
        conflict_decision=np.zeros(items, np.int32),
        parent=np.empty(nodes, np.int32),
        node_item=np.empty(nodes, np.int32),
        node_decision=np.empty(nodes, np.int32),
        waiting=np.empty(nodes + 1, np.int64),
    )


@kernel
def set_deadlines(replay: Replay, search: SetSearch, agent: int) -> None:
    """In a monotone draft, no item outlasts the run in which the agent takes nothing."""
    items = len(search.deadline)
    for item in range(items):
        search.deadline[item] = 0
    begin(replay, agent)
    turn = replay.record.first_turn[agent]
    while turn != NONE:
        if search.is_monotone:
            play_until(replay, turn, agent, search.best_first[:0])
        for item in range(items):
            if search.is_monotone:
                may_be_left = has_copy(replay, item, turn)
            else:
                may_be_left = replay.start.copies[item] > 0 and turn <= search.full_turn[item]
            if may_be_left and search.deadline[item] < items:  # no set needs more turns
                search.deadline[item] += 1
        turn = replay.record.next_turn[turn]


@inlined
def _schedule(search: SetSearch, item: int) -> bool:
    """Give the item the last unused turn within its deadline, if there is one."""
    turn = search.deadline[item]
    while turn and search.is_turn_used[turn]:
        turn -= 1
    if turn:
        search.is_turn_used[turn] = True
        search.chosen[item] = True
    return bool(turn)


@helper
def _bound(replay: Replay, search: SetSearch, agent: int) -> int:
    """Choose the best set that keeps the decisions and the deadlines, and return its value."""
    rules, state, items = replay.rules, replay.state, len(search.values)
    restart_agent(replay.start, state, agent)
    for item in range(items):
        search.chosen[item] = False
        search.is_turn_used[item + 1] = False
    total = 0
    for item in range(items):
        if search.decision[item] == HELD:
            if not (is_allowed(rules, state, agent, item) and _schedule(search, item)):
                return _IMPOSSIBLE
            take(rules, state, agent, item)
            total += search.values[item]
    turns_left = state.turns_left[agent]
    for item in search.best_first:
        if not turns_left or search.values[item] <= 0:
            break
        is_candidate = search.decision[item] == UNDECIDED and is_allowed(rules, state, agent, item)
        if is_candidate and _schedule(search, item):
            total += search.values[item]
            turns_left -= 1
    return int(total)


@inlined
def _add_to_conflict(search: SetSearch, size: int, item: int) -> int:
    if search.conflict_decision[item] != UNDECIDED:
        return size
    search.conflict_decision[item] = HELD if search.chosen[item] else LEFT_OUT
    search.conflict[size] = item
    return size + 1


@helper
def _conflict_with_own_rules(replay: Replay, search: SetSearch, agent: int) -> int:
    """Two chosen items that clash, or chosen items that break a limit together.

    Those are a group's items above its maximum, or items that leave too few turns for the minimums.
    More items, or another order of taking them, can mend neither.
    """
    rules, state = replay.rules, replay.state
    restart_agent(replay.start, state, agent)
    for place, item in enumerate(search.best_first):
        if not search.chosen[item]:
            continue
        for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
            if search.chosen[rules.clash_items[index]]:
                size = _add_to_conflict(search, 0, item)
                return _add_to_conflict(search, size, rules.clash_items[index])
        if not is_allowed(rules, state, agent, item):
            size, group = 0, rules.group[item]
            is_at_maximum = state.room[agent, group] <= 0
            for other in search.best_first[: place + 1]:
                if search.chosen[other] and (rules.group[other] == group or not is_at_maximum):
                    size = _add_to_conflict(search, size, other)
            return size
        take(rules, state, agent, item)
    return 0


@helper
def _conflict_with_others(replay: Replay, search: SetSearch, agent: int) -> int:
    """The items that ran out before the turn for which the agent is too late.

    Up to that turn, every request for another item was granted, and would be with or without a
    reserved copy. So the draft is the same for every set that agrees on these. In a monotone draft
    more reservations cannot help, so the chosen ones among them are enough.
    """
    items = len(search.values)
    begin(replay, agent)
    for item in range(items):
        if search.chosen[item]:
            reserve(replay, item)
    turn, turns_had, size, claims = replay.record.first_turn[agent], 0, 0, 0
    while turn != NONE:
        play_until(replay, turn, agent, search.best_first[:0])
        for item in search.best_first:
            if search.conflict_decision[item] != UNDECIDED:
                continue
            if search.chosen[item]:
                if not replay.is_reserved[item]:
                    size = _add_to_conflict(search, size, item)
                    claims += 1
            elif not (search.is_monotone or has_copy(replay, item, turn)):
                size = _add_to_conflict(search, size, item)
        if claims > turns_had:
            return size
        turn = replay.record.next_turn[turn]
        turns_had += 1
    for item in search.best_first:  # no conflict: the items that no one missed can be taken last
        if search.chosen[item]:
            size = _add_to_conflict(search, size, item)
    return 0


@kernel
def find_conflict(replay: Replay, search: SetSearch, agent: int) -> int:
    """The size of a conflict for the chosen set.

    It is 0 if the set can be had, and then `conflict` starts with its items, among others, in an
    order in which to take them.
    """
    for item in range(len(search.values)):
        search.conflict_decision[item] = UNDECIDED
        search.conflict[item] = NONE
    size = _conflict_with_own_rules(replay, search, agent)
    return size if size else _conflict_with_others(replay, search, agent)


@inlined
def _add_node(search: SetSearch, node: int, parent: int, item: int) -> None:
    search.parent[node] = parent
    search.node_item[node] = item
    search.node_decision[node] = search.decision[item]


@inlined
def _go_to(search: SetSearch, node: int) -> None:
    for item in range(len(search.decision)):
        search.decision[item] = UNDECIDED
    while node != _ROOT:
        search.decision[search.node_item[node]] = search.node_decision[node]
        node = search.parent[node]


@kernel
def best_set(replay: Replay, search: SetSearch, agent: int, floor: int) -> tuple[int, int, int]:
    """Look for the best set worth more than `floor`. Returns the outcome, a bound, and the visits.

    For `BEST_SET`, the bound is its value, and `find_conflict` has left its order.
    """
    capacity = len(search.parent)
    set_deadlines(replay, search, agent)
    search.waiting[SIZE] = 0
    node, count, visits = _ROOT, 1, 0
    while True:
        visits += 1
        _go_to(search, node)
        bound = _bound(replay, search, agent)
        if bound <= floor:
            return NOTHING_BETTER, floor, visits
        size = find_conflict(replay, search, agent)
        if not size:
            return BEST_SET, bound, visits
        if count + 2 * size > capacity:
            return OUT_OF_NODES, bound, visits
        for item in search.conflict[:size]:
            if search.decision[item] != UNDECIDED:
                continue
            as_failed = search.conflict_decision[item]
            search.decision[item] = LEFT_OUT if as_failed == HELD else HELD
            child_bound = _bound(replay, search, agent)
            if child_bound > floor:
                _add_node(search, count, node, item)
                priority = (child_bound - floor) * capacity + count
                push(search.waiting, -priority)
                count += 1
            search.decision[item] = as_failed  # for the later children, which hang below this node
            _add_node(search, count, node, item)
            node = count
            count += 1
        if not search.waiting[SIZE]:
            return NOTHING_BETTER, floor, visits
        node = -pop(search.waiting) % capacity
