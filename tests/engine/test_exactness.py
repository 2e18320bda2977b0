"""The engine against exhaustive search."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings

from seqalloc import Instance, load, simulate, solve
from seqalloc.engine.wide import adapter, countdown, rounding, search
from tests.drafts import (
    RULES,
    best_utility,
    league_draft,
    random_draft,
    random_mix,
    scattered_draft,
    seeds,
)
from tests.engine.wide_steps import solve_wide

PLAIN_RULES = ("short lists", "banned", "keepers", "taken")


def check(draft, solver=None):
    """By default both `solve` and the wide search alone, which `solve` seldom needs to the end."""
    best = best_utility(draft, "1")
    for result in [solver(draft)] if solver else [solve(draft, "1"), solve_wide(draft)]:
        assert (result.status, result.utility) == ("optimal", best)
        assert sorted(result.ranking) == sorted(draft.items)
        assert simulate(draft, {"1": result.ranking}).bundles["1"] == result.bundle
        assert result.gain > 0 or draft.lineup or result.ranking == draft.truthful_ranking("1")


@settings(max_examples=2000)
@given(seeds)
def test_the_papers_model(seed):
    rng = random.Random(seed)
    check(random_draft(rng, [rule for rule in PLAIN_RULES if rng.random() < 0.15], most_items=10))


@settings(max_examples=2000)
@given(seeds)
def test_any_mix_of_rules(seed):
    check(random_mix(random.Random(seed)))


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=30)
@given(seed=seeds)
def test_longer_drafts_with_each_rule(rule, seed):
    check(scattered_draft(random.Random(seed), agents=3, rounds=4, rules=[rule]))


@settings(max_examples=300)
@given(seeds)
def test_opponents_that_share_a_list(seed):
    rng = random.Random(seed)
    rules = [rule for rule in ("short lists", "own limits", "lineup") if rng.random() < 0.4]
    draft = random_draft(rng, rules, most_items=10)
    check(draft.replace(rankings=dict.fromkeys(draft.rankings, draft.rankings.get("2"))))


@settings(max_examples=200)
@given(seeds)
def test_weighted_and_shared_slots_under_own_limits(seed):
    rng = random.Random(seed)
    rules = ["own limits", *(rule for rule in ("weights", "eligible") if rng.random() < 0.7)]
    check(scattered_draft(rng, rng.randint(2, 3), 4, spare=rng.randint(0, 3), rules=rules))


# Each sends small drafts down a path of the wide search that only large ones take by default.
THRESHOLDS = {
    "no slot branches": {(search, "_MOST_SLOT_BRANCHES"): 0},
    "one slot branch": {(search, "_MOST_SLOT_BRANCHES"): 1},
    "always diving": {(search, "_VISITS_PER_DIVE"): 1},
    "seldom diving": {(search, "_VISITS_PER_DIVE"): 2**40},
    "always narrowed": {(adapter, "_ITEMS_PER_STEP_TO_NARROW"): 0},
    "few flows for children": {(search, "_MOST_FLOWS_PER_VISIT"): 1},
    "no early incumbent": {(search, "_WORK_FOR_AN_INCUMBENT"): 0},
    "lost rows": {(search, "_MOST_BYTES_FOR_ROWS"): 0},
    "small arrays": {(search, "_FIRST_NODES"): 0},
    "short calls": {(search, "_WORK_PER_CALL"): 0},
    "coarse units": {(rounding, "_SUM_BITS"): 16},
    "no countdown": {(countdown, "_MOST_PAIRS_TO_COMPARE"): 0},
    "countdown for any lists": {(countdown, "_MOST_PLACES_OUT_OF_LINE"): 99},
    "short countdown": {(countdown, "_HORIZON"): 0, (countdown, "_MOST_LEFT"): 3},
}


@pytest.mark.parametrize("name", THRESHOLDS)
@settings(max_examples=60)
@given(seed=seeds)
def test_every_threshold_and_fallback(name, seed):
    rng = random.Random(seed)
    rules = rng.choice(
        [
            [],
            ["own limits"],
            ["own limits", "eligible"],
            ["limits", "weights"],
            ["clashes", "seats"],
        ]
    )
    draft = random_mix(rng) if rng.random() < 0.3 else scattered_draft(rng, 3, 4, rules=rules)
    with pytest.MonkeyPatch.context() as patch:
        for (module, constant), value in THRESHOLDS[name].items():
            patch.setattr(module, constant, value)
        check(draft, solve_wide)


@settings(max_examples=60)
@given(seeds)
def test_narrowing_and_countdowns_change_no_value_beyond_exhaustive_search(seed):
    draft = league_draft(random.Random(seed))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(adapter, "_ITEMS_PER_STEP_TO_NARROW", 999)
        patch.setattr(countdown, "_MOST_PAIRS_TO_COMPARE", 0)
        plodding = solve(draft, "1")
    result = solve(draft, "1")
    assert result.utility == result.upper_bound == plodding.utility == plodding.upper_bound


def test_many_shared_slots(shared):
    result = solve(load(shared / "cases/wrong/many-slots.json"), "1")
    assert (result.status, result.utility, set(result.bundle)) == ("optimal", 20, {"y", "z", "u"})


def test_leftovers_keep_their_counted_deadlines():
    """x, y and u are leftovers. Taken by their numbers, u would come after its deadline."""
    draft = Instance(
        items=list("xyuzw"),
        order="12131",
        rankings={"2": list("zywux"), "3": list("wzyux")},
        values={"1": {"y": 10, "x": 9, "z": 6, "u": 5, "w": 11}},
        groups={**dict.fromkeys("xyuz", "A"), "w": "B"},
        lineup={"slots": [["A"]] * 3, "bench": 0},
    )
    assert solve_wide(draft).utility == solve(draft, "1").utility == 24


@settings(max_examples=100)
@given(seeds)
def test_the_first_bound_settles_a_lineup_where_opponents_share_a_list(seed):
    draft = scattered_draft(random.Random(seed), 4, 6, spare=9, rules=["weights"], lowest=0)
    draft = draft.replace(rankings=dict.fromkeys(draft.rankings, draft.rankings["2"]))
    first = solve_wide(draft, first_bound_only=True)
    assert (first.status, first.utility) == ("optimal", solve_wide(draft).utility)
    assert first.states <= 1


def test_a_bench_of_one_is_not_additive_under_weights():
    draft = Instance(
        order="12",
        rankings={"2": ["a", "b"]},
        values={"1": {"a": 5, "b": 4}},
        groups={"b": "X"},
        lineup={"slots": [{"groups": ["X"], "weight": 2}], "bench": 1},
    )
    assert solve(draft, "1").utility == 8


HUGE_VALUES = {
    "floats": lambda rng: rng.random() * 10 ** rng.randint(-9, 3),
    "near ties": lambda rng: rng.randint(0, 3) * 2**90 + rng.randint(-3, 3),
    "carries": lambda rng: (
        rng.randint(0, 2) * 2**96 - rng.randint(0, 2) * 2**32 + rng.randint(0, 2)
    ),
    "powers": lambda rng: 2 ** rng.randint(0, 200),
    "fractions": lambda rng: Fraction(rng.randint(-9, 9), rng.choice([3, 2**61 - 1, 10**20])),
}


@pytest.mark.parametrize("kind", HUGE_VALUES)
@settings(max_examples=80)
@given(seed=seeds)
def test_values_beyond_64_bits(kind, seed):
    rng = random.Random(seed)
    draft = random_mix(rng) if seed % 2 else scattered_draft(rng, agents=3, rounds=4)
    check(draft.replace(values={"1": {item: HUGE_VALUES[kind](rng) for item in draft.items}}))


@settings(max_examples=60)
@given(seeds)
def test_the_wide_search_and_the_papers_table_agree_beyond_exhaustive_search(seed):
    rng = random.Random(seed)
    draft = scattered_draft(rng, agents=rng.randint(3, 5), rounds=8, spare=rng.choice([0, 40]))
    wide = solve_wide(draft)
    assert wide.upper_bound == solve(draft, "1", "opt").utility


@settings(max_examples=150)
@given(seeds)
def test_counted_deadlines_change_no_value_beyond_exhaustive_search(seed):
    rules = ["own limits", "weights" if seed % 2 else "lineup"]
    draft = scattered_draft(random.Random(seed), 4, 6, spare=12, rules=rules)
    # An item that nobody wants, with two copies, rules out counted deadlines.
    banned = {agent: ["spare"] for agent in draft.agents}
    plodding = draft.replace(items=[*draft.items, "spare"], seats={"spare": 2}, banned=banned)
    assert solve_wide(draft).upper_bound == solve_wide(plodding).utility


def test_a_claim_can_keep_another_item_alive():
    """Without claims the opponents take d, f and e. With d claimed, e survives."""
    draft = Instance(
        order="12321",
        rankings={"2": list("dfbaec"), "3": list("dfacbe")},
        values={"1": {"d": 5, "e": 6}},
        groups=dict.fromkeys("abd", "X"),
        limits={"*": {"X": [0, 1]}, "1": {}},
    )
    assert solve(draft, "1").bundle == ("d", "e")
