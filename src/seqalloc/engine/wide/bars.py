"""How soon its limits may bar an opponent from a group. Once barred, it stays barred.

It is barred by a maximum, or when it is *forced*: it has made all its spare picks, those beyond its
minimums, and needs the turns that are left for other groups.
"""

from typing import Annotated

from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.native.declare import inlined, kernel
from seqalloc.engine.wide.world import World

NEVER = 2**40


@inlined
def spare_turns(world: World, agent: int) -> int:
    return max(0, int(world.turns_left[agent] - world.unmet[agent]))


@inlined
def is_barred(world: World, agent: int, group: int) -> bool:
    is_forced = world.unmet[agent] >= world.turns_left[agent]
    return bool(world.room[agent, group] <= 0 or (is_forced and not world.needed[agent, group]))


@kernel
def list_forcings(
    world: World, has_items: Annotated[Flags, "group"], forced_after: Annotated[Ints, "agent group"]
) -> None:
    """[agent, group]: the fewest picks after which it may be forced to take other groups."""
    agents, groups = forced_after.shape
    for agent in range(agents):
        spare, needed, room = spare_turns(world, agent), world.needed[agent], world.room[agent]
        leeway = -spare
        for group in range(groups):
            leeway += (room[group] - needed[group]) * has_items[group]
        # A group without which the spare picks do not fit has had its minimum first.
        met = 0
        for group in range(groups):
            met += needed[group] * (room[group] - needed[group] > leeway) * has_items[group]
        for group in range(groups):
            is_counted = has_items[group] and room[group] - needed[group] > leeway
            within = met + (0 if is_counted else needed[group])
            can_be = leeway >= 0 and within < world.unmet[agent]
            forced_after[agent, group] = spare + within if can_be else NEVER
