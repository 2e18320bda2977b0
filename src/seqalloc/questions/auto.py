"""The default method: hand a draft to the engine, and put names to what it finds."""

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.plain import adapter as tuned_plain
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None = None
) -> Finding:
    """With `good_enough`, stop at the first strategy whose utility is above it."""
    finding = tuned_plain.best_response(instance, agent, budget, good_enough)
    if finding is None:
        from seqalloc.engine.wide import adapter as tuned_wide

        finding = tuned_wide.best_response(instance, agent, budget, good_enough)
    return finding
