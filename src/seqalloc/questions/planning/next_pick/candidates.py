"""From trials to advice, with a reason for each candidate."""

from dataclasses import replace

import numpy as np

from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.questions.planning.next_pick.advice import Advice, Candidate, percent
from seqalloc.questions.planning.next_pick.rollouts import run_trials
from seqalloc.questions.planning.next_pick.trials import Trials
from seqalloc.questions.planning.plan.result import roughly, rounded
from seqalloc.questions.planning.session import Session


def advise(session: Session, count: int) -> Advice:
    simulator = session.simulator
    utility = simulator.instance.utility(simulator.agent, simulator.held)
    turns = iter(simulator.turns)
    turn, following_turn = next(turns, None), next(turns, None)
    candidates: tuple[Candidate, ...] = ()
    expected, samples = float(utility), 0
    if turn:
        finalists, trials = run_trials(session, count)
        candidates = _candidates(simulator, finalists, trials, count)
        expected = trials.expected_utility()
        samples = 0 if simulator.opponents.are_known else len(trials.usual)
    return Advice(
        agent=simulator.agent,
        turn=turn,
        on_turn=simulator.is_on_turn,
        following_turn=following_turn,
        bundle=simulator.held,
        utility=utility,
        expected_utility=rounded(expected),
        candidates=candidates,
        samples=samples,
        stopped_by=session.stopped_by,
        seconds=session.budget.seconds,
    )


def _candidates(
    simulator: Simulator, finalists: list[int], trials: Trials, count: int
) -> tuple[Candidate, ...]:
    utilities = trials.means(trials.utilities)
    candidates: list[Candidate] = []
    rows, best_two = trials.most_useful(count), trials.most_useful(max(count, 2))[:2]
    # The guide may put an item first that is a hair worse. Such items are shown as equals.
    utilities[rows] = np.minimum.accumulate(utilities[rows])
    for row in rows:
        item = simulator.items[finalists[row]]
        instead = next((other for other in best_two if other != row), row)
        lasting = round(float(trials.is_there_later[instead, row].mean()), 4)
        candidate = Candidate(
            item=item,
            group=simulator.instance.groups.get(item),
            value=simulator.worth[item],
            expected_utility=rounded(utilities[row]),
            chance_available=round(float(trials.is_there[row].mean()), 4),
            chance_to_last=lasting if len(simulator.turns) > 1 else None,
            reason="",
        )
        best = candidates[0] if candidates else candidate
        candidates.append(replace(candidate, reason=_reason(simulator, candidate, best)))
    return tuple(candidates)


def _reason(simulator: Simulator, candidate: Candidate, best: Candidate) -> str:
    instance = simulator.instance
    if shortfall := best.expected_utility - candidate.expected_utility:
        clauses = [f"{roughly(shortfall, 2)} less in the end"]
    else:
        clauses = ["The best in the end" if candidate is best else "As good in the end"]
    if instance.lineup:
        seated = instance.starters(simulator.agent, [*simulator.held, candidate.item])
        weight = dict(zip(seated, instance.lineup.weights, strict=True)).get(candidate.item, 0)
        if 0 < weight < 1:
            clauses.append(f"would be a backup, counting {percent(float(weight))}")
        else:
            clauses.append("would start now" if weight else "would be on the bench")
    if candidate.chance_to_last is not None:
        turn, chance = simulator.turns[1], candidate.chance_to_last
        if chance in (0, 1):
            clauses.append(f"{'still there at' if chance else 'gone by'} turn {turn} if left")
        else:
            clauses.append(f"lasts to turn {turn} in {percent(chance)} of drafts")
    return "; ".join(clauses) + "."
