"""What a bundle is worth under a lineup: model/lineup.py, compiled, in floats."""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Floats, Indices, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel

_NONE = -1


class Roster(NamedTuple):
    """What each item adds in each slot, and room to find the best assignment."""

    values: Annotated[Floats, "item"]
    bench: float
    floor: float
    """What the slots count while they are empty."""
    edge_starts: Annotated[Indices, "item+1"]
    edge_slots: Annotated[Indices, "edge"]
    edge_gains: Annotated[Floats, "edge"]
    """Item i gains `edge_gains[e]` in `edge_slots[e]`, for each e from `edge_starts[i]` on."""
    best_first: Annotated[Indices, "held"]
    links: Annotated[SmallInts, "3 seat"]
    """[row, slot]: its item, the slot that it was reached from, and the slots that were reached."""
    amounts: Annotated[Floats, "4 seat"]
    """[row, slot]: its item's gain, its price, the loss on the way to it, and the gain there."""


@inlined
def _seat(roster: Roster, newcomer: int) -> None:
    """One step of the Hungarian method: the cheapest chain of moves that makes room, if it pays.

    A chain ends in an empty slot, or by benching the item of its last slot.
    """
    holder, came_from, reached = roster.links[0], roster.links[1], roster.links[2]
    gain, price = roster.amounts[0], roster.amounts[1]
    loss, gain_there = roster.amounts[2], roster.amounts[3]
    item, origin, so_far, least, end, settled, count = newcomer, _NONE, 0.0, 0.0, _NONE, 0, 0
    while True:
        for edge in range(roster.edge_starts[item], roster.edge_starts[item + 1]):
            slot = int(roster.edge_slots[edge])
            total = so_far + price[slot] - roster.edge_gains[edge]
            if total < least and total < loss[slot]:
                came_from[slot], gain_there[slot] = origin, roster.edge_gains[edge]
                if holder[slot] == _NONE:
                    least, end = total, slot
                    continue
                if loss[slot] == np.inf:
                    reached[count] = slot
                    count += 1
                loss[slot] = total
        nearest = settled
        for index in range(settled + 1, count):
            if loss[reached[index]] < loss[reached[nearest]]:
                nearest = index
        if settled == count or loss[reached[nearest]] >= least:
            break
        origin = reached[nearest]
        reached[nearest], reached[settled] = reached[settled], origin
        settled += 1
        item, so_far = holder[origin], loss[origin] + gain[origin] - price[origin]
        if so_far < least:
            least, end = so_far, origin
        price[origin] -= loss[origin]
        loss[origin] = -np.inf  # so that rounding never opens it again
    for index in range(count):
        loss[reached[index]] = np.inf
        if index < settled:
            price[reached[index]] += least
    while end != _NONE:
        origin = came_from[end]
        holder[end], gain[end] = newcomer if origin == _NONE else holder[origin], gain_there[end]
        end = origin


@helper
def utility(roster: Roster, bundle: Indices) -> float:
    total = 0.0
    if not roster.edge_slots.size:
        for item in bundle:
            total += roster.values[item] * roster.bench
        return total + roster.floor
    best_first = roster.best_first
    for count, item in enumerate(bundle):  # an insertion sort without branches to mispredict
        for place in range(count):
            best_first[place], item = min(best_first[place], item), max(best_first[place], item)
        best_first[count] = item
    for slot in range(roster.links.shape[1]):
        roster.links[0, slot], roster.amounts[2, slot] = _NONE, np.inf
        roster.amounts[0, slot] = roster.amounts[1, slot] = 0
    for item in best_first:  # in this order, few items have to move
        total += roster.values[item] * roster.bench
        _seat(roster, int(item))
    for slot in range(roster.links.shape[1]):
        total += roster.amounts[0, slot]
    return total + roster.floor


@kernel
def appraise(
    roster: Roster,
    bundles: Annotated[Indices, "bundle held"],
    utilities: Annotated[Floats, "bundle"],
) -> None:
    for index in range(len(bundles)):
        utilities[index] = utility(roster, bundles[index])
