"""The search tree. A node is a list of claims and rulings, kept as its last and its parent."""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper
from seqalloc.engine.wide.world import NONE
from seqalloc.engine.wide.worth import Amounts

PARENT, CHOICE, RULED_AT, HASH, NEXT_IN_BUCKET = range(5)
"""A choice is an item, or `~ruling`. `RULED_AT` is the nearest node that made a ruling."""
NODES, WAITING, VISITS, FLOWS, APPLIED = range(5)
UNVISITED, UNFILED = -2, -3
_BYTES_PER_NODE = 40


class Tree(NamedTuple):
    nodes: Annotated[SmallInts, "node 5"]
    bound: Annotated[Ints, "node"]
    heap: Annotated[SmallInts, "node"]  # the waiting nodes, best bound first and then the newest
    buckets: Annotated[SmallInts, "node"]  # by hash, the last node visited
    # What the latest nodes inherit, by number round the rows. Losing a row only costs time.
    heir: Annotated[SmallInts, "row"]
    prices: Annotated[Ints, "row price"]
    offered: Annotated[Flags, "row item"]  # whether it may be in a bundle above the floor
    counts: Annotated[Ints, "5"]  # `APPLIED` is the `RULED_AT` that the network follows


def make_tree(prices: Amounts, items: int, bound: int) -> Tree:
    """Just a root."""
    root = np.array([[NONE, NONE, NONE, 0, UNVISITED]], np.int32)
    heap, buckets = np.zeros(1, np.int32), np.full(1, NONE, np.int32)
    counts = np.array([1, 1, 0, 0, UNVISITED], np.int64)
    rows = np.zeros(1, np.int32), prices[None], np.ones((1, items), np.bool_)
    return Tree(root, np.array([bound], prices.dtype), heap, buckets, *rows, counts)


def tree_bytes(tree: Tree, capacity: int, row_memory: int) -> int:
    return _BYTES_PER_NODE * capacity + _row_bytes(tree) * _row_count(tree, capacity, row_memory)


def _row_bytes(tree: Tree) -> int:
    return int(tree.heir.itemsize + tree.prices[0].nbytes + tree.offered[0].nbytes)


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
        (filed,) = np.nonzero(nodes[: tree.counts[NODES], NEXT_IN_BUCKET] >= NONE)
        bucket = nodes[filed, HASH] & capacity - 1
        order = np.argsort(bucket, kind="stable")
        filed, bucket = filed[order], bucket[order]
        is_first = np.diff(bucket, prepend=NONE) != 0
        nodes[filed, NEXT_IN_BUCKET] = np.where(is_first, NONE, np.roll(filed, 1))
        np.maximum.at(buckets, bucket, filed.astype(np.int32))
    rows = _row_count(tree, capacity, row_memory)
    return tree._replace(
        nodes=nodes,
        bound=extended(tree.bound),
        heap=extended(tree.heap),
        buckets=buckets,
        heir=extended(tree.heir, rows),
        prices=extended(tree.prices, rows),
        offered=extended(tree.offered, rows),
    )


@helper
def _comes_first(tree: Tree, node: int, other: int) -> bool:
    if tree.bound[node] != tree.bound[other]:
        return bool(tree.bound[node] > tree.bound[other])
    return node > other


@helper
def add_node(tree: Tree, parent: int, choice: int, bound: int) -> int:
    node, slot = tree.counts[NODES], tree.counts[WAITING]
    tree.counts[NODES] += 1
    tree.counts[WAITING] += 1
    new = tree.nodes[node]
    new[PARENT], new[CHOICE], new[NEXT_IN_BUCKET] = parent, choice, UNVISITED
    new[RULED_AT] = node if choice < 0 else tree.nodes[parent, RULED_AT]
    tree.bound[node], tree.heir[node % len(tree.heir)] = bound, node
    while slot and _comes_first(tree, node, tree.heap[(slot - 1) >> 1]):
        tree.heap[slot] = tree.heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    tree.heap[slot] = node
    return int(node)


@helper
def pop_best(tree: Tree) -> int:
    tree.counts[WAITING] -= 1
    best, size, slot = tree.heap[0], tree.counts[WAITING], 0
    last = tree.heap[size]
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _comes_first(tree, tree.heap[child + 1], tree.heap[child]):
            child += 1
        if _comes_first(tree, last, tree.heap[child]):
            break
        tree.heap[slot] = tree.heap[child]
        slot = child
    tree.heap[slot] = last
    return int(best)


@helper
def list_choices(tree: Tree, node: int, are_rulings: bool, choices: Ints) -> int:
    """Write the node's claims, or its rulings, in their order, and count them."""
    count = 0
    while node:
        choice = tree.nodes[node, CHOICE]
        if (choice < 0) == are_rulings:
            choices[count] = ~choice if are_rulings else choice
            count += 1
        node = tree.nodes[node, PARENT]
    for index in range(count // 2):
        choices[index], choices[count - 1 - index] = choices[count - 1 - index], choices[index]
    return count
