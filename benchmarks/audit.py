"""Audits of small drafts, warm; or with `school [STUDENTS[:SLOTS] ...]`, of a school's."""

import hashlib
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


def measure_school(size: str) -> None:
    """A row, on one thread. The digest is of every agent's utilities, and so fits any version."""
    students, _, time_slots = size.partition(":")
    draft = school(int(students), int(time_slots or 0))
    started, cpu = time.perf_counter(), time.process_time()
    found = seqalloc.audit(draft, threads=1)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    found.summary()
    summary = time.perf_counter() - started - seconds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    answers = [(each.truthful_utility, each.utility) for each in found.results.values()]
    digest = hashlib.sha256(repr(answers).encode()).hexdigest()[:8]
    print(
        f"| {students} | {time_slots or 'none'} | {len(draft.agents) - len(found.unproved)} "
        f"| {len(found.can_gain)} | {seconds:.1f} s | {cpu:.1f} s | {summary:.1f} s "
        f"| {peak:.0f} MiB | {digest} |"
    )


def schools(sizes: list[str]) -> None:
    print("| Students | Time slots | Proved | Can gain | Audit | CPU | Summary | Peak | Digest |")
    print("|--:" * 9 + "|", flush=True)
    for size in sizes:  # each in a process of its own, for its peak memory
        subprocess.run([sys.executable, __file__, "row", size], check=True)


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
    if sys.argv[1:2] == ["row"]:
        measure_school(sys.argv[2])
    elif sys.argv[1:2] == ["school"]:
        schools(sys.argv[2:] or ["900", "900:30", "900:15"])
    else:
        small_drafts()
