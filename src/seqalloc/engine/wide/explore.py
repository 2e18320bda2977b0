"""Best-first search over the next claim, with dives for early answers."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import helper, inlined, kernel
from seqalloc.engine.wide.bars import list_forcings
from seqalloc.engine.wide.certain import Knowledge, certain_deadlines
from seqalloc.engine.wide.chains import overtaking_pick
from seqalloc.engine.wide.circulation import FIRST_EDGE
from seqalloc.engine.wide.countdown import Countdown, counted_down_deadlines
from seqalloc.engine.wide.flow import EDGES, NO_ITEM, OFFERS, Network, best_flow, save_prices
from seqalloc.engine.wide.rulings import NO_DISPUTE, apply_rulings, find_dispute
from seqalloc.engine.wide.tree import (
    APPLIED,
    FAMILIES,
    HASH,
    NEXT_IN_BUCKET,
    NODES,
    PRICES,
    RULED_AT,
    UNFILED,
    UNVISITED,
    VISITS,
    WAITING,
    Tree,
    add_node,
    list_choices,
    pop_best,
)
from seqalloc.engine.wide.world import (
    NONE,
    Rules,
    World,
    describe,
    is_open,
    play,
    replay_claims,
    run_opponents,
)
from seqalloc.engine.wide.worth import Amounts, Worth, least_lead, list_positions


class Puzzle(NamedTuple):
    rules: Rules
    start: World
    worth: Worth
    latest: Annotated[Ints, "item"]
    """A deadline that is known from the outset."""
    places: Annotated[Ints, "_ item"]
    """[agent, item]: its place among the agent's open items. No rows where chains do not apply."""
    fewest_picks: int
    """No bundle is smaller. 0 where more picks do no harm."""
    has_negatives: bool
    """Whether a pick can be a loss."""
    needs_certainty: bool
    """Whether a run without claims may give deadlines that are too early."""
    countdown: Countdown
    has_items: Annotated[Flags, "group"]
    most_doubts: int
    """In a row, before certain.py gives up."""
    most_rulings: int
    visits_per_dive: int


class Desk(NamedTuple):
    """Working arrays."""

    world: World
    other_world: World
    known: Knowledge
    signatures: Annotated[SmallInts, "2 signature"]
    net: Network
    claims: Annotated[Ints, "2 turn"]  # this node's and another's
    positions: Annotated[Ints, "2 _"]  # the same with the items held, and an end mark
    rulings: Annotated[Ints, "_"]
    tally: Annotated[Ints, "slot+1 quota"]
    deadline: Annotated[Ints, "item"]  # without more claims
    lost: Annotated[Ints, "item"]
    is_offered: Annotated[Flags, "item"]
    bundles: Annotated[Ints, "2 turn+1"]  # finds for the caller, each ended by `NONE`


@kernel
def explore(problem: Puzzle, desk: Desk, tree: Tree, floor: int, quota: int) -> bool:
    """Visit up to `quota` nodes above `floor`. Stop, with True, at bundles that may beat it."""
    node, is_diving = NONE, False
    for _ in range(quota):
        if tree.counts[NODES] + len(problem.latest) + 2 > len(tree.heap):
            break
        if node == NONE:
            if not tree.counts[WAITING] or tree.bound[tree.heap[0]] <= floor:
                break
            node = pop_best(tree)
            is_diving = tree.counts[VISITS] % problem.visits_per_dive == 0
        if tree.nodes[node, NEXT_IN_BUCKET] != UNVISITED:
            node = NONE
            continue
        tree.counts[VISITS] += 1
        best_child, has_found = _visit(problem, desk, tree, node, floor)
        if has_found:
            return True
        node = best_child if is_diving else NONE
    return False


@inlined
def _visit(problem: Puzzle, desk: Desk, tree: Tree, node: int, floor: int) -> tuple[int, bool]:
    rules, worth, net = problem.rules, problem.worth, desk.net
    spent = list_choices(tree, node, False, desk.claims[0])
    claims = desk.claims[0, :spent]
    step = replay_claims(rules, problem.start, desk.world, claims)
    tree.nodes[node, NEXT_IN_BUCKET] = UNFILED
    if _may_merge(problem, step, spent) and _is_dominated(problem, desk, tree, node, claims):
        return NONE, False

    ruling_count = list_choices(tree, node, True, desk.rulings)
    if tree.counts[APPLIED] != tree.nodes[node, RULED_AT]:
        tree.counts[APPLIED] = tree.nodes[node, RULED_AT]
        apply_rulings(worth, net, desk.rulings[:ruling_count])
    lost_count = _set_deadlines(problem, desk, claims, step)
    fewest, prices = max(0, problem.fewest_picks - spent), tree.prices[tree.nodes[node, PRICES]]
    bound = best_flow(worth, net, prices, claims, spent, fewest, floor)
    if bound <= floor:
        return NONE, False
    row = tree.counts[FAMILIES] % len(tree.prices)
    tree.counts[FAMILIES] += 1
    prices = tree.prices[row]
    save_prices(worth, net, prices)

    may_rule = ruling_count < problem.most_rulings
    dispute = find_dispute(worth, net, desk.tally) if may_rule else NO_DISPUTE
    if dispute == NO_DISPUTE:
        options = lost_count + len(net.due)
        if spent and len(problem.places) and step + lost_count == len(rules.picker):
            picks = desk.lost[:lost_count]
            last = overtaking_pick(rules, problem.places, worth, claims[-1], step, picks)
            options = options if last < 0 else last + 1
        best_child = _branch(desk, tree, node, row, spent, lost_count, options, bound, floor)
    else:
        add_node(tree, node, ~(2 * dispute), row, bound)
        best_child = add_node(tree, node, ~(2 * dispute + 1), row, bound)

    size = _add_flow_to_claims(desk, spent)
    has_found = _try(problem, desk, desk.claims[0, :size], 0, prices, floor)
    desk.bundles[1, 0] = NONE
    if problem.has_negatives and not fewest and size > spent:
        has_found |= _try(problem, desk, claims, 1, prices, floor)
    return best_child, has_found


@inlined
def _may_merge(problem: Puzzle, step: int, spent: int) -> bool:
    """Not among the leftovers, nor where a put-off pick might have been a pass.

    Whether a pass was allowed depends on the past, and matters only with negative values.
    """
    turns = problem.rules.turns_before[step]
    may_have_passed = problem.has_negatives and turns > max(spent, problem.fewest_picks)
    return spent > 0 and step < len(problem.rules.picker) and not may_have_passed


@inlined
def _is_dominated(problem: Puzzle, desk: Desk, tree: Tree, node: int, claims: Ints) -> bool:
    """Whether a visited node has the same future and no less worth. If not, file this one."""
    digest = describe(problem.rules, desk.world, desk.signatures[0])
    bucket = digest & len(tree.buckets) - 1
    other = tree.buckets[bucket]
    while other != NONE:
        if tree.nodes[other, HASH] == digest:
            rival = desk.claims[1, : list_choices(tree, other, False, desk.claims[1])]
            are_ruled_alike = tree.nodes[other, RULED_AT] == tree.nodes[node, RULED_AT]
            if _outweighs(problem, desk, rival, claims, are_ruled_alike):
                return True
        other = tree.nodes[other, NEXT_IN_BUCKET]
    tree.nodes[node, HASH], tree.nodes[node, NEXT_IN_BUCKET] = digest, tree.buckets[bucket]
    tree.buckets[bucket] = node
    return False


@inlined
def _outweighs(
    problem: Puzzle, desk: Desk, rival: Ints, claims: Ints, are_ruled_alike: bool
) -> bool:
    worth, (theirs, ours) = problem.worth, (desk.positions[0], desk.positions[1])
    is_further_down = list_positions(worth, rival, theirs) > list_positions(worth, claims, ours)
    # A tie must go the way that chains do, or each of two nodes could give way to the other.
    wins_ties = are_ruled_alike and not (len(problem.places) and is_further_down)
    if least_lead(worth, theirs, ours, desk.world.copies) < (0 if wins_ties else 1):
        return False
    replay_claims(problem.rules, problem.start, desk.other_world, rival)
    describe(problem.rules, desk.other_world, desk.signatures[1])
    differences = 0
    for entry in range(desk.signatures.shape[1]):
        differences += desk.signatures[0, entry] != desk.signatures[1, entry]
    return not differences


@inlined
def _set_deadlines(problem: Puzzle, desk: Desk, claims: Ints, step: int) -> int:
    """Tell the network what can be had and by when, and count the items lost without claims."""
    rules, world, due = problem.rules, desk.world, desk.net.due
    turns, is_over = desk.net.turns, step == len(rules.picker)
    # Leftovers are claimed in item order, so that each set of them comes up once.
    first_item = claims[-1] + 1 if is_over and len(claims) else 0
    for item in range(len(due)):
        can_claim = item >= first_item and is_open(rules, world, rules.own, item)
        due[item] = (turns if is_over else problem.latest[item]) if can_claim else 0
        desk.deadline[item] = turns
    if problem.needs_certainty:
        list_forcings(world, problem.has_items, desk.known.forced_after)
        if len(problem.countdown.line):
            counted_down_deadlines(
                rules, world, problem.countdown, desk.known.forced_after, step, due
            )
        else:
            certain_deadlines(rules, world, desk.known, step, problem.most_doubts, due)
    lost_count = run_opponents(rules, world, step, desk.lost, desk.deadline)
    for item in desk.lost[: 0 if problem.needs_certainty else lost_count]:
        due[item] = min(due[item], desk.deadline[item])
    return lost_count


@inlined
def _branch(
    desk: Desk,
    tree: Tree,
    node: int,
    prices: int,
    spent: int,
    lost_count: int,
    options: int,
    bound: int,
    floor: int,
) -> int:
    """Add a child for each of the first `options` next claims; return the best of them.

    The options are the lost items in their order, and then the leftovers.
    """
    net, best_child = desk.net, NONE
    for item in net.offers[: net.counts[OFFERS]]:
        desk.is_offered[item] = True
    for index in range(options):
        item = desk.lost[index] if index < lost_count else index - lost_count
        if not desk.is_offered[item] or (index >= lost_count and not desk.world.copies[item]):
            continue
        child_bound = bound + min(0, net.surplus[item])
        if child_bound > floor and desk.deadline[item] > spent:
            child = add_node(tree, node, item, prices, child_bound)
            if best_child == NONE or child_bound > tree.bound[best_child]:
                best_child = child
        bound -= max(0, net.surplus[item])  # later children have let this item go
        if bound <= floor:
            break
    for item in net.offers[: net.counts[OFFERS]]:
        desk.is_offered[item] = False
    return best_child


@inlined
def _add_flow_to_claims(desk: Desk, spent: int) -> int:
    """Append the flow's new items, the most urgent first."""
    net, strategy, size = desk.net, desk.claims[0], spent
    for edge in range(FIRST_EDGE, net.counts[EDGES], 2):
        item = net.carried[edge]
        if item != NO_ITEM and not net.graph.spare[edge] and net.due[item]:
            place = size
            while place > spent and _urgency(desk, strategy[place - 1]) > _urgency(desk, item):
                strategy[place] = strategy[place - 1]
                place -= 1
            strategy[place] = item
            size += 1
    return size


@inlined
def _urgency(desk: Desk, item: int) -> int:
    return int(min(desk.net.due[item], desk.deadline[item]))


@helper
def _try(
    problem: Puzzle, desk: Desk, strategy: Ints, row: int, prices: Amounts, floor: int
) -> bool:
    """Whether the bundle that a strategy gets, put in a row of `bundles`, may beat the floor."""
    net, bundle = desk.net, desk.bundles[row]
    size = play(problem.rules, problem.start, desk.other_world, strategy, bundle)
    bundle[size] = NONE
    return best_flow(problem.worth, net, prices, bundle[:size], net.turns, 0, floor) > floor
