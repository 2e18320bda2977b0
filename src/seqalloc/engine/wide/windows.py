"""Deadlines that hold whatever is claimed, when opponents have limits or clashes.

A claim can then keep another item alive, so a run without claims proves nothing. Instead each step
gets a *window*: a stretch of the opponent's ranking that holds its pick under any claims. The
window's first item loses a copy, unless a pick from an earlier window may have closed it.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import NONE, DraftState, Rules, is_barred
from seqalloc.engine.wide.timeline import Timeline, turns_spent

# An unknown pick widens all later windows, so a run of them seldom ends. Going on would save few
# nodes, and slow down every visit.
_MOST_UNKNOWN_IN_A_ROW = 6


class Windows(NamedTuple):
    """What is true after the steps so far, whichever claims were made since the node."""

    most_copies: Annotated[Ints, "item"]
    fewest_copies: Annotated[Ints, "item"]
    first: Annotated[Ints, "agent"]
    """The place at which its window starts. All above is closed to it."""
    picks: Annotated[Ints, "agent"]
    """Its steps since the node."""
    is_endless: Annotated[Flags, "agent"]
    """Whether a window has taken in the rest of its ranking."""
    most_room: Annotated[Ints, "agent group"]
    windows_with: Annotated[Ints, "agent group"]
    """Its windows that had an item of the group."""
    held_above: Annotated[Ints, "agent group"]
    """The items of the group above `first` that it may hold."""
    may_hold: Annotated[Flags, "agent item"]
    """Whether the item has been in one of its windows."""
    is_closed: Annotated[Flags, "agent item"]
    """Whether a ban or a pick has surely closed the item to it."""
    first_clash: Annotated[SmallInts, "agent item"]
    """The first place in its ranking of an item that it may hold and that clashes with this one."""
    last_step_with: Annotated[Ints, "group"]
    """The latest step whose window had an item of the group."""
    may_be_barred: Annotated[Flags, "group"]
    """For that step's opponent."""


def make_windows(agents: int, items: int, groups: int) -> Windows:
    return Windows(
        most_copies=np.zeros(items, np.int64),
        fewest_copies=np.zeros(items, np.int64),
        first=np.zeros(agents, np.int64),
        picks=np.zeros(agents, np.int64),
        is_endless=np.zeros(agents, np.bool_),
        most_room=np.zeros((agents, groups), np.int64),
        windows_with=np.zeros((agents, groups), np.int64),
        held_above=np.zeros((agents, groups), np.int64),
        may_hold=np.zeros((agents, items), np.bool_),
        is_closed=np.zeros((agents, items), np.bool_),
        first_clash=np.zeros((agents, items), np.int32),
        last_step_with=np.zeros(groups, np.int64),
        may_be_barred=np.zeros(groups, np.bool_),
    )


@helper
def lower_by_windows(
    timeline: Timeline,
    state: DraftState,
    known: Windows,
    forced_after: Ints,
    first_step: int,
    deadline: Ints,
) -> None:
    """Lower the deadline of each item that runs out whatever is claimed from this state on.

    If nothing can have closed a window's first item, the opponent takes a copy now, or took one
    before, or finds none left. Each opponent counts once, so the most copies that can be left
    falls by one. Items whose deadline is 0 already are taken to go unclaimed.

    Test: `test_every_bundle_meets_the_deadlines_of_each_node_on_its_way`.
    """
    rules = timeline.rules
    _start_from(rules, state, known, deadline)
    spent = turns_spent(timeline, state)
    unknown_picks = unknown_in_a_row = 0
    for step in range(first_step, len(timeline.picker)):
        agent = timeline.picker[step]
        ranking = timeline.rankings[agent]
        item = ranking[known.first[agent]]
        while item != NONE and _is_surely_closed(rules, state, known, agent, item):
            _move_past(rules, known, agent, item)
            item = ranking[known.first[agent]]
        if item == NONE:
            continue

        # Only picks from above the item matter: it takes none from below while the item is open.
        group = rules.group[item]
        most_held = min(known.held_above[agent, group], known.windows_with[agent, group])
        may_be_barred = _may_be_barred(state, known, forced_after, agent, group, most_held)
        may_clash = _may_clash(rules, known, agent, item, known.first[agent])
        # `fewest_copies` has already lost one for this opponent if it may hold the item.
        has_copy = known.fewest_copies[item] >= (0 if known.may_hold[agent, item] else 1)
        most_claims = timeline.turns_before[step] - spent
        _open_window(timeline, state, known, forced_after, step, unknown_picks + most_claims)
        _move_past(rules, known, agent, item)
        known.picks[agent] += 1

        if may_be_barred or may_clash:
            unknown_picks += 1
            unknown_in_a_row += 1
            if unknown_in_a_row > _MOST_UNKNOWN_IN_A_ROW:
                return
            continue
        unknown_in_a_row = 0
        known.most_copies[item] -= 1
        if not known.most_copies[item]:
            deadline[item] = min(deadline[item], timeline.turns_before[step])
        if has_copy:  # so the opponent surely holds it
            known.most_room[agent, group] -= 1
            for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
                known.is_closed[agent, rules.clash_items[index]] = True


@helper
def _start_from(rules: Rules, state: DraftState, known: Windows, deadline: Ints) -> None:
    items = len(state.copies)
    for item in range(items):
        may_be_claimed = deadline[item] > 0
        known.most_copies[item] = state.copies[item]
        known.fewest_copies[item] = state.copies[item] - (1 if may_be_claimed else 0)
    for group in range(len(known.last_step_with)):
        known.last_step_with[group] = NONE
    for agent in range(len(known.first)):
        known.first[agent] = state.place[agent]
        known.picks[agent] = 0
        known.is_endless[agent] = False
        for group in range(state.room.shape[1]):
            known.most_room[agent, group] = state.room[agent, group]
            known.windows_with[agent, group] = 0
            known.held_above[agent, group] = 0
        for item in range(items):
            known.may_hold[agent, item] = False
        for item in range(items):
            known.is_closed[agent, item] = state.closed[agent, item]
        if len(rules.clash_items):
            for item in range(items):
                known.first_clash[agent, item] = items


@inlined
def _move_past(rules: Rules, known: Windows, agent: int, item: int) -> None:
    known.first[agent] += 1
    if known.may_hold[agent, item]:
        known.held_above[agent, rules.group[item]] += 1


@inlined
def _is_surely_closed(
    rules: Rules, state: DraftState, known: Windows, agent: int, item: int
) -> bool:
    if not known.most_copies[item] or known.is_closed[agent, item]:
        return True
    group = rules.group[item]
    return bool(known.most_room[agent, group] <= 0 or is_barred(state, agent, group))


@inlined
def _may_clash(rules: Rules, known: Windows, agent: int, item: int, place: int) -> bool:
    return bool(len(rules.clash_items) > 0 and known.first_clash[agent, item] < place)


@inlined
def _may_be_barred(
    state: DraftState, known: Windows, forced_after: Ints, agent: int, group: int, most_held: int
) -> bool:
    """`most_held` is the most that the agent can have picked in the group since the node."""
    if most_held >= state.room[agent, group]:
        return True
    may_be_forced = known.picks[agent] >= forced_after[agent, group]
    return bool(may_be_forced and most_held >= state.needed[agent, group])


@inlined
def _open_window(
    timeline: Timeline,
    state: DraftState,
    known: Windows,
    forced_after: Ints,
    step: int,
    uncounted: int,
) -> None:
    """Mark what the opponent may take now.

    `uncounted` is how many copies may be gone beyond what `most_copies` counts. To get past an item
    that it is surely allowed, the opponent must hold it, which uses up one of those, or find no
    copy, which uses up all the item's. The window ends when they run out, or at a sure copy.
    """
    rules, agent = timeline.rules, timeline.picker[step]
    if known.is_endless[agent]:
        for group in range(len(known.may_be_barred)):
            known.windows_with[agent, group] += 1
        return
    place = known.first[agent]
    while uncounted >= 0:
        item = timeline.rankings[agent, place]
        if item == NONE:
            known.is_endless[agent] = True
            return
        if not _is_surely_closed(rules, state, known, agent, item):
            group = rules.group[item]
            if known.last_step_with[group] != step:
                known.last_step_with[group] = step
                held = known.windows_with[agent, group]
                may_be_barred = _may_be_barred(state, known, forced_after, agent, group, held)
                known.may_be_barred[group] = may_be_barred
                known.windows_with[agent, group] += 1
            if not (known.may_be_barred[group] or _may_clash(rules, known, agent, item, place)):
                if known.may_hold[agent, item]:
                    uncounted -= 1
                elif known.fewest_copies[item] > 0:
                    uncounted = -1
                else:
                    uncounted -= known.most_copies[item]
            if not known.may_hold[agent, item]:
                _mark_may_hold(rules, known, agent, item, place)
        place += 1


@inlined
def _mark_may_hold(rules: Rules, known: Windows, agent: int, item: int, place: int) -> None:
    known.may_hold[agent, item] = True
    known.fewest_copies[item] -= 1
    for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
        other = rules.clash_items[index]
        known.first_clash[agent, other] = min(known.first_clash[agent, other], place)
