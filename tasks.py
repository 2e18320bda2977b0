"""The tasks, for any shell: `python tasks.py demo`. Each installs what it needs into .venv."""

import argparse
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
VENV = PROJECT / ".venv"
PROGRAMS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
_BUILD_KERNELS = ("python", "-m", "seqalloc.engine.native.build")


def run(program: str, *arguments: str, may_fail: bool = False) -> None:
    """Run one of the environment's programs."""
    print(program, *arguments, flush=True)
    status = subprocess.run([PROGRAMS / program, *arguments], cwd=PROJECT, check=False).returncode
    if status and not may_fail:
        sys.exit(status)


def install(extra: str = "") -> None:
    """Install the clone with an extra, unless that was done since pyproject.toml changed."""
    mark = VENV / f"has-{extra or 'base'}"
    if mark.exists() and mark.stat().st_mtime >= (PROJECT / "pyproject.toml").stat().st_mtime:
        return
    if not PROGRAMS.exists():
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    run("python", "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".")
    mark.touch()


def demo(*arguments: str) -> None:
    install()
    run("seqalloc", "solve", "examples/garden-club.json", "--agent", "Greta", *arguments)


def test(*arguments: str) -> None:
    install("dev")
    run(*_BUILD_KERNELS, may_fail=True)  # where they cannot be compiled, they are tested uncompiled
    run("python", "-m", "pytest", "-q", "-n", "2", *arguments)


def kernels(*arguments: str) -> None:
    install("dev")
    run(*_BUILD_KERNELS, *arguments)


def lint() -> None:
    install("dev")
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("mypy")
    run("lint-imports")


def bench(*arguments: str) -> None:
    install("bench")
    run("python", "-m", "benchmarks.compare", *arguments)


def wheels() -> None:
    install("wheels")
    run("python", "-m", "scripts.wheels")


def emulate(*arguments: str) -> None:
    wheels()
    run("python", "-m", "scripts.emulate", *arguments)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("seqalloc needs Python 3.11 or later")
    tasks = {task.__name__: task for task in (demo, test, kernels, lint, bench, wheels, emulate)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=tasks)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to its program")
    typed = parser.parse_args()
    tasks[typed.task](*typed.arguments)


if __name__ == "__main__":
    main()
