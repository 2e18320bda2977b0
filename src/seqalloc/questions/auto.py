"""The default method: hand a draft to the search that suits it."""

import threading
from dataclasses import replace

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.plain import adapter as tuned_plain
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding

_SHARE_OF_TIME_WITHOUT_LIMITS = 0.5


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None = None
) -> Finding:
    """With `good_enough`, stop at the first strategy whose utility is above it."""
    if finding := tuned_plain.best_response(instance, agent, budget, good_enough):
        return finding
    known = _without_own_limits(instance, agent, budget)
    if known and known.stopped_by == "interrupt":
        (stop := threading.Event()).set()
        budget = replace(budget, stop=stop)
    from seqalloc.engine.wide import adapter as tuned_wide

    return tuned_wide.best_response(instance, agent, budget, good_enough, known)


def _without_own_limits(instance: Instance, agent: str, budget: Budget) -> Finding | None:
    """The plain search's answer, if only the agent's limits rule it out. It often keeps them.

    Its bound holds with the limits too, unless a pass that they force could avoid a loss.
    """
    others = (name for name in instance.agents if name != agent)
    if instance.seats or instance.clashes or any(map(instance.limits_of, others)):
        return None
    has_bench = instance.lineup is not None and instance.lineup.bench != 1
    if has_bench or min(instance.values_of(agent).values(), default=0) < 0:
        return None
    shorter = replace(
        budget, time_limit=budget.time_limit * _SHARE_OF_TIME_WITHOUT_LIMITS, progress=None
    )
    return tuned_plain.best_response(instance.replace(limits=None), agent, shorter, None)
