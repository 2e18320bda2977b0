"""One turn of backward induction.

A *state* is the set of items gone, numbered by its place in colexicographic order. For each agent
it holds three sums of what is still to come: under our tie-break, and the least and the most that
any tie-break could give. Numbers are rows of limbs, the lowest first, so any size is exact.

An index is written `max(index, 0)` in hot loops, which spares compiled code a check of its sign.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Indices, Ints, SmallInts
from seqalloc.engine.native.declare import inlined, kernel

LIMB_BITS = 50
CHOSEN, LEAST, MOST = range(3)
_GONE = MOST_STATES = 2**32 - 1

Sum = tuple[int, int]
"""The item that the mover takes, and `CHOSEN`, `LEAST` or `MOST`."""


class Stage(NamedTuple):
    mover: int
    values: Annotated[Ints, "item limb"]
    """The mover's."""
    ranking: Annotated[Indices, "item"]
    """Of equally good items, the mover takes the first."""
    binomials: Annotated[Ints, "item+1 _"]
    later: Annotated[Ints, "agent _ 3 limb"]
    """The states after this turn. After the last turn, one stands for all."""
    sums: Annotated[Ints, "agent state 3 limb"]
    choices: Annotated[SmallInts, "state"]


class Cursor(NamedTuple):
    """One thread's working arrays."""

    gone: Annotated[Ints, "_"]
    """The items of the next state to do, in rising order, and then the number of items."""
    children: Annotated[Indices, "item"]
    """The state that taking each item leads to."""
    moves: Annotated[Indices, "item"]
    """The items that are left."""


@inlined
def _limb(turn: Stage, room: Cursor, agent: int, item: int, kind: int, limb: int) -> int:
    """Of what the agent gets from now on, if the mover takes the item."""
    now = turn.values[item, limb] if agent == turn.mover else 0
    return int(now + turn.later[max(agent, 0), room.children[item], kind, limb])


@inlined
def _lead(turn: Stage, room: Cursor, limbs: int, agent: int, first: Sum, second: Sum) -> int:
    """A number with the sign of the first sum less the second."""
    carry = rest = 0
    for limb in range(limbs):
        rest |= carry & ((1 << LIMB_BITS) - 1)
        carry = (carry >> LIMB_BITS) + _limb(turn, room, agent, first[0], first[1], limb)
        carry -= _limb(turn, room, agent, second[0], second[1], limb)
    return carry if carry else rest


@inlined
def _list_moves(turn: Stage, room: Cursor) -> int:
    """Fill in `children` and `moves`, and count the moves.

    A state's number is the sum of C(item, its place from 1). `others` is that sum over the items
    gone, each at the place that it has once the new item is put among them.
    """
    gone, binomials, is_last = room.gone, turn.binomials, turn.later.shape[1] == 1
    others = first = count = 0
    for place in range(len(gone) - 1):
        others += binomials[gone[place], place + 2]
    for place in range(len(gone)):
        for item in range(max(first, 0), gone[place]):
            room.children[item] = 0 if is_last else others + binomials[item, place + 1]
        first = gone[place] + 1
        others += binomials[first - 1, place + 1] - binomials[first - 1, place + 2]
        if first <= len(room.children):
            room.children[first - 1] = _GONE
    for item in turn.ranking:
        room.moves[max(count, 0)] = item
        count += int(room.children[item] != _GONE)  # no branch, as it would be hard to predict
    return count


@inlined
def _settle(turn: Stage, room: Cursor, limbs: int, state: int) -> None:
    mover, moves, count = turn.mover, room.moves, _list_moves(turn, room)
    best = safest = moves[0]
    for move in range(1, count):
        item = moves[move]
        if _lead(turn, room, limbs, mover, (item, CHOSEN), (best, CHOSEN)) > 0:
            best = item
        if _lead(turn, room, limbs, mover, (item, LEAST), (safest, LEAST)) > 0:
            safest = item
    turn.choices[state] = best

    # A move can be part of an equilibrium only if at its best it matches the safest at its worst.
    possible = 0
    for move in range(count):
        item = moves[max(possible, 0)] = moves[move]
        if _lead(turn, room, limbs, mover, (item, MOST), (safest, LEAST)) >= 0:
            possible += 1
    rivals_of_safest = possible if possible > 1 else 0  # a single one is the safest itself
    for agent in range(len(turn.sums)):
        least = most = safest
        for move in range(rivals_of_safest):
            item = moves[move]
            if (
                agent != mover
                and _lead(turn, room, limbs, agent, (item, LEAST), (least, LEAST)) < 0
            ):
                least = item
            if _lead(turn, room, limbs, agent, (item, MOST), (most, MOST)) > 0:
                most = item
        for limb in range(limbs):
            turn.sums[agent, state, CHOSEN, limb] = _limb(turn, room, agent, best, CHOSEN, limb)
            turn.sums[agent, state, LEAST, limb] = _limb(turn, room, agent, least, LEAST, limb)
            turn.sums[agent, state, MOST, limb] = _limb(turn, room, agent, most, MOST, limb)


@kernel
def settle_states(turn: Stage, room: Cursor, first: int, count: int) -> None:
    """Fill in `sums` and `choices` for up to `count` states, and move `gone` past them."""
    gone, limbs = room.gone, turn.values.shape[1]
    for state in range(first, min(first + count, len(turn.choices))):
        if limbs == 1:  # compiled apart, as the constant halves the time
            _settle(turn, room, 1, state)
        else:
            _settle(turn, room, limbs, state)
        for place in range(len(gone) - 1):
            if gone[place] + 1 < gone[place + 1]:
                gone[place] += 1
                break
            gone[place] = place
