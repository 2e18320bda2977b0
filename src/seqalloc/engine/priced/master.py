"""The master program: the best roles for a mixture of the bundles found so far.

It runs in floating point, and so only proposes: its duals are the next prices, and an item that it
holds in part is the next to branch on. A wrong answer here costs time, and never a proof.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import highspy
import numpy as np

from seqalloc.engine.priced.prices import PARTS
from seqalloc.engine.priced.roles import Role, Roles

_LARGEST_COST = 2**13  # as HiGHS sees it: far above its tolerances, and far below its infinity
_BITS_PER_SOLVE = 40  # of a price, that one solve in floating point gets right
_PRIMAL_SIMPLEX = 4  # a new bundle leaves the last solution feasible


class _Column(NamedTuple):
    cost: int
    rows: Sequence[int]
    signs: Sequence[int]


class Mixture(NamedTuple):
    prices: list[int]
    shares: dict[int, float]
    """How much of each item has a role."""


class Master:
    """The first rows are the capacities, and the next makes the bundles' weights add up to 1.

    Each item of a bundle then gets a row, which gives it roles only as far as the mixture has it.
    """

    def __init__(self, roles: Roles, largest_earning: int) -> None:
        self._roles = roles
        self._largest = largest_earning * PARTS
        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._solver.setOptionValue("output_flag", False)
        self._solver.setOptionValue("presolve", "off")
        self._solver.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._columns: list[_Column] = []
        self._row_count = 0
        self._row_of: dict[int, int] = {}
        self._columns_of: dict[int, range] = {}
        self._bonuses: Mapping[int, int] = {}
        for size in roles.capacities:
            self._add_row(size)
        self._mixture_row = self._add_row(1)
        for own in roles.of_held:
            self._add_roles(own, self._add_row(1))

    def add_bundle(self, bundle: Sequence[int]) -> None:
        for item in bundle:
            if item not in self._row_of:
                self._row_of[item] = row = self._add_row(0)
                self._columns_of[item] = self._add_roles(self._roles.of_item[item], row)
        rows = [self._mixture_row, *(self._row_of[item] for item in bundle)]
        self._add_column(_Column(0, rows, [1, *(-1 for _ in bundle)]))

    def set_bonuses(self, bonuses: Mapping[int, int]) -> None:
        """Add to the earnings of some items, in place of what was added before."""
        for item in {**self._bonuses, **bonuses}:
            change = bonuses.get(item, 0) - self._bonuses.get(item, 0)
            for index in self._columns_of[item] if change else ():
                column = self._columns[index]
                self._columns[index] = column._replace(cost=column.cost + change)
                self._solver.changeColCost(index, self._to_float(column.cost + change))
        self._bonuses = bonuses

    def solve(self) -> Mixture | None:
        """None if HiGHS fails."""
        self._solver.run()
        if self._solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._solver.getSolution()
        amounts, duals = solution.col_value, solution.row_dual
        if self._largest.bit_length() > _BITS_PER_SOLVE:
            prices = self._refined(list(map(self._to_whole, duals)))
        else:
            prices = list(map(self._to_whole, duals[: self._mixture_row]))
        shares = {
            item: sum(amounts[columns.start : columns.stop])
            for item, columns in self._columns_of.items()
        }
        return Mixture([max(0, price) for price in prices[: self._mixture_row]], shares)

    def _refined(self, duals: list[int]) -> list[int]:
        """Iterative refinement, for values with more digits than a float has.

        Each column of the basis should cost exactly what it earns. Its error is found in whole
        numbers, and one more solve gives the correction.
        """
        _, basis = self._solver.getBasicVariables()  # a negative number is a row's slack
        columns = [self._columns[index] if index >= 0 else _Column(0, (), ()) for index in basis]
        for _ in range(self._largest.bit_length() // _BITS_PER_SOLVE):
            errors = [
                cost - sum(sign * duals[row] for row, sign in zip(rows, signs, strict=True))
                for cost, rows, signs in columns
            ]
            worst = max(map(abs, errors)) or 1
            relative = np.array([error / worst for error in errors])
            _, corrections = self._solver.getBasisTransposeSolve(relative)
            for row, correction in enumerate(corrections):
                duals[row] += round(Fraction(correction) * worst)
        return duals

    def _to_float(self, amount: int) -> float:
        return amount * _LARGEST_COST / self._largest

    def _to_whole(self, number: float) -> int:
        numerator, denominator = number.as_integer_ratio()
        return numerator * self._largest // (denominator * _LARGEST_COST)

    def _add_row(self, most: int) -> int:
        self._solver.addRow(-highspy.kHighsInf, most, 0, [], [])
        self._row_count += 1
        return self._row_count - 1

    def _add_roles(self, roles: Sequence[Role], row: int) -> range:
        start = len(self._columns)
        for earning, uses in roles:
            rows = [*uses, row]
            self._add_column(_Column(earning * PARTS, rows, [1 for _ in rows]))
        return range(start, len(self._columns))

    def _add_column(self, column: _Column) -> None:
        self._columns.append(column)
        cost, rows, signs = column
        self._solver.addCol(self._to_float(cost), 0, highspy.kHighsInf, len(rows), rows, signs)
