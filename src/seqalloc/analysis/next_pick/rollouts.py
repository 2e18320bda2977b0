"""Price each candidate by taking it, and drafting on by a quick plan, in many samples."""

from functools import partial
from typing import NamedTuple

import numpy as np

from seqalloc.model.simulation import simulate
from seqalloc.sampling.climb import Climb
from seqalloc.sampling.kernels import Array
from seqalloc.sampling.session import Session, Stream
from seqalloc.sampling.simulator import Simulator

# Seconds of work for each step.
_DRAWING, _EACH_CLIMB, _SCORING = 0.04, 0.2, 0.2
_FIRST_SOLVE, _EACH_SOLVE = 0.4, 0.1
_MOST_SAMPLES = 4_000
_SCREENING_SAMPLES = 100
_SPARE_FINALISTS = 3
_LEAST_CHANCE = 0.1


class Trials(NamedTuple):
    """How the finalists fared, each in the same samples."""

    usual: Array
    """[sample]: the utility of the quick plan."""
    gains: Array
    """[finalist, sample]: what taking it at the next turn adds to that."""
    is_there: Array
    """[finalist, sample]: whether it is still there at that turn."""
    is_there_later: Array
    """[finalist, sample]: whether it is there at the following turn, if the agent takes another."""

    @property
    def mean_gains(self) -> Array:
        """[finalist]: its gain where it is there."""
        counts = np.maximum(self.is_there.sum(axis=1), 1)
        return np.asarray((self.gains * self.is_there).sum(axis=1) / counts)

    def first_choices(self) -> Array:
        """[sample]: the best finalist that is there, or -1."""
        if not len(self.gains):
            return np.full(len(self.usual), -1)
        best = np.where(self.is_there, self.mean_gains[:, np.newaxis], -np.inf).argmax(axis=0)
        return np.where(self.is_there.any(axis=0), best, -1)

    def most_useful(self, count: int) -> list[int]:
        """Best first: those that are most often the first choice, made up with the next best."""
        times = np.bincount(self.first_choices() + 1, minlength=len(self.gains) + 1)[1:]
        gains = self.mean_gains
        useful = [row for row in np.lexsort((-gains, -times)).tolist() if self.is_there[row].any()]
        return sorted(useful[:count], key=lambda row: -gains[row])


def run_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    """A few more than `count` items, and their trials on fresh samples."""
    simulator = session.simulator
    session.compile()
    if simulator.opponents.are_known:
        samples = simulator.opponents.draw([0], 1)
        result = session.solve(simulator.instance, min(_FIRST_SOLVE, session.seconds_until(0.5)))
        session.stopped_by = result.stopped_by
        plan = simulator.entries(result.ranking)
        finalists = _screen(session, plan, samples, count)
        rankings = session.map(partial(_solve_after, session, plan), finalists)
        return finalists, _try(simulator, plan, rankings, samples)

    drawn = int(min(_DRAWING, session.work(0.05)) / simulator.opponents.draw_cost)
    samples = session.samples(min(drawn, _MOST_SAMPLES), 0.2)
    plan = _quick_plan(session, samples)
    finalists = _screen(session, plan, samples[:_SCREENING_SAMPLES], count)
    rankings = [_starting_with([item], plan) for item in finalists]
    cost = simulator.opponents.draw_cost + (4 * len(finalists) + 2) * simulator.draft_cost()
    fresh = min(int(min(_SCORING, session.work(0.25)) / cost), _MOST_SAMPLES)
    batches = session.batches(partial(_try, simulator, plan, rankings), Stream.SCORING, fresh, 0.95)
    return finalists, Trials(
        *(np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    )


def _quick_plan(session: Session, samples: Array) -> Array:
    """With a lineup, the plan has a place for each item as a starter, and one as anything."""
    simulator, lineup = session.simulator, session.simulator.instance.lineup
    by_value = simulator.entries([])
    starts = [by_value, simulator.by_market()]
    if lineup and lineup.bench < 1:
        starts = [np.concatenate((start[:-1] + 1, by_value)) for start in starts]
    climbs = [Climb(simulator, start, samples, partial(session.is_past, 0.6)) for start in starts]
    session.map(partial(Climb.quickly, seconds=min(_EACH_CLIMB, session.work(0.2))), climbs)
    return max(climbs, key=lambda climb: climb.utility).ranking


def _screen(session: Session, plan: Array, samples: Array, count: int) -> list[int]:
    """Try what the plan takes soon and the best of each group, and keep the most useful."""
    simulator, most = session.simulator, count + _SPARE_FINALISTS
    outcomes = simulator.play(plan, samples)
    is_likely = simulator.is_open & ((outcomes.lasts > 0).mean(axis=0) >= _LEAST_CHANCE)
    soon = np.bincount(outcomes.picks[:, :3].ravel(), minlength=len(is_likely)) * is_likely
    items = {item for item in np.argsort(-soon, kind="stable")[: 2 * most].tolist() if soon[item]}
    leaders = [members[is_likely[members]][:most] for members in simulator.members]
    in_turn = sorted((rank, item) for row in leaders for rank, item in enumerate(row.tolist()))
    items.update(item for _, item in in_turn[: 2 * most])
    # On a tie the plan's own pick leads, and then the most valuable.
    ordered = sorted(items, key=lambda item: (item != outcomes.picks[0, 0], item))
    rankings = [_starting_with([item], plan) for item in ordered]
    return [ordered[row] for row in _try(simulator, plan, rankings, samples).most_useful(most)]


def _starting_with(items: list[int], plan: Array) -> Array:
    return np.concatenate((2 * np.array(items, np.uint32), plan))


def _solve_after(session: Session, plan: Array, item: int) -> Array:
    """The best ranking that takes the item first, where all the others' rankings are known."""
    simulator, ranking = session.simulator, _starting_with([item], plan)
    instance, turn = simulator.instance, simulator.turns[0]
    sample = simulator.opponents.draw([0], 1)
    if session.is_past(0.8):
        return ranking
    picks = simulate(instance, {simulator.agent: [simulator.items[item]]}).picks
    by_turn = {pick.turn: pick.item for pick in picks}
    later = instance.replace(taken=[by_turn.get(earlier + 1) for earlier in range(turn)])
    result = session.solve(later, min(_EACH_SOLVE, session.seconds_until(0.9)))
    session.stopped_by = session.stopped_by or result.stopped_by
    solved = _starting_with([item], simulator.entries(result.ranking))
    return max(ranking, solved, key=lambda each: simulator.play(each, sample).utilities[0])


def _try(simulator: Simulator, plan: Array, rankings: list[Array], samples: Array) -> Trials:
    """Each ranking starts with a finalist, and they come best first."""
    usual = simulator.play(plan, samples)
    items = [int(ranking[0]) // 2 for ranking in rankings]
    shape = len(items), len(samples)
    gains, is_there_later = np.empty(shape), np.empty(shape, np.bool_)
    for row, (item, ranking) in enumerate(zip(items, rankings, strict=True)):
        gains[row] = simulator.play(ranking, samples).utilities - usual.utilities
        others = _starting_with(items, plan)
        is_there_later[row] = (
            simulator.play(others[others // 2 != item], samples).lasts[:, item] > 1
        )
    return Trials(usual.utilities, gains, usual.lasts[:, items].T > 0, is_there_later)
