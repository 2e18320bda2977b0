import random
from itertools import islice, permutations, product

import pytest
from hypothesis import given

from seqalloc import InputError, paper, simulate
from tests.drafts import seeds
from tests.paper.examples import EXAMPLE_1, optimum_under, random_problem

PROBLEM_1 = paper.Problem.of(EXAMPLE_1, "1")


@given(seeds)
def test_segments_end_at_each_non_manipulator(seed):
    policy = random_problem(seed)[1].policy
    *nontrivial, trivial = paper.segments(policy, "1")
    assert sum(nontrivial, ()) + trivial == policy
    assert tuple(segment[-1] for segment in nontrivial) == paper.core(policy, "1")
    assert set(trivial).union(*(segment[:-1] for segment in nontrivial)) <= {"1"}


@given(seeds)
def test_dominated_policies_are_exactly_those_dominated(seed):
    policy = random_problem(seed)[1].policy
    listed = list(paper.dominated_policies(policy, "1"))
    assert listed[0] == policy
    assert sorted(listed) == sorted(
        other for other in set(permutations(policy)) if paper.dominates(policy, other, "1")
    )


def test_domination_needs_the_same_core_and_length():
    assert paper.dominates("1231", "2131", "1")
    assert not paper.dominates("1231", "3121", "1")
    assert not paper.dominates("123", "1231", "1")
    assert not paper.dominates("1221", "2112", "1")


def test_dominated_policies_are_listed_lazily():
    first = list(islice(paper.dominated_policies("12" * 3000, "1"), 2))
    assert first[1][-2:] == ("2", "1")


@given(seeds)
def test_allocation_sequence_is_the_simulators(seed):
    draft, problem = random_problem(seed)
    strategy = random.Random(seed).sample(draft.items, len(draft.items))
    picks = simulate(draft, {"1": strategy}).picks
    assert paper.allocation_sequence(problem, strategy) == tuple(pick[1:] for pick in picks)


def test_feasible_sequences_are_those_of_some_strategy():
    associated = {paper.allocation_sequence(PROBLEM_1, order) for order in permutations("abcde")}
    for items in product("abcde", repeat=5):
        sequence = tuple(zip("13221", items, strict=True))
        strategy = paper.strategy_for(PROBLEM_1, sequence)
        assert paper.is_feasible(PROBLEM_1, sequence) == (sequence in associated)
        assert strategy is None or paper.allocation_sequence(PROBLEM_1, strategy) == sequence
    assert paper.is_feasible(PROBLEM_1, [("1", "e"), ("3", "b")])
    assert not paper.is_feasible(PROBLEM_1, [("3", "e")])


def test_considered_items_are_above_the_last_one_taken():
    sequence = paper.allocation_sequence(PROBLEM_1, "bacde")
    assert paper.considered(PROBLEM_1, sequence[:2], "2") == ()
    assert paper.considered(PROBLEM_1, sequence[:3], "2") == ()
    assert paper.considered(PROBLEM_1, sequence[:4], "2") == ("c", "b", "e")


def test_invariance_needs_all_three_conditions():
    sequence = [("1", "a"), ("2", "b"), ("2", "c")]
    assert paper.in_invariance_relation(sequence, [("2", "a"), ("1", "b"), ("2", "c")], "1")
    for other in ("1a 1b 2c", "1d 2b 2c", "1a 2c 2b"):
        assert not paper.in_invariance_relation(sequence, [*map(tuple, other.split())], "1")


def test_greedy_takes_the_next_non_manipulators_favourite():
    greedy = paper.greedy_alg(PROBLEM_1)
    assert [item for _, item in greedy] == list("ebcda")
    assert paper.is_greedy(PROBLEM_1, greedy[:2])
    assert not paper.is_greedy(PROBLEM_1, paper.allocation_sequence(PROBLEM_1, "bacde"))


@given(seeds)
def test_crucial_means_that_every_dominated_policy_is_worse(seed):
    draft, problem = random_problem(seed)
    own, *later = (optimum_under(draft, p) for p in paper.dominated_policies(problem.policy, "1"))
    assert paper.is_crucial(problem) == all(optimum < own for optimum in later)


@given(seeds)
def test_corresponding_crucial_instance_keeps_the_optimum(seed):
    draft, problem = random_problem(seed)
    crucial = paper.crucial_instance(problem)
    own, *later = (optimum_under(draft, p) for p in paper.dominated_policies(crucial.policy, "1"))
    assert paper.dominates(problem.policy, crucial.policy, "1")
    assert own == optimum_under(draft, problem.policy)
    assert all(optimum < own for optimum in later)


@pytest.mark.parametrize(
    "call",
    [
        lambda: PROBLEM_1.with_policy("13229"),
        lambda: PROBLEM_1.with_policy("132211"),
        lambda: paper.allocation_sequence(PROBLEM_1, ["z"]),
        lambda: paper.considered(PROBLEM_1, [], "9"),
        lambda: paper.tight_example(0),
        lambda: paper.tight_example(0.6),
        lambda: paper.tight_example(float("nan")),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()
