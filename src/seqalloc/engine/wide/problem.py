"""A draft under wider rules, with what can be told of it before the search."""

from copy import deepcopy
from itertools import pairwise

import numpy as np

from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.counting import counted_deadlines
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.wide.countdown import Countdown, make_countdown
from seqalloc.engine.wide.explore import Puzzle
from seqalloc.engine.wide.narrowing import list_opponents, open_list
from seqalloc.engine.wide.valuation import Quotas
from seqalloc.engine.wide.world import Rules, World, run_opponents
from seqalloc.engine.wide.worth import Worth

_MOST_DOUBTS_IN_A_ROW = 6  # doubts breed doubts, so going on would cost time and settle little
_MOST_PAIRS_TO_COMPARE = 20_000_000
_MOST_PLACES_OUT_OF_LINE = 8
_HORIZON = 10
_MOST_LEFT = 60
_VISITS_PER_DIVE = 64


def make_problem(rules: Rules, start: World, worth: Worth) -> Puzzle:
    items, turns = len(rules.group), int(rules.turns_before[-1])
    is_bound = (start.unmet > 0) | (start.room < start.turns_left[:, None]).any(axis=1)
    is_bound[rules.own] = False
    are_free = not len(rules.picker) or not (
        len(rules.clash_items) or (is_bound.any() and is_bound[rules.picker].any())
    )
    has_negatives = bool(worth.amounts[:, worth.bench].min() < 0)
    fewest_picks = 0
    if has_negatives:
        lasting = _lasting_by_demand(rules, start)
        if are_free and not rules.tracks_closed:
            lasting = np.maximum(lasting, _lasting_by_pushes(rules, start))
        fewest_picks = _fewest_picks(rules, start, lasting)
    latest, places = np.full(items, turns), np.zeros((0, items), np.int64)
    if are_free and not rules.tracks_closed:
        latest = _latest(rules, start)
        if not has_negatives or fewest_picks == turns:
            places = _places(rules, start)
    countdown = _countdown(rules, start, not are_free)
    return Puzzle(
        rules=rules,
        start=start,
        worth=worth,
        latest=latest,
        places=places,
        fewest_picks=fewest_picks,
        has_negatives=has_negatives,
        needs_certainty=not are_free,
        countdown=countdown,
        has_items=np.bincount(rules.group, minlength=start.room.shape[1]) > 0,
        most_doubts=_MOST_DOUBTS_IN_A_ROW,
        visits_per_dive=_VISITS_PER_DIVE,
    )


def _countdown(rules: Rules, start: World, is_wanted: bool) -> Countdown:
    """With an empty line, unless the opponents list the same single copies in nearly one order."""
    (agents, groups), items = start.room.shape, len(rules.group)
    is_small = agents * max(items, groups) ** 2 <= _MOST_PAIRS_TO_COMPARE
    if is_wanted and is_small and not rules.tracks_closed:
        opponents = list_opponents(rules)
        places = _places(rules, start)
        is_listed = places[opponents] < items
        line = np.argsort(places[opponents].sum(axis=0), kind="stable")[: is_listed[0].sum()]
        places = np.where(
            np.isin(np.arange(agents), opponents)[:, None], places[:, line], np.arange(len(line))
        )
        out_of_line = np.abs(places - np.arange(len(line))).max(initial=0)
        if (is_listed == is_listed[0]).all() and out_of_line <= _MOST_PLACES_OUT_OF_LINE:
            return make_countdown(start, line, places, _own_turns(rules), _HORIZON, _MOST_LEFT)
    nothing = np.zeros(0, np.int64)
    return make_countdown(start, nothing, nothing.reshape(0, 0), nothing, 0, 0)


def working_copy(rules: Rules, start: World) -> World:
    return deepcopy(start, {} if rules.tracks_closed else {id(start.closed): start.closed})


def own_quotas(rules: Rules, start: World, encoding: Encoding) -> Quotas:
    """The groups whose limits can bind the agent, after one for all other items.

    Without such limits or a lineup, items that all clash count as a group with a maximum of one.
    """
    turns, needed, room = (
        start.turns_left[rules.own],
        start.needed[rules.own],
        start.room[rules.own],
    )
    binds = (needed > 0) | (room < turns)
    if len(rules.clash_items) and not binds.any() and not encoding.instance.lineup:
        cliques = _cliques(rules)
        room = np.append(turns, np.ones(cliques.max(), np.int64))
        return Quotas(cliques, np.zeros_like(room), room)
    number, turns = binds.cumsum() * binds, int(turns)
    return Quotas(number[rules.group], np.append(0, needed[binds]), np.append(turns, room[binds]))


def _cliques(rules: Rules) -> Ints:
    """Gather items that all clash, the best first, and number them from 1."""
    others, starts = rules.clash_items.tolist(), rules.clash_starts.tolist()
    clashing = [set(others[first:end]) for first, end in pairwise(starts)]
    place = np.argsort(rules.truth).tolist()
    cliques, count = np.zeros(len(clashing), np.int64), 0
    for item in rules.truth.tolist():
        members = [item]
        for other in sorted(clashing[item], key=place.__getitem__) if not cliques[item] else ():
            if not cliques[other] and clashing[other].issuperset(members):
                members.append(other)
        if len(members) > 1:
            count += 1
            cliques[members] = count
    return cliques


def _places(rules: Rules, start: World) -> Ints:
    places = np.full(start.closed.shape, len(rules.group))
    for agent, row in enumerate(places):
        items = open_list(rules, start, agent)
        row[items] = np.arange(len(items))
    return places


def _own_turns(rules: Rules) -> Flags:
    is_own = np.ones(len(rules.picker) + rules.turns_before[-1], np.bool_)
    is_own[np.arange(len(rules.picker)) + rules.turns_before[:-1]] = False
    return is_own


def _latest(rules: Rules, start: World) -> Ints:
    is_own, opponents = _own_turns(rules), list_opponents(rules)
    lists = (open_list(rules, start, agent)[: len(is_own)] for agent in opponents)
    distinct = {items.tobytes(): items for items in lists}
    return counted_deadlines(list(distinct.values()), is_own, len(rules.group))


def _fewest_picks(rules: Rules, start: World, lasting: Ints) -> int:
    """How many picks the agent makes at least: it cannot pass while an item is open to it."""
    own, turns = rules.own, int(rules.turns_before[-1])
    closed_by_own_picks = (turns - 1) * np.diff(rules.clash_starts).max()
    obtainable = np.clip(lasting - closed_by_own_picks, 0, start.room[own])
    within_minimums = int(np.minimum(obtainable, start.needed[own]).sum())
    spare_turns = max(0, turns - int(start.unmet[own]))
    return min(turns, within_minimums + min(spare_turns, int(obtainable.sum()) - within_minimums))


def _lasting_by_demand(rules: Rules, start: World) -> Ints:
    """[group]: the open items that outlast opponents who use up the scarcest first."""
    steps_of = np.bincount(rules.picker, minlength=len(rules.lists))
    is_open = (start.copies > 0) & ~start.closed[rules.own]
    lasting = np.zeros(start.room.shape[1], np.int64)
    for group in range(len(lasting)):
        supply = np.sort(start.copies[is_open & (rules.group == group)]).cumsum()
        lasting[group] = np.count_nonzero(supply > np.minimum(steps_of, start.room[:, group]).sum())
    return lasting


def _lasting_by_pushes(rules: Rules, start: World) -> Ints:
    """The same for free opponents: each own pick uses up one item more than a run without any."""
    end, (lost, deadline) = working_copy(rules, start), np.zeros((2, len(rules.group)), np.int64)
    run_opponents(rules, end, 0, lost, deadline)
    turns, groups = int(rules.turns_before[-1]), start.room.shape[1]
    is_left = (end.copies > 0) & ~start.closed[rules.own]
    is_safe = is_left.copy()
    for opponent in list_opponents(rules):
        items = open_list(rules, end, opponent)
        is_safe[items[: turns - 1]] = False
    never_runs_out = np.bincount(rules.group[is_left], minlength=groups) >= turns
    return np.where(never_runs_out, turns, np.bincount(rules.group[is_safe], minlength=groups))
