"""Starters and a bench."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from seqalloc.base.numbers import Exact, exact


@dataclass(frozen=True)
class Lineup:
    """Slots, each open to some groups, and the share of its value that a benched item keeps."""

    slots: tuple[tuple[str, ...], ...]
    bench: Exact = 0

    def assign(
        self, bundle: Iterable[str], values: Mapping[str, Exact], groups: Mapping[str, str]
    ) -> tuple[str | None, ...]:
        """The item in each slot under the best assignment; None where a slot stays empty.

        The sets that fit the slots form a matroid, so it is best to seat items by falling value.

        >>> flex = Lineup((("RB", "WR"), ("RB",)))
        >>> flex.assign("abc", {"a": 9, "b": 5, "c": 4}, {"a": "RB", "b": "WR", "c": "RB"})
        ('b', 'a')
        """
        seated: list[str | None] = [None] * len(self.slots)

        def seat(item: str, tried: set[int]) -> bool:
            fitting = [index for index, slot in enumerate(self.slots) if groups.get(item) in slot]
            for index in sorted(fitting, key=lambda index: seated[index] is not None):
                if index not in tried:
                    tried.add(index)
                    holder = seated[index]
                    if holder is None or seat(holder, tried):
                        seated[index] = item
                        return True
            return False

        for item in sorted(bundle, key=values.__getitem__, reverse=True):
            if values[item] >= 0:
                seat(item, set())
        return tuple(seated)

    def utility(
        self, bundle: Iterable[str], values: Mapping[str, Exact], groups: Mapping[str, str]
    ) -> Exact:
        """Starters in full, and the rest times `bench`."""
        items = list(bundle)
        starters = set(self.assign(items, values, groups))
        benched = sum(values[item] for item in items if item not in starters)
        return exact(sum(values[item] for item in items if item in starters) + self.bench * benched)
