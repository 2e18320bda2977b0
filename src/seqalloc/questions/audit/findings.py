"""The answer to an audit."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.errors import some
from seqalloc.base.numbers import Exact, exact, plain, show
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.shares import percent
from seqalloc.model.simulation import Allocation
from seqalloc.questions.audit.fairness import (
    Effect,
    Envy,
    Valuations,
    effects_of,
    own_bundles,
    standings,
    trade_of,
)
from seqalloc.questions.audit.variants import BaseRun


class Stake(NamedTuple):
    """How many agents' lies win an item, and how many give it up."""

    item: str
    won: int
    given_up: int


@dataclass(frozen=True)
class Audit(Answer):
    """Every agent's best response, each found while all the others follow their own rankings.

    Welfare and envy are those of `allocation`, the draft in which no one is advised. Agents
    that withdrew have results, but are in no count or mean.
    """

    instance: Instance
    results: Mapping[str, Result] = field(repr=False)
    allocation: Allocation = field(repr=False)

    @cached_property
    def _valuations(self) -> Valuations:
        return Valuations(self.instance)

    @cached_property
    def _base_run(self) -> BaseRun:
        return BaseRun(self.instance, self.allocation)

    @cached_property
    def participants(self) -> tuple[str, ...]:
        """The agents that have not withdrawn."""
        return participants_of(self.instance)

    @cached_property
    def _standings(self) -> list[Envy]:
        bundles = {agent: self.allocation.bundles[agent] for agent in self.participants}
        return list(standings(Allocation((), bundles, ()), self._valuations).values())

    def effects(self, agent: str | int) -> tuple[Effect, ...]:
        """What the agent's best response does to the others, the biggest loser first."""
        result = self.results[self.instance.agent_named(agent)]
        return effects_of(result, self._valuations, self._base_run)

    def stakes(self) -> tuple[Stake, ...]:
        """The items that the gains turn on, the most often won first."""
        trades = [trade_of(self.results[agent]) for agent in self.can_gain]
        won = Counter(item for wins, _ in trades for item in wins)
        given_up = Counter(item for _, gives_up in trades for item in gives_up)
        stakes = (Stake(item, won[item], given_up[item]) for item in {**won, **given_up})
        return tuple(sorted(stakes, key=lambda stake: (-stake.won, -stake.given_up)))

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each agent."""
        figures = ["status", "truthful_utility", "utility", "upper_bound", "gain"]
        yield ["agent", *figures, "wins", "gives_up", "losers"]
        for agent, result in self.results.items():
            answer = _without_picks(result)
            wins, gives_up = trade_of(result)
            losers = [each.agent for each in self.effects(agent) if each.change < 0]
            names = ["; ".join(names) for names in (wins, gives_up, losers)]
            yield [agent, *(answer[figure] for figure in figures), *names]

    @property
    def can_gain(self) -> tuple[str, ...]:
        return tuple(agent for agent, result in self.results.items() if result.gain > 0)

    @property
    def unproved(self) -> tuple[str, ...]:
        return tuple(agent for agent, result in self.results.items() if result.status != "optimal")

    @property
    def share_can_gain(self) -> Exact:
        return exact(Fraction(len(self.can_gain), len(self.participants)))

    @property
    def mean_gain(self) -> Exact:
        gains = [result.gain for result in self.results.values()]
        return exact(Fraction(sum(gains), len(self.participants)))

    @property
    def largest_gain(self) -> Exact:
        return max(result.gain for result in self.results.values())

    @property
    def equilibrium(self) -> bool | None:
        """Whether no agent can beat the truth; None where a limit leaves that open."""
        if self.can_gain:
            return False
        return None if self.unproved else True

    @property
    def welfare(self) -> Exact:
        return exact(sum(standing.utility for standing in self._standings))

    @property
    def lowest_utility(self) -> Exact:
        return min(standing.utility for standing in self._standings)

    @property
    def envious_agents(self) -> int:
        return sum(standing.envies > 0 for standing in self._standings)

    @property
    def envy_free(self) -> bool:
        return not self.envious_agents

    @property
    def ef1(self) -> bool:
        """Whether the allocation is envy-free up to one item."""
        return not any(standing.envies_beyond_one_item for standing in self._standings)

    def summary(self) -> str:
        """The findings in a few sentences."""
        return "\n".join(self.summary_lines())

    def summary_lines(self) -> list[str]:
        return self.gain_lines() + self.fairness_lines()

    def gain_lines(self) -> list[str]:
        """Whether anyone can gain, and how sure that is."""
        has_baselines = any(result.baselines for result in self.results.values())
        verdict = self._edge_sentence() if has_baselines else self._gain_sentence()
        return [verdict, self._proof_sentence(), *cancellation_lines(self.instance.cancelled)]

    def fairness_lines(self) -> list[str]:
        """Welfare and envy."""
        lines = [self._fairness_sentence()]
        if not self._shares_one_truth:
            lines.append(
                "An advised agent's truth differs here from the list that it follows unadvised, "
                "so welfare and envy are those of the draft in which no one is advised."
            )
        return lines

    @property
    def _shares_one_truth(self) -> bool:
        pairs = zip(map(self.results.__getitem__, self.participants), self._standings, strict=True)
        return all(result.truthful_utility == unadvised.utility for result, unadvised in pairs)

    def _edge_sentence(self) -> str:
        edges = {agent: edge_of(result) for agent, result in self.results.items()}
        most = max(edges, key=edges.__getitem__)
        mean = Fraction(sum(edges.values()), len(self.participants))
        return (
            f"Over a sensible drafter, the best ranking gains {show(round(mean, 1))} on average. "
            f"Agent {most} gains most: {show(edges[most])}."
        )

    def _gain_sentence(self) -> str:
        if self.equilibrium and not self._shares_one_truth:
            return "No agent can gain by lying while the others keep to their lists."
        if self.equilibrium:
            return "No agent can gain by lying: truth-telling is an equilibrium."
        if not self.can_gain:
            return "No gain was found, but it is open whether truth-telling is an equilibrium."
        most = max(self.results.values(), key=lambda result: result.gain)
        at_least = "At least " if self.unproved else ""
        return (
            f"{at_least}{len(self.can_gain):,} of {len(self.participants):,}"
            f" agents ({percent(self.share_can_gain)}) can gain by lying, so truth-telling is not "
            f"an equilibrium. Agent {most.agent} gains most: {show(most.gain)}."
        )

    def _proof_sentence(self) -> str:
        if not self.unproved:
            return "Proved for every agent."
        share = f"{len(self.unproved):,} of {len(self.participants):,}"
        return f"Not proved for {share}, who may gain more."

    def _fairness_sentence(self) -> str:
        lowest = show(self.lowest_utility)
        welfare = f"Welfare is {show(self.welfare)}, and the worst off gets {lowest}."
        if self.envy_free:
            return f"{welfare} No agent envies another."
        verb = "envies" if self.envious_agents == 1 else "envy"
        return (
            f"{welfare} {self.envious_agents:,} of {len(self.participants):,} {verb} another; "
            f"the draft is {'' if self.ef1 else 'not '}envy-free up to one item (EF1)."
        )

    def to_dict(self, brief: bool = False) -> dict[str, Any]:
        """What `seqalloc audit --json` prints. `brief` leaves out each agent's whole draft."""
        return {
            "agents": list(self._entries(brief)),
            "summary": {
                "can_gain": list(self.can_gain),
                "share_can_gain": plain(self.share_can_gain),
                "mean_gain": plain(self.mean_gain),
                "largest_gain": plain(self.largest_gain),
                "unproved": list(self.unproved),
                "equilibrium": self.equilibrium,
                "welfare": plain(self.welfare),
                "lowest_utility": plain(self.lowest_utility),
                "envious_agents": self.envious_agents,
                "envious_pairs": sum(standing.envies for standing in self._standings),
                "largest_envy": plain(max(standing.largest_envy for standing in self._standings)),
                "envy_free": self.envy_free,
                "ef1": self.ef1,
                "cancelled": list(self.instance.cancelled),
                "stakes": [stake._asdict() for stake in self.stakes()],
            },
        }

    def _entries(self, brief: bool) -> Iterator[dict[str, Any]]:
        order, base_run = self.instance.order, self._base_run

        def pick(turn: int, item: str | None) -> dict[str, str] | None:
            return None if item is None else {"agent": order[turn], "item": item}

        unadvised = [] if brief else list(map(pick, count(), base_run.history))
        for agent, result in self.results.items():
            entry = _without_picks(result)
            if not brief:
                turns = unadvised.copy()  # agents share the picks that they have in common
                changes = base_run.changes_in(result.allocation)
                for turn, item in changes.items():
                    turns[turn] = pick(turn, item)
                may_pass = {*self.allocation.passes, *(turn + 1 for turn in changes)}
                entry["picks"] = list(filter(None, turns))
                entry["passes"] = sorted(turn for turn in may_pass if not turns[turn - 1])
            yield {**entry, "effects": [each.to_dict() for each in self.effects(agent)]}


def participants_of(instance: Instance) -> tuple[str, ...]:
    withdrawn = set(instance.withdrawn)
    return tuple(agent for agent in instance.agents if agent not in withdrawn)


def cancellation_lines(cancelled: Sequence[str]) -> list[str]:
    if not cancelled:
        return []
    return [
        f"The cancellation of {some(cancelled)} is taken as fixed, "
        "though a real lie might change what is cancelled."
    ]


def edge_of(result: Result) -> Exact:
    """The gain over the best of the truth and the sensible drafters."""
    return exact(result.utility - max([result.truthful_utility, *result.baselines.values()]))


def _without_picks(result: Result) -> dict[str, Any]:
    best, truthful = (Allocation((), {result.agent: own}, ()) for own in own_bundles(result))
    entry = replace(result, allocation=best, truthful_allocation=truthful).to_dict()
    del entry["picks"], entry["passes"]
    return entry
