"""A circulation of greatest gain, found from any prices by the primal-dual method.

An edge's *margin* is its gain plus the price of its tail less that of its head. Prices cancel round
every cycle, so filling just the edges with a positive margin bounds the gain. That leaves some
vertices with an excess. Each unit of it goes to a deficit by the path that loses least, which
lowers the bound by that loss. With no excess left, the bound is met.

Test: `test_the_flow_finds_the_best_bundle_that_meets_its_deadlines`.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from seqalloc.engine.arrays import Indices, Ints
from seqalloc.engine.native.declare import helper, inlined

FIRST_EDGE = 2  # 0 ends a list, and an edge's reverse is its number with the last bit flipped
_UNSEEN, _WAITING, _SETTLED = range(3)


class Graph(NamedTuple):
    price: Annotated[Ints, "vertex"]
    distance: Annotated[Ints, "vertex"]
    excess: Annotated[Ints, "vertex"]
    first: Annotated[Indices, "vertex"]  # edge out of it
    via: Annotated[Indices, "vertex"]
    mark: Annotated[Indices, "vertex"]
    settled: Annotated[Indices, "vertex"]
    waiting: Annotated[Indices, "vertex"]
    gain: Annotated[Ints, "edge"]
    spare: Annotated[Ints, "edge"]
    head: Annotated[Indices, "edge"]
    following: Annotated[Indices, "edge"]  # the next edge with the same tail
    junctions: int
    """The vertices from this number on pass one unit at most, and start without an excess."""


def make_graph(junctions: int, vertices: int, edges: int, amounts: DTypeLike) -> Graph:
    size = FIRST_EDGE + 2 * edges
    price, distance = np.zeros((2, vertices), amounts)
    first, via, mark, settled, waiting = np.zeros((5, vertices), np.uint32)
    head, following = np.zeros((2, size), np.uint32)
    return Graph(
        price=price,
        distance=distance,
        excess=np.zeros(vertices, np.int64),
        first=first,
        via=via,
        mark=mark,
        settled=settled,
        waiting=waiting,
        gain=np.zeros(size, amounts),
        spare=np.zeros(size, np.int64),
        head=head,
        following=following,
        junctions=junctions,
    )


@inlined
def link(
    graph: Graph, edge: int, tail: int, head: int, low: int, high: int, gain: int, if_even: int
) -> int:
    """Lay an edge for `low` to `high` units, with `if_even` at a margin of 0. Returns the next."""
    margin = gain + graph.price[tail] - graph.price[head]
    if margin > 0:
        flow = high
    elif margin < 0:
        flow = low
    else:
        flow = max(low, min(high, if_even))
    graph.excess[tail] -= flow
    graph.excess[head] += flow
    graph.head[edge], graph.head[edge + 1] = head, tail
    graph.gain[edge], graph.gain[edge + 1] = gain, -gain
    graph.spare[edge], graph.spare[edge + 1] = high - flow, flow - low
    if low < high:
        graph.following[edge], graph.following[edge + 1] = graph.first[tail], graph.first[head]
        graph.first[tail], graph.first[head] = edge, edge + 1
    return edge + 2


@helper
def balance(graph: Graph, slack: int) -> int:
    """Move every excess, and take the losses from `slack`. Give up once that is 0 or less."""
    for vertex in range(graph.junctions):
        while graph.excess[vertex] > 0 and slack > 0:
            slack = _move_unit(graph, vertex, slack)
    return slack


@inlined
def _move_unit(graph: Graph, source: int, slack: int) -> int:
    """Move a unit to the nearest deficit, by Dijkstra's search, and return what is left of `slack`.

    Distances are losses of margin. `reach` is the distance up to which all vertices are settled.
    """
    graph.distance[source], graph.mark[source], graph.settled[0] = 0, _SETTLED, source
    settled, scanned, waiting = 1, 0, 0
    reach, nearest, target = 0, slack, source
    while nearest > reach:
        if scanned == settled:
            reach, closest = _closest_waiting(graph, waiting, nearest)
            if reach == nearest:
                break
            graph.mark[closest], graph.settled[settled] = _SETTLED, closest
            settled += 1
        tail = graph.settled[scanned]
        scanned += 1
        base, edge = graph.distance[tail] - graph.price[tail], graph.first[tail]
        while edge:
            head = graph.head[edge]
            distance = base + graph.price[head] - graph.gain[edge]
            mark = graph.mark[head]
            is_nearer = (mark == _UNSEEN) | (distance < graph.distance[head])
            # `&` in place of `and`: one branch is far easier to predict than three.
            if (graph.spare[edge] > 0) & (distance < nearest) & is_nearer:
                graph.via[head], graph.distance[head] = edge, distance
                if graph.excess[head] < 0:
                    nearest, target = distance, int(head)
                elif distance == reach or head >= graph.junctions:  # there is no other way in
                    graph.mark[head], graph.settled[settled] = _SETTLED, head
                    settled += 1
                elif mark == _UNSEEN:
                    graph.mark[head], graph.waiting[waiting] = _WAITING, head
                    waiting += 1
            edge = graph.following[edge]
    for index in range(waiting):
        graph.mark[graph.waiting[index]] = _UNSEEN
    slack = _raise_prices(graph, settled, nearest, slack)
    _push_unit(graph, source, target)
    return slack


@inlined
def _closest_waiting(graph: Graph, waiting: int, limit: int) -> tuple[int, int]:
    """The least distance of a waiting vertex, or else `limit`; and that vertex."""
    least, closest = limit, 0
    for index in range(waiting):
        vertex = graph.waiting[index]
        if graph.mark[vertex] == _WAITING and graph.distance[vertex] < least:
            least, closest = graph.distance[vertex], int(vertex)
    return least, closest


@inlined
def _raise_prices(graph: Graph, settled: int, nearest: int, slack: int) -> int:
    """Make the path's margins 0. Each unit of excess lowers the bound by its vertex's rise."""
    for index in range(settled):
        vertex = graph.settled[index]
        graph.mark[vertex] = _UNSEEN
        rise = nearest - graph.distance[vertex]
        if rise > 0:
            graph.price[vertex] += rise
            for _ in range(graph.excess[vertex]):  # a product might overflow
                slack = max(0, slack - rise)
    return slack


@inlined
def _push_unit(graph: Graph, source: int, target: int) -> None:
    graph.excess[source] -= 1
    graph.excess[target] += 1
    while target != source:
        edge = graph.via[target]
        graph.spare[edge] -= 1
        graph.spare[edge ^ 1] += 1
        target = int(graph.head[edge ^ 1])
