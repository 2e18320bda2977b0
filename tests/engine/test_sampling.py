import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

from seqalloc import Instance, simulate
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.sports.guide import guide
from tests.drafts import random_draft, seeds
from tests.markets import random_market, worth_of


def shuffled(rng, draft):
    return rng.sample(draft.items, len(draft.items))


@settings(max_examples=1500)
@given(seeds)
def test_compiled_drafts_equal_the_plain_simulator_under_every_rule(seed):
    rng = random.Random(seed)
    draft = random_market(rng, most_items=10)
    simulator, ranking = Simulator(draft, "1"), shuffled(rng, draft)
    samples = simulator.opponents.draw([seed], 2)
    outcomes = simulator.play(simulator.entries(ranking), samples)
    for sample, utility, picks, _ in zip(samples, *outcomes, strict=True):
        known = simulator.opponents.revealed(sample)
        bundle = simulate(known, {"1": ranking}).bundles["1"]
        assert sorted(bundle) == sorted(simulator.held + simulator.named(picks))
        assert utility == pytest.approx(draft.utility("1", bundle))


@settings(max_examples=300)
@given(seeds)
def test_starters_move_between_overlapping_slots(seed):
    rng = random.Random(seed)
    draft = Instance(
        order="1" * 12,
        values={"1": {item: rng.randint(-2, 20) for item in range(12)}},
        groups={item: "ABCDEF"[item if item < 6 else rng.randrange(6)] for item in range(12)},
        lineup={"slots": [rng.sample("ABCDEF", rng.randint(1, 3)) for _ in range(8)]},
    )
    simulator = Simulator(draft, "1")
    outcomes = simulator.play(simulator.entries([]), simulator.opponents.draw([0], 1))
    assert outcomes.utilities[0] == draft.utility("1", draft.items)


@settings(max_examples=300)
@given(seeds)
def test_the_gain_of_each_place_is_that_of_moving_the_item_there(seed):
    rng = random.Random(seed)
    draft = random_market(rng)
    simulator, ranking = Simulator(draft, "1"), shuffled(rng, draft)
    samples = simulator.opponents.draw([seed], 2)
    drafts = [simulator.opponents.revealed(sample) for sample in samples]
    place, first_turn = rng.randrange(len(ranking)), rng.choice([0, 0, 1, 2])
    gains, _ = simulator.try_places(simulator.entries(ranking), place, first_turn, samples, None)
    assert np.isfinite(gains[place if first_turn else 0 :]).all()
    before = sum(worth_of(known, ranking) for known in drafts)
    item = ranking.pop(place)
    for target in np.flatnonzero(np.isfinite(gains)):
        moved = [*ranking[:target], item, *ranking[target:]]
        after = sum(worth_of(known, moved) for known in drafts)
        assert gains[target] == pytest.approx(after - before)


@settings(max_examples=200)
@given(seeds)
def test_without_opponents_the_quick_gains_are_exact(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, ["own limits", "clashes", "banned", "lineup", "taken"], most_agents=1)
    simulator = Simulator(draft, "1")
    ranking, samples = simulator.entries(shuffled(rng, draft)), simulator.opponents.draw([0], 1)
    move = ranking, rng.randrange(len(draft.items)), 0, samples
    quick, _ = simulator.try_places(*move, simulator.play(ranking, samples).lasts)
    assert quick.tolist() == simulator.try_places(*move, None)[0].tolist()


def test_a_starter_entry_is_taken_only_while_a_slot_is_empty_for_it():
    draft = Instance(
        order="1111",
        values={"1": {"QB1": 9, "QB2": 8, "RB1": 3, "RB2": 2, "RB3": 1}},
        groups={item: item[:2] for item in ("QB1", "QB2", "RB1", "RB2", "RB3")},
        lineup={"slots": [["QB"], ["RB"], ["RB"]]},
        seats=2,
        taken=["RB3"],
    )
    simulator = Simulator(draft, "1")
    outcomes = simulator.play(simulator.starters_first(), simulator.opponents.draw([0], 1))
    assert simulator.named(outcomes.picks[0]) == ("QB1", "RB1", "QB2")


def test_an_empty_slot_is_no_reason_to_take_an_item_of_negative_value():
    draft = Instance(
        order="11",
        values={"1": {"QB1": 9, "QB2": 8, "RB1": -3}},
        groups={"QB1": "QB", "QB2": "QB", "RB1": "RB"},
        lineup={"slots": [["QB"], ["RB"]], "bench": 0.5},
    )
    simulator = Simulator(draft, "1")
    outcomes = simulator.play(simulator.starters_first(), simulator.opponents.draw([0], 1))
    assert simulator.named(outcomes.picks[0]) == ("QB1", "QB2")


def test_an_item_that_the_agent_takes_lasts_until_an_opponent_reaches_it():
    draft = Instance(order="121212", rankings={"1": list("abcdef"), "2": list("dafebc")})
    simulator = Simulator(draft, "1")
    outcomes = simulator.play(simulator.entries([]), simulator.opponents.draw([0], 1))
    assert outcomes.lasts[0, :-1].tolist() == [2, 3, 3, 1, 3, 2]


def test_each_market_agent_draws_its_own_normal_noise_and_known_rankings_stay():
    draft = Instance(
        items=["d", "c", "b", "a"],
        order="2341",
        rankings={"4": ["c", "a"]},
        market={"a": {"mean": 1, "sd": 3}, "b": {"mean": 6, "sd": 4}},
    )
    simulator = Simulator(draft, "1")
    samples = simulator.opponents.draw([0], 20_000)
    a_leads = samples[:, 1:3, 0] == simulator.items.index("a")
    assert a_leads.mean() == pytest.approx(0.8413, abs=0.006)  # one sd of the difference
    assert a_leads.all(axis=1).mean() == pytest.approx(0.8413**2, abs=0.01)
    known = simulator.opponents.revealed(samples[0])
    assert known.ranking_of("2")[2:] == ("d", "c")
    assert known.ranking_of("4") == ("c", "a")


@settings(max_examples=600)
@given(seeds)
def test_the_compiled_assignment_is_the_best_under_weights_fallbacks_and_eligibility(seed):
    rng = random.Random(seed)
    items, groups = range(rng.randint(5, 14)), "ABCDE"
    slots = [
        {
            "groups": rng.sample(groups, rng.randint(1, 3)),
            "weight": rng.choice([0, 0.1, 0.3, 0.7, 1, 1, 2]),
            "fallback": rng.choice([0, 0, -4, 3, 10.5]),
        }
        for _ in range(rng.randint(1, 12))
    ]
    draft = Instance(
        order="1" * len(items),
        values={"1": {item: rng.randint(-6, rng.choice([4, 30])) for item in items}},
        groups={item: groups[item if item < 5 else rng.randrange(5)] for item in items},
        eligible={item: rng.sample(groups, rng.choice([0, 0, 1, 2])) for item in items},
        lineup={"slots": slots, "bench": rng.choice([0, 0, 0.2, 1])},
        taken=rng.sample(items, rng.randint(0, 3)),
    )
    if rng.random() < 0.3:
        draft = draft.replace(lineup={"slots": [slot["groups"] for slot in slots]})
    lineup = guide(draft, "1", Fraction(1, 100))
    simulator = Simulator(draft, "1", lineup)
    outcomes = simulator.play(simulator.entries([]), simulator.opponents.draw([0], 1))
    guided = lineup.utility(draft.items, simulator.worth, draft.groups, draft.eligible)
    assert outcomes.utilities[0] == pytest.approx(guided)
    assert simulator.true_utilities(outcomes)[0] == pytest.approx(draft.utility("1", draft.items))


def test_leaving_the_far_end_of_a_market_undrawn_changes_no_chance():
    market = {item: {"mean": item, "sd": 1 + item / 10} for item in range(200)}
    draft = Instance(order="234" * 7 + "1", market=market)
    whole = draft.replace(banned={"2": [199]})  # an opponent that may skip items reads any far
    chances = []
    for simulator in (Simulator(draft, "1"), Simulator(whole, "1")):
        samples = simulator.opponents.draw([0], 4000)
        chances.append(simulator.play(simulator.entries([]), samples).lasts.mean(axis=0))
        assert (np.sort(samples[0, 1]) == np.arange(201)).all()
    assert Simulator(draft, "1").opponents.is_within_reach.sum() < 60
    assert chances[0] == pytest.approx(chances[1], abs=0.035)
