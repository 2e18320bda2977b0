"""One agent's view of what is left of a draft, ready for the kernels."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from seqalloc.base.errors import InputError, quote
from seqalloc.base.numbers import Exact
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.rules import DraftState, Rules, working_copy
from seqalloc.engine.sampling import kernels
from seqalloc.engine.sampling.appraiser import Appraiser, sparse
from seqalloc.engine.sampling.kernels import Array, Move, SampleInput, SampleState
from seqalloc.engine.sampling.opponents import Opponents
from seqalloc.engine.sampling.seating import Roster
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.simulation import simulate
from seqalloc.sports.depth import groups_of
from seqalloc.sports.drafters import market_order

_LARGEST_VALUE = 10**290  # sums over many samples must still fit a float

# About what the kernels spend, in nanoseconds. These size the work, so that no clock steers it.
_NS_PER_DRAFT, _NS_PER_STEP = 100, 12
_NS_PER_ITEM, _NS_PER_USEFUL_ITEM = 1.5, 6  # to read the agent's ranking, without a bench and with
_NS_PER_ENTRY = 0.6  # to read an opponent's
_NS_PER_PICK, _NS_PER_PAIR, _NS_PER_SLOT = 25, 0.5, 9  # to make a pick, sort it and seat it
_SLOWING_BY_RULES = 1.3


class Outcomes(NamedTuple):
    """How a ranking fares in each sample."""

    utilities: Array
    picks: Array
    """[sample, own turn]: the item."""
    lasts: Array
    """[sample, item]: at how many of the agent's turns it is, or would be, still there."""


class Simulator:
    """Rankings here are arrays of the kernels' entries. Threads may share a simulator.

    With a `guide`, utilities are counted by that lineup in place of the draft's own.
    """

    def __init__(self, instance: Instance, agent: str, guide: Lineup | None = None) -> None:
        self.instance, self.agent = instance, agent
        self.worth = worth = instance.values_of(agent)
        lineup = instance.lineup or Lineup((), bench=1)
        most = _LARGEST_VALUE // max((1, *lineup.weights))
        if not all(-most < amount < most for amount in (1, *worth.values(), *lineup.fallbacks)):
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
        kinds = [*(groups_of(instance, item) for item in self.items), ()]
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
        self.kind = np.array([numbers[kind] for kind in kinds])
        self.members = [np.flatnonzero(self.kind == number) for number in numbers.values()]
        """The items of each kind, best first. A kind is the groups that an item may play."""
        self.is_open = np.zeros(len(self.values), np.bool_)
        """[item]: whether the agent could take it at its next turn, if nothing more went."""
        self.is_open[encoding.numbered(encoding.board.open_items(agent))] = True
        self.has_bench = lineup.bench < 1 or not lineup.is_plain
        self._guided = Appraiser(guide or lineup, kinds, self.values)
        self._true = Appraiser(lineup, kinds, self.values) if guide else self._guided
        self._held = encoding.numbered(self.held).astype(np.uint32)
        self._exact = self._draft(rows, order)
        self._alone = self._draft({agent: 0}, [agent] * len(self.turns))

    def _draft(self, rows: dict[str, int], order: list[str]) -> tuple[SampleInput, SampleState]:
        encoding, instance = self._encoding, self.instance
        chosen = [encoding.agent_index[agent] for agent in rows]
        needed, room = (quota[chosen] for quota in encoding.quotas)
        closed = encoding.closed[chosen]
        has_rules = [bool(instance.clashes or instance.limits_of(agent)) for agent in rows]
        starts, others = encoding.clashes
        narrow_first = np.argsort(self._true.fits.sum(axis=0), kind="stable")
        starting = narrow_first[self._true.is_starting[narrow_first]]
        slot_starts, slots = sparse(self._true.fits[:, starting])
        rules = Rules(
            group=self.group.astype(np.int32),
            clash_starts=np.append(starts, starts[-1]),
            clash_items=others,
            tracks_closed=bool(instance.clashes),  # no one reads its ranking back to its own picks
        )
        given = SampleInput(
            rules=rules,
            order=np.array([rows[agent] for agent in order], np.uint32),
            turns=len(self.turns),
            is_unrestricted=~np.logical_or(has_rules, closed[:, encoding.copies > 0].any(axis=1)),
            slot_starts=slot_starts,
            slots=slots,
        )
        endless_passes = len(order) + 2
        draft = DraftState(
            copies=np.append(encoding.copies, endless_passes).astype(np.int32),
            closed=np.pad(closed, ((0, 0), (0, 1))),
            needed=needed,
            room=room,
            unmet=needed.sum(axis=1, dtype=np.int32),
            turns_left=np.array([encoding.board.turns_left[agent] for agent in rows], np.int32),
            place=np.zeros(len(rows), np.int32),
        )
        bundle = np.append(np.zeros(len(self.turns), np.uint32), self._held)
        return given, SampleState(draft, bundle, self._filled(starting))

    def _filled(self, slots: Array) -> Array:
        """Whether the items that are held fill each of these slots, the earlier ones by choice."""
        instance, lineup = self.instance, self.instance.lineup or Lineup(())
        starters = Lineup(tuple(lineup.slots[slot] for slot in slots)).assign(
            self.held, dict.fromkeys(self.held, 1), instance.groups, instance.eligible
        )
        return np.array([item is not None for item in starters], np.bool_)

    def _roster(self) -> Roster:
        return self._guided.roster(len(self.turns) + len(self.held))

    def _bundles(self, picks: Array) -> Array:
        return np.hstack((picks, np.tile(self._held, (len(picks), 1))))

    def true_utilities(self, outcomes: Outcomes) -> Array:
        """[sample]: the utility by the draft's own lineup, without the guide."""
        if self._true is self._guided:
            return outcomes.utilities
        return self._true.utilities(self._bundles(outcomes.picks))

    def worth_now(self, items: list[int]) -> Array:
        """The guided utility of what is held, with each of the items in turn."""
        return self._guided.utilities(self._bundles(np.array(items, np.uint32)[:, np.newaxis]))

    def entries(self, head: Iterable[str]) -> Array:
        """The ranking that starts with these items and goes on by value."""
        numbers = dict.fromkeys([*self._encoding.numbered(head), *range(len(self.items) + 1)])
        return 2 * np.array(list(numbers), np.uint32)

    def by_market(self) -> Array:
        market = self.instance.market
        return self.entries(filter(market.__contains__, market_order(self.instance)))

    @cached_property
    def _is_useful(self) -> Array:
        """[item]: whether it is open, and not behind enough of its kind that are sure to last."""
        is_useful = self.is_open.copy()
        for members in self.members:
            lasting = members[(self.is_open & ~self.opponents.is_within_reach)[members]]
            if lasting.size > len(self.turns):
                is_useful[members[members >= lasting[len(self.turns)]]] = False
        return is_useful

    def as_backups(self) -> Array:
        """All items, by what they count behind a full set of starters."""
        guided = self._guided
        gains = guided.gains[:, ~guided.is_starting].max(axis=1, initial=0)
        return np.argsort(-(gains + guided.bench * self.values)[:-1], kind="stable")

    def starters_first(self, ranking: Array | None = None) -> Array:
        """Starters by a ranking, or else by the market's; and then backups."""
        entries = self.by_market() if ranking is None else ranking
        would_start = (self._true.gains[:, self._true.is_starting] > 0).any(axis=1)
        starters = entries[(would_start & self._is_useful)[entries // 2]] + 1
        last = [2 * len(self.items)]
        return np.concatenate((starters, 2 * self.as_backups(), last)).astype(np.uint32)

    def named(self, items: Array) -> tuple[str, ...]:
        return tuple(self.items[item] for item in items.tolist() if item < len(self.items))

    def draft_cost(self, is_exact: bool = True) -> float:
        """About how many seconds one draft takes. It sizes work without reading a clock."""
        return self._draft_costs[is_exact]

    @cached_property
    def _draft_costs(self) -> tuple[float, float]:
        bundle = len(self.turns) + len(self.held)
        if self.has_bench:
            reading = _NS_PER_USEFUL_ITEM * self._is_useful.sum()
        else:
            reading = _NS_PER_ITEM * len(self.items)
        likely_gains = self._guided.gains[: self._steps + bundle]
        slots_per_item = (likely_gains > 0).sum(axis=1).mean() if bundle else 0
        per_pick = _NS_PER_PICK + _NS_PER_PAIR * bundle + _NS_PER_SLOT * slots_per_item
        own = reading + bundle * per_pick + _NS_PER_DRAFT
        others = _NS_PER_STEP * self._steps + _NS_PER_ENTRY * self.opponents.entries_read
        seconds_per_ns = 1e-9 * slowdown(kernels.play)
        if self.instance.limits or self.instance.clashes:
            seconds_per_ns *= _SLOWING_BY_RULES
        return float(seconds_per_ns * own), float(seconds_per_ns * (own + others))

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
        given, start = self._exact
        count, turns = len(samples), len(self.turns)
        lasts = np.tile(np.where(start.draft.copies > 0, turns, 0).astype(np.int32), (count, 1))
        outcomes = Outcomes(np.empty(count), np.empty((count, turns), np.uint32), lasts)
        return given, start, _copy(given, start), self._roster(), samples, ranking, *outcomes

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
        given, start = self._exact if lasts is None else self._alone
        if lasts is None:
            lasts = np.empty((len(samples), 0), np.int32)
        else:
            samples = np.empty((len(samples), 1, len(self.values)), np.uint32)  # never read
        rest = np.concatenate((ranking[:place], ranking[place + 1 :]))
        move = Move(int(ranking[place]), rest, place, first_turn)
        scratch = _copy(given, start), _copy(given, start), self._roster()
        return given, start, *scratch, samples, lasts, move, np.zeros(len(ranking))


def _copy(given: SampleInput, board: SampleState) -> SampleState:
    draft = working_copy(given.rules, board.draft)
    return SampleState(draft, board.bundle.copy(), board.is_filled.copy())
