"""Drafts under wider rules, in the terms of the engine that covers them all."""

from collections import Counter
from fractions import Fraction

import numpy as np

from seqalloc.analysis.encoding import END, Encoding
from seqalloc.engine.standing import Standing
from seqalloc.engine.wide.explore import Problem
from seqalloc.engine.wide.search import WideSearch
from seqalloc.engine.wide.world import Ints, Rules, World
from seqalloc.engine.wide.worth import Worth
from seqalloc.model.budget import Budget
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.numbers import Exact, common_denominator, exact
from seqalloc.model.results import Finding
from seqalloc.model.simulation import simulate

MOST_SHAPES = 500


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None
) -> Finding:
    values = instance.values_of(agent)
    encoding = Encoding(instance, sorted(instance.items, key=values.__getitem__, reverse=True))
    lineup = instance.lineup or Lineup((), 1)
    held = encoding.board.held[agent]
    denominator = common_denominator(values.values())
    scale = denominator * lineup.bench.denominator

    def evaluate(bundle: list[int]) -> int:
        names = [*held, *(encoding.items[item] for item in bundle)]
        return int(lineup.utility(names, values, instance.groups) * scale)

    whole = np.array([int(values[item] * denominator) for item in encoding.items], object)
    worth = Worth(
        bench=whole * lineup.bench.numerator,
        bonus=np.maximum(whole, 0) * (lineup.bench.denominator - lineup.bench.numerator),
        shapes=_shapes(lineup, encoding),
        held=encoding.numbered(held).astype(np.int64),
    )
    truth = simulate(instance, {agent: instance.truthful_ranking(agent)}).bundles[agent]
    best_items = encoding.items[: len(held) + encoding.board.turns_left[agent]]
    standing = Standing(
        budget,
        value=int(instance.utility(agent, truth) * scale),
        bound=int(sum(max(values[item], 0) for item in best_items) * scale),
        to_utility=lambda value: exact(Fraction(value, scale)),
        good_enough=good_enough,
    )
    if not encoding.board.turns_left[agent]:
        standing.tighten(standing.value)
    cause = standing.run(
        lambda: WideSearch(_problem(encoding, agent, worth), evaluate, standing).run()
    )
    strategy = [encoding.items[item] for item in standing.strategy]
    return Finding(strategy, standing.to_utility(standing.bound), standing.states, cause)


def _shapes(lineup: Lineup, encoding: Encoding) -> Ints:
    """Each way to give the slots to groups. If those are too many, one shape that covers them all."""
    group_count = len(encoding.group_index) + 1
    slots = [
        [encoding.group_index[group] for group in slot if group in encoding.group_index]
        for slot in (lineup.slots if lineup.bench < 1 else ())
    ]
    shapes: set[tuple[int, ...]] = {()}
    for slot in filter(None, slots):
        shapes = {tuple(sorted((*shape, group))) for shape in shapes for group in slot}
        if len(shapes) > MOST_SHAPES:
            shapes = {tuple(group for slot in slots for group in slot)}
            break
    counts = [Counter(shape) for shape in sorted(shapes)]
    return np.array([[count[group] for group in range(group_count)] for count in counts], np.int64)


def rules_and_start(encoding: Encoding, agent: str) -> tuple[Rules, World]:
    """The draft up to the agent's last turn."""
    own, instance = encoding.agent_index[agent], encoding.instance
    order = encoding.order[: np.flatnonzero(encoding.order == own)[-1] + 1].astype(np.int64)
    is_own = order == own
    lists = encoding.rankings.copy()
    lists[own, :-1] = encoding.numbered(instance.truthful_ranking(agent))
    needed, room = (quota.astype(np.int64) for quota in encoding.quotas)
    turns_left = np.bincount(encoding.order, minlength=len(lists)).astype(np.int64)
    start = World(
        copies=encoding.copies.astype(np.int64),
        closed=encoding.closed,
        needed=needed,
        room=room,
        unmet=needed.sum(axis=1),
        turns_left=turns_left,
        place=np.zeros(len(lists), np.int64),
    )
    clash_starts, clash_items = (array.astype(np.int64) for array in encoding.clashes)
    rules = Rules(
        own=own,
        lists=lists,
        picker=order[~is_own],
        turns_before=np.append(np.cumsum(is_own)[~is_own], turns_left[own]).astype(np.int64),
        group=encoding.group.astype(np.int64),
        clash_starts=clash_starts,
        clash_items=clash_items,
        tracks_closed=bool(len(clash_items) or start.copies.max() > 1),
    )
    return rules, start


def _problem(encoding: Encoding, agent: str, worth: Worth) -> Problem:
    rules, start = rules_and_start(encoding, agent)
    is_bound = (start.unmet > 0) | (start.room.min(axis=1) < start.turns_left)
    are_free = not (is_bound[rules.picker] | (len(rules.clash_items) > 0)).any()
    has_negatives = bool(worth.bench[-1] < 0)
    return Problem(
        rules=rules,
        start=start,
        worth=worth,
        latest=_latest(rules, start, are_free),
        fewest_picks=_fewest_picks(rules, start, are_free) if has_negatives else 0,
        has_negatives=has_negatives,
        needs_certainty=not are_free,
    )


def _open_list(rules: Rules, start: World, agent: int) -> Ints:
    items = rules.lists[agent][rules.lists[agent] != END].astype(np.int64)
    return items[(start.copies[items] > 0) & ~start.closed[agent, items]]


def _latest(rules: Rules, start: World, are_free: bool) -> Ints:
    """Where free opponents share one list, the agent's picks push it along just as theirs do."""
    latest = np.full(len(rules.group), rules.turns_before[-1])
    if are_free and len(rules.picker) and not rules.tracks_closed:
        is_own = np.ones(len(rules.picker) + rules.turns_before[-1], np.int64)
        is_own[np.arange(len(rules.picker)) + rules.turns_before[:-1]] = 0
        first, *others = (
            _open_list(rules, start, opponent)[: len(is_own)]
            for opponent in np.unique(rules.picker)
        )
        if all(np.array_equal(first, other) for other in others):
            latest[first] = np.cumsum(is_own)[: len(first)]
    return latest


def _fewest_picks(rules: Rules, start: World, are_free: bool) -> int:
    """How many picks the agent makes at least: it cannot pass while an item is open to it."""
    own, turns = rules.own, int(rules.turns_before[-1])
    steps_of = np.bincount(rules.picker, minlength=len(rules.lists))
    is_at_risk = np.full(len(rules.group), not are_free)
    for opponent in np.flatnonzero(steps_of) if are_free else ():
        is_at_risk[_open_list(rules, start, opponent)[: len(rules.picker) + turns]] = True
    is_open = (start.copies > 0) & ~start.closed[own]
    # Items that outlast the opponents, who use up the scarcest first at worst.
    lasting = np.zeros(start.room.shape[1], np.int64)
    for group in range(len(lasting)):
        members = is_open & (rules.group == group)
        demand = np.minimum(steps_of, start.room[:, group]).sum()
        supply = np.sort(start.copies[members & is_at_risk]).cumsum()
        lasting[group] = members.sum() - np.count_nonzero(supply <= demand)
    lasting -= (turns - 1) * np.diff(rules.clash_starts).max()
    obtainable = np.clip(lasting, 0, start.room[own])
    within_minimums = int(np.minimum(obtainable, start.needed[own]).sum())
    spare_turns = max(0, turns - int(start.unmet[own]))
    return min(turns, within_minimums + min(spare_turns, int(obtainable.sum()) - within_minimums))
