"""The arrays that describe a plain draft."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Indices, Ints, SmallInts

LIMB_BITS = 32


class SweepInput(NamedTuple):
    """Items are numbered by falling value. Item number `len(values) - 1` stands for "nothing".

    A *step* is an opponent's turn. Opponents with the same ranking share one list.
    """

    values: Annotated[Ints, "item+1"]
    """At least 0, and rounded up where exact sums would overflow."""
    limbs: Annotated[Ints, "limb item"]
    """The exact values, least significant limb first."""
    tolerance: int
    """How far rounding can move a sum of `values`."""
    lists: Annotated[Indices, "list place"]
    """The item. Each list is padded with "nothing"."""
    places: Annotated[SmallInts, "list item+1"]
    """The place; the list's length for an item that it leaves out."""
    picker: Annotated[Ints, "step"]
    """Whose list is followed."""
    turns_before: Annotated[Ints, "step+1"]
    """The agent's turns before that step; a last entry has all its turns."""
    latest: Annotated[Ints, "item+1"]
    """A deadline that holds in every state."""
    keys: Annotated[Ints, "item+1"]
    """Random bits for hashing sets of items."""
