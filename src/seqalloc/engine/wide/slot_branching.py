"""Branching on which quota owns a shared slot.

The flow may put an RB in a flex slot and count it as a WR. That only raises the bound, and mostly
breaks no limit. Where it does, that slot and quota are a *conflict*, and the node is split in two:
either one such slot is *reserved* for RBs, or none of its equals takes any. Every seating of a
bundle is on one side or the other, as equal slots can swap their items.

Test: `test_no_step_loses_a_bundle_above_the_floor`.
"""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.wide.circulation import FIRST_EDGE
from seqalloc.engine.wide.flow import (
    EDGES,
    FIRST_QUOTA,
    NO_ITEM,
    Network,
    count_owners,
    exited_slot,
    slot_vertex,
)
from seqalloc.engine.wide.worth import Worth

NO_CONFLICT = -1


@inlined
def slot_branch(conflict: int, is_reserved: bool) -> int:
    """One side of a conflict, as the number that `apply_slot_branches` reads."""
    return 2 * conflict + (1 if is_reserved else 0)


@helper
def apply_slot_branches(worth: Worth, net: Network, branches: Ints) -> None:
    """Tell the network which quotas each slot admits, and so which roles each kind has."""
    slots, quotas = net.admits.shape
    for slot in range(slots):
        net.capacity[slot] = worth.capacity[slot]
        for quota in range(quotas):
            net.admits[slot, quota] = False
        for kind in range(len(worth.quota)):
            if worth.fits[kind, slot]:
                net.admits[slot, worth.quota[kind]] = True
    for branch in branches:
        conflict, is_reserved = divmod(branch, 2)
        slot, quota = divmod(conflict, quotas)
        if is_reserved:
            _reserve(net, slot, quota)
        else:
            net.admits[slot, quota] = False
    _list_roles(worth, net)


@inlined
def _reserve(net: Network, slot: int, owner: int) -> None:
    """The slot's equals, which it has counted so far, are now counted by the next of them."""
    quotas = net.admits.shape[1]
    if net.capacity[slot] > 1:
        net.capacity[slot + 1] = net.capacity[slot] - 1
        net.capacity[slot] = 1
        for quota in range(quotas):
            net.admits[slot + 1, quota] = net.admits[slot, quota]
    for quota in range(quotas):
        net.admits[slot, quota] = quota == owner


@inlined
def _list_roles(worth: Worth, net: Network) -> None:
    for kind in range(len(worth.quota)):
        quota = worth.quota[kind]
        net.role_vertex[kind, 0] = FIRST_QUOTA + quota
        net.role_level[kind, 0] = worth.bench
        count = 1
        for slot in range(len(net.capacity)):
            if worth.fits[kind, slot] and net.capacity[slot] and net.admits[slot, quota]:
                net.role_vertex[kind, count] = slot_vertex(worth, slot)
                net.role_level[kind, count] = worth.level[slot]
                count += 1
        net.role_count[kind] = count


@helper
def find_conflict(worth: Worth, net: Network, miscount: Ints, totals: Ints) -> int:
    """A slot and a quota, as one number, by whose miscount the flow breaks the agent's limits.

    A broken maximum goes before too many picks beyond the minimums. Any choice is sound.
    """
    _count_by_quota(worth, net, miscount, totals)
    slots, quotas = miscount.shape
    beyond_minimums = 0
    for quota in range(quotas):
        beyond_minimums += max(0, totals[quota] - worth.least[quota])
    conflict = NO_CONFLICT
    for quota in range(quotas):
        is_over = totals[quota] > worth.most[quota]
        takes_needed_turns = beyond_minimums > worth.spare and totals[quota] > worth.least[quota]
        if is_over or (takes_needed_turns and conflict == NO_CONFLICT):
            for slot in range(slots):
                if miscount[slot, quota] > 0:
                    conflict = slot * quotas + quota
                    break
    return conflict


@inlined
def _count_by_quota(worth: Worth, net: Network, miscount: Ints, totals: Ints) -> None:
    """Count the flow's items, and what each shared slot takes in more than it passes on."""
    graph, (slots, quotas) = net.graph, miscount.shape
    for quota in range(quotas):
        totals[quota] = 0
        for slot in range(slots):
            miscount[slot, quota] = 0
    for edge in range(FIRST_EDGE, net.counts[EDGES], 2):
        item, head = net.carried[edge], int(graph.head[edge])
        if item != NO_ITEM and not graph.spare[edge]:
            quota, slot = worth.quota[worth.kind[item]], head - slot_vertex(worth, 0)
            totals[quota] += 1
            if slot >= 0 and count_owners(net, slot) > 1:
                miscount[slot, quota] += 1
        tail, units = graph.head[edge + 1], graph.spare[edge + 1]
        exited = exited_slot(worth, net, tail)
        if 0 <= exited < slots:
            miscount[exited, head - FIRST_QUOTA] -= units
