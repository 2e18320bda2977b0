"""A plan, and how it fared on samples that its search never saw."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.budget import StopCause
from seqalloc.base.estimates import Estimate
from seqalloc.base.numbers import Exact, plain, show
from seqalloc.model.results import DRAFTERS, in_percent


class LikelyPicks(NamedTuple):
    """What the plan most often takes at a turn, with each item's chance."""

    turn: int
    chances: dict[str, float]


@dataclass(frozen=True, repr=False)
class Plan(Answer):
    """An estimate, never a proof. Each `Estimate` is a mean with its 95% interval.

    `samples` is 0 where nothing is uncertain, and the figures are exact. `clairvoyant` is what a
    best response to each sample gets, which no strategy can beat; `unproved` of its solves gave
    only an upper bound. It is None if there was no time for any. `baselines` has what each of the
    sensible `DRAFTERS` gets, and `lead` the gain over the best of them and the truth.
    """

    agent: str
    ranking: tuple[str, ...]
    beats_truth: bool
    planned: Estimate
    gain: Estimate
    truthful: Estimate
    market: Estimate | None
    clairvoyant: Estimate | None
    likely_picks: tuple[LikelyPicks, ...]
    samples: int
    clairvoyant_samples: int
    unproved: int
    stopped_by: StopCause | None
    search_finished: bool
    seconds: float = field(compare=False)
    baselines: Mapping[str, Estimate] = field(default_factory=dict, hash=False)
    lead: Estimate | None = None

    def __repr__(self) -> str:
        return f"<Plan for agent {self.agent!r}: {with_interval(self.planned)} expected>"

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
        """The gain, and what it rests on, a sentence or two a line."""
        parts = (
            self._gain_lines(),
            self._basis_lines(),
            self._clairvoyant_lines(),
            self._cut_lines(),
        )
        return "\n".join(chain.from_iterable(parts))

    def _gain_lines(self) -> Iterator[str]:
        planned, truth = roughly(self.planned.mean), roughly(self.truthful.mean)
        rival = self._best_drafter
        if not self.beats_truth:
            yield (
                f"No plan was found that beats the truth for agent {self.agent}, "
                f"so report the truth: {truth} expected."
            )
            return
        if not (rival and self.lead and self.lead.mean):
            yield (
                f"Agent {self.agent} gains {with_interval(self.gain)} by the plan: "
                f"{planned} expected, against {truth} for the truth."
            )
            if rival:
                yield f"A sensible drafter gets as much by {DRAFTERS[rival]}."
            return
        amount = self.baselines[rival].mean
        both = f"{planned} expected, against {roughly(amount)} by {DRAFTERS[rival]}."
        if self.lead.mean > 0:
            gain = with_interval(self.lead) + in_percent(self.lead.mean, amount)
            yield f"Agent {self.agent} gains {gain} over a sensible drafter: {both}"
        else:
            yield (
                f"No list was found for agent {self.agent} that beats a sensible drafter, "
                f"who sees its roster as it picks: {both}"
            )
            yield "Roster limits make a list safer, and `seqalloc next` sees the roster too."

    def _basis_lines(self) -> Iterator[str]:
        if self.samples:
            yield (
                f"This is an estimate, from {self.samples:,} fresh samples of the others. "
                "Intervals cover the draft's luck, not errors in the projected values."
            )
            return
        yield "Nothing is left to chance here, so `seqalloc solve` can give a proof."
        if self.baselines:
            yield "The figures hold only if the projected values are right."

    def _clairvoyant_lines(self) -> Iterator[str]:
        if self.samples and self.clairvoyant and self._best_drafter:
            most = "at most " if self.unproved else ""
            yield f"One who knew every ranking would get {most}{roughly(self.clairvoyant.mean)}."
        elif self.samples and self.beats_truth and self.gap_closed is not None:
            yield (
                f"It closes {'at least' if self.unproved else 'about'} {self.gap_closed:.0%} "
                "of the gap from the truth to a drafter who knows every ranking."
            )
        if self.unproved:
            yield (
                f"The clairvoyant figure is an upper bound: {self.unproved:,} of its "
                f"{self.clairvoyant_samples:,} solves were not proved."
            )

    def _cut_lines(self) -> Iterator[str]:
        if not self.stopped_by:
            return
        cause = "an interrupt" if self.stopped_by == "interrupt" else "the time limit"
        if self.search_finished:
            yield f"Only the scoring was cut short by {cause}."
        else:
            yield (
                f"The search was cut short by {cause}. This is the best list found by then, "
                "simple ones included; more time may give a better one."
            )

    @property
    def _best_drafter(self) -> str | None:
        """The best of the baselines, if it beats the truth."""
        means = {name: each.mean for name, each in self.baselines.items()}
        best = max(means, key=means.__getitem__, default=None)
        return best if best and means[best] > self.truthful.mean else None

    def rows(self) -> Iterator[list[Any]]:
        """The ranking to report."""
        yield ["rank", "item"]
        yield from ([rank, item] for rank, item in enumerate(self.ranking, 1))

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc plan --json` prints."""
        estimates = ("planned", "gain", "truthful", "market", "clairvoyant", "lead")
        return {
            "agent": self.agent,
            "ranking": list(self.ranking),
            "expected_utility": plain(self.planned.mean),
            "beats_truth": self.beats_truth,
            **{name: (found := getattr(self, name)) and found.to_dict() for name in estimates},
            "baselines": {name: each.to_dict() for name, each in self.baselines.items()},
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
