import random
import threading

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, paper, solve
from tests.drafts import best_utility, random_draft, random_mix, reachable_bundles, seeds
from tests.paper.examples import EXAMPLE_1, crowded_draft

SEARCHES = ["opt", "dominated", "exhaustive"]
WIDER_RULES = {
    "seats": {"seats": 2},
    "limits": {"groups": {"a": "X"}, "limits": {"*": {"X": [0, 1]}}},
    "clashes": {"clashes": [["a", "b"]]},
    "banned items": {"banned": {"2": ["a"]}},
    "a lineup": {"groups": {"a": "X"}, "lineup": {"slots": [["X"]]}},
    "keepers": {"keepers": {1: "a"}},
    "picks already taken": {"taken": ["a"]},
    "leave items out": {"rankings": {**EXAMPLE_1.rankings, "2": ["c"]}},
}


@settings(max_examples=400)
@given(seeds)
def test_exact_methods_agree_for_any_agent(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, most_items=6)
    agent = rng.choice(["1", *draft.agents])
    optimum = best_utility(draft, agent)
    for method in [*SEARCHES, "auto"]:
        result = solve(draft, agent, method)
        assert (result.status, result.utility) == ("optimal", optimum), method


@given(seeds)
def test_opt_agrees_with_the_engine_beyond_exhaustive_search(seed):
    draft = crowded_draft(agents=3, rounds=7, seed=seed)
    assert solve(draft, "2", "opt").utility == solve(draft, "2").utility


@settings(max_examples=300)
@given(seeds)
def test_exhaustive_search_and_the_truthful_bound_hold_under_every_rule(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    optimum = best_utility(draft, "1")
    assert paper.reachable_bundles(draft, "1") == reachable_bundles(draft, "1")
    assert solve(draft, "1", "exhaustive").utility == optimum
    truthful = solve(draft, "1", "truthful")
    assert truthful.ranking == draft.truthful_ranking("1")
    assert truthful.upper_bound >= optimum


@given(seeds)
def test_greedy_gives_greedy_algs_bundle_and_a_true_bound(seed):
    draft = random_draft(random.Random(seed), most_items=6)
    problem = paper.Problem.of(draft, "1")
    result = solve(draft, "1", "greedy")
    assert result.utility == problem.utility(paper.bundle_of(paper.greedy_alg(problem), "1"))
    assert result.upper_bound >= best_utility(draft, "1")


@pytest.mark.parametrize(
    "changes",
    [
        *WIDER_RULES.values(),
        {"values": {"1": {"a": 5, "b": 4, "c": 3, "d": 2, "e": -1}}},
        {"values": {"1": {"a": 1, "b": 100, "c": 1, "d": 1, "e": 1}}},
    ],
)
def test_the_half_is_not_claimed_outside_the_theorem(changes):
    draft = EXAMPLE_1.replace(**changes)
    result = solve(draft, "1", "truthful")
    assert not paper.half_guarantee_applies(draft, "1")
    assert best_utility(draft, "1") <= result.upper_bound != 2 * result.utility


@pytest.mark.parametrize("method", ["opt", "dominated", "greedy"])
@pytest.mark.parametrize("rule", WIDER_RULES)
def test_wider_rules_are_refused_by_name(method, rule):
    with pytest.raises(InputError, match=rule):
        solve(EXAMPLE_1.replace(**WIDER_RULES[rule]), "1", method)


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize("cause", ["time", "memory", "interrupt"])
def test_limits_end_a_search_with_a_true_bound(method, cause):
    draft, stop = crowded_draft(12, 15), threading.Event()
    stop.set()
    limit = {
        "time": {"time_limit": 0.05},
        "memory": {"memory_limit": 20_000},
        "interrupt": {"stop": stop},
    }
    result = solve(draft, "6", method, **limit[cause])
    assert (result.status, result.stopped_by) == ("limit", cause)
    assert result.truthful_utility <= result.utility <= solve(draft, "6").utility
    assert solve(draft, "6").utility <= result.upper_bound


@pytest.mark.parametrize("method", SEARCHES)
def test_ctrl_c_ends_a_search_with_an_answer(method):
    def press_ctrl_c(progress):
        assert progress.states > 0
        raise KeyboardInterrupt

    result = solve(crowded_draft(12, 25), "6", method, progress=press_ctrl_c)
    assert (result.status, result.stopped_by) == ("limit", "interrupt")


@pytest.mark.parametrize("method", ["opt", "dominated", "greedy"])
def test_thousands_of_turns_need_no_recursion(method):
    draft = Instance(order="1" * 1500, rankings={"1": list(range(1500))})
    assert solve(draft, "1", method).status == "optimal"


def test_exhaustive_search_needs_no_recursion():
    draft = Instance(order="1" * 1500, rankings={"1": ["a"]})
    assert solve(draft, "1", "exhaustive").states > 1500
