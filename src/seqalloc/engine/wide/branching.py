"""A node's children: one for each item that could be claimed next, the earlier ones let go.

Each is bounded under its parent's deadlines, which is far cheaper than a visit and rules out most.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.wide.flow import CANDIDATES, OFFERS, Network, best_flow, save_prices
from seqalloc.engine.wide.tree import FLOWS, Tree, add_node
from seqalloc.engine.wide.world import NONE
from seqalloc.engine.wide.worth import Worth


class Brood(NamedTuple):
    options: Annotated[Ints, "item"]  # the items in the order in which they come up
    deadline: Annotated[Ints, "item"]  # without more claims
    claims: Annotated[Ints, "turn"]
    prices: Annotated[Ints, "price"]  # of the latest flow without a further claim
    surplus: Annotated[Ints, "item"]  # at those prices
    most_flows: int
    """For one node. Further children are bounded by the prices alone."""


@helper
def keep_prices(worth: Worth, net: Network, brood: Brood, slack: int) -> None:
    """Note the flow just solved, and withdraw the items that it rules out."""
    save_prices(worth, net, brood.prices)
    for item in net.candidates[: net.counts[CANDIDATES]]:
        brood.surplus[item] = -slack
    for item in net.offers[: net.counts[OFFERS]]:
        brood.surplus[item] = net.surplus[item]
    count = 0
    for item in net.candidates[: net.counts[CANDIDATES]]:
        net.candidates[count] = item
        net.due[item] *= brood.surplus[item] > -slack
        count += net.due[item] > 0
    net.counts[CANDIDATES] = count


@helper
def add_child(net: Network, brood: Brood, tree: Tree, node: int, choice: int, bound: int) -> int:
    """It inherits what `keep_prices` noted."""
    child = add_node(tree, node, choice, bound)
    row = child % len(tree.heir)
    for vertex in range(len(brood.prices)):
        tree.prices[row, vertex] = brood.prices[vertex]
    for item in range(len(net.due)):
        tree.offered[row, item] = net.due[item] > 0
    return child


@inlined
def add_claims(
    worth: Worth,
    net: Network,
    brood: Brood,
    tree: Tree,
    node: int,
    spent: int,
    options: int,
    fewest: int,
    bound: int,
    floor: int,
) -> int:
    """Add the children among the first `options` that may beat the floor; return the best."""
    best_child, last_flow = NONE, tree.counts[FLOWS] + brood.most_flows
    for item in brood.options[:options]:
        if bound <= floor:
            break
        if not net.due[item]:
            continue
        net.due[item], surplus = 0, brood.surplus[item]
        if bound + min(0, surplus) > floor and brood.deadline[item] > spent:
            if tree.counts[FLOWS] < last_flow:
                child = _add_by_flow(worth, net, brood, tree, node, item, spent, fewest, floor)
            else:
                child = add_child(net, brood, tree, node, item, bound + min(0, surplus))
            if child != NONE and (best_child == NONE or tree.bound[child] > tree.bound[best_child]):
                best_child = child
        bound -= max(0, surplus)  # later children have let this item go
        if surplus >= 0 and bound > floor and tree.counts[FLOWS] < last_flow:
            tree.counts[FLOWS] += 1
            bound = best_flow(worth, net, brood.prices, brood.claims[:spent], spent, fewest, floor)
            if bound > floor:
                keep_prices(worth, net, brood, bound - floor)
    return best_child


@inlined
def _add_by_flow(
    worth: Worth,
    net: Network,
    brood: Brood,
    tree: Tree,
    node: int,
    item: int,
    spent: int,
    fewest: int,
    floor: int,
) -> int:
    tree.counts[FLOWS] += 1
    brood.claims[spent] = item
    claims = brood.claims[: spent + 1]
    bound = best_flow(worth, net, brood.prices, claims, spent + 1, max(0, fewest - 1), floor)
    if bound <= floor:
        return NONE
    child = add_node(tree, node, item, bound)
    row = child % len(tree.heir)
    save_prices(worth, net, tree.prices[row])
    for other in range(len(net.due)):
        tree.offered[row, other] = False
    for other in net.offers[: net.counts[OFFERS]]:
        tree.offered[row, other] = bound + net.surplus[other] > floor
    return child
