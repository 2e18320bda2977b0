"""One agent's view of what is left of a draft, ready for the kernels."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from seqalloc.base.errors import InputError, quote
from seqalloc.base.numbers import Exact
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.sampling import kernels
from seqalloc.engine.sampling.kernels import QUOTAS, SPARE, Array, Move, Position, Roster, Setting
from seqalloc.engine.sampling.opponents import Opponents
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.simulation import simulate

_LARGEST_VALUE = 10**290  # sums over many samples must still fit a float


class Outcomes(NamedTuple):
    """How a ranking fares in each sample."""

    utilities: Array
    picks: Array
    """[sample, own turn]: the item."""
    lasts: Array
    """[sample, item]: at how many of the agent's turns it is, or would be, still there."""


class Simulator:
    """Rankings here are arrays of the kernels' entries. Threads may share a simulator."""

    def __init__(self, instance: Instance, agent: str) -> None:
        self.instance, self.agent = instance, agent
        self.worth = worth = instance.values_of(agent)
        if not all(-_LARGEST_VALUE < value < _LARGEST_VALUE for value in worth.values()):
            raise InputError(
                f"the values of agent {quote(agent)} are too large to average",
                "scale them down, or use borda",
            )
        self.items = tuple(sorted(instance.truthful_ranking(agent), key=lambda item: -worth[item]))
        self.values = np.array([*(float(worth[item]) for item in self.items), 0.0])
        self._encoding = encoding = Encoding(instance, self.items)
        self.turns = [turn for turn in encoding.turns if instance.order[turn - 1] == agent]
        """The agent's turns that are still to be chosen."""
        self.held = tuple(encoding.board.held[agent])

        last = self.turns[-1] if self.turns else 0
        order = [instance.order[turn - 1] for turn in encoding.turns if turn <= last]
        rows = {name: row for row, name in enumerate(dict.fromkeys([agent, *order]))}
        self.opponents = Opponents(encoding, list(rows))
        self._steps = len(order)
        self.is_on_turn = order[:1] == [agent]
        self.group = np.append(encoding.group, len(encoding.group_index)).astype(np.uint32)
        self.members = [np.flatnonzero(self.group == group) for group in np.unique(self.group)]
        """Each group's items, best first."""
        self.is_open = np.zeros(len(self.values), np.bool_)
        """[item]: whether the agent could take it at its next turn, if nothing more went."""
        self.is_open[encoding.numbered(encoding.board.open_items(agent))] = True
        lineup = instance.lineup or Lineup((), bench=1)
        self._lineup = Lineup(tuple(sorted(lineup.slots, key=len)), lineup.bench)  # flex slots last
        self.has_bench = lineup.bench < 1
        self._starters = self._lineup.assign(self.held, worth, instance.groups)
        self._exact = self._draft(rows, order)
        self._alone = self._draft({agent: 0}, [agent] * len(self.turns))

    def _draft(self, rows: dict[str, int], order: list[str]) -> tuple[Setting, Position]:
        encoding, instance = self._encoding, self.instance
        chosen = [encoding.agent_index[agent] for agent in rows]
        needed, room = (quota[chosen] for quota in encoding.quotas)
        agents = np.zeros((len(rows), QUOTAS + 2 * needed.shape[1]), np.int32)
        agents[:, QUOTAS::2], agents[:, QUOTAS + 1 :: 2] = needed, room
        agents[:, SPARE] = [encoding.board.turns_left[agent] for agent in rows] - needed.sum(axis=1)
        closed = encoding.closed[chosen]
        has_rules = [bool(instance.clashes or instance.limits_of(agent)) for agent in rows]
        starts, others = encoding.clashes
        fitting = [
            [index for index, slot in enumerate(self._lineup.slots) if group in slot]
            for group in [*encoding.group_index, None]
        ]
        rules = Setting(
            order=np.array([rows[agent] for agent in order], np.uint32),
            group=self.group,
            closed=closed,
            clash_starts=np.append(starts, starts[-1]),
            clash_others=others,
            is_unrestricted=~np.logical_or(has_rules, closed[:, encoding.copies > 0].any(axis=1)),
            slot_starts=np.cumsum([0, *map(len, fitting)], dtype=np.uint32),
            slots=np.array([slot for row in fitting for slot in row], np.uint32),
        )
        board = Position(
            copies=np.append(encoding.copies, len(order) + 2).astype(np.int32),
            agents=agents,
            clashing=np.zeros((len(rows), len(self.items) if instance.clashes else 0), np.bool_),
            bundle=np.array([0] * len(self.turns) + [*encoding.numbered(self.held)], np.uint32),
            is_filled=np.array([item is not None for item in self._starters], np.bool_),
        )
        return rules, board

    def _roster(self) -> Roster:
        board = self._exact[1]
        seating = np.empty((3, len(board.is_filled)), np.int32)
        return Roster(self.values, float(self._lineup.bench), board.bundle.copy(), seating)

    def entries(self, head: Iterable[str]) -> Array:
        """The ranking that starts with these items and goes on by value."""
        numbers = dict.fromkeys([*self._encoding.numbered(head), *range(len(self.items) + 1)])
        return 2 * np.array(list(numbers), np.uint32)

    def by_market(self) -> Array:
        market = self.instance.market
        priced = filter(market.__contains__, self.instance.items)
        return self.entries(sorted(priced, key=lambda item: market[item].mean))

    def starters_first(self) -> Array:
        """Starters in the market's order, and then anything by value."""
        entries = self.by_market()
        starters = entries[self.values[entries // 2] > 0] + 1  # no other item would start
        return np.concatenate((starters, self.entries([])))

    def named(self, items: Array) -> tuple[str, ...]:
        return tuple(self.items[item] for item in items.tolist() if item < len(self.items))

    def draft_cost(self, is_exact: bool = True) -> float:
        """About how many seconds one draft takes. It sizes work without reading a clock."""
        bundle = len(self.turns) + len(self.held)
        own = (2.5 if self.has_bench else 1.5) * len(self.items) + bundle * (25 + bundle / 2) + 100
        slowing = 1.4 if self.instance.limits or self.instance.clashes else 1
        return 1e-9 * slowing * (own + is_exact * (12 * self._steps + 0.6 * self.opponents.entries))

    def sample_cost(self, plays: int) -> float:
        """About how many seconds it takes to draw a sample, and `play` it so many times."""
        return self.opponents.draw_cost + 2 * plays * self.draft_cost()

    def play(self, ranking: Array, samples: Array) -> Outcomes:
        arguments = self._play_arguments(ranking, samples)
        kernels.play(*arguments)
        return Outcomes(*arguments[-3:])

    def replay(self, ranking: Array, sample: Array) -> Exact:
        """A plain ranking's utility by the plain simulator, with which the kernel must agree."""
        draft = self.opponents.revealed(sample)
        bundle = simulate(draft, {self.agent: self.named(ranking // 2)}).bundles[self.agent]
        picks = self.play(ranking, sample[np.newaxis]).picks[0]
        if set(bundle) != {*self.held, *self.named(picks)}:
            raise RuntimeError("the compiled draft differs from the plain one; please report this")
        return draft.utility(self.agent, bundle)

    def _play_arguments(self, ranking: Array, samples: Array) -> tuple[Any, ...]:
        rules, start = self._exact
        count, turns = len(samples), len(self.turns)
        lasts = np.repeat([(start.copies > 0) * np.int32(turns)], count, axis=0)
        outcomes = Outcomes(np.empty(count), np.empty((count, turns), np.uint32), lasts)
        return rules, start, _copy(start), self._roster(), samples, ranking, *outcomes

    def try_places(
        self, ranking: Array, place: int, first_turn: int, samples: Array, lasts: Array | None
    ) -> tuple[Array, int]:
        """What moving the entry at `place` to each place gains in all, and the drafts that took.

        Places that were not tried gain minus infinity. Given `lasts`, opponents do not react to
        the move, which is several times as fast.
        """
        arguments = self._try_arguments(ranking, place, first_turn, samples, lasts)
        first_place, drafts = kernels.try_places(*arguments)
        rises = arguments[-1]
        rises[0] = 0  # the same for every place, and large enough to cost precision
        gains = rises[:-1].cumsum()
        gains -= gains[place]
        gains[:first_place] = -np.inf
        return gains, drafts

    def _try_arguments(
        self, ranking: Array, place: int, first_turn: int, samples: Array, lasts: Array | None
    ) -> tuple[Any, ...]:
        rules, start = self._exact if lasts is None else self._alone
        lasts = np.empty((len(samples), 0), np.int32) if lasts is None else lasts
        rest = np.concatenate((ranking[:place], ranking[place + 1 :]))
        move = Move(int(ranking[place]), rest, place, first_turn)
        scratch = _copy(start), _copy(start), self._roster()
        return rules, start, *scratch, samples, lasts, move, np.zeros(len(ranking))


def _copy(board: Position) -> Position:
    return Position._make(array.copy() for array in board)
