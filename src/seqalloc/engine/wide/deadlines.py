"""A node's deadlines: for each item, the last of the agent's turns at which it can be claimed.

All bounds rest on one fact. List a bundle that can be had in *claim order*: its claims as they are
threatened, and then its leftovers in `leftover_order`. The k-th item then has a deadline of k or
later, at each node on the way to it.

Test: `test_every_bundle_meets_the_deadlines_of_each_node_on_its_way`.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.counting import counted_deadlines
from seqalloc.engine.native.declare import kernel
from seqalloc.engine.rules import DraftState, is_open
from seqalloc.engine.wide.countdown import (
    Countdown,
    Line,
    lower_by_countdown,
    make_countdown,
    make_line,
)
from seqalloc.engine.wide.group_limits import find_forced_after
from seqalloc.engine.wide.timeline import (
    Timeline,
    list_opponents,
    mark_own_turns,
    open_list,
    run_opponents,
)
from seqalloc.engine.wide.windows import Windows, lower_by_windows, make_windows


class DeadlineInput(NamedTuple):
    opponents_are_free: bool
    """Whether no limit or clash can bind them. Only then does no claim make an item last longer."""
    counted: Annotated[Ints, "item"]
    """The deadlines of counting.py where they apply, and else the last turn."""
    leftover_order: Annotated[Ints, "item"]
    leftover_place: Annotated[Ints, "item"]
    line: Line
    has_items: Annotated[Flags, "group"]


class DeadlineScratch(NamedTuple):
    forced_after: Annotated[Ints, "agent group"]
    windows: Windows
    countdown: Countdown


class ClaimOptions(NamedTuple):
    """What could be claimed next, found by a run without more claims."""

    items: Annotated[Ints, "item"]
    """Those that the run uses up, as it does so, and then its leftovers in `leftover_order`."""
    deadline: Annotated[Ints, "item"]
    """[item]: its deadline in that run, which is exact for the next claim."""


def make_deadline_input(timeline: Timeline) -> DeadlineInput:
    """Leftovers go by their counted deadlines, the earliest first.

    Those deadlines hold for leftovers taken in an opponent's order, as each is then a rival of the
    next. And where any order meets some deadlines, the earliest-first order meets them.
    """
    rules, are_free = timeline.rules, _opponents_are_free(timeline)
    counted = np.full(len(rules.group), timeline.turns_before[-1])
    if are_free and not rules.tracks_closed:
        counted = _counted(timeline)
    leftover_order = np.argsort(counted, kind="stable")
    return DeadlineInput(
        opponents_are_free=are_free,
        counted=counted,
        leftover_order=leftover_order,
        leftover_place=np.argsort(leftover_order),
        line=make_line(timeline, is_wanted=not are_free),
        has_items=np.bincount(rules.group, minlength=timeline.start.room.shape[1]) > 0,
    )


def _opponents_are_free(timeline: Timeline) -> bool:
    if not len(timeline.picker):
        return True
    if len(timeline.rules.clash_items):
        return False
    start = timeline.start
    has_limits = (start.unmet > 0) | (start.room < start.turns_left[:, None]).any(axis=1)
    has_limits[timeline.own] = False
    return not (has_limits.any() and has_limits[timeline.picker].any())


def _counted(timeline: Timeline) -> Ints:
    is_own = mark_own_turns(timeline)
    distinct = {}
    for opponent in list_opponents(timeline):
        within_reach = open_list(timeline, timeline.start, opponent)[: len(is_own)]
        distinct[within_reach.tobytes()] = within_reach
    return counted_deadlines(list(distinct.values()), is_own, len(timeline.rules.group))


def make_deadline_scratch(timeline: Timeline, given: DeadlineInput) -> DeadlineScratch:
    (agents, groups), items = timeline.start.room.shape, len(timeline.rules.group)
    return DeadlineScratch(
        forced_after=np.zeros((agents, groups), np.int64),
        windows=make_windows(agents, items, groups),
        countdown=make_countdown(given.line, groups),
    )


def make_options(items: int) -> ClaimOptions:
    return ClaimOptions(items=np.zeros(items, np.int64), deadline=np.zeros(items, np.int64))


@kernel
def find_deadlines(
    timeline: Timeline,
    given: DeadlineInput,
    scratch: DeadlineScratch,
    state: DraftState,
    step: int,
    claims: Annotated[Ints, "_"],
    deadline: Annotated[Ints, "item"],
    options: ClaimOptions,
) -> int:
    """Lower `deadline` for the node whose `claims` lead to `state`. Returns the count of options.

    A deadline of 0, given or found, is that of an item which no descendant claims. The state is
    played on to the end.
    """
    # Leftovers are taken in one order, so that each set of them comes up once.
    first_leftover = 0
    if step == len(timeline.picker) and len(claims):
        first_leftover = given.leftover_place[claims[-1]] + 1
    for item in range(len(deadline)):
        is_to_come = given.leftover_place[item] >= first_leftover
        if deadline[item] and is_to_come and is_open(timeline.rules, state, timeline.own, item):
            deadline[item] = min(deadline[item], given.counted[item])
        else:
            deadline[item] = 0
    for item in range(len(deadline)):
        options.deadline[item] = timeline.turns_before[-1]

    if not given.opponents_are_free:
        forced_after, line = scratch.forced_after, given.line
        find_forced_after(state, given.has_items, forced_after)
        if len(line.items):
            clock = scratch.countdown
            lower_by_countdown(timeline, state, line, clock, forced_after, step, deadline)
        else:
            lower_by_windows(timeline, state, scratch.windows, forced_after, step, deadline)
    count = run_opponents(timeline, state, step, options.items, options.deadline)
    if given.opponents_are_free:
        for item in options.items[:count]:
            deadline[item] = min(deadline[item], options.deadline[item])

    for item in given.leftover_order:
        if state.copies[item]:
            options.items[count] = item
            count += 1
    return count
