"""Proved best responses for drafts (sequential allocation).

The names in `__all__`, here and in `seqalloc.paper`, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from seqalloc.base.version import __version__ as __version__

if TYPE_CHECKING:
    from seqalloc.base.budget import Progress
    from seqalloc.base.errors import InputError, InputWarning
    from seqalloc.base.interrupts import interruptible
    from seqalloc.formats.documents.fairpyx import from_fairpyx, to_fairpyx
    from seqalloc.formats.files import load, save
    from seqalloc.model.instance import Instance
    from seqalloc.model.results import Result
    from seqalloc.model.simulation import Allocation, Pick, simulate
    from seqalloc.questions.audit.comparison import Comparison, compare_orders
    from seqalloc.questions.audit.findings import Audit
    from seqalloc.questions.audit.run import audit
    from seqalloc.questions.better import Improvement, better_than_truth
    from seqalloc.questions.equilibria.coalition import Coalition, coalition
    from seqalloc.questions.equilibria.result import Equilibrium
    from seqalloc.questions.equilibria.run import equilibrium
    from seqalloc.questions.explain.run import Explanation, explain
    from seqalloc.questions.lottery.results import LotteryAudit, LotteryPlan
    from seqalloc.questions.lottery.run import audit_before_lottery, plan_before_lottery
    from seqalloc.questions.planning.next_pick.advice import Advice
    from seqalloc.questions.planning.next_pick.run import next_pick
    from seqalloc.questions.planning.plan.result import Plan
    from seqalloc.questions.planning.plan.run import plan
    from seqalloc.questions.reach import Reach, reach
    from seqalloc.questions.solve.run import solve
    from seqalloc.report.saving import save_report
    from seqalloc.study.run import Study, run_study

__all__ = [
    "Advice",
    "Allocation",
    "Audit",
    "Coalition",
    "Comparison",
    "Equilibrium",
    "Explanation",
    "Improvement",
    "InputError",
    "InputWarning",
    "Instance",
    "LotteryAudit",
    "LotteryPlan",
    "Pick",
    "Plan",
    "Progress",
    "Reach",
    "Result",
    "Study",
    "audit",
    "audit_before_lottery",
    "better_than_truth",
    "coalition",
    "compare_orders",
    "equilibrium",
    "explain",
    "from_fairpyx",
    "interruptible",
    "load",
    "next_pick",
    "plan",
    "plan_before_lottery",
    "reach",
    "run_study",
    "save",
    "save_report",
    "simulate",
    "solve",
    "to_fairpyx",
]

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "report.saving": "save_report",
    "questions.equilibria.coalition": "Coalition coalition",
    "questions.equilibria.result": "Equilibrium",
    "questions.equilibria.run": "equilibrium",
    "study.run": "Study run_study",
    "base.interrupts": "interruptible",
    "base.budget": "Progress",
    "base.errors": "InputError InputWarning",
    "formats.documents.fairpyx": "from_fairpyx to_fairpyx",
    "formats.files": "load save",
    "model.instance": "Instance",
    "model.results": "Result",
    "model.simulation": "Allocation Pick simulate",
    "questions.audit.comparison": "Comparison compare_orders",
    "questions.audit.findings": "Audit",
    "questions.audit.run": "audit",
    "questions.better": "Improvement better_than_truth",
    "questions.explain.run": "Explanation explain",
    "questions.planning.next_pick.advice": "Advice",
    "questions.planning.next_pick.run": "next_pick",
    "questions.planning.plan.result": "Plan",
    "questions.planning.plan.run": "plan",
    "questions.lottery.results": "LotteryAudit LotteryPlan",
    "questions.lottery.run": "audit_before_lottery plan_before_lottery",
    "questions.reach": "Reach reach",
    "questions.solve.run": "solve",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "paper":
            return import_module("seqalloc.paper")
        for module, names in _HOMES.items():
            if name in names.split():
                found = getattr(import_module(f"seqalloc.{module}"), name)
                return globals().setdefault(name, found)
        raise AttributeError(f"module 'seqalloc' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "paper"]
