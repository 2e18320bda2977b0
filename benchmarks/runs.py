"""One solver on one case, in a process of its own so that its peak memory can be read."""

import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from benchmarks.cp_sat import cp_sat
from benchmarks.families import Case, Generated
from seqalloc import Instance, Result, solve
from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, Budget
from seqalloc.questions.solve.run import replay

ENGINE, HIGHS, CP_SAT = "engine", "HiGHS", "CP-SAT"
MIB = 2**20
_MOST_REPEATS = 7
_SECONDS_FOR_REPEATS = 0.5


@dataclass(frozen=True)
class Run:
    """`peak_bytes` is the whole process's, and `idle_bytes` what it held before the search."""

    case: Case
    solver: str
    items: int
    time_limit: float
    memory_limit: int
    seconds: float
    states: int
    utility: int
    upper_bound: int
    stopped_by: str | None
    idle_bytes: int
    peak_bytes: int

    @property
    def proved(self) -> bool:
        return self.utility == self.upper_bound

    @property
    def gap(self) -> float:
        return (self.upper_bound - self.utility) / self.utility


def measure(
    case: Case,
    solver: str = ENGINE,
    time_limit: float = 60,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
) -> Run:
    """The warm time from a loaded instance to a replayed answer: the median, for quick runs."""
    print(f"{case.name}: {solver}", file=sys.stderr)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, case, solver, time_limit, memory_limit).result()


def _measure_here(case: Case, solver: str, time_limit: float, memory_limit: int) -> Run:
    def answer(instance: Instance, agent: str) -> Result:
        if solver == CP_SAT:
            budget = Budget(time_limit)
            return replay(instance, agent, solver, cp_sat(instance, agent, budget), budget)
        method = {ENGINE: "auto", HIGHS: "milp"}.get(solver, solver)
        return solve(instance, agent, method, time_limit=time_limit, memory_limit=memory_limit)

    warm_up = Generated(3, 4, 0.4)
    answer(warm_up.load(), warm_up.agent)
    idle_bytes = _peak_bytes()
    times: list[float] = []
    while len(times) < _MOST_REPEATS and sum(times) < _SECONDS_FOR_REPEATS:
        instance = case.load()  # afresh, so that nothing that it caches is reused
        started = time.perf_counter()
        result = answer(instance, case.agent)
        times.append(time.perf_counter() - started)
    return Run(
        case=case,
        solver=solver,
        items=len(instance.items),
        time_limit=time_limit,
        memory_limit=memory_limit,
        seconds=max(times) if result.stopped_by else statistics.median(times),
        states=result.states,
        utility=int(result.utility),
        upper_bound=int(result.upper_bound),
        stopped_by=result.stopped_by,
        idle_bytes=idle_bytes,
        peak_bytes=_peak_bytes(),
    )


def _peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
