"""The lotteries of a random order, each played once with everyone on their own list."""

import math
from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import chain, count, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.replay.record import Record, recorded
from seqalloc.engine.replay.replayer import tracking_rules
from seqalloc.engine.rules import NONE
from seqalloc.engine.sampling.opponents import Opponents
from seqalloc.model.instance import Instance
from seqalloc.model.orders import PATTERNS

_Agents = NDArray[np.intp]
_MANY = 20  # agents, whose seatings are far more than could be tried


class Lottery(NamedTuple):
    """A random order for a draft, of whose own order only each agent's number of turns counts."""

    instance: Instance
    order: str
    ranks: Mapping[str, int] | None
    seed: int


class Purpose(IntEnum):
    """Each has lotteries of its own, so that no list is scored on what it was fitted to."""

    FITTING, SCORING = range(2)


class LotteryDraws:
    """The same chances as `model.lottery.draw_order` gives, over arrays.

    A *line* is the agents in the order drawn: one for all rounds, or under `random` one for each.
    """

    def __init__(self, lottery: Lottery) -> None:
        self.lottery, instance = lottery, lottery.instance
        self.encoding = encoding = Encoding(instance)
        self.rules, self.start = tracking_rules(encoding), encoding.start()
        self._ranks = np.array([(lottery.ranks or {}).get(a, 0) for a in instance.agents])
        self._chooses = _choosing_rounds(instance)
        self._is_drawn_each_round = lottery.order == "random"
        if self._is_drawn_each_round:
            self._lines = [np.flatnonzero(row) for row in self._chooses]
        else:
            self._lines = [np.flatnonzero(self._chooses.any(axis=0))]
        self._market: Opponents | None = None
        if instance.market:  # its first row is for an advised agent, and is never drawn
            opponents = Opponents(encoding, [instance.agents[0], *instance.agents])
            self._market = None if opponents.are_known else opponents

    @property
    def has_market(self) -> bool:
        """Whether the lists of some agents are drawn too."""
        return self._market is not None

    def outcome_count(self) -> float:
        """How many equally likely drafts there are, or infinity for very many."""
        sizes = [len(equals) for line in self._lines for equals in self._by_rank(line)]
        if self.has_market or max(sizes, default=0) >= _MANY:
            return math.inf
        return math.prod(map(math.factorial, sizes))

    def every_record(self) -> Iterator[Record]:
        for lines in product(*map(self._arrangements, self._lines)):
            yield self._record(list(lines), self.encoding.rankings)

    def sampled_records(self, purpose: Purpose) -> Iterator[Record]:
        """Without end."""
        for index in count():
            seed = [self.lottery.seed, purpose, index]
            rng = np.random.default_rng(seed)
            shuffled = [rng.permutation(line) for line in self._lines]
            lines = [line[np.argsort(self._ranks[line], kind="stable")] for line in shuffled]
            yield self._record(lines, self._rankings([*seed, 1]))

    def _by_rank(self, line: _Agents) -> list[list[int]]:
        ranks = self._ranks[line]
        return [line[ranks == rank].tolist() for rank in np.unique(ranks)]

    def _arrangements(self, line: _Agents) -> list[_Agents]:
        choices = product(*map(permutations, self._by_rank(line)))
        return [np.fromiter(chain.from_iterable(parts), np.intp) for parts in choices]

    def _rankings(self, seed: list[int]) -> SmallInts:
        if self._market is None:
            return self.encoding.rankings
        drawn = self._market.draw(seed, 1)[0, 1:].astype(np.int32)
        drawn[drawn == len(self.encoding.items)] = NONE
        return drawn

    def _record(self, lines: list[_Agents], rankings: SmallInts) -> Record:
        if not self._is_drawn_each_round:
            (line,), runs_backward = lines, PATTERNS[self.lottery.order.removeprefix("random-")]
            rounds = (line[::-1] if runs_backward(i) else line for i in range(len(self._chooses)))
            lines = [seats[row[seats]] for seats, row in zip(rounds, self._chooses, strict=True)]
        order = np.concatenate([np.zeros(0, np.intp), *lines]).astype(np.int32)
        return recorded(self.rules, self.start, order, rankings)


def _choosing_rounds(instance: Instance) -> NDArray[np.bool_]:
    """[round, agent]: whether it has a turn then, which no keeper takes up."""
    own_turns: dict[str, list[bool]] = {agent: [] for agent in instance.agents}
    for turn, agent in enumerate(instance.order, start=1):
        own_turns[agent].append(turn not in instance.keepers)
    chooses = np.zeros((max(map(len, own_turns.values())), len(own_turns)), np.bool_)
    for column, turns in enumerate(own_turns.values()):
        chooses[: len(turns), column] = turns
    return chooses
