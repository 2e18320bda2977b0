"""Check what only Windows can show. emulate.py runs it under wine, in a folder with examples/."""

import ctypes
import json
import subprocess
import sys
from pathlib import Path

import xlsxwriter

from seqalloc.base.shells import shell_quoted

_SECONDS_TO_END = 30
_SYNCHRONIZE = 0x100000  # the right to wait for a process
_WITH_A_WORKER = """
import os, time
import xlsxwriter

from seqalloc.base.workers import local_processes
with local_processes(1) as workers:
    print(workers.executor.submit(os.getpid).result(), flush=True)
    workers.executor.submit(time.sleep, 600).result()
"""


def seqalloc(typed: str) -> "subprocess.CompletedProcess[str]":
    """As typed into cmd."""
    line = f'"{sys.executable}" -m seqalloc {typed}'
    return subprocess.run(
        line, shell=True, input="", capture_output=True, errors="replace", check=False
    )


def a_suggested_option_can_be_pasted_into_cmd() -> None:
    Path("players.csv").write_text("Player,ADP,PPR & Bonus\nOak,1,9\nElm,2,7\n")
    column = shell_quoted("points=PPR & Bonus", "cmd")
    done = seqalloc(f"inspect players.csv --column {column}")
    assert done.returncode == 0, done.stderr


def a_workbook_is_read() -> None:
    with xlsxwriter.Workbook("players.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([("Player", "ADP"), ("Élm", 1), ("Oak", 2)]):
            sheet.write_row(line, 0, row)
    done = seqalloc("convert players.xlsx --output players.json")
    assert done.returncode == 0, done.stderr
    assert json.loads(Path("players.json").read_bytes())["items"] == ["Élm", "Oak"]


def an_output_that_is_open_elsewhere_is_named_as_such() -> None:
    with Path("open.csv").open("w"):
        done = seqalloc("simulate examples/garden-club.json --output open.csv")
    assert "close it" in done.stderr, done.stderr
    assert not list(Path().glob(".seqalloc-*"))


def a_worker_ends_with_its_killed_parent() -> None:
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", _WITH_A_WORKER], **pipes) as parent:
        system = ctypes.windll.kernel32
        worker = system.OpenProcess(_SYNCHRONIZE, False, int(parent.stdout.readline()))
        assert system.WaitForSingleObject(worker, 0) != 0, "the worker never ran"
        parent.kill()
    assert system.WaitForSingleObject(worker, 1000 * _SECONDS_TO_END) == 0


if __name__ == "__main__":
    for check in (
        a_suggested_option_can_be_pasted_into_cmd,
        a_workbook_is_read,
        an_output_that_is_open_elsewhere_is_named_as_such,
        a_worker_ends_with_its_killed_parent,
    ):
        check()
        print("Windows:", check.__name__.replace("_", " "))
