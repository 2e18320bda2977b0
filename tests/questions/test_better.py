import random

from hypothesis import given, settings

from seqalloc import better_than_truth, solve
from tests.drafts import best_utility, random_mix, seeds
from tests.paper.examples import crowded_draft


@settings(max_examples=300)
@given(seeds)
def test_finds_an_improvement_exactly_when_there_is_one(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    answer, optimum = better_than_truth(draft, "1"), best_utility(draft, "1")
    assert answer.exists == (optimum > answer.result.truthful_utility)
    assert answer.result.utility <= optimum <= answer.result.upper_bound


def test_stops_before_the_proof():
    draft = crowded_draft(8, 25)
    answer = better_than_truth(draft, "4")
    assert answer.exists
    assert answer.result.states < solve(draft, "4").states
    assert "first improvement" in answer.summary()


def test_a_limit_leaves_the_question_open():
    answer = better_than_truth(crowded_draft(8, 25), "4", time_limit=0)
    assert answer.to_dict()["better_than_truth"] is None
    assert "time limit" in answer.summary()
