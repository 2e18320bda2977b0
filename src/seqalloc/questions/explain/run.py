"""Why a ranking works: who threatens each pick, what can wait, and the crucial policy."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Budget, Progress
from seqalloc.base.errors import InputError, quote
from seqalloc.model.draft import free_turns, refuse_shared_seats
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Result
from seqalloc.model.simulation import simulate
from seqalloc.questions.explain.threats import last_turn_before, postponed, threats
from seqalloc.questions.solve.run import bare_solve


class Reason(NamedTuple):
    """One pick, and what would become of its item if the agent made only its other picks.

    `rival` would take the last copy at `rival_turn`; both are None if no one would.
    `lasts_until` is the agent's last turn at which a copy would still be there.
    """

    turn: int
    item: str
    rival: str | None
    rival_turn: int | None
    lasts_until: int

    @property
    def can_wait(self) -> bool:
        return self.lasts_until > self.turn


@dataclass(frozen=True)
class Explanation(Answer):
    """The reasons for a result's picks, and how late the agent's turns could come at no loss.

    In `crucial_instance` the agent's turns come later, and `crucial_ranking` still gets the
    result's utility. If `crucial_proved`, the next step later for any of those turns is a loss.
    Only if `any_delay_loses` does that prove the same of a longer delay.
    """

    agent: str
    picks: tuple[Reason, ...] = field(repr=False)
    turns: tuple[int, ...] = field(repr=False)
    crucial_instance: Instance
    crucial_ranking: tuple[str, ...] = field(repr=False)
    crucial_proved: bool

    @property
    def crucial_policy(self) -> tuple[str, ...]:
        return self.crucial_instance.order

    @property
    def crucial_turns(self) -> tuple[int, ...]:
        """Where each of `turns`, the agent's turns that have a choice, is in the crucial policy."""
        return tuple(free_turns(self.crucial_instance, self.agent))

    @property
    def any_delay_loses(self) -> bool:
        """A later turn can gain only by dodging a bad item, or by way of a rule."""
        draft = self.crucial_instance
        has_rules = draft.seats or draft.limits or draft.clashes or draft.banned
        return self.crucial_proved and not (has_rules or _has_bad_items(draft, self.agent))

    def summary(self) -> str:
        """How late the turns could come, and what is proved of later ones."""
        pairs = zip(self.turns, self.crucial_turns, strict=True)
        moves = ", ".join(f"{turn} to {latest}" for turn, latest in pairs if latest > turn)
        lines = [f"These turns could all come later at no loss: {moves}."] if moves else []
        further = "further " if moves else ""
        if self.any_delay_loses:
            lines.append(f"Any {further}delay of a turn would be a loss.")
        elif not self.crucial_proved:
            lines.append("Whether a turn could come later than this is not proved.")
        elif min(self.crucial_turns, default=0) + len(self.turns) > len(self.crucial_policy):
            lines.append("No turn can come later than that.")
        else:
            lines.append(
                f"A {further}delay of one turn by one step would be a loss. "
                "Nothing is proved of longer delays."
            )
        return "\n".join(lines)

    def rows(self) -> Iterator[list[Any]]:
        yield [*Reason._fields, "can_wait"]
        yield from ([*pick, pick.can_wait] for pick in self.picks)

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc solve --explain --json` prints under `explanation`."""
        keepers = self.crucial_instance.keepers
        return {
            "picks": [{**pick._asdict(), "can_wait": pick.can_wait} for pick in self.picks],
            "turns": list(self.turns),
            "crucial_turns": list(self.crucial_turns),
            "crucial_policy": list(self.crucial_policy),
            "crucial_keepers": {str(turn): item for turn, item in keepers.items()},
            "crucial_ranking": list(self.crucial_ranking),
            "crucial_proved": self.crucial_proved,
            "any_delay_loses": self.any_delay_loses,
        }


def _has_bad_items(draft: Instance, agent: str) -> bool:
    return min(draft.values_of(agent).values(), default=0) < 0


def explain(
    instance: Instance,
    result: Result,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Explanation:
    """Explain a result that `solve` gave for this instance.

    Proving the crucial policy takes about one more search for each turn. If the result is not
    optimal, or a limit is reached, the policy still loses nothing but may not be the latest.

    >>> from seqalloc import solve
    >>> rankings = {"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
    >>> draft = Instance(order="13221", rankings=rankings)
    >>> why = explain(draft, solve(draft, "1"))
    >>> why.picks[0]
    Reason(turn=1, item='b', rival='2', rival_turn=4, lasts_until=1)
    >>> "".join(why.crucial_policy), why.crucial_proved
    ('32121', True)
    """
    require_order(instance)
    if not isinstance(result, Result):
        raise InputError(f"{quote(result)} is not a Result", "pass what solve returned")
    refuse_shared_seats(instance, "an explanation", "solve the draft without one")
    agent = result.agent
    instance = instance.advising(agent)
    if simulate(instance, {agent: result.ranking}) != result.allocation:
        raise InputError("the result is not from this draft", "pass the draft that was solved")
    delay = _Delay(instance, result, Budget.of(time_limit, memory_limit, threads, progress, stop))
    turns = free_turns(instance, agent)
    picks = tuple(
        Reason(
            turn=pick.turn,
            item=pick.item,
            rival=threat.agent if threat else None,
            rival_turn=threat.turn if threat else None,
            lasts_until=last_turn_before(turns, threat),
        )
        for pick, threat in threats(instance, agent, result.allocation).items()
    )
    proved = result.status == "optimal" and delay.put_off_all_turns()
    return Explanation(agent, picks, tuple(turns), delay.draft, delay.ranking, proved)


class _Delay:
    """A draft whose turns move ever later, with a ranking that keeps the utility in it."""

    def __init__(self, instance: Instance, result: Result, budget: Budget) -> None:
        self._agent, self._utility, self._budget = result.agent, result.utility, budget
        values = instance.values_of(result.agent)
        self._takes_bad_item = any(values[item] < 0 for item in result.bundle)
        self._adopt(instance, result)

    def put_off_all_turns(self) -> bool:
        """Try other bundles, which may tie and allow later turns. False if a limit cut it short."""
        # A later turn never gains, unless it dodges a bad item. Then failures must be tried again.
        has_bad_items = _has_bad_items(self.draft, self._agent)
        try:
            while True:
                before = self.draft
                for index in reversed(range(len(free_turns(before, self._agent)))):
                    if not self._put_off(index):
                        return False
                if self.draft is before or not has_bad_items:
                    return True
        except KeyboardInterrupt:
            return False

    def _put_off(self, index: int) -> bool:
        """Move one turn later until that is a loss. False if a limit cut it short."""
        steps = 1
        while True:
            turns = free_turns(self.draft, self._agent)
            if turns[index] + steps in (*turns, len(self.draft.order) + 1):
                return True
            if self._budget.exceeded():
                return False
            turns[index] += steps + 1
            later = postponed(self.draft, self._agent, turns)
            result = self._solve(later)
            if result.utility >= self._utility:
                self._adopt(later, result)
                steps = 1
            elif result.upper_bound >= self._utility:
                return False
            elif self._takes_bad_item:  # which a longer delay may dodge
                steps += 1
            else:
                return True

    def _adopt(self, draft: Instance, result: Result) -> None:
        """Take over a result, with each of its picks put off until its item is threatened."""
        agent, end = self._agent, len(draft.order) + 1
        due = {
            pick.item: threat.turn if threat else end
            for pick, threat in threats(draft, agent, result.allocation).items()
        }
        passes = [end] * (len(free_turns(draft, agent)) - len(due))
        latest = postponed(draft, agent, [*sorted(due.values()), *passes])
        ranking = tuple(dict.fromkeys((*sorted(due, key=due.__getitem__), *result.ranking)))
        # Minimums that cannot be met may forbid taking the items in order of their threats.
        if set(simulate(latest, {agent: ranking}).bundles[agent]) == set(result.bundle):
            self.draft, self.ranking = latest, ranking
        else:
            self.draft, self.ranking = draft, result.ranking

    def _solve(self, draft: Instance) -> Result:
        budget = self._budget

        def report(progress: Progress) -> None:
            if budget.progress:
                budget.progress(Progress(budget.seconds))

        result = bare_solve(
            draft,
            self._agent,
            time_limit=max(0, budget.time_limit - budget.seconds),
            memory_limit=budget.memory_limit,
            threads=budget.threads,
            progress=report,
            stop=budget.stop,
        )
        report(Progress(budget.seconds))
        return result
