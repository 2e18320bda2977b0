"""The search tree. A node is a list of choices, kept as its last choice and its parent.

A choice is a claim, or a side of a conflict over a slot (slot_branching.py).
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import NONE
from seqalloc.engine.wide.worth import Amounts

ROOT = 0
PARENT, CHOICE, LAST_SLOT_BRANCH, HASH, NEXT_IN_BUCKET = range(5)
"""`LAST_SLOT_BRANCH` is the nearest node on the way whose choice is not a claim, or the root."""
UNVISITED, UNFILED, MERGED = -2, -3, -4
"""What `NEXT_IN_BUCKET` holds for a node that is in no bucket."""
NODES, WAITING, VISITS, FLOWS, APPLIED = range(5)
"""`APPLIED` is the `LAST_SLOT_BRANCH` that the network follows."""
_BYTES_PER_NODE = 40


class Tree(NamedTuple):
    nodes: Annotated[SmallInts, "node 5"]
    bound: Annotated[Ints, "node"]
    heap: Annotated[SmallInts, "node"]  # the waiting nodes, best bound first and then the newest
    buckets: Annotated[SmallInts, "node"]  # by hash, the last node visited
    # What the latest nodes inherit. A newer node may take over a row, which only costs time.
    row_owner: Annotated[SmallInts, "row"]
    prices: Annotated[Ints, "row price"]
    offered: Annotated[Flags, "row item"]  # whether it may be in a bundle above the floor
    counts: Annotated[Ints, "5"]


def make_tree(prices: Amounts, items: int, bound: int) -> Tree:
    """Just a root."""
    counts = np.zeros(5, np.int64)
    counts[[NODES, WAITING, APPLIED]] = 1, 1, NONE
    return Tree(
        nodes=np.array([[NONE, NONE, ROOT, 0, UNVISITED]], np.int32),
        bound=np.array([bound], prices.dtype),
        heap=np.array([ROOT], np.int32),
        buckets=np.array([NONE], np.int32),
        row_owner=np.array([ROOT], np.int32),
        prices=prices[None],
        offered=np.ones((1, items), np.bool_),
        counts=counts,
    )


def tree_bytes(tree: Tree, capacity: int, row_memory: int) -> int:
    return _BYTES_PER_NODE * capacity + _row_bytes(tree) * _row_count(tree, capacity, row_memory)


def _row_bytes(tree: Tree) -> int:
    return int(tree.row_owner.itemsize + tree.prices[0].nbytes + tree.offered[0].nbytes)


def _row_count(tree: Tree, capacity: int, row_memory: int) -> int:
    return max(1, min(capacity, row_memory // _row_bytes(tree)))


def grown(tree: Tree, capacity: int, row_memory: int) -> Tree:
    """`capacity` is a power of two."""

    def extended(array: Amounts, length: int = capacity) -> Amounts:
        larger = np.zeros((length, *array.shape[1:]), array.dtype)
        larger[: len(array)] = array
        return larger

    nodes, buckets = extended(tree.nodes), np.full(capacity, NONE, np.int32)
    if tree.counts[VISITS]:
        _file_anew(nodes[: tree.counts[NODES]], buckets)
    rows = _row_count(tree, capacity, row_memory)
    return tree._replace(
        nodes=nodes,
        bound=extended(tree.bound),
        heap=extended(tree.heap),
        buckets=buckets,
        row_owner=extended(tree.row_owner, rows),
        prices=extended(tree.prices, rows),
        offered=extended(tree.offered, rows),
    )


def _file_anew(nodes: SmallInts, buckets: SmallInts) -> None:
    (filed,) = np.nonzero(nodes[:, NEXT_IN_BUCKET] >= NONE)
    bucket = nodes[filed, HASH] % len(buckets)
    order = np.argsort(bucket, kind="stable")
    filed, bucket = filed[order], bucket[order]
    is_first = np.diff(bucket, prepend=NONE) != 0
    nodes[filed, NEXT_IN_BUCKET] = np.where(is_first, NONE, np.roll(filed, 1))
    np.maximum.at(buckets, bucket, filed.astype(np.int32))


@inlined
def row_of(tree: Tree, node: int) -> int:
    return int(node) % len(tree.row_owner)


@helper
def _comes_first(tree: Tree, node: int, other: int) -> bool:
    if tree.bound[node] != tree.bound[other]:
        return bool(tree.bound[node] > tree.bound[other])
    return node > other


@helper
def add_node(tree: Tree, parent: int, choice: int, bound: int) -> int:
    """A waiting child. Its choice is a claim, unless the caller sets its `LAST_SLOT_BRANCH`."""
    node, place = tree.counts[NODES], tree.counts[WAITING]
    tree.counts[NODES] += 1
    tree.counts[WAITING] += 1
    tree.nodes[node, PARENT] = parent
    tree.nodes[node, CHOICE] = choice
    tree.nodes[node, LAST_SLOT_BRANCH] = tree.nodes[parent, LAST_SLOT_BRANCH]
    tree.nodes[node, NEXT_IN_BUCKET] = UNVISITED
    tree.bound[node] = bound
    tree.row_owner[row_of(tree, node)] = node
    while place and _comes_first(tree, node, tree.heap[(place - 1) // 2]):
        tree.heap[place] = tree.heap[(place - 1) // 2]
        place = (place - 1) // 2
    tree.heap[place] = node
    return int(node)


@helper
def pop_best(tree: Tree) -> int:
    tree.counts[WAITING] -= 1
    best, size, place = tree.heap[0], tree.counts[WAITING], 0
    last = tree.heap[size]
    while 2 * place + 1 < size:
        below = 2 * place + 1
        if below + 1 < size and _comes_first(tree, tree.heap[below + 1], tree.heap[below]):
            below += 1
        if _comes_first(tree, last, tree.heap[below]):
            break
        tree.heap[place] = tree.heap[below]
        place = below
    tree.heap[place] = last
    return int(best)


@inlined
def list_claims(tree: Tree, node: int, claims: Ints) -> int:
    """Write the node's claims in their order, and count them."""
    return _list_choices(tree, node, False, claims)


@inlined
def list_slot_branches(tree: Tree, node: int, branches: Ints) -> int:
    return _list_choices(tree, node, True, branches)


@helper
def _list_choices(tree: Tree, node: int, wants_slot_branches: bool, choices: Ints) -> int:
    count = 0
    while node != ROOT:
        is_slot_branch = tree.nodes[node, LAST_SLOT_BRANCH] == node
        if is_slot_branch == wants_slot_branches:
            choices[count] = tree.nodes[node, CHOICE]
            count += 1
        node = tree.nodes[node, PARENT]
    for index in range(count // 2):
        choices[index], choices[count - 1 - index] = choices[count - 1 - index], choices[index]
    return count
