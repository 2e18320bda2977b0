"""Kernels as plain Python, with the arithmetic of compiled code.

Compiled, a cell of any array is read as 64 bits, and cut to the array's type when it is stored.
NumPy's scalars would keep their narrow type instead: an unsigned 0 less 1 would be four billion,
and two flags would add up to True. So here arrays give Python's own numbers, and cut what they
store. The one difference left is that a product or a shift overflows only once it is stored.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqalloc.engine.native.layout import Block, Part, Scalar

SLOWDOWN = 300
"""About how many times longer a kernel takes than compiled."""

_LOW_64_BITS = 2**64 - 1


class _ThreadState(threading.local):
    is_inside_kernel = False


_thread = _ThreadState()


def is_inside_kernel() -> bool:
    """Whether the caller is itself an uncompiled kernel, whose arguments are ready."""
    return _thread.is_inside_kernel


def run(function: Callable[..., Any], parts: Sequence[Part], arguments: Sequence[Any]) -> Any:
    """Call a kernel on arguments that were checked against `parts`."""
    try:
        _thread.is_inside_kernel = True
        result = function(*map(_prepared, parts, arguments))
    finally:
        _thread.is_inside_kernel = False
    if result is None:
        return None
    return tuple(map(int, result)) if isinstance(result, tuple) else int(result)


def _prepared(part: Part, value: Any) -> Any:
    if isinstance(part, Scalar):
        return part.kind(value)
    if isinstance(part, Block):
        return _viewed(value)
    return part.kind(*map(_prepared, part.parts, value))


def _viewed(array: NDArray[Any]) -> "_ArrayView":
    return _VectorView(array) if array.ndim == 1 else _ArrayView(array)


class _ArrayView:
    """An array whose cells are Python's numbers. It shares the array's memory."""

    def __init__(self, array: NDArray[Any]) -> None:
        self._array = array
        self._cells: Any = array.data
        self._rows: dict[int, _ArrayView] = {}
        self.shape, self.size = array.shape, array.size

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if type(index) is int:
            if index not in self._rows:
                self._rows[index] = _viewed(self._array[index])
            return self._rows[index]
        try:
            return self._cells[index]
        except (TypeError, NotImplementedError):  # the index picks out more than one cell
            return _viewed(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self._cells[index] = value
        except (TypeError, NotImplementedError, ValueError):  # many cells, or a value to be cut
            if isinstance(value, int) and self._array.dtype.kind in "iu":
                value = np.uint64(value & _LOW_64_BITS)
            self._array[index] = np.asarray(value).astype(self._array.dtype)

    def __array__(self, *_: Any, **__: Any) -> NDArray[Any]:
        return self._array

    def __getattr__(self, name: str) -> Any:
        return getattr(self._array, name)

    @cached_property
    def flat(self) -> "_ArrayView":
        return _VectorView(self._array.reshape(-1))


class _VectorView(_ArrayView):
    def __iter__(self) -> Iterator[Any]:
        yield from self._cells

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return _VectorView(self._array[index])
        return self._cells[index]
