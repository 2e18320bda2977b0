"""What a method finds, and the checked answer that `solve` makes of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from seqalloc.base.budget import Budget, StopCause
from seqalloc.base.numbers import Exact, exact, plain, show
from seqalloc.model.instance import Instance
from seqalloc.model.simulation import Allocation, Pick


@dataclass(frozen=True)
class Finding:
    """A method's claim, before it is replayed.

    `strategy` is the head of a ranking, which the truthful ranking completes. `upper_bound` must
    be true for every ranking; the answer is optimal exactly when the replay meets it.
    """

    strategy: Sequence[str]
    upper_bound: Exact
    states: int = 0
    stopped_by: StopCause | None = None
    truthful_allocation: Allocation | None = None
    """The simulator's run of the truth, if the method has made it already."""


Method = Callable[[Instance, str, Budget], Finding]


@dataclass(frozen=True)
class Result:
    """A best response. Utilities are exact: integers, or fractions where values have decimals."""

    agent: str
    method: str
    utility: Exact
    upper_bound: Exact
    truthful_utility: Exact
    ranking: tuple[str, ...] = field(repr=False)
    allocation: Allocation = field(repr=False)
    truthful_allocation: Allocation = field(repr=False)
    states: int
    seconds: float = field(compare=False)
    stopped_by: StopCause | None = None

    @property
    def status(self) -> Literal["optimal", "limit"]:
        return "optimal" if self.utility == self.upper_bound else "limit"

    @property
    def gain(self) -> Exact:
        return exact(self.utility - self.truthful_utility)

    @property
    def bundle(self) -> tuple[str, ...]:
        return self.allocation.bundles[self.agent]

    @property
    def truthful_bundle(self) -> tuple[str, ...]:
        return self.truthful_allocation.bundles[self.agent]

    @property
    def picks(self) -> tuple[Pick, ...]:
        return self.allocation.picks

    def summary(self) -> str:
        """The gain, and whether it is proved, in two sentences."""
        best, truth = show(self.utility), show(self.truthful_utility)
        if self.gain > 0:
            measurable = 0 < self.gain < 1000 * self.truthful_utility
            share = (
                f" (+{float(100 * self.gain / self.truthful_utility):.3g}%)" if measurable else ""
            )
            amount = show(self.gain) + share
            gain = f"Agent {self.agent} gains {amount}: {best} against {truth} for the truth."
        elif self.status == "optimal":
            gain = f"The truth is already best for agent {self.agent}: it gets {truth}."
        elif self.gain == 0:
            gain = f"Nothing better than the truth was found for agent {self.agent}: {truth}."
        else:
            gain = f"This ranking gets agent {self.agent} {best}, less than the truth's {truth}."
        if self.status == "optimal":
            return f"{gain}\nProved: no ranking does better."
        cause = {
            "time": "the time limit was reached",
            "memory": "the memory limit was reached",
            "interrupt": "the search was interrupted",
            "outlook": "a proof is out of reach within the time limit",
            None: f"method '{self.method}' gives no proof here",
        }[self.stopped_by]
        return (
            f"{gain}\nNot proved, as {cause}. No ranking gets more than {show(self.upper_bound)}."
        )

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc solve --json` prints."""
        allocation = self.allocation.to_dict()
        return {
            "agent": self.agent,
            "method": self.method,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "utility": plain(self.utility),
            "upper_bound": plain(self.upper_bound),
            "truthful_utility": plain(self.truthful_utility),
            "gain": plain(self.gain),
            "bundle": list(self.bundle),
            "truthful_bundle": list(self.truthful_bundle),
            "ranking": list(self.ranking),
            "picks": allocation["picks"],
            "passes": allocation["passes"],
            "states": self.states,
            "seconds": round(self.seconds, 6),
        }
