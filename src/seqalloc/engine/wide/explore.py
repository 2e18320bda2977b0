"""Best-first search over the next claim, with dives for early answers."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Ints, SmallInts
from seqalloc.engine.native.declare import helper, kernel
from seqalloc.engine.wide.certain import Knowledge, certain_deadlines
from seqalloc.engine.wide.chains import overtaking_pick
from seqalloc.engine.wide.flow import UNUSED, Network, best_flow
from seqalloc.engine.wide.problem import Puzzle
from seqalloc.engine.wide.tree import (
    HASH,
    NEXT_IN_BUCKET,
    NODES,
    SHAPE,
    UNVISITED,
    VISITS,
    WAITING,
    Tree,
    add_node,
    list_claims,
    pop_best,
)
from seqalloc.engine.wide.world import (
    NONE,
    World,
    describe,
    is_open,
    play,
    replay_claims,
    run_opponents,
)
from seqalloc.engine.wide.worth import least_lead, list_best_left, worth_of

_VISITS_PER_DIVE = 64


class Workspace(NamedTuple):
    """Working arrays."""

    world: World
    other_world: World
    known: Knowledge
    net: Network
    claims: Annotated[Ints, "2 turn"]  # this node's and another's
    deadlines: Annotated[Ints, "2 item"]  # without more claims, and for certain
    lost: Annotated[Ints, "item"]
    signatures: Annotated[SmallInts, "2 _"]
    bonuses: Annotated[Ints, "2 _ _"]
    best_left: Annotated[Ints, "_"]
    bundles: Annotated[Ints, "2 turn+1"]  # finds for the caller, each ended by `NONE`


@kernel
def explore(problem: Puzzle, desk: Workspace, tree: Tree, floor: int, quota: int) -> bool:
    """Visit up to `quota` nodes above `floor`. Stop, with True, at bundles that may beat it."""
    node, is_diving = NONE, False
    for _ in range(quota):
        if tree.counts[NODES] + len(problem.latest) > len(tree.heap):
            break
        if node == NONE:
            if not tree.counts[WAITING] or tree.bound[tree.heap[0]] <= floor:
                break
            node = pop_best(tree)
            is_diving = (
                tree.counts[VISITS] % _VISITS_PER_DIVE
                == len(problem.worth.shapes) % _VISITS_PER_DIVE
            )
        if tree.nodes[node, NEXT_IN_BUCKET] != UNVISITED:
            node = NONE
            continue
        tree.counts[VISITS] += 1
        best_child, has_found = _visit(problem, desk, tree, node, floor)
        if has_found:
            return True
        node = best_child if is_diving else NONE
    return False


@helper
def _visit(problem: Puzzle, desk: Workspace, tree: Tree, node: int, floor: int) -> tuple[int, bool]:
    rules, world, net = problem.rules, desk.world, desk.net
    spent = list_claims(tree, node, desk.claims[0])
    claims, starters = desk.claims[0, :spent], problem.worth.shapes[tree.nodes[node, SHAPE]]
    step = replay_claims(rules, problem.start, world, claims)
    tree.nodes[node, NEXT_IN_BUCKET] = NONE
    if _may_merge(problem, step, spent) and _is_dominated(problem, desk, tree, node, claims):
        return NONE, False

    lost_count = _set_deadlines(problem, desk, claims, step)
    turns, fewest = rules.turns_before[-1] - spent, max(0, problem.fewest_picks - spent)
    worth, bonuses = problem.worth, desk.bonuses[0]
    bound = worth_of(worth, claims, starters, bonuses)
    bound += best_flow(worth, net, starters, bonuses, turns, fewest, floor - bound)
    if bound <= floor:
        return NONE, False
    options = lost_count + len(net.turn)
    if spent and len(problem.places) and step + lost_count == len(rules.picker):
        picks = desk.lost[:lost_count]
        last = overtaking_pick(rules, problem.places, worth.bench, claims[-1], step, picks)
        options = options if last < 0 else last + 1
    best_child = _branch(desk, tree, node, spent, lost_count, options, bound, floor)

    size = _add_flow_to_claims(desk, spent, lost_count)
    has_found = _try(problem, desk, desk.claims[0, :size], starters, desk.bundles[0]) > floor
    desk.bundles[1, 0] = NONE
    if problem.has_negatives and not fewest and size > spent:
        has_found |= _try(problem, desk, claims, starters, desk.bundles[1]) > floor
    return best_child, has_found


@helper
def _may_merge(problem: Puzzle, step: int, spent: int) -> bool:
    """Not among the leftovers, nor where a put-off pick might have been a pass.

    Whether a pass was allowed depends on the past, and matters only with negative values.
    """
    turns = problem.rules.turns_before[step]
    may_have_passed = problem.has_negatives and turns > max(spent, problem.fewest_picks)
    return step < len(problem.rules.picker) and not may_have_passed


@helper
def _is_dominated(problem: Puzzle, desk: Workspace, tree: Tree, node: int, claims: Ints) -> bool:
    """Whether a visited node has the same future and no less worth. If not, file this one."""
    rules, worth, shape = problem.rules, problem.worth, tree.nodes[node, SHAPE]
    starters = worth.shapes[shape]
    list_best_left(worth, desk.world.copies, desk.best_left)
    digest = describe(rules, desk.world, desk.signatures[0]) ^ shape
    bucket = digest & len(tree.buckets) - 1
    other = tree.buckets[bucket]
    while other != NONE:
        if tree.nodes[other, HASH] == digest and tree.nodes[other, SHAPE] == shape:
            rival = desk.claims[1, : list_claims(tree, other, desk.claims[1])]
            if least_lead(worth, rival, claims, starters, desk.bonuses, desk.best_left) >= 0:
                replay_claims(rules, problem.start, desk.other_world, rival)
                describe(rules, desk.other_world, desk.signatures[1])
                differences = 0
                for entry in range(desk.signatures.shape[1]):
                    differences += desk.signatures[0, entry] != desk.signatures[1, entry]
                if not differences:
                    return True
        other = tree.nodes[other, NEXT_IN_BUCKET]
    tree.nodes[node, HASH], tree.nodes[node, NEXT_IN_BUCKET] = digest, tree.buckets[bucket]
    tree.buckets[bucket] = node
    return False


@helper
def _set_deadlines(problem: Puzzle, desk: Workspace, claims: Ints, step: int) -> int:
    """Tell the network what can be had and by when, and count the items lost without claims."""
    rules, world, net = problem.rules, desk.world, desk.net
    turns, is_over = rules.turns_before[-1], step == len(rules.picker)
    # Leftovers are claimed in item order, so that each set of them comes up once.
    first_item = claims[-1] + 1 if is_over and len(claims) else 0
    for item in range(len(net.turn)):
        can_claim = item >= first_item and is_open(rules, world, rules.own, item)
        net.turn[item] = (turns if is_over else problem.latest[item]) if can_claim else 0
        desk.deadlines[0, item] = desk.deadlines[1, item] = turns
    for group in range(net.quotas.shape[1]):
        if problem.groups_are_cliques:
            net.quotas[1, group] = 1 if group else turns
        else:
            net.quotas[0, group] = world.needed[rules.own, group]
            net.quotas[1, group] = world.room[rules.own, group]
    if problem.needs_certainty:
        certain_deadlines(rules, world, desk.known, step, desk.deadlines[1])
    lost_count = run_opponents(rules, world, step, desk.lost, desk.deadlines[0])
    deadline = desk.deadlines[1 if problem.needs_certainty else 0]
    for item in range(len(net.turn)):
        net.turn[item] = max(0, min(net.turn[item], deadline[item]) - len(claims))
    return lost_count


@helper
def _branch(
    desk: Workspace,
    tree: Tree,
    node: int,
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
    for index in range(options):
        item = desk.lost[index] if index < lost_count else index - lost_count
        if not net.turn[item] or (index >= lost_count and not desk.world.copies[item]):
            continue
        child_bound = bound + min(0, net.surplus[item])
        if child_bound > floor and desk.deadlines[0, item] > spent:
            child = add_node(tree, node, item, tree.nodes[node, SHAPE], child_bound)
            if best_child == NONE or child_bound > tree.bound[best_child]:
                best_child = child
        bound -= max(0, net.surplus[item])  # later children have let this item go
    return best_child


@helper
def _add_flow_to_claims(desk: Workspace, size: int, lost_count: int) -> int:
    """Append the flow's items, the most urgent first."""
    for index in range(lost_count + len(desk.net.role)):
        item = desk.lost[index] if index < lost_count else index - lost_count
        if desk.net.role[item] != UNUSED and (index < lost_count or desk.world.copies[item]):
            desk.claims[0, size] = item
            size += 1
    return size


@helper
def _try(problem: Puzzle, desk: Workspace, strategy: Ints, starters: Ints, bundle: Ints) -> int:
    size = play(problem.rules, problem.start, desk.other_world, strategy, bundle)
    bundle[size] = NONE
    return worth_of(problem.worth, bundle[:size], starters, desk.bonuses[0])
