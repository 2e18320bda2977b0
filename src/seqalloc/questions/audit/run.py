"""Solve for every agent of one draft, or of many, in parallel."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from seqalloc.base.budget import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    Budget,
    Tally,
    local_cores,
)
from seqalloc.base.errors import InputError, unknown
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation, simulate
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.solve import METHODS, solve

_LEAST_MEMORY_SHARE = 512 * 2**20

_Job = tuple[Instance, str]
_Answers = Iterator[tuple[_Job, Result]]


def audit(
    instance: Instance,
    method: str = "auto",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: threading.Event | None = None,
) -> Audit:
    """Run `solve` for every agent, on local threads or on the Dask cluster at `scheduler`.

    The time limit holds for each agent, and the memory limit for all threads together. `progress`
    gets the agents `done` and their `total`. Setting `stop`
    ends local searches with what they have.

    >>> rankings = {"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
    >>> found = audit(Instance(order="13221", rankings=rankings))
    >>> found.can_gain, found.equilibrium, found.welfare
    (('1',), False, 21)
    >>> found.effects("1")
    (Effect(agent='2', change=-2, lost=('b',), received=('d',)),)
    """
    stop = stop or threading.Event()
    auditor = Auditor(method, time_limit, memory_limit, threads, scheduler, progress, stop)
    auditor.check(instance)
    require_order(instance)
    (found,) = auditor.audits([instance], len(instance.agents))
    return found


@dataclass
class Auditor:
    """The settings of one run."""

    method: str
    time_limit: float | None
    memory_limit: int
    threads: int | None
    scheduler: str | None
    progress: Callable[[Tally], None] | None
    stop: threading.Event
    _done: int = 0

    def check(self, instance: Instance) -> None:
        Budget.of(self.time_limit, self.memory_limit, self.threads)
        if self.method not in METHODS:
            raise unknown("method", str(self.method), METHODS)
        if not instance.agents:
            raise InputError("there are no agents to audit", "say how many there are with --agents")

    def audits(self, drafts: Iterable[Instance], solve_count: int) -> Generator[Audit, None, None]:
        """One audit for each draft, in order. The workers do not idle between drafts."""
        jobs = ((draft, agent) for draft in drafts for agent in draft.agents)
        with self._solver(solve_count) as solve_all:
            for (draft, agent), result in solve_all(jobs):
                if agent == draft.agents[0]:
                    unadvised, results = simulate(draft), {}
                    compact = _Compactor(unadvised)
                results[agent] = compact(result)
                self._done += 1
                if self.progress:
                    self.progress(Tally(self._done, solve_count))
                if agent == draft.agents[-1]:
                    yield Audit(draft, results, unadvised)

    @contextmanager
    def _solver(self, count: int) -> Iterator[Callable[[Iterable[_Job]], _Answers]]:
        from seqalloc.questions import workers

        solve_job = partial(
            _solve, method=self.method, time_limit=self.time_limit, memory_limit=self.memory_limit
        )
        if self.scheduler is not None:
            with workers.dask_cluster(self.scheduler) as cluster:
                yield partial(cluster.in_order, solve_job)
            return
        affordable = max(1, self.memory_limit // _LEAST_MEMORY_SHARE)
        threads = min(self.threads or min(local_cores(), affordable), count)

        memory_limit = self.memory_limit // threads
        solve_job = partial(solve_job, memory_limit=memory_limit, stop=self.stop)
        with workers.local_threads(threads, self.stop) as pool:
            yield partial(pool.in_order, solve_job)


def _solve(job: _Job, **options: Any) -> Result:
    return solve(*job, threads=1, **options)


class _Compactor:
    """Makes results share what they have in common with the unadvised draft.

    Two allocations of their own for each of 900 students would take over a gigabyte.
    """

    def __init__(self, unadvised: Allocation) -> None:
        self._unadvised = unadvised
        self._picks = {pick: pick for pick in unadvised.picks}
        self._bundles = {bundle: bundle for bundle in unadvised.bundles.values()}

    def __call__(self, result: Result) -> Result:
        return replace(
            result,
            allocation=self._shared(result.allocation),
            truthful_allocation=self._shared(result.truthful_allocation),
        )

    def _shared(self, allocation: Allocation) -> Allocation:
        if allocation == self._unadvised:
            return self._unadvised
        return Allocation(
            tuple(self._picks.get(pick, pick) for pick in allocation.picks),
            {agent: self._bundles.get(held, held) for agent, held in allocation.bundles.items()},
            allocation.passes,
        )
