"""After the draft: open seats for the agents that passed a turn, within every rule.

Agents are served in the order of their passes. Where no free seat suits one, seats that were
assigned earlier may be exchanged to make room; drafted picks never are. That is the augmenting
path of a matching. Without clashes, the agents' rules and the items' are each a matroid, so
shortest paths assign the most seats possible. With clashes they do if no one lacks two items.
`test_filling_assigns_as_many_as_can_be` holds both to exhaustive search.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from seqalloc.base.errors import some
from seqalloc.model.rules import Board

_ITEMS_NAMED = 3  # for each reason, to keep it to a line


class Assignment(NamedTuple):
    """A seat that was given after the draft."""

    agent: str
    item: str


class Unplaced(NamedTuple):
    """An agent that still lacks `missing` items."""

    agent: str
    missing: int
    reason: str


class _Move(NamedTuple):
    """An agent that needs a seat: for a pass, or in place of `leaves`, to make way for another."""

    agent: str
    leaves: str | None = None
    makes_way_for: "tuple[_Move, str] | None" = None
    """The earlier move, and the item that it takes."""

    def chain(self, item: str) -> Iterator[tuple["_Move", str]]:
        """This move with its item, and then each earlier one."""
        link: tuple[_Move, str] | None = (self, item)
        while link is not None:
            yield link
            link = link[0].makes_way_for


def fill_seats(board: Board) -> tuple[tuple[Assignment, ...], tuple[Unplaced, ...]]:
    """Assign seats on a finished board, which is changed."""
    turns = zip(board.instance.order, board.history, strict=True)
    passers = [agent for agent, item in turns if item is None]
    filler = _Filler(board)
    missing: Counter[str] = Counter()
    for agent in passers:
        if agent in missing or not filler.place(agent):
            missing[agent] += 1
    assigned = (
        Assignment(agent, item)
        for agent in dict.fromkeys(passers)
        for item in board.held[agent]
        if agent in filler.assignees[item]
    )
    unplaced = (Unplaced(agent, count, filler.why_not(agent)) for agent, count in missing.items())
    return tuple(assigned), tuple(unplaced)


class _Filler:
    def __init__(self, board: Board) -> None:
        self._board, self._draft = board, board.instance
        self._turns = Counter(self._draft.order)
        self.assignees: dict[str, list[str]] = defaultdict(list)
        # An item that a failed search has reached leads to no free seat, then or later.
        self._worth_trying = [item for item in self._draft.items if board.copies_left[item]]

    def place(self, agent: str) -> bool:
        """Give the agent one more item, by the shortest chain of moves. False if there is none."""
        unreached = dict.fromkeys(self._worth_trying)
        queue = deque([_Move(agent)])
        queued: set[Assignment] = set()
        while queue and unreached:
            move = queue.popleft()
            held = self._held_at(move)
            free = [item for item in unreached if not self._board.why_full(item)]
            for item in self._most_fitting_first(move.agent, free):
                if not self._why_barred(move.agent, item, held):
                    self._make(move, item)
                    return True
            allowed = [item for item in unreached if not self._why_barred(move.agent, item, held)]
            for item in allowed:
                del unreached[item]
                for seat in self._seats_in_the_way(item):
                    if seat not in queued:
                        queued.add(seat)
                        queue.append(_Move(seat.agent, seat.item, (move, item)))
        self._worth_trying = list(unreached)
        return False

    def why_not(self, agent: str) -> str:
        """Why each item that has a copy left is closed to the agent."""
        board, by_reason = self._board, defaultdict(list)
        for item in filter(board.copies_left.__getitem__, self._draft.items):
            reason = self._why_barred(agent, item, board.held[agent])
            by_reason[reason or "the owner has no room"].append(item)
        reasons = [f"{some(items, _ITEMS_NAMED)}: {why}" for why, items in by_reason.items()]
        return "; ".join([*reasons, "all else is full"]) if reasons else "every item is full"

    def _why_barred(self, agent: str, item: str, held: list[str]) -> str | None:
        return self._board.why_barred(agent, item, held, self._turns[agent] - len(held))

    def _held_at(self, move: _Move) -> list[str]:
        """What the agent holds as it makes this move. It may have made others in the chain."""
        held = set(self._board.held[move.agent])
        if move.makes_way_for is not None:
            earlier, its_item = move.makes_way_for
            own = [link for link in earlier.chain(its_item) if link[0].agent == move.agent]
            held.difference_update([move.leaves], (step.leaves for step, _ in own))
            held.update(item for _, item in own)
        return sorted(held)

    def _seats_in_the_way(self, item: str) -> Iterator[Assignment]:
        """The assigned seats of which any one, if given up, would make room in a full item."""
        items: tuple[str, ...] = (item,)
        if self._board.copies_left[item]:
            items = self._draft.shared_seats[self._board.owner_of[item]].items
        return (Assignment(agent, each) for each in items for agent in self.assignees[each])

    def _most_fitting_first(self, agent: str, items: list[str]) -> list[str]:
        """By the agent's values; then one that needs agents; then the one with most seats left."""
        draft, left = self._draft, self._board.copies_left
        values, minimums = draft.values_of(agent), draft.minimum_sizes

        def merit(item: str) -> tuple[object, ...]:
            is_short = would_start_short = False
            if item in minimums:
                size = draft.seats.get(item, 1) - left[item]
                is_short = 0 < size < minimums[item]
                would_start_short = size == 0 and minimums[item] > 1
            return values[item], is_short, not would_start_short, left[item]

        return sorted(items, key=merit, reverse=True)

    def _make(self, last: _Move, free_item: str) -> None:
        for move, item in last.chain(free_item):
            if move.leaves is not None:
                self._board.take_back(move.agent, move.leaves)
                self.assignees[move.leaves].remove(move.agent)
            self._board.give(move.agent, item)
            self.assignees[item].append(move.agent)
