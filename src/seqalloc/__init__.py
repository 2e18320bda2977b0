"""Proved best responses for drafts (sequential allocation).

The names in `__all__`, here and in `seqalloc.paper`, are the public interface.
"""

from seqalloc.base.budget import Progress
from seqalloc.base.errors import InputError, InputWarning
from seqalloc.formats.documents.fairpyx import from_fairpyx, to_fairpyx
from seqalloc.formats.files import load, save
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation, Pick, simulate
from seqalloc.questions.audit.comparison import Comparison, compare_orders
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import audit
from seqalloc.questions.better import Improvement, better_than_truth
from seqalloc.questions.explain import Explanation, explain
from seqalloc.questions.planning.next_pick.advice import Advice
from seqalloc.questions.planning.next_pick.run import next_pick
from seqalloc.questions.planning.plan.result import Plan
from seqalloc.questions.planning.plan.run import plan
from seqalloc.questions.reach import Reach, reach
from seqalloc.questions.solve import solve

__all__ = [
    "Advice",
    "Allocation",
    "Audit",
    "Comparison",
    "Explanation",
    "Improvement",
    "InputError",
    "InputWarning",
    "Instance",
    "Pick",
    "Plan",
    "Progress",
    "Reach",
    "Result",
    "audit",
    "better_than_truth",
    "compare_orders",
    "explain",
    "from_fairpyx",
    "load",
    "next_pick",
    "plan",
    "reach",
    "save",
    "simulate",
    "solve",
    "to_fairpyx",
]
