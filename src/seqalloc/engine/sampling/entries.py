"""The entries of the advised agent's ranking, in the encoding that kernels.py describes."""

from collections.abc import Iterable

import numpy as np

from seqalloc.engine.sampling.kernels import Array


def plain_entries(items: Iterable[int]) -> Array:
    """Entries that take these items whatever the roster."""
    return 2 * np.fromiter(items, np.uint32)


def items_of(entries: Array) -> Array:
    return entries // 2
