"""GreedyAlg on every dominated policy (Lemma 5): exact, and exponential in the turns."""

from seqalloc.base.budget import Budget
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.paper.greedy import greedy_alg
from seqalloc.paper.policies import dominated_policies
from seqalloc.paper.problem import Problem
from seqalloc.paper.search import Search
from seqalloc.paper.sequences import bundle_of


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `dominated`."""
    problem = Problem.of(instance, agent)
    search = Search(instance, agent, budget)
    bytes_held = 200 * len(instance.items)  # one policy and its sequence at a time

    def explore() -> None:
        for policy in dominated_policies(problem.policy, agent):
            search.visit(bytes_held)
            bundle = bundle_of(greedy_alg(problem.with_policy(policy)), agent)
            search.offer(bundle, problem.utility(bundle))

    return search.run(explore)
