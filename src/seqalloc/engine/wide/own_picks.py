"""What the rules say of the advised agent's picks before any search: its quotas, and how few."""

from itertools import pairwise

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.rules import working_copy
from seqalloc.engine.wide.deadlines import make_options
from seqalloc.engine.wide.timeline import Timeline, list_opponents, open_list, run_opponents
from seqalloc.engine.wide.valuation import Quotas


def own_quotas(timeline: Timeline, has_lineup: bool) -> Quotas:
    """The groups whose limits can bind the agent, after one quota for all other items.

    Without such limits or a lineup, items that all clash count as a group with a maximum of one.

    Test: `test_no_step_loses_a_bundle_above_the_floor`.
    """
    start, own = timeline.start, timeline.own
    turns, needed, room = int(start.turns_left[own]), start.needed[own], start.room[own]
    binds = (needed > 0) | (room < turns)
    if len(timeline.rules.clash_items) and not binds.any() and not has_lineup:
        cliques = _cliques(timeline)
        most = np.append(turns, np.ones(cliques.max(), np.int64))
        return Quotas(cliques, np.zeros_like(most), most)
    quota_of_group = np.where(binds, binds.cumsum(), 0)
    return Quotas(
        of_item=quota_of_group[timeline.rules.group],
        needed=np.append(0, needed[binds]),
        room=np.append(turns, room[binds]),
    )


def _cliques(timeline: Timeline) -> Ints:
    """Gather items that all clash, the best first, and number them from 1."""
    others, starts = timeline.rules.clash_items.tolist(), timeline.rules.clash_starts.tolist()
    clashing = [set(others[first:end]) for first, end in pairwise(starts)]
    place = np.argsort(timeline.truth).tolist()
    cliques, count = np.zeros(len(clashing), np.int64), 0
    for item in timeline.truth.tolist():
        if cliques[item]:
            continue
        members = [item]
        for other in sorted(clashing[item], key=place.__getitem__):
            if not cliques[other] and clashing[other].issuperset(members):
                members.append(other)
        if len(members) > 1:
            count += 1
            cliques[members] = count
    return cliques


def fewest_picks(timeline: Timeline, opponents_are_free: bool) -> int:
    """How many picks the agent makes at least, since it cannot pass while an item is open to it.

    Test: `test_no_bundle_has_fewer_picks_than_the_flow_must_make`.
    """
    start, own, turns = timeline.start, timeline.own, int(timeline.turns_before[-1])
    lasting = _lasting_by_demand(timeline)
    if opponents_are_free and not timeline.rules.tracks_closed:
        lasting = np.maximum(lasting, _lasting_beyond_reach(timeline))
    closed_by_own_picks = (turns - 1) * np.diff(timeline.rules.clash_starts).max()
    obtainable = np.clip(lasting - closed_by_own_picks, 0, start.room[own])
    within_minimums = int(np.minimum(obtainable, start.needed[own]).sum())
    spare_turns = max(0, turns - int(start.unmet[own]))
    beyond_minimums = min(spare_turns, int(obtainable.sum()) - within_minimums)
    return min(turns, within_minimums + beyond_minimums)


def _lasting_by_demand(timeline: Timeline) -> Ints:
    """[group]: the open items that outlast opponents who use up the scarcest first."""
    start = timeline.start
    steps_of = np.bincount(timeline.picker, minlength=len(timeline.rankings))
    is_open = (start.copies > 0) & ~start.closed[timeline.own]
    lasting = np.zeros(start.room.shape[1], np.int64)
    for group in range(len(lasting)):
        supply = np.sort(start.copies[is_open & (timeline.rules.group == group)]).cumsum()
        demand = np.minimum(steps_of, start.room[:, group]).sum()
        lasting[group] = np.count_nonzero(supply > demand)
    return lasting


def _lasting_beyond_reach(timeline: Timeline) -> Ints:
    """The same for free opponents and single copies, from a run without claims.

    Each own pick uses up at most one item more than that run: itself, or some opponent's next.
    """
    group, turns = timeline.rules.group, int(timeline.turns_before[-1])
    end = working_copy(timeline.rules, timeline.start)
    run_opponents(timeline, end, 0, *make_options(len(group)))
    is_left = (end.copies > 0) & ~end.closed[timeline.own]
    is_beyond_reach = is_left.copy()
    for opponent in list_opponents(timeline):
        is_beyond_reach[open_list(timeline, end, opponent)[: turns - 1]] = False
    groups = end.room.shape[1]
    never_runs_out = np.bincount(group[is_left], minlength=groups) >= turns
    return np.where(never_runs_out, turns, np.bincount(group[is_beyond_reach], minlength=groups))
