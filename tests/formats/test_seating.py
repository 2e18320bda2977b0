import json
import random
import re

import pytest

PROFILE = {"rankings": {agent: list("abcdefghijkl") for agent in "ABC"}}


def order_of(read, file, **options):
    return "".join(read(json.dumps({**PROFILE, **file}), name="a.json", **options).order)


@pytest.mark.parametrize(
    ("file", "options", "order"),
    [
        ({"order": "snake", "rounds": 2}, {"order": "linear"}, "ABCABC"),
        ({"order": "snake", "rounds": 2}, {"order": "C,B,A"}, "CBACBA"),
        ({"order": "snake", "rounds": 2}, {"order": "C,B,C"}, "CBC"),
        ({"order": "snake", "rounds": 2}, {"order": "linear", "rounds": 1}, "ABC"),
        ({"order": list("CAB"), "rounds": 2}, {"order": "snake"}, "CABBAC"),
        ({"order": list("ABCCBA")}, {"order": "linear"}, "ABCABC"),
        ({"order": "snake"}, {"order": "linear"}, "ABC" * 4),
    ],
)
def test_another_order_keeps_the_rounds_of_the_file(read, file, options, order):
    assert order_of(read, file, **options) == order


@pytest.mark.parametrize(
    ("name", "order"),
    [("random-snake", "BACCAB"), ("random-linear", "BACBAC"), ("random", "BACBCA")],
)
def test_a_seed_gives_the_same_lottery_in_every_release(read, name, order):
    assert order_of(read, {}, order=name, rounds=2, seed=2026) == order


def test_anyone_can_check_a_lottery(read):
    lots = random.Random("7 0")
    seats = sorted("ABC", key=lambda _: lots.random())
    assert order_of(read, {}, order="random-linear", rounds=1, seed=7) == "".join(seats)


def test_a_seed_that_was_drawn_is_said_and_repeats_the_lottery(read):
    drawn = order_of(read, {}, order="random")
    seed = int(re.search(r"seed=(\d+)", read.notes)[1])
    assert order_of(read, {}, order="random", seed=seed) == drawn
