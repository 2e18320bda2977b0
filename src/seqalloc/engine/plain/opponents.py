"""What the opponents do in a draft of single copies. It does not depend on the agent's values."""

from functools import cached_property

import numpy as np

from seqalloc.engine.arrays import Indices, Ints, SmallInts
from seqalloc.engine.counting import counted_deadlines
from seqalloc.model.draft import open_turns
from seqalloc.model.rules import Board

OWN = -1
"""Marks the advised agent's turns in an order."""


def has_plain_opponents(board: Board, agent: str) -> bool:
    """Whether each opponent takes the first item left on a fixed list, whatever it holds."""
    draft = board.instance
    if draft.clashes or (draft.seats and max(board.copies_left.values()) > 1):
        return False
    others = (name for name in draft.agents if name != agent and board.turns_left[name])
    return not draft.limits or not any(map(draft.limits_of, others))


def closed_items(board: Board, agent: str) -> set[str]:
    """Those that the agent may not take even while a copy is left, its limits aside."""
    return {*board.instance.banned.get(agent, ()), *board.held[agent]}


class PlainOpponents:
    """The draft up to the agent's last turn. An item's number is its place in `items`.

    Opponents with the same ranking share one list. `order` has the list of each turn, or `OWN`.
    Item number `len(items)` stands for "nothing".
    """

    def __init__(self, board: Board, agent: str) -> None:
        draft = board.instance
        self.items = list(filter(board.copies_left.__getitem__, draft.items))
        self.number = {name: index for index, name in enumerate(self.items)}
        pickers = [draft.order[turn - 1] for turn in open_turns(draft)]
        own_turns = [index for index, picker in enumerate(pickers) if picker == agent]
        useful_turns = own_turns[: len(self.items)]
        pickers = pickers[: useful_turns[-1] + 1] if useful_turns else []

        list_of = {agent: OWN}
        distinct_lists: dict[tuple[str, ...], int] = {}
        are_complete = True
        for opponent in dict.fromkeys(picker for picker in pickers if picker != agent):
            ranking = self._open_ranking(board, opponent)
            are_complete &= len(ranking) == len(self.items)
            within_reach = ranking[: len(pickers)]  # each turn uses up at most one item
            list_of[opponent] = distinct_lists.setdefault(within_reach, len(distinct_lists))
        if are_complete:
            # Later turns find nothing left. An agent that passed would have passed at them too.
            pickers = pickers[: len(self.items)]
        self.lists = [
            np.fromiter(map(self.number.__getitem__, ranking), np.int64)
            for ranking in distinct_lists
        ]
        self.order = np.fromiter(map(list_of.__getitem__, pickers), np.int64)
        self.own_turns = int(np.count_nonzero(self.order == OWN))

    def _open_ranking(self, board: Board, opponent: str) -> tuple[str, ...]:
        ranking, closed = board.instance.ranking_of(opponent), closed_items(board, opponent)
        if not closed and len(self.items) == len(board.instance.items):
            return ranking
        return tuple(item for item in ranking if item in self.number and item not in closed)

    @cached_property
    def padded_lists(self) -> Indices:
        """[list, place]: the item, and "nothing" from the list's end on."""
        longest = max(map(len, self.lists), default=0)
        padded = np.full((len(self.lists), longest + 1), len(self.items), np.uint32)
        for row, items in enumerate(self.lists):
            padded[row, : len(items)] = items
        return padded

    @cached_property
    def places(self) -> SmallInts:
        """[list, item]: its place. An item that the list leaves out comes after "nothing"."""
        length, nothing = self.padded_lists.shape[1], len(self.items)
        places = np.full((len(self.lists), nothing + 1), length, np.int32)
        for row, items in enumerate(self.lists):
            places[row, items] = np.arange(len(items))
        places[:, nothing] = length - 1
        return places

    @cached_property
    def counted_deadlines(self) -> Ints:
        return counted_deadlines(self.lists, self.order == OWN, len(self.items) + 1)
