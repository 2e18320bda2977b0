"""Deadlines that hold whatever is claimed, when opponents with limits have nearly one ranking.

The *line* is the opponents' common order. An item's *rivals* are the items before it in the line,
and any later ones that some opponent prefers to it. While the item is left, a step takes it, takes
a rival, or *skips* it. So it is gone after its rivals and its skips, and one more step.

To skip an item, an opponent must be barred from it and from each rival left that it prefers. The
functions here bound how often that can happen. A skip delays no other item, which is why this beats
windows.py where it applies: single copies, no clashes, and the same items on every ranking.

Test: `test_every_bundle_meets_the_deadlines_of_each_node_on_its_way`, and on longer drafts
`test_random_claims_meet_the_deadlines`.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Indices, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import NONE, DraftState, is_barred
from seqalloc.engine.wide.group_limits import NEVER, spare_turns
from seqalloc.engine.wide.timeline import (
    Timeline,
    list_opponents,
    mark_own_turns,
    open_list,
    turns_spent,
)

# These four trade time for earlier deadlines. No value makes a deadline wrong.
_MOST_PAIRS_TO_COMPARE = 20_000_000  # bounds the set-up's time and memory
_MOST_PLACES_OUT_OF_LINE = 8  # with more, items have so many rivals that windows do better
_HORIZON = 10  # places beyond the steps so far, within which items are followed one by one
_MOST_LEFT = 60  # with more items that may be left within the horizon, going on settles little


class Line(NamedTuple):
    items: Annotated[Ints, "listed"]
    """The opponents' items by their mean place. Empty where a countdown does not apply."""
    later_rivals: Annotated[Ints, "item"]
    """How many of its rivals come after it."""
    overtaken: Annotated[Ints, "follower item"]
    """[agent, item]: the items before it in the line to which the agent prefers it."""
    most_overtaken: int
    horizon: int
    most_left: int
    own_turns_within: Annotated[Ints, "_"]
    """[n]: the advised agent's turns among the first n + 1 of the draft."""


class Countdown(NamedTuple):
    """Working arrays. Ranks, steps and picks are counted from the node."""

    following: Annotated[Indices, "item+1"]
    """The next item in the line that may be left. The last entry is both ends of the line."""
    group: Annotated[Indices, "item"]
    """As in the rules, but unsigned, which spares the hot loop its checks of sign."""
    rank: Annotated[Ints, "item+1"]
    """The items before it in the line that were left at the node."""
    gone_after: Annotated[Ints, "item"]
    """The steps after which it is gone, if no more of them skip it. 0 once it is surely gone."""
    rivals_in_group: Annotated[Ints, "item"]
    picks_to_bar: Annotated[Ints, "item"]
    """The picks in its group that would bar all the opponents whose rankings have come to it."""
    # An item's *run* is the latest steps that may have skipped it, all by different opponents.
    run: Annotated[Ints, "item"]  # a number that is never used again
    last_run: Annotated[Ints, "item follower"]  # the latest that the opponent was in
    skips: Annotated[Ints, "item"]  # the most of the run's steps that can all have skipped it
    skip_costs: Annotated[Ints, "item follower"]  # their costs
    unspent: Annotated[Ints, "item"]  # `rivals_in_group` less those costs

    group_size: Annotated[Ints, "group"]
    cost: Annotated[Ints, "group"]
    """The fewest picks in it that may have barred this step's opponent, or `NEVER`."""
    barred_items: Annotated[Ints, "group"]
    """Its items so far along the line, if this step's opponent may be barred from it."""
    far_skips: Annotated[Ints, "group"]
    """The steps that may have skipped its items beyond the horizon."""
    was_skippable: Annotated[Flags, "group"]
    """Whether any step's opponent so far may have been barred from it."""

    picks: Annotated[Ints, "follower"]
    place: Annotated[Ints, "follower"]
    both_after: Annotated[SmallInts, "follower group group"]
    """[agent, group, group]: the fewest picks after which it may be barred from both."""


def make_line(timeline: Timeline, is_wanted: bool) -> Line:
    agents, item_count = timeline.start.closed.shape
    items, places = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    if is_wanted and (common := _common_order(timeline)):
        items, places = common
    later_rivals = np.zeros(item_count, np.int64)
    overtaken = np.zeros((agents if len(items) else 0, item_count), np.int64)
    is_later_rival = np.zeros((len(items), len(items)), np.bool_)
    if len(items):
        for opponent, row in zip(list_opponents(timeline), places, strict=True):
            prefers_later = np.triu(row[:, None] > row)
            overtaken[opponent, items] = prefers_later.sum(axis=0)
            is_later_rival |= prefers_later
    later_rivals[items] = is_later_rival.sum(axis=1)
    most_overtaken = int(overtaken.max(initial=0))
    after_the_end = np.zeros(len(items), np.bool_)  # rivals may outnumber the turns
    return Line(
        items=items,
        later_rivals=later_rivals,
        overtaken=overtaken,
        most_overtaken=most_overtaken,
        horizon=_HORIZON + most_overtaken,
        most_left=_MOST_LEFT,
        own_turns_within=np.append(mark_own_turns(timeline), after_the_end).cumsum(),
    )


def _common_order(timeline: Timeline) -> tuple[Ints, Ints] | None:
    """The line, and each opponent's places for its items. None if a countdown does not apply."""
    start = timeline.start
    (agents, groups), items = start.room.shape, len(start.copies)
    if timeline.rules.tracks_closed or agents * max(items, groups) ** 2 > _MOST_PAIRS_TO_COMPARE:
        return None
    rankings = [open_list(timeline, start, opponent) for opponent in list_opponents(timeline)]
    listed = np.sort(rankings[0])
    if not all(np.array_equal(np.sort(ranking), listed) for ranking in rankings):
        return None
    places = np.argsort(rankings, axis=1)
    order = np.argsort(places.sum(axis=0), kind="stable")
    places = places[:, order]
    if np.abs(places - np.arange(len(order))).max(initial=0) > _MOST_PLACES_OUT_OF_LINE:
        return None
    return listed[order], places


def make_countdown(line: Line, groups: int) -> Countdown:
    agents, items = line.overtaken.shape
    return Countdown(
        following=np.zeros(items + 1, np.uint32),
        group=np.zeros(items, np.uint32),
        rank=np.zeros(items + 1, np.int64),
        gone_after=np.zeros(items, np.int64),
        rivals_in_group=np.zeros(items, np.int64),
        picks_to_bar=np.zeros(items, np.int64),
        run=np.zeros(items, np.int64),
        last_run=np.zeros((items, agents), np.int64),
        skips=np.zeros(items, np.int64),
        skip_costs=np.zeros((items, agents), np.int64),
        unspent=np.zeros(items, np.int64),
        group_size=np.zeros(groups, np.int64),
        cost=np.zeros(groups, np.int64),
        barred_items=np.zeros(groups, np.int64),
        far_skips=np.zeros(groups, np.int64),
        was_skippable=np.zeros(groups, np.bool_),
        picks=np.zeros(agents, np.int64),
        place=np.zeros(agents, np.int64),
        both_after=np.zeros((agents, groups, groups), np.int32),
    )


@helper
def lower_by_countdown(
    timeline: Timeline,
    state: DraftState,
    line: Line,
    clock: Countdown,
    forced_after: Ints,
    first_step: int,
    deadline: Ints,
) -> None:
    """Lower the deadline of each item that runs out whatever is claimed from this state on."""
    _line_up(timeline, state, line, clock)
    _find_both_after(state, clock, forced_after)
    played = first_step + turns_spent(timeline, state)
    first_far = clock.following[len(deadline)]
    for step in range(first_step, len(timeline.picker)):
        agent, steps = timeline.picker[step], step - first_step
        while clock.rank[first_far] <= steps + line.horizon:
            if clock.gone_after[first_far]:
                clock.gone_after[first_far] += clock.far_skips[clock.group[first_far]]
            first_far = clock.following[first_far]
        _find_costs(state, clock, forced_after, agent)
        taken = _surely_taken(timeline, state, clock, agent)  # by what was gone before this step
        if not _count_step(timeline, line, clock, step, steps, played, deadline):
            return
        if taken != NONE:
            _mark_gone(timeline, line, clock, taken, step, played, deadline)
        clock.picks[agent] += 1


@inlined
def _line_up(timeline: Timeline, state: DraftState, line: Line, clock: Countdown) -> None:
    for group in range(len(clock.group_size)):
        clock.group_size[group] = 0
        clock.far_skips[group] = 0
        clock.was_skippable[group] = False
    for agent in range(len(clock.picks)):
        clock.picks[agent] = 0
        clock.place[agent] = state.place[agent]
    end = len(state.copies)
    previous, rank = end, 0
    for item in line.items:
        clock.gone_after[item] = 0
        if state.copies[item]:
            group, later_rivals = timeline.rules.group[item], line.later_rivals[item]
            clock.group[item] = group
            clock.rank[item] = rank
            clock.gone_after[item] = rank + later_rivals + 1
            clock.rivals_in_group[item] = clock.group_size[group] + later_rivals  # at most
            clock.picks_to_bar[item] = 0
            _start_run(clock, item)
            clock.group_size[group] += 1
            clock.following[previous] = item
            previous = item
            rank += 1
    clock.following[previous] = end
    clock.rank[end] = NEVER


@inlined
def _find_both_after(state: DraftState, clock: Countdown, forced_after: Ints) -> None:
    """To be barred from two groups, an opponent fills both, or is forced with both minimums met."""
    for agent in range(len(clock.picks)):
        needed, room, forced = state.needed[agent], state.room[agent], forced_after[agent]
        for group in range(len(room)):
            clock.both_after[agent, group, group] = min(room[group], forced[group])
            for other in range(group):
                picks = room[group] + room[other]
                minimums = needed[group] + needed[other]
                if minimums < state.unmet[agent]:
                    by_force = spare_turns(state, agent) + minimums
                    picks = min(picks, max(by_force, forced[group], forced[other]))
                clock.both_after[agent, group, other] = picks
                clock.both_after[agent, other, group] = picks


@inlined
def _find_costs(state: DraftState, clock: Countdown, forced_after: Ints, agent: int) -> None:
    picks = clock.picks[agent]
    for group in range(len(clock.cost)):
        clock.barred_items[group] = 0
        if picks >= forced_after[agent, group]:
            clock.cost[group] = state.needed[agent, group]
        elif picks >= state.room[agent, group]:
            clock.cost[group] = state.room[agent, group]
        else:
            clock.cost[group] = NEVER
        if clock.cost[group] != NEVER:
            clock.was_skippable[group] = True


@inlined
def _surely_taken(timeline: Timeline, state: DraftState, clock: Countdown, agent: int) -> int:
    """The first item that may be open to the opponent, if it is surely gone after this step.

    It stays only if every opponent that came to it was barred from its group. The picks that barred
    them were made while it was open to them, and so were rivals in its group.
    """
    ranking, group_of = timeline.rankings[agent], timeline.rules.group
    place = clock.place[agent]
    item = ranking[place]
    while item != NONE and (not clock.gone_after[item] or is_barred(state, agent, group_of[item])):
        place += 1
        item = ranking[place]
    if item == NONE:
        clock.place[agent] = place
        return NONE
    clock.place[agent] = place + 1
    clock.picks_to_bar[item] += clock.cost[group_of[item]]
    return int(item) if clock.picks_to_bar[item] > clock.rivals_in_group[item] else NONE


@inlined
def _count_step(
    timeline: Timeline,
    line: Line,
    clock: Countdown,
    step: int,
    steps: int,
    played: int,
    deadline: Ints,
) -> bool:
    """Delay each item that this step may skip, and mark those that go. False to give up."""
    agent, previous = max(timeline.picker[step], 0), np.uint32(len(deadline))  # no sign checks
    all_steps = len(timeline.picker) - step + steps
    left = maybe_barred = 0
    while max(left, maybe_barred) <= line.most_left:
        item = clock.following[previous]
        ahead = clock.rank[item] - steps
        # Unless its count is ahead of time, so many rivals that the opponent prefers are left. From
        # here on that grows by one for each item, and `maybe_barred` by one at most.
        in_the_way = ahead - line.most_overtaken
        if in_the_way > maybe_barred:
            return True
        if ahead > line.horizon:
            for group in range(len(clock.cost)):
                if clock.cost[group] != NEVER and _barred_with(clock, agent, group) >= in_the_way:
                    clock.far_skips[group] += 1
            return True
        own_group, gone_after = clock.group[item], clock.gone_after[item]
        if gone_after and clock.cost[own_group] != NEVER:
            maybe_barred += 1
            clock.barred_items[own_group] += 1
            if gone_after <= all_steps:  # else it outlasts the draft already
                _delay_if_skippable(line, clock, agent, item, own_group, steps, maybe_barred)
                gone_after = clock.gone_after[item]
        if gone_after > steps + 1:
            left += 1
            previous = item
        else:
            clock.following[previous] = clock.following[item]
            if gone_after:
                _mark_gone(timeline, line, clock, item, step, played, deadline)
    return False


@inlined
def _barred_with(clock: Countdown, agent: int, group: int) -> int:
    """The items so far along the line that may be barred to this opponent along with the group."""
    picks, count = clock.picks[agent], 0
    for other in range(len(clock.barred_items)):
        items = clock.barred_items[other]  # read first, which spares a branch
        count += items if picks >= clock.both_after[agent, group, other] else 0
    return count


@inlined
def _delay_if_skippable(
    line: Line, clock: Countdown, agent: int, item: int, group: int, steps: int, maybe_barred: int
) -> None:
    """`gone_after - steps` bounds the item and its rivals that are left.

    Say that as many are left. To skip the item, the opponent must be barred from it and from all of
    them that it prefers. If it falls short of that, it can skip only where fewer are left than the
    bound says, and the bound then holds without a delay.
    """
    not_preferred = line.later_rivals[item] + line.overtaken[agent, item]
    in_the_way = clock.gone_after[item] - steps - not_preferred
    if in_the_way - maybe_barred > clock.skips[item]:  # settled without counting by groups
        return
    shortfall = in_the_way - clock.barred_items[group]
    if shortfall > 0:  # its own group alone is not enough
        shortfall = in_the_way - _barred_with(clock, agent, group)
    if shortfall <= 0:
        _count_skip(clock, item, agent, clock.cost[group])
    elif shortfall <= clock.skips[item]:
        _start_run(clock, item)  # it may skip where the run's steps did not, so theirs must stand


@inlined
def _count_skip(clock: Countdown, item: int, agent: int, cost: int) -> None:
    """Delay the item by a step, unless its group is too small for one more skip in the run.

    An opponent that skips has picked `cost` of the item's rivals in its group, and no two picked
    the same. The most skips that those rivals can pay for are the cheapest.
    """
    if clock.last_run[item, agent] == clock.run[item]:  # a second skip needs no more picks
        _start_run(clock, item)
    clock.last_run[item, agent] = clock.run[item]
    skips = max(clock.skips[item], 0)  # spares each index a check of its sign
    if cost <= clock.unspent[item]:
        clock.skip_costs[item, skips] = cost
        clock.unspent[item] -= cost
        clock.skips[item] = skips + 1
        clock.gone_after[item] += 1
        return
    for index in range(skips):  # keep the cheapest, and end with the dearest in `cost`
        kept = min(clock.skip_costs[item, index], cost)
        clock.unspent[item] += clock.skip_costs[item, index] - kept
        cost = max(clock.skip_costs[item, index], cost)
        clock.skip_costs[item, index] = kept


@inlined
def _start_run(clock: Countdown, item: int) -> None:
    """The skips of the last run stay in `gone_after`."""
    clock.run[item] += 1
    clock.skips[item] = 0
    clock.unspent[item] = clock.rivals_in_group[item]


@inlined
def _mark_gone(
    timeline: Timeline,
    line: Line,
    clock: Countdown,
    item: int,
    step: int,
    played: int,
    deadline: Ints,
) -> None:
    """If no step could skip the item, each claim before it is a rival too, and uses one up."""
    clock.gone_after[item] = 0
    deadline[item] = min(deadline[item], timeline.turns_before[step])
    if not clock.was_skippable[clock.group[item]]:
        rivals = clock.rank[item] + line.later_rivals[item]
        deadline[item] = min(deadline[item], line.own_turns_within[played + rivals])
