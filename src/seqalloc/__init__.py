"""Proved best responses for drafts (sequential allocation).

The names in `__all__`, here and in `seqalloc.paper`, are the public interface.
"""

from seqalloc.analysis.audit.comparison import Comparison, compare_orders
from seqalloc.analysis.audit.findings import Audit
from seqalloc.analysis.audit.run import audit
from seqalloc.analysis.better import Improvement, better_than_truth
from seqalloc.analysis.explain import Explanation, explain
from seqalloc.analysis.next_pick.advice import Advice
from seqalloc.analysis.next_pick.run import next_pick
from seqalloc.analysis.plan.result import Plan
from seqalloc.analysis.plan.run import plan
from seqalloc.analysis.reach import Reach, reach
from seqalloc.analysis.solve import solve
from seqalloc.formats.fairpyx import from_fairpyx, to_fairpyx
from seqalloc.formats.files import load, save
from seqalloc.model.budget import Progress
from seqalloc.model.errors import InputError, InputWarning
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation, Pick, simulate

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
