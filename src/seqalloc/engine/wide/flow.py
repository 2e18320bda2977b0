"""The best use of the remaining turns under deadlines, own limits and a lineup, as a flow.

Each unit runs from the last turn down the turns to an item's deadline, through the item to its
group (as a starter or on the bench), and on to the sink within the group's minimum and maximum.
Items are edges that carry a role, as they can serve only one of the two.
"""

from typing import NamedTuple

import numpy as np

from seqalloc.engine.compiling import helper
from seqalloc.engine.wide.world import Flags, Ints, Rules
from seqalloc.engine.wide.worth import Amounts, Worth

UNUSED, BENCH, STARTER = 0, 1, 2
_TAIL, _HEAD, _SPARE = 0, 1, 2
_SINK, _BEYOND_MINIMUM, _FIRST_GROUP = 0, 1, 2


class Network(NamedTuple):
    turn: Ints  # [item]: its deadline among the remaining turns; 0 if it cannot be had
    role: Ints  # [item]
    surplus: Amounts  # [item]: its worth above the flow's dual prices
    quotas: Ints  # [2, group]: the agent's `needed` and `room`
    candidates: Ints
    later: Ints  # [group, turn]: how many better items last as long
    edges: Ints  # [edge, (tail, head, spare capacity)]; an edge and its reverse are neighbours
    gain: Amounts  # [edge]
    potential: Amounts  # [node]
    reached: Flags  # [node]
    came_by: Ints  # [node, (node, edge or ~item, role)]


def make_network(worth: Worth, turns: int) -> Network:
    items, groups = len(worth.bench), worth.shapes.shape[1]
    nodes = _FIRST_GROUP + 2 * groups + turns + 1
    edges = 2 * (turns + 2 * groups + int(worth.shapes.sum(axis=1).max()) + 2)
    turn, role, candidates = np.zeros((3, items), np.int64)
    return Network(
        turn=turn,
        role=role,
        surplus=np.zeros(items, worth.bench.dtype),
        quotas=np.zeros((2, groups), np.int64),
        candidates=candidates,
        later=np.zeros((groups, turns + 1), np.int64),
        edges=np.zeros((edges, 3), np.int64),
        gain=np.zeros(edges, worth.bench.dtype),
        potential=np.zeros(nodes, worth.bench.dtype),
        reached=np.zeros(nodes, np.bool_),
        came_by=np.zeros((nodes, 3), np.int64),
    )


@helper
def best_flow(
    rules: Rules,
    worth: Worth,
    net: Network,
    starters: Ints,
    bonuses: Amounts,
    turns: int,
    fewest: int,
) -> tuple[int, int]:
    """The most that `fewest` to `turns` more picks add, and their number, which may fall short.

    `bonuses` are those of today's starters, which a new starter has to push out.
    """
    edge_count = _lay_edges(net, starters, bonuses, turns)
    source = _turn_node(net, turns)
    candidates = net.candidates[: _list_candidates(rules, net, turns, True)]
    total = count = 0
    while count < turns:
        for node in range(len(net.reached)):
            net.reached[node], net.potential[node] = node == source, 0
        _longest_paths(rules, worth, net, candidates, edge_count)
        if not net.reached[_SINK] or (count >= fewest and net.potential[_SINK] <= 0):
            break
        total += net.potential[_SINK]
        count += 1
        _augment(net, source)
    if count >= fewest:
        _add_edge(net, edge_count, _SINK, source, turns - count)
        net.edges[edge_count + 1, _SPARE] = count - fewest
        _price_items(rules, worth, net, edge_count + 2, turns)
    return total, count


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
def _list_candidates(rules: Rules, net: Network, turns: int, thinned: bool) -> int:
    """If `thinned`, leave out items that enough better ones of their group outlast."""
    for group in range(net.later.shape[0] if thinned else 0):
        for turn in range(turns + 1):
            net.later[group, turn] = 0
    count = 0
    for item in range(len(net.turn)):
        group, turn = rules.group[item], net.turn[item]
        if thinned:
            net.role[item] = UNUSED
            if net.later[group, turn] >= min(turns, net.quotas[1, group]):
                continue
            for earlier in range(1, turn + 1):
                net.later[group, earlier] += 1
        net.candidates[count] = item
        count += turn > 0
    return count


@helper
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
def _longest_paths(rules: Rules, worth: Worth, net: Network, items: Ints, edge_count: int) -> None:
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
        for item in items:
            turn, bench = _turn_node(net, net.turn[item]), _FIRST_GROUP + 2 * rules.group[item]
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
def _price_items(rules: Rules, worth: Worth, net: Network, edge_count: int, turns: int) -> None:
    """Losing an item costs at least its surplus; taking one with a deficit costs that deficit."""
    items = net.candidates[: _list_candidates(rules, net, turns, False)]
    for node in range(len(net.reached)):
        net.reached[node], net.potential[node] = True, 0
    _longest_paths(rules, worth, net, items, edge_count)
    for item in items:
        bench = _FIRST_GROUP + 2 * rules.group[item]
        best_role = max(-net.potential[bench], worth.bonus[item] - net.potential[bench + 1])
        net.surplus[item] = (
            net.potential[_turn_node(net, net.turn[item])] + worth.bench[item] + best_role
        )
