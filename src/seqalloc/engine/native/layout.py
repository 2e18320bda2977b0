"""How a kernel's arguments lie in the block of 64-bit words that its native entry takes.

A number is one word, an array is its address and then its lengths, and a NamedTuple is its fields
in order. The first words come back as the results.
"""

import struct
from array import array
from collections.abc import Callable, Sequence
from ctypes import addressof, c_char
from typing import Any, NamedTuple, get_args

import numpy as np

Sizes = dict[str, int]


class Scalar(NamedTuple):
    name: str
    kind: type

    def pack(self, value: Any, words: list[int], sizes: Sizes) -> None:
        if self.kind is float:
            words += struct.unpack("q", struct.pack("d", value))
        elif isinstance(value, int | np.integer | np.bool_) and -(2**63) <= int(value) < 2**63:
            words.append(int(value))
        else:
            raise TypeError(f"{self.name} is {value!r}, not a 64-bit integer")


class Block(NamedTuple):
    """An array. Each axis is a name and what is added to that name's length.

    A fixed length is added to the empty name, whose own length is 0.
    """

    name: str
    dtype: np.dtype[Any]
    axes: tuple[tuple[str, int], ...]

    def pack(self, value: Any, words: list[int], sizes: Sizes) -> None:
        name, dtype, axes = self
        is_array = type(value) is np.ndarray
        if not is_array or value.dtype != dtype or value.ndim != len(axes):
            raise TypeError(f"{name} must be an array of {dtype} with {len(axes)} axes")
        shape = value.shape
        try:
            address = 0 if 0 in shape else addressof(c_char.from_buffer(value))
        except (TypeError, ValueError):
            raise TypeError(f"{name} must be contiguous and writable") from None
        if address % dtype.alignment:
            raise TypeError(f"{name} must be aligned")
        for index, (axis, extra) in enumerate(axes):
            if axis == "_":
                continue
            expected = sizes.setdefault(axis, shape[index] - extra) + extra
            if shape[index] != expected:
                raise ValueError(f"{name} has an axis of {shape[index]}, not {expected}")
        words += address, *shape


class Bundle(NamedTuple):
    """A NamedTuple, or all of a kernel's arguments."""

    name: str
    kind: type
    parts: tuple["Scalar | Block | Bundle", ...]

    def pack(self, value: Any, words: list[int], sizes: Sizes) -> None:
        is_of_kind = type(value) is self.kind
        if not is_of_kind or len(value) != len(self.parts):
            raise TypeError(f"{self.name} must be a {self.kind.__name__} of {len(self.parts)}")
        for part, entry in zip(self.parts, value, strict=True):
            part.pack(entry, words, sizes)


Part = Scalar | Block | Bundle


def words_of(parts: Sequence[Part], values: Sequence[Any], sizes: Sizes) -> "array[int]":
    """`sizes` has the lengths of the axes met so far, and gains those that are new."""
    if len(parts) != len(values):
        raise TypeError(f"{len(values)} arguments are given for {len(parts)}")
    words: list[int] = []
    for part, value in zip(parts, values, strict=True):
        part.pack(value, words, sizes)
    return array("q", words)


def arguments_of(function: Callable[..., Any]) -> Bundle:
    hints = function.__annotations__.items()
    parts = tuple(_layout(name, hint) for name, hint in hints if name != "return")
    return Bundle(f"the arguments of {function.__name__}", tuple, parts)


def result_count(function: Callable[..., Any]) -> int:
    """A kernel returns nothing, a whole number, or a tuple of them."""
    hint = function.__annotations__["return"]
    if hint is None:
        return 0
    return 1 if hint in (int, bool) else len(get_args(hint))


def _layout(name: str, hint: Any) -> Scalar | Block | Bundle:
    if hint in (int, bool, float):
        return Scalar(name, hint)
    if hasattr(hint, "__metadata__"):
        dtype, axes = hint.__metadata__
        return Block(name, dtype, tuple(map(_axis, axes.split())))
    hints = hint.__annotations__.items()
    return Bundle(name, hint, tuple(_layout(f"{name}.{field}", each) for field, each in hints))


def _axis(text: str) -> tuple[str, int]:
    """
    >>> _axis("item+1"), _axis("2")
    (('item', 1), ('', 2))
    """
    if text.isdecimal():
        return "", int(text)
    name, _, extra = text.partition("+")
    return name, int(extra or 0)
