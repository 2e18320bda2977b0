"""The search tree. A node is a list of claims, kept as its last claim and its parent."""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper
from seqalloc.engine.wide.world import NONE
from seqalloc.engine.wide.worth import Amounts

PARENT, ITEM, SHAPE, HASH, NEXT_IN_BUCKET = range(5)
NODES, WAITING, VISITS = range(3)
UNVISITED = -2
_BUCKETS = 1 << 16


class Tree(NamedTuple):
    nodes: Annotated[Ints, "node 5"]
    bound: Annotated[Ints, "node"]
    heap: Annotated[Ints, "node"]  # the waiting nodes, best bound first and then the newest
    buckets: Annotated[Ints, "_"]  # by hash, the last node visited
    counts: Annotated[Ints, "3"]  # NODES, WAITING and VISITS


def make_tree(like: Amounts) -> Tree:
    nodes, heap = np.zeros((0, 5), np.int64), np.zeros(0, np.int64)
    buckets, counts = np.full(_BUCKETS, NONE, np.int64), np.zeros(3, np.int64)
    return Tree(nodes, np.zeros(0, like.dtype), heap, buckets, counts)


def grown(tree: Tree, capacity: int) -> Tree:
    def extended(array: Amounts) -> Amounts:
        larger = np.zeros((capacity, *array.shape[1:]), array.dtype)
        larger[: len(array)] = array
        return larger

    return tree._replace(
        nodes=extended(tree.nodes), bound=extended(tree.bound), heap=extended(tree.heap)
    )


@helper
def _comes_first(tree: Tree, node: int, other: int) -> bool:
    if tree.bound[node] != tree.bound[other]:
        return bool(tree.bound[node] > tree.bound[other])
    return node > other


@helper
def add_node(tree: Tree, parent: int, item: int, shape: int, bound: int) -> int:
    node, slot = tree.counts[NODES], tree.counts[WAITING]
    tree.counts[NODES] += 1
    tree.counts[WAITING] += 1
    tree.nodes[node, PARENT], tree.nodes[node, ITEM], tree.nodes[node, SHAPE] = parent, item, shape
    tree.nodes[node, NEXT_IN_BUCKET] = UNVISITED
    tree.bound[node] = bound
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
def list_claims(tree: Tree, node: int, claims: Ints) -> int:
    """Write the node's claims in their order, and count them."""
    count, ancestor = 0, node
    while tree.nodes[ancestor, PARENT] != NONE:
        count += 1
        ancestor = tree.nodes[ancestor, PARENT]
    for index in range(count - 1, -1, -1):
        claims[index] = tree.nodes[node, ITEM]
        node = tree.nodes[node, PARENT]
    return count
