"""How kernels are compiled: without the GIL, and cached wherever there is room to write."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    Numba's cache notices changes to the function's own file only, so a kernel calls helpers of its
    own file and no others.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # neither the package nor the user's cache folder can be written
        pass
    folder = _private_temporary_folder()
    usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return cast(Function, numba.njit(cache=folder is not None, nogil=True)(function))
    finally:
        numba.config.CACHE_DIR = usual_folder


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate arrays.

    Without the runtime, passing arrays costs no reference counting.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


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
