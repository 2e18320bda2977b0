"""What a user waits for: `python -m benchmarks.start [OTHER_PYTHON]`. It prints Markdown.

It installs the last commit from a wheel and from a git URL, and times whole commands. OTHER_PYTHON
has another version of seqalloc, which is timed in turn with this one. It needs ../shared.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

from benchmarks.families import SHARED, reference_cases

ROOT = Path(__file__).resolve().parents[1]
CORE = f"solve {SHARED}/cases/core-12x15-noise40.json --agent 7"
LEAGUE = "league-adp.csv league-points.csv --league nfl --agents 8 --agent 4"
COMMANDS = [
    "solve garden-club.json --agent Greta",
    f"solve {LEAGUE}",
    f"next {LEAGUE}",
    f"plan {LEAGUE} --time-limit 2",
    "simulate garden-club.json",
    "reach three-teams.json --agent 1 --item c",
    "audit garden-club.json",
    "equilibrium three-teams.json --kind subgame-perfect",
    "coalition three-teams.json --agent 1 --agent 3",
    "inspect league-adp.csv",
    "convert garden-club.json",
]
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONPATH", "OPENBLAS_NUM_THREADS")
}


def timed(*command: object, cwd: Path = ROOT) -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started, done.stdout


def seqalloc(python: object, arguments: str, cwd: Path = ROOT) -> tuple[float, str]:
    return timed(python, "-m", "seqalloc", *arguments.split(), cwd=cwd)


def mebibytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 2**20


def install(folder: Path, source: object) -> Path:
    venv.create(folder, with_pip=True)
    python, empty = folder / "bin/python", mebibytes(folder / "lib")
    seconds, _ = timed(python, "-m", "pip", "install", source)
    own = mebibytes(next(folder.glob("lib/*/site-packages/seqalloc")))
    whole = mebibytes(folder / "lib") - empty
    print(f"- {folder.name}: installed in {seconds:.0f} s; {own:.1f} MiB, {whole:.0f} in all")
    examples = shutil.copytree(ROOT / "examples", folder / "examples")
    for command in COMMANDS:
        first, second = (seqalloc(python, command, examples)[0] for _ in range(2))
        print(f"  - {' '.join(command.split()[:2])}: first {first:.2f} s, second {second:.2f} s")
    return python


def side_by_side(pythons: list[object]) -> None:
    for python in pythons:
        seqalloc(python, CORE)
    rounds = [
        [(seqalloc(each, CORE)[0], timed(each, "-c", "import numpy")[0]) for each in pythons]
        for _ in range(21)
    ]
    for python, pairs in zip(pythons, zip(*rounds, strict=True), strict=True):
        solve, numpy = map(statistics.median, zip(*pairs, strict=True))
        print(f"- {python}: solve {solve:.3f} s, NumPy {numpy:.3f} s, ratio {solve / numpy:.2f}")
    for case in reference_cases():
        if case.name.startswith("hard"):
            command = f"solve {case.path} --agent {case.agent} --json"
            runs = [[json.loads(seqalloc(p, command)[1]) for p in pythons] for _ in range(5)]
            best = [min(run["seconds"] for run in each) for each in zip(*runs, strict=True)]
            shown = ", ".join(f"{seconds:.2f} s" for seconds in best)
            print(f"- {case.name}, best of 5: {shown} ({runs[0][0]['status']})")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        timed(sys.executable, "-m", "build", "--outdir", scratch)
        install(scratch / "git", f"git+{ROOT.as_uri()}")
        side_by_side([install(scratch / "wheel", next(scratch.glob("*.whl"))), *sys.argv[1:]])


if __name__ == "__main__":
    main()
