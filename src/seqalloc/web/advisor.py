"""Advice and plans, worked out on threads of their own so that recording a pick never waits."""

import logging
import threading
from collections.abc import Callable
from typing import Any

import seqalloc
from seqalloc.analysis.live import LiveDraft
from seqalloc.model.budget import Progress
from seqalloc.model.errors import InputError
from seqalloc.model.instance import Instance

PLAN_SECONDS = 3.0

Question = Callable[..., Any]


def next_pick(instance: Instance, agent: str, **limits: Any) -> dict[str, Any]:
    return seqalloc.next_pick(instance, agent, **limits).to_dict()


def plan(instance: Instance, agent: str, **limits: Any) -> dict[str, Any]:
    return seqalloc.plan(instance, agent, time_limit=PLAN_SECONDS, **limits).to_dict()


class Job:
    """One question about one draft. It starts when the job before it has stopped."""

    def __init__(self, question: Question, draft: LiveDraft, after: "Job | None") -> None:
        self.draft = draft
        self.stop = threading.Event()
        self.done = threading.Event()
        self._after = after
        self._status: dict[str, Any] = {"status": "working"}
        # A daemon, as a compile cannot be stopped and must not hold up Ctrl-C.
        threading.Thread(target=self._run, args=(question,), daemon=True).start()

    @property
    def status(self) -> dict[str, Any]:
        """`status` is working, compiling, ready (with `answer`) or failed (with `error`)."""
        after = self._after
        if after and after.status["status"] == "compiling":
            return {"status": "compiling"}
        return self._status

    def _run(self, question: Question) -> None:
        if self._after:
            self._after.done.wait()
            self._after = None
        try:
            if not self.stop.is_set():
                draft = self.draft
                answer = question(draft.instance, draft.agent, progress=self._hear, stop=self.stop)
                self._status = {"status": "ready", "answer": answer}
        except Exception as error:  # whatever went wrong, picks can still be recorded
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("the advice failed")
            self._status = {"status": "failed", "error": str(error) or type(error).__name__}
        finally:
            self.done.set()

    def _hear(self, progress: Progress) -> None:
        self._status = {"status": "compiling" if progress.compiling else "working"}


class Advisor:
    """Keeps one question answered for the latest draft."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._lock = threading.Lock()
        self._job: Job | None = None

    def ask(self, draft: LiveDraft) -> Job:
        with self._lock:
            job = self._job
            if job is None or job.draft is not draft or job.stop.is_set():
                self.cancel()
                job = self._job = Job(self._question, draft, after=job)
            return job

    def cancel(self) -> None:
        if self._job:
            self._job.stop.set()


def rehearsal() -> LiveDraft:
    """A tiny draft, to have the kernels loaded or compiled while the league is being set."""
    market = {item: {"mean": place, "sd": 2} for place, item in enumerate("abcdef")}
    return LiveDraft(Instance(order="1221", market=market), "1")
