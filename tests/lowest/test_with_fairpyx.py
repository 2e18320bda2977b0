"""fairpyx needs NumPy 1, so .ci/lowest runs these."""

import random
from importlib import import_module

import pytest
from hypothesis import given

import seqalloc
from tests.drafts import random_draft, seeds
from tests.formats.test_fairpyx import COURSES

fairpyx = pytest.importorskip("fairpyx")


def test_an_instance_of_fairpyx_is_read_as_its_arguments_are():
    expected = seqalloc.to_fairpyx(seqalloc.from_fairpyx(COURSES))
    assert seqalloc.to_fairpyx(seqalloc.from_fairpyx(fairpyx.Instance(**COURSES))) == expected


@given(seeds)
def test_fairpyx_plays_what_we_write_as_we_do(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, ["short lists", "seats", "clashes", "banned"])
    draft = draft.with_scoring("borda")  # fairpyx breaks ties by chance
    if not draft.order:
        return
    theirs = fairpyx.divide(
        import_module("fairpyx.algorithms.picking_sequence").picking_sequence,
        instance=fairpyx.Instance(**seqalloc.to_fairpyx(draft)),
        agent_order=list(draft.order),
    )
    ours = seqalloc.simulate(draft).bundles
    assert {agent: sorted(items) for agent, items in ours.items()} == theirs
