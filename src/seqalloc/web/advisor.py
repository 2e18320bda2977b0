"""Advice and plans, worked out on threads of their own so that recording a pick never waits."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from seqalloc.base.budget import Progress
from seqalloc.base.errors import InputError, collected_notes
from seqalloc.model.instance import Instance
from seqalloc.questions.planning.next_pick import run as advising
from seqalloc.questions.planning.plan import run as planning
from seqalloc.questions.solve import solve
from seqalloc.web.live import LiveDraft

ADVICE_SECONDS = 0.8  # enough for all of its work, unless the computer is slow or busy
PLAN_SECONDS = 3.0
_THREAD_NAME = "seqalloc-job"

Question = Callable[..., Any]


def next_pick(instance: Instance, agent: str, **limits: Any) -> dict[str, Any]:
    return advising.next_pick(instance, agent, time_limit=ADVICE_SECONDS, **limits).to_dict()


def plan(instance: Instance, agent: str, **limits: Any) -> dict[str, Any]:
    found = planning.plan(instance, agent, time_limit=PLAN_SECONDS, **limits)
    return {**found.to_dict(), "summary": found.summary()}


def warm_engine(instance: Instance, agent: str, **limits: Any) -> None:
    """Plans and late advice call the exact search, which must not compile under the pick clock."""
    solve(instance, agent, time_limit=0.05, threads=1, **limits)


def is_any_job_running() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


class Job:
    """One question about one draft. It starts when the job before it has ended."""

    def __init__(self, question: Question, draft: LiveDraft, after: "Job | None") -> None:
        self.draft = draft
        self.done = threading.Event()
        self.outcome: dict[str, Any] = {}
        """Once done, unless dropped: status ready with an `answer`, or failed with an `error`."""
        self.is_dropped = False
        self._after = after
        self._compiles = False
        self._stop = threading.Event()
        threading.Thread(target=self._run, args=(question,), name=_THREAD_NAME, daemon=True).start()

    @property
    def is_compiling(self) -> bool:
        job = self
        while earlier := job._after:
            job = earlier
        return job._compiles

    def drop(self) -> None:
        """A compile runs on, or quick picks would keep starting it over."""
        self.is_dropped = True
        if not self._compiles:
            self._stop.set()

    def _run(self, question: Question) -> None:
        if self._after:
            self._after.done.wait()
            self._after = None
        try:
            if not self.is_dropped:
                instance, agent = self.draft.instance, self.draft.agent
                with collected_notes() as notes:
                    answer = question(instance, agent, progress=self._hear, stop=self._stop)
                self.outcome = {"status": "ready", "answer": answer, "notes": notes}
        except Exception as error:  # whatever went wrong, picks can still be recorded
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("the advice failed")
            self.outcome = {"status": "failed", "error": str(error) or type(error).__name__}
        finally:
            self._compiles = False
            self.done.set()

    def _hear(self, progress: Progress) -> None:
        self._compiles = progress.compiling


class Advisor:
    """Keeps one question answered for the latest draft."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._lock = threading.Lock()
        self._job: Job | None = None

    def ask(self, draft: LiveDraft) -> Job:
        with self._lock:
            job = self._job
            if job is None or job.draft is not draft or job.is_dropped:
                self.cancel()
                job = self._job = Job(self._question, draft, after=job)
            return job

    def cancel(self) -> None:
        if self._job:
            self._job.drop()


def rehearsal() -> LiveDraft:
    """A tiny draft, to have the kernels loaded or compiled while the league is being set."""
    market = {item: {"mean": place, "sd": 2} for place, item in enumerate("abcdef")}
    return LiveDraft(Instance(order="1221", market=market), "1")
