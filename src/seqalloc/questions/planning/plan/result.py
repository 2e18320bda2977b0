"""A plan, and how it fared on samples that its search never saw."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from seqalloc.base.budget import StopCause
from seqalloc.base.estimates import Estimate
from seqalloc.base.numbers import Exact, plain, show


class LikelyPicks(NamedTuple):
    """What the plan most often takes at a turn, with each item's chance."""

    turn: int
    chances: dict[str, float]


@dataclass(frozen=True)
class Plan:
    """An estimate, never a proof. Each `Estimate` is a mean with its 95% interval.

    `samples` is 0 where nothing is uncertain, and the figures are exact. `clairvoyant` is what a
    best response to each sample gets, which no strategy can beat; `unproved` of its solves gave
    only an upper bound. It is None if there was no time for any.
    """

    agent: str
    ranking: tuple[str, ...] = field(repr=False)
    beats_truth: bool
    planned: Estimate
    gain: Estimate
    truthful: Estimate
    market: Estimate | None
    clairvoyant: Estimate | None
    likely_picks: tuple[LikelyPicks, ...] = field(repr=False)
    samples: int
    clairvoyant_samples: int
    unproved: int
    stopped_by: StopCause | None
    search_finished: bool
    seconds: float = field(compare=False)

    @property
    def expected_utility(self) -> float:
        return float(self.planned.mean)

    @property
    def gap_closed(self) -> float | None:
        """The plan's share of what clairvoyance would gain over the truth."""
        if self.clairvoyant is None or self.clairvoyant.mean <= self.truthful.mean:
            return None
        return float(self.gain.mean / (self.clairvoyant.mean - self.truthful.mean))

    def summary(self) -> str:
        """The gain, and what it rests on, a sentence a line."""
        planned, truth = roughly(self.planned.mean), roughly(self.truthful.mean)
        if self.beats_truth:
            lines = [
                f"Agent {self.agent} gains {with_interval(self.gain)} by the plan: "
                f"{planned} expected, against {truth} for the truth."
            ]
        else:
            lines = [
                f"No plan was found that beats the truth for agent {self.agent}, "
                f"so report the truth: {truth} expected."
            ]
        if not self.samples:
            lines.append("Nothing is left to chance here, so `seqalloc solve` can give a proof.")
        else:
            lines.append(f"This is an estimate, from {self.samples:,} fresh samples of the others.")
        if self.samples and self.beats_truth and self.gap_closed is not None:
            lines.append(
                f"It closes {'at least ' if self.unproved else 'about '}{self.gap_closed:.0%} "
                "of the gap from the truth to a drafter who knows every ranking."
            )
        if self.unproved:
            lines.append(
                f"The clairvoyant figure is an upper bound: {self.unproved:,} of its "
                f"{self.clairvoyant_samples:,} solves were not proved."
            )
        if self.stopped_by:
            cause = "an interrupt" if self.stopped_by == "interrupt" else "the time limit"
            what = "Only the scoring" if self.search_finished else "The search"
            lines.append(f"{what} was cut short by {cause}.")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc plan --json` prints."""
        estimates = ("planned", "gain", "truthful", "market", "clairvoyant")
        return {
            "agent": self.agent,
            "ranking": list(self.ranking),
            "expected_utility": plain(self.planned.mean),
            "beats_truth": self.beats_truth,
            **{name: (found := getattr(self, name)) and found.to_dict() for name in estimates},
            "gap_closed": self.gap_closed,
            "likely_picks": [picks._asdict() for picks in self.likely_picks],
            "samples": self.samples,
            "clairvoyant_samples": self.clairvoyant_samples,
            "unproved": self.unproved,
            "stopped_by": self.stopped_by,
            "search_finished": self.search_finished,
            "seconds": round(self.seconds, 6),
        }


def rounded(number: Exact | float, digits: int = 12) -> float:
    """To so many significant digits; by default, without the dust that sums of floats leave."""
    return float(f"{float(number):.{digits}g}")


def roughly(number: Exact | float, digits: int = 5) -> str:
    """An estimate for people to read.

    >>> roughly(1082.8731), roughly(20.4567, 3), roughly(7.0), roughly(1234567.8)
    ('1,082.9', '20.5', '7', '1,234,600')
    """
    return show(rounded(number, digits))


def with_interval(estimate: Estimate) -> str:
    """
    >>> with_interval(Estimate(20, 19, 21)), with_interval(Estimate(20))
    ('20 ± 1', '20')
    """
    if estimate.high is None or estimate.high == estimate.mean:
        return roughly(estimate.mean)
    margin = estimate.high - estimate.mean
    digits = 2 + Decimal(float(estimate.mean)).adjusted() - Decimal(float(margin)).adjusted()
    return f"{roughly(estimate.mean, min(max(digits, 1), 5))} ± {roughly(margin, 2)}"
