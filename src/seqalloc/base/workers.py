"""Where parallel work runs: threads, processes or a Dask cluster, all as one kind of executor."""

import logging
import os
import pickle
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeVar

from seqalloc.base.budget import local_cores
from seqalloc.base.errors import InputError, UncompiledWarning, note, quote
from seqalloc.base.extras import require
from seqalloc.base.version import __version__

Job = TypeVar("Job")
Answer = TypeVar("Answer")

_JOBS_AHEAD_PER_WORKER = 64
_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_CHECKS = 0.5
_OTHER_VERSION = "another seqalloc"
_DASK_LOGS = ("distributed", "distributed.client", "tornado.application")


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int
    are_reachable: Callable[[], bool] = lambda: True

    def in_order(
        self, function: Callable[[Job], Answer], jobs: Iterable[Job]
    ) -> Iterator[tuple[Job, Answer]]:
        """Each job with its answer. Unlike `Executor.map`, it reads `jobs` only a way ahead."""
        pending: deque[tuple[Job, Future[Answer]]] = deque()
        most_pending = _JOBS_AHEAD_PER_WORKER * self.count
        for job in jobs:
            pending.append((job, self.executor.submit(function, job)))
            while pending and (pending[0][1].done() or len(pending) >= most_pending):
                yield self._awaited(*pending.popleft())
        while pending:
            yield self._awaited(*pending.popleft())

    def _awaited(self, job: Job, future: Future[Answer]) -> tuple[Job, Answer]:
        # A Dask future never settles if the scheduler is lost while its answer is being fetched.
        while not (future.done() or wait([future], timeout=_SECONDS_BETWEEN_CHECKS).done):
            if not self.are_reachable():
                raise CancelledError
        return job, future.result()


@contextmanager
def local_threads(count: int, stop: threading.Event) -> Iterator[Workers]:
    """Threads whose work watches `stop`, which is set if the work is abandoned."""
    executor = ThreadPoolExecutor(count)
    try:
        yield Workers(executor, count)
    except BaseException:
        stop.set()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def local_processes(count: int) -> Iterator[Workers]:
    """Processes that end with this one."""
    from multiprocessing import Pipe

    from loky import ProcessPoolExecutor

    # Only this process holds the writing end, so the system closes the pipe however it ends.
    reading_end, writing_end = Pipe(duplex=False)
    executor = ProcessPoolExecutor(count, initializer=_start_process, initargs=(reading_end,))
    try:
        yield Workers(executor, count)
    except BrokenExecutor:
        raise InputError(
            "a worker process died, perhaps for lack of memory",
            "run the command again, with fewer workers or a lower memory limit",
        ) from None
    finally:
        executor.shutdown(kill_workers=True)
        reading_end.close()
        writing_end.close()


def _start_process(pipe_from_parent: Any) -> None:
    def end_with_parent() -> None:
        with suppress(EOFError, OSError):
            pipe_from_parent.recv_bytes()  # nothing is ever sent
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    warnings.simplefilter("ignore", UncompiledWarning)  # the parent has said it
    threading.Thread(target=end_with_parent, daemon=True).start()


def _checked_call(function: Callable[..., Any], *arguments: Any, **named: Any) -> Callable[[], Any]:
    """The call, in a form that first checks the version of the worker that runs it.

    It travels by value and opens its work only after the check, as another version could not.
    """
    work, version, mark = pickle.dumps((function, arguments, named)), __version__, _OTHER_VERSION

    def call() -> Any:
        try:
            found = getattr(import_module("seqalloc"), "__version__", None)
        except ModuleNotFoundError:
            raise ImportError("no seqalloc", name=mark) from None
        if found != version:
            raise ImportError(f"seqalloc {found}" if found else "an older seqalloc", name=mark)
        function, arguments, named = pickle.loads(work)
        return function(*arguments, **named)

    return call


@dataclass
class _CheckingExecutor(Executor):
    """Checks with each job, as workers may join at any time."""

    inner: Executor

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **named: Any) -> Future[Any]:
        return self.inner.submit(_checked_call(function, *arguments, **named))


@contextmanager
def dask_cluster(address: str) -> Iterator[Workers]:
    """The workers of a running scheduler. Dask itself reruns the jobs of a worker that dies."""
    require("dask", "distributed")
    from distributed import Client, KilledWorker
    from distributed.client import ClosedClientError
    from distributed.comm import CommClosedError

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"no Dask scheduler answers at {quote(address)}",
            "start one with dask scheduler, and give its address, such as tcp://127.0.0.1:8786",
        ) from None
    # Dask logs tracebacks on losing its scheduler, which the refusal below says in a line.
    levels = {log: log.level for log in map(logging.getLogger, _DASK_LOGS)}
    for log in levels:
        log.setLevel(logging.CRITICAL)
    try:
        client.run(_checked_call(int))
        count = sum(client.nthreads().values())
        if not count:
            note("the Dask scheduler has no workers yet; waiting for them")
        executor = _CheckingExecutor(client.get_executor(pure=False))
        yield Workers(executor, max(count, local_cores()), lambda: client.status == "running")
    except (CancelledError, ClosedClientError, CommClosedError, ImportError, KilledWorker) as error:
        if isinstance(error, ImportError) and error.name == _OTHER_VERSION:
            raise InputError(
                f"a Dask worker has {error.msg}, and this is seqalloc {__version__}",
                "install this version on every worker, and restart them",
            ) from None
        raise InputError(
            f"the Dask cluster at {quote(address)} dropped the work ({type(error).__name__})",
            "see that its scheduler runs and that its workers have seqalloc, its extras and "
            "enough memory, then run the command again",
        ) from None
    finally:
        client.close()
        for log, level in levels.items():
            log.setLevel(level)
