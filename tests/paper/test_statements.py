"""The paper's lemmas and theorems on small instances, and the places where its text is wrong."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given

from seqalloc import Instance, paper, solve
from tests.drafts import best_utility, reachable_bundles, seeds
from tests.paper.examples import EXAMPLE_1, GREED_BY_VALUE_FAILS, optimum_under, random_problem


def worth(problem, sequence):
    return problem.utility(paper.bundle_of(sequence, "1"))


def bundle_under(problem, policy, strategy):
    sequence = paper.allocation_sequence(problem.with_policy(policy), strategy)
    return set(paper.bundle_of(sequence, "1"))


def greedy_sequences(problem):
    policies = paper.dominated_policies(problem.policy, "1")
    return [paper.greedy_alg(problem.with_policy(policy)) for policy in policies]


def pro(problem):
    """The sets pro(x, y, i_2, ..., i_n), straight from their definition."""
    sets = defaultdict(set)
    for sequence in greedy_sequences(problem):
        ends = [length for length, step in enumerate(sequence, 1) if step.agent != "1"]
        for x, length in enumerate([0, *ends]):
            last = dict(sequence[:length])
            places = [
                problem.rankings[agent].index(last[agent]) + 1 if agent in last else 0
                for agent in problem.non_manipulators
            ]
            sets[(x, length - x, *places)].add(sequence[:length])
    return sets


def test_example_1():
    result = solve(EXAMPLE_1, "1", "opt")
    assert (set(result.truthful_bundle), set(result.bundle)) == ({"a", "d"}, {"a", "b"})
    assert paper.crucial_instance(paper.Problem.of(EXAMPLE_1, "1")).policy == tuple("32121")


def test_greed_by_value_is_not_optimal():
    bundles = paper.reachable_bundles(GREED_BY_VALUE_FAILS, "1")
    assert bundles == {frozenset("ad"), frozenset("bc"), frozenset("bd")}
    result = solve(GREED_BY_VALUE_FAILS, "1", "opt")
    assert (result.truthful_utility, result.utility) == (Fraction("4.1"), 5)


def test_lemma_1_first_claim_is_false():
    draft = Instance(
        order="3122313",
        rankings={"2": list("eabdcgf"), "3": list("acgbefd")},
        values={"1": dict(zip("abcdefg", [11, 10, 9, 7, 6, 5, 2], strict=True))},
    )
    problem = paper.Problem.of(draft, "1")
    assert paper.dominates("3122313", "3221313", "1")
    assert problem.utility(bundle_under(problem, "3122313", "abcdefg")) == 15
    assert problem.utility(bundle_under(problem, "3221313", "abcdefg")) == 16


@given(seeds)
def test_lemma_1_second_claim(seed):
    draft, problem = random_problem(seed)
    strategy = random.Random(seed).sample(draft.items, len(draft.items))
    for policy in paper.dominated_policies(problem.policy, "1"):
        later = problem.with_policy(policy)
        sequence = paper.allocation_sequence(later, strategy)
        carried = paper.strategy_for(later, sequence)
        assert bundle_under(problem, problem.policy, carried) == set(paper.bundle_of(sequence, "1"))


@given(seeds)
def test_lemma_2_with_the_strategy_in_the_new_picking_order(seed):
    draft, problem = random_problem(seed)
    strategy = random.Random(seed).sample(draft.items, len(draft.items))
    sequence = paper.allocation_sequence(problem, strategy)
    for i in paper.position_vector(problem.policy, "1"):
        step = sequence[i - 1]
        for j in range(i + 1, len(sequence) + 1):
            seen = [paper.considered(problem, sequence[:j], a) for a in problem.non_manipulators]
            moved = (*sequence[: i - 1], *sequence[i:j], step, *sequence[j:])
            is_feasible = paper.is_feasible(problem.with_policy(paper.policy_of(moved)), moved)
            assert is_feasible == all(step.item not in items for items in seen)


def test_lemma_2_is_false_for_the_same_strategy():
    draft = Instance(order="11212", rankings={"1": list("abcde"), "2": list("bcdea")})
    problem = paper.Problem.of(draft, "1")
    assert "a" not in paper.considered(problem, paper.allocation_sequence(problem, "abcde"), "2")
    assert bundle_under(problem, "11212", "abcde") == {"a", "b", "d"}
    assert bundle_under(problem, "12112", "abcde") == {"a", "c", "d"}


@given(seeds)
def test_corollary_1_when_the_bundle_is_listed_first(seed):
    draft, problem = random_problem(seed)
    crucial = paper.crucial_instance(problem)
    strategy = paper.strategy_for(crucial, paper.greedy_alg(crucial))
    assert worth(problem, paper.allocation_sequence(problem, strategy)) == best_utility(draft, "1")


def test_corollary_1_is_false_for_other_strategies():
    problem = paper.Problem.of(EXAMPLE_1, "1")
    assert bundle_under(problem, "32121", "ebacd") == {"a", "b"}
    assert bundle_under(problem, "13221", "ebacd") == {"a", "e"}


def test_a_dominated_crucial_instance_may_have_a_lower_optimum():
    assert paper.is_crucial(paper.Problem.of(EXAMPLE_1, "1").with_policy("32211"))
    assert optimum_under(EXAMPLE_1, "32211") < optimum_under(EXAMPLE_1, "13221")


@given(seeds)
def test_lemmas_3_and_4_greedy_solves_crucial_instances(seed):
    draft, problem = random_problem(seed)
    crucial = paper.crucial_instance(problem)
    assert worth(problem, paper.greedy_alg(crucial)) == optimum_under(draft, crucial.policy)


@given(seeds)
def test_lemma_5_for_a_best_policy_that_dominates_no_other(seed):
    draft, problem = random_problem(seed)
    sequences = greedy_sequences(problem)
    assert max(worth(problem, sequence) for sequence in sequences) == best_utility(draft, "1")
    best = [paper.policy_of(s) for s in sequences if worth(problem, s) == best_utility(draft, "1")]
    for policy in best:
        is_last = not any(paper.dominates(policy, other, "1") for other in best if other != policy)
        assert paper.is_crucial(problem.with_policy(policy)) == is_last


def test_lemma_5_is_false_among_ties():
    draft = Instance(order="12", rankings={"2": ["a", "b"]}, values={"1": {"a": 1, "b": 1}})
    problem = paper.Problem.of(draft, "1")
    assert [worth(problem, sequence) for sequence in greedy_sequences(problem)] == [1, 1]
    assert not paper.is_crucial(problem)


@given(seeds)
def test_lemmas_6_and_7_sequences_with_one_key_are_invariant_and_exchangeable(seed):
    _, problem = random_problem(seed)
    wholes = greedy_sequences(problem)
    for partials in pro(problem).values():
        for first, second in permutations(partials, 2):
            assert paper.in_invariance_relation(first, second, "1")
            whole = next(whole for whole in wholes if whole[: len(first)] == first)
            exchanged = second + whole[len(first) :]
            assert paper.is_feasible(problem.with_policy(paper.policy_of(exchanged)), exchanged)


@given(seeds)
def test_algorithm_1_keeps_the_best_of_each_set(seed):
    _, problem = random_problem(seed)
    table, sets = paper.opt_table(problem), pro(problem)
    assert table.keys() == sets.keys()
    for key, sequence in table.items():
        assert sequence in sets[key]
        assert worth(problem, sequence) == max(worth(problem, other) for other in sets[key])


@given(seeds)
def test_lemmas_8_and_9_completions_are_greedy_and_one_is_optimal(seed):
    draft, problem = random_problem(seed)
    last_x = len(paper.core(problem.policy, "1"))
    table = paper.opt_table(problem)
    completions = {paper.opt_star(problem, table[key]) for key in table if key[0] == last_x}
    assert completions <= set(greedy_sequences(problem))
    assert max(worth(problem, sequence) for sequence in completions) == best_utility(draft, "1")
    assert worth(problem, paper.optimal_sequence(problem)) == best_utility(draft, "1")


def test_theorem_10_the_table_is_polynomial_where_the_policies_are_not():
    draft = Instance(order="12" * 20, rankings={"1": list(range(40)), "2": list(range(40))[::-1]})
    assert len(paper.opt_table(paper.Problem.of(draft, "1"))) < 41**2


@given(seeds)
def test_theorem_11_the_truth_gets_half(seed):
    draft, _ = random_problem(seed)
    draft = draft.replace(values={"1": {i: abs(v) ** 3 for i, v in draft.values["1"].items()}})
    result = solve(draft, "1", "truthful")
    assert paper.half_guarantee_applies(draft, "1")
    assert result.upper_bound == 2 * result.utility >= best_utility(draft, "1")


@pytest.mark.parametrize("epsilon", ["1/2", "1/10", "1/7", "1e-30"])
def test_the_half_is_tight(epsilon):
    small = Fraction(epsilon)
    draft = paper.tight_example(small)
    result = solve(draft, "1", "opt")
    assert (result.truthful_utility, result.utility) == (1 + small, 2 - small)
    assert reachable_bundles(draft, "1") == paper.reachable_bundles(draft, "1")
