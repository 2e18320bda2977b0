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
    def _native(self) -> tuple[tuple[layout.Part, ...], int, Any]:
        function = self.in_python
        entry = libraries.load(function.__module__)[f"seqalloc_{function.__name__}"]
        return layout.arguments_of(function).parts, layout.result_count(function), entry

    def __call__(self, *arguments: Any) -> Any:
        return self.starting_with()(*arguments)

    def starting_with(self, *first: Any) -> Callable[..., Any]:
        """The kernel with its first arguments checked once, for many short calls."""
        parts, results, entry = self._native
        sizes = {"": 0}
        head = layout.words_of(parts[: len(first)], first, sizes)

        def call(*rest: Any, _alive: object = first) -> Any:
            words = head + layout.words_of(parts[len(first) :], rest, dict(sizes))
            words.extend([0] * results)
            block = (ctypes.c_int64 * len(words)).from_buffer(words)
            if entry(block):
                raise RuntimeError(f"kernel {self.in_python.__name__} failed; please report this")
            return tuple(block[:results]) if results > 1 else block[0] if results else None

        return call


def starting_with(function: Callable[..., Any], *first: Any) -> Callable[..., Any]:
    """A kernel's `Kernel.starting_with`, which its type as a plain function hides."""
    return cast(Kernel, function).starting_with(*first)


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
