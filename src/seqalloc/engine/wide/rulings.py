"""Branching on which quota owns a shared slot.

The flow may put an RB in a flex slot and count it as a WR. That only raises the bound, and mostly
breaks no limit. Where it does, a *ruling* splits the node in two: either one such slot takes only
RBs, or none of its equals takes any.
"""

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper
from seqalloc.engine.wide.circulation import FIRST_EDGE
from seqalloc.engine.wide.flow import (
    EDGES,
    FIRST_QUOTA,
    NO_ITEM,
    Network,
    exited_slot,
    slot_vertex,
)
from seqalloc.engine.wide.worth import Worth

NO_DISPUTE = -1


@helper
def apply_rulings(worth: Worth, net: Network, rulings: Ints) -> None:
    """List each kind's roles. A ruling is twice its dispute, plus 1 if the quota gets the slot."""
    slots, quotas = net.admits.shape
    for slot in range(slots):
        net.capacity[slot] = worth.capacity[slot]
        for quota in range(quotas):
            net.admits[slot, quota] = False
        for kind in range(len(worth.quota)):
            net.admits[slot, worth.quota[kind]] |= worth.fits[kind, slot]
    for ruling in rulings:
        slot, owner = divmod(ruling >> 1, quotas)
        if not ruling & 1:
            net.admits[slot, owner] = False
            continue
        if net.capacity[slot] > 1:
            net.capacity[slot], net.capacity[slot + 1] = 1, net.capacity[slot] - 1
            for quota in range(quotas):
                net.admits[slot + 1, quota] = net.admits[slot, quota]
        for quota in range(quotas):
            net.admits[slot, quota] = quota == owner
    for kind in range(len(worth.quota)):
        quota, count = worth.quota[kind], 1
        net.role_vertex[kind, 0], net.role_level[kind, 0] = FIRST_QUOTA + quota, worth.bench
        for slot in range(slots):
            if worth.fits[kind, slot] and net.capacity[slot] and net.admits[slot, quota]:
                net.role_vertex[kind, count] = slot_vertex(worth, slot)
                net.role_level[kind, count] = worth.level[slot]
                count += 1
        net.role_count[kind] = count


@helper
def find_dispute(worth: Worth, net: Network, tally: Ints) -> int:
    """A slot and a quota, as one number, by whose miscount the flow breaks the agent's limits.

    `tally` gets each slot's items by quota less those it passes on, and last the true totals.
    """
    graph, (slots, quotas) = net.graph, net.admits.shape
    for slot in range(slots + 1):
        for quota in range(quotas):
            tally[slot, quota] = 0
    for edge in range(FIRST_EDGE, net.counts[EDGES], 2):
        item, head = net.carried[edge], int(graph.head[edge])
        if item != NO_ITEM and not graph.spare[edge]:
            quota, slot = worth.quota[worth.kind[item]], head - slot_vertex(worth, 0)
            tally[slots, quota] += 1
            if slot >= 0 and _is_shared(net, slot):
                tally[slot, quota] += 1
        exited = exited_slot(worth, net, graph.head[edge + 1])
        if 0 <= exited < slots:
            tally[exited, head - FIRST_QUOTA] -= graph.spare[edge + 1]
    beyond = 0
    for quota in range(quotas):
        beyond += max(0, tally[slots, quota] - worth.least[quota])
    dispute = NO_DISPUTE
    for quota in range(quotas):
        is_over = tally[slots, quota] > worth.most[quota]
        if is_over or (beyond > worth.spare and tally[slots, quota] > worth.least[quota]):
            for slot in range(slots):
                if tally[slot, quota] > 0 and (is_over or dispute == NO_DISPUTE):
                    dispute = slot * quotas + quota
                    break
    return dispute


@helper
def _is_shared(net: Network, slot: int) -> bool:
    owners = 0
    for quota in range(net.admits.shape[1]):
        owners += net.admits[slot, quota]
    return owners > 1
