"""One question's clock, threads and Ctrl-C."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from enum import IntEnum
from fractions import Fraction
from typing import TypeVar

import numpy as np

from seqalloc.base.budget import Budget, Progress, StopCause, local_cores
from seqalloc.base.checks import as_count
from seqalloc.base.errors import note
from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.model.draft import refuse_shared_seats
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Result
from seqalloc.questions.solve.baselines import at_least, baselines
from seqalloc.questions.solve.run import bare_solve
from seqalloc.questions.solve.ties import with_ties_broken
from seqalloc.sports.guide import guide, note_hoarding

Job = TypeVar("Job")
Answer = TypeVar("Answer")

_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_A_BATCH = 0.01
_MOST_SAMPLES_HELD, _MOST_ENTRIES_HELD = 20_000, 2**25
_MOST_THREADS = 8  # more only queue for the GIL, while their solves' clocks run
_LONGEST_LIMIT = 3600
_GUIDE_SHARE = Fraction(1, 100)  # enough to outweigh the noise of sampling
_SECONDS_TO_SET_UP_AN_ENTRY = 3e-6


class Stream(IntEnum):
    """Each use has samples of its own, so that nothing is scored on what it was fitted to."""

    TRAINING, SCORING, CLAIRVOYANT = range(3)


class Session:
    """Work is sized in advance, so the clock decides nothing unless `stopped_by` is set."""

    def __init__(
        self,
        instance: Instance,
        agent: str | int,
        budget: Budget,
        seed: int,
        question: str = "plan",
    ) -> None:
        require_order(instance)
        refuse_shared_seats(instance, question)
        self.budget, self.seed = budget, as_count(seed, "the seed", ())
        instance, agent = instance.advising(agent), instance.agent_named(agent)
        self.simulator = Simulator(instance, agent, guide(instance, agent, _GUIDE_SHARE))
        if instance.lineup and self.simulator.opponents.are_known:
            self.simulator = Simulator(instance, agent, guide(instance, agent))
        self.likely_picks: Sequence[str] = ()
        """What the job's answer would draft."""
        prices = instance.market.values()
        lacks_spread = any(price.sd is None and price.spread is None for price in prices)
        if lacks_spread and not self.simulator.opponents.are_known:
            note("where the market gives no spread, that of real 12-team drafts is assumed")
        self.stopped_by: StopCause | None = None
        self._stop = threading.Event()
        self._threads = ThreadPoolExecutor(min(budget.threads or local_cores(), _MOST_THREADS))

    def run(self, job: Callable[["Session"], Answer]) -> Answer:
        """Do the job on another thread, so that Ctrl-C asks it to answer. A second one raises."""
        with self._threads, ThreadPoolExecutor(1) as driver:
            self._look_at_stop()
            future = driver.submit(copy_context().run, job, self)
            try:
                try:
                    self._watch(future)
                except KeyboardInterrupt:
                    self._stop.set()
                answer = future.result()
            finally:
                self._stop.set()
        note_hoarding(self.simulator.instance, [*self.simulator.held, *self.likely_picks])
        return answer

    def _watch(self, future: Future[Answer]) -> None:
        while wait([future], _SECONDS_BETWEEN_LOOKS).not_done:
            self._look_at_stop()
            if self.budget.progress:
                self.budget.progress(Progress(self.budget.seconds))

    def _look_at_stop(self) -> None:
        if self.budget.stop is not None and self.budget.stop.is_set():
            self._stop.set()

    def work(self, share: float) -> float:
        """The seconds of work that this share of the time limit pays for."""
        return share * min(self.budget.time_limit, _LONGEST_LIMIT)

    def seconds_until(self, share: float) -> float:
        """The time left until this share of the limit is spent."""
        return max(0, share * self.budget.time_limit - self.budget.seconds)

    def is_past(self, share: float) -> bool:
        """Whether work that was due by this share of the limit has to be cut short."""
        if self._stop.is_set():
            self.stopped_by = "interrupt"
        elif not self.seconds_until(share):
            self.stopped_by = "time"
        else:
            return False
        return True

    def has_time_to_solve(self, share: float) -> bool:
        """Setting a solve up takes a while that no time limit of its own can cut."""
        set_up = _SECONDS_TO_SET_UP_AN_ENTRY * self.simulator.opponents.entries
        limit = self.budget.time_limit
        return not self.is_past(share - set_up / limit if limit else 0)

    def map(self, function: Callable[[Job], Answer], jobs: Iterable[Job]) -> list[Answer]:
        # Each job gets the caller's context, which says where notes go.
        futures = [self._threads.submit(copy_context().run, function, job) for job in jobs]
        return [future.result() for future in futures]

    def batches(
        self, function: Callable[[Array], Answer], stream: Stream, count: int, share: float
    ) -> list[Answer]:
        """`function` of each batch of about `count` samples. The first is done however late."""
        opponents = self.simulator.opponents
        count = 1 if opponents.are_known else count  # all samples would be the same
        size = max(2, min(count, int(_SECONDS_A_BATCH / self.simulator.sample_cost(3))))

        def do_batch(batch: int) -> list[Answer]:
            if batch and self.is_past(share):
                return []
            drawn = opponents.draw(
                [self.seed, stream, batch], min(size, max(count, 2) - batch * size)
            )
            return [function(drawn)]

        done = self.map(do_batch, range(max(1, math.ceil(count / size))))
        return [answer for answers in done for answer in answers]

    def samples(self, seconds: float, share: float) -> Array:
        """Samples to train on: as many as so many seconds of work pay for, and memory holds."""
        most = min(_MOST_SAMPLES_HELD, _MOST_ENTRIES_HELD // self.simulator.opponents.entries)
        count = min(int(seconds / self.simulator.sample_cost(2)), most)
        return np.concatenate(self.batches(lambda batch: batch, Stream.TRAINING, count, share))

    def solve(self, instance: Instance, seconds: float, threads: int | None = 1) -> Result:
        agent = self.simulator.agent
        result = bare_solve(instance, agent, time_limit=seconds, threads=threads, stop=self._stop)
        self.stopped_by = self.stopped_by or result.stopped_by
        return result

    def advise(self, instance: Instance, seconds: float, threads: int | None = 1) -> Result:
        """A solve whose ranking is passed on, so that its ties matter."""
        budget, result = Budget(seconds), self.solve(instance, seconds, threads)
        if result.status != "optimal":
            result = at_least(instance, result, baselines(instance, result.agent))
        return with_ties_broken(instance, result, budget)
