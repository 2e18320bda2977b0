"""Best Response: run a method, then check its claim on the plain simulator."""

import importlib
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Budget, Progress
from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import unknown
from seqalloc.base.numbers import exact
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Finding, Method, Result
from seqalloc.model.simulation import Allocation, simulate

# Modules with a `best_response` function. Each is imported on use.
METHODS = {
    "auto": "seqalloc.engine.choice",
    "opt": "seqalloc.paper.opt",
    "dominated": "seqalloc.paper.dominated",
    "greedy": "seqalloc.paper.greedy",
    "truthful": "seqalloc.paper.truthful",
    "exhaustive": "seqalloc.paper.exhaustive",
    "milp": "seqalloc.milp.search",
}


def solve(
    instance: Instance,
    agent: str | int,
    method: str = "auto",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the ranking that gets `agent` the most while the others follow their own.

    The time limit (seconds), the memory limit (bytes), Ctrl-C and setting `stop` each end the
    search with the best ranking so far, a true upper bound and status `limit`. The answer does not
    depend on `threads`. Where the truth is as good as anything found, the truthful ranking is
    returned; but under a lineup, equally good picks go to open slots first, and then to depth.

    Example 1 of Xiao and Ling, "Algorithms for Manipulating Sequential Allocation" (AAAI 2020):

    >>> rankings = {"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
    >>> result = solve(Instance(order="13221", rankings=rankings), "1")
    >>> result.status, result.truthful_utility, result.utility, result.bundle
    ('optimal', 7, 9, ('b', 'a'))
    """
    budget = Budget.of(time_limit, memory_limit, threads, progress, stop)
    instance, result = _search(instance, agent, method, budget)
    if not (instance.lineup or instance.market):
        return result
    from seqalloc.questions.solve.baselines import at_least, baselines
    from seqalloc.questions.solve.ties import with_ties_broken
    from seqalloc.sports.guide import note_hoarding

    sensible = baselines(instance, result.agent)
    if method == "auto":
        result = with_ties_broken(instance, at_least(instance, result, sensible), budget)
        note_hoarding(instance, result.bundle)
    utilities = {name: baseline.utility for name, baseline in sensible.items()}
    return replace(result, baselines=utilities, seconds=budget.seconds)


def bare_solve(
    instance: Instance,
    agent: str | int,
    method: str = "auto",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    **limits: Any,
) -> Result:
    """`solve` for bulk work: no baselines, no notes, and ties go to the truth."""
    return _search(instance, agent, method, Budget.of(time_limit, **limits))[1]


def _search(
    instance: Instance, agent: str | int, method: str, budget: Budget
) -> tuple[Instance, Result]:
    if method not in METHODS:
        raise unknown("method", str(method), METHODS)
    require_order(instance)
    agent = instance.agent_named(agent)
    instance = instance.advising(agent)
    with collector_paused():
        best_response: Method = importlib.import_module(METHODS[method]).best_response
    budget.started += budget.seconds  # the limit is the search's, and not the import's
    return instance, replay(instance, agent, method, best_response(instance, agent, budget), budget)


def replay(
    instance: Instance,
    agent: str,
    method: str,
    finding: Finding,
    budget: Budget,
    play: Callable[[Sequence[str]], Allocation] | None = None,
) -> Result:
    """The result whose every figure but the bound comes from the plain simulator, or `play`."""
    play = play or (lambda report: simulate(instance, {agent: report}))
    truth = instance.truthful_ranking(agent)
    truthful_allocation = finding.truthful_allocation or play(truth)
    truthful_utility = instance.utility(agent, truthful_allocation.bundle_of(agent))
    ranking, allocation, utility = truth, truthful_allocation, truthful_utility
    if finding.strategy:
        report = tuple(dict.fromkeys((*finding.strategy, *truth)))
        outcome = play(report)
        worth = instance.utility(agent, outcome.bundle_of(agent))
        # GreedyAlg is shown as it is, even where it loses to the truth.
        if worth > truthful_utility or (method == "greedy" and worth < truthful_utility):
            ranking, allocation, utility = report, outcome, worth
    if max(utility, truthful_utility) > finding.upper_bound:
        raise RuntimeError(f"method {method!r} gave a false bound; please report this instance")
    return Result(
        agent=agent,
        method=method,
        utility=utility,
        upper_bound=exact(finding.upper_bound),
        truthful_utility=truthful_utility,
        ranking=ranking,
        allocation=allocation,
        truthful_allocation=truthful_allocation,
        states=finding.states,
        seconds=budget.seconds,
        stopped_by=finding.stopped_by if utility < finding.upper_bound else None,
    )
