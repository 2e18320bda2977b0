"""Progress through a known amount of work, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from seqalloc.base.budget import Progress, Tally
from seqalloc.cli.search_options import progress_display
from seqalloc.cli.terminal import console, tell

_SECONDS_BETWEEN_LINES = 5.0

SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Work on the Dask cluster there, not on local cores."),
]


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[Tally], None]]:
    """A `progress` callback: a bar on a terminal, else a line every few seconds."""
    with progress_display() as searching, (_bar if sys.stderr.isatty() else _lines)(unit) as show:
        yield (
            lambda tally: searching(Progress(0, compiling=True)) if tally.compiling else show(tally)
        )


@contextmanager
def _bar(unit: str) -> Iterator[Callable[[Tally], None]]:
    from rich import progress

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn(unit),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(unit, total=None)
        yield lambda tally: bar.update(task, completed=tally.done, total=tally.total)


@contextmanager
def _lines(unit: str) -> Iterator[Callable[[Tally], None]]:
    last_line = time.monotonic()

    def report(tally: Tally) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            tell(f"{tally.done:,} of {tally.total:,} {unit}")

    yield report
