"""`make bench`: the engine's speed, beside `opt`, CP-SAT and HiGHS. It prints Markdown.

A whole run takes about eight minutes. `make bench ARGS="rivals growth"` runs only those parts.
The exit status is 1 if two solvers, or a solver and a reference answer, contradict each other.
"""

import argparse
import os
import platform
import statistics
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

from benchmarks.families import (
    NOISES,
    UNIFORM,
    Case,
    Generated,
    Reference,
    reference_cases,
    typical,
)
from benchmarks.growth import plot_growth
from benchmarks.runs import CP_SAT, ENGINE, HIGHS, MIB, Run, measure

Options = argparse.Namespace

OPEN_ENDED = Generated(12, 100, 0.4)
# From 48 items up, and small enough for an integer model to have a chance.
SMALL = [
    Generated(4, 12, 0.15),
    Generated(6, 8, UNIFORM),
    Generated(6, 15, 0.15),
]


def family_part(options: Options) -> list[Run]:
    """The 12x15 family"""
    cases = [typical(noise, seed) for noise in NOISES for seed in range(options.seeds)]
    runs = print_runs(map(measure, cases))
    print(f"- Median: {duration(statistics.median(run.seconds for run in runs))}")
    print(f"- Slowest: {slowest(runs)}")
    return runs


def core_part(options: Options) -> list[Run]:
    """Reference cases: core and PrefLib"""
    cases = [case for case in reference_cases() if not case.name.startswith("hard")]
    if not cases:
        print("Skipped: ../shared is absent.")
        return []
    runs = print_runs(map(measure, cases))
    usual = [run.seconds for run in runs if run.case.name.startswith("core-12x15")]
    print(f"- Proved: {sum(run.proved for run in runs)} of {len(runs)}")
    print(f"- Median of the core 12x15 cases: {duration(statistics.median(usual))}")
    print(f"- Slowest core case: {slowest(r for r in runs if r.case.name.startswith('core'))}")
    return runs


def hard_part(options: Options) -> list[Run]:
    """Reference cases: hard"""
    cases = [case for case in reference_cases() if case.name.startswith("hard")]
    if not cases:
        print("Skipped: ../shared is absent.")
        return []
    runs = print_runs(measure(case, time_limit=options.hard_limit) for case in cases)
    for case, run in zip(cases, runs, strict=True):
        outcome = f"proved in {duration(run.seconds)}" if run.proved else f"gap {run.gap:.2%}"
        known = "optimum" if case.best_known == case.upper_bound else "best known value"
        print(f"- {case.name}: {outcome}; {run.utility - case.best_known:+} against the {known}")
    return runs


def rivals_part(options: Options) -> list[Run]:
    """Side by side"""
    core = [case for case in reference_cases() if case.name.startswith("core-12x15-noise")]
    plan = {case: [ENGINE, "opt", HIGHS, CP_SAT] for case in [*SMALL, *core]}
    runs = print_runs(
        measure(case, solver, options.rival_limit)
        for case, solvers in plan.items()
        for solver in solvers
    )
    for case in plan:
        engine, opt, *models = (run for run in runs if run.case == case)
        best_model = min(models, key=lambda run: (not run.proved, run.seconds))
        print(f"- {case.name}: {speed_up(engine, opt)}; {speed_up(engine, best_model)}")
    return runs


def growth_part(options: Options) -> list[Run]:
    """Growth in agents and in rounds"""

    def sweep(sizes: list[tuple[int, int]]) -> list[Run]:
        cases = [Generated(*size, noise) for noise in NOISES for size in sizes]
        return print_runs(measure(case, time_limit=options.growth_limit) for case in cases)

    by_agents = sweep([(agents, 15) for agents in (3, 6, 12, 20, 30)])
    by_rounds = sweep([(12, rounds) for rounds in (10, 20, 40, 70, 100)])
    plot_growth(by_agents, by_rounds, options.plot)
    print(f"- Plot: {options.plot}")
    return by_agents + by_rounds


def frontier_part(options: Options) -> list[Run]:
    """Where proofs end"""
    sizes = [(3, 100), (6, 100), (20, 25), (20, 40), (30, 25), (30, 40), (30, 100)]
    cases = [Generated(*size, noise) for size in sizes for noise in (0.15, 0.4)]
    return print_runs(measure(case, time_limit=options.growth_limit) for case in cases)


def limits_part(options: Options) -> list[Run]:
    """Keeping to limits"""
    timed = [measure(OPEN_ENDED, time_limit=seconds) for seconds in (0.1, 0.5, 2)]
    capped = [measure(OPEN_ENDED, ENGINE, options.hard_limit, size * MIB) for size in (256, 512)]
    print_runs(timed + capped)
    for run in timed:
        print(f"- A limit of {run.time_limit:g} s: answered in {duration(run.seconds)}")
    for run in capped:
        grown = (run.peak_bytes - run.idle_bytes) / MIB
        print(f"- A limit of {run.memory_limit // MIB} MiB: the process grew by {grown:.0f} MiB")
    return timed + capped


PARTS: dict[str, Callable[[Options], list[Run]]] = {
    "family": family_part,
    "core": core_part,
    "hard": hard_part,
    "rivals": rivals_part,
    "growth": growth_part,
    "frontier": frontier_part,
    "limits": limits_part,
}


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def slowest(runs: Iterable[Run]) -> str:
    run = max(runs, key=lambda run: run.seconds)
    return f"{duration(run.seconds)} ({run.case.name})"


def speed_up(engine: Run, rival: Run) -> str:
    if not engine.proved:
        return "the engine gave no proof"
    ratio = f"{rival.seconds / engine.seconds:,.0f} times as fast as {rival.solver}"
    return ratio if rival.proved else f"over {ratio}, which did not finish"


def print_runs(measured: Iterable[Run]) -> list[Run]:
    runs = list(measured)
    print("| Case | Items | Solver | Time | States | Peak MiB | Utility | Gap |")
    print("|---|--:|---|--:|--:|--:|--:|--:|")
    for run in runs:
        gap = "proved" if run.proved else f"{run.gap:.2%}"
        print(
            f"| {run.case.name} | {run.items} | {run.solver} | {duration(run.seconds)} "
            f"| {run.states:,} | {run.peak_bytes / MIB:,.0f} | {run.utility:,} | {gap} |"
        )
    print()
    return runs


def contradictions(runs: list[Run]) -> list[str]:
    """The cases in which one answer's utility is above another answer's bound."""
    ranges: dict[Case, list[tuple[int, int]]] = defaultdict(list)
    for run in runs:
        ranges[run.case].append((run.utility, run.upper_bound))
        if isinstance(run.case, Reference):
            ranges[run.case].append((run.case.best_known, run.case.upper_bound))
    return [
        case.name
        for case, pairs in ranges.items()
        if max(utility for utility, _ in pairs) > min(bound for _, bound in pairs)
    ]


def print_totals(runs: list[Run]) -> None:
    own = [run for run in runs if run.solver == ENGINE]
    if cut := [run for run in own if run.stopped_by == "time"]:
        late = max(cut, key=lambda run: run.seconds - run.time_limit)
        over = late.seconds - late.time_limit
        print(f"- Latest stop: {over:+.3f} s on a limit of {late.time_limit:g} s")
    if own:
        large = max(own, key=lambda run: run.peak_bytes)
        peak, limit = large.peak_bytes / MIB, large.memory_limit / MIB
        print(f"- Largest process: {peak:,.0f} MiB, on a limit of {limit:,.0f} ({large.case.name})")
    print(f"- Contradictions in {len(runs)} runs: {', '.join(contradictions(runs)) or 'none'}")


def parse_options() -> Options:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)}")
    parser.add_argument("--seeds", type=int, default=4, help="for each noise, in the family")
    for name, seconds in (("hard", 8), ("rival", 30), ("growth", 4)):
        parser.add_argument(f"--{name}-limit", type=float, default=seconds, metavar="SECONDS")
    parser.add_argument("--plot", type=Path, default=Path("docs/images/growth.png"))
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"unknown part {unknown[0]!r}; use {', '.join(PARTS)}")
    return options


def main() -> None:
    options = parse_options()
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "ortools", "highspy"))
    machine = f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    runs: list[Run] = []
    for name in options.parts or PARTS:
        print(f"\n## {PARTS[name].__doc__}\n", flush=True)
        runs += PARTS[name](options)
    print("\n## All runs\n")
    print_totals(runs)
    sys.exit(1 if contradictions(runs) else 0)


if __name__ == "__main__":
    main()
