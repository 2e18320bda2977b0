"""What a method finds, and the checked answer that `solve` makes of it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from seqalloc.base.answers import Answer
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

DRAFTERS = {"market": "the market's order", "replacement": "value over replacement"}
"""What sensible drafters follow, while they fill their slots."""


_LARGEST_RATIO_SHOWN = 1000  # a base near 0 makes a percentage meaningless


def briefly(number: Exact) -> str:
    """A projection, or a sum of them, without digits that mean nothing.

    >>> briefly(exact(48.795339453)), briefly(exact(0.000123456)), briefly(1234567)
    ('48.8', '0.000123', '1,234,567')
    """
    if -1 < number < 1:
        return show(float(f"{float(number):.3g}"))
    return show(Fraction(round(100 * number), 100))


def in_percent(gain: Exact, base: Exact) -> str:
    """
    >>> in_percent(1, 8), in_percent(1, 0)
    (' (+12.5%)', '')
    """
    if not 0 < gain < _LARGEST_RATIO_SHOWN * base:
        return ""
    return f" (+{float(100 * gain / base):.3g}%)"


@dataclass(frozen=True)
class Result(Answer):
    """A best response. Utilities are exact: integers, or fractions where values have decimals.

    For a table of items, `baselines` has what each of the sensible `DRAFTERS` gets.
    """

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
    baselines: Mapping[str, Exact] = field(default_factory=dict, repr=False, hash=False)

    @property
    def status(self) -> Literal["optimal", "limit"]:
        return "optimal" if self.utility == self.upper_bound else "limit"

    @property
    def gain(self) -> Exact:
        return exact(self.utility - self.truthful_utility)

    @property
    def bundle(self) -> tuple[str, ...]:
        return self.allocation.bundle_of(self.agent)

    @property
    def truthful_bundle(self) -> tuple[str, ...]:
        return self.truthful_allocation.bundle_of(self.agent)

    @property
    def picks(self) -> tuple[Pick, ...]:
        return self.allocation.picks

    @property
    def _show(self) -> Callable[[Exact], str]:
        """A table's points are projections. Other values are shown exactly."""
        return briefly if self.baselines else show

    def _against_truth(self) -> str:
        show = self._show
        best, truth = show(self.utility), show(self.truthful_utility)
        if self.gain > 0:
            amount = show(self.gain) + in_percent(self.gain, self.truthful_utility)
            return f"Agent {self.agent} gains {amount}: {best} against {truth} for the truth."
        if self.status == "optimal":
            return f"The truth is already best for agent {self.agent}: it gets {truth}."
        if self.gain == 0:
            return f"Nothing better than the truth was found for agent {self.agent}: {truth}."
        return f"This ranking gets agent {self.agent} {best}, less than the truth's {truth}."

    def _against_drafters(self) -> str:
        """The gain over the best of the simple ways to draft, and then what the others get."""
        rivals = {"the truth": self.truthful_utility}
        rivals.update((DRAFTERS[name], utility) for name, utility in self.baselines.items())
        name = max(rivals, key=rivals.__getitem__)
        rival = rivals.pop(name)
        best, theirs = briefly(self.utility), f"{briefly(rival)} by {name}"
        if name == "the truth":
            lead = self._against_truth()
        elif (gain := exact(self.utility - rival)) > 0:
            amount = briefly(gain) + in_percent(gain, rival)
            lead = (
                f"Agent {self.agent} gains {amount} over a sensible drafter: "
                f"{best} against {theirs}."
            )
        else:
            lead = f"Agent {self.agent} gets {best}, and a sensible drafter {theirs}."
        others = ", and ".join(f"{name} gets {briefly(got)}" for name, got in rivals.items())
        return f"{lead}\n{others.capitalize()}. This holds only if the projected values are right."

    def summary(self) -> str:
        """The gain, and whether it is proved, a sentence a line."""
        gain = self._against_drafters() if self.baselines else self._against_truth()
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
            f"{gain}\nNot proved, as {cause}. No ranking gets more than {show(self._bound_shown)}."
        )

    @property
    def _bound_shown(self) -> Exact:
        """Rounded up where the figures are brief, so that it stays true."""
        if not self.baselines:
            return self.upper_bound
        return Fraction(math.ceil(100 * self.upper_bound), 100)

    def rows(self) -> Iterator[list[Any]]:
        """The agent's turns, with the truthful pick and the advised one."""
        truthful, advised = (
            {pick.turn: pick.item for pick in allocation.picks if pick.agent == self.agent}
            for allocation in (self.truthful_allocation, self.allocation)
        )
        yield ["turn", "truthful_pick", "best_pick"]
        for turn in sorted({*truthful, *advised}):
            yield [turn, truthful.get(turn), advised.get(turn)]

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
            "baselines": {name: plain(utility) for name, utility in self.baselines.items()},
            "bundle": list(self.bundle),
            "truthful_bundle": list(self.truthful_bundle),
            "ranking": list(self.ranking),
            "picks": allocation["picks"],
            "passes": allocation["passes"],
            "states": self.states,
            "seconds": round(self.seconds, 6),
        }
