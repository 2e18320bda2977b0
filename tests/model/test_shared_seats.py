import json
import random
from collections import Counter

import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc import InputError, Instance, simulate
from seqalloc.model.draft import binding_caps, free_turns
from seqalloc.questions.lottery.run import audit_before_lottery, plan_before_lottery
from seqalloc.questions.solve.run import METHODS
from seqalloc.web.live import LiveDraft
from tests.drafts import best_utility, random_mix, reachable_bundles, seeds
from tests.model.organised import assert_rules_are_kept, with_owners

PROJECTS = {
    "order": ["1", "2", "3"],
    "rankings": {agent: ["a", "b", "c"] for agent in "123"},
    "shared_seats": {"Ito": {"items": ["a", "b"], "seats": 1}},
}


def test_an_owner_with_no_room_closes_all_its_items():
    assert simulate(Instance(**PROJECTS)).bundles == {"1": ("a",), "2": ("c",), "3": ()}


@settings(max_examples=300)
@given(seeds)
def test_each_pick_is_the_first_whose_owner_has_room(seed):
    rng = random.Random(seed)
    items = list("abcdef")
    rankings = {agent: rng.sample(items, 5) for agent in "1234"}
    seats = {item: rng.randint(0, 3) for item in items}
    order = rng.choices("1234", k=rng.randint(0, 9))
    draft = with_owners(rng, Instance(items=items, order=order, rankings=rankings, seats=seats))
    picks = []

    def is_open(agent, item):
        sizes = Counter(item for _, item in picks)
        caps = [cap for cap in draft.shared_seats.values() if item in cap.items]
        has_room = all(sum(sizes[each] for each in cap.items) < cap.seats for cap in caps)
        return has_room and sizes[item] < seats[item] and (agent, item) not in picks

    for agent in order:
        picks += [(agent, item) for item in rankings[agent] if is_open(agent, item)][:1]
    assert [(pick.agent, pick.item) for pick in simulate(draft).picks] == picks


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shared_seats": {"Ito": {"items": ["x"], "seats": 1}}}, "unknown item 'x'"),
        ({"shared_seats": {"Ito": {"items": ["a"]}}}, "lack the key 'seats'"),
        ({"shared_seats": {"Ito": {"items": ["a"], "seat": 1}}}, "did you mean 'seats'"),
        ({"shared_seats": {"Ito": {"items": ["a"], "seats": -1}}}, "give a whole number"),
        ({"shared_seats": {"Ito": 3}}, "not a mapping"),
        (
            {"shared_seats": {name: {"items": ["a"], "seats": 1} for name in ("Ito", "Roy")}},
            "item 'a' has two owners, 'Ito' and 'Roy'",
        ),
        ({"minimum_sizes": {"a": 2}}, "item 'a' has a minimum of 2, above its seats"),
        ({"cancelled": ["x"]}, "unknown item 'x'"),
        ({"taken": ["a", "b"]}, "its owner 'Ito' has no room"),
    ],
)
def test_bad_rules_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Instance(**{**PROJECTS, **changes})


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({}, 3),
        ({"shared_seats": None}, 1),
        ({"shared_seats": None, "withdrawn": ["2"]}, 3),
        ({"shared_seats": None, "minimum_sizes": {"a": 1}}, 3),
        ({"shared_seats": None, "cancelled": ["b", "a"]}, 3),
    ],
)
def test_format_3_is_written_only_when_needed(tmp_path, changes, version):
    draft, path = Instance(**{**PROJECTS, **changes}), tmp_path / "draft.json"
    seqalloc.save(draft, path)
    assert json.loads(path.read_text())["format"] == version
    assert seqalloc.load(path) == draft


def check_result(draft, result):
    advised = draft.advising(result.agent)
    best = best_utility(advised, result.agent)
    assert result.allocation == simulate(draft, {result.agent: result.ranking})
    assert result.utility <= best <= result.upper_bound
    if result.method in ("auto", "exhaustive"):
        assert result.status == "optimal"


def check_better(draft):
    found = seqalloc.better_than_truth(draft, "1")
    assert found.exists == (best_utility(draft, "1") > found.result.truthful_utility)


def check_reach(draft):
    bundles = reachable_bundles(draft, "1")
    for wanted in (draft.items[:1], draft.items[-2:]):
        can = any(bundle.issuperset(wanted) for bundle in bundles)
        assert seqalloc.reach(draft, "1", wanted).reachable == can


def check_audit(draft):
    for result in seqalloc.audit(draft, threads=1).results.values():
        check_result(draft, result)


def check_bluff(draft):
    found = seqalloc.equilibrium(draft, "bluff")
    values = {agent: draft.values_of(agent) for agent in draft.agents}
    bluffing = draft.replace(rankings=found.rankings, values=values)
    assert found.bundles == simulate(bluffing).bundles
    gains = [best_utility(bluffing, agent) > found.utilities[agent] for agent in draft.agents]
    assert found.is_equilibrium == (not any(gains))


FOLLOWERS = {
    **{
        method: lambda draft, method=method: check_result(draft, seqalloc.solve(draft, "1", method))
        for method in METHODS
    },
    "better_than_truth": check_better,
    "reach": check_reach,
    "audit": check_audit,
    "bluff": check_bluff,
}
REFUSERS = {
    "explain": lambda draft: seqalloc.explain(draft, seqalloc.solve(draft, "1", "exhaustive")),
    "plan": lambda draft: seqalloc.plan(draft, "1"),
    "plan_before_lottery": lambda draft: plan_before_lottery(draft, "1"),
    "audit_before_lottery": audit_before_lottery,
    "next_pick": lambda draft: seqalloc.next_pick(draft, "1"),
    "subgame-perfect": lambda draft: seqalloc.equilibrium(draft, "subgame-perfect"),
    "coalition": lambda draft: seqalloc.coalition(draft, draft.agents[:2]),
    "serve": lambda draft: LiveDraft(draft, "1"),
    "to_fairpyx": seqalloc.to_fairpyx,
}


def capped_draft(rng, has_one_turn_each):
    """A draft in which a cap can bind, with no other rule that a question could refuse."""
    while True:
        items, agents = list("abcde"), list("1234")
        order = rng.sample(agents, 4) if has_one_turn_each else rng.choices(agents, k=5)
        rankings = {agent: rng.sample(items, 5) for agent in agents}
        values = {"1": {item: rng.randint(0, 9) for item in items}}
        draft = with_owners(rng, Instance(order=order, rankings=rankings, values=values))
        if binding_caps(draft):
            return draft


@pytest.mark.parametrize("question", [*FOLLOWERS, *REFUSERS])
def test_every_question_follows_shared_seats_or_refuses_them(question):
    rng, refusals = random.Random(question), []
    for index in range(40):
        draft = capped_draft(rng, has_one_turn_each=index % 2 == 0)
        try:
            {**FOLLOWERS, **REFUSERS}[question](draft)
        except InputError as error:
            assert "shared_seats" in str(error)
            refusals.append(index)
    if question in REFUSERS:
        assert len(refusals) == 40
    elif question in ("auto", "exhaustive", "better_than_truth", "reach", "audit", "bluff"):
        assert all(index % 2 == 1 for index in refusals)


@settings(max_examples=300)
@given(seeds)
def test_one_turn_is_answered_under_every_other_rule(seed):
    rng = random.Random(seed)
    draft = with_owners(rng, random_mix(rng))
    assert_rules_are_kept(draft, simulate(draft))
    for agent in draft.agents:
        if binding_caps(draft) and len(free_turns(draft, agent)) <= 1:
            check_result(draft, seqalloc.solve(draft, agent))


def test_caps_that_cannot_bind_are_not_refused():
    free = Instance(order="1212", rankings=[list("abcde"), list("bcdae")])
    for cap in ({"items": ["a", "b"], "seats": 2}, {"items": list("abcde"), "seats": 4}):
        draft = free.replace(shared_seats={"Ito": cap})
        assert seqalloc.solve(draft, "1").bundle == seqalloc.solve(free, "1", "opt").bundle
        assert seqalloc.equilibrium(draft, "subgame-perfect").bundles["1"] == ("b", "a")


def test_preflib_says_that_it_leaves_them_out(run, tmp_path):
    path = tmp_path / "draft.json"
    path.write_text(json.dumps(PROJECTS))
    converted = run("convert", path, "-o", tmp_path / "draft.soc")
    assert converted.status == 0 and "shared_seats" in converted.err
