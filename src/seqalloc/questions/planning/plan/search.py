"""The search for a plan: several starts, of which the best are taken further."""

from collections.abc import Callable
from functools import partial

import numpy as np

from seqalloc.engine.sampling.climb import Climb
from seqalloc.engine.sampling.entries import items_of
from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.questions.planning.session import Session

# Shares of the time limit: the work of each step, and when the search is cut.
_DRAWING, _EACH_START, _EACH_FINALIST, _EACH_POLISH = 0.06, 0.035, 0.06, 0.09
_EACH_SOLVE, _SOLVES_DUE, _SEARCH_DUE = 0.03, 0.25, 0.7
_RESPONSES = 4  # samples that are solved to make a start
_FINALISTS = 2
_LEAST_SHARE = 0.05  # of the samples; an item that is picked less often is no usual pick


def search(session: Session) -> Array:
    """The ranking that did best on the training samples."""
    simulator, instance = session.simulator, session.simulator.instance
    samples = session.samples(session.work(_DRAWING), _SOLVES_DUE)
    is_late = partial(session.is_past, _SEARCH_DUE)
    starts = [simulator.entries([]), simulator.by_market()]
    if simulator.has_bench:
        starts.append(_from_minding_the_roster(session, samples, is_late))
    elif not (instance.limits or instance.clashes):  # these make solves slow
        starts += _from_best_responses(session, samples)
    climbs = [
        Climb(simulator, start, samples, is_late, first_sample=index * len(samples) // len(starts))
        for index, start in enumerate(starts)
    ]
    session.map(partial(Climb.quickly, seconds=session.work(_EACH_START)), climbs)
    climbs = sorted(climbs, key=lambda climb: -climb.utility)[:_FINALISTS]
    session.map(partial(Climb.quickly, seconds=session.work(_EACH_FINALIST)), climbs)
    session.map(partial(Climb.exactly, seconds=session.work(_EACH_POLISH)), climbs)
    best = max(climbs, key=lambda climb: climb.utility).ranking
    is_gone = ~simulator.is_open[items_of(best)]
    return best[np.argsort(is_gone, kind="stable")]


def _from_best_responses(session: Session, samples: Array) -> list[Array]:
    """A start made of the best responses to a few samples, if any is proved in time."""
    simulator, picks = session.simulator, []
    for sample in samples[:_RESPONSES]:
        if not session.has_time_to_solve(_SOLVES_DUE):
            break
        result = session.solve(simulator.opponents.revealed(sample), session.work(_EACH_SOLVE))
        if result.status != "optimal":  # what it found depends on the clock
            break
        picks.append(simulator.play(simulator.entries(result.ranking), sample[np.newaxis]).picks)
    return [by_mean_turn(simulator, np.concatenate(picks))] if picks else []


def _from_minding_the_roster(
    session: Session, samples: Array, is_late: Callable[[], bool]
) -> Array:
    """A start made of the picks of an agent that knows which of its slots are empty."""
    simulator = session.simulator
    climb = Climb(simulator, simulator.starters_first(), samples, is_late)
    climb.quickly(session.work(_EACH_START))
    return by_mean_turn(simulator, simulator.play(climb.ranking, samples).picks)


def by_mean_turn(simulator: Simulator, picks: Array) -> Array:
    """A ranking of the items that are often picked, in the order in which they usually are."""
    times = np.bincount(picks.ravel())
    turns = np.bincount(picks.ravel(), weights=np.indices(picks.shape)[1].ravel())
    often = np.flatnonzero(times > _LEAST_SHARE * len(picks))
    in_order = often[np.argsort(turns[often] / times[often], kind="stable")]
    rest = simulator.as_backups() if simulator.has_bench else in_order[:0]
    return simulator.entries(simulator.named(np.concatenate((in_order, rest))))
