"""Price each candidate by taking it, and drafting on by a quick plan, in many samples."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.sampling.climb import Climb
from seqalloc.engine.sampling.entries import items_of, plain_entries
from seqalloc.engine.sampling.kernels import Array, play
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.model.simulation import simulate
from seqalloc.questions.planning.next_pick.trials import Trials
from seqalloc.questions.planning.session import Session, Stream


class _Step(NamedTuple):
    """A step's usual seconds of work, and its most as a share of a short time limit."""

    seconds: float
    share: float

    def work(self, session: Session) -> float:
        """Uncompiled kernels need longer for the same work, so there the share rules."""
        return min(self.seconds * slowdown(play), session.work(self.share))


_DRAWING, _CLIMBING = _Step(0.04, 0.05), _Step(0.13, 0.25)
_FITTING, _SCORING = _Step(0.08, 0.15), _Step(0.1, 0.15)
# The shares of the time limit at which each step is cut short, on a slow or busy computer.
_DRAWING_DUE, _CLIMBING_DUE, _FITTING_DUE, _SCORING_DUE = 0.2, 0.6, 0.75, 0.95
_FIRST_SOLVE_DUE, _LAST_SOLVE_START, _SOLVES_DUE = 0.5, 0.8, 0.9
# Seconds, where every ranking is known: for the best pick, for each other, and until none starts.
_FIRST_SOLVE, _EACH_SOLVE, _ALL_SOLVES = 0.4, 0.1, 0.7
_ENDING_TURNS = 2  # so few are quicker to sample than to solve
_TURNS_SOON = 3  # what the plan takes within so many turns is worth trying now
_MOST_SAMPLES = 4_000
# A screening cannot be cut short: about so many drafts of at most so many samples, in this share.
_SCREENING_PLAYS, _SCREENING_SAMPLES, _SCREENING_SHARE = 30, 100, 0.16
_SPARE_FINALISTS = 3
_LEAST_CHANCE = 0.1  # of being there at the agent's turn; a longer shot is no candidate


def run_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    """A few more than `count` items, and their trials on fresh samples."""
    simulator = session.simulator
    # The last picks of a market's draft are certain too, but not worth waiting for the engine.
    is_ending = len(simulator.turns) <= _ENDING_TURNS and simulator.instance.market
    if simulator.opponents.are_known and not is_ending:
        return _solved_trials(session, count)
    return _sampled_trials(session, count)


def _sampled_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    simulator = session.simulator
    samples = session.samples(_DRAWING.work(session), _DRAWING_DUE)
    plan = _quick_plan(session, samples)
    session.likely_picks = simulator.named(simulator.play(plan, samples[:1]).picks[0])
    finalists = _screen(simulator, plan, _few(session, samples), count)
    rankings = _fitted_to_each(session, plan, finalists, samples)
    rankings = _or_the_best_second(simulator, rankings, _few(session, samples))
    cost = simulator.sample_cost(len(finalists) + 1)
    fresh = min(int(_SCORING.work(session) / cost), _MOST_SAMPLES)
    trying = partial(_try, simulator, plan, rankings)
    batches = session.batches(trying, Stream.SCORING, fresh, _SCORING_DUE)
    joined = (np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    return finalists, Trials(*joined)


def _few(session: Session, samples: Array) -> Array:
    """The samples for a screening. If the time is nearly spent, one must do."""
    if session.is_past(_FITTING_DUE):
        return samples[:1]
    affordable = session.work(_SCREENING_SHARE) / session.simulator.sample_cost(_SCREENING_PLAYS)
    return samples[: min(math.ceil(affordable), _SCREENING_SAMPLES)]


def _solved_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    simulator = session.simulator
    samples = simulator.opponents.draw([0], 1)
    seconds = min(_FIRST_SOLVE, session.seconds_until(_FIRST_SOLVE_DUE))
    result = session.advise(simulator.instance, seconds)
    plan = simulator.entries(result.ranking)
    session.likely_picks = simulator.named(simulator.play(plan, samples).picks[0])
    finalists = _screen(simulator, plan, samples, count)
    rankings = session.map(partial(_solve_after, session, plan), finalists)
    return finalists, _try(simulator, plan, rankings, samples)


def _quick_plan(session: Session, samples: Array) -> Array:
    """With a lineup, the plan has a place for each item as a starter, and one as anything."""
    simulator = session.simulator
    start = simulator.starters_first() if simulator.has_bench else simulator.entries([])
    climb = Climb(simulator, start, samples, partial(session.is_past, _CLIMBING_DUE))
    climb.quickly(_CLIMBING.work(session))
    return climb.ranking


def _screen(simulator: Simulator, plan: Array, samples: Array, count: int) -> list[int]:
    """Try what the plan takes soon and the best of each group, and keep the most useful."""
    most = count + _SPARE_FINALISTS
    outcomes = simulator.play(plan, samples)
    chances = simulator.is_open * (outcomes.lasts > 0).mean(axis=0)
    is_likely = chances > min(_LEAST_CHANCE, chances.max() / 2)
    early_picks = outcomes.picks[:, :_TURNS_SOON].ravel()
    soon = np.where(is_likely, np.bincount(early_picks, minlength=len(is_likely)), 0)
    items = {item for item in np.argsort(-soon, kind="stable")[: 2 * most].tolist() if soon[item]}
    leaders = [members[is_likely[members]][:most] for members in simulator.members]
    in_turn = sorted((rank, item) for row in leaders for rank, item in enumerate(row.tolist()))
    items.update(item for _, item in in_turn[: 2 * most])
    # On a tie, what adds most to a lineup at once leads; then the plan's pick, and the best item.
    ordered = sorted(items, key=lambda item: (item != outcomes.picks[0, 0], item))
    if simulator.instance.lineup:
        ordered = [ordered[row] for row in np.argsort(-simulator.worth_now(ordered), kind="stable")]
    rankings = [_starting_with(item, plan) for item in ordered]
    return [ordered[row] for row in _try(simulator, plan, rankings, samples).most_useful(most)]


def _starting_with(item: int, plan: Array) -> Array:
    return np.concatenate((plain_entries([item]), plan[items_of(plan) != item]))


def _fitted_to_each(session: Session, plan: Array, items: list[int], samples: Array) -> list[Array]:
    """A ranking that starts with each item, refitted if the plan starts with another group."""
    simulator, is_late = session.simulator, partial(session.is_past, _FITTING_DUE)
    usual = np.bincount(simulator.kind[simulator.play(plan, samples).picks[:, 0]]).argmax()
    climbs = {
        item: Climb(simulator, _starting_with(item, plan), samples, is_late) for item in items
    }
    others = [climb for item, climb in climbs.items() if simulator.kind[item] != usual]
    seconds = _FITTING.work(session) / max(len(others), 2)

    def refit(climb: Climb) -> None:
        if not is_late():
            climb.after_first(seconds)

    session.map(refit, others)
    return [climb.ranking for climb in climbs.values()]


def _or_the_best_second(simulator: Simulator, rankings: list[Array], samples: Array) -> list[Array]:
    """Each ranking, or its first item and then the best one: a favourite that lasts can wait."""

    def merit(ranking: Array) -> float:
        return float(simulator.play(ranking, samples).utilities.mean())

    merits = [merit(ranking) for ranking in rankings]
    chosen = []
    for ranking, own in zip(rankings, merits, strict=True):
        waiting = _starting_with(int(items_of(ranking)[0]), rankings[int(np.argmax(merits))])
        chosen.append(waiting if merit(waiting) > own else ranking)
    return chosen


def _solve_after(session: Session, plan: Array, item: int) -> Array:
    """The best ranking that takes the item first, where all the others' rankings are known."""
    simulator, ranking = session.simulator, _starting_with(item, plan)
    instance, turn = simulator.instance, simulator.turns[0]
    sample = simulator.opponents.draw([0], 1)
    if session.budget.seconds > _ALL_SOLVES:
        session.stopped_by = session.stopped_by or "time"
        return ranking
    if session.is_past(_LAST_SOLVE_START):
        return ranking
    picks = simulate(instance, {simulator.agent: [simulator.items[item]]}).picks
    by_turn = {pick.turn: pick.item for pick in picks}
    later = instance.replace(taken=[by_turn.get(earlier + 1) for earlier in range(turn)])
    result = session.advise(later, min(_EACH_SOLVE, session.seconds_until(_SOLVES_DUE)))
    solved = _starting_with(item, simulator.entries(result.ranking))
    return max(ranking, solved, key=lambda each: simulator.play(each, sample).utilities[0])


def _try(simulator: Simulator, plan: Array, rankings: list[Array], samples: Array) -> Trials:
    """Each ranking starts with the item that it tries."""
    usual = simulator.play(plan, samples)
    items = [int(items_of(ranking)[0]) for ranking in rankings]
    shape = len(items), len(samples)
    utilities, guided = np.empty(shape), np.empty(shape)
    is_there_later = np.empty((len(items), *shape), np.bool_)
    for row, ranking in enumerate(rankings):
        outcomes = simulator.play(ranking, samples)
        utilities[row], guided[row] = simulator.true_utilities(outcomes), outcomes.utilities
        is_there_later[row] = outcomes.lasts[:, items].T > 1
    is_there = usual.lasts[:, items].T > 0
    return Trials(simulator.true_utilities(usual), utilities, guided, is_there, is_there_later)
