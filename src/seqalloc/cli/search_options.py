"""What the commands that search share: their options, the progress display, and Ctrl-C."""

import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from seqalloc.base.budget import Progress
from seqalloc.base.errors import InputError, quote
from seqalloc.base.numbers import show
from seqalloc.cli.terminal import cell, console, tell

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0


def parse_memory(size: str | int) -> int:
    """Bytes from a size as people type it. A bare number is in MiB; the default comes as bytes.

    >>> parse_memory("1.5 GiB"), parse_memory("64m"), parse_memory("64")
    (1610612736, 67108864, 67108864)
    """
    if isinstance(size, int):
        return size
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *(?:([kmgt])(?:i?b)?|(b))?", size.strip().lower())
    if not match:
        raise InputError(f"the memory limit is {quote(size)}", "write it like 500MiB or 2GiB")
    return int(float(match[1]) * 2 ** (10 * "bkmgt".index(match[2] or match[3] or "m")))


AgentOption = Annotated[str, typer.Option("--agent", metavar="NAME", help="The agent to advise.")]
RankingOutputOption = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Write the ranking: .txt for a list, .csv or .tsv for the input table reordered.",
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
TimeLimitOption = Annotated[
    float,
    typer.Option("--time-limit", metavar="SECONDS", help="Answer with the best found by then."),
]
MemoryLimitOption = Annotated[
    int,
    typer.Option(
        "--memory-limit",
        metavar="SIZE",
        parser=parse_memory,
        show_default="2GiB",
        help="The most that a search may hold, such as 500MiB.",
    ),
]
ThreadsOption = Annotated[
    int | None,
    typer.Option("--threads", metavar="N", show_default="all cores", help="Cores to use."),
]


def _describe(progress: Progress) -> str:
    parts = [f"searching for {progress.seconds:.0f} s"]
    if progress.states:
        parts.append(f"{progress.states:,} states")
    if progress.utility is not None:
        parts.append(f"best {show(progress.utility)}")
    if progress.upper_bound is not None:
        parts.append(f"at most {show(progress.upper_bound)}")
    return f"{', '.join(parts)} (Ctrl-C ends it)"


@contextmanager
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """A `progress` callback for standard error: a live line on a terminal, else a few lines."""
    from rich.live import Live

    live = Live(console=console(stderr=True), transient=True, auto_refresh=False)
    said_compiling = False
    next_line = _QUIET_SECONDS

    def report(progress: Progress) -> None:
        nonlocal said_compiling, next_line
        if progress.compiling:
            if not said_compiling:
                tell("Compiling the search engine. Later runs reuse it; the time limit waits.")
            said_compiling = True
        elif progress.seconds >= next_line and sys.stderr.isatty():
            live.start()
            live.update(cell(_describe(progress)), refresh=True)
        elif progress.seconds >= next_line:
            next_line = progress.seconds + _SECONDS_BETWEEN_LINES
            tell(_describe(progress))

    try:
        yield report
    finally:
        live.stop()


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """A `stop` event that Ctrl-C sets, wherever the work stands. A second Ctrl-C raises."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def on_interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
