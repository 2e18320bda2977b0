"""Each step of the wide search on its own, against exhaustive search.

A test of final answers misses an unsound step whenever the best bundle was found before it.
"""

import math
import random
from collections import defaultdict
from itertools import combinations, permutations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

from seqalloc.base.budget import Budget
from seqalloc.engine.rules import NONE, first_open, is_barred, is_open, take, working_copy
from seqalloc.engine.wide import countdown, explore, flow, search, tree
from seqalloc.engine.wide.gap_forecast import GapForecast
from seqalloc.engine.wide.group_limits import find_forced_after
from seqalloc.engine.wide.merging import least_lead, list_positions
from seqalloc.engine.wide.narrowing import items_that_matter
from seqalloc.engine.wide.own_picks import fewest_picks
from seqalloc.engine.wide.rounding import rounded_up
from seqalloc.engine.wide.slot_branching import apply_slot_branches
from seqalloc.engine.wide.timeline import replay_claims
from seqalloc.model.rules import Board
from tests.drafts import (
    best_utility,
    league_draft,
    random_draft,
    random_mix,
    scattered_draft,
    seeds,
)
from tests.engine.stopping import StopsAfter
from tests.engine.wide_steps import WideDraft, claims_of, small_draft, solve_wide


def meets(deadline, spent, rest):
    return all(deadline[item] >= turn for turn, item in enumerate(rest, spent + 1))


def subsets(items, most):
    return [chosen for size in range(most + 1) for chosen in combinations(items, size)]


@settings(max_examples=300)
@given(seeds)
def test_every_bundle_meets_the_deadlines_of_each_node_on_its_way(seed):
    """Ordinary and counted deadlines, countdowns and windows: whichever the draft calls for."""
    wide = WideDraft(small_draft(seed))
    for claims, rests in wide.completions.items():
        if any(rests):
            deadline = wide.deadlines(claims)
            assert all(meets(deadline, len(claims), rest) for rest in rests)
    for line in wide.lines[:: 1 + len(wide.lines) // 10]:
        assert meets(wide.deadlines((), allowed=line), 0, line)


def random_line(rng, wide):
    """Claims made at random, and then random leftovers. Also each opponent's picks in turn."""
    timeline, rules, own = wide.timeline, wide.timeline.rules, wide.timeline.own
    state, line = working_copy(rules, timeline.start), []
    picks = defaultdict(list)
    eagerness = rng.choice([0.1, 0.3, 0.9])
    for step, picker in enumerate(timeline.picker):
        item = first_open(rules, state, picker, timeline.rankings[picker])
        while len(line) < timeline.turns_before[step] and item != NONE:
            may_claim = state.copies[item] == 1 and is_open(rules, state, own, item)
            if not may_claim or rng.random() > eagerness:
                break
            take(rules, state, own, item)
            line.append(item)
            item = first_open(rules, state, picker, timeline.rankings[picker])
        take(rules, state, picker, item)
        picks[picker].append(item)
    for item in wide.problem.deadlines.leftover_order:
        if len(line) < wide.turns and is_open(rules, state, own, item) and rng.random() < 0.7:
            take(rules, state, own, item)
            line.append(item)
    return line, picks


@settings(max_examples=300)
@given(seeds)
def test_random_claims_meet_the_deadlines(seed):
    """On drafts too long for exhaustive search, where opponents come near their limits."""
    rng = random.Random(seed)
    if rng.random() < 0.7:
        draft = league_draft(rng)
    else:
        rules = [
            rule for rule in ("limits", "clashes", "seats", "short lists") if rng.random() < 0.6
        ]
        draft = scattered_draft(rng, rng.randint(3, 5), rng.randint(3, 6), rules=rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(countdown, "_HORIZON", rng.choice([0, 2, 14]))
        patch.setattr(countdown, "_MOST_PLACES_OUT_OF_LINE", rng.choice([-1, 8, 8, 99]))
        wide = WideDraft(draft)
    for _ in range(4):
        line, _ = random_line(rng, wide)
        for spent in range(len(line)):
            allowed = rng.choice([None, line])
            assert meets(wide.deadlines(line[:spent], allowed), spent, line[spent:])


@settings(max_examples=150)
@given(seeds)
def test_the_windows_hold_every_pick(seed):
    rng = random.Random(seed)
    rules = ["clashes" if seed % 3 == 0 else "limits", *rng.choice([[], ["seats"], ["limits"]])]
    draft = scattered_draft(rng, rng.randint(3, 6), rng.randint(3, 6), spare=9, rules=rules)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(countdown, "_MOST_PAIRS_TO_COMPARE", 0)
        wide = WideDraft(league_draft(rng) if seed % 2 else draft)
    wide.deadlines(())
    windows = wide.scratch.windows
    for _ in range(5):
        _, picks = random_line(rng, wide)
        for agent, items in picks.items():
            followed = [item for item in items[: windows.picks[agent]] if item != NONE]
            assert windows.may_hold[agent, followed].all()


@settings(max_examples=100)
@given(seeds)
def test_no_opponent_is_forced_sooner_than_reckoned(seed):
    rng = random.Random(seed)
    wide = WideDraft(league_draft(rng))
    rules, start, agent = wide.timeline.rules, wide.timeline.start, wide.encoding.agent_index["2"]
    forced_after = np.zeros(start.room.shape, np.int64)
    find_forced_after(start, wide.problem.deadlines.has_items, forced_after)
    soonest = np.minimum(forced_after, start.room)[agent]
    wide.deadlines(())
    has_countdown = len(wide.problem.deadlines.line.items) > 0
    for _ in range(10):
        state = working_copy(rules, start)
        for picks in range(start.turns_left[agent]):
            barred = [group for group in range(len(soonest)) if is_barred(state, agent, group)]
            assert (soonest[barred] <= picks).all()
            if has_countdown:
                both_after = wide.scratch.countdown.both_after[agent]
                assert (both_after[barred][:, barred] <= picks).all()
            items = [item for item in range(len(rules.group)) if is_open(rules, state, agent, item)]
            if not items:
                break
            take(rules, state, agent, rng.choice(items))


@settings(max_examples=200)
@given(seeds)
def test_the_flow_finds_the_best_bundle_that_meets_its_deadlines(seed):
    """From any prices. With one quota no slot is shared, so it is exact."""
    rng = random.Random(seed)
    rules = [rule for rule in ("weights", "eligible") if rng.random() < 0.6]
    wide = WideDraft(scattered_draft(rng, 2, 3, rules=rules))
    worth, net = wide.problem.worth, flow.make_network(wide.problem.worth, wide.turns)
    items = range(len(worth.kind))
    apply_slot_branches(worth, net, np.zeros(0, np.int64))
    net.deadline[:] = [rng.randint(0, wide.turns) for _ in items]
    net.candidates[:], net.counts[flow.CANDIDATES] = items, len(items)
    prices = flow.first_prices(worth, wide.turns)
    prices[:] = [rng.randint(-worth.largest, worth.largest) for _ in prices]
    fewest = rng.randint(0, wide.turns)
    worths = [
        wide.worth_of(bundle)
        for bundle in subsets(sorted(items, key=net.deadline.__getitem__), wide.turns)
        if len(bundle) >= fewest and meets(net.deadline, 0, bundle)
    ]
    floor = rng.choice([*worths, -(10**6)]) - 1
    bound = flow.best_flow(worth, net, prices, np.zeros(0, np.int64), 0, fewest, floor)
    assert bound == max([*worths, floor])


def explored(wide, floor, most_flows=200):
    """All the nodes of a search that is held at this floor, and the bundles that it found."""
    explorer, found = wide.explorer(most_flows), []
    while explorer.top(floor) > floor:
        found += explorer.explore(floor, most_visits=10**6)
    whole = explorer.tree
    rows = whole.nodes[: whole.counts[tree.NODES]].tolist()
    nodes = [
        SimpleNamespace(
            claims=claims_of(rows, number),
            parent=row[tree.PARENT],
            bound=whole.bound[number],
            offered=whole.offered[number] if number < len(whole.offered) else None,
            is_merged=row[tree.NEXT_IN_BUCKET] == tree.MERGED,
            is_filed=row[tree.NEXT_IN_BUCKET] >= NONE,
        )
        for number, row in enumerate(rows)
    ]
    return nodes, found


def is_kept(nodes, children, number, line, worth):
    """Whether the line goes down from this node to its end or to a merge, with true bounds.

    Of two slot branches one is enough, as the line's best seating may be on either side.
    """
    node = nodes[number]
    spent = len(node.claims)
    if line[:spent] != node.claims or node.bound < worth:
        return False
    if not all(node.offered[item] for item in line[spent:]):
        return False
    if node.is_merged or spent == len(line):
        return True
    return any(is_kept(nodes, children, child, line, worth) for child in children[number])


@pytest.mark.parametrize("most_flows", [200, 1], ids=["children by flows", "children by prices"])
@settings(max_examples=200)
@given(seed=seeds)
def test_no_step_loses_a_bundle_above_the_floor(most_flows, seed):
    """This holds each node's and child's bound, each withdrawal and each slot branch."""
    wide = WideDraft(small_draft(seed))
    worths = sorted({wide.worth_of(line) for line in wide.lines})
    for floor in {worths[-1] - 1, random.Random(seed).choice(worths[-30:]) - 1}:
        nodes, found = explored(wide, floor, most_flows)
        children = defaultdict(list)
        for number, node in enumerate(nodes):
            children[node.parent].append(number)
        for line in wide.lines:
            if wide.worth_of(line) > floor:
                assert is_kept(nodes, children, tree.ROOT, line, wide.worth_of(line))
        bundles = set(map(frozenset, wide.lines))
        assert all(frozenset(bundle) in bundles for bundle in found)
        # An empty bundle is not reported. Where it can be had, nothing else can.
        assert max(wide.worth_of(tuple(bundle)) for bundle in found or [()]) == worths[-1]


def draft_with_narrow_leads(seed):
    rng, draft = random.Random(seed), small_draft(seed)
    close_values = {item: rng.randint(0, 4) for item in draft.items}
    return draft.replace(values={**draft.values, "1": close_values}) if seed % 2 else draft


def is_as_good(wide, rival, claims):
    lines = set(wide.lines)
    for rest in wide.completions[claims]:
        # Without losses a pass spares nothing, so the rival need not be allowed the same ones.
        is_short = len(claims + rest) < wide.turns and not wide.problem.has_losses
        can_follow = rival + rest in (wide.completions if is_short else lines)
        if not can_follow or wide.worth_of(rival + rest) < wide.worth_of(claims + rest):
            return False
    return True


@settings(max_examples=300)
@given(seeds)
def test_a_merged_node_has_a_rival_that_is_as_good_under_every_completion(seed):
    wide = WideDraft(draft_with_narrow_leads(seed))
    nodes, _ = explored(wide, floor=sorted(map(wide.worth_of, wide.lines))[-60:][0] - 1)
    filed = {node.claims for node in nodes if node.is_filed}
    for claims in {node.claims for node in nodes if node.is_merged}:
        rivals = [rival for rival in filed if len(rival) == len(claims)]
        assert any(is_as_good(wide, rival, claims) for rival in rivals)


def test_no_node_would_merge_into_a_worse_one_in_any_order_of_visits():
    """Best-first order seldom meets the worse of two nodes first, so this tries every pair."""
    merges = 0
    for seed in range(150):
        wide = WideDraft(draft_with_narrow_leads(seed))
        explorer = wide.explorer(most_flows=1)
        problem, space = explorer.problem, explorer.space
        nodes = tree.grown(explorer.tree, 2 ** len(wide.completions).bit_length() * 2, 2**20)
        number, by_step = {(): tree.ROOT}, defaultdict(list)
        for claims in sorted(filter(None, wide.completions), key=len):
            number[claims] = tree.add_node(nodes, number[claims[:-1]], claims[-1], 0)
            step = replay_claims(wide.timeline, space.state, np.array(claims))
            if explore._may_merge(problem, step, len(claims)):
                by_step[step, len(claims)].append(claims)
        for same_step in by_step.values():
            for rival, claims in permutations(same_step, 2):
                replay_claims(wide.timeline, space.state, np.array(claims))
                pair = number[rival], number[claims]
                if explore._beats(problem, space, nodes, *pair, np.array(claims)):
                    merges += 1
                    assert is_as_good(wide, rival, claims)
    assert merges > 20


@settings(max_examples=400)
@given(seeds)
def test_no_additions_overturn_a_lead(seed):
    rng = random.Random(seed)
    rules = ["weights", *(rule for rule in ("eligible", "own limits") if rng.random() < 0.3)]
    wide = WideDraft(random_draft(rng, rules, most_items=7).replace(order=["1"]))
    unit = rng.choice([1, 1, 1, 16])
    worth, items = rounded_up(wide.problem.worth, unit), range(len(wide.draft.items))

    def positions(bundle):
        listed = np.zeros(len(bundle) + 1, np.int64)
        list_positions(worth, np.array(bundle, np.int64), listed)
        return listed

    for _ in range(10):
        size = rng.randint(1, min(3, len(items)))
        first, second = (tuple(sorted(rng.sample(items, size))) for _ in range(2))
        lead = unit * least_lead(worth, positions(first), positions(second))
        for more in subsets([item for item in items if item not in first + second], 2):
            assert wide.worth_of(first + more) - wide.worth_of(second + more) >= lead


@settings(max_examples=100)
@given(seeds)
def test_narrowing_keeps_the_opponents_picks_and_a_best_bundle(seed):
    rng = random.Random(seed)
    rules = ("limits", "own limits", "seats", "weights", "banned", "short lists", "taken")
    chosen = [rule for rule in rules if rng.random() < 0.4]
    draft = scattered_draft(rng, 2, 2, spare=rng.randint(4, 18), rules=chosen, lowest=-40)
    if not Board(draft).turns_left["1"]:
        return
    wide = WideDraft(draft)
    kept = set(items_that_matter(wide.timeline, wide.problem.worth, []).tolist())
    best = max(map(wide.worth_of, wide.lines))
    assert best == max(wide.worth_of(line) for line in wide.lines if kept.issuperset(line))
    for line in wide.lines[:: 1 + len(wide.lines) // 20]:
        board, report = Board(draft), [draft.items[item] for item in line]
        while board.turns_left["1"]:
            is_own = board.agent == "1"
            item = board.first_open(
                board.agent, report if is_own else draft.ranking_of(board.agent)
            )
            assert is_own or item is None or draft.items.index(item) in kept
            board.play(item)


@settings(max_examples=300)
@given(seeds)
def test_no_bundle_has_fewer_picks_than_the_flow_must_make(seed):
    wide = WideDraft(small_draft(seed))
    fewest = fewest_picks(wide.timeline, wide.problem.deadlines.opponents_are_free)
    assert fewest <= min(map(len, wide.lines))


@settings(max_examples=100)
@given(seeds)
def test_the_bound_is_true_and_falls_wherever_the_search_is_cut(seed):
    rng = random.Random(seed)
    rules = rng.choice([(), ["limits"], ["clashes", "seats"], ["own limits", "lineup"]])
    draft = random_mix(rng) if seed % 3 == 0 else scattered_draft(rng, 3, 4, rules=rules)
    best, bounds = best_utility(draft, "1"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_WORK_PER_CALL", 0)
        patch.setattr(search, "_WORK_FOR_AN_INCUMBENT", rng.choice([0, 1000]))
        for looks in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55):
            result = solve_wide(draft, Budget(stop=StopsAfter(looks)))
            assert result.truthful_utility <= result.utility <= best <= result.upper_bound
            assert result.stopped_by == (None if result.status == "optimal" else "interrupt")
            bounds.append(result.upper_bound)
    assert bounds == sorted(bounds, reverse=True)


def test_a_search_gives_up_only_when_its_gap_falls_too_slowly():
    def verdicts(gaps, time_limit):
        forecast = GapForecast()
        clocks = (SimpleNamespace(seconds=seconds, time_limit=time_limit) for seconds in (1, 3, 6))
        return list(map(forecast.is_hopeless, clocks, gaps))

    assert verdicts([900, 100, 95], time_limit=60) == [False, False, True]
    assert verdicts([900, 100, 80], time_limit=60) == [False, False, False]
    assert verdicts([900, 100, 100], time_limit=math.inf) == [False, False, False]
