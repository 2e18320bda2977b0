"""Fixed random bits, from which states are hashed by exclusive or."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray


@lru_cache(maxsize=8)
def hash_keys(count: int) -> NDArray[np.int64]:
    """Non-negative keys. They steer where a table keeps a state, and never the answer."""
    # Multiply and fold, as importing numpy.random would add to every command's start-up.
    keys = np.arange(1, count + 1, dtype=np.uint64)
    for _ in range(3):
        keys *= np.uint64(0x9E3779B97F4A7C15)
        keys ^= keys >> np.uint64(31)
    return (keys >> np.uint64(1)).astype(np.int64)
