"""The best use of the remaining turns under deadlines, own limits and a lineup, as a flow.

Each unit runs from the last turn down the turns to an item's deadline, through the item to its
group (as a starter or on the bench), and on to the sink within the group's minimum and maximum.
Items are edges that carry a role, as they can serve only one of the two.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.wide.worth import Amounts, Worth

UNUSED, BENCH, STARTER = 0, 1, 2
_TAIL, _HEAD, _SPARE = 0, 1, 2
_SINK, _BEYOND_MINIMUM, _FIRST_GROUP = 0, 1, 2


class Network(NamedTuple):
    turn: Annotated[Ints, "item"]  # its deadline; 0 if it cannot be had
    role: Annotated[Ints, "item"]
    surplus: Annotated[Ints, "item"]  # its worth above the flow's dual prices
    quotas: Annotated[Ints, "2 _"]  # the agent's `needed` and `room`
    candidates: Annotated[Ints, "item"]
    useful: Annotated[Ints, "item"]
    tally: Annotated[Ints, "_ _"]
    edges: Annotated[
        Ints, "edge 3"
    ]  # [edge, (tail, head, spare capacity)]; an edge and its reverse are neighbours
    gain: Annotated[Ints, "edge"]
    potential: Annotated[Ints, "vertex"]
    reached: Annotated[Flags, "vertex"]
    came_by: Annotated[Ints, "vertex 3"]


def make_network(worth: Worth, turns: int) -> Network:
    items, groups = len(worth.bench), worth.shapes.shape[1]
    nodes = _FIRST_GROUP + 2 * groups + turns + 1
    edges = 2 * (turns + 2 * groups + int(worth.shapes.sum(axis=1).max()) + 2)
    turn, role, candidates, useful = np.zeros((4, items), np.int64)
    return Network(
        turn=turn,
        role=role,
        surplus=np.zeros(items, worth.bench.dtype),
        quotas=np.zeros((2, groups), np.int64),
        candidates=candidates,
        useful=useful,
        tally=np.zeros((groups, turns + 1), np.int64),
        edges=np.zeros((edges, 3), np.int64),
        gain=np.zeros(edges, worth.bench.dtype),
        potential=np.zeros(nodes, worth.bench.dtype),
        reached=np.zeros(nodes, np.bool_),
        came_by=np.zeros((nodes, 3), np.int64),
    )


@helper
def best_flow(
    worth: Worth,
    net: Network,
    starters: Ints,
    bonuses: Amounts,
    turns: int,
    fewest: int,
    floor: int,
) -> int:
    """The most that `fewest` or more picks add, or `floor` if they cannot beat that.

    `bonuses` are those of today's starters, which a new starter has to push out.
    """
    edge_count = _lay_edges(net, starters, bonuses, turns)
    source = _turn_node(net, turns)
    candidates = net.candidates[: _list_candidates(worth, net, turns)]
    total = count = 0
    while count < turns:
        for node in range(len(net.reached)):
            net.reached[node], net.potential[node] = node == source, 0
        _longest_paths(worth, net, _list_useful(worth, net, candidates, turns), edge_count)
        gain = net.potential[_SINK]
        if not net.reached[_SINK] or (count >= fewest and gain <= 0):
            break
        total += gain
        count += 1
        if (
            total + max(gain, 0) * int(turns - count) <= floor
        ):  # later paths gain no more than this one
            return floor
        _augment(net, source)
    if count < fewest or total <= floor:
        return floor
    _add_edge(net, edge_count, _SINK, source, turns - count)
    net.edges[edge_count + 1, _SPARE] = count - fewest
    _price_items(worth, net, edge_count + 2, turns)
    return total


@helper
def _turn_node(net: Network, turn: int) -> int:
    return int(_FIRST_GROUP + 2 * net.quotas.shape[1] + turn)


@helper
def _add_edge(net: Network, edge: int, tail: int, head: int, capacity: int) -> int:
    net.edges[edge, _TAIL] = net.edges[edge + 1, _HEAD] = tail
    net.edges[edge, _HEAD] = net.edges[edge + 1, _TAIL] = head
    net.edges[edge, _SPARE], net.edges[edge + 1, _SPARE] = capacity, 0
    net.gain[edge] = net.gain[edge + 1] = 0
    return edge + 2


@helper
def _lay_edges(net: Network, starters: Ints, bonuses: Amounts, turns: int) -> int:
    edge = unmet = 0
    for turn in range(turns - 1, 0, -1):
        edge = _add_edge(net, edge, _turn_node(net, turn + 1), _turn_node(net, turn), turn)
    for group in range(len(starters)):
        bench = _FIRST_GROUP + 2 * group
        for starter in range(starters[group]):
            edge = _add_edge(net, edge, bench + 1, bench, 1)
            net.gain[edge - 2], net.gain[edge - 1] = (
                -bonuses[group, starter],
                bonuses[group, starter],
            )
        needed, room = net.quotas[0, group], net.quotas[1, group]
        unmet += needed
        if needed:
            edge = _add_edge(net, edge, bench, _SINK, needed)
        if room > needed:
            edge = _add_edge(net, edge, bench, _BEYOND_MINIMUM, room - needed)
    return _add_edge(net, edge, _BEYOND_MINIMUM, _SINK, max(0, turns - unmet))


@helper
def _list_candidates(worth: Worth, net: Network, turns: int) -> int:
    """Leave out the items that enough better ones of their group outlast."""
    _clear_tally(net, turns)
    count = 0
    for item in range(len(net.turn)):
        group, turn = worth.group[item], net.turn[item]
        net.role[item] = UNUSED
        if turn and net.tally[group, turn] < min(turns, net.quotas[1, group]):
            for earlier in range(1, turn + 1):
                net.tally[group, earlier] += 1
            net.candidates[count] = item
            count += 1
    return count


@helper
def _list_useful(worth: Worth, net: Network, items: Ints, turns: int) -> int:
    """The items in the flow, and the best unused one of each group and deadline."""
    _clear_tally(net, turns)
    count = 0
    for item in items:
        group, turn, is_used = worth.group[item], net.turn[item], net.role[item] != UNUSED
        net.useful[count] = item
        count += is_used or not net.tally[group, turn]
        net.tally[group, turn] += not is_used
    return count


@helper
def _clear_tally(net: Network, turns: int) -> None:
    for group in range(len(net.tally)):
        for turn in range(turns + 1):
            net.tally[group, turn] = 0


@inlined
def _relax(net: Network, tail: int, head: int, gain: int, by: int, role: int) -> bool:
    if not net.reached[tail]:
        return False
    length = net.potential[tail] + gain
    if net.reached[head] and length <= net.potential[head]:
        return False
    net.reached[head], net.potential[head] = True, length
    net.came_by[head, 0], net.came_by[head, 1], net.came_by[head, 2] = tail, by, role
    return True


@helper
def _longest_paths(worth: Worth, net: Network, item_count: int, edge_count: int) -> None:
    """Bellman-Ford from the reached nodes. The flow is optimal, so no cycle gains."""
    changed = True
    while changed:
        changed = False
        for index in range(edge_count):
            # Forward edges in the order laid, then their reverses backwards.
            edge = 2 * index if 2 * index < edge_count else 2 * (edge_count - index) - 1
            if net.edges[edge, _SPARE]:
                tail, head = net.edges[edge, _TAIL], net.edges[edge, _HEAD]
                changed |= _relax(net, tail, head, net.gain[edge], edge, UNUSED)
        for item in net.useful[:item_count]:
            turn, bench = _turn_node(net, net.turn[item]), _FIRST_GROUP + 2 * worth.group[item]
            base, bonus = worth.bench[item], worth.bonus[item]
            if net.role[item] == UNUSED:
                changed |= _relax(net, turn, bench, base, ~item, BENCH)
                changed |= _relax(net, turn, bench + 1, base + bonus, ~item, STARTER)
            elif net.role[item] == BENCH:
                changed |= _relax(net, bench, turn, -base, ~item, UNUSED)
                changed |= _relax(net, bench, bench + 1, bonus, ~item, STARTER)
            else:
                changed |= _relax(net, bench + 1, turn, -base - bonus, ~item, UNUSED)
                changed |= _relax(net, bench + 1, bench, -bonus, ~item, BENCH)


@helper
def _augment(net: Network, source: int) -> None:
    node = _SINK
    while node != source:
        by = net.came_by[node, 1]
        if by < 0:
            net.role[~by] = net.came_by[node, 2]
        else:
            net.edges[by, _SPARE] -= 1
            net.edges[by ^ 1, _SPARE] += 1
        node = net.came_by[node, 0]


@helper
def _price_items(worth: Worth, net: Network, edge_count: int, turns: int) -> None:
    """Losing an item costs at least its surplus; taking one with a deficit costs that deficit."""
    count = 0
    for item in range(len(net.turn)):
        net.candidates[count] = item
        count += net.turn[item] > 0
    items = net.candidates[:count]
    for node in range(len(net.reached)):
        net.reached[node], net.potential[node] = True, 0
    _longest_paths(worth, net, _list_useful(worth, net, items, turns), edge_count)
    for item in items:
        bench = _FIRST_GROUP + 2 * worth.group[item]
        best_role = max(-net.potential[bench], worth.bonus[item] - net.potential[bench + 1])
        net.surplus[item] = (
            net.potential[_turn_node(net, net.turn[item])] + worth.bench[item] + best_role
        )
