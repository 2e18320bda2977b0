"""Candidates for the next pick."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from seqalloc.base.answers import Answer
from seqalloc.base.budget import StopCause
from seqalloc.base.numbers import Exact, plain
from seqalloc.model.results import briefly
from seqalloc.questions.planning.plan.result import roughly


@dataclass(frozen=True)
class Candidate:
    """An item that the agent might take at its next turn.

    `expected_utility` is that of its final bundle if it does. `chance_available` is the chance that
    the item is still there at that turn, and `chance_to_last` that it is still there at the
    following one, if the agent takes the best other candidate.
    """

    item: str
    group: str | None
    value: Exact
    expected_utility: float
    chance_available: float
    chance_to_last: float | None
    reason: str


@dataclass(frozen=True)
class Advice(Answer):
    """The best candidates for `turn`, best first. `bundle` and `utility` are what is held so far.

    `turn` is None if the agent has no pick left. `samples` is 0 where nothing is uncertain.
    """

    agent: str
    turn: int | None
    on_turn: bool
    following_turn: int | None
    bundle: tuple[str, ...] = field(repr=False)
    utility: Exact
    expected_utility: float
    candidates: tuple[Candidate, ...] = field(repr=False)
    samples: int
    stopped_by: StopCause | None
    seconds: float = field(compare=False)

    def summary(self) -> str:
        """What to do, in a sentence or two."""
        if self.turn is None:
            worth = briefly(self.utility)
            return f"Agent {self.agent} has no pick left. Its bundle is worth {worth}."
        expected = f"Expected final utility: {roughly(self.expected_utility)}."
        if not self.candidates:
            return f"Nothing is open to agent {self.agent} at turn {self.turn}. {expected}"
        best = self.candidates[0]
        if self.on_turn:
            return f"Take {best.item} at turn {self.turn}. {expected}"
        likely = next((each for each in self.candidates if each.chance_available >= 0.5), best)
        aim = f"Aim for {best.item} (there in {percent(best.chance_available)} of drafts)"
        if likely is not best:
            aim += f", and fall back on {likely.item} ({percent(likely.chance_available)})"
        return f"Agent {self.agent} picks next at turn {self.turn}. {aim}. {expected}"

    def rows(self) -> Iterator[list[Any]]:
        yield [each.name for each in fields(Candidate)]
        for each in self.candidates:
            yield list({**asdict(each), "value": plain(each.value)}.values())

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc next --json` prints."""
        candidates = [{**asdict(each), "value": plain(each.value)} for each in self.candidates]
        return {
            **vars(self),
            "bundle": list(self.bundle),
            "utility": plain(self.utility),
            "candidates": candidates,
            "seconds": round(self.seconds, 6),
            "summary": self.summary(),
        }


def percent(chance: float) -> str:
    """
    >>> [percent(chance) for chance in (0, 0.004, 0.5, 0.996, 1)]
    ['0%', '1%', '50%', '99%', '100%']
    """
    if 0 < chance < 1:  # only a certainty shows as 0% or 100%
        chance = min(max(chance, 0.01), 0.99)
    return f"{chance:.0%}"
