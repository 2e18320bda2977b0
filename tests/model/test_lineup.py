import json
import random
from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, load, reach, save, simulate, solve
from tests.drafts import seeds


@settings(max_examples=400)
@given(seeds)
def test_utility_is_that_of_the_best_assignment(seed):
    rng = random.Random(seed)
    values = {f"g{index}": rng.randint(-4, 9) for index in range(rng.randint(1, 5))}
    own = {item: rng.sample("XYZ", rng.randint(1, 2)) for item in values}
    known = sorted({group for groups in own.values() for group in groups})
    is_plain, bench = rng.random() < 0.3, rng.choice([0, Fraction(1, 4), 1])
    slots = [
        {
            "groups": rng.sample(known, rng.randint(1, len(known))),
            "weight": 1 if is_plain else rng.choice([0, Fraction(1, 10), Fraction(1, 2), 1, 2]),
            "fallback": 0 if is_plain else rng.randint(-2, 6),
        }
        for _ in range(rng.randint(0, 3))
    ]
    draft = Instance(
        values={"1": values},
        groups={item: groups[0] for item, groups in own.items()},
        eligible={item: groups[1:] for item, groups in own.items()},
        lineup={"slots": slots, "bench": bench},
    )

    def worth(seated):
        pairs = list(zip(slots, seated, strict=True))
        if any(item and not set(own[item]) & set(slot["groups"]) for slot, item in pairs):
            return -1000
        starting = sum(slot["weight"] * values.get(item, slot["fallback"]) for slot, item in pairs)
        return starting + bench * sum(values[item] for item in values if item not in seated)

    best = max(map(worth, permutations([*values, *[None] * len(slots)], len(slots))))
    assert draft.utility("1", values) == best == worth(draft.starters("1", values))


PLAYERS = {
    "order": "121212",
    "points": dict(zip("abcdefg", range(7, 0, -1), strict=True)),
    "groups": dict(zip("abcdefg", "QQQQQRK", strict=True)),
}


@pytest.mark.parametrize(
    ("keys", "version"),
    [
        ({"lineup": {"slots": [{"groups": ["Q"], "weight": 1}]}}, 1),
        ({"lineup": {"slots": [["Q"], {"groups": "R", "weight": 0.3, "fallback": 1.5}]}}, 2),
        ({"eligible": {"a": "R"}}, 2),
        ({"my_limits": {"Q": [1, None]}}, 2),
    ],
)
def test_a_draft_is_stored_whole_in_the_lowest_format_that_holds_it(tmp_path, keys, version):
    save(draft := Instance(**PLAYERS, **keys), path := tmp_path / "draft.json")
    assert (json.loads(path.read_text())["format"], load(path)) == (version, draft)


@pytest.mark.parametrize(
    ("slot", "message"),
    [
        ({"groups": ["Q"], "weight": -1}, "weight -1"),
        ({"groups": ["Q"], "falback": 1}, "did you mean 'fallback'"),
        ({"weight": 1}, "no group"),
    ],
)
def test_a_faulty_slot_is_refused(slot, message):
    with pytest.raises(InputError, match=message):
        Instance(**PLAYERS, lineup={"slots": [slot]})


def test_my_limits_bind_only_the_agent_that_is_advised():
    draft = Instance(**PLAYERS, my_limits={"Q": [0, 1], "K": [1, 1]})
    assert simulate(draft).bundles["1"] == ("a", "c", "e")
    result = solve(draft, "1")
    assert (set(result.bundle), result.allocation.bundles["2"]) == (set("afg"), ("b", "c", "d"))
    assert simulate(draft, {"1": result.ranking}) == result.allocation
    assert not reach(draft, "1", ["a", "c"]).reachable


def test_my_limits_give_way_to_the_picks_made_and_to_the_league():
    wishes = {"Q": [0, 1], "R": [1, 1], "K": [1, 1]}
    draft = Instance(**PLAYERS, my_limits=wishes, taken=list("abcd"))
    assert draft.advising("1").limits["1"] == {"Q": (0, 2), "R": (1, 1), "K": (0, 1)}
    assert draft.replace(limits={"*": {"Q": [0, 3]}}).advising("1").limits["1"]["Q"] == (0, 3)
    no_kicker = draft.replace(taken=list("ag"))
    assert no_kicker.advising("1").limits["1"]["K"] == (0, 1)
