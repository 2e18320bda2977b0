import random
from collections import Counter
from itertools import combinations

from hypothesis import given, settings

from seqalloc import Instance, simulate
from tests.drafts import random_mix, seeds
from tests.model.organised import assert_rules_are_kept, have_seats, may_hold, with_owners


@settings(max_examples=400)
@given(seeds)
def test_filling_keeps_every_rule_and_every_pick(seed):
    rng = random.Random(seed)
    draft = with_owners(rng, random_mix(rng))
    draft = draft.replace(
        rankings={a: row[: rng.randint(0, 2)] for a, row in draft.rankings.items()}
    )
    drafted, filled = simulate(draft), simulate(draft, fill=True)
    assert_rules_are_kept(draft, filled)
    assert (filled.picks, filled.passes) == (drafted.picks, drafted.passes)
    missing = Counter(draft.order)
    for agent, bundle in filled.bundles.items():
        assigned = tuple(seat.item for seat in filled.assigned if seat.agent == agent)
        assert bundle == drafted.bundles[agent] + assigned
        missing[agent] -= len(bundle)
    assert {each.agent: each.missing for each in filled.unplaced} == +missing


def most_seats(draft, bundles, agents):
    """The most that can be added to the agents' bundles, by trying everything."""
    if not agents:
        return 0
    agent, best = agents[0], 0
    for count in range(draft.order.count(agent) - len(bundles[agent]) + 1):
        for items in combinations(draft.items, count):
            grown = {**bundles, agent: bundles[agent] + items}
            if may_hold(draft, agent, grown[agent]) and have_seats(draft, grown.values()):
                best = max(best, count + most_seats(draft, grown, agents[1:]))
    return best


def test_filling_assigns_as_many_as_can_be():
    rng, items, agents = random.Random(0), list("abcde"), list("1234")
    for index in range(500):
        has_clashes = index % 4 == 0
        draft = Instance(
            items=items,
            order="snake",
            rounds=2,
            rankings={
                a: rng.sample(items, 1 if has_clashes else rng.randint(0, 1)) for a in agents
            },
            seats={item: rng.randint(1, 2) for item in items},
            groups=dict(zip(items, "XXYYY", strict=True)),
            limits={"*": {"X": [0, 1], "Y": [0, rng.randint(1, 2)]}},
            banned={agent: rng.sample(items, rng.randint(0, 3)) for agent in agents},
            clashes=rng.sample(list(combinations(items, 2)), 3 if has_clashes else 0),
        )
        if index % 3 > 0:
            draft = with_owners(rng, draft)
        drafted, filled = simulate(draft), simulate(draft, fill=True)
        assert_rules_are_kept(draft, filled)
        if not has_clashes or all(drafted.bundles.values()):
            assert len(filled.assigned) == most_seats(draft, drafted.bundles, agents)


def test_an_assigned_seat_is_exchanged_to_make_room():
    draft = Instance(items=["a", "b"], order="12", rankings=[[], []], banned={"2": ["b"]})
    assert simulate(draft, fill=True).bundles == {"1": ("b",), "2": ("a",)}


def test_the_earlier_pass_wins_and_the_other_is_told_why():
    draft = Instance(
        items=list("abcde"),
        order="2112",
        rankings={"1": ["a"], "2": ["b"]},
        banned={"2": ["c"], "1": ["c"]},
        shared_seats={"Ito": {"items": ["d", "e"], "seats": 1}},
    )
    filled = simulate(draft, fill=True)
    assert filled.assigned == (("1", "d"),)
    reason = "'c': it is banned for the agent; 'e': the owner has no room; all else is full"
    assert filled.unplaced == (("2", 1, reason),)


def test_a_last_seat_goes_to_a_group_below_its_minimum():
    draft = Instance(
        items=list("abc"),
        order="11",
        rankings=[["a"]],
        groups={"c": "Lab"},
        limits={"*": {"Lab": [1, None]}},
    )
    assert simulate(draft, fill=True).bundles["1"] == ("a", "c")


def test_filling_helps_a_small_item_and_starts_none():
    draft = Instance(
        items=list("abc"),
        order="123",
        rankings=[["c"], [], []],
        seats={"a": 9, "b": 3, "c": 2},
        minimum_sizes={"a": 5, "c": 2},
    )
    assert simulate(draft, fill=True).assigned == (("2", "c"), ("3", "b"))
