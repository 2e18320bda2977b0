"""Deadlines that count how each claim pushes the opponents along.

Take an item on every opponent's list, and let the agent only claim what is threatened. While the
item is left, all that is gone was preferred to it by some opponent, whoever got it. So in claim
order it goes within one more turn of the draft than there are such items. This holds for single
copies and for opponents without limits or clashes. Where they all share one list, it is exact.

Tested by `test_every_bundle_meets_the_deadlines`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_MOST_WORDS = 1_000_000  # beyond this the counting would take longer than it saves


def counted_deadlines(
    lists: Sequence[NDArray[np.int64]], is_own: NDArray[np.bool_], item_count: int
) -> NDArray[np.int64]:
    """[item]: the last of the agent's turns that can get it. `is_own` marks them in the order.

    >>> lists = [np.array([0, 1, 2, 3]), np.array([1, 0, 2, 3])]
    >>> counted_deadlines(lists, np.array([False, True, False, True]), 4).tolist()
    [1, 1, 1, 2]
    """
    # Each item and those preferred to it. An opponent that leaves it out may pass for ever.
    reach = np.full(item_count, len(is_own))
    words = -(-item_count // 64)
    if len(lists) == 1:
        reach[lists[0]] = np.arange(len(lists[0])) + 1
    elif lists and len(lists) * item_count * words <= _MOST_WORDS:
        own_bit, above = np.zeros((2, item_count, words), np.int64)
        every_item = np.arange(item_count)
        own_bit[every_item, every_item >> 6] = 1 << (every_item & 63)
        for items in lists:
            above[items] |= np.bitwise_or.accumulate(own_bit[items])
        is_on_all = np.bincount(np.concatenate(lists), minlength=item_count) == len(lists)
        reach[is_on_all] = np.unpackbits(above[is_on_all].view(np.uint8), axis=1).sum(axis=1)
    deadlines: NDArray[np.int64] = is_own.cumsum()[np.minimum(reach, len(is_own)) - 1]
    return deadlines
