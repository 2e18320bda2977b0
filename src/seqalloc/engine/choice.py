"""The default method: hand a draft to the search that suits it."""

import threading
from collections.abc import Sequence
from dataclasses import replace

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.own_limits import head_start
from seqalloc.engine.plain import adapter as tuned_plain
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding


def best_response(
    instance: Instance, agent: str, budget: Budget, good_enough: Exact | None = None
) -> Finding:
    """With `good_enough`, stop at the first strategy whose utility is above it."""
    if finding := tuned_plain.best_response(instance, agent, budget, good_enough):
        return finding
    known = head_start(instance, agent, budget)
    if known and known.stopped_by == "interrupt":
        (stop := threading.Event()).set()
        budget = replace(budget, stop=stop)
    from seqalloc.engine.wide import adapter as tuned_wide

    return tuned_wide.best_response(instance, agent, budget, good_enough, known)


def best_response_from(
    encoding: Encoding, agent: str, truthful_bundle: Sequence[str], budget: Budget
) -> Finding:
    """For one of many agents, which share the encoding. It is only read."""
    if finding := tuned_plain.best_response_from(encoding.board, agent, truthful_bundle, budget):
        return finding
    from seqalloc.engine.wide import adapter as tuned_wide

    return tuned_wide.best_response_from(encoding, agent, truthful_bundle, budget)
