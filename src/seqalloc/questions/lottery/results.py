"""The answers before the lottery."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.budget import StopCause
from seqalloc.base.estimates import Estimate
from seqalloc.base.numbers import exact, plain
from seqalloc.model.instance import Instance
from seqalloc.model.shares import percent
from seqalloc.questions.audit.findings import cancellation_lines, participants_of
from seqalloc.questions.planning.plan.result import roughly, with_interval

_NOTABLE_CHANGE = 0.02  # in a chance; less is a side effect of other moves, or noise


class ItemChance(NamedTuple):
    """An item's place on the true list and in the plan, and the chance of getting it by each."""

    item: str
    true_rank: int
    planned_rank: int
    truthful: float
    planned: float

    @property
    def is_raised(self) -> bool:
        """Whether the plan ranks it too high, and so gets it more often."""
        is_won = self.planned - self.truthful >= _NOTABLE_CHANGE
        return is_won and self.planned_rank < self.true_rank

    @property
    def reason(self) -> str:
        """Why it stands where it does, in a few words."""
        change = self.planned - self.truthful
        if not (self.truthful or self.planned):
            return "not got either way"
        if self.is_raised:
            return "up: more often in time"
        if change >= _NOTABLE_CHANGE:
            return "got more often"
        if self.planned_rank > self.true_rank and change > -_NOTABLE_CHANGE:
            return "down: it can wait"
        return "given up more often" if change <= -_NOTABLE_CHANGE else ""


class RaisedItem(NamedTuple):
    """An item that is worth ranking too high: for how many agents, and their mean chances."""

    item: str
    agents: int
    truthful: float
    planned: float


@dataclass(frozen=True, repr=False)
class LotteryPlan(Answer):
    """One ranking for all draws of a random order. It is not proved to be the best.

    Each `Estimate` is a mean over `lotteries` with its 95% interval. Where `is_exact`, those are
    all the seatings. `chances` has the agent's favourite items, one for each turn, those that
    moved, and those that the plan or the truth ever gets.
    `market` is what reporting the market's order gets, where the others follow it.
    """

    agent: str
    order: str
    ranking: tuple[str, ...]
    beats_truth: bool
    planned: Estimate
    truthful: Estimate
    gain: Estimate
    market: Estimate | None
    chances: tuple[ItemChance, ...]
    lotteries: int
    is_exact: bool
    seed: int
    cancelled: tuple[str, ...]
    stopped_by: StopCause | None
    seconds: float = field(compare=False)

    def __repr__(self) -> str:
        return f"<LotteryPlan for agent {self.agent!r}: {with_interval(self.planned)} expected>"

    @property
    def expected_utility(self) -> float:
        return float(self.planned.mean)

    @property
    def expected_gain(self) -> float:
        return float(self.gain.mean)

    def summary(self) -> str:
        """The gain, and what it rests on, a sentence a line."""
        truth = roughly(self.truthful.mean, 4)
        if self.beats_truth:
            verdict = (
                f"Before the lottery, agent {self.agent} can expect to gain "
                f"{with_interval(self.gain)}: {roughly(self.planned.mean, 4)} against {truth} "
                "for the truth."
            )
        else:
            verdict = (
                f"No list was found that beats the truth for agent {self.agent} before the "
                f"lottery, so report the truth: {truth} expected."
            )
        lines = [verdict]
        if self.market:
            lines.append(f"A list in the market's order gets {with_interval(self.market)}.")
        return "\n".join(lines + _basis_lines(self, self.stopped_by))

    def rows(self) -> Iterator[list[Any]]:
        """The ranking to report, with the chance of each item under the truth and the plan."""
        chances = {each.item: [each.truthful, each.planned] for each in self.chances}
        yield ["rank", "item", "truthful_chance", "planned_chance"]
        for rank, item in enumerate(self.ranking, start=1):
            yield [rank, item, *chances.get(item, [0.0, 0.0])]

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc plan --before-lottery --json` prints."""
        return {
            "agent": self.agent,
            "ranking": list(self.ranking),
            "expected_utility": plain(self.planned.mean),
            "expected_gain": plain(self.gain.mean),
            "beats_truth": self.beats_truth,
            "planned": self.planned.to_dict(),
            "truthful": self.truthful.to_dict(),
            "gain": self.gain.to_dict(),
            "market": self.market.to_dict() if self.market else None,
            "chances": [each._asdict() for each in self.chances],
            "order": self.order,
            "lotteries": self.lotteries,
            "exact": self.is_exact,
            "seed": self.seed,
            "stopped_by": self.stopped_by,
            "seconds": round(self.seconds, 6),
        }


@dataclass(frozen=True, repr=False)
class LotteryAudit(Answer):
    """Every agent's plan before the lottery, each made while the others follow their own lists.

    `mean_gain` is over the agents that have not withdrawn.
    """

    instance: Instance
    plans: Mapping[str, LotteryPlan]
    mean_gain: Estimate

    def __repr__(self) -> str:
        return f"<LotteryAudit: {len(self.can_gain)} of {len(self.plans)} agents can gain>"

    @property
    def can_gain(self) -> tuple[str, ...]:
        return tuple(agent for agent, plan in self.plans.items() if plan.beats_truth)

    def raised_items(self) -> tuple[RaisedItem, ...]:
        """The items that are worth ranking too high, those for the most agents first."""
        raised = defaultdict(list)
        for plan in self.plans.values():
            for chance in plan.chances:
                if chance.is_raised:
                    raised[chance.item].append(chance)
        found = (
            RaisedItem(
                item,
                len(chances),
                truthful=sum(each.truthful for each in chances) / len(chances),
                planned=sum(each.planned for each in chances) / len(chances),
            )
            for item, chances in raised.items()
        )
        return tuple(sorted(found, key=lambda each: -each.agents))

    def summary(self) -> str:
        """The findings in a few sentences."""
        return "\n".join(self.summary_lines())

    def summary_lines(self) -> list[str]:
        plans, count = self.plans.values(), len(participants_of(self.instance))
        if self.can_gain:
            most = max(plans, key=lambda plan: plan.gain.mean)
            share = percent(exact(len(self.can_gain) / count))
            lines = [
                f"Before the lottery, {len(self.can_gain):,} of {count:,} agents ({share}) can "
                f"expect to gain by lying. Agent {most.agent} gains most: "
                f"{with_interval(most.gain)}.",
                f"The mean expected gain of all agents is {with_interval(self.mean_gain)}.",
            ]
        else:
            lines = ["Before the lottery, no list was found by which an agent can expect to gain."]
        lines += _basis_lines(min(plans, key=lambda plan: plan.lotteries), self._stopped_by)
        return [*lines, "Nothing is proved: a better list may gain more."]

    @property
    def _stopped_by(self) -> StopCause | None:
        return next((plan.stopped_by for plan in self.plans.values() if plan.stopped_by), None)

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each agent."""
        utilities = ["truthful_utility", "expected_utility"]
        yield ["agent", *utilities, "expected_gain", "low", "high", "ranks_too_high", "ranking"]
        for agent, plan in self.plans.items():
            means = plain(plan.truthful.mean), plain(plan.planned.mean)
            raised = "; ".join(each.item for each in plan.chances if each.is_raised)
            yield [agent, *means, *plan.gain.to_dict().values(), raised, "; ".join(plan.ranking)]

    def to_dict(self, brief: bool = False) -> dict[str, Any]:
        """What `seqalloc audit --before-lottery --json` prints. `brief` leaves out the chances."""
        agents = [plan.to_dict() for plan in self.plans.values()]
        if brief:
            for entry in agents:
                del entry["chances"]
        return {
            "agents": agents,
            "summary": {
                "can_gain": list(self.can_gain),
                "mean_gain": self.mean_gain.to_dict(),
                "largest_gain": max(entry["expected_gain"] for entry in agents),
                "ranked_too_high": [each._asdict() for each in self.raised_items()],
                "cancelled": list(self.instance.cancelled),
                "stopped_by": self._stopped_by,
            },
        }


def _basis_lines(plan: LotteryPlan, stopped_by: StopCause | None) -> list[str]:
    if plan.is_exact and plan.lotteries == 1:
        lines = ["The lottery has only one outcome here, so `seqalloc solve` can give a proof."]
    elif plan.is_exact:
        lines = [f"The figures are means over all {plan.lotteries:,} seatings of {plan.order}."]
    else:
        lines = [
            f"The figures are estimates with 95% intervals, from {plan.lotteries:,} lotteries of "
            f"{plan.order} that the search never saw."
        ]
    others = "follow the market" if plan.market else "hand in the lists that were given"
    lines.append(f"They hold only if the others {others}, and the values are right.")
    if stopped_by:
        cause = "an interrupt" if stopped_by == "interrupt" else "the time limit"
        lines.append(f"The work was cut short by {cause}; more time may give a better list.")
    return lines + cancellation_lines(plan.cancelled)
