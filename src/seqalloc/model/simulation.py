"""The plain simulator, through which every answer is replayed."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.checks import as_mapping
from seqalloc.base.errors import quote
from seqalloc.model.filling import Assignment, Unplaced, fill_seats
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.rules import Board


class Pick(NamedTuple):
    """One item going to one agent. Turns count from 1."""

    turn: int
    agent: str
    item: str


@dataclass(frozen=True, repr=False)
class Allocation(Answer):
    """How a draft went. `passes` are the turns at which nothing was taken.

    If `is_filled`, the seats `assigned` after the draft are in `bundles` too, and `unplaced` says
    who still has too few items, and why.
    """

    picks: tuple[Pick, ...]
    bundles: Mapping[str, tuple[str, ...]]
    passes: tuple[int, ...]
    is_filled: bool = False
    assigned: tuple[Assignment, ...] = ()
    unplaced: tuple[Unplaced, ...] = ()

    def bundle_of(self, agent: str) -> tuple[str, ...]:
        return self.bundles[agent]

    def summary(self) -> str:
        text = f"Agents: {len(self.bundles):,}. Picks: {len(self.picks):,}."
        if self.passes:
            text += f" Turns passed: {len(self.passes):,}."
        if self.is_filled:
            text += f" Seats assigned: {len(self.assigned):,}. Unplaced: {len(self.unplaced):,}."
        return text

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each pick. An assigned seat is a row with no turn."""
        yield list(Pick._fields)
        yield from map(list, self.picks)
        yield from ([None, agent, item] for agent, item in self.assigned)

    def __repr__(self) -> str:
        return f"<Allocation: {len(self.bundles)} agents, {len(self.picks)} picks>"

    def to_dict(self) -> dict[str, Any]:
        answer: dict[str, Any] = {
            "picks": [{"agent": pick.agent, "item": pick.item} for pick in self.picks],
            "bundles": {agent: list(bundle) for agent, bundle in self.bundles.items()},
            "passes": list(self.passes),
        }
        if self.is_filled:
            answer["assigned"] = [seat._asdict() for seat in self.assigned]
            answer["unplaced"] = [agent._asdict() for agent in self.unplaced]
        return answer


def simulate(
    instance: Instance, reports: Mapping[str, Iterable[str]] | None = None, *, fill: bool = False
) -> Allocation:
    """Run the draft. Agents in `reports` follow those rankings instead of their own.

    With `fill`, agents that passed a turn then get open seats, listed or not, within every rule.

    >>> draft = Instance(order="121", rankings={"1": list("abc"), "2": list("bca")})
    >>> simulate(draft).bundles
    {'1': ('a', 'c'), '2': ('b',)}
    >>> simulate(draft, {"1": list("bac")}).bundles["1"]
    ('b', 'a')
    >>> simulate(draft.replace(rankings={"1": ["a"], "2": ["b"]}), fill=True).assigned
    (Assignment(agent='1', item='c'),)
    """
    require_order(instance)
    reported = {
        instance.agent_named(agent): instance.items_named(ranking, f"the report of {quote(agent)}")
        for agent, ranking in as_mapping(reports, "the reports", ()).items()
    }
    instance = instance.advising(*reported)
    unread = {
        agent: iter(reported[agent] if agent in reported else instance.ranking_of(agent))
        for agent in dict.fromkeys(instance.order)
    }
    board = Board(instance)
    played, keeper_of = len(instance.taken), dict(instance.keepers).get
    for turn, agent in enumerate(instance.order[played:], played + 1):
        board.play(keeper_of(turn) or board.first_open(agent, unread[agent]))
    allocation = allocation_of(board)
    return _filled(allocation, board) if fill else allocation


def _filled(drafted: Allocation, board: Board) -> Allocation:
    assigned, unplaced = fill_seats(board)
    bundles = dict(drafted.bundles)
    for agent, item in assigned:
        bundles[agent] += (item,)
    return replace(drafted, bundles=bundles, is_filled=True, assigned=assigned, unplaced=unplaced)


def allocation_of(board: Board) -> Allocation:
    """The turns that have been played on a board."""
    picks, passes = [], []
    bundles: dict[str, list[str]] = {agent: [] for agent in board.instance.agents}
    for turn, (agent, item) in enumerate(zip(board.instance.order, board.history, strict=False), 1):
        if item is None:
            passes.append(turn)
        else:
            picks.append(Pick(turn, agent, item))
            bundles[agent].append(item)
    return Allocation(
        tuple(picks), {agent: tuple(items) for agent, items in bundles.items()}, tuple(passes)
    )
