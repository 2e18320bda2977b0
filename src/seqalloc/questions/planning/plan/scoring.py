"""Score a plan on fresh samples, beside the truth, the market and a clairvoyant."""

import math
from typing import NamedTuple

import numpy as np

from seqalloc.base.estimates import Estimate, estimate
from seqalloc.base.numbers import Exact, exact
from seqalloc.engine.sampling.entries import items_of
from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.model.results import DRAFTERS
from seqalloc.model.simulation import simulate
from seqalloc.questions.planning.plan.result import LikelyPicks, Plan, rounded
from seqalloc.questions.planning.plan.search import by_mean_turn, search
from seqalloc.questions.planning.session import Session, Stream
from seqalloc.questions.solve.baselines import baselines, simple_lists

# Shares of the time limit: the work of a step, and when it is cut.
_SCORING, _SCORING_DUE = 0.07, 0.78
_EACH_SOLVE, _SOLVES_DUE = 0.05, 0.95
_SOLVES_A_SECOND = 20
_LEAST_SAMPLES, _MOST_SAMPLES, _MOST_SOLVES = 16, 50_000, 2_000
_GROUPS = 200  # of samples, whose means are near enough to normal for an interval
_LIKELY_SHOWN = 3


class _Scores(NamedTuple):
    """How a ranking fares, by sample."""

    utilities: Array
    guided: Array
    picks: Array


class _Regret(NamedTuple):
    """How much more than the plan a clairvoyant gets in one sample, at most."""

    amount: Exact
    is_proved: bool


def make_plan(session: Session) -> Plan:
    simulator = session.simulator
    if simulator.opponents.are_known:
        return _certain_plan(session)
    rankings, drafters = _simple_strategies(session)
    rankings["found"] = search(session)
    search_finished = session.stopped_by is None
    scores = _score(session, [*rankings.values(), *drafters.values()])
    listed = dict(zip(rankings, scores[: len(rankings)], strict=True))
    minding = dict(zip(drafters, scores[len(rankings) :], strict=True))
    sensible = {name: listed[name].utilities for name in DRAFTERS if name in listed}
    for name, each in minding.items():
        sensible[name] = max(sensible[name], each.utilities, key=np.mean)
    chosen = _choice(listed, is_cut_short=session.stopped_by is not None)
    utilities, truthful = listed[chosen].utilities, listed["truth"].utilities
    rival = max(truthful, *sensible.values(), key=np.mean) if sensible else truthful
    planned, regrets = _estimate(utilities), _regrets(session, rankings[chosen])
    session.likely_picks = simulator.named(listed[chosen].picks[0])
    return Plan(
        agent=simulator.agent,
        ranking=simulator.named(items_of(rankings[chosen])),
        beats_truth=chosen != "truth",
        planned=planned,
        gain=_estimate(utilities - truthful),
        truthful=_estimate(truthful),
        market=_estimate(listed["market"].utilities),
        clairvoyant=_add(planned, [regret.amount for regret in regrets]),
        likely_picks=_likely_picks(simulator, listed[chosen].picks),
        samples=len(utilities),
        clairvoyant_samples=len(regrets),
        unproved=sum(not regret.is_proved for regret in regrets),
        stopped_by=session.stopped_by,
        search_finished=search_finished,
        seconds=session.budget.seconds,
        baselines={name: _estimate(each) for name, each in sensible.items()},
        lead=_estimate(utilities - rival),
    )


def _simple_strategies(session: Session) -> tuple[dict[str, Array], dict[str, Array]]:
    """The simple lists by name; and the sensible drafters, who see their empty slots."""
    simulator = session.simulator
    instance, agent = simulator.instance, simulator.agent
    followed = {
        name: simulator.entries(ranking) for name, ranking in simple_lists(instance, agent).items()
    }
    truth = simulator.entries(instance.truthful_ranking(agent))
    rankings = {"truth": truth, "market": simulator.by_market(), **followed}
    if not simulator.has_bench:
        return rankings, {}
    drafters = {name: simulator.starters_first(ranking) for name, ranking in followed.items()}
    few = simulator.opponents.draw([session.seed, Stream.TRAINING], _LEAST_SAMPLES)
    for name, ranking in drafters.items():
        rankings[f"{name}'s picks"] = by_mean_turn(simulator, simulator.play(ranking, few).picks)
    return rankings, drafters


def _choice(listed: dict[str, _Scores], is_cut_short: bool) -> str:
    """The best list. It must surely beat the truth, unless there was no time to be sure."""
    best = max(reversed(listed), key=lambda name: listed[name].guided.mean())
    gain = _estimate(listed[best].utilities - listed["truth"].utilities)
    assured = gain.mean if is_cut_short else gain.low
    return best if assured is not None and assured > 0 else "truth"


def _certain_plan(session: Session) -> Plan:
    simulator = session.simulator
    instance, agent = simulator.instance, simulator.agent
    result = session.advise(instance, session.seconds_until(_SOLVES_DUE), session.budget.threads)
    by_market = simulate(instance, {agent: simulator.named(items_of(simulator.by_market()))})

    def certain(utility: Exact) -> Estimate:
        return Estimate(utility, utility, utility)

    sensible = baselines(instance, agent)
    picks = {pick.turn: {pick.item: 1.0} for pick in result.picks}
    session.likely_picks = [item for turn in simulator.turns for item in picks.get(turn, ())]
    rival = max([result.truthful_utility, *(each.utility for each in sensible.values())])
    market = certain(instance.utility(agent, by_market.bundles[agent]))
    return Plan(
        agent=agent,
        ranking=result.ranking,
        beats_truth=result.gain > 0,
        planned=certain(result.utility),
        gain=certain(result.gain),
        truthful=certain(result.truthful_utility),
        market=market if instance.market else None,
        clairvoyant=certain(result.upper_bound),
        likely_picks=tuple(LikelyPicks(turn, picks.get(turn, {})) for turn in simulator.turns),
        samples=0,
        clairvoyant_samples=1,
        unproved=int(result.status != "optimal"),
        stopped_by=result.stopped_by,
        search_finished=result.stopped_by is None,
        seconds=session.budget.seconds,
        baselines={name: certain(each.utility) for name, each in sensible.items()},
        lead=certain(result.utility - rival),
    )


def _score(session: Session, rankings: list[Array]) -> list[_Scores]:
    simulator = session.simulator

    def play(samples: Array) -> list[_Scores]:
        played = (simulator.play(ranking, samples) for ranking in rankings)
        return [
            _Scores(simulator.true_utilities(each), each.utilities, each.picks) for each in played
        ]

    cost = simulator.sample_cost(len(rankings))
    count = max(_LEAST_SAMPLES, min(int(session.work(_SCORING) / cost), _MOST_SAMPLES))
    batches = session.batches(play, Stream.SCORING, count, _SCORING_DUE)
    return [
        _Scores(*map(np.concatenate, zip(*parts, strict=True)))
        for parts in zip(*batches, strict=True)
    ]


def _regrets(session: Session, ranking: Array) -> list[_Regret]:
    """Solve further fresh samples. Each also checks the kernel against the plain simulator."""
    simulator = session.simulator

    def regret(index: int) -> _Regret | None:
        if not session.has_time_to_solve(_SOLVES_DUE - _EACH_SOLVE):
            return None
        samples = simulator.opponents.draw([session.seed, Stream.CLAIRVOYANT, index], 1)
        utility = simulator.replay(ranking, samples[0])
        result = session.solve(simulator.opponents.revealed(samples[0]), session.work(_EACH_SOLVE))
        return _Regret(result.upper_bound - utility, result.status == "optimal")

    count = min(int(session.work(_SOLVES_A_SECOND)) + 2, _MOST_SOLVES)
    return [found for found in session.map(regret, range(count)) if found]


def _estimate(draws: Array) -> Estimate:
    """From the means of equal groups of draws, which is quick and allows for any skew."""
    size = max(1, len(draws) // _GROUPS)
    means = draws[: len(draws) // size * size].reshape(-1, size).mean(axis=1)
    return estimate([rounded(mean) for mean in means.tolist()])


def _add(planned: Estimate, regrets: list[Exact]) -> Estimate | None:
    """The clairvoyant's utility. A regret varies far less than a utility, so few solves do."""
    if not regrets:
        return None
    regret = estimate(regrets)
    mean = planned.mean + regret.mean
    if planned.high is None or regret.high is None:
        return Estimate(mean)
    margin = exact(math.hypot(planned.high - planned.mean, regret.high - regret.mean))
    return Estimate(mean, mean - margin, mean + margin)


def _likely_picks(simulator: Simulator, picks: Array) -> tuple[LikelyPicks, ...]:
    likely = []
    for turn, column in zip(simulator.turns, picks.T, strict=True):
        chances = np.bincount(column, minlength=len(simulator.values))[:-1] / len(column)
        first = np.argsort(-chances, kind="stable")[:_LIKELY_SHOWN].tolist()
        named = {simulator.items[item]: round(float(chances[item]), 4) for item in first}
        likely.append(LikelyPicks(turn, {item: share for item, share in named.items() if share}))
    return tuple(likely)
