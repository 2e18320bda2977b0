import json
import pickle
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings

from seqalloc import InputWarning, Instance, audit, simulate, solve
from seqalloc.engine.encoding import Encoding
from seqalloc.questions.audit import fairness, run, variants
from seqalloc.questions.audit.shared import CompiledDraft
from tests.drafts import best_utility, random_mix, seeds


def with_my_limits(rng, draft):
    groups = sorted(set(draft.groups.values()))
    lows = {group: rng.randint(0, 2) for group in groups if rng.random() < 0.4}
    return draft.replace(my_limits={g: [low, low + rng.randint(0, 1)] for g, low in lows.items()})


def with_depth(rng, draft):
    groups = sorted(set(draft.groups.values()))
    slots = [
        {
            "groups": [rng.choice(groups)],
            "weight": rng.choice([1, 0.5]),
            "fallback": rng.choice([0, 1.5, 4]),
        }
        for _ in range(rng.randint(1, 3))
    ]
    return draft.replace(
        lineup={"slots": slots, "bench": rng.choice([0, 0.5, 1])},
        eligible={item: [rng.choice(groups)] for item in draft.items if rng.random() < 0.3},
        values={"1": {item: Fraction(rng.randint(0, 30), 4) for item in draft.items}},
    )


def school(students):
    rng = random.Random(0)
    appeal = {f"course {number}": rng.gauss(0, 1) for number in range(12)}
    return Instance(
        order="snake",
        rounds=3,
        rankings=[sorted(appeal, key=lambda c: rng.gauss(appeal[c], 1)) for _ in range(students)],
        seats=students // 3,
        clashes=[["course 0", "course 1"], ["course 2", "course 3"]],
    )


@settings(max_examples=400)
@given(seeds)
def test_the_compiled_replay_is_the_plain_simulator(seed):
    rng = random.Random(seed)
    draft = with_my_limits(rng, random_mix(rng, most_items=12, most_agents=6))
    shared = CompiledDraft(draft)
    for agent in draft.agents:
        report = tuple(rng.sample(draft.items, rng.randint(0, len(draft.items))))
        replayed = shared.play(agent, report, Encoding(draft).advising(agent))
        plain = simulate(draft, {agent: report})
        assert replayed == plain and plain == replayed
        assert json.dumps(replayed.to_dict()) == json.dumps(plain.to_dict())
        assert {each: replayed.bundle_of(each) for each in draft.agents} == plain.bundles


@pytest.mark.parametrize("limits", [None, {"*": {"X": [1, 2], "Y": [0, 1]}}])
def test_in_a_school_a_replay_is_the_plain_simulator_too(limits):
    rng, draft = random.Random(0), school(60)
    draft = draft.replace(groups={item: rng.choice("XYZ") for item in draft.items}, limits=limits)
    shared = CompiledDraft(draft)
    for agent in draft.agents:
        report = tuple(rng.sample(draft.items, len(draft.items)))
        assert shared.play(agent, report, Encoding(draft)) == simulate(draft, {agent: report})


@pytest.mark.parametrize("largest_league", [0, 64])
@settings(max_examples=60)
@given(seeds)
def test_own_limits_weights_fallbacks_and_eligibility_hold(largest_league, seed):
    rng = random.Random(seed)
    draft = with_my_limits(rng, random_mix(rng, most_items=6))
    draft = with_depth(rng, draft) if rng.random() < 0.6 else draft
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "_LARGEST_LEAGUE", largest_league)
        found = audit(draft, threads=2)
    for agent, result in found.results.items():
        assert result.status == "optimal"
        assert result.utility == best_utility(draft.advising(agent), agent)
        assert result.allocation == simulate(draft, {agent: result.ranking})
        assert result.truthful_allocation == simulate(draft, {agent: draft.truthful_ranking(agent)})
    held = found.allocation.bundles
    assert found.welfare == sum(draft.utility(agent, held[agent]) for agent in held)


@settings(max_examples=100)
@given(seeds)
def test_json_is_that_of_each_result_and_the_brief_one_lacks_only_the_draft(seed):
    found = audit(random_mix(random.Random(seed)), threads=1)
    whole, brief = found.to_dict(), found.to_dict(brief=True)
    for entry, result in zip(whole["agents"], found.results.values(), strict=True):
        assert entry == {**result.to_dict(), "effects": entry["effects"]}
        del entry["picks"], entry["passes"]
    assert whole == brief


@pytest.mark.parametrize("scale", [1, 6, 2**11, 2**59, 10**30])
@settings(max_examples=40)
@given(seeds)
def test_envy_in_blocks_is_envy_pair_by_pair_at_any_size_of_values(scale, seed):
    rng = random.Random(seed)
    values = [[rng.randint(-9, 10) * scale for _ in range(7)] for _ in range(6)]
    draft = Instance(values=values, seats=3, order=[*"123456", *rng.choices("123456", k=12)])
    as_lineup = draft.replace(groups={draft.items[0]: "X"}, lineup={"slots": [["X"]], "bench": 1})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fairness, "_PAIRS_PER_BLOCK", 30)
        blocks, pairs = (
            fairness.standings(simulate(draft), fairness.Valuations(each))
            for each in (draft, as_lineup)
        )
    assert blocks == pairs


def test_a_school_agrees_with_solve_and_builds_no_allocation_unasked(monkeypatch):
    draft = school(60)
    with monkeypatch.context() as patch:
        patch.delattr(variants.BaseRun, "built")
        found = audit(draft, threads=2)
        assert found.summary() and list(found.rows()) and found.to_dict(brief=True)
    assert len(found.can_gain) > 10
    assert found.results == {agent: solve(draft, agent) for agent in draft.agents}
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.to_dict() == found.to_dict()


def test_stakes_count_what_the_lies_win_and_give_up():
    found = audit(school(30))
    for item, won, given_up in found.stakes():
        holds = [(item in r.bundle, item in r.truthful_bundle) for r in found.results.values()]
        assert (won, given_up) == (holds.count((True, False)), holds.count((False, True)))
    wins = [stake.won for stake in found.stakes()]
    assert wins == sorted(wins, reverse=True) and sum(wins) >= len(found.can_gain) > 0


def test_a_large_audit_with_slow_searches_names_the_time_limit_once(monkeypatch):
    monkeypatch.setattr(run, "_SLOW_SECONDS", 0)
    with pytest.warns(InputWarning, match="time_limit=1") as notes:
        found = audit(school(150), time_limit=0)
    assert len(notes) == 1 and len(found.unproved) > 1
