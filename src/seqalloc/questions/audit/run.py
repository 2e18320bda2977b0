"""Solve for every agent of one draft, or of many, in parallel."""

import math
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from seqalloc.base.budget import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    Budget,
    Tally,
    local_cores,
)
from seqalloc.base.errors import InputError, collected_notes, flag, note, unknown
from seqalloc.model.instance import Instance, require_instance, require_order
from seqalloc.model.results import Result
from seqalloc.questions.audit.findings import Audit, participants_of
from seqalloc.questions.solve.run import METHODS, solve

if TYPE_CHECKING:
    from seqalloc.questions.audit.shared import SharedDraft

_LEAST_MEMORY_SHARE = 512 * 2**20  # with less for each thread, searches would lose proofs
_LARGEST_LEAGUE = 64  # agents; twice the teams of any real league
_SLOW_SECONDS = 5  # for each of a school's students, that adds up to hours
_JOBS_PER_DRAFT_AND_WORKER = 4  # on a cluster, where each job sets its draft up anew

_Job = tuple["SharedDraft", Sequence[str]]
_Solver = Callable[[Iterable[_Job]], Iterator[tuple[_Job, list[Result]]]]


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
    _has_warned: bool = False

    def check(self, instance: Instance) -> None:
        require_instance(instance)
        Budget.of(self.time_limit, self.memory_limit, self.threads)
        if self.method not in METHODS:
            raise unknown("method", str(self.method), METHODS)
        if not participants_of(instance):
            raise InputError("there are no agents to audit", f"say how many with {flag('agents')}")

    def audits(self, drafts: Iterable[Instance], solve_count: int) -> Generator[Audit, None, None]:
        """One audit for each draft, in order. The workers do not idle between drafts."""
        with self._solver(solve_count) as (solve_all, jobs_per_draft):
            results = {}
            for (shared, agents), answers in solve_all(_jobs(drafts, jobs_per_draft)):
                results.update({result.agent: shared.adopted(result) for result in answers})
                self._done += len(agents)
                self._note_slow_search(answers, solve_count - self._done)
                if self.progress:
                    self.progress(Tally(self._done, solve_count))
                if len(results) == len(shared.instance.agents):
                    yield Audit(shared.instance, results, shared.base_run.allocation)
                    results = {}

    def _note_slow_search(self, results: list[Result], left: int) -> None:
        is_slow = any(each.stopped_by and each.seconds >= _SLOW_SECONDS for each in results)
        if is_slow and left > _LARGEST_LEAGUE and not (self._has_warned or self.stop.is_set()):
            self._has_warned = True
            note(
                f"a search ended late and without a proof, and {left:,} are still to come; "
                f"{flag('time_limit', 1)} gives a quicker audit with fewer proofs"
            )

    @contextmanager
    def _solver(self, count: int) -> Iterator[tuple[_Solver, int]]:
        """What runs the jobs, and the most jobs to make of one draft."""
        from seqalloc.base import workers

        solve_job = partial(_solve, method=self.method, time_limit=self.time_limit)
        if self.scheduler is not None:
            solve_job = partial(solve_job, memory_limit=self.memory_limit)
            with workers.dask_cluster(self.scheduler) as cluster:
                most_jobs = _JOBS_PER_DRAFT_AND_WORKER * cluster.count
                yield partial(cluster.in_order, solve_job), most_jobs
            return
        affordable = max(1, self.memory_limit // _LEAST_MEMORY_SHARE)
        threads = int(min(self.threads or min(local_cores(), affordable), count))
        solve_job = partial(solve_job, memory_limit=self.memory_limit // threads, stop=self.stop)
        with workers.local_threads(threads, self.stop) as pool:
            yield partial(pool.in_order, solve_job), count


def _jobs(drafts: Iterable[Instance], most_each: int) -> Iterator[_Job]:
    from seqalloc.questions.audit.shared import shared_draft  # late, as it loads NumPy

    for draft in drafts:
        shared = shared_draft(draft)
        size = math.ceil(len(draft.agents) / most_each)
        for start in range(0, len(draft.agents), size):
            yield shared, draft.agents[start : start + size]


def _solve(
    job: _Job,
    method: str,
    time_limit: float | None,
    memory_limit: int,
    stop: threading.Event | None = None,
) -> list[Result]:
    shared, agents = job

    def answer(agent: str) -> Result:
        if method == "auto" and not _is_league(shared.instance):
            return shared.best_response(agent, Budget.of(time_limit, memory_limit, 1, stop=stop))
        limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
        with collected_notes():  # they advise one drafter
            result = solve(shared.instance, agent, method, threads=1, stop=stop, **limits)
        return shared.adopted(result)

    return list(map(answer, agents))


def _is_league(instance: Instance) -> bool:
    """Whether to pay for what `solve` adds for a roster, such as baselines and tie-breaks."""
    has_limits = not instance.seats and (instance.limits or instance.my_limits)
    has_rosters = bool(instance.lineup or instance.market or has_limits)
    return has_rosters and len(instance.agents) <= _LARGEST_LEAGUE
