"""Time and memory of `seqalloc.load` on a large profile in each format (Linux)."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ITEMS = [f"Course {number}" for number in range(1, 101)]

# Run in a new process, so that the peak is that of one load, imports included.
LOAD = """
import re, sys, time, warnings, seqalloc
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
warnings.simplefilter("ignore")
before, start = peak(), time.process_time()
draft = seqalloc.load(sys.argv[1], order="snake", rounds=1, shape=sys.argv[2] or None)
print(len(draft.agents), time.process_time() - start, peak() - before)
"""


def files(agents: int) -> Iterator[tuple[str, str, str]]:
    """The name, --shape and text of one seeded profile in each format."""
    rng = random.Random(0)
    places = {f"s{agent}": rng.sample(range(1, 101), 100) for agent in range(agents)}
    rankings = {agent: [ITEMS[place - 1] for place in row] for agent, row in places.items()}
    values = {agent: [round(rng.uniform(0, 1000), 2) for _ in ITEMS] for agent in places}

    def table(header: list[str], rows: dict[str, list]) -> str:
        lines = [["Student", *header], *([agent, *row] for agent, row in rows.items())]
        return "".join(",".join(map(str, line)) + "\n" for line in lines)

    ballots = "".join(f"1: {','.join(map(str, row))}\n" for row in places.values())
    yield "profile.soc", "", f"# NUMBER ALTERNATIVES: 100\n{ballots}"
    yield "rankings.json", "", json.dumps({"rankings": rankings})
    by_item = {agent: dict(zip(ITEMS, row, strict=True)) for agent, row in values.items()}
    yield "values.json", "", json.dumps({"values": by_item})
    yield "rankings.csv", "", table([f"Choice {place}" for place in range(1, 101)], rankings)
    yield "ranks.csv", "ranks", table(ITEMS, places)
    yield "values.csv", "", table(ITEMS, values)
    pairs = (f"{a},{item},{value}\n" for a, row in by_item.items() for item, value in row.items())
    yield "long-values.csv", "", "agent,item,value\n" + "".join(pairs)
    pairs = (f"{a},{item},{n}\n" for a, row in rankings.items() for n, item in enumerate(row, 1))
    yield "long-ranks.csv", "", "agent,item,rank\n" + "".join(pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, nargs="+", default=[5000, 50_000])
    print(f"{'file':16}{'agents':>8}{'CPU s':>8}{'MiB':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for agents in parser.parse_args().agents:
            for name, shape, text in files(agents):
                path = Path(folder, name)
                path.write_text(text)
                command = [sys.executable, "-c", LOAD, path, shape]
                count, seconds, memory = map(float, subprocess.check_output(command).split())
                print(f"{name:16}{count:8.0f}{seconds:8.2f}{memory:8.0f}", flush=True)


if __name__ == "__main__":
    main()
