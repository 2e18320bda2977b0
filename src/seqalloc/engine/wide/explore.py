"""Best-first search over the next claim, with dives for early answers."""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Flags, Ints, SmallInts
from seqalloc.engine.native.declare import inlined, kernel
from seqalloc.engine.wide.bars import list_forcings
from seqalloc.engine.wide.branching import Brood, add_child, add_claims, keep_prices
from seqalloc.engine.wide.certain import Knowledge, certain_deadlines
from seqalloc.engine.wide.chains import overtaking_pick
from seqalloc.engine.wide.circulation import FIRST_EDGE
from seqalloc.engine.wide.countdown import Countdown, counted_down_deadlines
from seqalloc.engine.wide.flow import CANDIDATES, EDGES, NO_ITEM, Network, best_flow
from seqalloc.engine.wide.rulings import NO_DISPUTE, apply_rulings, find_dispute
from seqalloc.engine.wide.tree import (
    APPLIED,
    FLOWS,
    HASH,
    NEXT_IN_BUCKET,
    NODES,
    RULED_AT,
    UNFILED,
    UNVISITED,
    VISITS,
    WAITING,
    Tree,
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
from seqalloc.engine.wide.worth import Worth, least_lead, list_positions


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
    visits_per_dive: int


class Desk(NamedTuple):
    """Working arrays."""

    world: World
    other_world: World
    known: Knowledge
    signatures: Annotated[SmallInts, "2 signature"]
    net: Network
    brood: Brood
    other_claims: Annotated[Ints, "turn"]
    positions: Annotated[
        Ints, "2 position"
    ]  # of two nodes' claims and the items held, and an end mark
    rulings: Annotated[Ints, "ruling"]  # as long as the most that one node may have
    tally: Annotated[Ints, "slot+1 quota"]
    bundles: Annotated[Ints, "2 turn+1"]  # finds for the caller, each ended by `NONE`


@kernel
def explore(problem: Puzzle, desk: Desk, tree: Tree, floor: int, visits: int, work: int) -> bool:
    """Make up to `visits` above `floor`, or about `work` visits and flows together.

    Stop, with True, at bundles that may beat the floor.
    """
    node, is_diving = NONE, False
    work += tree.counts[VISITS] + tree.counts[FLOWS]
    for _ in range(visits):
        is_full = tree.counts[NODES] + len(problem.latest) + 2 > len(tree.heap)
        if is_full or tree.counts[VISITS] + tree.counts[FLOWS] >= work:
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
    """Return the best child, and whether `bundles` has a find."""
    rules, worth, net, brood = problem.rules, problem.worth, desk.net, desk.brood
    spent = list_choices(tree, node, False, brood.claims)
    claims = brood.claims[:spent]
    step = replay_claims(rules, problem.start, desk.world, claims)
    tree.nodes[node, NEXT_IN_BUCKET] = UNFILED
    if _may_merge(problem, step, spent) and _is_dominated(problem, desk, tree, node, claims):
        return NONE, False

    ruling_count = list_choices(tree, node, True, desk.rulings)
    if tree.counts[APPLIED] != tree.nodes[node, RULED_AT]:
        tree.counts[APPLIED] = tree.nodes[node, RULED_AT]
        apply_rulings(worth, net, desk.rulings[:ruling_count])
    row, fewest = node % len(tree.heir), max(0, problem.fewest_picks - spent)
    lost = _set_deadlines(problem, desk, claims, step, tree.offered[row], tree.heir[row] == node)
    bound = best_flow(worth, net, tree.prices[row], claims, spent, fewest, floor)
    if bound <= floor:
        return NONE, False
    may_rule = ruling_count < len(desk.rulings)
    dispute = find_dispute(worth, net, desk.tally) if may_rule else NO_DISPUTE
    size = _list_strategy(desk, spent)
    keep_prices(worth, net, brood, bound - floor)

    found = _try(problem, desk, desk.other_claims[:size], desk.bundles[0], floor)
    desk.bundles[1, 0] = NONE
    if problem.has_negatives and not fewest and size > spent:
        found = _try(problem, desk, claims, desk.bundles[1], found)
    if dispute == NO_DISPUTE:
        options = _count_options(problem, desk, claims, step, lost)
        child = add_claims(worth, net, brood, tree, node, spent, options, fewest, bound, found)
    else:
        add_child(net, brood, tree, node, ~(2 * dispute), bound)
        child = add_child(net, brood, tree, node, ~(2 * dispute + 1), bound)
    return child, found > floor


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
            rival = desk.other_claims[: list_choices(tree, other, False, desk.other_claims)]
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
def _set_deadlines(
    problem: Puzzle, desk: Desk, claims: Ints, step: int, offered: Flags, is_inherited: bool
) -> int:
    """Tell the network what can be had and by when, and count the items lost without claims."""
    rules, world, due = problem.rules, desk.world, desk.net.due
    turns, is_over = desk.net.turns, step == len(rules.picker)
    # Leftovers are claimed in item order, so that each set of them comes up once.
    first_item = claims[-1] + 1 if is_over and len(claims) else 0
    for item in range(len(due)):
        is_wanted = item >= first_item and (offered[item] or not is_inherited)
        can_claim = is_wanted and is_open(rules, world, rules.own, item)
        due[item] = (turns if is_over else problem.latest[item]) if can_claim else 0
        desk.brood.deadline[item] = turns
    if problem.needs_certainty:
        list_forcings(world, problem.has_items, desk.known.forced_after)
        if len(problem.countdown.line):
            counted_down_deadlines(
                rules, world, problem.countdown, desk.known.forced_after, step, due
            )
        else:
            certain_deadlines(rules, world, desk.known, step, problem.most_doubts, due)
    lost_count = run_opponents(rules, world, step, desk.brood.options, desk.brood.deadline)
    for item in desk.brood.options[: 0 if problem.needs_certainty else lost_count]:
        due[item] = min(due[item], desk.brood.deadline[item])
    count = 0
    for item in problem.worth.by_kind:
        desk.net.candidates[count] = item
        count += due[item] > 0
    desk.net.counts[CANDIDATES] = count
    return lost_count


@inlined
def _count_options(problem: Puzzle, desk: Desk, claims: Ints, step: int, lost: int) -> int:
    """Put the leftovers after the `lost` items, unless a chain rules out letting all those go."""
    rules, options = problem.rules, desk.brood.options
    if len(claims) and len(problem.places) and step + lost == len(rules.picker):
        picks = options[:lost]
        last = overtaking_pick(rules, problem.places, problem.worth, claims[-1], step, picks)
        if last >= 0:
            return last + 1
    count = lost
    for item in range(len(options)):
        if desk.world.copies[item]:
            options[count] = item
            count += 1
    return count


@inlined
def _list_strategy(desk: Desk, spent: int) -> int:
    """Put the claims in `other_claims`, and then the flow's new items, the most urgent first."""
    net, strategy, size = desk.net, desk.other_claims, spent
    for index in range(spent):
        strategy[index] = desk.brood.claims[index]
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
    return int(min(desk.net.due[item], desk.brood.deadline[item]))


@inlined
def _try(problem: Puzzle, desk: Desk, strategy: Ints, bundle: Ints, floor: int) -> int:
    """The worth of the bundle that a strategy gets, or else `floor`."""
    size = play(problem.rules, problem.start, desk.other_world, strategy, bundle)
    bundle[size] = NONE
    net = desk.net
    return best_flow(problem.worth, net, desk.brood.prices, bundle[:size], net.turns, 0, floor)
