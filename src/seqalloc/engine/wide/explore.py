"""Best-first search over the next claim, with dives for early answers.

The *floor* is the worth to beat. A node is dropped once its bound is no higher.
"""

from typing import Annotated, NamedTuple

from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import inlined, kernel
from seqalloc.engine.rules import NONE, DraftState
from seqalloc.engine.wide.branching import Parent, branch_on_claims, hand_down, withdraw_items
from seqalloc.engine.wide.circulation import FIRST_EDGE
from seqalloc.engine.wide.deadlines import DeadlineInput, DeadlineScratch, find_deadlines
from seqalloc.engine.wide.flow import CANDIDATES, EDGES, NO_ITEM, Network, best_flow
from seqalloc.engine.wide.merging import hash_future, have_same_future, least_lead, list_positions
from seqalloc.engine.wide.slot_branching import (
    NO_CONFLICT,
    apply_slot_branches,
    find_conflict,
    slot_branch,
)
from seqalloc.engine.wide.timeline import Timeline, play, replay_claims
from seqalloc.engine.wide.tree import (
    APPLIED,
    FLOWS,
    HASH,
    LAST_SLOT_BRANCH,
    MERGED,
    NEXT_IN_BUCKET,
    NODES,
    UNFILED,
    UNVISITED,
    VISITS,
    WAITING,
    Tree,
    add_node,
    list_claims,
    list_slot_branches,
    pop_best,
    row_of,
)
from seqalloc.engine.wide.worth import Worth


class SearchInput(NamedTuple):
    timeline: Timeline
    worth: Worth
    deadlines: DeadlineInput
    has_losses: bool
    """Whether a pick can lower the utility."""
    fewest_picks: int
    """No bundle is smaller. 0 where no pick is a loss."""
    visits_per_dive: int
    raises_floor: bool = True
    """Whether a bundle that is found prunes at once. Tests turn it off, to bare each bound."""


class Workspace(NamedTuple):
    state: DraftState
    other_state: DraftState
    deadline_scratch: DeadlineScratch
    net: Network
    parent: Parent
    other_claims: Annotated[Ints, "turn"]
    positions: Annotated[Ints, "2 position"]  # for `least_lead`
    slot_branches: Annotated[Ints, "branch"]  # as long as the most that one node may have
    miscount: Annotated[Ints, "slot quota"]  # this and the next for `find_conflict`
    quota_totals: Annotated[Ints, "quota"]
    bundles: Annotated[Ints, "2 turn+1"]  # finds for the caller, each ended by `NONE`


@inlined
def most_children(problem: SearchInput) -> int:
    return max(2, len(problem.worth.kind))


@kernel
def explore(
    problem: SearchInput, space: Workspace, tree: Tree, floor: int, visits: int, work: int
) -> bool:
    """Make up to `visits` above `floor`, or about `work` visits and flows together.

    Stop, with True, at bundles that may beat the floor. Also stop when the tree is full.
    """
    node, is_diving = NONE, False
    last_work = tree.counts[VISITS] + tree.counts[FLOWS] + work
    for _ in range(visits):
        is_full = tree.counts[NODES] + most_children(problem) > len(tree.heap)
        if is_full or tree.counts[VISITS] + tree.counts[FLOWS] >= last_work:
            break
        if node == NONE:
            if not tree.counts[WAITING] or tree.bound[tree.heap[0]] <= floor:
                break
            node = pop_best(tree)
            is_diving = tree.counts[VISITS] % problem.visits_per_dive == 0
        if tree.nodes[node, NEXT_IN_BUCKET] != UNVISITED:  # a dive has been there
            node = NONE
            continue
        tree.counts[VISITS] += 1
        best_child, has_found = _visit(problem, space, tree, node, floor)
        if has_found:
            return True
        node = best_child if is_diving else NONE
    return False


@inlined
def _visit(
    problem: SearchInput, space: Workspace, tree: Tree, node: int, floor: int
) -> tuple[int, bool]:
    """Returns the best child, and whether `bundles` has a find."""
    worth, net, parent = problem.worth, space.net, space.parent
    spent = list_claims(tree, node, parent.claims)
    claims = parent.claims[:spent]
    step = replay_claims(problem.timeline, space.state, claims)
    tree.nodes[node, NEXT_IN_BUCKET] = UNFILED
    if _may_merge(problem, step, spent) and _merge_or_file(problem, space, tree, node, claims):
        return NONE, False

    slot_branches = space.slot_branches[: list_slot_branches(tree, node, space.slot_branches)]
    if tree.counts[APPLIED] != tree.nodes[node, LAST_SLOT_BRANCH]:
        tree.counts[APPLIED] = tree.nodes[node, LAST_SLOT_BRANCH]
        apply_slot_branches(worth, net, slot_branches)
    option_count = _set_deadlines(problem, space, tree, node, claims, step)
    fewest = max(0, problem.fewest_picks - spent)
    bound = best_flow(worth, net, tree.prices[row_of(tree, node)], claims, spent, fewest, floor)
    if bound <= floor:
        return NONE, False

    conflict = NO_CONFLICT
    if len(slot_branches) < len(space.slot_branches):
        conflict = find_conflict(worth, net, space.miscount, space.quota_totals)
    strategy = space.other_claims[: _list_strategy(space, claims)]
    withdraw_items(worth, net, parent, bound - floor)
    # No child stands for the claims alone. Without losses, the strategy gets at least their worth.
    found = _try(problem, space, strategy, space.bundles[0], floor)
    space.bundles[1, 0] = NONE
    may_pass = problem.has_losses and not fewest
    if may_pass and len(strategy) > spent:
        found = _try(problem, space, claims, space.bundles[1], found)
    has_found = found > floor
    if problem.raises_floor:
        floor = found

    if conflict == NO_CONFLICT:
        child = branch_on_claims(
            worth, net, parent, tree, node, spent, option_count, fewest, bound, floor
        )
    else:
        for is_reserved in (False, True):
            child = add_node(tree, node, slot_branch(conflict, is_reserved), bound)
            tree.nodes[child, LAST_SLOT_BRANCH] = child
            hand_down(net, parent, tree, child)
    return child, has_found


@inlined
def _may_merge(problem: SearchInput, step: int, spent: int) -> bool:
    """Not among the leftovers, where the last claim limits the next.

    Nor where a turn in hand might have been a pass, if a pass can spare a loss. Whether it was
    allowed depends on what was open at that turn, which the state does not tell.
    """
    if not spent or step == len(problem.timeline.picker):
        return False
    turns_so_far = problem.timeline.turns_before[step]
    return not (problem.has_losses and turns_so_far > max(spent, problem.fewest_picks))


@inlined
def _merge_or_file(
    problem: SearchInput, space: Workspace, tree: Tree, node: int, claims: Ints
) -> bool:
    """Whether a visited node has the same future and no less worth. If not, file this one."""
    digest = hash_future(problem.timeline, space.state)
    bucket = digest % len(tree.buckets)
    rival = tree.buckets[bucket]
    while rival != NONE:
        if tree.nodes[rival, HASH] == digest and _beats(problem, space, tree, rival, node, claims):
            tree.nodes[node, NEXT_IN_BUCKET] = MERGED
            return True
        rival = tree.nodes[rival, NEXT_IN_BUCKET]
    tree.nodes[node, HASH] = digest
    tree.nodes[node, NEXT_IN_BUCKET] = tree.buckets[bucket]
    tree.buckets[bucket] = node
    return False


@inlined
def _beats(
    problem: SearchInput, space: Workspace, tree: Tree, rival: int, node: int, claims: Ints
) -> bool:
    """A tie is enough under the same slot branches, where the rival can copy any of the seatings.

    Otherwise it takes a strict lead, which shows that no best bundle lies under the node.
    """
    rival_claims = space.other_claims[: list_claims(tree, rival, space.other_claims)]
    list_positions(problem.worth, rival_claims, space.positions[0])
    list_positions(problem.worth, claims, space.positions[1])
    lead = least_lead(problem.worth, space.positions[0], space.positions[1])
    wins_ties = tree.nodes[rival, LAST_SLOT_BRANCH] == tree.nodes[node, LAST_SLOT_BRANCH]
    if lead < 0 or (lead == 0 and not wins_ties):
        return False
    replay_claims(problem.timeline, space.other_state, rival_claims)
    return have_same_future(problem.timeline, space.state, space.other_state)


@inlined
def _set_deadlines(
    problem: SearchInput, space: Workspace, tree: Tree, node: int, claims: Ints, step: int
) -> int:
    """Tell the network what can be had and by when. Returns the count of options."""
    net, row = space.net, row_of(tree, node)
    has_lost_row = tree.row_owner[row] != node
    for item in range(len(net.deadline)):
        net.deadline[item] = net.turns if has_lost_row or tree.offered[row, item] else 0
    option_count = find_deadlines(
        problem.timeline,
        problem.deadlines,
        space.deadline_scratch,
        space.state,
        step,
        claims,
        net.deadline,
        space.parent.options,
    )
    count = 0
    for item in problem.worth.by_kind:
        net.candidates[count] = item  # written in any case, as a branch would be hard to predict
        count += 1 if net.deadline[item] else 0
    net.counts[CANDIDATES] = count
    return option_count


@inlined
def _list_strategy(space: Workspace, claims: Ints) -> int:
    """Put the claims in `other_claims`, then the flow's new items, the most urgent first."""
    net, strategy, size = space.net, space.other_claims, len(claims)
    for index in range(size):
        strategy[index] = claims[index]
    for edge in range(FIRST_EDGE, net.counts[EDGES], 2):
        item = net.carried[edge]
        if item != NO_ITEM and not net.graph.spare[edge] and net.deadline[item]:
            place, urgency = size, _urgency(space, item)
            while place > len(claims) and _urgency(space, strategy[place - 1]) > urgency:
                strategy[place] = strategy[place - 1]
                place -= 1
            strategy[place] = item
            size += 1
    return size


@inlined
def _urgency(space: Workspace, item: int) -> int:
    return int(min(space.net.deadline[item], space.parent.options.deadline[item]))


@inlined
def _try(problem: SearchInput, space: Workspace, strategy: Ints, bundle: Ints, floor: int) -> int:
    """The worth of the bundle that a strategy gets, or else `floor`."""
    size = play(problem.timeline, space.other_state, strategy, bundle)
    bundle[size] = NONE
    net = space.net
    return best_flow(problem.worth, net, space.parent.prices, bundle[:size], net.turns, 0, floor)
