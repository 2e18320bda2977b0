"""Letting Ctrl-C through."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Interrupt(BaseException):
    """No KeyboardInterrupt, so that no search takes it as a request for its answer."""


@contextmanager
def interruptible() -> Iterator[None]:
    """Inside, Ctrl-C ends the whole block with KeyboardInterrupt. Put it around a loop.

    Otherwise Ctrl-C ends only the search under way, which returns the best that it has found.

    >>> import seqalloc
    >>> draft = seqalloc.Instance(order="121", rankings=[list("abc"), list("bca")])
    >>> with seqalloc.interruptible():
    ...     gains = [seqalloc.solve(draft, agent).gain for agent in draft.agents]
    >>> gains
    [1, 0]
    """
    if threading.current_thread() is not threading.main_thread():
        yield  # Ctrl-C reaches only the main thread
        return

    def on_interrupt(*_: object) -> None:
        raise _Interrupt

    previous = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    except _Interrupt:
        raise KeyboardInterrupt from None
    finally:
        signal.signal(signal.SIGINT, previous)
