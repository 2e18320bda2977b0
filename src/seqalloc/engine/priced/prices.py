"""What the roles are worth at some prices, in exact whole numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seqalloc.engine.priced.roles import Role, Roles, Uses

PARTS = 2**12
"""Prices and surpluses count in this many parts of an earning's unit, so rounding adds little."""


class Surpluses(NamedTuple):
    """No bundle earns more than `fixed`, plus those of its items' surpluses that are above 0."""

    fixed: int
    of_item: list[int]

    def total(self, bundle: Sequence[int]) -> int:
        return sum([surplus for surplus in map(self.of_item.__getitem__, bundle) if surplus > 0])


class Pricer:
    """Has all the roles in flat arrays of Python's integers, as it is asked at each round."""

    def __init__(self, roles: Roles) -> None:
        self._capacities, self._item_count = roles.capacities, len(roles.of_item)
        by_item = [*roles.of_item, *roles.of_held]
        self.largest = max((abs(role.earning) for own in by_item for role in own), default=0) or 1
        """The size of the largest earning."""
        by_item = [own or [Role(-self.largest, ())] for own in by_item]  # so each has a surplus
        self.importance = [max(role.earning for role in own) / self.largest for own in by_item]
        """Each item's best earning, as a share of the largest."""
        flat = [role for own in by_item for role in own]
        self._starts = np.cumsum([0, *map(len, by_item[:-1])])
        self._earnings = np.array([role.earning * PARTS for role in flat], object)
        self._kinds: dict[Uses, int] = {}
        self._kind = np.array([self._kinds.setdefault(uses, len(self._kinds)) for _, uses in flat])

    def surpluses(self, prices: Sequence[int]) -> Surpluses:
        assert min(prices, default=0) >= 0
        costs = np.array([sum(map(prices.__getitem__, uses)) for uses in self._kinds], object)
        best = np.maximum.reduceat(self._earnings - costs[self._kind], self._starts).tolist()
        of_item, of_held = best[: self._item_count], best[self._item_count :]
        capacities = sum(size * price for size, price in zip(self._capacities, prices, strict=True))
        return Surpluses(capacities + sum(of_held), of_item)
