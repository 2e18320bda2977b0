"""Drafts that come down to the paper's model, in the plain engine's terms."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.engine.arrays import Ints
from seqalloc.engine.plain.encoding import OWN
from seqalloc.engine.plain.search import PlainSearch
from seqalloc.engine.status import SearchStatus
from seqalloc.model.draft import open_turns
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None
) -> Finding | None:
    """None if the draft needs the search for wider rules."""
    board = Board(instance)
    if not _has_plain_rules(board):
        return None
    truth = simulate(instance, {agent: instance.truthful_ranking(agent)})
    finding = best_response_from(board, agent, truth.bundles[agent], budget, good_enough)
    return finding and replace(finding, truthful_allocation=truth)


def _has_plain_rules(board: Board) -> bool:
    instance, lineup = board.instance, board.instance.lineup
    is_sum = lineup is None or (lineup.bench == 1 and lineup.is_plain)
    if not is_sum or instance.clashes or any(instance.limits.values()):
        return False
    return not instance.seats or max(board.copies_left.values()) <= 1


def best_response_from(
    board: Board,
    agent: str,
    truthful_bundle: Sequence[str],
    budget: Budget,
    good_enough: Exact | None = None,
) -> Finding | None:
    """The same from a new board, which it leaves as it is."""
    if not _has_plain_rules(board):
        return None
    values = board.instance.values_of(agent)
    barred = _barred(board, agent)
    gains = values | dict.fromkeys(barred, 0)
    in_play = filter(board.copies_left.__getitem__, board.instance.items)
    names = sorted(in_play, key=gains.__getitem__, reverse=True)
    lists, order, fills_every_turn = _lists_and_order(board, agent, names)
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

    status = SearchStatus(
        budget,
        value=(sum(values[item] for item in truthful_bundle) - base) // unit,
        bound=sum(whole[:turns]),
        to_utility=lambda value: exact(base + value * unit),
        good_enough=good_enough,
    )
    cause = status.run(lambda: PlainSearch(whole, lists, order, status).run())
    strategy = [names[item] for item in status.strategy]
    return Finding(strategy, status.to_utility(status.bound), status.states, cause)


def _barred(board: Board, agent: str) -> set[str]:
    return {*board.instance.banned.get(agent, ()), *board.held[agent]}


def _lists_and_order(board: Board, agent: str, names: list[str]) -> tuple[list[Ints], Ints, bool]:
    """The distinct lists, the turns that matter, and whether the agent gets an item at each."""
    instance, number = board.instance, {name: index for index, name in enumerate(names)}
    pickers = [instance.order[turn - 1] for turn in open_turns(instance)]
    own_turns = [index for index, picker in enumerate(pickers) if picker == agent][: len(names)]
    pickers = pickers[: own_turns[-1] + 1 if own_turns else 0]

    list_of, lists, are_complete = {agent: OWN}, dict[tuple[str, ...], int](), True
    for opponent in dict.fromkeys(picker for picker in pickers if picker != agent):
        ranking, barred = instance.ranking_of(opponent), _barred(board, opponent)
        if barred or len(names) < len(instance.items):
            ranking = tuple(item for item in ranking if item in number and item not in barred)
        are_complete &= len(ranking) == len(names)
        # No pick lies deeper in a list than there are turns.
        list_of[opponent] = lists.setdefault(ranking[: len(pickers)], len(lists))
    if are_complete:
        pickers = pickers[: len(names)]
    rows = [np.fromiter(map(number.__getitem__, ranking), np.int64) for ranking in lists]
    order = np.fromiter(map(list_of.__getitem__, pickers), np.int64)
    return rows, order, len(order) <= len(names)
