"""GreedyAlg (Section 3): always take what the next non-manipulator is about to take."""

from seqalloc.base.budget import Budget
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.paper.policies import segments
from seqalloc.paper.problem import Problem
from seqalloc.paper.sequences import RemainingItems, Step, Steps, bundle_of, is_prefix
from seqalloc.paper.truthful import bound_without_search


def greedy_alg(problem: Problem) -> tuple[Step, ...]:
    """The greedy allocation sequence, in linear time. It is optimal for a crucial instance.

    >>> from seqalloc.paper import tight_example
    >>> bundle_of(greedy_alg(Problem.of(tight_example(0.1), "1")), "1")
    ('g2', 'g1')
    """
    pool = RemainingItems(problem.rankings)
    # Every turn follows the ranking of its segment's last agent: in the trivial one, the truth.
    return tuple(
        Step(agent, pool.take_favourite_of(segment[-1]))
        for segment in segments(problem.policy, problem.manipulator)
        for agent in segment
    )


def is_greedy(problem: Problem, sequence: Steps) -> bool:
    """Whether GreedyAlg starts with the (partial) sequence."""
    return is_prefix(sequence, greedy_alg(problem))


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `greedy`. It may do worse than the truth."""
    bundle = bundle_of(greedy_alg(Problem.of(instance, agent)), agent)
    return Finding(bundle, bound_without_search(instance, agent), states=1)
