"""Each bound and pruning rule on its own, against exhaustive search."""

import random
import threading
from itertools import chain, combinations, count

import numpy as np
import pytest
from hypothesis import assume, given, settings

from seqalloc import solve
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.wide import adapter as tuned_wide
from seqalloc.engine.wide import problem as wide_problem
from seqalloc.engine.wide import search as wide_search
from seqalloc.engine.wide.bars import list_forcings
from seqalloc.engine.wide.certain import certain_deadlines, make_knowledge
from seqalloc.engine.wide.countdown import counted_down_deadlines
from seqalloc.engine.wide.problem import make_problem, own_quotas, working_copy
from seqalloc.engine.wide.valuation import Quotas, Valuation
from seqalloc.engine.wide.world import NONE, first_open, is_open, replay_claims, take
from seqalloc.engine.wide.worth import least_lead
from seqalloc.model.rules import Board
from tests.drafts import (
    best_utility,
    league_draft,
    random_mix,
    reachable_bundles,
    scattered_draft,
    seeds,
)


class StopsAfter(threading.Event):
    """Ends a search at its n-th look, so that no test depends on the clock."""

    def __init__(self, looks):
        super().__init__()
        self.looks = count(-looks)

    def is_set(self):
        return next(self.looks) >= 0


@settings(max_examples=150)
@given(seeds)
def test_the_bound_is_true_and_falls_wherever_the_search_is_cut(seed):
    rng = random.Random(seed)
    rules = rng.choice([(), (), ["limits"], ["clashes", "seats"], ["own limits", "lineup"]])
    draft = random_mix(rng) if seed % 3 == 0 else scattered_draft(rng, 3, 4, rules=rules)
    best, bounds = best_utility(draft, "1"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(wide_search, "_WORK_PER_CALL", 0)
        patch.setattr(wide_search, "_WORK_OF_GUESSING", 0)
        for looks in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55):
            result = solve(draft, "1", threads=1, stop=StopsAfter(looks))
            assert result.truthful_utility <= result.utility <= best <= result.upper_bound
            assert result.stopped_by == (None if result.status == "optimal" else "interrupt")
            bounds.append(result.upper_bound)
    assert bounds == sorted(bounds, reverse=True)


@settings(max_examples=300)
@given(seeds)
def test_no_bundle_has_fewer_picks_than_the_flow_must_make(seed):
    rng = random.Random(seed)
    rules = [rule for rule in ("limits", "clashes", "seats", "banned") if rng.random() < 0.25]
    draft = scattered_draft(rng, 3, 3, spare=rng.randint(0, 6), rules=["own limits", *rules])
    problem = problem_of(draft.replace(values={"1": dict.fromkeys(draft.items, -1)}))
    assert problem.fewest_picks <= min(map(len, reachable_bundles(draft, "1")))


def problem_of(draft):
    encoding = Encoding(draft)
    rules, start = tuned_wide.rules_and_start(encoding, "1")
    turns = encoding.board.turns_left["1"]
    valuation = Valuation(encoding, "1", own_quotas(rules, start, encoding), turns)
    return make_problem(rules, start, valuation.worth)


def random_claims(rng, problem):
    """Claims made at random, followed by all the leftovers; and the number of claims."""
    rules, world = problem.rules, working_copy(problem.rules, problem.start)
    claims, eagerness = [], rng.choice([0.1, 0.3, 0.9])
    for step, picker in enumerate(rules.picker):
        while True:
            item = first_open(rules, world, picker)
            may_claim = len(claims) < rules.turns_before[step] and item != NONE
            if not (may_claim and is_open(rules, world, rules.own, item)):
                break
            if rng.random() > eagerness:
                break
            take(rules, world, rules.own, item)
            claims.append(item)
        take(rules, world, picker, item)
    return claims + [item for item in range(len(world.copies)) if world.copies[item]], len(claims)


@settings(max_examples=300)
@given(seeds)
def test_no_claim_comes_after_its_counted_down_deadline(seed):
    """From the start and from later states, and for the leftovers too."""
    rng = random.Random(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(wide_problem, "_HORIZON", rng.choice([0, 2, 14]))
        problem = problem_of(league_draft(rng))
    rules, clock = problem.rules, problem.countdown
    assume(len(clock.line))
    world, turns = working_copy(rules, problem.start), rules.turns_before[-1]
    forced_after = np.zeros(world.room.shape, np.int64)
    for _ in range(6):
        items, claim_count = random_claims(rng, problem)
        for spent in range(claim_count + 1):
            step = replay_claims(rules, problem.start, world, np.array(items[:spent], np.int64))
            deadline = np.full(len(world.copies), turns)
            list_forcings(world, problem.has_items, forced_after)
            counted_down_deadlines(rules, world, clock, forced_after, step, deadline)
            assert (deadline[items[spent:claim_count]] > np.arange(spent, claim_count)).all()
            assert (deadline[items[claim_count:]] == turns).all()


@settings(max_examples=100)
@given(seeds)
def test_no_additions_overturn_a_lead(seed):
    rng = random.Random(seed)
    draft = scattered_draft(rng, 2, 4, rules=["weights", *["eligible"] * (seed % 2)])
    no_limits = Quotas(np.zeros(9, int), np.array([0]), np.array([4]))
    valuation = Valuation(Encoding(draft), "1", no_limits, 4)
    worth = valuation.worth
    for _ in range(10):
        left = rng.sample(range(9), rng.randint(0, 3))
        gone, size = [item for item in range(9) if item not in left], rng.randint(1, 4)
        first, second = rng.sample(gone, size), rng.sample(gone, size)
        positions = (np.append(np.sort(worth.position[items]), 9) for items in (first, second))
        lead = least_lead(worth, *positions, np.isin(range(9), left))
        for more in chain.from_iterable(combinations(left, taken) for taken in range(4)):
            assert (
                valuation.worth_of([*first, *more]) - valuation.worth_of([*second, *more]) >= lead
            )


@settings(max_examples=200)
@given(seeds)
def test_no_ranking_gets_an_item_after_its_certain_deadline(seed):
    rng = random.Random(seed)
    rules = [rule for rule in ("limits", "clashes", "seats", "short lists") if rng.random() < 0.6]
    draft = scattered_draft(rng, rng.randint(3, 5), rng.randint(3, 6), rules=rules)
    encoding, problem = Encoding(draft), problem_of(draft)
    deadline, known = np.full(len(draft.items), len(draft.order)), make_knowledge(problem.start)
    list_forcings(problem.start, problem.has_items, known.forced_after)
    certain_deadlines(problem.rules, problem.start, known, 0, 99, deadline)
    for _ in range(20):
        board, own_turns = Board(draft), 0
        while not board.finished:
            if board.agent == "1":
                own_turns += 1
                options = board.open_items("1")
                assert all(deadline[encoding.numbered(options)] >= own_turns)
                board.play(rng.choice(options[: rng.choice([3, 99])] or [None]))
            else:
                board.play(board.first_open(board.agent, draft.ranking_of(board.agent)))
