"""The instances with known answers, and small random problems in the paper's model."""

import random

from seqalloc import Instance
from seqalloc.paper import Problem
from tests.drafts import best_utility, random_draft

EXAMPLE_1 = Instance(
    order="13221", rankings={"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
)
GREED_BY_VALUE_FAILS = Instance(
    items=list("abcd"),
    order="1231",
    rankings={"2": list("cdab"), "3": list("abcd")},
    values={"1": {"a": 3.1, "b": 3, "c": 2, "d": 1}},
)


def random_problem(seed):
    """A draft with no spare turns, and the problem of its agent 1."""
    draft = random_draft(random.Random(seed), most_items=7)
    draft = draft.replace(order=draft.order[: len(draft.items)])
    return draft, Problem.of(draft, "1")


def optimum_under(draft, policy):
    return best_utility(draft.replace(order=policy), "1")


def crowded_draft(agents, rounds, seed=0):
    """A snake draft that is too large for the plain searches."""
    rng = random.Random(seed)
    items = range(agents * rounds + 20)
    rankings = [sorted(items, key=lambda item: item + rng.gauss(0, 20)) for _ in range(agents)]
    return Instance(rankings=rankings, order="snake", rounds=rounds)
