"""Allocation Response: can the agent get all of some items?"""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.budget import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    Budget,
    Progress,
    StopCause,
)
from seqalloc.base.checks import as_name_set
from seqalloc.model.draft import binding_caps, refuse_shared_seats
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.rules import Board
from seqalloc.model.simulation import Allocation, Pick, simulate
from seqalloc.questions.solve.run import bare_solve

_MOST_ITEMS_NAMED = 8


class Loss(NamedTuple):
    """A wanted item that is missed, with who takes its last copy and when, if anyone does."""

    item: str
    agent: str | None
    turn: int | None
    reason: str


@dataclass(frozen=True)
class Reach(Answer):
    """The answer of `reach`. `reachable` is None if a limit left the question open.

    Unless the items are reachable, `bundle` and `lost` describe the attempt that was made.
    """

    agent: str
    wanted: tuple[str, ...]
    reachable: bool | None
    ranking: tuple[str, ...] | None = field(repr=False)
    bundle: tuple[str, ...] = field(repr=False)
    lost: tuple[Loss, ...] = field(repr=False)
    reason: str | None
    stopped_by: StopCause | None = None

    @property
    def status(self) -> Literal["optimal", "limit"]:
        return "limit" if self.reachable is None else "optimal"

    def summary(self) -> str:
        items = _listed(self.wanted)
        if self.reachable:
            return f"Yes: agent {self.agent} can get {items}."
        if self.reachable is None:
            return f"Unknown whether agent {self.agent} can get {items}: {self.reason}."
        return f"No: agent {self.agent} cannot get {items}, as {self.reason}."

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each wanted item."""
        lost = {loss.item: loss.reason for loss in self.lost}
        yield ["item", "got", "reason"]
        yield from ([item, item not in lost, lost.get(item)] for item in self.wanted)

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc reach --json` prints."""
        return {
            "agent": self.agent,
            "wanted": list(self.wanted),
            "reachable": self.reachable,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "reason": self.reason,
            "ranking": None if self.ranking is None else list(self.ranking),
            "bundle": list(self.bundle),
            "lost": [loss._asdict() for loss in self.lost],
        }


def reach(
    instance: Instance,
    agent: str | int,
    items: Iterable[str | int],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Reach:
    """Decide whether some ranking gets `agent` all of `items`, and give one that does.

    This takes linear time, unless the draft has limits, clashes or shared seats. Then it may have
    to search as `solve` does, and only then do the time and memory limits apply.

    >>> rankings = {"1": list("abcd"), "2": list("cdab"), "3": list("abcd")}
    >>> draft = Instance(order="1231", rankings=rankings)
    >>> reach(draft, "1", ["b", "c"]).ranking
    ('c', 'b', 'a', 'd')
    >>> reach(draft, "1", ["a", "b"]).lost
    (Loss(item='b', agent='3', turn=3, reason='agent 3 takes it at turn 3'),)
    """
    require_order(instance)
    agent = instance.agent_named(agent)
    instance = instance.advising(agent)
    wanted = instance.items_named(as_name_set(items, "the wanted items", ()), "the wanted items")
    budget = Budget.of(time_limit, memory_limit, threads, progress, stop)
    start = Board(instance)
    held = set(start.held[agent])
    closed = {i: why for i in wanted if i not in held and (why := start.why_closed(agent, i))}
    missing = [item for item in wanted if item not in held and item not in closed]
    strategy, shortage = _claim_when_threatened(start, agent, missing)
    attempt = _Attempt(instance, agent, wanted, closed)
    if closed:
        item, why = next(iter(closed.items()))
        return attempt.answer(strategy, f"{item} is not open to it: {why}")
    # Without these rules, a pick only brings others' picks forward: no detour can help.
    if not (any(instance.limits.values()) or instance.clashes or binding_caps(instance)):
        return attempt.answer(strategy, shortage)
    first_try = attempt.answer(strategy, "")
    if first_try.reachable:
        return first_try
    if start.turns_left[agent] > 1:
        refuse_shared_seats(instance, "with more than one turn, the search of reach")
    return _search(attempt, budget)


def _claim_when_threatened(start: Board, agent: str, wanted: list[str]) -> tuple[list[str], str]:
    """Keep each turn in hand until someone is about to take the last copy of a wanted item.

    Returns the picks in order, and why the turns run short, if they do.
    """
    board, instance = start.copy(), start.instance
    unread = {name: iter(instance.ranking_of(name)) for name in set(instance.order) - {agent}}
    waiting = dict.fromkeys(wanted)
    claims: list[str] = []
    turns, shortage = 0, ""
    for turn in range(len(board.history) + 1, len(instance.order) + 1):
        picker, item = board.agent, board.keeper
        if item is None and picker == agent:
            turns += 1
        elif item is None:
            item = board.first_open(picker, unread[picker])
            while item in waiting and board.copies_left[item] == 1:
                del waiting[item]
                if len(claims) == turns:
                    shortage = shortage or _shortage([*claims, item], turns, f" before turn {turn}")
                    break
                claims.append(item)
                board.copies_left[item] = 0
                item = board.first_open(picker, unread[picker])
        board.play(item)
    if len(wanted) > turns:
        shortage = shortage or _shortage(wanted, turns, "")
    return [*claims, *waiting], shortage


def _shortage(items: Sequence[str], turns: int, when: str) -> str:
    count = {0: "no turn", 1: "only 1 turn"}.get(turns, f"only {turns} turns")
    return f"it must take {_listed(items)}{when}, and has {count} for that"


def _listed(items: Sequence[str]) -> str:
    names = list(items[:_MOST_ITEMS_NAMED]) or ["an empty set of items"]
    if len(items) > len(names):
        names.append(f"{len(items) - len(names):,} more")
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True)
class _Attempt:
    instance: Instance
    agent: str
    wanted: tuple[str, ...]
    closed: dict[str, str]

    def answer(self, strategy: Sequence[str], reason: str) -> Reach:
        """Replay the strategy. If it misses an item, answer no, for `reason`."""
        ranking = tuple(dict.fromkeys((*strategy, *self.instance.truthful_ranking(self.agent))))
        allocation = simulate(self.instance, {self.agent: ranking})
        bundle, lost = allocation.bundles[self.agent], self._losses(allocation)
        if lost:
            return Reach(self.agent, self.wanted, False, None, bundle, lost, reason)
        return Reach(self.agent, self.wanted, True, ranking, bundle, (), None)

    def _losses(self, allocation: Allocation) -> tuple[Loss, ...]:
        bundle = set(allocation.bundles[self.agent])
        takers: dict[str, list[Pick]] = {item: [] for item in self.wanted if item not in bundle}
        # Keepers are set aside before the draft, so they never take the last copy from a pick.
        for pick in sorted(allocation.picks, key=lambda p: p.turn not in self.instance.keepers):
            if pick.item in takers:
                takers[pick.item].append(pick)
        return tuple(self._loss(item, picks) for item, picks in takers.items())

    def _loss(self, item: str, picks: list[Pick]) -> Loss:
        seats = self.instance.seats.get(item, 1)
        if not picks or len(picks) < seats:
            why = "the agent has no turn for it, or its other picks close it"
            if any(item in cap.items for cap in binding_caps(self.instance).values()):
                why = f"its owner has no room, {why}"
            return Loss(item, None, None, self.closed.get(item, why))
        turn, taker, _ = picks[-1]
        verb = "keeps" if turn in self.instance.keepers else "takes"
        what = "it" if seats == 1 else "its last copy"
        return Loss(item, taker, turn, f"agent {taker} {verb} {what} at turn {turn}")


def _search(attempt: _Attempt, budget: Budget) -> Reach:
    """Best Response, with a value of 1 for each wanted item and 0 for the rest."""
    instance, agent, wanted = attempt.instance, attempt.agent, attempt.wanted
    counting = instance.replace(
        values={**instance.values, agent: dict.fromkeys(wanted, 1)}, lineup=None
    )
    result = bare_solve(
        counting,
        agent,
        time_limit=max(0, budget.time_limit - budget.seconds),
        memory_limit=budget.memory_limit,
        threads=budget.threads,
        progress=budget.progress,
        stop=budget.stop,
    )
    most = int(result.upper_bound)
    answer = attempt.answer(result.bundle, f"no ranking gets more than {most} of them")
    if answer.reachable or most < len(wanted):
        return answer
    cause = {"time": "at its time limit", "memory": "at its memory limit"}
    reason = f"the search stopped {cause.get(result.stopped_by or '', 'early')}"
    return replace(answer, reachable=None, reason=reason, stopped_by=result.stopped_by)
