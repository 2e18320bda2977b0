"""Warm audits of the 12x15 cases and of the AGH course profile, on one thread and on all."""

import statistics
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


def main() -> None:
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
    main()
