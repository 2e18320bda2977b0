"""What bundles are worth under a lineup, and when one is sure to be worth as much as another.

An item's *role* is a slot or the bench. It earns the role's weight times its value, and a slot that
is filled gives up its fallback. Items of one *kind* fit the same slots and count towards the same
one of the agent's quotas, so they differ only in value.
"""

from typing import Annotated, Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper

Amounts = NDArray[Any]
"""64-bit integers when compiled, and Python's own where those would overflow."""


class Worth(NamedTuple):
    """The *levels* are the roles' weights, falling."""

    amounts: Annotated[Ints, "item level+1"]  # weight times value, and then 0
    toll: Annotated[Ints, "slot"]  # what filling it adds to that
    largest: int  # no amount with a toll is further from 0
    error: int  # 1 if amounts are rounded, else 0
    bench: int  # its level
    level: Annotated[Ints, "slot"]
    capacity: Annotated[Ints, "slot"]  # equal slots are neighbours, and the first counts them all
    held: Annotated[Ints, "held"]  # the agent's items from before the search
    kind: Annotated[Ints, "item"]
    by_kind: Annotated[Ints, "item"]  # the items, kind after kind and the best first
    position: Annotated[Ints, "item"]  # in `by_kind`
    kind_starts: Annotated[Ints, "kind+1"]
    fits: Annotated[Flags, "kind slot"]
    quota: Annotated[Ints, "kind"]
    least: Annotated[Ints, "quota"]  # held items included
    most: Annotated[Ints, "quota"]
    spare: int  # the picks that may go beyond `least`
    roles: Annotated[Ints, "kind level"]  # how many it has at this level or above
    private_roles: Annotated[Ints, "kind level"]  # those of them that no other kind can fill
    is_keen: Annotated[Flags, "item"]  # whether it would leave any role for a heavier private one


@helper
def list_positions(worth: Worth, items: Ints, positions: Ints) -> int:
    """Sort the positions of `items` and of those held, add an end mark, and return their sum."""
    count, total = len(items) + len(worth.held), 0
    for index in range(count):
        item = items[index] if index < len(items) else worth.held[index - len(items)]
        position, place = worth.position[item], index
        while place and positions[place - 1] > position:
            positions[place] = positions[place - 1]
            place -= 1
        positions[place] = position
        total += position
    positions[count] = len(worth.position)
    return total


@helper
def least_lead(worth: Worth, first: Ints, second: Ints, copies: SmallInts) -> int:
    """By how much the first positions beat the second, at least, whatever is added to both."""
    lead = start = other_start = 0
    while min(first[start], second[other_start]) < len(copies):
        kind = worth.kind[worth.by_kind[min(first[start], second[other_start])]]
        end, other_end = start, other_start
        while first[end] < worth.kind_starts[kind + 1]:
            end += 1
        while second[other_end] < worth.kind_starts[kind + 1]:
            other_end += 1
        pairs = min(end - start, other_end - other_start)
        ours, theirs = first[start : start + pairs], second[other_start : other_start + pairs]
        lead += _lead_within_kind(worth, kind, ours, theirs, copies)
        for position in first[start + pairs : end]:
            lead += worth.amounts[worth.by_kind[position], worth.bench]
        for position in second[other_start + pairs : other_end]:
            lead -= _most_added(worth, worth.by_kind[position])
        start, other_start = end, other_end
    return lead - worth.error * 4 * int(start + other_start) * int(worth.amounts.shape[1])


@helper
def _lead_within_kind(worth: Worth, kind: int, ours: Ints, theirs: Ints, copies: SmallInts) -> int:
    """Better items of a kind get heavier roles, so those at a level or above are its best few.

    How many they are is not known, so each level counts the number that is worst for the lead.
    """
    lead = 0
    for level in range(worth.roles.shape[1]):
        running = lowest = rivals = 0
        position = worth.kind_starts[kind]
        for rank in range(min(len(ours), worth.roles[kind, level])):
            item, other = worth.by_kind[ours[rank]], worth.by_kind[theirs[rank]]
            running += worth.amounts[item, level] - worth.amounts[item, level + 1]
            running -= worth.amounts[other, level] - worth.amounts[other, level + 1]
            worse, private = max(ours[rank], theirs[rank]), worth.private_roles[kind, level]
            is_sure = private > len(copies)
            if not is_sure and worth.is_keen[worth.by_kind[worse]]:
                while position < worse and rank + rivals < private:
                    rivals += copies[worth.by_kind[position]] > 0
                    position += 1
                is_sure = rank + rivals < private
            lowest = running if is_sure else min(lowest, running)
        lead += lowest
    return lead


@helper
def _most_added(worth: Worth, item: int) -> int:
    most = worth.amounts[item, worth.bench]
    for slot in range(len(worth.toll)):
        if worth.fits[worth.kind[item], slot]:
            most = max(most, worth.amounts[item, worth.level[slot]] + worth.toll[slot])
    return int(most)
