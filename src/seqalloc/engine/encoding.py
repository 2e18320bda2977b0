"""What is left of a draft after its keepers and taken picks, as integer arrays."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.rules import NONE, DraftState, Rules
from seqalloc.model.draft import open_turns
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board

END = NONE
"""Ends each row of `rankings`."""


class Encoding:
    """Items are numbered by their place in `items`, agents by theirs in `instance.agents`.

    Items without a group share the last group, which has no limits. Arrays are built on first use.
    Copies share them, so they must not be changed.
    """

    def __init__(self, instance: Instance, items: Sequence[str] | None = None) -> None:
        self.instance = instance
        self.board = Board(instance)
        self.items = tuple(instance.items if items is None else items)
        self.item_index = {item: index for index, item in enumerate(self.items)}
        self.agent_index = {agent: index for index, agent in enumerate(instance.agents)}
        names = dict.fromkeys(instance.groups.values())
        for limits in (*instance.limits.values(), instance.my_limits):
            names.update(dict.fromkeys(limits))
        self.group_index = {group: index for index, group in enumerate(names)}

    def advising(self, agent: str) -> "Encoding":
        """The encoding of `instance.advising(agent)`."""
        if not self.instance.my_limits:
            return self
        other = copy(self)
        other.instance = self.instance.advising(agent)
        other.board = copy(self.board)
        other.board.instance = other.instance
        other.quotas = self.quotas[0].copy(), self.quotas[1].copy()
        other._set_quotas(agent, *other.quotas)
        return other

    @cached_property
    def rules(self) -> Rules:
        tracks_closed = bool(self.instance.clashes) or bool(self.copies.max(initial=0) > 1)
        return Rules(self.group, *self.clashes, tracks_closed)

    def start(self) -> DraftState:
        """The state before the first of `turns`. Play on a `working_copy` of it."""
        needed, room = self.quotas
        return DraftState(
            copies=self.copies,
            closed=self.closed,
            needed=needed,
            room=room,
            unmet=needed.sum(axis=1, dtype=np.int32),
            turns_left=self._turns_left,
            place=np.zeros(len(self.agent_index), np.int32),
        )

    @cached_property
    def _turns_left(self) -> SmallInts:
        return np.bincount(self.order, minlength=len(self.agent_index)).astype(np.int32)

    def numbered(self, items: Iterable[str]) -> SmallInts:
        return np.fromiter(map(self.item_index.__getitem__, items), np.int32)

    @cached_property
    def turns(self) -> list[int]:
        return open_turns(self.instance)

    @cached_property
    def order(self) -> SmallInts:
        """The agent of each of `turns`."""
        order = self.instance.order
        return np.array([self.agent_index[order[turn - 1]] for turn in self.turns], np.int32)

    @cached_property
    def rankings(self) -> SmallInts:
        """[agent, place]: the item, by `Instance.ranking_of`, and then `END`."""
        rows = np.full((len(self.agent_index), len(self.items) + 1), END, np.int32)
        first_user: dict[int, int] = {}  # agents that follow the market share one tuple
        for agent, row in self.agent_index.items():
            ranking = self.instance.ranking_of(agent)
            source = first_user.setdefault(id(ranking), row)
            if source == row:
                rows[row, : len(ranking)] = self.numbered(ranking)
            else:
                rows[row] = rows[source]
        return rows

    @cached_property
    def copies(self) -> SmallInts:
        """[item]: the copies left, or one more than the agents could ever take."""
        plenty = len(self.agent_index) + 1
        left = self.board.copies_left
        return np.minimum([left[item] for item in self.items], plenty).astype(np.int32)

    @cached_property
    def group(self) -> SmallInts:
        """[item]: its group."""
        groups, none = self.instance.groups, len(self.group_index)
        numbers = [self.group_index.get(groups.get(item, ""), none) for item in self.items]
        return np.array(numbers, np.int32)

    @cached_property
    def closed(self) -> NDArray[np.bool_]:
        """[agent, item]: whether it is banned, held already, or clashes with one that is held."""
        closed = np.zeros((len(self.agent_index), len(self.items)), np.bool_)
        for agent, items in self.instance.banned.items():
            closed[self.agent_index[agent], self.numbered(items)] = True
        for agent, items_held in self.board.held.items():
            for item in map(self.item_index.__getitem__, items_held):
                closed[self.agent_index[agent], item] = True
                if self.instance.clashes:
                    starts, others = self.clashes
                    closed[self.agent_index[agent], others[starts[item] : starts[item + 1]]] = True
        return closed

    @cached_property
    def quotas(self) -> tuple[SmallInts, SmallInts]:
        """[agent, group]: how many more the agent must take, and how many more it may take.

        Neither is above the agent's turns left plus one.
        """
        shape = len(self.agent_index), len(self.group_index) + 1
        needed, room = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        for agent in self.agent_index:
            self._set_quotas(agent, needed, room)
        return needed, room

    def _set_quotas(self, agent: str, needed: SmallInts, room: SmallInts) -> None:
        row = self.agent_index[agent]
        plenty = room[row] = self.board.turns_left[agent] + 1
        held = [self.instance.groups.get(item) for item in self.board.held[agent]]
        for group, (minimum, maximum) in self.instance.limits_of(agent).items():
            column = self.group_index[group]
            needed[row, column] = min(max(minimum - held.count(group), 0), plenty)
            if maximum is not None:
                room[row, column] = min(maximum - held.count(group), plenty)

    @cached_property
    def clashes(self) -> tuple[SmallInts, SmallInts]:
        """`starts, others`: item i clashes with `others[starts[i] : starts[i + 1]]`."""
        pairs = self.numbered(chain.from_iterable(self.instance.clashes)).reshape(-1, 2)
        both_ways = np.concatenate([pairs, pairs[:, ::-1]])
        both_ways = both_ways[np.argsort(both_ways[:, 0], kind="stable")]
        starts = np.searchsorted(both_ways[:, 0], np.arange(len(self.items) + 1))
        return starts.astype(np.int32), np.ascontiguousarray(both_ways[:, 1])
