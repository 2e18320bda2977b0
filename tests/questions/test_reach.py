import random
from itertools import combinations

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, reach, simulate
from seqalloc.questions import reach as reaching
from tests.drafts import random_draft, random_mix, reachable_bundles, seeds
from tests.paper.examples import GREED_BY_VALUE_FAILS


def check_wanted_sets(draft, rng):
    bundles = reachable_bundles(draft, "1")
    sets = [s for size in range(5) for s in combinations(draft.items, size)]
    for wanted in [*rng.sample(sets, min(8, len(sets))), *sorted(map(sorted, bundles))[:8]]:
        answer = reach(draft, "1", wanted)
        assert answer.reachable == any(bundle >= set(wanted) for bundle in bundles)
        if answer.reachable:
            assert sorted(answer.ranking) == sorted(draft.items)
            assert set(simulate(draft, {"1": answer.ranking}).bundles["1"]) >= set(wanted)
            continue
        attempt = simulate(draft, {"1": answer.bundle})
        assert answer.reason
        assert {loss.item for loss in answer.lost} == set(wanted) - set(attempt.bundles["1"])
        for loss in answer.lost:
            assert loss.agent is None or (loss.turn, loss.agent, loss.item) in attempt.picks


@settings(max_examples=300)
@given(seeds)
def test_agrees_with_all_reachable_bundles_in_the_papers_model(seed):
    rng = random.Random(seed)
    check_wanted_sets(random_draft(rng, most_items=7), rng)


@settings(max_examples=400)
@given(seeds)
def test_agrees_with_all_reachable_bundles_under_every_rule(seed):
    rng = random.Random(seed)
    check_wanted_sets(random_mix(rng, most_items=6), rng)


def test_needs_no_search_without_limits_or_clashes(monkeypatch):
    monkeypatch.delattr(reaching, "bare_solve")
    rules = ["short lists", "seats", "banned", "lineup", "keepers", "taken"]
    for seed in range(200):
        rng = random.Random(seed)
        check_wanted_sets(random_draft(rng, rules, most_items=5), rng)


def test_known_answer():
    pairs = combinations("abcd", 2)
    reachable = {"".join(p) for p in pairs if reach(GREED_BY_VALUE_FAILS, "1", p).reachable}
    assert reachable == {"ad", "bc", "bd"}


def test_a_no_names_the_rival_and_the_turn():
    answer = reach(GREED_BY_VALUE_FAILS, "1", ["a", "c"])
    assert [loss[:3] for loss in answer.lost] == [("a", "3", 3)]
    assert "c and a before turn 3, and has only 1 turn" in answer.summary()


def test_a_closed_item_is_a_no_with_its_rule():
    answer = reach(GREED_BY_VALUE_FAILS.replace(banned={"1": ["d"]}), "1", ["d"])
    assert answer.reachable is False
    assert "banned" in answer.summary()


def test_a_limit_leaves_the_question_open():
    rng = random.Random(1)
    items = [f"g{index}" for index in range(60)]
    draft = Instance(
        items=items,
        order="snake",
        rounds=12,
        rankings=[sorted(items, key=lambda i: int(i[1:]) + rng.gauss(0, 3)) for _ in range(4)],
        groups={item: rng.choice("XYZ") for item in items},
        limits={"*": {group: [0, 5] for group in "XYZ"}},
    )
    answer = reach(draft, "1", items[4:40:3], time_limit=0)
    assert (answer.reachable, answer.status, answer.stopped_by) == (None, "limit", "time")
    assert answer.to_dict()["reachable"] is None
    assert answer.summary().startswith("Unknown")
    assert reach(draft, "1", items[4:40:3]).reachable is False


def test_unknown_items_are_refused():
    with pytest.raises(InputError, match="did you mean 'a'"):
        reach(GREED_BY_VALUE_FAILS, "1", ["A"])
