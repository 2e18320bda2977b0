"""Solving the integer program with HiGHS, within a budget."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy

from seqalloc.base.budget import Budget, Progress, StopCause
from seqalloc.milp.formulation import Formulation, refuse_other_rules
from seqalloc.milp.program import Program, whole_gains
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.paper.truthful import unopposed_bound

_CLOSED_GAP = 0.5  # utilities are whole numbers of the unit
_ROUNDING_MARGIN = 0.25
_BYTES_PER_TERM = 400  # of a constraint, with HiGHS's copies of it
_SECONDS_BETWEEN_LOOKS = 0.05


class _OutOfBudgetError(Exception):
    def __init__(self, cause: StopCause) -> None:
        self.cause = cause


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `milp`. Its bound is HiGHS's, and so rests on floating point."""
    refuse_other_rules(instance, agent)
    ceiling = unopposed_bound(instance, agent)

    def checkpoint(program: Program) -> None:
        if cause := budget.exceeded(_BYTES_PER_TERM * program.terms):
            raise _OutOfBudgetError(cause)

    try:
        formulation = Formulation(instance, agent, checkpoint)
    except _OutOfBudgetError as error:
        return Finding((), ceiling, stopped_by=error.cause)
    except KeyboardInterrupt:
        return Finding((), ceiling, stopped_by="interrupt")
    program = formulation.program
    if not program.gains:
        return Finding((), program.constant)
    unit, gains = whole_gains(program)
    solver = _solver_for(program, gains)
    cause = _run(solver, budget)

    info, solution = solver.getInfo(), solver.getSolution()
    if math.isfinite(info.mip_dual_bound) and (cause or solution.value_valid):
        whole_bound = math.floor(info.mip_dual_bound + _ROUNDING_MARGIN)
        ceiling = min(ceiling, program.constant + whole_bound * unit)
    strategy = []
    if solution.value_valid:
        chosen = solution.col_value
        strategy = [item for variable, item in formulation.picks.items() if round(chosen[variable])]
    return Finding(strategy, ceiling, max(0, info.mip_node_count), cause)


def _solver_for(program: Program, gains: Sequence[int]) -> Any:
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")  # it takes longer here than it saves
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_abs_gap", _CLOSED_GAP)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    count, every = len(gains), range(len(gains))
    solver.addVars(count, [0] * count, [1] * count)
    solver.changeColsCost(count, every, gains)
    solver.changeColsIntegrality(count, every, [highspy.HighsVarType.kInteger] * count)
    for added, subtracted, least, most in program.constraints:
        solver.addRow(
            -math.inf if least is None else least,
            math.inf if most is None else most,
            len(added) + len(subtracted),
            added + subtracted,
            [1] * len(added) + [-1] * len(subtracted),
        )
    return solver


def _run(solver: Any, budget: Budget) -> StopCause | None:
    """HiGHS works on a thread of its own, so that this one sees Ctrl-C."""
    interrupted = threading.Event()
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(interrupted.is_set()))
    solver.setOptionValue("time_limit", max(0.0, budget.time_limit - budget.seconds))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.run)
        try:
            while budget.exceeded() != "interrupt":
                if wait([running], _SECONDS_BETWEEN_LOOKS).done:
                    break
                if budget.progress:
                    budget.progress(Progress(budget.seconds))
        except KeyboardInterrupt:
            pass
        finally:
            interrupted.set()
    causes: dict[Any, StopCause] = {
        highspy.HighsModelStatus.kTimeLimit: "time",
        highspy.HighsModelStatus.kInterrupt: "interrupt",
    }
    return causes.get(solver.getModelStatus())
