"""Allocation sequences (Sections 2 and 4): feasibility, "considered", and invariance.

A sequence is a list of `(agent, item)` pairs, and may be partial.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import NamedTuple

from seqalloc.base.checks import check_known
from seqalloc.base.errors import unknown
from seqalloc.paper.problem import Policy, Problem


class Step(NamedTuple):
    """One allocation."""

    agent: str
    item: str


Steps = Sequence[tuple[str, str]]


class RemainingItems:
    """The items not yet allocated. Each ranking is read once, so a whole run is linear."""

    def __init__(self, rankings: Mapping[str, Iterable[str]]) -> None:
        self._gone: set[str] = set()
        self._remaining: dict[str, Iterator[str]] = {
            agent: filterfalse(self._gone.__contains__, ranking)
            for agent, ranking in rankings.items()
        }

    def take_favourite_of(self, agent: str) -> str:
        item = next(self._remaining[agent])
        self._gone.add(item)
        return item


def allocation_sequence(problem: Problem, strategy: Iterable[str]) -> tuple[Step, ...]:
    """The sequence associated with a picking strategy. The truth completes a partial strategy.

    >>> from seqalloc.paper import tight_example
    >>> problem = Problem.of(tight_example(0.1), "1")
    >>> [tuple(step) for step in allocation_sequence(problem, ["g2"])]
    [('1', 'g2'), ('2', 'g3'), ('1', 'g1')]
    """
    report = (*strategy, *problem.rankings[problem.manipulator])
    check_known(report, problem.values, "item", "the strategy", ())
    pool = RemainingItems({**problem.rankings, problem.manipulator: report})
    return tuple(Step(agent, pool.take_favourite_of(agent)) for agent in problem.policy)


def policy_of(sequence: Steps) -> Policy:
    """The policy associated with a sequence."""
    return tuple(agent for agent, _ in sequence)


def bundle_of(sequence: Steps, agent: str) -> tuple[str, ...]:
    """The agent's items, in picking order."""
    return tuple(item for picker, item in sequence if picker == agent)


def strategy_for(problem: Problem, sequence: Steps) -> tuple[str, ...] | None:
    """A picking strategy under which the problem starts with `sequence`; None if there is none.

    It lists the bundle first, so it gets the same bundle under every dominating policy (Lemma 1).
    """
    bundle = bundle_of(sequence, problem.manipulator)
    if not is_prefix(sequence, allocation_sequence(problem, bundle)):
        return None
    return tuple(dict.fromkeys(bundle + problem.rankings[problem.manipulator]))


def is_feasible(problem: Problem, sequence: Steps) -> bool:
    """Whether some picking strategy is associated with the sequence.

    >>> from seqalloc.paper import tight_example
    >>> problem = Problem.of(tight_example(0.1), "1")
    >>> [is_feasible(problem, [("1", "g1"), ("2", item)]) for item in ("g2", "g3")]
    [True, False]
    """
    return strategy_for(problem, sequence) is not None


def is_prefix(sequence: Steps, whole: Sequence[Step]) -> bool:
    return [tuple(step) for step in sequence] == list(whole[: len(sequence)])


def considered(problem: Problem, sequence: Steps, agent: str) -> tuple[str, ...]:
    """The items that the agent ranks above the last one that the sequence allocates to it."""
    if agent not in problem.rankings:
        raise unknown("agent", agent, problem.rankings)
    bundle, ranking = bundle_of(sequence, agent), problem.rankings[agent]
    check_known(bundle, problem.values, "item", "the sequence", ())
    return ranking[: ranking.index(bundle[-1])] if bundle else ()


def in_invariance_relation(first: Steps, second: Steps, manipulator: str) -> bool:
    """Definition 2: equal counts by agent, equal items, and each non-manipulator's last item."""

    def invariants(sequence: Steps) -> tuple[object, ...]:
        return (
            Counter(policy_of(sequence)),
            {item for _, item in sequence},
            {agent: item for agent, item in sequence if agent != manipulator},
        )

    return invariants(first) == invariants(second)
