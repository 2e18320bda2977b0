"""Crucial instances (Definition 1): those in which no turn of the manipulator can wait."""

from seqalloc.paper.opt import optimal_sequence
from seqalloc.paper.policies import one_step_later
from seqalloc.paper.problem import Policy, Problem
from seqalloc.paper.sequences import bundle_of, policy_of


def is_crucial(problem: Problem) -> bool:
    """Whether every other dominated policy has a worse optimum.

    It runs OPT, without limits, once for each of the manipulator's turns.
    """
    return _later_at_no_loss(problem) is None


def crucial_instance(problem: Problem) -> Problem:
    """A corresponding crucial instance: dominated by the problem, crucial, and with its optimum.

    >>> from seqalloc import Instance
    >>> rankings = {"1": list("abcde"), "2": list("cbeda"), "3": list("ebdca")}
    >>> problem = Problem.of(Instance(order="13221", rankings=rankings), "1")
    >>> is_crucial(problem), "".join(crucial_instance(problem).policy)
    (False, '32121')
    """
    while (policy := _later_at_no_loss(problem)) is not None:
        problem = problem.with_policy(policy)
    return problem


def _later_at_no_loss(problem: Problem) -> Policy | None:
    """Some other dominated policy that has the same optimum, if there is one."""
    manipulator = problem.manipulator
    optimum = problem.utility(bundle_of(optimal_sequence(problem), manipulator))
    # Optima never rise as turns move later (Lemma 1), so single steps are enough to look at.
    for policy in one_step_later(problem.policy, manipulator):
        sequence = optimal_sequence(problem.with_policy(policy))
        if problem.utility(bundle_of(sequence, manipulator)) == optimum:
            return policy_of(sequence)
    return None
