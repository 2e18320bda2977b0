"""Drafts under wider rules, in the terms of the engine that covers them all."""

from collections import Counter
from fractions import Fraction

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.engine.arrays import Ints
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.standing import Standing
from seqalloc.engine.wide.problem import make_problem
from seqalloc.engine.wide.search import search
from seqalloc.engine.wide.world import Rules, World
from seqalloc.engine.wide.worth import Worth
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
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
        group=encoding.group.astype(np.int64),
        shapes=_shapes(lineup, encoding),
        held=encoding.numbered(held).astype(np.int64),
    )
    truth = simulate(instance, {agent: instance.truthful_ranking(agent)})
    first_strategy = [
        encoding.item_index[item] for item in truth.bundles[agent] if item not in held
    ]
    best_items = encoding.items[: len(held) + encoding.board.turns_left[agent]]
    standing = Standing(
        budget,
        value=int(instance.utility(agent, truth.bundles[agent]) * scale),
        bound=int(sum(max(values[item], 0) for item in best_items) * scale),
        to_utility=lambda value: exact(Fraction(value, scale)),
        good_enough=good_enough,
        strategy=first_strategy,
    )
    if not encoding.board.turns_left[agent]:
        standing.tighten(standing.value)

    def run() -> None:
        search(make_problem(*rules_and_start(encoding, agent), worth, standing), evaluate, standing)

    cause = standing.run(run)
    strategy = [encoding.items[item] for item in standing.strategy]
    if standing.strategy is first_strategy:
        strategy = []  # spares a second replay of the truth
    return Finding(strategy, standing.to_utility(standing.bound), standing.states, cause, truth)


def _shapes(lineup: Lineup, encoding: Encoding) -> Ints:
    """Each way to give the slots to groups or, if those are too many, one that covers them all."""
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
    lists = encoding.rankings.astype(np.int64)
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
