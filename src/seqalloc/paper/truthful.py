"""The truth as a 1/2-approximation (Theorem 11), and the bounds that need no search."""

from seqalloc.base.budget import Budget
from seqalloc.base.errors import InputError
from seqalloc.base.numbers import Exact, Number, checked_number, exact
from seqalloc.model.instance import Instance, require_instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate
from seqalloc.paper.problem import rules_beyond_paper


def half_guarantee_applies(instance: Instance, agent: str | int) -> bool:
    """Whether Theorem 11 holds: the paper's rules, no negative value, and a truth sorted by value.

    >>> half_guarantee_applies(tight_example(0.1), "1")
    True
    """
    require_instance(instance)
    name = instance.agent_named(agent)
    values = instance.values_of(name)
    reported = [values[item] for item in instance.truthful_ranking(name)]
    return (
        not rules_beyond_paper(instance, name)
        and min(reported, default=0) >= 0
        and reported == sorted(reported, reverse=True)
    )


def tight_example(epsilon: Number) -> Instance:
    """The draft in which the truth gets agent 1 only 1 + ε, and the best response 2 − ε.

    >>> from seqalloc import solve
    >>> result = solve(tight_example(0.01), "1", "opt")
    >>> float(result.truthful_utility), float(result.utility)
    (1.01, 1.99)
    """
    small = exact(checked_number(epsilon, "epsilon"))
    if not 0 < small <= 1 - small:
        raise InputError(f"epsilon is {epsilon}", "give more than 0 and at most 0.5")
    return Instance(
        items=["g1", "g2", "g3"],
        order="121",
        rankings={"2": ["g2", "g3", "g1"]},
        values={"1": {"g1": 1, "g2": 1 - small, "g3": small}},
    )


def truthful_utility(instance: Instance, agent: str) -> Exact:
    allocation = simulate(instance, {agent: instance.truthful_ranking(agent)})
    return instance.utility(agent, allocation.bundles[agent])


def unopposed_bound(instance: Instance, agent: str) -> Exact:
    """True under every rule: the best open items, in their best slots, if no one else picked."""
    board = Board(instance)
    lineup = instance.lineup or Lineup((), bench=1)
    slots = set(zip(lineup.weights, lineup.fallbacks, strict=True))
    gains = {
        item: max(0, lineup.bench * value, *(weight * (value - floor) for weight, floor in slots))
        for item, value in instance.values_of(agent).items()
    }
    best = sorted((gains[item] for item in board.open_items(agent)), reverse=True)
    taken = [*(gains[item] for item in board.held[agent]), *best[: board.turns_left[agent]]]
    return instance.utility(agent, ()) + sum(taken)


def bound_without_search(instance: Instance, agent: str) -> Exact:
    """The better of `unopposed_bound` and, where it applies, Theorem 11."""
    bound = unopposed_bound(instance, agent)
    if half_guarantee_applies(instance, agent):
        return min(bound, 2 * truthful_utility(instance, agent))
    return bound


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `truthful`."""
    if half_guarantee_applies(instance, agent):
        return Finding((), 2 * truthful_utility(instance, agent))
    return Finding((), unopposed_bound(instance, agent))
