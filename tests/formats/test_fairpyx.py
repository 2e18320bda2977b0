import json
import random

import numpy as np
import pytest
from hypothesis import given

import seqalloc
from tests.drafts import random_draft, seeds

COURSES = {
    "valuations": {"A": {"x": 9, "y": 5, "z": 1}, "B": {"x": 3, "z": 7}, "C": {"x": 4, "y": 2}},
    "agent_capacities": {"A": 3, "B": 1, "C": 2},
    "item_capacities": {"x": 2, "y": 3, "z": 2},
    "agent_conflicts": {"C": ["x"]},
    "item_conflicts": {"x": ["y"], "y": ["x"]},
}


def test_load_knows_the_json_and_cycles_until_capacities_are_used(read):
    draft = read(json.dumps(COURSES), name="courses.json")
    assert draft == seqalloc.from_fairpyx(COURSES)
    assert "".join(draft.order) == "ABCACA"
    assert seqalloc.simulate(draft).bundles == {"A": ("x", "z"), "B": ("z",), "C": ("y",)}


def test_other_orders_keep_to_the_capacities(read):
    text = json.dumps(COURSES)
    assert "".join(read(text, order="snake").order) == "ABCCAA"
    assert "".join(read(text, rounds=1).order) == "ABC"
    assert "".join(read(text, agents=2).order) == "ABAA"
    assert "".join(seqalloc.from_fairpyx(COURSES, ["C", "A", "A"]).order) == "CAACA"


def test_arrays_and_defaults():
    draft = seqalloc.from_fairpyx({"valuations": np.array([[1, 2], [3, 4]])})
    assert seqalloc.simulate(draft).bundles == {"0": ("1",), "1": ("0",)}


@given(seeds)
def test_there_and_back_gives_the_same_allocation(seed):
    draft = random_draft(random.Random(seed), ["short lists", "seats", "clashes", "banned"])
    data = json.loads(json.dumps(seqalloc.to_fairpyx(draft)))
    again = seqalloc.from_fairpyx(data, draft.order)
    assert seqalloc.simulate(again).bundles == seqalloc.simulate(draft).bundles


def test_what_cannot_be_carried_over_is_refused_or_noted(read):
    draft = seqalloc.from_fairpyx(COURSES)
    for change, message in [
        ({"taken": ["x"]}, "taken"),
        ({"rankings": {"A": ["z", "x"]}}, "not by its values"),
    ]:
        with pytest.raises(seqalloc.InputError, match=message):
            seqalloc.to_fairpyx(draft.replace(**change))
    assert "unknown key 'item_weights'" in read.refusal(json.dumps({**COURSES, "item_weights": 1}))
    text = json.dumps({**COURSES, "agent_conflicts": {"C": ["w"]}}, indent=0)
    line = text.splitlines().index('"w"') + 1
    assert f"line {line}: unknown item 'w'" in read.refusal(text)
    read(json.dumps({**COURSES, "item_conflicts": {"x": ["y"]}}))
    assert "hold both ways" in read.notes


def test_never_bans_by_value_in_a_file_that_is_no_table(read):
    text = json.dumps(COURSES)
    assert "".join(seqalloc.simulate(read(text, seats=3)).bundles["C"]) == "yz"
    assert read.notes.startswith("1 of 5 picks are items that the agent may not want")
    for never in (0, "blank"):
        assert read(text, never=never).banned == {"B": ("y",), "C": ("x", "z")}
    assert read(text, never=["1", "2.0"]).banned == {"A": ("z",), "C": ("x", "y")}
    assert "no agent has the answer 'Conflict'" in read.refusal(text, never="Conflict")
