"""The integer model of method `milp`, on CP-SAT.

OR-Tools carries another build of HiGHS, so it needs a process in which highspy is not loaded.
"""

import math
import os

from seqalloc import Instance
from seqalloc.base.budget import Budget
from seqalloc.milp.formulation import Formulation
from seqalloc.milp.program import whole_gains
from seqalloc.model.results import Finding
from seqalloc.paper.truthful import unopposed_bound


def cp_sat(instance: Instance, agent: str, budget: Budget) -> Finding:
    from ortools.sat.python import cp_model

    formulation, model = Formulation(instance, agent), cp_model.CpModel()
    unit, gains = whole_gains(formulation.program)
    variables = [model.new_bool_var("") for _ in gains]
    for added, subtracted, least, most in formulation.program.constraints:
        total = sum(variables[each] for each in added) - sum(variables[each] for each in subtracted)
        model.add_linear_constraint(
            total, -len(gains) if least is None else least, len(gains) if most is None else most
        )
    model.maximize(cp_model.LinearExpr.weighted_sum(variables, gains))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0, budget.time_limit - budget.seconds)
    solver.parameters.num_workers = budget.threads or os.cpu_count() or 1
    ceiling = unopposed_bound(instance, agent)
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Finding((), ceiling, stopped_by="time")
    picks = [item for each, item in formulation.picks.items() if solver.value(variables[each])]
    bound = formulation.program.constant + unit * math.floor(solver.best_objective_bound + 0.01)
    return Finding(picks, min(bound, ceiling), solver.num_branches)
