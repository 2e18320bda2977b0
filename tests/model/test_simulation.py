import random
from itertools import product

import pytest
from hypothesis import given, settings

from seqalloc import Instance, simulate
from tests.drafts import random_draft, random_mix, seeds

GROUPS = {"a": "X", "b": "X", "c": "Y", "d": "Y"}


def history(draft):
    items = {pick.turn: pick.item for pick in simulate(draft).picks}
    return [items.get(turn + 1) for turn in range(len(draft.order))]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, "abcd-"),
        ({"seats": {"a": 2, "b": 0}}, "aacd-"),
        ({"banned": {"1": ["a"]}}, "bacd-"),
        ({"clashes": [["a", "c"]]}, "abdc-"),
        ({"limits": {"*": {"X": [0, 0]}, "2": {}}}, "cadb-"),
        ({"limits": {"2": {"Y": [2, 2]}}}, "acbd-"),
        ({"limits": {"1": {"Y": [3, 3]}}}, "cadb-"),
        ({"taken": ["d", None]}, "d-abc"),
        ({"keepers": {4: "a"}}, "bcda-"),
        ({"keepers": {5: "b"}, "limits": {"1": {"X": [0, 1]}}}, "cad-b"),
    ],
)
def test_each_rule(rules, expected):
    draft = Instance(order="12121", rankings=[list("abcd")] * 2, groups=GROUPS, **rules)
    assert "".join(item or "-" for item in history(draft)) == expected


def history_by_the_book(draft):
    """The rules as docs/instance.md words them, with nothing remembered between turns."""
    picks = dict(enumerate(draft.taken, 1)) | dict(draft.keepers)
    for turn, agent in enumerate(draft.order, 1):
        if turn in picks:
            continue
        held = [item for at, item in picks.items() if item and draft.order[at - 1] == agent]
        turns_left = sum(who == agent for at, who in enumerate(draft.order, 1) if at not in picks)
        groups = [draft.groups.get(item) for item in held]
        limits = draft.limits_of(agent).items()
        unmet = {group: max(0, low - groups.count(group)) for group, (low, _) in limits}
        full = [group for group, (_, high) in limits if groups.count(group) >= high]
        options = [
            item
            for item in draft.ranking_of(agent)
            if list(picks.values()).count(item) < draft.seats.get(item, 1)
            and item not in held
            and not any({item, other} == set(pair) for other in held for pair in draft.clashes)
            and item not in draft.banned.get(agent, ())
            and draft.groups.get(item) not in full
            and (sum(unmet.values()) < turns_left or unmet.get(draft.groups.get(item)))
        ]
        picks[turn] = options[0] if options else None
    return [picks[turn + 1] for turn in range(len(draft.order))]


@settings(max_examples=1000)
@given(seeds)
def test_the_simulator_follows_the_rules_as_written(seed):
    draft = random_mix(random.Random(seed))
    assert history(draft) == history_by_the_book(draft)


@given(seeds)
def test_a_lineup_counts_the_best_assignment(seed):
    draft = random_draft(random.Random(seed), ["lineup"], most_items=6)
    values, lineup = draft.values_of("1"), draft.lineup
    options = [[None, *(i for i in values if draft.groups.get(i) in slot)] for slot in lineup.slots]
    best = max(
        sum(value * (1 if item in starters else lineup.bench) for item, value in values.items())
        for starters in product(*options)
    )
    assert draft.utility("1", draft.items) == best
