"""Deadlines that hold whatever is claimed, when opponents with limits follow nearly one list.

While an item is left, a step takes it or one of its *rivals*, the items that some opponent prefers.
So those count down to its deadline. A step *misses* the count only if its opponent is barred from
the item's group, and from all that it prefers. Unlike a doubt in certain.py, a miss delays no other
item.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.arrays import Ints, SmallInts
from seqalloc.engine.native.declare import inlined, kernel
from seqalloc.engine.wide.bars import is_barred, spare_turns
from seqalloc.engine.wide.world import NONE, Rules, World

_DEAREST = 7
_ANEW = -1  # as `suspects`, so that the next one starts a new set
_MOST_IN_A_BYTE = 126
_ENTRY = [
    ("following", np.uint32),  # the next item in the line that may be left
    ("group", np.uint32),
    ("rank", np.int32),  # the items before it in the line that were left at the start
    ("extra", np.int32),  # its rivals that come after it in the line
    ("supply", np.int32),  # the most rivals in its group
    ("gone_after", np.int32),  # steps, if no more of them miss; 0 once it is gone
    ("excuses", np.int32),  # picks that it takes to bar all who came to it
    ("misses", np.int32),  # among the `suspects`
    ("cost", np.int64),  # picks that it takes to bar all the `suspects`
    ("suspects", np.int64),  # a bit for each opponent that may have missed, since one came twice
    ("costs", np.int64),  # a byte for each number of picks: the suspects that so many would bar
]
_GROUP = [
    ("supply", np.int64),
    ("closes", np.int64),  # a 1 in the byte of each group that may be closed with it at this step
    ("cost", np.int64),  # the fewest picks in it that may have barred this step's opponent
    ("far_misses", np.int64),  # for its items beyond the horizon
    ("was_in_doubt", np.bool_),
]


class Countdown(NamedTuple):
    line: Annotated[Ints, "listed"]
    """The opponents' items by their mean place. Empty if they are not nearly in one order."""
    extra: Annotated[Ints, "item"]
    behind: Annotated[SmallInts, "follower item"]
    """[agent, item]: the items before it in the line to which the agent prefers it."""
    most_behind: int
    horizon: int
    """How far beyond the steps so far items are followed one by one."""
    most_left: int
    """With more items than this that may be left within the horizon, going on settles little."""
    turns_within: Annotated[Ints, "_"]
    """[n]: the agent's turns among the first n + 1 of the draft, for every n that can occur."""
    entries: Annotated[NDArray[Any], np.dtype(_ENTRY, align=True), "item+1"]
    """The last is both ends of the line."""
    groups: Annotated[NDArray[Any], np.dtype(_GROUP, align=True), "group"]
    picks: Annotated[Ints, "agent"]
    place: Annotated[Ints, "agent"]
    both_after: Annotated[Ints, "follower group group"]
    """[agent, group, group]: the fewest picks after which it may be barred from both."""


def make_countdown(
    start: World, line: Ints, places: Ints, is_own: Any, horizon: int, most_left: int
) -> Countdown:
    """`places` has each agent's place for each item of the line, or no rows if that is empty."""
    (agents, groups), items = start.room.shape, len(start.copies)
    extra, behind = np.zeros(items, np.int64), np.zeros((len(places), items), np.int32)
    is_rival = np.zeros((len(line), len(line)), np.bool_)
    for agent, row in enumerate(places):
        is_preferred = np.triu(row[:, None] > row)
        behind[agent, line] = is_preferred.sum(axis=0)
        is_rival |= is_preferred
    extra[line] = is_rival.sum(axis=1)
    most_behind = int(behind.max(initial=0))
    picks, place = np.zeros((2, agents), np.int64)
    return Countdown(
        line=line,
        extra=extra,
        behind=behind,
        most_behind=most_behind,
        horizon=horizon + most_behind,
        most_left=min(most_left, _MOST_IN_A_BYTE),
        turns_within=np.append(is_own, np.zeros(len(line), np.bool_)).cumsum(),
        entries=np.zeros(items + 1, np.dtype(_ENTRY, align=True)),
        groups=np.zeros(groups, np.dtype(_GROUP, align=True)),
        picks=picks,
        place=place,
        both_after=np.zeros((len(places), groups, groups), np.int64),
    )


@kernel
def counted_down_deadlines(
    rules: Rules,
    world: World,
    clock: Countdown,
    forced_after: Annotated[Ints, "agent group"],
    first_step: int,
    deadline: Annotated[Ints, "item"],
) -> None:
    """Lower the deadline of each item that runs out whatever is claimed from this state on."""
    _line_up(rules, world, clock, forced_after)
    played = first_step + rules.turns_before[-1] - world.turns_left[rules.own]
    far = clock.entries[clock.entries[len(deadline)].following]
    for step in range(first_step, len(rules.picker)):
        agent, steps, due = rules.picker[step], step - first_step, rules.turns_before[step]
        while far.rank <= steps + clock.horizon:
            far.gone_after += clock.groups[far.group].far_misses * (far.gone_after > 0)
            far = clock.entries[far.following]
        _list_doubts(world, clock, forced_after, agent)
        item = _surely_taken(rules, world, clock, agent)  # by what was gone before this step
        if not _count(clock, agent, steps, len(rules.picker) - first_step, due, played, deadline):
            return
        if item != NONE:
            _mark_gone(clock, item, due, played, deadline)
        clock.picks[agent] += 1


@inlined
def _line_up(rules: Rules, world: World, clock: Countdown, forced_after: Ints) -> None:
    for group in range(len(clock.groups)):
        tally = clock.groups[group]
        tally.supply, tally.far_misses, tally.was_in_doubt = 0, 0, False
    count, end = 0, len(rules.group)
    last = clock.entries[end]
    last.rank = 2**31 - 1
    for item in clock.line:
        entry, group = clock.entries[item], rules.group[item]
        entry.gone_after = 0
        if world.copies[item]:
            entry.group, entry.rank, entry.extra = group, count, clock.extra[item]
            entry.supply = clock.groups[group].supply + entry.extra
            entry.gone_after, entry.suspects = count + entry.extra + 1, _ANEW
            entry.excuses = entry.misses = 0
            clock.groups[group].supply += 1
            last.following = item
            last = entry
            count += 1
    last.following = end
    for agent in range(len(clock.picks)):
        clock.picks[agent], clock.place[agent] = 0, world.place[agent]
        needed, room, forced = world.needed[agent], world.room[agent], forced_after[agent]
        for group in range(len(clock.groups)):
            clock.both_after[agent, group, group] = min(room[group], forced[group])
            for other in range(group):
                picks, met = room[group] + room[other], needed[group] + needed[other]
                if met < world.unmet[agent]:
                    by_force = max(forced[group], forced[other], spare_turns(world, agent) + met)
                    picks = min(picks, by_force)
                clock.both_after[agent, group, other] = picks
                clock.both_after[agent, other, group] = picks


@inlined
def _list_doubts(world: World, clock: Countdown, forced_after: Ints, agent: int) -> None:
    picks = clock.picks[agent]
    for group in range(len(clock.groups)):
        tally, closes = clock.groups[group], 0
        if picks >= clock.both_after[agent, group, group] and tally.supply:
            for other in range(len(clock.groups)):
                closes |= int(picks >= clock.both_after[agent, group, other]) << _byte(other)
            may_be_forced = picks >= forced_after[agent, group]
            tally.cost = world.needed[agent, group] if may_be_forced else world.room[agent, group]
            tally.was_in_doubt = True
        tally.closes = closes


@inlined
def _byte(group: int) -> int:
    """Groups that share a byte are counted together, which only allows more misses."""
    return 8 * (int(group) & 7)


@inlined
def _count(
    clock: Countdown, agent: int, steps: int, all_steps: int, due: int, played: int, deadline: Ints
) -> bool:
    """Delay each item that this step may miss, and mark those that go. False to give up."""
    last = clock.entries[len(deadline)]
    left = doubtful = closed = 0
    while max(left, doubtful) <= clock.most_left:
        item = last.following
        entry = clock.entries[item]
        lead = entry.rank - steps - clock.most_behind
        if lead > doubtful:
            return True
        if entry.rank > steps + clock.horizon:
            for group in range(len(clock.groups)):
                tally = clock.groups[group]
                tally.far_misses += tally.closes != 0 and closed >> _byte(group) & 255 >= lead
            return True
        tally = clock.groups[entry.group]
        if entry.gone_after and tally.closes:
            doubtful += 1
            closed += tally.closes
            least = entry.gone_after - steps - entry.extra - clock.behind[agent, item]
            shortfall = least - (closed >> _byte(entry.group) & 255)
            if shortfall <= 0 and entry.gone_after <= all_steps:
                _suspect(entry, agent, tally.cost)
            elif shortfall <= entry.misses:  # it may miss after all, if those did not
                entry.suspects, entry.misses = _ANEW, 0
        if entry.gone_after > steps + 1:
            left += 1
            if entry.gone_after > steps + 1 + left + entry.extra:
                entry.gone_after = steps + 1 + left + entry.extra
                entry.suspects, entry.misses = _ANEW, 0
            last = entry
        else:
            last.following = entry.following
            if entry.gone_after:
                _mark_gone(clock, item, due, played, deadline)
    return False


@inlined
def _surely_taken(rules: Rules, world: World, clock: Countdown, agent: int) -> int:
    """The agent's first item that may be open, unless all who came to it may be barred."""
    place = clock.place[agent]
    item = rules.lists[agent, place]
    while item != NONE and (
        not clock.entries[item].gone_after or is_barred(world, agent, rules.group[item])
    ):
        place += 1
        item = rules.lists[agent, place]
    clock.place[agent] = place + (item != NONE)
    if item != NONE:
        entry = clock.entries[item]
        if clock.groups[entry.group].closes:
            entry.excuses += clock.groups[entry.group].cost
            if entry.excuses <= entry.supply:
                return NONE
    return int(item)


@inlined
def _mark_gone(clock: Countdown, item: int, due: int, played: int, deadline: Ints) -> None:
    entry = clock.entries[item]
    entry.gone_after = 0
    if not clock.groups[entry.group].was_in_doubt:  # so earlier claims are rivals, and count too
        due = min(due, clock.turns_within[played + entry.rank + entry.extra])
    deadline[item] = min(deadline[item], due)


@inlined
def _suspect(entry: Any, agent: int, cost: int) -> None:
    """Count a miss, unless the item's group is too small to have barred so many suspects."""
    if entry.suspects >> (agent & 63) & 1:
        entry.suspects = entry.cost = entry.costs = entry.misses = 0
    entry.suspects |= 1 << (agent & 63)
    entry.costs += 1 << 8 * min(cost, _DEAREST)
    entry.cost += cost
    count, supply, price = entry.misses + 1, entry.supply, 0
    while entry.cost > entry.supply and count and price <= _DEAREST:
        barred = min(count, entry.costs >> 8 * price & 255)
        supply -= barred * price
        count -= barred
        price += 1
    if supply >= 0:
        entry.misses += 1
        entry.gone_after += 1
