"""The dynamic program (Section 5): Algorithm 1, and the two steps that follow it.

The table is keyed by (x, y, i_2, ..., i_n), as in the paper. Only its non-empty cells are kept,
so each cell is extended forwards, where Algorithm 1 looks backwards from every possible key.

Section 4 notes that equal counts and equal allocated items leave the same remaining problem. So, of
the cells that have the same items, a search extends only the best. `opt_table` extends them all.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from itertools import accumulate, islice

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.paper.greedy import greedy_alg
from seqalloc.paper.policies import core, policy_from, segments
from seqalloc.paper.problem import Problem
from seqalloc.paper.search import Search
from seqalloc.paper.sequences import Step, Steps, bundle_of

Key = tuple[int, ...]
# The utility; the allocated items, as bits numbered by the manipulator's ranking; and the
# position vector, which is all that GreedyAlg needs to rebuild the sequence.
Cell = tuple[Exact, int, tuple[int, ...]]
Layer = dict[Key, Cell]


def opt_table(problem: Problem) -> dict[Key, tuple[Step, ...]]:
    """Step 1: the partial sequence opt(x, y, i_2, ..., i_n), for each key where it is not ⊥.

    The i_j are in the order of `problem.non_manipulators`. This is for looking at small problems:
    it has no time or memory limit.

    >>> from seqalloc.paper import tight_example
    >>> for key, sequence in opt_table(Problem.of(tight_example(0.1), "1")).items():
    ...     print(key, [tuple(step) for step in sequence])
    (0, 0, 0) []
    (1, 0, 1) [('2', 'g2')]
    (1, 1, 2) [('1', 'g2'), ('2', 'g3')]
    """
    return {
        key: _sequence(problem, key, cell)
        for layer in _layers(problem, lambda cells: None, only_best=False)
        for key, cell in layer.items()
    }


def opt_star(problem: Problem, sequence: Steps) -> tuple[Step, ...]:
    """Step 2: a sequence with x = m', completed with the manipulator's best remaining items."""
    gone = {item for _, item in sequence}
    remaining = (item for item in problem.rankings[problem.manipulator] if item not in gone)
    rest = islice(remaining, len(problem.policy) - len(sequence))
    return (*(Step(*step) for step in sequence), *(Step(problem.manipulator, i) for i in rest))


def optimal_sequence(problem: Problem) -> tuple[Step, ...]:
    """Step 3: the best opt*. It is greedy for a dominated policy, and its bundle is optimal."""
    _, key, cell = max(_completions(problem, lambda cells: None), key=lambda entry: entry[0])
    return opt_star(problem, _sequence(problem, key, cell))


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `opt`. It holds two values of x at a time; `states` counts the cells."""
    problem = Problem.of(instance, agent)
    search = Search(instance, agent, budget)
    cell_bytes = _cell_bytes(problem)

    def explore() -> None:
        for utility, key, cell in _completions(problem, lambda n: search.visit(n * cell_bytes)):
            if utility > search.utility:
                sequence = opt_star(problem, _sequence(problem, key, cell))
                search.offer(bundle_of(sequence, agent), utility)

    return search.run(explore)


def _layers(problem: Problem, visit: Callable[[int], None], only_best: bool) -> Iterator[Layer]:
    """Algorithm 1: the cells for x = 0, 1, ..., m'. `visit` gets the number of cells held."""
    values = _values_by_bit(problem)
    bit_of = {item: bit for bit, item in enumerate(problem.rankings[problem.manipulator])}
    others = problem.non_manipulators
    column_of = {agent: column for column, agent in enumerate(others, start=2)}
    rankings = {agent: [bit_of[item] for item in problem.rankings[agent]] for agent in others}
    nontrivial = segments(problem.policy, problem.manipulator)[:-1]
    k = [0, *accumulate(len(segment) - 1 for segment in nontrivial)]

    layer: Layer = {(0, 0, *(0 for _ in others)): (0, 0, ())}
    best: dict[int, Key] = {0: next(iter(layer))}  # by allocated items
    yield layer
    for x, segment in enumerate(nontrivial, start=1):
        r, ranking = column_of[segment[-1]], rankings[segment[-1]]
        previous, previous_best, layer, best = layer, best, {}, {}
        for key, (utility, gone, positions) in previous.items():
            visit(len(previous) + len(layer))
            if only_best and key != previous_best[gone]:
                continue
            i_r, before, after = key[r], key[2:r], key[r + 1 :]
            # Each pass gives one more of agent r's first remaining items to the manipulator.
            for y in range(key[1], k[x] + 1):
                while gone >> ranking[i_r] & 1:
                    i_r += 1
                gone |= 1 << ranking[i_r]
                extended = (x, y, *before, i_r + 1, *after)
                if extended not in layer or utility > layer[extended][0]:
                    layer[extended] = (utility, gone, positions)
                if gone not in best or utility > layer[best[gone]][0]:
                    best[gone] = extended
                utility += values[ranking[i_r]]
                positions = (*positions, x + y)
        yield layer


def _completions(
    problem: Problem, visit: Callable[[int], None]
) -> Iterator[tuple[Exact, Key, Cell]]:
    """The utility of opt* for each cell with x = m', without building the sequences."""
    values = _values_by_bit(problem)
    k_1 = problem.policy.count(problem.manipulator)
    (last,) = deque(_layers(problem, visit, only_best=True), maxlen=1)
    for key, cell in last.items():
        visit(len(last))
        utility, gone, _ = cell
        remaining = (value for bit, value in enumerate(values) if not gone >> bit & 1)
        yield utility + sum(islice(remaining, k_1 - key[1])), key, cell


def _sequence(problem: Problem, key: Key, cell: Cell) -> tuple[Step, ...]:
    first_x = core(problem.policy, problem.manipulator)[: key[0]]
    return greedy_alg(problem.with_policy(policy_from(first_x, cell[2], problem.manipulator)))


def _values_by_bit(problem: Problem) -> list[Exact]:
    return [problem.values[item] for item in problem.rankings[problem.manipulator]]


def _cell_bytes(problem: Problem) -> int:
    """A high estimate: three tuples and their numbers, the bits, and dictionary entries."""
    entries = len(problem.rankings) + problem.policy.count(problem.manipulator)
    largest = max((abs(value.numerator) for value in problem.values.values()), default=0)
    return 400 + 12 * entries + sys.getsizeof(1 << len(problem.values)) + 2 * sys.getsizeof(largest)
