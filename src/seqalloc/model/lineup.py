"""Starters and a bench."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.model.matching import best_matching

Eligible = Mapping[str, Sequence[str]]
_NO_MORE_GROUPS: Eligible = MappingProxyType({})


@dataclass(frozen=True)
class Lineup:
    """Slots, each open to some groups, and the share of its value that a benched item keeps.

    A slot counts its item's value, or else its fallback, times its weight. `weights` and
    `fallbacks` have an entry for each slot, by default 1 and 0.
    """

    slots: tuple[tuple[str, ...], ...]
    bench: Exact = 0
    weights: tuple[Exact, ...] = ()
    fallbacks: tuple[Exact, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", self.weights or (1,) * len(self.slots))
        object.__setattr__(self, "fallbacks", self.fallbacks or (0,) * len(self.slots))

    @property
    def is_plain(self) -> bool:
        """Whether every slot has weight 1 and fallback 0."""
        return set(self.weights) <= {1} and not any(self.fallbacks)

    def gain(self, slot: int, value: Exact) -> Exact:
        """What moving an item of this value from the bench to an empty slot adds."""
        return self.weights[slot] * (value - self.fallbacks[slot]) - self.bench * value

    def assign(
        self,
        bundle: Iterable[str],
        values: Mapping[str, Exact],
        groups: Mapping[str, str],
        eligible: Eligible = _NO_MORE_GROUPS,
    ) -> tuple[str | None, ...]:
        """The item in each slot under the best assignment; None where a slot stays empty.

        >>> flex = Lineup((("RB", "WR"), ("RB",)))
        >>> flex.assign("abc", {"a": 9, "b": 5, "c": 4}, {"a": "RB", "b": "WR", "c": "RB"})
        ('b', 'a')
        """
        fitting = {}
        for item in sorted(bundle, key=values.__getitem__, reverse=True):
            own = {groups.get(item), *eligible.get(item, ())}
            fitting[item] = [at for at, slot in enumerate(self.slots) if not own.isdisjoint(slot)]
        if self.is_plain:
            return self._by_value(fitting, values)
        return self._by_gain(fitting, values)

    def _by_value(
        self, fitting: dict[str, list[int]], values: Mapping[str, Exact]
    ) -> tuple[str | None, ...]:
        """The sets that fit plain slots form a matroid, so it is best to seat by falling value."""
        seated: list[str | None] = [None] * len(self.slots)

        def seat(item: str, tried: set[int]) -> bool:
            for index in sorted(fitting[item], key=lambda index: seated[index] is not None):
                if index not in tried:
                    tried.add(index)
                    holder = seated[index]
                    if holder is None or seat(holder, tried):
                        seated[index] = item
                        return True
            return False

        for item in fitting:
            if values[item] >= 0:
                seat(item, set())
        return tuple(seated)

    def _by_gain(
        self, fitting: dict[str, list[int]], values: Mapping[str, Exact]
    ) -> tuple[str | None, ...]:
        """Of equally good assignments, the one with the better items in the earlier slots."""
        items, slots = list(fitting), len(self.slots)
        whole, worths = self._in_whole_numbers([values[item] for item in items])
        # The term that breaks ties sums to less than this, so it never outweighs a gain.
        above_ties = (len(items) * slots) ** 2 + 1
        rows = []
        for rank, (item, worth) in enumerate(zip(items, worths, strict=True)):
            gains = {at: int(whole.gain(at, worth)) * above_ties for at in fitting[item]}
            rows.append({at: gains[at] + (len(items) - rank) * (slots - at) for at in gains})
        matched = best_matching(rows)
        return tuple(items[matched[at]] if at in matched else None for at in range(slots))

    def _in_whole_numbers(self, values: Sequence[Exact]) -> tuple["Lineup", tuple[int, ...]]:
        """The lineup and the values, scaled so that all gains keep their ratios.

        Arithmetic on fractions would take most of a tie-break's time.
        """
        value_scale = common_denominator((*values, *self.fallbacks))
        weight_scale = common_denominator((*self.weights, self.bench))
        bench, *weights = _times(weight_scale, (self.bench, *self.weights))
        whole = Lineup(self.slots, bench, tuple(weights), _times(value_scale, self.fallbacks))
        return whole, _times(value_scale, values)

    def utility(
        self,
        bundle: Iterable[str],
        values: Mapping[str, Exact],
        groups: Mapping[str, str],
        eligible: Eligible = _NO_MORE_GROUPS,
    ) -> Exact:
        """
        >>> depth = Lineup((("RB",), ("RB",), ("QB",)), weights=(2, 1, 1), fallbacks=(0, 6, 3))
        >>> depth.utility("ab", {"a": 9, "b": 5}, {"a": "RB", "b": "RB"})  # 2 * 9 + 6 + 3
        27
        """
        items = list(bundle)
        total = self.bench * sum(values[item] for item in items)
        for slot, item in enumerate(self.assign(items, values, groups, eligible)):
            total += self.weights[slot] * self.fallbacks[slot]
            if item is not None:
                total += self.gain(slot, values[item])
        return exact(total)

    def to_dict(self) -> dict[str, Any]:
        """As in the instance format, where a plain slot is a list."""
        slots = [
            list(groups)
            if (weight, fallback) == (1, 0)
            else {"groups": list(groups), "weight": weight, "fallback": fallback}
            for groups, weight, fallback in zip(
                self.slots, self.weights, self.fallbacks, strict=True
            )
        ]
        return {"slots": slots, "bench": self.bench}


def _times(scale: int, numbers: Iterable[Exact]) -> tuple[int, ...]:
    """`scale` is a multiple of every denominator."""
    return tuple(number.numerator * (scale // number.denominator) for number in numbers)
