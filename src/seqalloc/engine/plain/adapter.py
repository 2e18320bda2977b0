"""Drafts that come down to the paper's model, in the plain search's terms."""

import math
from collections.abc import Sequence
from fractions import Fraction

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.engine.plain.opponents import PlainOpponents, closed_items
from seqalloc.engine.plain.search import PlainSearch
from seqalloc.engine.status import SearchStatus
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board


def best_response(
    board: Board,
    agent: str,
    truthful_bundle: Sequence[str],
    budget: Budget,
    good_enough: Exact | None = None,
) -> Finding | None:
    """For plain opponents. None unless the agent can simply add up the values of any items."""
    lineup = board.instance.lineup
    is_sum = lineup is None or (lineup.bench == 1 and lineup.is_plain)
    if not is_sum or board.instance.limits_of(agent):
        return None
    opponents = PlainOpponents(board, agent)
    values, closed = board.instance.values_of(agent), closed_items(board, agent)
    # A closed item counts as worth 0, which is right only while no pick can be a loss.
    worths = [0 if name in closed else values[name] for name in opponents.items]
    lowest, turns = min(worths, default=0), opponents.own_turns
    has_item_for_every_turn = len(opponents.order) <= len(opponents.items)
    fills_every_turn = has_item_for_every_turn and closed.isdisjoint(opponents.items)
    if lowest < 0 and not fills_every_turn:
        return None

    # With a fixed number of picks, moving all values by the same amount changes no choice.
    shift = lowest if fills_every_turn else 0
    base = turns * shift + sum(values[item] for item in board.held[agent])
    scale = common_denominator(worths)
    whole = [int((worth - shift) * scale) for worth in worths]
    divisor = math.gcd(*whole) or 1
    whole = [worth // divisor for worth in whole]
    unit = divisor if scale == 1 else Fraction(divisor, scale)

    status = SearchStatus(
        budget,
        value=(sum(values[item] for item in truthful_bundle) - base) // unit,
        bound=sum(sorted(whole, reverse=True)[:turns]),
        to_utility=lambda value: exact(base + value * unit),
        good_enough=good_enough,
    )
    cause = status.run(lambda: PlainSearch(opponents, whole, status).run())
    strategy = [opponents.items[item] for item in status.strategy]
    return Finding(strategy, status.to_utility(status.bound), status.states, cause)
