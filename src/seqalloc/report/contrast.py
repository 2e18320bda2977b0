"""A best response beside what the agent would otherwise do, all in one unit."""

from collections import defaultdict
from dataclasses import dataclass, replace

from seqalloc.model.instance import Instance
from seqalloc.model.results import DRAFTERS, Result
from seqalloc.questions.audit.fairness import Effect, OwnValuation, Valuations, effects_of
from seqalloc.questions.audit.variants import BaseRun
from seqalloc.questions.solve.baselines import baselines


@dataclass(frozen=True)
class Contrast:
    """`result` has the rival's draft in the place of the truthful one.

    The rival is the truth, or the best of the sensible `drafter`s where that does better.
    `effects` are in each agent's own values or, if those have other units, in the advised agent's.
    """

    result: Result
    drafter: str | None
    effects: tuple[Effect, ...]
    is_in_own_values: bool


def contrast_of(instance: Instance, result: Result) -> Contrast:
    drafter = max(result.baselines, key=result.baselines.__getitem__, default=None)
    if drafter and result.baselines[drafter] > result.truthful_utility:
        utility, allocation = baselines(instance, result.agent)[drafter]
        result = replace(result, truthful_utility=utility, truthful_allocation=allocation)
    else:
        drafter = None
    has_one_unit = bool(instance.points) or len(instance.values) in (0, len(instance.agents))
    advised = OwnValuation(instance, result.agent)
    valuations = Valuations(instance) if has_one_unit else defaultdict(lambda: advised)
    effects = effects_of(result, valuations, BaseRun(instance, result.truthful_allocation))
    return Contrast(result, drafter and DRAFTERS[drafter], effects, has_one_unit)
