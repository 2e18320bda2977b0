"""A draft under wider rules, with what can be told of it before the search."""

from copy import deepcopy
from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.counting import counted_deadlines
from seqalloc.engine.standing import Standing
from seqalloc.engine.wide.world import NONE, Rules, World, run_opponents
from seqalloc.engine.wide.worth import Worth


class Puzzle(NamedTuple):
    rules: Rules
    start: World
    worth: Worth
    latest: Annotated[Ints, "item"]
    """[item]: a deadline that is known from the outset."""
    places: Annotated[Ints, "_ item"]
    """[agent, item]: its place among the agent's open items. No rows where chains do not apply."""
    fewest_picks: int
    """No bundle is smaller. 0 where no value is negative, as more picks then do no harm."""
    has_negatives: bool
    groups_are_cliques: bool
    """Whether each of `worth`'s groups but the first holds items that all clash."""
    needs_certainty: bool
    """Whether a run without claims may give deadlines that are too early."""


def make_problem(rules: Rules, start: World, worth: Worth, standing: Standing) -> Puzzle:
    items, turns = len(rules.group), int(rules.turns_before[-1])
    is_bound = (start.unmet > 0) | (start.room.min(axis=1) < start.turns_left)
    are_free = not (is_bound[rules.picker] | (len(rules.clash_items) > 0)).any()
    has_negatives = bool(worth.bench[-1] < 0)
    fewest_picks = 0
    if has_negatives:
        lasting = _lasting_by_demand(rules, start)
        if are_free and not rules.tracks_closed:
            lasting = np.maximum(lasting, _lasting_by_pushes(rules, start, standing))
        fewest_picks = _fewest_picks(rules, start, lasting)
    latest, places = np.full(items, turns), np.zeros((0, items), np.int64)
    if are_free and not rules.tracks_closed:
        latest = _latest(rules, start)
        if not has_negatives or fewest_picks == turns:
            places = _places(rules, start)
    by_cliques = bool(len(rules.clash_items) and not is_bound[rules.own] and not worth.shapes.any())
    if by_cliques:
        cliques = _cliques(rules)
        worth = worth._replace(group=cliques, shapes=np.zeros((1, cliques.max() + 1), np.int64))
    return Puzzle(
        rules, start, worth, latest, places, fewest_picks, has_negatives, by_cliques, not are_free
    )


def _cliques(rules: Rules) -> Ints:
    """Gather items that all clash, the best first, and number them from 1."""
    clashing = [
        set(items.tolist()) for items in np.split(rules.clash_items, rules.clash_starts[1:-1])
    ]
    cliques, count = np.zeros(len(clashing), np.int64), 0
    for item, candidates in enumerate(clashing):
        members = [item]
        for other in sorted(candidates) if not cliques[item] else ():
            if not cliques[other] and clashing[other].issuperset(members):
                members.append(other)
        if len(members) > 1:
            count += 1
            cliques[members] = count
    return cliques


def _open_list(rules: Rules, start: World, agent: int) -> Ints:
    items = rules.lists[agent][rules.lists[agent] != NONE]
    return np.compress((start.copies[items] > 0) & ~start.closed[agent, items], items)


def _places(rules: Rules, start: World) -> Ints:
    places = np.full(start.closed.shape, len(rules.group))
    for agent, row in enumerate(places):
        items = _open_list(rules, start, agent)
        row[items] = np.arange(len(items))
    return places


def _latest(rules: Rules, start: World) -> Ints:
    is_own = np.ones(len(rules.picker) + rules.turns_before[-1], np.bool_)
    is_own[np.arange(len(rules.picker)) + rules.turns_before[:-1]] = False
    lists = (_open_list(rules, start, agent)[: len(is_own)] for agent in np.unique(rules.picker))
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


def _lasting_by_pushes(rules: Rules, start: World, standing: Standing) -> Ints:
    """The same for free opponents: each own pick uses up one item more than a run without any."""
    end, (lost, deadline) = deepcopy(start), np.zeros((2, len(rules.group)), np.int64)
    run_opponents(rules, end, 0, lost, deadline)
    turns, groups = int(rules.turns_before[-1]), start.room.shape[1]
    is_left = (end.copies > 0) & ~start.closed[rules.own]
    is_safe = is_left.copy()
    for opponent in np.unique(rules.picker):
        items = _open_list(rules, end, opponent)
        is_safe[items[: turns - 1]] = False
    never_runs_out = np.bincount(rules.group[is_left], minlength=groups) >= turns
    return np.where(never_runs_out, turns, np.bincount(rules.group[is_safe], minlength=groups))
