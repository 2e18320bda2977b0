"""Fit each agent's ranking to some lotteries, and score it by real replays on others."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, permutations
from typing import NamedTuple

import numpy as np

from seqalloc.base.budget import Budget, StopCause
from seqalloc.base.estimates import Estimate, estimate
from seqalloc.base.numbers import exact
from seqalloc.engine.arrays import Floats, SmallInts
from seqalloc.engine.lottery.adviser import Adviser
from seqalloc.engine.lottery.climb import write_lasts
from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.replay.changes import Replay, new_replay, replay_reports
from seqalloc.engine.replay.record import Record
from seqalloc.engine.rules import NONE
from seqalloc.model.instance import Instance
from seqalloc.model.simulation import simulate
from seqalloc.model.turns import round_count
from seqalloc.questions.lottery.draws import Lottery, LotteryDraws, Purpose
from seqalloc.questions.lottery.results import ItemChance, LotteryPlan
from seqalloc.sports.drafters import market_order
from seqalloc.sports.guide import guide

BATCHES = 20
"""An interval comes from the means of so many equal batches of lotteries, which allows for skew."""

# How many lotteries there are. Small drafts and single plans can afford the most.
_FEWEST_FITTED, _MOST_FITTED = 100, 1000
_FEWEST_SCORED, _MOST_SCORED = 200, 2000
_PICKS_IN_A_PASS = 60_000_000  # of the climbs of all agents: about half a second
_PLACES_READ = 30_000_000  # in lists, by the replays that score all agents: about a second
_TURNS_CHANGED_BY_A_PICK = 10  # in a school; in a league, nearly all that follow
_TURNS_RECORDED = 6_000_000  # in the truthful lotteries of one purpose: about half a second
_SLOTS_PER_PICK = 4  # seating an item among so many slots costs as much as picking it

# Turns of real replays, for all agents, that may go into trying rankings.
_TURNS_FOR_EVERY_RANKING = 30_000_000
_TURNS_FOR_ALL_MOVES = 10_000_000
_MOST_ITEMS_TO_PERMUTE = 9
_TURNS_PER_CALL = 1_000_000  # a few hundredths of a second

_DRAWS_DUE, _FITTING_DUE = 0.2, 0.7  # shares of the time limit
_GUIDE_SHARE = Fraction(1, 100)  # enough to outweigh the noise of sampling
_DIGITS = 12  # kept of a mean, which leaves out the dust of sums of floats


class LotteryEffort(NamedTuple):
    """How many lotteries to fit to and to score on, and how many agents share the work."""

    fitted: int
    scored: int
    agents: int

    @classmethod
    def of(cls, instance: Instance, agents: int, scored: int | None = None) -> "LotteryEffort":
        rounds = max(round_count(instance.order), 1)
        affordable = _TURNS_RECORDED // max(len(instance.order), 1)
        slots = len(instance.lineup.slots) if instance.lineup else 0
        picks = agents * len(instance.items) * rounds**2 * (1 + slots // _SLOTS_PER_PICK)
        fitted = max(_FEWEST_FITTED, min(_PICKS_IN_A_PASS // picks, affordable, _MOST_FITTED))
        if scored is None:
            changed = min(_TURNS_CHANGED_BY_A_PICK * rounds, max(len(instance.order), 1))
            replayable = _PLACES_READ // (agents * changed * len(instance.items))
            scored = max(_FEWEST_SCORED, min(replayable, affordable, _MOST_SCORED))
        return cls(fitted, BATCHES * math.ceil(scored / BATCHES), agents)


class Scored(NamedTuple):
    plan: LotteryPlan
    batch_gains: tuple[float, ...]
    """The plan's mean gain in each batch, or its one mean over all the seatings."""


class LotterySearch:
    """The plans of some agents, which share each lottery's truthful run.

    Work is sized in advance, so the clock decides nothing unless `stopped_by` is set.
    """

    def __init__(
        self, lottery: Lottery, agents: Sequence[str], effort: LotteryEffort, budget: Budget
    ) -> None:
        self.draws, self.effort, self.budget = LotteryDraws(lottery), effort, budget
        self.stopped_by: StopCause | None = None
        self.is_exact = self.draws.outcome_count() <= effort.scored
        self._advisers = [
            Adviser(self.draws.encoding, agent, guide(lottery.instance, agent, _GUIDE_SHARE))
            for agent in agents
        ]
        self._rows = np.array([adviser.row for adviser in self._advisers], np.int32)
        self._most_turns = max(adviser.turns for adviser in self._advisers)
        self._replay: Replay | None = None
        self._market_order = self.draws.encoding.numbered(market_order(lottery.instance))

    def run(self) -> list[Scored]:
        rankings = self._fitted()
        truths = [adviser.truth for adviser in self._advisers]
        strategies = [rankings, truths]
        if self.draws.has_market:
            strategies.append([self._market_order] * len(rankings))
        reporters, reports = np.tile(self._rows, len(strategies)), np.concatenate(strategies)
        records = self._records(Purpose.SCORING, self.effort.scored, due=1)
        first = next(records)
        picks = [self._picks(first, reporters, reports)]
        if self.effort.agents == 1:
            self._check(first, rankings[0], picks[0][0])
        picks += [self._picks(record, reporters, reports) for record in records]
        by_strategy = np.split(np.stack(picks, axis=1), len(strategies))  # [agent, lottery, turn]
        return list(map(self._scored, self._advisers, rankings, *by_strategy))

    def _is_past(self, share: float) -> bool:
        if self.budget.stop is not None and self.budget.stop.is_set():
            self.stopped_by = "interrupt"
        elif self.budget.seconds >= share * self.budget.time_limit:
            self.stopped_by = "time"
        else:
            return False
        return True

    def _records(self, purpose: Purpose, count: int, due: float) -> Iterator[Record]:
        """All the seatings however late, or else whole batches of draws, and at least one."""
        if self.is_exact:
            yield from self.draws.every_record()
            return
        sampled = self.draws.sampled_records(purpose)
        for done in range(0, count, BATCHES):
            if done and self._is_past(due):
                return
            yield from islice(sampled, BATCHES)

    def _fitted(self) -> list[SmallInts]:
        items, turns = len(self.draws.encoding.items), len(self.draws.encoding.turns)
        count = int(self.draws.outcome_count()) if self.is_exact else self.effort.fitted
        turns_per_ranking = self.effort.agents * count * turns
        can_try_moves = items**2 * turns_per_ranking <= _TURNS_FOR_ALL_MOVES
        can_try_all = items <= _MOST_ITEMS_TO_PERMUTE and (
            math.factorial(items) * turns_per_ranking <= _TURNS_FOR_EVERY_RANKING
        )
        kept, lasts = [], []
        for record in self._records(Purpose.FITTING, count, _DRAWS_DUE):
            lasts.append(np.empty((len(self._rows), items), np.int32))
            write_lasts(record, self.draws.start.copies, self._rows, lasts[-1])
            if can_try_moves or can_try_all:
                kept.append(record)
        rankings = []
        for adviser, own_lasts in zip(self._advisers, np.stack(lasts, axis=1), strict=True):
            ranking = self._climbed(adviser, own_lasts)
            if can_try_all:
                every = np.array(list(permutations(adviser.truth.tolist())), np.int32)
                ranking = self._best_of(adviser, every, kept, fallback=ranking)
            elif can_try_moves:
                ends = [self._polished(adviser, start, kept) for start in (adviser.truth, ranking)]
                ranking = self._best_of(adviser, np.array(ends), kept, fallback=ranking)
            rankings.append(ranking)
        return rankings

    def _climbed(self, adviser: Adviser, lasts: SmallInts) -> SmallInts:
        """From the truth, and against a market also from its order."""
        starts = [adviser.truth]
        if self.draws.has_market:
            starts.append(self._market_order)
        return adviser.climb(starts, lasts, lambda: self._is_past(_FITTING_DUE))

    def _polished(self, adviser: Adviser, ranking: SmallInts, records: list[Record]) -> SmallInts:
        """Make the best move by real replays while one gains. In a small draft the others react."""
        while True:
            best = self._best_of(adviser, _with_moves(ranking), records, fallback=ranking)
            if np.array_equal(best, ranking):
                return ranking
            ranking = best

    def _best_of(
        self, adviser: Adviser, rankings: SmallInts, records: list[Record], fallback: SmallInts
    ) -> SmallInts:
        """The first of the best by real replays, or `fallback` if time runs out."""
        turns = max(len(self.draws.encoding.turns), 1)
        size = max(1, _TURNS_PER_CALL // slowdown(replay_reports) // turns)
        totals = np.zeros(len(rankings))
        for start in range(0, len(rankings), size):
            part = rankings[start : start + size]
            reporters = np.full(len(part), adviser.row, np.int32)
            for record in records:
                if self._is_past(_FITTING_DUE):
                    return fallback
                picks = self._picks(record, reporters, part)
                totals[start : start + size] += adviser.utilities(picks)
        is_best = totals >= totals.max() - adviser.tolerance * len(records)
        best: SmallInts = rankings[is_best.argmax()]
        return best

    def _picks(self, record: Record, reporters: SmallInts, reports: SmallInts) -> SmallInts:
        """[report, turn]: the reporter's pick."""
        if self._replay is None:
            self._replay = new_replay(self.draws.rules, self.draws.start, record)
        picks = np.full((len(reports), self._most_turns), NONE, np.int32)
        replay_reports(self._replay._replace(record=record), reporters, reports, picks)
        return picks

    def _check(self, record: Record, ranking: SmallInts, picks: SmallInts) -> None:
        """Hold one replay to the plain simulator."""
        instance, agent = self.draws.lottery.instance, self._advisers[0].agent
        keeping = [instance.order[turn - 1] for turn in instance.keepers]
        drawn = instance.replace(
            order=[*keeping, *(instance.agents[row] for row in record.order.tolist())],
            keepers=dict(enumerate(instance.keepers.values(), start=1)),
            rankings=dict(zip(instance.agents, map(self._named, record.rankings), strict=True)),
        )
        bundle = simulate(drawn, {agent: self._named(ranking)}).bundles[agent]
        if bundle[keeping.count(agent) :] != self._named(picks):
            raise RuntimeError("the two simulators disagree; please report this instance")

    def _named(self, items: SmallInts) -> tuple[str, ...]:
        return tuple(self.draws.encoding.items[item] for item in items.tolist() if item != NONE)

    def _scored(
        self,
        adviser: Adviser,
        ranking: SmallInts,
        picks: SmallInts,
        truthful_picks: SmallInts,
        market_picks: SmallInts | None = None,
    ) -> Scored:
        utilities, truthful = adviser.utilities(picks), adviser.utilities(truthful_picks)
        least_gain = self._estimate(utilities - truthful).low or 0
        beats_truth = least_gain > adviser.tolerance
        if not beats_truth:
            ranking, picks, utilities = adviser.truth, truthful_picks, truthful
        market = None if market_picks is None else self._estimate(adviser.utilities(market_picks))
        lottery = self.draws.lottery
        plan = LotteryPlan(
            agent=adviser.agent,
            order=lottery.order,
            ranking=self._named(ranking),
            beats_truth=beats_truth,
            planned=self._estimate(utilities),
            truthful=self._estimate(truthful),
            gain=self._estimate(utilities - truthful),
            market=market,
            chances=tuple(self._chances(adviser, ranking, truthful_picks, picks)),
            lotteries=len(utilities),
            is_exact=self.is_exact,
            seed=lottery.seed,
            cancelled=lottery.instance.cancelled,
            stopped_by=self.stopped_by,
            seconds=self.budget.seconds,
        )
        return Scored(plan, self._batch_means(utilities - truthful))

    def _chances(
        self, adviser: Adviser, ranking: SmallInts, truthful_picks: SmallInts, picks: SmallInts
    ) -> Iterator[ItemChance]:
        truth = adviser.truth
        before, after = (
            np.bincount(each[each != NONE], minlength=len(truth)) / len(each)
            for each in (truthful_picks, picks)
        )
        true_ranks = np.argsort(truth) + 1
        for rank, item in enumerate(ranking.tolist(), start=1):
            is_favourite = true_ranks[item] <= adviser.turns
            if is_favourite or before[item] or after[item] or rank != true_ranks[item]:
                name = self.draws.encoding.items[item]
                chances = float(before[item]), float(after[item])
                yield ItemChance(name, int(true_ranks[item]), rank, *chances)

    def _batch_means(self, draws: Floats) -> tuple[float, ...]:
        return tuple(draws.reshape(1 if self.is_exact else BATCHES, -1).mean(axis=1).tolist())

    def _estimate(self, draws: Floats) -> Estimate:
        return estimate_of(self._batch_means(draws))


def estimate_of(batch_means: Iterable[float]) -> Estimate:
    """One mean is that of all the seatings, and so its interval has no width."""
    means = [exact(float(f"{mean:.{_DIGITS}g}")) for mean in batch_means]
    return estimate(means) if len(means) > 1 else Estimate(means[0], means[0], means[0])


def _with_moves(ranking: SmallInts) -> SmallInts:
    """The ranking, and then each that moves one of its items or swaps two."""
    items = ranking.tolist()
    found = [tuple(items)]
    for source, target in permutations(range(len(items)), 2):
        moved, swapped = items.copy(), items.copy()
        moved.insert(target, moved.pop(source))
        swapped[source], swapped[target] = items[target], items[source]
        found += [tuple(moved), tuple(swapped)]
    return np.array(list(dict.fromkeys(found)), np.int32)
