import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from seqalloc import InputError, Instance, simulate
from seqalloc.model.unmeetable import unmeetable_rules
from tests.drafts import random_mix, seeds

FRUIT = {
    "items": ["apple", "pear", "plum"],
    "order": ["Ann", "Bo", "Ann"],
    "rankings": {"Ann": ["apple", "pear", "plum"], "Bo": ["pear", "plum"]},
    "groups": {"apple": "pome", "pear": "pome", "plum": "stone"},
}


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("linear", "123123123123123"),
        ("snake", "123321123321123"),
        ("Third round reversal", "123321321123321"),
        ("balanced", "123321321123321"),
        ("13", "1313131313"),
        ("1, 3", "1313131313"),
    ],
)
def test_orders(order, expected):
    draft = Instance(rankings=[["a"]] * 3, order=order, rounds=5)
    assert "".join(draft.order) == expected


def test_balanced_and_third_round_reversal_part_in_round_seven():
    def openers(order):
        return "".join(Instance(rankings=[["a"]] * 2, order=order, rounds=8).order[::2])

    assert (openers("balanced"), openers("3rr")) == ("12212112", "12212121")


def test_a_pattern_runs_until_the_items_do():
    assert len(Instance(rankings=[list("abcde")] * 2, order="snake").order) == 6
    assert len(Instance(rankings=[list("abcde")] * 2, order="snake", seats=9).order) == 10


@pytest.mark.parametrize(
    ("scoring", "expected"),
    [("borda", [0, 3, 2]), ("lexicographic", [0, 4, 2]), ("top-1", [0, 1, 0])],
)
def test_scoring_gives_nothing_for_unlisted_items(scoring, expected):
    assert list(Instance(**FRUIT).with_scoring(scoring).values_of("Bo").values()) == expected


def test_rankings_come_from_values_then_market_with_ties_in_item_order():
    draft = Instance(
        items=list("abcd"),
        order="12",
        values={"1": {"d": 0.1, "b": Decimal("0.1"), "a": -1}},
        market={"c": {"mean": 2}, "b": {"mean": 2}, "d": {"mean": 1}},
    )
    assert draft.ranking_of("1") == tuple("bdca")
    assert draft.ranking_of("2") == tuple("dbca")


def test_points_are_the_values_of_the_advised_agent_alone():
    market = {"a": {"mean": 1}, "b": {"mean": 2}}
    draft = Instance(agents=2, order="12", market=market, points={"a": 1, "b": 7})
    assert (draft.ranking_of("1"), draft.truthful_ranking("1")) == (("a", "b"), ("b", "a"))


def test_decimals_add_exactly():
    draft = Instance(values={"1": {"a": 0.1, "b": np.float32(0.2), "c": 0.3}})
    assert draft.utility("1", "ab") == draft.utility("1", "c") == Fraction(3, 10)


def test_arrays_go_straight_in():
    draft = Instance(rankings=np.array([[2, 0, 1], [0, 1, 2]]), order=np.array([2, 1]))
    assert draft.items == ("0", "1", "2")
    assert simulate(draft).bundles == {"1": ("2",), "2": ("0",)}
    assert Instance(values=np.array([[0.5, 1.5]])).ranking_of("1") == ("1", "0")


def test_an_instance_cannot_be_changed():
    values = {"1": {"a": 1}}
    draft = Instance(values=values)
    values["1"]["a"] = 2
    assert draft.values["1"]["a"] == 1
    with pytest.raises(AttributeError):
        draft.order = ()
    with pytest.raises(TypeError):
        draft.values["1"]["a"] = 2


@given(seeds)
def test_plain_data_and_pickles_rebuild_the_instance(seed):
    draft = random_mix(random.Random(seed))
    assert Instance(**draft.to_dict()) == pickle.loads(pickle.dumps(draft)) == draft
    assert draft.replace(items=[*draft.items, "new"]) != draft


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"order": ["Anne"]}, "unknown agent 'Anne'.*did you mean 'Ann'"),
        ({"order": "snaek"}, "did you mean 'snake'"),
        ({"order": "snake", "rounds": 10**9}, "more than the limit"),
        ({"items": ["apple", "pear", "plum", "pear"]}, "'pear' is repeated"),
        ({"rankings": {"Ann": ["aple"], "Bo": []}}, "unknown item 'aple'.*did you mean 'apple'"),
        ({"rankings": {"Ann": "apple", "Bo": []}}, "not a list"),
        ({"values": {"Ann": {"apple": float("nan")}}}, "'apple'.* is NaN"),
        ({"values": {"Ann": {"apple": True}}}, "not a number"),
        ({"values": {"Ann": {"apple": Decimal("1e999999999")}}}, "digits"),
        ({"market": {"apple": {"mean": 1, "sd": -1}}}, "negative"),
        ({"market": {"apple": {"mean": 1, "sd": 1, "spread": 1}}}, "both"),
        ({"seats": {"apple": 1.5}}, "whole number"),
        ({"limits": {"*": {"pome": [2, 1]}}}, "'pome'.*minimum of 2, above its maximum of 1"),
        ({"limits": {"*": {"pomes": [0, 1]}}}, "did you mean 'pome'"),
        ({"clashes": [["pear", "pear"]]}, "not a pair"),
        ({"lineup": {"slots": [["pome"]], "bench": 2}}, "0 to 1"),
        ({"lineup": {"slot": []}}, "did you mean 'slots'"),
        ({"taken": ["pear", "pear"]}, "'pear' was not open to agent 'Bo' at turn 2: no copy"),
        ({"taken": ["pear"], "banned": {"Ann": ["pear"]}}, "'pear' was not open.*banned"),
        ({"taken": ["pear"], "keepers": {1: "plum"}}, "the turn keeps 'plum'"),
        ({"keepers": {1: "pear", 3: "apple"}, "clashes": [["apple", "pear"]]}, "clashes with"),
        ({"keepers": {4: "pear"}}, "from 1 to 3"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        Instance(**{**FRUIT, **changes})


def test_unmeetable_rules_are_named():
    assert unmeetable_rules(Instance(**FRUIT, limits={"Ann": {"pome": [2, 2]}})) == []
    assert unmeetable_rules(Instance(**FRUIT, limits={"Bo": {"stone": [2, 2], "nut": [0, 1]}})) == [
        "no item is in group 'nut'",
        "agent 'Bo' needs 2 of group 'stone', which has 1",
        "the minimums of agent 'Bo' add up to 2, but it has 1 turns",
    ]
