"""The bluff profile, checked with every agent's best response."""

from seqalloc.base.budget import Budget, Progress
from seqalloc.model.draft import refuse_shared_seats
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate
from seqalloc.questions.equilibria.result import Equilibrium, Play
from seqalloc.questions.solve.run import bare_solve


def bluff_profile(instance: Instance, budget: Budget) -> Equilibrium:
    if any(turns > 1 for turns in Board(instance).turns_left.values()):
        refuse_shared_seats(instance, "with more than one turn for an agent, the bluff's check")
    instance = instance.advising(*instance.agents)
    truthful = simulate(instance)
    picked = dict.fromkeys(pick.item for pick in truthful.picks)
    rankings = {}
    for agent in instance.agents:
        wanted = dict.fromkeys(instance.ranking_of(agent))
        rankings[agent] = tuple(dict.fromkeys([*filter(wanted.__contains__, picked), *wanted]))
    true_values = {agent: instance.values_of(agent) for agent in instance.agents}
    bluffing = instance.replace(rankings=rankings, values=true_values)
    play = Play.of(instance, simulate(bluffing))

    def report(_: Progress) -> None:
        if budget.progress:
            budget.progress(Progress(budget.seconds))

    deviations, is_proved = [], True
    for index, agent in enumerate(instance.agents):
        if budget.exceeded():
            is_proved = False
            break
        seconds = max(0, budget.time_limit - budget.seconds)
        if index < len(instance.agents) - 1:
            seconds /= 2  # so that one hard search does not starve the others
        best = bare_solve(
            bluffing,
            agent,
            time_limit=seconds,
            memory_limit=budget.memory_limit,
            threads=budget.threads,
            progress=report,
            stop=budget.stop,
        )
        report(Progress(0))
        is_proved &= best.upper_bound <= play.utilities[agent]
        if best.utility > play.utilities[agent]:
            deviations.append(best)
        if best.stopped_by == "interrupt":
            break
    deviations.sort(key=lambda best: play.utilities[best.agent] - best.utility)
    verdict: bool | None = None
    if deviations:
        verdict = False
    elif is_proved:
        verdict = True
    return Equilibrium(
        "bluff", verdict, play, Play.of(instance, truthful), rankings, tuple(deviations)
    )
