"""Whole commands as plain Python, and how well they keep a time limit. It prints Markdown."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LEAGUE = "examples/league-adp.csv examples/league-points.csv --league nfl --agent 4"
COMMANDS = (
    "solve examples/garden-club.json --agent Greta",
    f"solve {LEAGUE}",
    f"next {LEAGUE}",
    f"next {LEAGUE} --time-limit 2",
    f"plan {LEAGUE}",
    "audit examples/garden-club.json --time-limit 1",
)


def timed(command: str, is_compiled: bool) -> str:
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "seqalloc", *command.split(), "--json"],
        env={**os.environ, "SEQALLOC_NO_COMPILE": "0" if is_compiled else "1"},
        cwd=ROOT,
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - started
    cause = json.loads(done.stdout).get("stopped_by")
    return f"{seconds:.1f} s, stopped by {cause}" if cause else f"{seconds:.1f} s"


def main() -> None:
    print("| Command | Compiled | Plain Python |\n|---|---|---|")
    for command in COMMANDS:
        print(f"| `{command}` | {timed(command, True)} | {timed(command, False)} |", flush=True)


if __name__ == "__main__":
    main()
