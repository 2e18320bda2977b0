"""The rules of model/rules.py over arrays: the one statement that kernels share.

Agents, items and groups are numbered as in `Encoding`. An item that has closed to an agent never
opens to it again, so each ranking is read just once.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Flags, SmallInts
from seqalloc.engine.native.declare import helper, inlined

NONE = -1
"""No item: a pass, and the end of a ranking."""


class Rules(NamedTuple):
    """What no pick changes."""

    group: Annotated[SmallInts, "item"]
    clash_starts: Annotated[SmallInts, "item+1"]
    clash_items: Annotated[SmallInts, "clash"]
    """Item i clashes with `clash_items[clash_starts[i] : clash_starts[i + 1]]`."""
    tracks_closed: bool
    """Whether picks are noted in `closed`. With single copies and no clashes they need not be."""


class DraftState(NamedTuple):
    """All that decides how a draft goes on."""

    copies: Annotated[SmallInts, "item"]
    closed: Annotated[Flags, "agent item"]  # banned, held, or clashing with one held
    needed: Annotated[SmallInts, "agent group"]  # to meet the minimum
    room: Annotated[SmallInts, "agent group"]  # below the maximum
    unmet: Annotated[SmallInts, "agent"]  # the sum of `needed`
    turns_left: Annotated[SmallInts, "agent"]
    place: Annotated[SmallInts, "agent"]  # items above this in its ranking are closed to it


@inlined
def is_barred(state: DraftState, agent: int, group: int) -> bool:
    """Whether the agent has its maximum of the group, or needs its last turns for other groups."""
    is_forced = state.unmet[agent] >= state.turns_left[agent]
    return bool(state.room[agent, group] <= 0 or (is_forced and not state.needed[agent, group]))


@inlined
def is_allowed(rules: Rules, state: DraftState, agent: int, item: int) -> bool:
    """Whether the item is open to the agent, if a copy is left."""
    return not (state.closed[agent, item] or is_barred(state, agent, rules.group[item]))


@inlined
def is_open(rules: Rules, state: DraftState, agent: int, item: int) -> bool:
    return bool(state.copies[item] > 0 and is_allowed(rules, state, agent, item))


@inlined
def first_open(rules: Rules, state: DraftState, agent: int, ranking: SmallInts) -> int:
    """Read the agent's ranking on to its first open item, or to the `NONE` that ends it."""
    place = state.place[agent]
    item = ranking[place]
    while item != NONE and not is_open(rules, state, agent, item):
        place += 1
        item = ranking[place]
    state.place[agent] = place
    return int(item)


@inlined
def take(rules: Rules, state: DraftState, agent: int, item: int) -> None:
    """Spend one of the agent's turns on an open item, or on `NONE`."""
    state.turns_left[agent] -= 1
    if item == NONE:
        return
    group = rules.group[item]
    state.copies[item] -= 1
    state.room[agent, group] -= 1
    if state.needed[agent, group]:
        state.needed[agent, group] -= 1
        state.unmet[agent] -= 1
    if rules.tracks_closed:
        state.closed[agent, item] = True
        for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
            state.closed[agent, rules.clash_items[index]] = True


@helper
def reset(rules: Rules, state: DraftState, source: DraftState) -> None:
    """Make `state` what `source` is."""
    for item in range(len(state.copies)):
        state.copies[item] = source.copies[item]
    for agent in range(len(state.place)):
        state.unmet[agent] = source.unmet[agent]
        state.turns_left[agent] = source.turns_left[agent]
        state.place[agent] = source.place[agent]
    for index in range(state.room.size):
        state.needed.flat[index] = source.needed.flat[index]
        state.room.flat[index] = source.room.flat[index]
    if rules.tracks_closed:
        for index in range(state.closed.size):
            state.closed.flat[index] = source.closed.flat[index]


def working_copy(rules: Rules, state: DraftState) -> DraftState:
    """A state to play on. It shares `closed` where no pick changes that."""
    return DraftState(
        copies=state.copies.copy(),
        closed=state.closed.copy() if rules.tracks_closed else state.closed,
        needed=state.needed.copy(),
        room=state.room.copy(),
        unmet=state.unmet.copy(),
        turns_left=state.turns_left.copy(),
        place=state.place.copy(),
    )
