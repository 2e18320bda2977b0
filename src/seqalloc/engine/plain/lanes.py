"""The deadline bound of 64 states at once: each is one bit, or *lane*, of every item's word."""

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.plain.deadlines import Scratch
from seqalloc.engine.plain.states import GONE, word_count
from seqalloc.engine.plain.sweep_input import SweepInput

LANES = 64
# [four bits, lane]: all ones where the lane's bit is set
_MASKS = -(np.arange(16)[:, None] >> np.arange(4) & 1)


@helper
def bound_lanes(
    draft: SweepInput, scratch: Scratch, rows: Ints, first: int, count: int, step: int, prices: Ints
) -> None:
    """Fill `scratch.totals` with each state's surplus: its items' worth above their prices.

    This is `run_opponents` for all the states at once. Tested by `test_each_states_bound_is_true`.
    """
    available, totals, events = scratch.lanes, scratch.totals, scratch.events
    every_lane = -1 if count == LANES else (1 << count) - 1
    nothing = len(draft.values) - 1
    _load_lanes(rows, first, count, every_lane, available)
    for lane in range(LANES):
        totals[lane] = 0
    for picker in range(len(scratch.next_place)):
        scratch.next_place[picker] = 0
    one = np.uint64(1)  # unsigned indices spare Numba's checks for negative ones
    for later_step in range(step, len(draft.picker)):
        picker = draft.picker[later_step]
        ranking, price = draft.lists[picker], prices[draft.turns_before[later_step]]
        available[nothing] = every_lane
        place = np.uint64(scratch.next_place[picker])
        while not available[ranking[place]]:
            place += one
        scratch.next_place[picker] = place
        waiting, event_count = every_lane, np.uint64(0)
        while waiting:
            item = ranking[place]
            taking = available[item] & waiting
            available[item] ^= taking
            waiting ^= taking
            surplus = min(draft.values[item] - price, scratch.most_surplus[item])
            # An event is overwritten unless it is counted, which spares a branch.
            events[0, event_count], events[1, event_count] = taking, surplus
            event_count += np.uint64((taking != 0) & (surplus > 0))
            place += one
        for event in range(event_count):
            _add_to_lanes(totals, events[0, event], events[1, event])
    last_price, item = prices[draft.turns_before[-1]], 0
    while draft.values[item] > last_price:
        if available[item] and scratch.most_surplus[item] > 0:
            _add_to_lanes(totals, available[item], scratch.most_surplus[item])
        item += 1


@inlined
def _add_to_lanes(totals: Ints, lanes: int, amount: int) -> None:
    """By a table of masks, as the baseline CPU cannot shift each number of a vector its own way."""
    for nibble in range(LANES // 4):
        bits = lanes >> (4 * nibble) & 15
        for lane in range(4):
            totals[4 * nibble + lane] += amount & _MASKS[bits, lane]


@helper
def lane_total(totals: Ints, lane: int) -> int:
    return int(totals[lane])


@helper
def _load_lanes(rows: Ints, first: int, count: int, every_lane: int, available: Ints) -> None:
    for word in range(word_count(rows)):
        block = available[word * LANES : (word + 1) * LANES]
        sample, varies = ~rows[first, GONE + word], 0
        for lane in range(LANES):
            block[lane] = ~rows[first + lane, GONE + word] if lane < count else 0
            varies |= block[lane] ^ sample if lane < count else 0
        if varies:
            _transpose(block)
        else:
            for bit in range(LANES):
                block[bit] = every_lane if sample >> bit & 1 else 0


@helper
def _transpose(block: Ints) -> None:
    """Mirror a 64 by 64 matrix of bits by swapping ever smaller off-diagonal squares."""
    size, mask = 32, 0xFFFFFFFF
    while size:
        for pair in range(LANES // 2):
            upper = np.uint64(pair + (pair & -size))
            lower = upper + np.uint64(size)
            swapped = (block[upper] >> size ^ block[lower]) & mask
            block[upper] ^= swapped << size
            block[lower] ^= swapped
        size >>= 1
        mask ^= mask << size
