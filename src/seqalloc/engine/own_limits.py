"""A head start from the plain search, where only the advised agent's limits rule that out.

Its answer often keeps the limits. If not, each item that counts towards a broken limit is charged a
price, and the limit's worth of prices is paid back. No bundle within the limit loses by that, so
every price gives a bound, and one at which the best bundle just meets the limit gives a proof.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.plain.adapter import best_response
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate

_SHARE_OF_TIME = 0.5
_MOST_PRICES = 12
_FEWEST_TURNS_TO_PRICE = 20  # with fewer, the wide search is as quick


class _Cap(NamedTuple):
    items: frozenset[str]
    most: int


class _Bundle(NamedTuple):
    items: list[str]
    utility: Exact
    counted: int


def head_start(instance: Instance, agent: str, budget: Budget) -> Finding | None:
    """A strategy that may break the limits, and a bound that holds under them."""
    others = (name for name in instance.agents if name != agent)
    has_bench = instance.lineup is not None and instance.lineup.bench != 1
    if has_bench or instance.seats or instance.clashes or any(map(instance.limits_of, others)):
        return None
    if min(instance.values_of(agent).values(), default=0) < 0:
        return None  # limits can force a pass, and so spare a loss
    free, board = instance.replace(limits=None), Board(instance)
    budget = replace(budget, time_limit=budget.time_limit * _SHARE_OF_TIME, progress=None)
    found = best_response(free, agent, budget, None)
    if not found or found.stopped_by or board.turns_left[agent] < _FEWEST_TURNS_TO_PRICE:
        return found
    bundle = _bundle(free, agent, found)
    broken = [cap for cap in _caps(board, agent) if len(cap.items.intersection(bundle)) > cap.most]
    return _priced(free, agent, budget, found, broken[0]) if broken else found


def _bundle(free: Instance, agent: str, found: Finding) -> list[str]:
    report = dict.fromkeys((*found.strategy, *free.truthful_ranking(agent)))
    return list(simulate(free, {agent: list(report)}).bundles[agent])


def _caps(board: Board, agent: str) -> list[_Cap]:
    """A minimum is a cap on all other items."""
    instance, held = board.instance, board.held[agent]
    limits, count = instance.limits_of(agent), Counter(map(instance.groups.get, held))
    unmet = sum(max(0, limit.minimum - count[group]) for group, limit in limits.items())
    size, caps = len(held) + max(unmet, board.turns_left[agent]), []
    for group, (least, most) in limits.items():
        members = frozenset(item for item, name in instance.groups.items() if name == group)
        caps += [] if most is None else [_Cap(members, most)]
        caps.append(_Cap(frozenset(instance.items) - members, size - max(least, count[group])))
    return caps


def _priced(free: Instance, agent: str, budget: Budget, found: Finding, cap: _Cap) -> Finding:
    """Each price is the one at which the latest bundles over and under the cap would tie."""

    def measured(items: list[str]) -> _Bundle:
        return _Bundle(items, free.utility(agent, items), len(cap.items.intersection(items)))

    over, under = measured(_bundle(free, agent, found)), measured([])
    bound, states, cause = found.upper_bound, found.states, None
    for _ in range(_MOST_PRICES):
        price = Fraction(over.utility - under.utility, over.counted - under.counted)
        if price <= 0:
            break
        values = {
            item: value - price if item in cap.items else value
            for item, value in free.values_of(agent).items()
        }
        gains = {item: max(0, value) for item, value in values.items()}
        priced = free.replace(values={**free.values, agent: gains})
        answer = best_response(priced, agent, budget, None)
        assert answer is not None
        bound = min(bound, answer.upper_bound + price * cap.most)
        states, cause = states + answer.states, answer.stopped_by
        bundle = measured([item for item in _bundle(priced, agent, answer) if values[item] >= 0])
        is_new = bundle[1:] not in (over[1:], under[1:])
        over, under = (bundle, under) if bundle.counted > cap.most else (over, bundle)
        if cause or not is_new or under.utility >= bound:
            break
    return Finding(under.items, bound, states, cause)
