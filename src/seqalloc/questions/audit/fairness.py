"""Welfare and envy in an allocation, and who pays for another agent's best response."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from seqalloc.base.numbers import Exact, common_denominator, exact, plain
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation
from seqalloc.questions.audit.variants import BaseRun

Bundle = tuple[str, ...]

_PAIRS_PER_BLOCK = 500_000  # of a bundle and an agent, so that a block stays in the cache


class Effect(NamedTuple):
    """What a best response does to another agent. `change` is in that agent's own values."""

    agent: str
    change: Exact
    lost: tuple[str, ...]
    received: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "agent": self.agent,
            "change": plain(self.change),
            "lost": list(self.lost),
            "received": list(self.received),
        }


@dataclass(frozen=True)
class Envy:
    """One agent in an allocation: how many others it envies, and how many beyond one item."""

    utility: Exact
    envies: int
    envies_beyond_one_item: int
    largest_envy: Exact


class OwnValuation:
    """An agent's utility, in multiples of `unit`. Whole numbers add up faster than fractions."""

    def __init__(self, instance: Instance, agent: str) -> None:
        self.values = instance.values_of(agent)
        self.lineup, self._instance = instance.lineup, instance
        scale = 1 if self.lineup else common_denominator(self.values.values())
        self.unit = exact(Fraction(1, scale))
        if scale > 1:
            self.values = {item: int(value * scale) for item, value in self.values.items()}

    def units(self, bundle: Sequence[str]) -> Exact:
        if self.lineup is None:
            return sum(map(self.values.__getitem__, bundle))
        return self.lineup.utility(
            bundle, self.values, self._instance.groups, self._instance.eligible
        )

    def one_item_ends_envy(self, own: Sequence[str], other: Sequence[str]) -> bool:
        """Whether dropping a good from the other's bundle, or a bad from one's own, is enough."""
        own_worth, other_worth = self.units(own), self.units(other)
        goods = sorted(other, key=self.values.__getitem__, reverse=True)
        bads = [item for item in own if self.values[item] < 0]
        return any(self.units(_without(other, item)) <= own_worth for item in goods) or any(
            self.units(_without(own, item)) >= other_worth for item in bads
        )


def _without(bundle: Sequence[str], item: str) -> list[str]:
    return [other for other in bundle if other != item]


class Valuations(dict[str, OwnValuation]):
    """Each agent's valuation, made on first use."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def __missing__(self, agent: str) -> OwnValuation:
        return self.setdefault(agent, OwnValuation(self.instance, agent))

    def __reduce__(self) -> tuple[Any, ...]:
        return Valuations, (self.instance,)


def standings(allocation: Allocation, valuations: Valuations) -> dict[str, Envy]:
    bundles = allocation.bundles
    holders = Counter(tuple(sorted(bundle)) for bundle in bundles.values())
    if valuations.instance.lineup is None:
        return dict(_additive_standings(bundles, holders, valuations))
    return {agent: _standing(own, holders, valuations[agent]) for agent, own in bundles.items()}


def _standing(own: Bundle, holders: Mapping[Bundle, int], valuation: OwnValuation) -> Envy:
    worth = valuation.units(own)
    envy = {other: excess for other in holders if (excess := valuation.units(other) - worth) > 0}
    return Envy(
        utility=exact(worth * valuation.unit),
        envies=sum(holders[other] for other in envy),
        envies_beyond_one_item=sum(
            holders[other] for other in envy if not valuation.one_item_ends_envy(own, other)
        ),
        largest_envy=exact(max(envy.values(), default=0) * valuation.unit),
    )


def _additive_standings(
    bundles: Mapping[str, Bundle], holders: Mapping[Bundle, int], valuations: Valuations
) -> Iterator[tuple[str, Envy]]:
    """`_standing` for sums of values, for a block of agents at a time."""
    import numpy as np

    items = list(dict.fromkeys(chain.from_iterable(holders)))
    number = {item: index for index, item in enumerate(items, start=1)}  # 0 pads a bundle
    slots = np.zeros((max(map(len, holders), default=0), len(holders)), np.intp)
    for column, bundle in enumerate(holders):
        slots[: len(bundle), column] = [number[item] for item in bundle]
    counts, agents = np.array(list(holders.values())), list(bundles)
    size = max(1, _PAIRS_PER_BLOCK // max(len(holders), len(items), 1))
    for start in range(0, len(agents), size):
        block = [(agent, valuations[agent]) for agent in agents[start : start + size]]
        rows: list[list[Exact]] = [[0, *map(each.values.__getitem__, items)] for _, each in block]
        largest = max(max(max(row), -min(row)) for row in rows)
        kind = np.min_scalar_type(-2 * int(largest) * len(slots) - 1)  # object past 64 bits
        values = np.array(rows, kind).T.copy()
        own = [valuation.units(bundles[agent]) for agent, valuation in block]
        worst = [min(map(each.values.__getitem__, bundles[a]), default=0) for a, each in block]
        envy = np.tile(-np.array(own, kind), (len(holders), 1))  # [bundle, agent]
        # The most that dropping one item can do for the envy: an own bad, or a good of the other.
        relief = np.tile(-np.array(worst, kind), (len(holders), 1))
        for slot in slots:
            worths = values[slot]
            envy += worths
            np.maximum(relief, worths, out=relief)
        envies, beyond = counts @ (envy > 0), counts @ (envy > np.maximum(relief, 0))
        figures = zip(own, envies.tolist(), beyond.tolist(), envy.max(axis=0).tolist(), strict=True)
        for (agent, each), (worth, many, badly, most) in zip(block, figures, strict=True):
            yield agent, Envy(exact(worth * each.unit), many, badly, exact(most * each.unit))


def effects_of(
    result: Result, valuations: Mapping[str, OwnValuation], base_run: BaseRun
) -> tuple[Effect, ...]:
    """The other agents whose bundles change, the biggest loser first."""
    effects = []
    for agent, before, after in base_run.bundles_that_differ(
        result.truthful_allocation, result.allocation
    ):
        lost, received = _only_in(before, after), _only_in(after, before)
        if agent != result.agent and (lost or received):
            valuation = valuations[agent]
            change = (valuation.units(after) - valuation.units(before)) * valuation.unit
            effects.append(Effect(agent, exact(change), lost, received))
    return tuple(sorted(effects, key=lambda effect: effect.change))


def own_bundles(result: Result) -> tuple[Bundle, Bundle]:
    """The best bundle and the truthful one, without building a whole allocation."""
    best, truth = result.allocation, result.truthful_allocation
    return best.bundle_of(result.agent), truth.bundle_of(result.agent)


def trade_of(result: Result) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The items that a best response wins, and those that it gives up."""
    best, truth = own_bundles(result)
    return _only_in(best, truth), _only_in(truth, best)


def _only_in(bundle: Sequence[str], other: Sequence[str]) -> tuple[str, ...]:
    excluded = set(other)
    return tuple(item for item in bundle if item not in excluded)
