"""Audits of small drafts, warm; or of a school's, each on one thread in a process of its own.

    python -m benchmarks.audit school [STUDENTS[:SLOTS] ...] [--against OTHER_PYTHON]
    python -m benchmarks.audit lottery [STUDENTS[:SLOTS] ...]

`--against` runs each row with another checkout's interpreter too. `lottery` times a plan and an
audit before the lottery.
"""

import argparse
import hashlib
import json
import random
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import seqalloc

SHARED = Path(__file__).resolve().parents[2] / "shared"
GARDEN = Path(__file__).resolve().parents[1] / "examples/garden-club.json"
REPEATS = 5


def drafts() -> dict[str, seqalloc.Instance]:
    found = {GARDEN.stem: seqalloc.load(GARDEN)}
    if not SHARED.is_dir():
        print("../shared is absent; skipping its drafts", file=sys.stderr)
        return found
    found |= {path.stem: seqalloc.load(path) for path in sorted(SHARED.glob("cases/core-12x15-*"))}
    agh = SHARED / "data/preflib/00009-00000001.soc"
    return found | {"AGH, 50 seats": seqalloc.load(agh, order="snake", rounds=3, seats=50)}


def median_seconds(draft: seqalloc.Instance, threads: int | None) -> float:
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        seqalloc.audit(draft, threads=threads).to_dict()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def school(students: int, time_slots: int) -> seqalloc.Instance:
    """90 courses and 10 rounds. Courses in one time slot clash, and seats grow with the school."""
    rng = random.Random(0)
    appeal = {f"course {number}": rng.gauss(0, 1) for number in range(90)}
    slot = {course: rng.randrange(time_slots or 1) for course in appeal}
    return seqalloc.Instance(
        order="snake",
        rounds=10,
        rankings=[sorted(appeal, key=lambda c: rng.gauss(-appeal[c], 1)) for _ in range(students)],
        seats={course: rng.randint(60, 160) * students // 900 for course in appeal},
        clashes=[(a, b) for a in slot for b in slot if time_slots and a < b and slot[a] == slot[b]],
    )


def sized(size: str) -> seqalloc.Instance:
    students, _, time_slots = size.partition(":")
    return school(int(students), int(time_slots or 0))


def peak_memory() -> str:
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB"


def measure_school(size: str) -> None:
    """The digest is of every agent's status and utilities, and so fits any version."""
    draft = sized(size)
    seqalloc.audit(school(90, 15), threads=1)  # loads the searches
    started = time.perf_counter()
    found = seqalloc.audit(draft, threads=1)
    seconds = time.perf_counter() - started
    found.summary()
    summary = time.perf_counter() - started - seconds
    answers = [(r.status, r.truthful_utility, r.utility) for r in found.results.values()]
    figures = {
        "proved": len(draft.agents) - len(found.unproved),
        "can_gain": len(found.can_gain),
        "seconds": seconds,
        "summary": summary,
        "peak": peak_memory(),
        "digest": hashlib.sha256(repr(answers).encode()).hexdigest(),
    }
    print(json.dumps(figures))


def measured(python: str, size: str) -> dict:
    command = [python, "-P", __file__, "row", size]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def schools(sizes: list[str], against: str | None) -> None:
    header = ["Students:slots", "Proved", "Can gain", "Audit", "Summary", "Peak"]
    if against:
        header += ["Other audit", "Other peak", "Times as fast", "Same answers"]
    print(f"| {' | '.join(header)} |\n{'|--:' * len(header)}|", flush=True)
    for size in sizes:
        own = measured(sys.executable, size)
        row = [size, own["proved"], own["can_gain"]]
        row += [f"{own['seconds']:.2f} s", f"{own['summary']:.2f} s", own["peak"]]
        if against:
            other = measured(against, size)
            row += [f"{other['seconds']:.2f} s", other["peak"]]
            row.append(f"{other['seconds'] / own['seconds']:.1f}")
            row.append("yes" if own["digest"] == other["digest"] else "NO")
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def before_the_lottery(sizes: list[str]) -> None:
    print("| Students:slots | One plan | Audit, one thread | Can gain | Mean gain | Peak |")
    print("|--:" * 6 + "|", flush=True)
    for size in sizes:
        draft = sized(size)
        started = time.perf_counter()
        seqalloc.plan_before_lottery(draft, draft.agents[0], "random-snake", time_limit=None)
        planned = time.perf_counter()
        found = seqalloc.audit_before_lottery(draft, "random-snake", threads=1)
        print(
            f"| {size} | {planned - started:.1f} s | {time.perf_counter() - planned:.1f} s "
            f"| {len(found.can_gain)} | {float(found.mean_gain.mean):.1f} | {peak_memory()} |",
            flush=True,
        )


def small_drafts() -> None:
    print("| Draft | Proved | Can gain | One thread | All cores |\n|---|---|---|---|---|")
    for name, draft in drafts().items():
        found = seqalloc.audit(draft)
        for agent, result in found.results.items():
            if result.ranking != seqalloc.solve(draft, agent).ranking:
                sys.exit(f"{name}: the audit differs from solve for agent {agent}")
        proved = f"{len(draft.agents) - len(found.unproved)} of {len(draft.agents)}"
        one, many = median_seconds(draft, 1), median_seconds(draft, None)
        print(f"| {name} | {proved} | {len(found.can_gain)} | {one:.3f} s | {many:.3f} s |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", nargs="?", choices=["school", "lottery", "row"])
    parser.add_argument("sizes", nargs="*")
    parser.add_argument("--against")
    typed = parser.parse_args()
    if typed.mode == "row":
        measure_school(typed.sizes[0])
    elif typed.mode == "school":
        schools(typed.sizes or ["900", "900:30", "9000", "9000:30"], typed.against)
    elif typed.mode == "lottery":
        before_the_lottery(typed.sizes or ["900", "900:30"])
    else:
        small_drafts()
