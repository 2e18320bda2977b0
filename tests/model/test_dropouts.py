import io
import json
import random
from collections import Counter

import pytest
from hypothesis import given, settings

from seqalloc import InputError, InputWarning, Instance, load, simulate
from seqalloc.model.dropouts import with_small_items_cancelled
from tests.drafts import random_mix, seeds
from tests.model.organised import assert_rules_are_kept, with_owners


def loaded(draft, **options):
    return load(io.StringIO(json.dumps(draft)), **options)


@pytest.mark.parametrize("order", ["random-snake", "random", "balanced"])
def test_after_a_withdrawal_the_others_keep_their_places(order):
    school = {"rankings": {f"S{n}": list("abcdef") for n in range(20)}, "seats": 9}
    before = loaded(school, order=order, seed=4)
    after = loaded(school, order=order, seed=4, withdraw=["S3", "S11"])
    assert list(after.order) == [agent for agent in before.order if agent not in ("S3", "S11")]
    assert loaded(after.to_dict()) == after
    assert loaded(after.to_dict(), order=order, seed=4).order == after.order
    assert simulate(after, fill=True).bundles["S3"] == ()


def test_keepers_and_picks_stay_with_their_agents():
    draft = {
        "order": "123321",
        "rankings": [list("abcdef")] * 3,
        "keepers": {"4": "f", "5": "e"},
        "taken": ["d", "c", "b"],
    }
    assert simulate(loaded(draft, withdraw=2)).bundles == {
        "1": ("d", "a"),
        "2": (),
        "3": ("b", "f"),
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"order": "snake", "withdraw": "Anne"},
            "unknown agent 'Anne' in withdraw=; did you mean 'Ann'",
        ),
        ({"withdraw": "Ann"}, "there is no pick order"),
        ({"order": "snake", "cancel_small": True}, "needs the items' minimum sizes"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        loaded({"rankings": {"Ann": ["a"]}}, **options)


def test_the_item_furthest_short_goes_first_and_can_save_another():
    school = {
        "rankings": [list("acb"), list("bac"), list("cab"), list("cab")],
        "seats": 4,
        "minimum_sizes": {"a": 2, "b": 4, "c": 2},
    }
    with pytest.warns(InputWarning, match="cancelled.*'b'"):
        draft = loaded(school, order="random", rounds=1, seed=1, cancel_small=True)
    assert draft.cancelled == ("b",)
    assert draft.order == loaded(school, order="random", rounds=1, seed=1).order
    assert simulate(draft).bundles == {"1": ("a",), "2": ("a",), "3": ("c",), "4": ("c",)}


@settings(max_examples=200)
@given(seeds)
def test_cancelling_keeps_every_rule_and_leaves_no_item_short(seed):
    rng = random.Random(seed)
    draft = with_owners(rng, random_mix(rng))
    minimums = {item: rng.randint(0, draft.seats.get(item, 1)) for item in draft.items}
    final = with_small_items_cancelled(draft.replace(minimum_sizes=minimums))
    assert final.order == draft.order and Instance(**final.to_dict()) == final
    for fill in (False, True):
        allocation = simulate(final, fill=fill)
        assert_rules_are_kept(draft, allocation)
        sizes = Counter(item for bundle in allocation.bundles.values() for item in bundle)
        for item in set(draft.items) - {*draft.keepers.values(), *draft.taken}:
            assert sizes[item] == 0 if item in final.cancelled else sizes[item] >= minimums[item]
