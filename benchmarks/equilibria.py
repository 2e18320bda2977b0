"""Time the equilibria, each in a process of its own: `python -m benchmarks.equilibria`."""

import random
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import seqalloc
from benchmarks.families import Generated


def independent(agents: int, items: int) -> seqalloc.Instance:
    rng = random.Random(0)
    rankings = [rng.sample(range(items), items) for _ in range(agents)]
    return seqalloc.Instance(rankings=rankings, order="snake")


CASES = {
    "Bluff profile, 12x15, checked": (lambda: Generated(12, 15, 0.4).load(), "bluff"),
    "Two captains, 10,000 items": (lambda: independent(2, 10_000), "subgame-perfect"),
    "Three agents, 24 items": (lambda: independent(3, 24), "subgame-perfect"),
}


def measure(name: str) -> str:
    make, kind = CASES[name]
    draft = make()
    started = time.perf_counter()
    assert seqalloc.equilibrium(draft, kind).is_equilibrium
    seconds = time.perf_counter() - started
    mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"| {name} | {seconds:.2f} s | {mebibytes:.0f} MiB |"


if __name__ == "__main__":
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        print(*pool.map(measure, CASES), sep="\n")
