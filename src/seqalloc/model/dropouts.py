"""Agents that withdraw and items that are cancelled, under an order that is already drawn."""

from collections import Counter
from collections.abc import Collection

from seqalloc.model.instance import Instance
from seqalloc.model.simulation import Allocation, simulate


def without_turns_of(draft: Instance, agents: Collection[str]) -> Instance:
    """The agents lose their turns, and any keepers and picks at those. The others keep their order.

    >>> draft = Instance(order="123321", rankings=[list("abc")] * 3)
    >>> "".join(without_turns_of(draft, ["2"]).order)
    '1331'
    """
    kept = [turn for turn, agent in enumerate(draft.order, 1) if agent not in agents]
    keepers = draft.keepers
    return draft.replace(
        withdrawn=[*draft.withdrawn, *agents],
        keepers={new: keepers[old] for new, old in enumerate(kept, 1) if old in keepers},
        taken=[draft.taken[turn - 1] for turn in kept if turn <= len(draft.taken)],
    )


def below_minimum(draft: Instance, allocation: Allocation) -> dict[str, int]:
    """How many agents each item lacks, for those that lack any and are not cancelled."""
    sizes = Counter(item for bundle in allocation.bundles.values() for item in bundle)
    minimums = draft.minimum_sizes
    return {
        item: minimums[item] - sizes[item]
        for item in draft.items
        if sizes[item] < minimums.get(item, 0) and item not in draft.cancelled
    }


def with_small_items_cancelled(draft: Instance) -> Instance:
    """Cancel the item furthest below its minimum, and run the draft again, until none is below.

    Of equals, the first item goes. One that is kept or already taken cannot be cancelled.

    >>> draft = Instance(order="12", rankings=[list("ab"), list("ba")], seats=2)
    >>> with_small_items_cancelled(draft.replace(minimum_sizes={"a": 2, "b": 2})).cancelled
    ('a',)
    """
    given_out = {*draft.keepers.values(), *draft.taken}
    while True:
        lacking = below_minimum(draft, simulate(draft))
        small = [item for item in lacking if item not in given_out]
        if not small:
            return draft
        draft = draft.replace(cancelled=[*draft.cancelled, max(small, key=lacking.__getitem__)])
