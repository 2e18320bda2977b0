"""The decorators that mark what is compiled. Importing a kernel compiles and loads nothing."""

import ctypes
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from seqalloc.engine.native import layout, libraries, uncompiled

Function = TypeVar("Function", bound=Callable[..., Any])

HELPERS: dict[Callable[..., Any], bool] = {}
"""Whether each helper is always inlined."""


class Kernel:
    """Checks its arguments against their annotations, and runs natively without the GIL.

    Where its library cannot be had, it runs as plain Python, with the same results.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.in_python = function

    @cached_property
    def entry(self) -> Any:
        """The native function, or None."""
        library = libraries.load(self.in_python.__module__)
        return None if library is None else library[f"seqalloc_{self.in_python.__name__}"]

    @cached_property
    def _signature(self) -> tuple[tuple[layout.Part, ...], int]:
        return layout.arguments_of(self.in_python).parts, layout.result_count(self.in_python)

    def __call__(self, *arguments: Any) -> Any:
        if uncompiled.is_inside_kernel():
            return self.in_python(*arguments)
        return self.starting_with()(*arguments)

    def starting_with(self, *first: Any) -> Callable[..., Any]:
        """The kernel with its first arguments checked once, for many short calls."""
        (parts, result_count), entry = self._signature, self.entry
        sizes = {"": 0}
        head = layout.words_of(parts[: len(first)], first, sizes)

        def call(*rest: Any) -> Any:
            # Using `first` here also keeps alive the arrays whose addresses are in `head`.
            words = head + layout.words_of(parts[len(first) :], rest, dict(sizes))
            if entry is None:
                return uncompiled.run(self.in_python, parts, first + rest)
            words.extend([0] * result_count)
            block = (ctypes.c_int64 * len(words)).from_buffer(words)
            if entry(block):
                raise RuntimeError(f"kernel {self.in_python.__name__} failed; please report this")
            if result_count == 0:
                return None
            return block[0] if result_count == 1 else tuple(block[:result_count])

        return call


def starting_with(function: Callable[..., Any], *first: Any) -> Callable[..., Any]:
    """A kernel's `Kernel.starting_with`, which its type as a plain function hides."""
    return cast(Kernel, function).starting_with(*first)


def slowdown(function: Callable[..., Any]) -> int:
    """About how many times longer a kernel takes here than compiled: 1 if it is compiled.

    Divide the work of one call by it, so that time limits are still checked often.
    """
    return uncompiled.SLOWDOWN if cast(Kernel, function).entry is None else 1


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
