"""Price each candidate by taking it, and drafting on by a quick plan, in many samples."""

from functools import partial

import numpy as np

from seqalloc.engine.sampling.climb import Climb
from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.model.simulation import simulate
from seqalloc.questions.planning.next_pick.trials import Trials
from seqalloc.questions.planning.session import Session, Stream

# Seconds of work for each step. Under a short time limit, shares of that limit take their place.
_DRAWING, _CLIMBING, _FITTING, _SCORING = 0.04, 0.13, 0.08, 0.1
_FIRST_SOLVE, _EACH_SOLVE, _LAST_SOLVE_DUE = 0.4, 0.1, 0.7
_MOST_SAMPLES = 4_000
_SCREENING_SAMPLES = 100
_SPARE_FINALISTS = 3
_LEAST_CHANCE = 0.1


def run_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    """A few more than `count` items, and their trials on fresh samples."""
    simulator = session.simulator
    # The last picks of a market's draft are certain too, but not worth waiting for the engine.
    is_ending = len(simulator.turns) <= 2 and simulator.instance.market
    if simulator.opponents.are_known and not is_ending:
        return _solved_trials(session, count)
    return _sampled_trials(session, count)


def _sampled_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    simulator = session.simulator
    samples = session.samples(min(_DRAWING, session.work(0.05)), 0.2)
    plan = _quick_plan(session, samples)
    session.likely_picks = simulator.named(simulator.play(plan, samples[:1]).picks[0])
    finalists = _screen(simulator, plan, samples[:_SCREENING_SAMPLES], count)
    rankings = _fitted_to_each(session, plan, finalists, samples)
    rankings = _or_the_best_second(simulator, rankings, samples[:_SCREENING_SAMPLES])
    cost = simulator.sample_cost(len(finalists) + 1)
    fresh = min(int(min(_SCORING, session.work(0.15)) / cost), _MOST_SAMPLES)
    batches = session.batches(partial(_try, simulator, plan, rankings), Stream.SCORING, fresh, 0.95)
    joined = (np.concatenate(parts, axis=-1) for parts in zip(*batches, strict=True))
    return finalists, Trials(*joined)


def _solved_trials(session: Session, count: int) -> tuple[list[int], Trials]:
    simulator = session.simulator
    samples = simulator.opponents.draw([0], 1)
    result = session.advise(simulator.instance, min(_FIRST_SOLVE, session.seconds_until(0.5)))
    plan = simulator.entries(result.ranking)
    session.likely_picks = simulator.named(simulator.play(plan, samples).picks[0])
    finalists = _screen(simulator, plan, samples, count)
    rankings = session.map(partial(_solve_after, session, plan), finalists)
    return finalists, _try(simulator, plan, rankings, samples)


def _quick_plan(session: Session, samples: Array) -> Array:
    """With a lineup, the plan has a place for each item as a starter, and one as anything."""
    simulator = session.simulator
    start = simulator.starters_first() if simulator.has_bench else simulator.entries([])
    climb = Climb(simulator, start, samples, partial(session.is_past, 0.6))
    climb.quickly(min(_CLIMBING, session.work(0.25)))
    return climb.ranking


def _screen(simulator: Simulator, plan: Array, samples: Array, count: int) -> list[int]:
    """Try what the plan takes soon and the best of each group, and keep the most useful."""
    most = count + _SPARE_FINALISTS
    outcomes = simulator.play(plan, samples)
    chances = simulator.is_open * (outcomes.lasts > 0).mean(axis=0)
    is_likely = chances > min(_LEAST_CHANCE, chances.max() / 2)
    soon = np.bincount(outcomes.picks[:, :3].ravel(), minlength=len(is_likely)) * is_likely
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
    return np.concatenate((np.array([2 * item], np.uint32), plan[plan // 2 != item]))


def _fitted_to_each(session: Session, plan: Array, items: list[int], samples: Array) -> list[Array]:
    """A ranking that starts with each item, refitted if the plan starts with another group."""
    simulator, is_late = session.simulator, partial(session.is_past, 0.75)
    usual = np.bincount(simulator.kind[simulator.play(plan, samples).picks[:, 0]]).argmax()
    climbs = {
        item: Climb(simulator, _starting_with(item, plan), samples, is_late) for item in items
    }
    others = [climb for item, climb in climbs.items() if simulator.kind[item] != usual]
    seconds = min(_FITTING, session.work(0.15)) / max(len(others), 2)
    session.map(partial(Climb.after_first, seconds=seconds), others)
    return [climb.ranking for climb in climbs.values()]


def _or_the_best_second(simulator: Simulator, rankings: list[Array], samples: Array) -> list[Array]:
    """Each ranking, or its first item and then the best one: a favourite that lasts can wait."""

    def merit(ranking: Array) -> float:
        return float(simulator.play(ranking, samples).utilities.mean())

    merits = [merit(ranking) for ranking in rankings]
    chosen = []
    for ranking, own in zip(rankings, merits, strict=True):
        waiting = _starting_with(int(ranking[0]) // 2, rankings[int(np.argmax(merits))])
        chosen.append(waiting if merit(waiting) > own else ranking)
    return chosen


def _solve_after(session: Session, plan: Array, item: int) -> Array:
    """The best ranking that takes the item first, where all the others' rankings are known."""
    simulator, ranking = session.simulator, _starting_with(item, plan)
    instance, turn = simulator.instance, simulator.turns[0]
    sample = simulator.opponents.draw([0], 1)
    if session.budget.seconds > _LAST_SOLVE_DUE:
        session.stopped_by = session.stopped_by or "time"
        return ranking
    if session.is_past(0.8):
        return ranking
    picks = simulate(instance, {simulator.agent: [simulator.items[item]]}).picks
    by_turn = {pick.turn: pick.item for pick in picks}
    later = instance.replace(taken=[by_turn.get(earlier + 1) for earlier in range(turn)])
    result = session.advise(later, min(_EACH_SOLVE, session.seconds_until(0.9)))
    solved = _starting_with(item, simulator.entries(result.ranking))
    return max(ranking, solved, key=lambda each: simulator.play(each, sample).utilities[0])


def _try(simulator: Simulator, plan: Array, rankings: list[Array], samples: Array) -> Trials:
    """Each ranking starts with the item that it tries."""
    usual = simulator.play(plan, samples)
    items = [int(ranking[0]) // 2 for ranking in rankings]
    shape = len(items), len(samples)
    utilities, guided = np.empty(shape), np.empty(shape)
    is_there_later = np.empty((len(items), *shape), np.bool_)
    for row, ranking in enumerate(rankings):
        outcomes = simulator.play(ranking, samples)
        utilities[row], guided[row] = simulator.true_utilities(outcomes), outcomes.utilities
        is_there_later[row] = outcomes.lasts[:, items].T > 1
    is_there = usual.lasts[:, items].T > 0
    return Trials(simulator.true_utilities(usual), utilities, guided, is_there, is_there_later)
