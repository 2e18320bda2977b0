import random
import threading
from fractions import Fraction

import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc import InputError, Instance, audit, simulate, solve
from tests.drafts import best_utility, random_mix, seeds

EXAMPLE = Instance(
    order="13221", rankings={"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
)


@settings(max_examples=150)
@given(seeds)
def test_each_row_is_what_solve_gives_and_is_the_optimum(seed):
    draft = random_mix(random.Random(seed))
    found = audit(draft, threads=3)
    assert list(found.results) == list(draft.agents)
    for agent, result in found.results.items():
        assert result == solve(draft, agent, threads=1)
        assert result.utility == best_utility(draft, agent)
    assert found.equilibrium == all(result.gain == 0 for result in found.results.values())


@settings(max_examples=200)
@given(seeds)
def test_welfare_envy_and_effects_follow_their_definitions(seed):
    rng = random.Random(seed)
    draft = random_mix(rng)
    values = {
        agent: {item: Fraction(rng.randint(-10, 30), 4) for item in draft.items}
        for agent in draft.agents
    }
    draft = draft.replace(values=values, rankings={**draft.rankings, "1": draft.ranking_of("1")})
    found, held, worth = audit(draft), simulate(draft).bundles, draft.utility
    envy = {
        (one, other): excess
        for one in held
        for other in held
        if (excess := worth(one, held[other]) - worth(one, held[one])) > 0
    }

    def one_item_is_enough(one, other):
        own, theirs = set(held[one]), set(held[other])
        return any(worth(one, theirs - {item}) <= worth(one, own) for item in theirs) or any(
            worth(one, own - {item}) >= worth(one, theirs) for item in own
        )

    summary = found.to_dict()["summary"]
    assert found.welfare == sum(worth(agent, held[agent]) for agent in held)
    assert found.lowest_utility == min(worth(agent, held[agent]) for agent in held)
    assert found.envious_agents == len({one for one, _ in envy})
    assert summary["envious_pairs"] == len(envy)
    assert summary["largest_envy"] == float(max(envy.values(), default=0))
    assert found.ef1 == all(one_item_is_enough(*pair) for pair in envy)
    for agent, result in found.results.items():
        before, after = result.truthful_allocation.bundles, result.allocation.bundles
        expected = {
            other: (
                worth(other, after[other]) - worth(other, before[other]),
                set(before[other]) - set(after[other]),
                set(after[other]) - set(before[other]),
            )
            for other in held
            if other != agent and set(before[other]) != set(after[other])
        }
        effects = found.effects(agent)
        assert {e.agent: (e.change, set(e.lost), set(e.received)) for e in effects} == expected


def test_round_robin_is_ef1_but_two_turns_in_a_row_need_not_be():
    rankings = {"A": list("abcd"), "B": list("abcd")}
    fair = audit(Instance(order="ABAB", rankings=rankings))
    assert (fair.envy_free, fair.ef1, fair.equilibrium) == (False, True, True)
    unfair = audit(Instance(order="AAAB", rankings=rankings))
    assert not unfair.ef1
    assert "not envy-free up to one item" in unfair.summary()


def test_with_points_welfare_is_that_of_the_market_draft():
    market = {item: {"mean": place} for place, item in enumerate("abcd")}
    points = {"a": 1, "b": 2, "c": 30, "d": 40}
    found = audit(Instance(agents=2, order="12", market=market, points=points))
    assert [result.truthful_utility for result in found.results.values()] == [40, 40]
    assert found.welfare == 3
    assert "no one is advised" in found.summary()
    assert "equilibrium" not in found.summary()
    assert "no one is advised" not in audit(EXAMPLE).summary()


def test_without_a_proof_the_equilibrium_is_left_open():
    found = audit(EXAMPLE, "truthful")
    assert found.equilibrium is None
    assert "1" in found.unproved
    assert "Not proved" in found.summary()


def test_a_stopped_audit_still_has_a_true_bound_for_every_agent():
    stop = threading.Event()
    stop.set()
    found = audit(EXAMPLE, "exhaustive", stop=stop)
    assert found.results["1"].stopped_by == "interrupt"
    for agent, result in found.results.items():
        assert result.utility <= best_utility(EXAMPLE, agent) <= result.upper_bound


def test_progress_counts_the_agents_and_a_finished_audit_leaves_stop_alone():
    calls, stop = [], threading.Event()
    audit(EXAMPLE, progress=calls.append, stop=stop)
    assert [(each.done, each.total) for each in calls if not each.compiling] == [
        (1, 3),
        (2, 3),
        (3, 3),
    ]
    assert not stop.is_set()


@pytest.mark.parametrize(
    ("draft", "options", "cause"),
    [
        (Instance(rankings=[[0, 1]]), {}, "no pick order"),
        (Instance(order=[], points={"a": 1}), {}, "no agents"),
        (EXAMPLE, {"threads": 0}, "threads"),
        (EXAMPLE, {"time_limit": -1}, "time limit"),
        (EXAMPLE, {"method": "optt"}, "did you mean"),
    ],
)
def test_refusals(draft, options, cause):
    with pytest.raises(InputError, match=cause):
        audit(draft, **options)


def test_a_real_profile_agrees_with_solve(shared):
    path = shared / "data/preflib/00015-00000034.soc"
    draft = seqalloc.load(path, agents=4, order="snake", rounds=13)
    found = audit(draft)
    assert (found.results["1"].truthful_utility, found.results["1"].utility) == (539, 624)
    assert found.results == {agent: solve(draft, agent, threads=1) for agent in draft.agents}
