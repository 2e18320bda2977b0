"""The plan of a search under wider rules."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np

from seqalloc.engine.standing import Standing, Stop
from seqalloc.engine.wide.certain import make_knowledge
from seqalloc.engine.wide.explore import Workspace, explore
from seqalloc.engine.wide.flow import make_network
from seqalloc.engine.wide.outlook import GapWatch
from seqalloc.engine.wide.problem import Puzzle
from seqalloc.engine.wide.rounding import rounded_against, rounded_up, unit_for
from seqalloc.engine.wide.tree import NODES, VISITS, WAITING, add_node, grown, make_tree
from seqalloc.engine.wide.world import NONE, signature_length

_BYTES_PER_NODE = 56
_BYTES_PER_AGENT_AND_ITEM = 32
_WORK_PER_CALL = 3_000_000  # a few hundredths of a second
_WORK_OF_GUESSING = 100_000_000


def search(problem: Puzzle, evaluate: Callable[[list[int]], int], standing: Standing) -> None:
    """The problem's amounts are Python integers, and `evaluate` gives a bundle's exact worth.

    The standing's strategy is a whole bundle throughout.
    """
    turns = int(problem.rules.turns_before[-1])
    unit = unit_for(problem.worth, turns)
    # What rounding hides is left to the last two steps.
    slop = 2 * (turns + len(problem.worth.held)) + 1 if unit > 1 else 0
    rounded = problem._replace(worth=rounded_up(problem.worth, unit))

    def improve(
        problem: Puzzle, unit: int, slop: int, visits: int = 2**62, proves: bool = True
    ) -> None:
        walk, outlook = _Walk(problem, standing, standing.bound // unit + slop), GapWatch()
        while True:
            floor = standing.value // unit + slop
            top = walk.top(floor)
            if proves:
                standing.tighten(top * unit)
            standing.checkpoint()
            if problem.needs_certainty and outlook.is_hopeless(standing.budget, top - floor):
                raise Stop("outlook")
            if top == floor or walk.visits >= visits:
                return
            for bundle in walk.step(floor, visits - walk.visits):
                standing.offer(evaluate(bundle), bundle)

    if problem.needs_certainty:
        improve(rounded, unit, slop, visits=len(problem.worth.shapes))
        # Deadlines without claims prove nothing here, but they lead to good bundles quickly.
        guess = rounded._replace(needs_certainty=False)
        improve(guess, unit, slop, _WORK_OF_GUESSING // _work_per_visit(problem), proves=False)
    improve(rounded, unit, slop)
    if _survives_rounding(problem, unit, slop, standing):
        standing.tighten(standing.value)
    else:
        improve(problem, 1, 0)


def _survives_rounding(problem: Puzzle, unit: int, slop: int, standing: Standing) -> bool:
    """Whether the best bundle is still best when all rounding goes against it."""
    rounding = rounded_against(problem.worth, unit, standing.strategy, standing.value)
    if rounding is None:
        return False
    worth, floor = rounding
    walk = _Walk(problem._replace(worth=worth), standing, standing.bound // unit + slop)
    while walk.top(floor) > floor:
        standing.checkpoint()
        if walk.step(floor):
            return False
    return True


def _work_per_visit(problem: Puzzle) -> int:
    rules = problem.rules
    return 4 * len(rules.picker) + len(rules.group) * (int(rules.turns_before[-1]) + 1)


class _Walk:
    """One tree, explored a little at a time."""

    def __init__(self, problem: Puzzle, standing: Standing, bound: int) -> None:
        self.problem, self.standing = problem, standing
        self.fixed_bytes = _BYTES_PER_AGENT_AND_ITEM * problem.start.closed.size
        standing.checkpoint(self.fixed_bytes)
        self.desk = _make_desk(problem)
        shapes = len(problem.worth.shapes)
        self.tree = grown(make_tree(problem.worth.bench), 1024 + len(problem.latest) + shapes)
        for shape in range(shapes):
            add_node(self.tree, NONE, NONE, shape, bound)
        self.kernel: Any = explore
        self.quota = max(1, _WORK_PER_CALL // _work_per_visit(problem))
        if problem.worth.bench.dtype == object:
            self.kernel, self.quota = vars(explore)["in_python"], 1

    @property
    def visits(self) -> int:
        return int(self.tree.counts[VISITS])

    def top(self, floor: int) -> int:
        """A bound on all that is still to be explored."""
        tree = self.tree
        return max(floor, int(tree.bound[tree.heap[0]])) if tree.counts[WAITING] else floor

    def step(self, floor: int, most_visits: int = 2**62) -> list[list[int]]:
        """Explore on, and return any bundles that may beat `floor`."""
        capacity, visits = len(self.tree.heap), self.visits
        if self.tree.counts[NODES] + len(self.problem.latest) > capacity:
            self.standing.checkpoint(self.fixed_bytes + 3 * _BYTES_PER_NODE * capacity)
            self.tree = grown(self.tree, 2 * capacity)
        arguments = self.problem, self.desk, self.tree, floor, min(self.quota, most_visits)
        has_found = self.kernel(*arguments)
        self.standing.states += self.visits - visits
        rows = self.desk.bundles.tolist() if has_found else []
        return [row[: row.index(NONE)] for row in rows if row[0] != NONE]


def _make_desk(problem: Puzzle) -> Workspace:
    start, worth = problem.start, problem.worth
    items, turns = len(start.copies), int(problem.rules.turns_before[-1])
    return Workspace(
        world=deepcopy(start),
        other_world=deepcopy(start),
        known=make_knowledge(start),
        net=make_network(worth, turns),
        claims=np.zeros((2, turns), np.int64),
        deadlines=np.zeros((2, items), np.int64),
        lost=np.zeros(items, np.int64),
        signatures=np.zeros((2, signature_length(start)), np.int32),
        bonuses=np.zeros((2, worth.shapes.shape[1], worth.shapes.max()), worth.bench.dtype),
        best_left=np.zeros(worth.shapes.shape[1], worth.bench.dtype),
        bundles=np.zeros((2, turns + 1), np.int64),
    )
