"""An agent's values, lineup and limits as the tables of `Worth`, in exact whole numbers."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.wide.worth import Worth
from seqalloc.model.lineup import Lineup

_LARGEST_IN_64_BITS = 2**62  # leaves room for an amount plus a gain


class Quotas(NamedTuple):
    """Sets of items, and how many more of each the agent must and may take."""

    of_item: Ints
    needed: Ints
    room: Ints


class _Slot(NamedTuple):
    groups: tuple[str, ...]
    weight: Exact
    fallback: Exact


class Valuation:
    """A bundle's utility is `base` plus its worth over `scale`."""

    def __init__(self, encoding: Encoding, agent: str, quotas: Quotas, turns: int) -> None:
        self.encoding, self.agent = encoding, agent
        self.items: Sequence[str] = encoding.items
        lineup = encoding.instance.lineup or Lineup((), 1)
        every_slot = [
            _Slot(tuple(sorted(groups)), *rest)
            for groups, *rest in zip(lineup.slots, lineup.weights, lineup.fallbacks, strict=True)
        ]
        # A slot that counts as the bench does makes no difference.
        equals = Counter(
            slot for slot in every_slot if slot.weight != lineup.bench or slot.fallback != 0
        )
        self.slots = slots = list(equals.elements())
        self.weights = sorted({lineup.bench, *(slot.weight for slot in slots)}, reverse=True)
        self.base = sum(slot.weight * slot.fallback for slot in slots)

        values = list(map(encoding.instance.values_of(agent).__getitem__, encoding.items))
        value_scale = common_denominator([*values, *(slot.fallback for slot in slots)])
        weight_scale = common_denominator(self.weights)
        self.scale = value_scale * weight_scale
        whole = [value.numerator * (value_scale // value.denominator) for value in values]
        factors = [int(weight * weight_scale) for weight in self.weights]
        slot_gains = [int(-slot.weight * slot.fallback * self.scale) for slot in slots]
        farthest = max(map(abs, whole))
        largest = farthest * factors[0] + max(map(abs, slot_gains), default=0)
        dtype = np.int64 if max(largest, farthest, factors[0]) < _LARGEST_IN_64_BITS else object
        numbers = np.array(whole, dtype)

        kind, fits, quota = _kinds(encoding, slots, quotas.of_item)
        by_value = np.argsort(-numbers, kind="stable")
        by_kind = by_value[np.argsort(kind[by_value], kind="stable")]
        bench = self.weights.index(lineup.bench)
        level = np.array([self.weights.index(slot.weight) for slot in slots], np.int64)
        is_at_or_heavier = level[:, None] <= np.arange(len(factors))
        held = encoding.numbered(encoding.board.held[agent]).astype(np.int64)
        held_by_quota = np.bincount(quotas.of_item[held], minlength=len(quotas.room))
        self.worth = Worth(
            amounts=np.outer(numbers, np.array([*factors, 0], dtype)),
            slot_gain=np.array(slot_gains, dtype),
            largest=largest,
            is_rounded=False,
            bench=bench,
            level=level,
            capacity=np.array([equals.pop(slot, 0) for slot in slots], np.int64),
            held=held,
            kind=kind,
            by_kind=by_kind,
            position=np.argsort(by_kind),
            kind_starts=np.searchsorted(kind[by_kind], np.arange(len(quota) + 1)),
            fits=fits,
            quota=quota,
            least=held_by_quota + np.minimum(quotas.needed, quotas.room),
            most=held_by_quota + quotas.room,
            spare=max(0, turns - int(quotas.needed.sum())),
            slots_down_to=fits.astype(np.int64) @ is_at_or_heavier,
            lightest=np.where(fits, level, bench).max(axis=1, initial=bench),
        )

    def worth_of(self, bundle: Sequence[int]) -> int:
        """By the model's own rule. Held items count too."""
        utility = self.encoding.instance.utility(self.agent, self._named(bundle))
        return int((utility - self.base) * self.scale)

    def to_utility(self, worth: int) -> Exact:
        return exact(self.base + Fraction(worth, self.scale))

    def roles_of(self, bundle: Sequence[int]) -> dict[int, int | None]:
        """The slot of each item in a best assignment, or None. Equal slots count as their first."""
        instance, names = self.encoding.instance, self._named(bundle)
        roles: dict[str | None, int | None] = dict.fromkeys(names)
        if lineup := instance.lineup:
            for at, name in enumerate(instance.starters(self.agent, names)):
                slot = tuple(sorted(lineup.slots[at])), lineup.weights[at], lineup.fallbacks[at]
                roles[name] = self.slots.index(_Slot(*slot)) if slot in self.slots else None
        return dict(zip([*self.worth.held.tolist(), *bundle], map(roles.get, names), strict=True))

    def ceiling(self, turns: int) -> int:
        """A bound that needs no search: the best items, each in its best role."""
        worth = self.worth
        best = worth.amounts[:, worth.bench]
        if len(worth.slot_gain):
            in_slots = worth.amounts[:, worth.level] + worth.slot_gain
            in_fitting_slots = np.where(worth.fits[worth.kind], in_slots, best[:, None])
            best = np.maximum(best, in_fitting_slots.max(axis=1))
        return sum(np.sort(np.maximum(best, 0))[::-1][: turns + len(worth.held)].tolist())

    def _named(self, bundle: Sequence[int]) -> list[str]:
        return [*self.encoding.board.held[self.agent], *map(self.items.__getitem__, bundle)]


def _kinds(encoding: Encoding, slots: list[_Slot], quota: Ints) -> tuple[Ints, Flags, Ints]:
    """Each item's kind, and each kind's slots and quota."""
    if not slots:
        quotas, kind = np.unique(quota, return_inverse=True)
        return kind, np.zeros((len(quotas), 0), np.bool_), quotas
    groups, eligible = encoding.instance.groups, encoding.instance.eligible
    traits = [(groups.get(item), *eligible.get(item, ())) for item in encoding.items]
    fitting = {
        own: tuple(not set(own).isdisjoint(slot.groups) for slot in slots) for own in set(traits)
    }
    kinds: dict[tuple[int, tuple[bool, ...]], int] = {}
    pairs = zip(quota.tolist(), map(fitting.__getitem__, traits), strict=True)
    kind = np.array([kinds.setdefault(pair, len(kinds)) for pair in pairs], np.int64)
    return kind, np.array([row for _, row in kinds]), np.array([at for at, _ in kinds], np.int64)
