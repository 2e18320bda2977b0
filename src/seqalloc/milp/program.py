"""An integer program, apart from any solver."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from seqalloc.base.errors import InputError
from seqalloc.base.numbers import Exact, common_denominator

LARGEST_GAIN = 10**7
"""In the gains' common unit. HiGHS's tolerances of about 1e-7 would hide a unit beside more."""


class Constraint(NamedTuple):
    """The sum of the `added` variables, less that of the `subtracted`, lies between two ends."""

    added: list[int]
    subtracted: list[int]
    least: int | None
    most: int | None


@dataclass
class Program:
    """Maximise `constant` plus the gains of the variables, each of which is 0 or 1."""

    constant: Exact = 0
    gains: list[Exact] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    terms: int = 0
    """Of all the constraints together."""

    def variable(self, gain: Exact = 0) -> int:
        self.gains.append(gain)
        return len(self.gains) - 1

    def require(
        self,
        added: Iterable[int],
        *,
        less: Iterable[int] = (),
        least: int | None = None,
        most: int | None = None,
    ) -> None:
        constraint = Constraint(list(added), list(less), least, most)
        self.constraints.append(constraint)
        self.terms += len(constraint.added) + len(constraint.subtracted)


def whole_gains(program: Program) -> tuple[Exact, list[int]]:
    """The largest unit in which all gains are whole, and the gains in it."""
    scale = common_denominator(program.gains)
    scaled = [int(gain * scale) for gain in program.gains]
    divisor = math.gcd(*scaled) or 1
    if max(map(abs, scaled)) // divisor > LARGEST_GAIN:
        raise InputError(
            "the values are too large, or have too many digits, for method 'milp' to be exact",
            "round them, or use method 'auto'",
        )
    return Fraction(divisor, scale), [gain // divisor for gain in scaled]
