import random
import threading
from fractions import Fraction
from itertools import permutations

import pytest

from seqalloc import InputError, Instance, audit, compare_orders
from seqalloc.base.estimates import estimate
from seqalloc.model.lottery import draw_order
from seqalloc.model.orders import make_order

PROFILE = Instance(rankings={"A": list("abcdef"), "B": list("bacfed"), "C": list("acfbed")})


def test_a_fixed_order_is_its_audit():
    comparison = compare_orders(PROFILE, ["Snake", "round-robin", "snake", "C,C,B,A"])
    assert [order.name for order in comparison.orders] == ["snake", "linear", "C,C,B,A"]
    for order in comparison.orders:
        alone = audit(PROFILE.replace(order=order.name))
        assert order.audit == alone
        assert order.measures["mean_gain"] == (alone.mean_gain, None, None)


def test_a_random_order_estimates_the_mean_over_all_seatings():
    seatings = [make_order("linear", seats, 2) for seats in permutations("ABC")]
    truth = Fraction(sum(audit(PROFILE.replace(order=order)).welfare for order in seatings), 6)
    (order,) = compare_orders(PROFILE, ["random-linear"], draws=60).orders
    _, low, high = order.measures["welfare"]
    assert order.draws == 60
    assert low < truth < high < low + 2


def test_draws_depend_on_the_seed_alone():
    def measures(orders, **options):
        return compare_orders(PROFILE, orders, draws=8, **options).orders[-1].measures

    assert measures(["random"], threads=1) == measures(["snake", "random"], threads=3)
    assert measures(["random"]) != measures(["random"], seed=1)


def test_random_shuffles_each_round_and_random_snake_the_seats():
    draws = {draw_order("random", "ABC", 2, str(seed)) for seed in range(400)}
    assert draws == {one + two for one in permutations("ABC") for two in permutations("ABC")}
    snakes = {draw_order("random-snake", "ABC", 2, str(seed)) for seed in range(100)}
    assert snakes == {seats + seats[::-1] for seats in permutations("ABC")}


def test_intervals_cover_the_mean_95_times_in_100():
    rng = random.Random(0)
    intervals = [estimate([rng.gauss(3, 2) for _ in range(4)]) for _ in range(2000)]
    assert 0.935 < sum(low <= 3 <= high for _, low, high in intervals) / 2000 < 0.965


def test_intervals_hold_numbers_beyond_floats():
    mean, low, high = estimate([10**400, 3 * 10**400])
    assert (mean, round(high / 10**400), round(low / 10**400)) == (2 * 10**400, 15, -11)


def test_a_keeper_stays_with_its_agent_and_round():
    draft = PROFILE.replace(order="snake", keepers={4: "f"})
    for order in compare_orders(draft, ["linear", "random"], draws=3).orders:
        assert order.audit.allocation.bundles["C"][1] == "f"


def test_draws_after_an_interruption_are_left_out():
    stop = threading.Event()
    stop.set()
    comparison = compare_orders(PROFILE, ["random", "snake"], method="exhaustive", stop=stop)
    assert [order.draws for order in comparison.orders] == [1, 1]
    assert "cut short" in comparison.summary()


@pytest.mark.parametrize(
    ("changes", "orders", "options", "cause"),
    [
        ({}, [], {}, "nothing to compare"),
        ({}, "snake", {}, "not a list"),
        ({}, ["random"], {"draws": 0}, "nothing to compare"),
        ({}, ["random"], {"draws": 10**9}, "more than the limit"),
        ({}, ["random-snak"], {}, "did you mean 'random-snake'"),
        ({"order": "snake", "taken": ["a"]}, ["random"], {}, "picks already made"),
        ({"order": "snake", "taken": list("abcd")}, ["linear"], {}, "picks already made"),
        ({"order": "snake", "keepers": {4: "f"}}, ["linear"], {"rounds": 1}, "no turn for keeper"),
    ],
)
def test_refusals(changes, orders, options, cause):
    with pytest.raises(InputError, match=cause):
        compare_orders(PROFILE.replace(**changes), orders, **options)
