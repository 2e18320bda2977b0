"""The decorators that mark what is compiled. Importing a kernel compiles and loads nothing."""

import ctypes
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from seqalloc.engine.native import layout, libraries

Function = TypeVar("Function", bound=Callable[..., Any])

HELPERS: dict[Callable[..., Any], bool] = {}
"""Whether each helper is always inlined."""


class Kernel:
    """Checks its arguments against their annotations, and runs natively without the GIL."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.in_python = function

    @cached_property
    def _native(self) -> tuple[layout.Bundle, int, Any]:
        function = self.in_python
        entry = libraries.load(function.__module__)[f"seqalloc_{function.__name__}"]
        return layout.arguments_of(function), layout.result_count(function), entry

    def __call__(self, *arguments: Any) -> Any:
        expected, results, entry = self._native
        words = expected.words(arguments)
        block = (ctypes.c_int64 * max(len(words), results))(*words)
        if entry(block):
            raise RuntimeError(f"kernel {self.in_python.__name__} failed; please report this")
        return tuple(block[:results]) if results > 1 else block[0] if results else None


def kernel(function: Function) -> Function:
    """A function that Python calls. It allocates no arrays, and may call helpers and kernels."""
    return cast(Function, Kernel(helper(function)))


def helper(function: Function) -> Function:
    """A function that kernels call. To Python it stays Python."""
    HELPERS[function] = False
    return function


def inlined(function: Function) -> Function:
    """A `helper` in a hot loop, where passing it many arrays would cost more than its work."""
    HELPERS[function] = True
    return function
