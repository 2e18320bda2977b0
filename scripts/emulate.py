"""Run the README's commands from the Windows wheel under wine, and the ARM wheel under qemu.

Each must print Linux's JSON. `python tasks.py emulate` builds the wheels and runs this. It needs
micromamba, and Debian's wine, wine64, qemu-user, libc6-arm64-cross and libstdc++6-arm64-cross.
"""

import argparse
import json
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from scripts import emulators
from scripts.emulators import Python
from scripts.wheels import PROJECT

# The README's table has only the form of these. An emulator is slow, so none may meet its limit.
_LEAGUE = "examples/league-*.csv --league nfl --agent 4"
_FROM_THE_TABLE = (
    "solve examples/garden-club.json --agent Greta --explain",
    "solve examples/topics.soc --agent 1 --order snake --method milp",
    'reach examples/garden-club.json --agent Greta --item "Purple Leek"',
    "inspect examples/electives-survey.csv examples/electives.csv",
    "audit examples/garden-club.json",
    "equilibrium examples/three-teams.json --kind subgame-perfect",
    "coalition examples/topics.soc --order snake --agent 1 --agent 2",
    f"next {_LEAGUE} --time-limit 600",
)


def readme_commands() -> list[str]:
    text = (PROJECT / "README.md").read_text(encoding="utf-8").replace("\\\n", " ")
    blocks = re.findall(r"^```(?:sh|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return re.findall(r"^(?:\$ )?seqalloc (.*)", "".join(blocks), re.MULTILINE)


def answer_of(python: Python, command: str, folder: Path) -> Any:
    arguments = shlex.split(command, comments=True)
    if "--seed" not in arguments:  # or a lottery would draw its own
        arguments += ["--seed", "1"]
    printed = python.run("-m", "seqalloc", *arguments, "--json", folder=folder)
    return json.loads(printed, object_hook=_without_what_may_differ)


def _without_what_may_differ(entries: dict[str, Any]) -> dict[str, Any]:
    """Timings, and the separator in a file's path."""
    entries.pop("seconds", None)
    if isinstance(entries.get("file"), str):
        entries["file"] = entries["file"].replace("\\", "/")
    return entries


def count_differences(reference: Python, others: list[Python], folder: Path) -> int:
    differences = 0
    for command in (*readme_commands(), *_FROM_THE_TABLE):
        print("seqalloc", " ".join(command.split()), flush=True)
        expected = answer_of(reference, command, folder)
        for python in others:
            is_same = answer_of(python, command, folder) == expected
            print(f"    {python.name}: {'the same' if is_same else 'DIFFERENT'}", flush=True)
            if not is_same:
                differences += 1
    return differences


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default_cache = Path.home() / ".cache/seqalloc-emulators"
    parser.add_argument("--cache", type=Path, default=default_cache, help="where Pythons are kept")
    cache = parser.parse_args().cache.resolve()
    cache.mkdir(parents=True, exist_ok=True)
    linux, windows, arm = emulators.linux(cache), emulators.windows(cache), emulators.arm(cache)

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        shutil.copytree(PROJECT / "examples", folder / "examples")
        for python in (linux, windows, arm):
            version = python.run("-m", "seqalloc", "--version", folder=folder)
            if "kernels: compiled" not in version:
                sys.exit(f"{python.name}: {version}")
        differences = count_differences(linux, [windows, arm], folder)
        shutil.copy(PROJECT / "scripts/windows_habits.py", folder)
        print(windows.run("windows_habits.py", folder=folder), end="")
    if differences:
        sys.exit(f"{differences} answers differ from Linux's")


if __name__ == "__main__":
    main()
