"""The search for a plan: several starts, of which the best are taken further."""

from collections import defaultdict
from functools import partial
from statistics import fmean

from seqalloc.sampling.climb import Climb
from seqalloc.sampling.kernels import Array
from seqalloc.sampling.session import Session

# Shares of the time limit: the work of each step, and when the search is cut.
_DRAWING, _EACH_START, _EACH_FINALIST = 0.05, 0.04, 0.065
_SOLVES_DUE, _SEARCH_DUE = 0.25, 0.65
_MOST_SAMPLES = 20_000
_RESPONSES = 12
_FINALISTS = 2


def search(session: Session) -> Array:
    """The ranking that did best on the training samples."""
    simulator = session.simulator
    count = int(session.work(_DRAWING) / simulator.opponents.draw_cost)
    samples = session.samples(min(count, _MOST_SAMPLES), _SOLVES_DUE)
    is_late = partial(session.is_past, _SEARCH_DUE)

    starts = [simulator.entries([]), simulator.by_market(), *_from_best_responses(session, samples)]
    climbs = [Climb(simulator, start, samples, is_late) for start in starts]
    session.map(partial(Climb.quickly, seconds=session.work(_EACH_START)), climbs)
    climbs = sorted(climbs, key=lambda climb: -climb.utility)[:_FINALISTS]
    for step in (Climb.quickly, Climb.exactly):
        session.map(partial(step, seconds=session.work(_EACH_FINALIST)), climbs)
    return max(climbs, key=lambda climb: climb.utility).ranking


def _from_best_responses(session: Session, samples: Array) -> list[Array]:
    """The best response to one sample, and the picks of several by their mean turn."""
    simulator = session.simulator
    turns: dict[str, list[int]] = defaultdict(list)
    starts: list[Array] = []
    for sample in samples[: min(_RESPONSES, int(2 * session.work(1)) + 1)]:
        seconds = min(session.work(0.05), session.seconds_until(_SOLVES_DUE))
        result = session.solve(simulator.opponents.revealed(sample), seconds)
        if result.status != "optimal":  # what it found depends on the clock
            break
        starts = starts or [simulator.entries(result.ranking)]
        for pick in result.picks:
            if pick.agent == simulator.agent:
                turns[pick.item].append(pick.turn)
        if session.is_past(_SOLVES_DUE):
            break
    if turns:
        starts.append(simulator.entries(sorted(turns, key=lambda item: fmean(turns[item]))))
    return starts
