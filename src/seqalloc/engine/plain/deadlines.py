"""The deadline bound of one state, and the turn prices that prove it."""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, kernel
from seqalloc.engine.plain.sweep_input import SweepInput

UNSEEN = 1 << 40
"""The deadline of an item that no opponent has reached."""

ByItem = Annotated[Ints, "item+1"]


class Scratch(NamedTuple):
    """One thread's working arrays."""

    deadline: Annotated[Ints, "item+1"]  # the last of the agent's turns that can get it
    chosen: Annotated[Ints, "item+1"]  # whether the best schedule has it
    next_place: Annotated[Ints, "list"]
    by_turn: Annotated[Ints, "4 turn+2"]
    most_surplus: Annotated[Ints, "item+1"]  # its worth above the price of its counted deadline
    lanes: Annotated[Ints, "_"]  # a bit for each of 64 states
    totals: Annotated[Ints, "64"]
    events: Annotated[Ints, "2 place+1"]
    words: Annotated[Ints, "2 word"]


def make_scratch(draft: SweepInput) -> Scratch:
    items, (lists, places) = len(draft.values), draft.lists.shape
    words = -(-items // 64)
    shapes = [items, items, lists, (4, draft.turns_before[-1] + 2), items, 64 * words, 64]
    shapes += [(2, places + 1), (2, words)]
    return Scratch(*(np.zeros(shape, np.int64) for shape in shapes))


@helper
def run_opponents(draft: SweepInput, scratch: Scratch, first_step: int) -> None:
    """Give a deadline to each item whose deadline is `UNSEEN`, as if no more were claimed.

    A claim only moves opponents down their lists, so no item lasts longer than in this run. Tested
    by `test_every_bundle_meets_the_deadlines`.
    """
    deadline, next_place = scratch.deadline, scratch.next_place
    nothing = len(deadline) - 1
    for picker in range(len(next_place)):
        next_place[picker] = 0
    for step in range(first_step, len(draft.picker)):
        picker = draft.picker[step]
        place = next_place[picker]
        deadline[nothing] = UNSEEN
        while deadline[draft.lists[picker, place]] != UNSEEN:
            place += 1
        deadline[draft.lists[picker, place]] = draft.turns_before[step]
        next_place[picker] = place
    for item in range(nothing):
        deadline[item] = min(deadline[item], draft.latest[item])


@helper
def schedule(draft: SweepInput, scratch: Scratch, spent: int) -> int:
    """The most that the turns after `spent` can get by their deadlines.

    The sets that fit form a matroid, so it is best to give each item, by falling value, the latest
    turn that is free. Union-find finds that turn.
    """
    latest_free = scratch.by_turn[0]
    for turn in range(len(latest_free)):
        latest_free[turn] = turn
    total = 0
    for item in range(len(draft.values) - 1):
        turn = max(scratch.deadline[item], spent)
        while latest_free[turn] != turn:
            latest_free[turn] = latest_free[latest_free[turn]]
            turn = latest_free[turn]
        scratch.chosen[item] = turn > spent
        if turn > spent:
            latest_free[turn] = turn - 1
            total += draft.values[item]
    return total


@helper
def price_turns(draft: SweepInput, scratch: Scratch, spent: int, prices: Ints) -> None:
    """Optimal dual prices of the last `schedule`: the middle of the range that each turn allows.

    Any prices that fall with the turn and stay at 0 or above bound every state: the sum of the
    prices, plus what each item is worth above the price of its deadline. That is because an item
    is picked at its deadline or at a dearer turn. Tested by `test_each_states_bound_is_true`.
    """
    turns = draft.turns_before[-1]
    count, best_left, worst_chosen = scratch.by_turn[1], scratch.by_turn[2], scratch.by_turn[3]
    for turn in range(turns + 1):
        count[turn] = best_left[turn] = 0
        worst_chosen[turn] = draft.values[0]
    for item in range(len(draft.values) - 1):
        turn = scratch.deadline[item]
        if scratch.chosen[item]:
            count[turn] += 1
            worst_chosen[turn] = draft.values[item]
        else:
            best_left[turn] = max(best_left[turn], draft.values[item])
    for turn in range(turns - 1, spent, -1):
        best_left[turn] = max(best_left[turn], best_left[turn + 1])
    ceiling, used, block_start = draft.values[0], spent, spent + 1
    for turn in range(turns + 1):
        prices[turn] = draft.values[0] if turn <= spent else 0
    for turn in range(spent + 1, turns + 1):
        used += count[turn]
        ceiling = min(ceiling, worst_chosen[turn])
        if used == turn:  # the price may fall only after a run of turns that are all needed
            for member in range(block_start, turn + 1):
                prices[member] = (ceiling + best_left[block_start]) >> 1
            block_start = turn + 1


@kernel
def first_bound(draft: SweepInput, scratch: Scratch) -> int:
    """The bound before any pick."""
    for item in range(len(scratch.deadline)):
        scratch.deadline[item] = UNSEEN
    run_opponents(draft, scratch, 0)
    return schedule(draft, scratch, 0)


@kernel
def claim_in_time(
    draft: SweepInput,
    wanted: ByItem,
    gone: ByItem,
    next_place: Annotated[Ints, "list"],
    claims: ByItem,
) -> int:
    """Claim each wanted item when it is threatened, and list those claims. -1 if one is lost.

    `gone` and `next_place` come filled with zeros.
    """
    nothing = len(draft.values) - 1
    count = 0
    for step in range(len(draft.picker)):
        picker = draft.picker[step]
        while draft.lists[picker, next_place[picker]] != nothing:
            item = draft.lists[picker, next_place[picker]]
            next_place[picker] += 1
            if gone[item]:
                continue
            gone[item] = 1
            if not wanted[item]:
                break
            if count == draft.turns_before[step]:
                return -1
            claims[count] = item
            count += 1
    return count
