"""The answer of `equilibrium`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from seqalloc.base.answers import Answer
from seqalloc.base.numbers import Exact, exact, plain, show
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation
from seqalloc.questions.audit.fairness import Valuations, standings

Kind = Literal["bluff", "subgame-perfect"]


@dataclass(frozen=True)
class Play:
    """How a draft went, and what that is worth to each agent."""

    allocation: Allocation
    utilities: Mapping[str, Exact]
    ef1: bool

    @classmethod
    def of(cls, instance: Instance, allocation: Allocation) -> "Play":
        envy = standings(allocation, Valuations(instance))
        utilities = {agent: each.utility for agent, each in envy.items()}
        return cls(allocation, utilities, not any(e.envies_beyond_one_item for e in envy.values()))

    @property
    def welfare(self) -> Exact:
        return exact(sum(self.utilities.values()))

    def to_dict(self, prefix: str = "") -> dict[str, Any]:
        figures = {
            **self.allocation.to_dict(),
            "utilities": {agent: plain(utility) for agent, utility in self.utilities.items()},
            "welfare": plain(self.welfare),
            "ef1": self.ef1,
        }
        return {prefix + key: figure for key, figure in figures.items()}


@dataclass(frozen=True)
class Equilibrium(Answer):
    """A strategic `play` beside the `truthful` one.

    `is_equilibrium` is True only with a proof, and None if a limit left that open. For the bluff,
    `rankings` are the reports, and `deviations` the best responses of those who gain by leaving
    theirs. For a subgame-perfect play, `may_have_others` says whether another tie-break might give
    other utilities.
    """

    kind: Kind
    is_equilibrium: bool | None
    play: Play = field(repr=False)
    truthful: Play = field(repr=False)
    rankings: Mapping[str, tuple[str, ...]] | None = field(default=None, repr=False)
    deviations: tuple[Result, ...] = field(default=(), repr=False)
    may_have_others: bool | None = None
    tie_break: str | None = field(default=None, repr=False)

    @property
    def bundles(self) -> Mapping[str, tuple[str, ...]]:
        return self.play.allocation.bundles

    @property
    def utilities(self) -> Mapping[str, Exact]:
        return self.play.utilities

    @property
    def changes(self) -> dict[str, Exact]:
        """Each agent's utility, less its truthful one."""
        before = self.truthful.utilities
        return {agent: exact(utility - before[agent]) for agent, utility in self.utilities.items()}

    def summary(self) -> str:
        ef1 = ("is EF1" if play.ef1 else "is not EF1" for play in (self.play, self.truthful))
        fairness = "This outcome {}, and the truthful one {}.".format(*ef1)
        welfare = f"Welfare is {show(self.play.welfare)}, against {show(self.truthful.welfare)}"
        verdict = self._bluff_verdict() if self.kind == "bluff" else self._perfect_verdict()
        return f"{verdict}\n{welfare} for the truth. {fairness}"

    def _bluff_verdict(self) -> str:
        if self.is_equilibrium:
            return "The bluff profile is an equilibrium. Proved: no agent gains by leaving it."
        if not self.deviations:
            return "Not proved to be an equilibrium: a limit ended the check of the bluff profile."
        first = self.deviations[0]
        others = len(self.deviations) - 1
        also = f" {others:,} more can gain." if others else ""
        return (
            f"The bluff profile is no equilibrium: agent {first.agent} gets "
            f"{show(self.utilities[first.agent])}, and can get {show(first.utility)}.{also}"
        )

    def _perfect_verdict(self) -> str:
        gain = sum(change > 0 for change in self.changes.values())
        lose = sum(change < 0 for change in self.changes.values())
        better = f"makes {gain:,} of {len(self.utilities):,} agents better off than the truth"
        effect = f"{better}, and {lose:,} worse off"
        verdict = effect if gain or lose else "gives every agent its truthful utility"
        ties = (
            "There are ties, so other equilibria may give other utilities."
            if self.may_have_others
            else "Every subgame-perfect equilibrium gives these utilities."
        )
        return f"Subgame-perfect play {verdict}.\n{ties} {self.tie_break}"

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each agent."""
        yield ["agent", "truthful_utility", "utility", "change", "truthful_bundle", "bundle"]
        plays = self.truthful, self.play
        for agent, change in self.changes.items():
            figures = (*(play.utilities[agent] for play in plays), change)
            bundles = ("; ".join(play.allocation.bundles[agent]) for play in plays)
            yield [agent, *map(plain, figures), *bundles]

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc equilibrium --json` prints."""
        answer = {
            "kind": self.kind,
            "is_equilibrium": self.is_equilibrium,
            **self.play.to_dict(),
            **self.truthful.to_dict("truthful_"),
            "changes": {agent: plain(change) for agent, change in self.changes.items()},
        }
        if self.rankings is None:
            return {**answer, "may_have_others": self.may_have_others, "tie_break": self.tie_break}
        deviations = [
            {
                "agent": each.agent,
                "utility": plain(each.utility),
                "gain": plain(exact(each.utility - self.utilities[each.agent])),
                "bundle": list(each.bundle),
                "ranking": list(each.ranking),
            }
            for each in self.deviations
        ]
        rankings = {agent: list(ranking) for agent, ranking in self.rankings.items()}
        return {**answer, "rankings": rankings, "deviations": deviations}
