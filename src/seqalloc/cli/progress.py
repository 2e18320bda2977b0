"""Progress on standard error: one live line on a terminal, and else a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from seqalloc.base.budget import Progress, Tally
from seqalloc.base.numbers import show
from seqalloc.cli.terminal import tell

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_BETWEEN_REDRAWS = 0.1
_MOST_SECONDS_SHOWN = 120  # more are shown as minutes


@contextmanager
def _status_line() -> Iterator[Callable[[float, str], None]]:
    """Takes the seconds since the start, and the text."""
    is_live, due, length = sys.stderr.isatty(), _QUIET_SECONDS, 0

    def update(seconds: float, text: str) -> None:
        nonlocal due, length
        if seconds < due:
            return
        due = seconds + (_SECONDS_BETWEEN_REDRAWS if is_live else _SECONDS_BETWEEN_LINES)
        if is_live:
            import shutil

            text = text[: shutil.get_terminal_size().columns - 1].ljust(length)
            length = len(text)
            print(text, end="\r", file=sys.stderr, flush=True)
        else:
            tell(text)

    try:
        yield update
    finally:
        if length:
            print(" " * length, end="\r", file=sys.stderr, flush=True)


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
    """A `progress` callback for a search."""
    with _status_line() as update:
        yield lambda progress: update(progress.seconds, _describe(progress))


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[Tally], None]]:
    """A `progress` callback for a known amount of work, with the time left."""
    started = time.monotonic()
    done_before: int | None = None  # a resumed run does not start at 0

    def report(tally: Tally) -> None:
        nonlocal done_before
        if done_before is None:
            done_before = tally.done
        seconds = time.monotonic() - started
        text = f"{tally.done:,} of {tally.total:,} {unit}"
        if done := tally.done - done_before:
            left = seconds / done * (tally.total - tally.done)
            if left < _MOST_SECONDS_SHOWN:
                text += f", about {left:.0f} s left"
            else:
                text += f", {left / 60:.0f} min left"
        update(seconds, text)

    with _status_line() as update:
        yield report
