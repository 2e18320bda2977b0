"""When each item is sure to be full, whichever one agent lies, and whatever it reports.

With clashes or limits, a lie can make an item last longer, so the truthful draft proves nothing.
Instead each agent is followed along every *path* that it may take. At an item that may or may not
have a copy left, its path forks. Two counts for each item decide that, and they hold in every
draft with one liar, by induction over the turns:

- An agent that has requested the item on all its paths holds it, or has found it full. With c
  copies, it is full after c + 1 such agents, as only one of them can be the liar.
- If the other agents that hold it on some path, and the liar, are fewer than c, a copy is left.

`test_no_report_finds_an_item_after_its_deadline` holds this to exhaustive search.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.rules import NONE

_MOST_PATHS = 64  # an agent with more is given up, which costs less than following it


class _Path(NamedTuple):
    """Sets of items are bit masks."""

    place: int
    held: int
    closed: int
    requested: int


def full_turns(encoding: Encoding) -> SmallInts:
    """[agent, item]: a turn after which the others have left no copy, if this agent is the liar.

    It is the number of turns where none is known.
    """
    paths = _Paths(encoding)
    for turn, agent in enumerate(encoding.order.tolist()):
        paths.play(turn, agent)
    turns = np.full(encoding.closed.shape, len(encoding.order), np.int32)
    for item, copies in enumerate(paths.copies):
        requests = paths.sure_requests[item]
        if 0 < copies <= len(requests):
            first_agents = [agent for _, agent in requests[:copies]]
            turns[:, item] = requests[copies - 1][0]
            is_full_without_one = len(requests) > copies
            turns[first_agents, item] = (
                requests[copies][0] if is_full_without_one else len(encoding.order)
            )
    return turns


class _Paths:
    def __init__(self, encoding: Encoding) -> None:
        start, rules = encoding.start(), encoding.rules
        self.copies: list[int] = start.copies.tolist()
        self.sure_requests: list[list[tuple[int, int]]] = [[] for _ in self.copies]
        """[item]: the agents that have requested it on all their paths, each with the turn."""
        self._possible_holders = [0] * len(self.copies)
        self._full = _mask(start.copies == 0)
        self._rankings: list[list[int]] = encoding.rankings.tolist()
        self._paths = [{_Path(0, 0, _mask(row), 0)} for row in start.closed]
        self._requested = [0] * len(self._paths)
        self._may_hold = [0] * len(self._paths)
        self._turns_left: list[int] = start.turns_left.tolist()
        self._needed, self._room = start.needed.tolist(), start.room.tolist()
        self._has_limits = bool(encoding.instance.limits)
        self._members = [_mask(rules.group == group) for group in range(start.room.shape[1])]
        self._clashing = [
            sum(1 << other for other in set(others.tolist()))
            for others in np.split(rules.clash_items, rules.clash_starts[1:-1])
        ]

    def play(self, turn: int, agent: int) -> None:
        if not self._paths[agent]:
            return
        paths = {after for path in self._paths[agent] for after in self._next(agent, path)}
        self._turns_left[agent] -= 1
        requested, may_hold = -1, self._may_hold[agent]
        for path in paths:
            requested &= path.requested | self._full
            may_hold |= path.held
        if len(paths) > _MOST_PATHS:
            paths, may_hold = set(), (1 << len(self.copies)) - 1
        for item in _items(may_hold & ~self._may_hold[agent]):
            self._possible_holders[item] += 1
        for item in _items(requested & ~self._requested[agent] & ~self._full):
            self.sure_requests[item].append((turn, agent))
            if len(self.sure_requests[item]) > self.copies[item]:
                self._full |= 1 << item
        self._paths[agent] = paths
        self._requested[agent], self._may_hold[agent] = requested, may_hold

    def _next(self, agent: int, path: _Path) -> Iterator[_Path]:
        """Each way in which the agent's turn may end."""
        ranking, (place, held, closed, requested) = self._rankings[agent], path
        skipped = closed | self._full
        if self._has_limits:
            skipped |= self._barred(agent, held)
        while (item := ranking[place]) != NONE:
            place += 1
            bit = 1 << item
            if skipped & bit:
                continue
            requested |= bit
            yield _Path(place, held | bit, closed | self._clashing[item], requested)
            rivals = self._possible_holders[item] + 1  # the liar
            if self._may_hold[agent] & bit:
                rivals -= 1
            if rivals < self.copies[item]:
                return
        yield _Path(place, held, closed, requested)

    def _barred(self, agent: int, held: int) -> int:
        """The items of the groups for which `rules.is_barred` holds."""
        counts = [(held & members).bit_count() for members in self._members]
        unmet = [max(least - n, 0) for least, n in zip(self._needed[agent], counts, strict=True)]
        is_forced = sum(unmet) >= self._turns_left[agent]
        barred = 0
        for group, members in enumerate(self._members):
            if counts[group] >= self._room[agent][group] or (is_forced and not unmet[group]):
                barred |= members
        return barred


def _mask(flags: np.ndarray) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _items(mask: int) -> Iterator[int]:
    while mask:
        item = mask.bit_length() - 1
        mask ^= 1 << item
        yield item
