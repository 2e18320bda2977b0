"""How kernels are compiled: without the GIL, and cached wherever there is room to write."""

import hashlib
import os
import tempfile
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from seqalloc.base.budget import Budget, Progress
from seqalloc.base.collector import collector_paused

Function = TypeVar("Function", bound=Callable[..., Any])


# Without Numba's runtime, passing arrays costs no reference counting, to run or to compile.
_LEAN = {"no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _cached_somewhere(function, {"no_cfunc_wrapper": True})


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates no arrays."""
    return _cached_somewhere(function, _LEAN)


def helper(function: Function) -> Function:
    """Make a function that allocates no arrays callable from kernels. To Python it stays Python."""
    return cast(Function, register_jitable(**_LEAN)(function))


def inlined(function: Function) -> Function:
    """A `helper` in a hot loop, where passing it many arrays would cost more than its work."""
    return cast(Function, register_jitable(forceinline=True, **_LEAN)(function))


class Interrupted(BaseException):
    """Abandons a compile. It is no Exception, which Numba would take for a typing error."""


def load_or_compile(compiled: Any, arguments: tuple[Any, ...], budget: Budget) -> None:
    """Have a kernel ready for these arguments, off the budget's clock.

    A compile is announced through the budget's `progress`, and ends early on its `stop`.
    """
    if getattr(compiled, "overloads", True):  # ready, or plain Python
        return
    started = time.perf_counter()
    signature = tuple(map(compiled.typeof_pyval, arguments))
    try:
        with global_compiler_lock, collector_paused():
            if not compiled.overloads and not _load_quickly(compiled, signature):
                with event.install_listener("numba:run_pass", _CompileWatch(budget)):
                    compiled.compile(signature)
    finally:
        budget.refund(time.perf_counter() - started)


def _load_quickly(compiled: Any, signature: tuple[Any, ...]) -> bool:
    """Load cached code without Numba's usual set-up for compiling, which is a third of a command.

    This leans on Numba's internals. Where they differ, the usual way takes over.
    """
    try:
        rtsys.initialize(compiled.targetctx)
        loaded = compiled._cache._load_overload(signature, compiled.targetctx)
        if loaded is not None:
            compiled.targetctx.insert_user_function(
                loaded.entry_point, loaded.fndesc, [loaded.library]
            )
            compiled.add_overload(loaded)
    except (AttributeError, TypeError, OSError):
        return False
    return loaded is not None


class _CompileWatch(event.Listener):  # type: ignore[misc]
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.thread = threading.current_thread()
        self.announced = False

    def on_start(self, _: object) -> None:
        if threading.current_thread() is not self.thread:
            return
        if self.budget.stop is not None and self.budget.stop.is_set():
            raise Interrupted
        if self.budget.progress and not self.announced:
            self.announced = True
            self.budget.progress(Progress(self.budget.seconds, compiling=True))

    def on_end(self, _: object) -> None:
        pass


def _cached_somewhere(function: Function, options: dict[str, Any]) -> Function:
    try:
        return cast(Function, _cached(function, options))
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        folder = _private_temporary_folder()
    if folder is None:
        return cast(Function, numba.njit(nogil=True, **options)(function))
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, _cached(function, options))
    finally:
        numba.config.CACHE_DIR = usual_folder


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    compiled = numba.njit(cache=True, nogil=True, **options)(function)
    # Numba watches only the kernel's own file, and would miss a change to a helper beside it.
    index = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if index is not None:
        index._source_stamp = _digest(Path(function.__code__.co_filename).parent)
    return compiled


@cache
def _digest(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()


def _private_temporary_folder() -> Path | None:
    """Cached code is run, so the folder must be one that no other user can write."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir()) / f"seqalloc-kernels-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    is_private = status.st_uid == os.getuid() and status.st_mode & 0o777 == 0o700
    return folder if is_private and os.access(folder, os.W_OK) else None
