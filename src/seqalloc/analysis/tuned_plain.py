"""Drafts that come down to the paper's model, in the plain engine's terms."""

import math
from fractions import Fraction

import numpy as np

from seqalloc.analysis.encoding import END, Encoding
from seqalloc.engine.plain.draft import OWN, Ints
from seqalloc.engine.plain.search import PlainSearch
from seqalloc.engine.standing import Standing
from seqalloc.model.budget import Budget
from seqalloc.model.instance import Instance
from seqalloc.model.numbers import Exact, common_denominator, exact
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None
) -> Finding | None:
    """None if the draft needs the search for wider rules."""
    has_bench = instance.lineup is not None and instance.lineup.bench != 1
    if has_bench or instance.clashes or any(instance.limits.values()):
        return None
    values = instance.values_of(agent)
    board = Board(instance)
    if instance.seats and max(board.copies_left.values()) > 1:
        return None
    barred = {*instance.banned.get(agent, ()), *board.held[agent]}
    gains = values | dict.fromkeys(barred, 0)
    encoding = Encoding(
        instance, sorted(instance.items, key=gains.__getitem__, reverse=True), board
    )
    own = encoding.agent_index[agent]
    in_play = np.flatnonzero(encoding.copies)
    lists, order, fills_every_turn = _lists_and_order(encoding, own, in_play)
    names = [encoding.items[item] for item in in_play.tolist()]
    worths = [gains[name] for name in names]
    # A barred item counts as worth 0, which is right only while no pick can be a loss.
    fills_every_turn &= barred.isdisjoint(names)
    if worths and worths[-1] < 0 and not fills_every_turn:
        return None

    # With a fixed number of picks, moving all values by the same amount changes no choice.
    shift = worths[-1] if worths and fills_every_turn else 0
    turns = int(np.count_nonzero(order == OWN))
    base = turns * shift + sum(values[item] for item in board.held[agent])
    scale = common_denominator(worths)
    whole = [int((worth - shift) * scale) for worth in worths]
    divisor = math.gcd(*whole) or 1
    whole = [worth // divisor for worth in whole]
    unit = divisor if scale == 1 else Fraction(divisor, scale)

    truth = simulate(instance, {agent: instance.truthful_ranking(agent)})
    standing = Standing(
        budget,
        value=(sum(values[item] for item in truth.bundles[agent]) - base) // unit,
        bound=sum(whole[:turns]),
        to_utility=lambda value: exact(base + value * unit),
        good_enough=good_enough,
    )
    cause = standing.run(lambda: PlainSearch(whole, lists, order, standing).run())
    strategy = [names[item] for item in standing.strategy]
    return Finding(strategy, standing.to_utility(standing.bound), standing.states, cause, truth)


def _lists_and_order(encoding: Encoding, own: int, in_play: Ints) -> tuple[list[Ints], Ints, bool]:
    """The distinct lists, the turns that matter, and whether the agent gets an item at each."""
    number = np.full(len(encoding.items) + 1, END)
    number[in_play] = np.arange(len(in_play))
    own_turns = np.flatnonzero(encoding.order == own)[: len(in_play)]
    order = encoding.order[: own_turns[-1] + 1 if len(own_turns) else 0]

    list_of = np.full(len(encoding.agent_index), OWN)
    lists: dict[bytes, int] = {}
    are_complete = True
    for opponent in dict.fromkeys(order[order != own].tolist()):
        ranking = encoding.rankings[opponent]
        items = number[ranking[~encoding.closed[opponent, ranking]]]
        items = items[items != END]
        are_complete &= len(items) == len(in_play)
        # No pick lies deeper in a list than there are turns.
        list_of[opponent] = lists.setdefault(items[: len(order)].tobytes(), len(lists))
    if are_complete:
        order = order[: len(in_play)]
    rows = [np.frombuffer(items, number.dtype) for items in lists]
    return rows, list_of[order], len(order) <= len(in_play)
