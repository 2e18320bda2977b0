"""The plan of a search under wider rules."""

import math
from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np

from seqalloc.engine.standing import Standing, Stop
from seqalloc.engine.wide.certain import make_knowledge
from seqalloc.engine.wide.explore import Desk, explore
from seqalloc.engine.wide.flow import make_network
from seqalloc.engine.wide.problem import Problem
from seqalloc.engine.wide.tree import NODES, VISITS, WAITING, add_node, grown, make_tree
from seqalloc.engine.wide.world import NONE, signature_length
from seqalloc.model.budget import Budget

_BYTES_PER_NODE = 56
_WORK_PER_CALL = 3_000_000  # a few hundredths of a second
_WORK_OF_GUESSING = 100_000_000
_SECONDS_BEFORE_GIVING_UP = 6
_HOPELESS_FACTOR = 100  # times the time limit
_MOST_DOUBLINGS = 20  # a longer limit is taken as a wish to go on


class WideSearch:
    """`evaluate` gives a bundle's exact worth. The problem's amounts are Python integers."""

    def __init__(
        self, problem: Problem, evaluate: Callable[[list[int]], int], standing: Standing
    ) -> None:
        self.problem, self.evaluate, self.standing = problem, evaluate, standing
        rules = problem.rules
        self.turns = int(rules.turns_before[-1])
        self.work_per_visit = 4 * len(rules.picker) + len(rules.group) * (self.turns + 1)
        self.fixed_bytes = 16 * problem.start.closed.size

    def run(self) -> None:
        self.standing.checkpoint(self.fixed_bytes)
        worth = self.problem.worth
        largest = max(map(abs, [*worth.bench, *(worth.bench + worth.bonus)]), default=0)
        longest_sum = 8 * (self.turns + len(worth.held) + worth.shapes.shape[1] + 2)
        unit = 1 << max(0, (largest * longest_sum).bit_length() - 62)
        bench, bonus = (-(-amounts // unit) for amounts in (worth.bench, worth.bonus))
        rounded = self.problem._replace(
            worth=worth._replace(bench=bench.astype(np.int64), bonus=bonus.astype(np.int64))
        )
        if rounded.needs_certainty:
            # Deadlines without claims prove nothing here, but they lead to good bundles quickly.
            self._search(rounded, unit, most_visits=len(worth.shapes))
            guess = rounded._replace(needs_certainty=False)
            self._search(guess, unit, _WORK_OF_GUESSING // self.work_per_visit, proves=False)
        self._search(rounded, unit)
        self._search(self.problem, 1)

    def _search(
        self, problem: Problem, unit: int, most_visits: int = 2**62, proves: bool = True
    ) -> None:
        standing, desk, tree = self.standing, _make_desk(problem), make_tree(problem.worth.bench)
        kernel: Any = explore
        quota = max(1, _WORK_PER_CALL // self.work_per_visit)
        if problem.worth.bench.dtype == object:
            kernel, quota = getattr(explore, "py_func", explore), 1
        # What rounding hides is left to the exact search that follows.
        slop = 2 * (self.turns + len(problem.worth.held)) + 1 if unit > 1 else 0
        tree = grown(tree, 1024 + len(problem.latest) + len(problem.worth.shapes))
        for shape in range(len(problem.worth.shapes)):
            add_node(tree, NONE, NONE, shape, standing.bound // unit + slop)

        outlook = _Outlook()
        while True:
            floor, visits = standing.value // unit + slop, int(tree.counts[VISITS])
            top = max(floor, int(tree.bound[tree.heap[0]])) if tree.counts[WAITING] else floor
            if proves:
                standing.tighten(top * unit)
            standing.checkpoint()
            if problem.needs_certainty and outlook.is_hopeless(standing.budget, top - floor):
                raise Stop("outlook")
            if top == floor or visits >= most_visits:
                return
            if tree.counts[NODES] + len(problem.latest) > len(tree.heap):
                standing.checkpoint(self.fixed_bytes + 3 * _BYTES_PER_NODE * len(tree.heap))
                tree = grown(tree, 2 * len(tree.heap))
            if standing.call(kernel, problem, desk, tree, floor, min(quota, most_visits - visits)):
                for row in desk.bundles.tolist():
                    if bundle := row[: row.index(NONE)]:
                        standing.offer(self.evaluate(bundle), bundle)
            standing.states += int(tree.counts[VISITS]) - visits


class _Outlook:
    """Watches the gap, which falls by about the same amount each time the work doubles."""

    def __init__(self) -> None:
        self.seconds, self.gap = 0.0, 0

    def is_hopeless(self, budget: Budget, gap: int) -> bool:
        seconds = budget.seconds
        if seconds < max(2 * self.seconds, _SECONDS_BEFORE_GIVING_UP / 2):
            return False
        fall, is_first_look = self.gap - gap, not self.seconds
        self.seconds, self.gap = seconds, gap
        doublings = math.log2(_HOPELESS_FACTOR * budget.time_limit / seconds)
        return not is_first_look and doublings < _MOST_DOUBLINGS and gap > fall * int(doublings)


def _make_desk(problem: Problem) -> Desk:
    start, worth = problem.start, problem.worth
    items, turns = len(start.copies), int(problem.rules.turns_before[-1])
    return Desk(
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
