"""What bundles are worth under a lineup and the agent's own limits, as arrays.

An item's *role* is a slot or the bench. It earns the role's weight times its value, and a slot that
is filled gives up its fallback. Items of one *kind* fit the same slots and count towards the same
one of the agent's quotas, so they differ only in value.
"""

from typing import Annotated, Any, NamedTuple

from numpy.typing import NDArray

from seqalloc.engine.arrays import Flags, Ints

Amounts = NDArray[Any]
"""64-bit integers when compiled, and Python's own where those would overflow."""


class Worth(NamedTuple):
    """The *levels* are the roles' weights, the heaviest first."""

    amounts: Annotated[Ints, "item level+1"]  # weight times value, and then 0
    slot_gain: Annotated[Ints, "slot"]  # what filling it adds to that: minus its weighted fallback
    largest: int  # no amount with a slot's gain is further from 0
    is_rounded: bool  # whether each amount and gain may be off, by less than 1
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
    slots_down_to: Annotated[Ints, "kind level"]  # those that it fits, at this level or heavier
    lightest: Annotated[Ints, "kind"]  # the level of its lightest role
