"""The rules over arrays, and a draft played under them."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel

NONE = -1


class Rules(NamedTuple):
    """A *step* is an opponent's turn."""

    own: int
    """The advised agent."""
    truth: Annotated[SmallInts, "item"]
    """Its truthful ranking."""
    lists: Annotated[SmallInts, "agent item+1"]
    """[agent, place]: the item, and then `NONE`."""
    picker: Annotated[SmallInts, "step"]
    """[step]: the agent."""
    turns_before: Annotated[Ints, "step+1"]
    """[step]: the advised agent's turns before that step; a last entry has all its turns."""
    group: Annotated[SmallInts, "item"]
    """[item]"""
    clash_starts: Annotated[SmallInts, "item+1"]
    clash_items: Annotated[SmallInts, "clash"]
    """Item i clashes with `clash_items[clash_starts[i] : clash_starts[i + 1]]`."""
    tracks_closed: bool
    """Whether a pick can close an item that still has copies."""


class World(NamedTuple):
    """All that decides how a draft goes on."""

    copies: Annotated[SmallInts, "item"]
    closed: Annotated[Flags, "agent item"]  # banned, held, or clashing with one held
    needed: Annotated[SmallInts, "agent group"]  # to meet the minimum
    room: Annotated[SmallInts, "agent group"]  # below the maximum
    unmet: Annotated[SmallInts, "agent"]  # the sum of `needed`
    turns_left: Annotated[SmallInts, "agent"]
    place: Annotated[SmallInts, "agent"]  # items above this in its list are closed to it


@helper
def reset(rules: Rules, world: World, start: World) -> None:
    for item in range(len(world.copies)):
        world.copies[item] = start.copies[item]
    for agent in range(len(world.place)):
        world.unmet[agent], world.turns_left[agent] = start.unmet[agent], start.turns_left[agent]
        world.place[agent] = 0
        for group in range(world.room.shape[1]):
            world.needed[agent, group] = start.needed[agent, group]
            world.room[agent, group] = start.room[agent, group]
        for item in range(len(world.copies) if rules.tracks_closed else 0):
            world.closed[agent, item] = start.closed[agent, item]


@inlined
def is_open(rules: Rules, world: World, agent: int, item: int) -> bool:
    if not world.copies[item] or world.closed[agent, item]:
        return False
    group = rules.group[item]
    is_free = world.unmet[agent] < world.turns_left[agent]
    return bool(world.room[agent, group] > 0 and (is_free or world.needed[agent, group] > 0))


@inlined
def first_open(rules: Rules, world: World, agent: int) -> int:
    place = world.place[agent]
    item = rules.lists[agent, place]
    while item != NONE and not is_open(rules, world, agent, item):
        place += 1
        item = rules.lists[agent, place]
    world.place[agent] = place
    return int(item)


@inlined
def take(rules: Rules, world: World, agent: int, item: int) -> None:
    """Spend one of the agent's turns on an open item, or on `NONE`."""
    world.turns_left[agent] -= 1
    if item == NONE:
        return
    group = rules.group[item]
    world.copies[item] -= 1
    world.room[agent, group] -= 1
    if world.needed[agent, group]:
        world.needed[agent, group] -= 1
        world.unmet[agent] -= 1
    if rules.tracks_closed:
        world.closed[agent, item] = True
        for index in range(rules.clash_starts[item], rules.clash_starts[item + 1]):
            world.closed[agent, rules.clash_items[index]] = True


@kernel
def replay_claims(rules: Rules, start: World, world: World, claims: Annotated[Ints, "_"]) -> int:
    """Claim each item as its last copy is threatened, or else at the end; return the step."""
    reset(rules, world, start)
    step = 0
    for claim in claims:
        while step < len(rules.picker):
            item = first_open(rules, world, rules.picker[step])
            if item == claim and world.copies[item] == 1:
                break
            take(rules, world, rules.picker[step], item)
            step += 1
        take(rules, world, rules.own, claim)
    return step


@kernel
def run_opponents(
    rules: Rules,
    world: World,
    first_step: int,
    lost: Annotated[Ints, "item"],
    deadline: Annotated[Ints, "item"],
) -> int:
    """Play on without claims. List the items as they run out, set their deadlines, count them."""
    count = 0
    for step in range(first_step, len(rules.picker)):
        item = first_open(rules, world, rules.picker[step])
        take(rules, world, rules.picker[step], item)
        if item != NONE and not world.copies[item]:
            deadline[item] = rules.turns_before[step]
            lost[count] = item
            count += 1
    return count


@kernel
def play(
    rules: Rules,
    start: World,
    world: World,
    strategy: Annotated[Ints, "_"],
    bundle: Annotated[Ints, "_"],
) -> int:
    """Run the draft with `strategy` ahead of the truthful ranking; return the bundle's size."""
    reset(rules, world, start)
    size = turn = tried = 0
    wishes = len(strategy) + len(rules.truth)
    for step in range(len(rules.turns_before)):
        while turn < rules.turns_before[step]:
            item = NONE
            while item == NONE and tried < wishes:
                past = tried - len(strategy)
                wish = strategy[tried] if past < 0 else rules.truth[past]
                item = wish if is_open(rules, world, rules.own, wish) else NONE
                tried += 1
            take(rules, world, rules.own, item)
            bundle[size] = item
            size += item != NONE
            turn += 1
        if step < len(rules.picker):
            take(rules, world, rules.picker[step], first_open(rules, world, rules.picker[step]))
    return size


@kernel
def describe(rules: Rules, world: World, signature: Annotated[SmallInts, "signature"]) -> int:
    """Write down what the future depends on, and nothing else; return its hash."""
    items, groups = len(world.copies), world.room.shape[1]
    for item in range(items):
        signature[item] = world.copies[item]
    size = items
    for agent in range(len(world.place)):
        turns = world.turns_left[agent]
        signature[size] = turns
        size += 1
        for group in range(groups):
            signature[size] = world.needed[agent, group] if turns else 0
            signature[size + 1] = min(world.room[agent, group], turns)
            size += 2
        for first in range(0, items if rules.tracks_closed else 0, 31):
            bits = 0
            for item in range(first, min(first + 31, items) if turns else 0):
                bits = 2 * bits + (world.closed[agent, item] & (world.copies[item] > 0))
            signature[size] = bits
            size += 1
    digest = 0
    for index in range(size):
        key = (index + 1) * 0x2545F4914F6CDD1D
        digest += (key ^ key >> 29) * signature[index]
    return int(digest * 0x2545F4914F6CDD1D >> 33 & 0x7FFFFFFF)


def signature_length(world: World) -> int:
    (agents, groups), items = world.room.shape, len(world.copies)
    return int(items + agents * (2 + 2 * groups + items // 31))
