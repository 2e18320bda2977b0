"""An integer program, apart from any solver."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from seqalloc.base.numbers import Exact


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
