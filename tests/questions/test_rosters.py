"""Ties among lineups, sensible drafters, and mock drafts."""

import random
import warnings
from collections import Counter

import pytest
from hypothesis import given, settings

from seqalloc import InputWarning, Instance, next_pick, plan, simulate, solve
from seqalloc.questions.planning.mock import sampled_picks
from seqalloc.questions.solve.baselines import baselines
from seqalloc.questions.solve.run import bare_solve
from seqalloc.sports.guide import guide
from tests.drafts import RULES, best_utility, random_draft, seeds
from tests.markets import LINEUP_ALONE, example_league, random_market

POINTS = {"QB1": 300, "QB2": 290, "QB3": 280, "QB4": 270, "RB1": 150, "RB2": 90, "RB3": 60, "K1": 0}


def alone(turns, slots):
    groups = {item: item[:-1] for item in POINTS}
    lineup = {"slots": [[slot] for slot in slots.split()]}
    return Instance(order="1" * turns, values={"1": POINTS}, groups=groups, lineup=lineup)


def followed(draft):
    while len(draft.taken) < len(draft.order):
        draft = draft.replace(taken=[*draft.taken, next_pick(draft, "1").candidates[0].item])
    return draft.taken


@pytest.mark.parametrize(
    "advised",
    [
        lambda draft: solve(draft, "1").bundle,
        lambda draft: simulate(draft, {"1": plan(draft, "1").ranking}).bundles["1"],
        followed,
    ],
)
def test_equally_good_picks_fill_open_slots_and_then_add_depth(advised):
    assert set(advised(alone(2, "QB K"))) == {"QB1", "K1"}
    assert set(advised(alone(5, "QB RB K"))) == {"QB1", "RB1", "K1", "QB2", "RB2"}


@settings(max_examples=400)
@given(seeds)
def test_breaking_ties_costs_no_utility(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, ["lineup", *(rule for rule in RULES if rng.random() < 0.3)])
    result, bare, lineup = solve(draft, "1"), bare_solve(draft, "1"), guide(draft, "1")
    assert result.allocation == simulate(draft, {"1": result.ranking})
    assert result.utility == draft.utility("1", result.bundle) == best_utility(draft, "1")
    before, after = (
        lineup.utility(each.bundle, draft.values_of("1"), draft.groups, draft.eligible)
        for each in (bare, result)
    )
    assert after > before or result.ranking == bare.ranking


@settings(max_examples=300)
@given(seeds)
def test_a_sensible_drafter_keeps_every_rule(seed):
    draft = random_market(random.Random(seed))
    for utility, allocation in baselines(draft, "1").values():
        assert simulate(draft, {"1": allocation.bundles["1"]}) == allocation
        assert utility == draft.utility("1", allocation.bundles["1"]) <= best_utility(draft, "1")


def test_solve_leads_with_its_gain_over_a_sensible_drafter():
    draft = example_league(**LINEUP_ALONE)
    result = solve(draft, "4")
    assert result.truthful_utility < min(result.baselines.values()) / 2
    assert 1 < result.utility / max(result.baselines.values()) < 1.1
    assert "over a sensible drafter" in result.summary().split("\n")[0]
    assert result.to_dict()["baselines"].keys() == {"market", "replacement"}
    held = Counter(draft.groups[item] for item in result.bundle)
    assert (held["K"], held["DST"]) == (1, 1)
    assert max(held["QB"], held["TE"]) <= 2
    for _, allocation in baselines(draft, "4").values():
        assert None not in draft.starters("4", allocation.bundles["4"])


def test_a_search_without_time_is_no_worse_than_a_sensible_drafter():
    result = solve(example_league(**LINEUP_ALONE), "4", time_limit=0)
    assert result.utility >= max(result.baselines.values())


@pytest.mark.parametrize("question", [solve, next_pick])
def test_hoarding_is_named_with_its_remedy(question):
    with pytest.warns(InputWarning, match="hoards 'QB'.*league='nfl'"):
        question(example_league(**LINEUP_ALONE, bench=0.75), "4")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        question(example_league(**LINEUP_ALONE), "4")


@pytest.mark.parametrize("options", [{"league": "nfl"}, LINEUP_ALONE])
def test_mock_opponents_follow_their_seed_and_fill_their_slots(options):
    draft = example_league(**options)
    assert len(sampled_picks(draft, "4")) == 3
    assert sampled_picks(draft, "12", 1) == sampled_picks(draft, "12", 1)
    assert sampled_picks(draft, "12", 1) != sampled_picks(draft, "12", 2)
    draft = draft.replace(order=[agent for agent in draft.order if agent != "4"])
    rosters = simulate(draft.replace(taken=sampled_picks(draft, "4"))).bundles
    for agent in set(draft.order):
        assert None not in draft.starters("4", rosters[agent])[:9]
        assert Counter(draft.groups[item] for item in rosters[agent])["K"] == 1
