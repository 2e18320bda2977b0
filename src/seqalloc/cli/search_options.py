"""What the commands that search share: their options, and Ctrl-C."""

import re
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT
from seqalloc.base.errors import InputError, quote
from seqalloc.cli.draft_options import PATH, Command

_SIZE = re.compile(r"(?P<number>\d{1,15}(\.\d+)?) *(?P<unit>b|[kmgt](i?b)?)?")
_BYTES_BY_INITIAL = {"b": 1, "k": 2**10, "m": 2**20, "g": 2**30, "t": 2**40}


def parse_memory(size: str | int) -> int:
    """Bytes from a size as people type it. A bare number is in MiB; the default comes as bytes.

    >>> parse_memory("1.5 GiB"), parse_memory("64m"), parse_memory("64")
    (1610612736, 67108864, 67108864)
    """
    if isinstance(size, int):
        return size
    match = _SIZE.fullmatch(size.strip().lower())
    if not match:
        raise InputError(f"the memory limit is {quote(size)}", "write it like 500MiB or 2GiB")
    unit = match["unit"] or "mib"
    return int(float(match["number"]) * _BYTES_BY_INITIAL[unit[0]])


agent_option = click.option("--agent", required=True, metavar="NAME", help="The agent to advise.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
ranking_output_option = click.option(
    "--output",
    type=PATH,
    metavar="FILE",
    help="Write the ranking: .txt for a list, .csv or .tsv for the input table reordered.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=parse_memory,
    default=DEFAULT_MEMORY_LIMIT,
    metavar="SIZE",
    help="The most that a search may hold, such as 500MiB. Default: 2GiB.",
)
threads_option = click.option(
    "--threads", type=int, metavar="N", help="Cores to use. Default: all."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster there, not on local cores."
)


def time_limit_option(
    default: float = DEFAULT_TIME_LIMIT, text: str = "Answer with the best found by then."
) -> Callable[[Command], Command]:
    return click.option(
        "--time-limit",
        type=float,
        default=default,
        metavar="SECONDS",
        help=f"{text} Default: {default:g}.",
    )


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
