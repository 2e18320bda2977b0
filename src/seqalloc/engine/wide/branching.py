"""A node's children: one for each item that could be claimed next, the earlier ones let go.

Each is bounded under its parent's deadlines, which hold for all descendants. That is far cheaper
than a visit, and rules out most.

A flow's bound is a sum in which each item counts its surplus, if that is above 0. So letting an
item go takes that much off the bound, and claiming one takes off any shortfall below 0.

Test: `test_no_step_loses_a_bundle_above_the_floor`.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import helper, inlined
from seqalloc.engine.rules import NONE
from seqalloc.engine.wide.deadlines import ClaimOptions
from seqalloc.engine.wide.flow import CANDIDATES, OFFERS, Network, best_flow, save_prices
from seqalloc.engine.wide.tree import FLOWS, Tree, add_node, row_of
from seqalloc.engine.wide.worth import Worth


class Parent(NamedTuple):
    """What the children of the node that is being visited are made from."""

    claims: Annotated[Ints, "turn"]
    options: ClaimOptions
    prices: Annotated[Ints, "price"]  # of the latest flow without a further claim
    surplus: Annotated[Ints, "item"]  # at those prices
    most_flows: int
    """For one node. Further children are bounded by the surpluses alone."""


@helper
def withdraw_items(worth: Worth, net: Network, parent: Parent, slack: int) -> None:
    """Note the prices of the flow just solved, and withdraw the items that they rule out.

    The bound is `slack` above the floor. An item whose shortfall is as large is in no bundle above
    the floor, here or in any descendant.
    """
    save_prices(worth, net, parent.prices)
    candidates = net.candidates[: net.counts[CANDIDATES]]
    for item in candidates:
        parent.surplus[item] = -slack
    for item in net.offers[: net.counts[OFFERS]]:
        parent.surplus[item] = net.surplus[item]
    count = 0
    for item in candidates:
        if parent.surplus[item] <= -slack:
            net.deadline[item] = 0
        if net.deadline[item]:
            net.candidates[count] = item
            count += 1
    net.counts[CANDIDATES] = count


@helper
def hand_down(net: Network, parent: Parent, tree: Tree, child: int) -> None:
    """Give a new child the prices and withdrawals that `withdraw_items` noted."""
    row = row_of(tree, child)
    for vertex in range(len(parent.prices)):
        tree.prices[row, vertex] = parent.prices[vertex]
    for item in range(len(net.deadline)):
        tree.offered[row, item] = net.deadline[item] > 0


@inlined
def branch_on_claims(
    worth: Worth,
    net: Network,
    parent: Parent,
    tree: Tree,
    node: int,
    spent: int,
    option_count: int,
    fewest: int,
    bound: int,
    floor: int,
) -> int:
    """Add the children that may beat the floor, and return the best of them or `NONE`."""
    best_child, last_flow = NONE, tree.counts[FLOWS] + parent.most_flows
    for item in parent.options.items[:option_count]:
        if bound <= floor:
            break
        if not net.deadline[item]:
            continue
        net.deadline[item] = 0  # this child has claimed it, and later ones have let it go
        surplus = parent.surplus[item]
        bound_with_item = bound + min(0, surplus)
        has_turn_in_hand = parent.options.deadline[item] > spent
        if has_turn_in_hand and bound_with_item > floor:
            if tree.counts[FLOWS] < last_flow:
                child = _add_by_flow(worth, net, parent, tree, node, item, spent, fewest, floor)
            else:
                child = add_node(tree, node, item, bound_with_item)
                hand_down(net, parent, tree, child)
            if child != NONE and (best_child == NONE or tree.bound[child] > tree.bound[best_child]):
                best_child = child

        bound -= max(0, surplus)
        may_be_in_flow = surplus >= 0
        if may_be_in_flow and bound > floor and tree.counts[FLOWS] < last_flow:
            tree.counts[FLOWS] += 1
            claims = parent.claims[:spent]
            bound = best_flow(worth, net, parent.prices, claims, spent, fewest, floor)
            if bound > floor:
                withdraw_items(worth, net, parent, bound - floor)
    return best_child


@inlined
def _add_by_flow(
    worth: Worth,
    net: Network,
    parent: Parent,
    tree: Tree,
    node: int,
    item: int,
    spent: int,
    fewest: int,
    floor: int,
) -> int:
    tree.counts[FLOWS] += 1
    parent.claims[spent] = item
    claims = parent.claims[: spent + 1]
    bound = best_flow(worth, net, parent.prices, claims, spent + 1, max(0, fewest - 1), floor)
    if bound <= floor:
        return NONE
    child = add_node(tree, node, item, bound)
    row = row_of(tree, child)
    save_prices(worth, net, tree.prices[row])
    for other in range(len(net.deadline)):
        tree.offered[row, other] = False
    for other in net.offers[: net.counts[OFFERS]]:
        tree.offered[row, other] = bound + net.surplus[other] > floor
    return child
