"""Where a search stands: its best strategy, its bound, and whether it may go on."""

from collections.abc import Callable
from dataclasses import dataclass, field

from seqalloc.base.budget import Budget, Progress, StopCause
from seqalloc.base.numbers import Exact

# Python, NumPy and the draft itself need about this much of the memory limit for themselves.
_RUNTIME_BYTES = 128 * 2**20
_SECONDS_BETWEEN_REPORTS = 0.1


class Stop(Exception):
    """Ends a search. Without a cause, there is nothing left to look for."""

    def __init__(self, cause: StopCause | None = None) -> None:
        self.cause = cause


@dataclass
class SearchStatus:
    """Values are whole numbers in the search's own scale. They are true at every moment."""

    budget: Budget
    value: int
    bound: int
    to_utility: Callable[[int], Exact]
    good_enough: Exact | None = None
    strategy: list[int] = field(default_factory=list)
    states: int = 0
    _last_report: float = 0

    def offer(self, value: int, strategy: list[int]) -> None:
        if value > self.value:
            self.strategy, self.value = strategy, value

    def tighten(self, bound: int) -> None:
        """Record that nothing beats both `bound` and the best strategy so far."""
        self.bound = min(self.bound, max(bound, self.value))

    @property
    def memory(self) -> int:
        """The bytes that the search's arrays may take."""
        limit = self.budget.memory_limit
        return int(min(limit - min(limit // 2, _RUNTIME_BYTES), 2**62))

    def checkpoint(self, bytes_needed: int = 0) -> None:
        """Report progress, and raise `Stop` if the search is settled or out of budget."""
        is_good_enough = self.good_enough is not None and self.utility > self.good_enough
        if self.value >= self.bound or is_good_enough:
            raise Stop
        if cause := self.budget.exceeded():
            raise Stop(cause)
        if bytes_needed > self.memory:
            raise Stop("memory")
        self.report()

    def report(self) -> None:
        seconds = self.budget.seconds
        if self.budget.progress and seconds >= self._last_report + _SECONDS_BETWEEN_REPORTS:
            self._last_report = seconds
            bound = self.to_utility(self.bound)
            self.budget.progress(Progress(seconds, self.states, self.utility, bound))

    @property
    def utility(self) -> Exact:
        return self.to_utility(self.value)

    def run(self, search: Callable[[], None]) -> StopCause | None:
        """Run a search to its end, and return what cut it short."""
        try:
            if self.value < self.bound:
                search()
        except Stop as stop:
            return stop.cause
        except KeyboardInterrupt:
            return "interrupt"
        except MemoryError:
            return "memory"
        return None
