"""What a user would otherwise write: the turn-indexed integer model, on CP-SAT and on HiGHS.

x[i, t] says that item i goes at turn t. At an opponent's turn t, for each item i: i goes at t, or
something that the picker prefers does, or i went earlier. Prefix sums over time and over the
picker's ranking keep each row to three terms. Picks that cannot happen get no variable, and the
truthful draft is the starting solution. The two solvers are imported late, each in its own
process, as OR-Tools carries another build of HiGHS.
"""

import math
import os
from collections import Counter
from dataclasses import dataclass, field

from seqalloc import Instance, simulate
from seqalloc.base.budget import Budget
from seqalloc.model.results import Finding
from seqalloc.paper import Problem
from seqalloc.paper.truthful import unopposed_bound


@dataclass
class Model:
    """Variables from 0 to 1, each with its value in the truthful draft, and linear rows."""

    start: list[int] = field(default_factory=list)
    rows: list[tuple[dict[int, int], int, int]] = field(default_factory=list)
    picks: list[int] = field(default_factory=list)
    own_picks: dict[int, str] = field(default_factory=dict)
    objective: dict[int, int] = field(default_factory=dict)

    def pick(self, is_truthful: bool) -> int:
        self.picks.append(len(self.start))
        self.start.append(int(is_truthful))
        return self.picks[-1]

    def running_sum(self, so_far: int | None, term: int) -> int:
        if so_far is None:
            return term
        self.start.append(self.start[so_far] + self.start[term])
        self.rows.append(({so_far: 1, term: 1, len(self.start) - 1: -1}, 0, 0))
        return len(self.start) - 1


def build_model(instance: Instance, agent: str) -> Model:
    problem = Problem.of(instance, agent)
    if not all(isinstance(value, int) for value in problem.values.values()):
        raise ValueError("the baselines need whole values")
    model = Model()
    gone: dict[str, int] = {}
    had: Counter[str] = Counter()
    for turn, picker, truthful in simulate(instance, {agent: problem.rankings[agent]}).picks:
        ranking = problem.rankings[picker]
        # After k picks an opponent's first k items are gone, and one of its first t is left.
        options = ranking if picker == agent else ranking[had[picker] : turn]
        had[picker] += 1
        x = {item: model.pick(item == truthful) for item in options}
        model.rows.append((dict.fromkeys(x.values(), 1), 1, 1))
        as_good = None
        for item, variable in x.items():
            if picker == agent:
                model.own_picks[variable] = item
                model.objective[variable] = int(problem.values[item])
            else:
                as_good = model.running_sum(as_good, variable)
                earlier = {gone[item]: 1} if item in gone else {}
                model.rows.append(({as_good: 1, **earlier}, 1, 2))
            gone[item] = model.running_sum(gone.get(item), variable)
    return model


def cp_sat(instance: Instance, agent: str, budget: Budget) -> Finding:
    from ortools.sat.python import cp_model

    model, program = build_model(instance, agent), cp_model.CpModel()
    variables = [program.new_bool_var("") for _ in model.start]

    def linear(terms: dict[int, int]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([variables[v] for v in terms], [*terms.values()])

    for terms, low, high in model.rows:
        program.add_linear_constraint(linear(terms), low, high)
    for variable, value in zip(variables, model.start, strict=True):
        program.add_hint(variable, value)
    program.maximize(linear(model.objective))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0, budget.time_limit - budget.seconds)
    solver.parameters.num_workers = budget.threads or os.cpu_count() or 1
    if solver.solve(program) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return _finding(instance, agent, [], math.inf, 0)
    strategy = [item for v, item in model.own_picks.items() if solver.value(variables[v])]
    return _finding(instance, agent, strategy, solver.best_objective_bound, solver.num_branches)


def highs(instance: Instance, agent: str, budget: Budget) -> Finding:
    import highspy

    model, solver = build_model(instance, agent), highspy.Highs()
    count = len(model.start)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", budget.threads or os.cpu_count() or 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.addVars(count, [0] * count, [1] * count)
    whole = [highspy.HighsVarType.kInteger] * len(model.picks)
    solver.changeColsIntegrality(len(model.picks), model.picks, whole)
    solver.changeColsCost(len(model.objective), [*model.objective], [*model.objective.values()])
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for terms, low, high in model.rows:
        solver.addRow(low, high, len(terms), [*terms], [*terms.values()])
    solver.setSolution(count, range(count), model.start)
    solver.setOptionValue("time_limit", max(0.0, budget.time_limit - budget.seconds))
    solver.run()
    solution, info = solver.getSolution(), solver.getInfo()
    chosen = solution.col_value if solution.value_valid else model.start
    strategy = [item for variable, item in model.own_picks.items() if chosen[variable] > 0.5]
    return _finding(instance, agent, strategy, info.mip_dual_bound, info.mip_node_count)


def _finding(
    instance: Instance, agent: str, strategy: list[str], bound: float, nodes: int
) -> Finding:
    """Utilities are whole, so a bound rounds down, after a margin for the solver's tolerance."""
    whole = math.floor(min(bound + 0.01, unopposed_bound(instance, agent)))
    return Finding(strategy, whole, nodes)


BASELINES = {"CP-SAT": ("ortools.sat.python.cp_model", cp_sat), "HiGHS": ("highspy", highs)}
