"""Advice and plans, worked out on threads of their own so that recording a pick never waits."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from seqalloc.base.errors import InputError, collected_notes, naming_flags
from seqalloc.model.instance import Instance
from seqalloc.questions.planning.next_pick import run as advising
from seqalloc.questions.planning.plan import run as planning
from seqalloc.web.room import State

ADVICE_SECONDS = 0.8  # enough for all of its work, unless the computer is slow or busy
PLAN_SECONDS = 3.0

Question = Callable[..., Any]


def next_pick(instance: Instance, agent: str, **more: Any) -> dict[str, Any]:
    return advising.next_pick(instance, agent, time_limit=ADVICE_SECONDS, **more).to_dict()


def plan(instance: Instance, agent: str, **more: Any) -> dict[str, Any]:
    found = planning.plan(instance, agent, time_limit=PLAN_SECONDS, **more)
    return {**found.to_dict(), "summary": found.summary()}


class Job:
    """One question about one state. It starts when the job before it has ended."""

    def __init__(self, question: Question, state: State, after: "Job | None") -> None:
        self.state = state
        self.done = threading.Event()
        self.outcome: dict[str, Any] = {}
        """Once done, unless dropped: status ready with an `answer`, or failed with an `error`."""
        self._draft = state.require_draft()
        self._stop = threading.Event()
        threading.Thread(target=self._run, args=(question, after), daemon=True).start()

    @property
    def is_dropped(self) -> bool:
        return self._stop.is_set()

    def drop(self) -> None:
        self._stop.set()

    def _run(self, question: Question, after: "Job | None") -> None:
        if after:
            after.done.wait()
        try:
            if not self.is_dropped:
                draft, seed = self._draft, self.state.setup.league.seed or 0
                with collected_notes() as notes, naming_flags():
                    answer = question(draft.instance, draft.agent, seed=seed, stop=self._stop)
                self.outcome = {"status": "ready", "answer": answer, "notes": notes}
        except Exception as error:  # whatever went wrong, picks can still be recorded
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("the advice failed")
            self.outcome = {"status": "failed", "error": str(error) or type(error).__name__}
        finally:
            self.done.set()


class Advisor:
    """Keeps one question answered for the latest state."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._lock = threading.Lock()
        self._job: Job | None = None

    def ask(self, state: State) -> Job:
        with self._lock:
            job = self._job
            if job is None or job.state is not state or job.is_dropped:
                self.cancel()
                job = self._job = Job(self._question, state, after=job)
            return job

    def cancel(self) -> None:
        if self._job:
            self._job.drop()

    def close(self) -> None:
        """End the work under way, which would hold up the exit."""
        self.cancel()
        if self._job:
            self._job.done.wait()
