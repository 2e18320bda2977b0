"""Progress through a known amount of work, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from seqalloc.cli.terminal import console, tell

_SECONDS_BETWEEN_LINES = 5.0

SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Work on the Dask cluster there, not on local cores."),
]


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], None]]:
    """A `progress` callback: a bar on a terminal, else a line every few seconds."""
    if not sys.stderr.isatty():
        yield _progress_lines(unit)
        return
    from rich import progress

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn(unit),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task(unit, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_lines(unit: str) -> Callable[[int, int], None]:
    last_line = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            tell(f"{done:,} of {total:,} {unit}")

    return report
