"""The plan of a search under wider rules."""

from typing import Any

import numpy as np

from seqalloc.engine.status import SearchStatus, Stop
from seqalloc.engine.wide.branching import Brood
from seqalloc.engine.wide.certain import make_knowledge
from seqalloc.engine.wide.explore import Desk, Puzzle, explore
from seqalloc.engine.wide.flow import edge_count, first_prices, make_network
from seqalloc.engine.wide.outlook import GapWatch
from seqalloc.engine.wide.problem import working_copy
from seqalloc.engine.wide.rounding import rounded_against, rounded_up, unit_for, unrounded
from seqalloc.engine.wide.tree import NODES, VISITS, WAITING, grown, make_tree, tree_bytes
from seqalloc.engine.wide.valuation import Valuation
from seqalloc.engine.wide.world import NONE, signature_length

_BYTES_PER_EDGE = 64
_BYTES_PER_AGENT_AND_ITEM = 32
_MOST_FLOWS_PER_VISIT = 200
_MOST_FLOWS_WHILE_FAR = 6
_PICKS_IN_A_FAR_GAP = 3
_MOST_RULINGS = 64
_FIRST_NODES = 256
_MOST_BYTES_FOR_ROWS = 2**28
_WORK_PER_CALL = 10_000_000  # a few hundredths of a second
_WORK_OF_GUESSING = 20_000_000
_UNLIMITED = 2**62


def search(
    problem: Puzzle, valuation: Valuation, status: SearchStatus, first_bound_only: bool = False
) -> None:
    """The problem's amounts are exact. The status's strategy is a whole bundle throughout."""
    turns = int(problem.rules.turns_before[-1])
    unit = unit_for(problem.worth, turns)
    # What rounding hides is left to the last two steps.
    slop = 2 * (turns + len(problem.worth.held)) + 1 if unit > 1 else 0
    rounded = problem._replace(worth=rounded_up(problem.worth, unit))

    def improve(
        walk: _Walk, unit: int, slop: int, visits: int = _UNLIMITED, proves: bool = True
    ) -> None:
        outlook = GapWatch()
        while True:
            floor = status.value // unit + slop
            top = walk.top(floor)
            if proves:
                status.tighten(top * unit)
            status.checkpoint()
            if problem.needs_certainty and outlook.is_hopeless(status.budget, top - floor):
                raise Stop("outlook")
            if top == floor or walk.visits >= visits:
                return
            for bundle in walk.step(floor, visits - walk.visits):
                status.offer(valuation.worth_of(bundle), bundle)

    def start(problem: Puzzle, unit: int = unit, slop: int = slop) -> _Walk:
        return _Walk(problem, status, status.bound // unit + slop)

    walk = start(rounded)
    if first_bound_only:
        walk.desk = walk.desk._replace(brood=walk.desk.brood._replace(most_flows=0))
        improve(walk, unit, slop, visits=1)
        return
    if problem.needs_certainty:
        improve(walk, unit, slop, visits=1)
        # Deadlines without claims prove nothing here, but they lead to good bundles quickly.
        visits = _WORK_OF_GUESSING // _work_per_visit(problem)
        improve(start(rounded._replace(needs_certainty=False)), unit, slop, visits, proves=False)
    improve(walk, unit, slop)
    del walk

    rounding = rounded_against(problem.worth, unit, valuation.roles_of(status.strategy))
    if rounding and not start(problem._replace(worth=rounding[0])).finds_above(rounding[1]):
        status.tighten(status.value)
    else:
        improve(start(problem._replace(worth=unrounded(problem.worth)), 1, 0), 1, 0)


def _work_per_visit(problem: Puzzle) -> int:
    rules = problem.rules
    return 8 * len(rules.picker) + len(rules.group) * (int(rules.turns_before[-1]) + 1)


class _Walk:
    """One tree, explored a little at a time."""

    def __init__(self, problem: Puzzle, status: SearchStatus, bound: int) -> None:
        self.problem, self.status = problem, status
        turns = int(problem.rules.turns_before[-1])
        self.fixed_bytes = _BYTES_PER_AGENT_AND_ITEM * problem.start.closed.size
        self.fixed_bytes += 2 * _BYTES_PER_EDGE * edge_count(problem.worth, turns)
        status.checkpoint(self.fixed_bytes)
        self.desk = _make_desk(problem, turns)
        self.tree = make_tree(first_prices(problem.worth, turns), len(problem.latest), bound)
        self.row_memory = min(_MOST_BYTES_FOR_ROWS, status.memory // 4)
        self.kernel: Any = explore
        self.quota = max(1, _WORK_PER_CALL // _work_per_visit(problem))
        if problem.worth.amounts.dtype == object:
            self.kernel, self.quota = vars(explore)["in_python"], 1

    @property
    def visits(self) -> int:
        return int(self.tree.counts[VISITS])

    def top(self, floor: int) -> int:
        """A bound on all that is still to be explored."""
        tree = self.tree
        return max(floor, int(tree.bound[tree.heap[0]])) if tree.counts[WAITING] else floor

    def step(self, floor: int, most_visits: int = _UNLIMITED) -> list[list[int]]:
        """Explore on, and return any bundles that may beat `floor`."""
        visits, needed = self.visits, int(self.tree.counts[NODES]) + len(self.problem.latest) + 2
        if needed > len(self.tree.heap):
            capacity = 1 << (needed + _FIRST_NODES).bit_length()
            self.status.checkpoint(
                self.fixed_bytes + 2 * tree_bytes(self.tree, capacity, self.row_memory)
            )
            self.tree = grown(self.tree, capacity, self.row_memory)
        desk, top = self.desk, self.top(floor)
        if (top - floor) * desk.net.turns > _PICKS_IN_A_FAR_GAP * abs(top):
            # So far from a proof, flows rule out few children, and slow the dives.
            most_flows = min(desk.brood.most_flows, _MOST_FLOWS_WHILE_FAR)
            desk = desk._replace(brood=desk.brood._replace(most_flows=most_flows))
        has_found = self.kernel(self.problem, desk, self.tree, floor, most_visits, self.quota)
        self.status.states += self.visits - visits
        rows = self.desk.bundles.tolist() if has_found else []
        return [row[: row.index(NONE)] for row in rows if row[0] != NONE]

    def finds_above(self, floor: int) -> bool:
        while self.top(floor) > floor:
            self.status.checkpoint()
            if self.step(floor):
                return True
        return False


def _make_desk(problem: Puzzle, turns: int) -> Desk:
    worth, items = problem.worth, len(problem.latest)
    may_share_slots = len(worth.most) > 1 and len(worth.toll) > 0
    return Desk(
        world=working_copy(problem.rules, problem.start),
        other_world=working_copy(problem.rules, problem.start),
        known=make_knowledge(problem.start),
        signatures=np.zeros((2, signature_length(problem.start)), np.int32),
        net=make_network(worth, turns),
        brood=Brood(
            options=np.zeros(items, np.int64),
            deadline=np.zeros(items, np.int64),
            claims=np.zeros(turns, np.int64),
            prices=first_prices(worth, turns),
            surplus=np.zeros(items, worth.amounts.dtype),
            most_flows=min(_MOST_FLOWS_PER_VISIT, _WORK_PER_CALL // (items * turns)),
        ),
        other_claims=np.zeros(turns, np.int64),
        positions=np.zeros((2, turns + len(worth.held) + 1), np.int64),
        rulings=np.zeros(_MOST_RULINGS * may_share_slots, np.int64),
        tally=np.zeros((len(worth.toll) + 1, len(worth.most)), np.int64),
        bundles=np.zeros((2, turns + 1), np.int64),
    )
