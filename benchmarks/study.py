"""A study of 12x15 drafts as a whole command, on one process and on two."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 2  # the best of these counts
SPEC = """
samples = {samples}
agents = 12
rounds = 15
items = 250
models = ["impartial", {{name = "norm_mallows", norm_phi = 0.25}}]
"""


def run(folder: Path, samples: int, workers: int) -> tuple[float, bytes]:
    """The seconds that the command takes, and its table."""
    spec, output = folder / "spec.toml", folder / f"results-{time.monotonic_ns()}"
    spec.write_text(SPEC.format(samples=samples))
    command = ["seqalloc", "study", spec, "--output", output, "--workers", workers]
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", *map(str, command)], check=True, capture_output=True)
    return time.perf_counter() - started, (output / "results.csv").read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300, help="drafts for each of two models")
    samples = parser.parse_args().samples
    with tempfile.TemporaryDirectory() as name:
        run(Path(name), 1, 3)  # fills the caches of compiled code and of fonts
        runs = [run(Path(name), samples, workers) for workers in (1, 2) * REPEATS]
    if len({table for _, table in runs}) > 1:
        sys.exit("the tables differ")
    one, two = (min(seconds for seconds, _ in runs[first::2]) for first in (0, 1))
    print(f"{2 * samples} drafts: {one:.1f} s on one process, {two:.1f} s on two: {one / two:.2f}x")


if __name__ == "__main__":
    main()
