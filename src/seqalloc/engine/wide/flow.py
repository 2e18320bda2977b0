"""The best use of the remaining turns under deadlines, own limits and a lineup, as a flow.

A unit runs from the last turn down the turns to an item's deadline, through the item and its role
to a quota, and back to the start. Items that the agent has already enter without a turn. A slot
that several quotas share forgets whose item it holds; see slot_branching.py.

Every bundle that meets the deadlines, in any seating, is such a flow. So the best flow is a bound.

Test: `test_no_step_loses_a_bundle_above_the_floor`.
"""

from typing import Annotated, NamedTuple

import numpy as np

from seqalloc.engine.arrays import Flags, Indices, Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.wide.circulation import FIRST_EDGE, Graph, balance, link, make_graph
from seqalloc.engine.wide.worth import Amounts, Worth

NO_ITEM = -1
_HIGHEST_PRICE = 4  # times the largest amount: above any that helps, and it keeps sums in 64 bits
_START, _BEYOND_MINIMUM, FIRST_QUOTA = range(3)
# Then come the slots, the turns from 0, the exits of the slots, and the items.


class Network(NamedTuple):
    graph: Graph
    deadline: Annotated[Ints, "item"]  # the last of the agent's turns that can get it; 0 if none
    surplus: Annotated[Ints, "item"]  # its worth above the prices of its turn and its best role
    candidates: Annotated[Indices, "item"]  # all items with a deadline, and maybe more
    offers: Annotated[Indices, "item"]  # those of them that may be in a bundle above the floor
    carried: Annotated[Ints, "edge"]  # the item that it puts in a role
    capacity: Annotated[Ints, "slot"]
    admits: Annotated[Flags, "slot quota"]
    role_count: Annotated[Indices, "kind"]
    role_vertex: Annotated[Indices, "kind slot+1"]
    role_level: Annotated[Indices, "kind slot+1"]
    counts: Annotated[Ints, "4"]  # CANDIDATES, OFFERS, EDGES and _VERTICES
    turns: int


CANDIDATES, OFFERS, EDGES, _VERTICES = range(4)


def edge_count(worth: Worth, turns: int) -> int:
    slots, quotas = len(worth.slot_gain), len(worth.most)
    roles = (worth.fits.sum(axis=1) + 2)[worth.kind]
    return int(roles.sum() + roles[worth.held].sum()) + (slots + 2) * (quotas + 1) + turns


def make_network(worth: Worth, turns: int) -> Network:
    (kinds, slots), quotas, items = worth.fits.shape, len(worth.most), len(worth.kind)
    junctions, amounts = _exit(worth, turns, slots), worth.amounts.dtype
    graph = make_graph(junctions, junctions + items, edge_count(worth, turns), amounts)
    role_vertex, role_level = np.zeros((2, kinds, slots + 1), np.uint32)
    return Network(
        graph=graph,
        deadline=np.zeros(items, np.int64),
        surplus=np.zeros(items, amounts),
        candidates=np.zeros(items, np.uint32),
        offers=np.zeros(items, np.uint32),
        carried=np.zeros(len(graph.head), np.int64),
        capacity=np.zeros(slots, np.int64),
        admits=np.zeros((slots, quotas), np.bool_),
        role_count=np.zeros(kinds, np.uint32),
        role_vertex=role_vertex,
        role_level=role_level,
        counts=np.zeros(4, np.int64),
        turns=turns,
    )


def first_prices(worth: Worth, turns: int) -> Amounts:
    """Turns so dear that no item is worth one."""
    prices = np.zeros(_exit(worth, turns, 0), worth.amounts.dtype)
    prices[_turn(worth, 0) :] = -worth.largest
    return prices


@inlined
def slot_vertex(worth: Worth, slot: int) -> int:
    return FIRST_QUOTA + len(worth.most) + slot


@inlined
def _turn(worth: Worth, turn: int) -> int:
    return slot_vertex(worth, len(worth.slot_gain)) + turn


@inlined
def _exit(worth: Worth, turns: int, slot: int) -> int:
    return _turn(worth, turns + 1) + slot


@inlined
def exited_slot(worth: Worth, net: Network, vertex: int) -> int:
    """The slot whose exit this is, or a number that is no slot."""
    return int(vertex) - _exit(worth, net.turns, 0)


@inlined
def count_owners(net: Network, slot: int) -> int:
    """The quotas whose items the slot admits. With more than one, it is *shared*."""
    owners = 0
    for quota in range(net.admits.shape[1]):
        if net.admits[slot, quota]:
            owners += 1
    return owners


@helper
def save_prices(worth: Worth, net: Network, prices: Amounts) -> None:
    """As a start for later flows. Equal slots get one price, in case they are split."""
    price, limit = net.graph.price, _HIGHEST_PRICE * worth.largest
    for vertex in range(len(prices)):
        prices[vertex] = max(-limit, min(limit, price[vertex] - price[_START]))
    for slot in range(1, len(worth.slot_gain)):
        if not net.capacity[slot]:
            prices[slot_vertex(worth, slot)] = prices[slot_vertex(worth, slot - 1)]


@helper
def best_flow(
    worth: Worth, net: Network, prices: Amounts, owned: Ints, spent: int, fewest: int, floor: int
) -> int:
    """The most that `owned` is worth with picks at the turns after `spent`, or else `floor`.

    There are at least `fewest` such picks. Any `prices` will do, and good ones save most work.
    """
    graph = net.graph
    for vertex in range(len(prices)):
        graph.price[vertex] = prices[vertex]
    slack = _frame_margins(worth, net, spent, fewest) - floor
    for index in range(len(owned) + len(worth.held)):
        slack += _best_role(worth, net, _owned_or_held(worth, owned, index)) + graph.price[_START]
    candidate_count = net.counts[CANDIDATES] if spent < net.turns else 0
    candidates = net.candidates[:candidate_count]
    for item in candidates:
        if net.deadline[item] > spent:
            net.surplus[item] = _surplus(worth, net, item)
            slack += max(0, net.surplus[item])
    if slack <= 0:
        return floor

    # The prices bound the worth by `floor + slack`. A choice whose margin uses up the slack is in
    # no bundle above the floor, and needs no edge. Balancing moves prices by less than the slack,
    # so such a choice never comes to count in a surplus either.
    offers = 0
    for item in candidates:
        is_offered = net.deadline[item] > spent and net.surplus[item] > -slack
        net.offers[offers] = item  # written in any case, as a branch would be hard to predict
        offers += 1 if is_offered else 0
    net.counts[OFFERS] = offers
    for vertex in range(graph.junctions):
        graph.first[vertex] = graph.excess[vertex] = 0
    net.counts[EDGES], net.counts[_VERTICES] = FIRST_EDGE, graph.junctions
    for index in range(len(owned) + len(worth.held)):
        item = _owned_or_held(worth, owned, index)
        _lay_item(worth, net, item, _START, 1, _best_role(worth, net, item), slack)
    for item in net.offers[:offers]:
        turn, surplus = _turn(worth, net.deadline[item]), net.surplus[item]
        _lay_item(worth, net, item, turn, 0, surplus - graph.price[turn], slack + min(0, surplus))
    _lay_frame(worth, net, spent, fewest)
    slack = balance(graph, slack)
    if slack > 0:
        for item in net.offers[:offers]:
            net.surplus[item] = _surplus(worth, net, item)
    return floor + slack


@inlined
def _owned_or_held(worth: Worth, owned: Ints, index: int) -> int:
    return int(owned[index] if index < len(owned) else worth.held[index - len(owned)])


@inlined
def _best_role(worth: Worth, net: Network, item: int) -> int:
    kind, price = worth.kind[item], net.graph.price
    best = worth.amounts[item, worth.bench] - price[net.role_vertex[kind, 0]]
    for role in range(1, net.role_count[kind]):
        amount = worth.amounts[item, net.role_level[kind, role]]
        best = max(best, amount - price[net.role_vertex[kind, role]])
    return int(best)


@inlined
def _surplus(worth: Worth, net: Network, item: int) -> int:
    return int(_best_role(worth, net, item) + net.graph.price[_turn(worth, net.deadline[item])])


@inlined
def _lay_item(
    worth: Worth, net: Network, item: int, tail: int, low: int, best: int, slack: int
) -> None:
    """Lay the roles that are within `slack` of the best. A single one needs no vertex.

    `low` is 1 for an item that must be in the flow.
    """
    graph, kind, edge = net.graph, worth.kind[item], net.counts[EDGES]
    near = 0
    for role in range(net.role_count[kind]):
        amount = worth.amounts[item, net.role_level[kind, role]]
        if amount - graph.price[net.role_vertex[kind, role]] > best - slack:
            near += 1
    if near > 1:
        vertex = net.counts[_VERTICES]
        net.counts[_VERTICES] += 1
        graph.first[vertex], graph.excess[vertex], graph.price[vertex] = 0, 0, -best
        net.carried[edge] = NO_ITEM
        edge = link(graph, edge, tail, vertex, low, 1, 0, 0)
        tail, low = vertex, 0
    for role in range(net.role_count[kind]):
        amount, head = worth.amounts[item, net.role_level[kind, role]], net.role_vertex[kind, role]
        if amount - graph.price[head] > best - slack:
            net.carried[edge] = item
            to_pass_on = graph.excess[tail] if near > 1 else 0
            edge = link(graph, edge, tail, head, low, 1, amount, to_pass_on)
    net.counts[EDGES] = edge


@inlined
def _frame_margins(worth: Worth, net: Network, spent: int, fewest: int) -> int:
    """What the edges of `_lay_frame` add to the bound. It also prices the exits."""
    price, total = net.graph.price, 0
    for slot in range(len(worth.slot_gain)):
        exit_price = _HIGHEST_PRICE * worth.largest
        for quota in range(len(worth.most)):
            if net.admits[slot, quota]:
                exit_price = min(exit_price, price[FIRST_QUOTA + quota])
        price[_exit(worth, net.turns, slot)] = exit_price
        margin = worth.slot_gain[slot] + price[slot_vertex(worth, slot)] - exit_price
        total += int(net.capacity[slot]) * max(0, margin)
    for quota in range(len(worth.most)):
        least, own = worth.least[quota], price[FIRST_QUOTA + quota]
        total += int(least) * max(0, own - price[_START])
        total += int(worth.most[quota] - least) * max(0, own - price[_BEYOND_MINIMUM])
    total += worth.spare * max(0, price[_BEYOND_MINIMUM] - price[_START])
    for turn in range(spent + 1, net.turns):
        margin = price[_turn(worth, turn + 1)] - price[_turn(worth, turn)]
        total += int(turn - spent) * max(0, margin)
    margin = price[_START] - price[_turn(worth, net.turns)]
    picks = net.turns - spent if margin > 0 else fewest
    return int(total + int(picks) * margin)


@inlined
def _lay_frame(worth: Worth, net: Network, spent: int, fewest: int) -> None:
    """All but the items, in an order that lets free edges pass on what has reached them."""
    graph, excess, edge = net.graph, net.graph.excess, net.counts[EDGES]
    for slot in range(len(worth.slot_gain)):
        tail, gain, most = slot_vertex(worth, slot), worth.slot_gain[slot], net.capacity[slot]
        if not most:
            continue
        if count_owners(net, slot) != 1:
            exit_ = _exit(worth, net.turns, slot)
            edge = link(graph, edge, tail, exit_, 0, most, gain, excess[tail])
            tail, gain = exit_, 0
        for quota in range(len(worth.most)):
            if net.admits[slot, quota]:
                edge = link(graph, edge, tail, FIRST_QUOTA + quota, 0, most, gain, excess[tail])
    for quota in range(len(worth.most)):
        tail, least, most = FIRST_QUOTA + quota, worth.least[quota], worth.most[quota]
        edge = link(graph, edge, tail, _START, 0, least, 0, excess[tail])
        edge = link(graph, edge, tail, _BEYOND_MINIMUM, 0, most - least, 0, excess[tail])
    edge = link(graph, edge, _BEYOND_MINIMUM, _START, 0, worth.spare, 0, excess[_BEYOND_MINIMUM])
    for turn in range(spent + 1, net.turns + 1):
        head, is_last = _turn(worth, turn), turn == net.turns
        tail, low = (_START, fewest) if is_last else (head + 1, 0)
        edge = link(graph, edge, tail, head, low, turn - spent, 0, -excess[head])
    for frame_edge in range(net.counts[EDGES], edge, 2):
        net.carried[frame_edge] = NO_ITEM
    net.counts[EDGES] = edge
