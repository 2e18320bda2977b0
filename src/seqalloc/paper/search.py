"""What the plain-Python searches share: the best strategy so far, the limits, and progress."""

from collections.abc import Callable, Sequence

from seqalloc.base.budget import Budget, Progress, StopCause
from seqalloc.base.numbers import Exact
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.paper.truthful import bound_without_search, truthful_utility

_SECONDS_BETWEEN_REPORTS = 0.2


class _LimitReached(Exception):
    pass


class Search:
    """One run of a method that tries enough strategies to be sure of the best."""

    def __init__(self, instance: Instance, agent: str, budget: Budget) -> None:
        self.states = 0
        self.utility = truthful_utility(instance, agent)
        self._strategy: Sequence[str] = ()
        self._bound = bound_without_search(instance, agent)
        self._budget = budget
        self._stopped_by: StopCause | None = None
        self._next_report = _SECONDS_BETWEEN_REPORTS

    def offer(self, strategy: Sequence[str], utility: Exact) -> None:
        if utility > self.utility:
            self._strategy, self.utility = strategy, utility

    def visit(self, bytes_held: int = 0) -> None:
        """Count a state, and end the run if a limit is reached."""
        self._stopped_by = self._budget.exceeded(bytes_held)
        if self._stopped_by:
            raise _LimitReached
        self.states += 1
        if self._budget.progress and (seconds := self._budget.seconds) >= self._next_report:
            self._next_report = seconds + _SECONDS_BETWEEN_REPORTS
            self._budget.progress(Progress(seconds, self.states, self.utility, self._bound))

    def run(self, explore: Callable[[], None]) -> Finding:
        """Call `explore`, which visits and offers. Only a run to its end proves anything."""
        try:
            explore()
        except _LimitReached:
            pass
        except KeyboardInterrupt:
            self._stopped_by = "interrupt"
        bound = self._bound if self._stopped_by else self.utility
        return Finding(self._strategy, bound, self.states, self._stopped_by)
