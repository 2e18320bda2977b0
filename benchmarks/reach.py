"""How the processor time of `reach` grows with the items, for 100 agents. It prints Markdown."""

import random
import time
import timeit
from functools import partial

from seqalloc import Instance, reach, simulate

AGENTS = 100
AGENT = "50"


def draft_of(item_count: int, noise: float) -> Instance:
    rng = random.Random(item_count)
    names = [f"g{index}" for index in range(item_count)]

    def ranking() -> list[str]:
        order = sorted(range(item_count), key=lambda index: index + rng.gauss(0, noise))
        return [names[index] for index in order]

    return Instance(items=names, rankings=[ranking() for _ in range(AGENTS)], order="snake")


def main() -> None:
    print("| Rankings | Items | Reachable | Not reachable |\n|---|--:|--:|--:|")
    for label, noise in (("nearly identical", 5), ("uniform", 1e9)):
        for item_count in (1_000, 10_000, 100_000):
            draft = draft_of(item_count, noise)
            bundle = simulate(draft).bundles[AGENT]
            too_many = draft.items[: len(bundle) + 1]
            cells = []
            for wanted, expected in ((bundle, True), (too_many, False)):
                ask = partial(reach, draft, AGENT, wanted)
                assert ask().reachable is expected
                seconds = min(timeit.repeat(ask, timer=time.process_time, number=1, repeat=3))
                cells.append(f"{1000 * seconds:,.1f} ms")
            print(f"| {label} | {item_count:,} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
