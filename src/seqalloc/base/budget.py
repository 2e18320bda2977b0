"""How long a search may run, how much memory it may use, and whom it tells."""

import math
import numbers
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from seqalloc.base.errors import InputError, quote
from seqalloc.base.numbers import Exact

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_MEMORY_LIMIT = 2 * 2**30
_MOST_BYTES = 2**62  # stands for no limit, and fits a kernel's integers

StopCause = Literal["time", "memory", "interrupt", "outlook"]


def local_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Progress:
    """A search under way. `compiling` is always false."""

    seconds: float
    states: int = 0
    utility: Exact | None = None
    upper_bound: Exact | None = None
    compiling: bool = False


@dataclass(frozen=True)
class Tally:
    """How many searches are done. `compiling` is always false."""

    done: int
    total: int
    compiling: bool = False


@dataclass
class Budget:
    """The limits of one search. The clock starts when the budget is made."""

    time_limit: float = DEFAULT_TIME_LIMIT
    memory_limit: int = DEFAULT_MEMORY_LIMIT
    threads: int | None = None
    progress: Callable[[Progress], None] | None = None
    stop: threading.Event | None = None
    started: float = field(default_factory=lambda: time.perf_counter())

    def __post_init__(self) -> None:
        self.time_limit = _checked_limit("time", self.time_limit)
        self.memory_limit = int(min(_checked_limit("memory", self.memory_limit), _MOST_BYTES))
        if self.threads is not None:
            if not isinstance(self.threads, numbers.Integral) or self.threads < 1:
                shown = quote(self.threads)
                raise InputError(f"the number of threads is {shown}", "give 1 or more")
            self.threads = int(self.threads)

    @classmethod
    def of(cls, time_limit: float | None, *rest: Any, **named: Any) -> "Budget":
        """From a caller's arguments, where None is no limit."""
        return cls(math.inf if time_limit is None else time_limit, *rest, **named)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def exceeded(self, bytes_held: int = 0) -> StopCause | None:
        """Why a search that holds this much memory must stop now, if it must."""
        if self.stop is not None and self.stop.is_set():
            return "interrupt"
        if self.seconds >= self.time_limit:
            return "time"
        return "memory" if bytes_held > self.memory_limit else None


def _checked_limit(name: str, limit: Any) -> float:
    if not isinstance(limit, numbers.Real) or math.isnan(limit) or limit < 0:
        raise InputError(f"the {name} limit is {quote(limit)}", "give 0 or more")
    return float(limit)
