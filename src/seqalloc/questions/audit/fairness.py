"""Welfare and envy in an allocation, and who pays for another agent's best response."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from seqalloc.base.numbers import Exact, common_denominator, exact, plain
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation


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


class Valuation:
    """An agent's utility, in whole multiples of `unit`, which add up faster than fractions."""

    def __init__(self, instance: Instance, agent: str) -> None:
        values = instance.values_of(agent)
        scale = common_denominator(values.values())
        self.unit = Fraction(1, scale)
        self._values = {item: int(value * scale) for item, value in values.items()}
        self._instance = instance

    def units(self, bundle: Sequence[str]) -> Exact:
        if self._instance.lineup is None:
            return sum(map(self._values.__getitem__, bundle))
        return self._instance.lineup.utility(
            bundle, self._values, self._instance.groups, self._instance.eligible
        )

    def one_item_ends_envy(self, own: Sequence[str], other: Sequence[str]) -> bool:
        """Whether dropping a good from the other's bundle, or a bad from one's own, is enough."""
        own_worth, other_worth = self.units(own), self.units(other)
        value = self._values.__getitem__
        if self._instance.lineup is None:
            relief = max(max(map(value, other), default=0), -min(map(value, own), default=0))
            return other_worth - own_worth <= relief
        goods = sorted(other, key=value, reverse=True)
        bads = [item for item in own if value(item) < 0]
        return any(self.units(_without(other, item)) <= own_worth for item in goods) or any(
            self.units(_without(own, item)) >= other_worth for item in bads
        )


def _without(bundle: Sequence[str], item: str) -> list[str]:
    return [other for other in bundle if other != item]


class Valuations(dict[str, Valuation]):
    """Each agent's valuation, made on first use."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def __missing__(self, agent: str) -> Valuation:
        return self.setdefault(agent, Valuation(self._instance, agent))


def standings(allocation: Allocation, valuations: Mapping[str, Valuation]) -> dict[str, Envy]:
    holders = Counter(tuple(sorted(bundle)) for bundle in allocation.bundles.values())
    return {
        agent: _standing(bundle, holders, valuations[agent])
        for agent, bundle in allocation.bundles.items()
    }


def _standing(
    own: tuple[str, ...], holders: Mapping[tuple[str, ...], int], valuation: Valuation
) -> Envy:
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


def effects_of(result: Result, valuations: Mapping[str, Valuation]) -> tuple[Effect, ...]:
    """The other agents whose bundles change, the biggest loser first."""
    effects = []
    for agent, after in result.allocation.bundles.items():
        before = result.truthful_allocation.bundles[agent]
        if agent != result.agent and before != after and set(before) != set(after):
            valuation = valuations[agent]
            change = (valuation.units(after) - valuation.units(before)) * valuation.unit
            lost, received = _only_in(before, after), _only_in(after, before)
            effects.append(Effect(agent, exact(change), lost, received))
    return tuple(sorted(effects, key=lambda effect: effect.change))


def trade_of(result: Result) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The items that a best response wins, and those that it gives up."""
    best, truth = result.bundle, result.truthful_bundle
    return _only_in(best, truth), _only_in(truth, best)


def _only_in(bundle: Sequence[str], other: Sequence[str]) -> tuple[str, ...]:
    excluded = set(other)
    return tuple(item for item in bundle if item not in excluded)
