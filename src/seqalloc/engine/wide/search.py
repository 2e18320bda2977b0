"""The plan of a wide search, and the arrays that it works in."""

from typing import Any

import numpy as np

from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.rules import NONE, working_copy
from seqalloc.engine.status import SearchStatus, Stop
from seqalloc.engine.wide.branching import Parent
from seqalloc.engine.wide.deadlines import make_deadline_input, make_deadline_scratch, make_options
from seqalloc.engine.wide.explore import SearchInput, Workspace, explore, most_children
from seqalloc.engine.wide.flow import edge_count, first_prices, make_network
from seqalloc.engine.wide.gap_forecast import GapForecast
from seqalloc.engine.wide.own_picks import fewest_picks
from seqalloc.engine.wide.rounding import rounded_against, rounded_up, unit_for, unrounded
from seqalloc.engine.wide.timeline import Timeline, list_opponents
from seqalloc.engine.wide.tree import NODES, VISITS, WAITING, grown, make_tree, tree_bytes
from seqalloc.engine.wide.valuation import Valuation
from seqalloc.engine.wide.worth import Worth

# None of these changes an answer. `THRESHOLDS` in test_exactness.py tries their extremes.
_VISITS_PER_DIVE = 64  # a dive finds bundles early, but lowers no bound
_MOST_FLOWS_PER_VISIT = 200  # keeps a visit short enough for the time limit
_MOST_SLOT_BRANCHES = 64  # on the way to one node; after that the bound stays weaker
_FIRST_NODES = 256
_MOST_BYTES_FOR_ROWS = 2**28
_WORK_PER_CALL = 10_000_000  # a few hundredths of a second
_WORK_FOR_AN_INCUMBENT = 20_000_000
# With one list the root's deadlines are exact, and only its shared slots are left to branch on.
_VISITS_FOR_ONE_LIST = 2000

_WORK_PER_STEP = 8  # a visit goes through the steps several times
_BYTES_PER_EDGE = 64
_BYTES_PER_AGENT_AND_ITEM = 32
_UNLIMITED = 2**62


def make_search_input(timeline: Timeline, worth: Worth) -> SearchInput:
    deadlines = make_deadline_input(timeline)
    has_losses = bool(worth.amounts[:, worth.bench].min() < 0)
    fewest = fewest_picks(timeline, deadlines.opponents_are_free) if has_losses else 0
    return SearchInput(timeline, worth, deadlines, has_losses, fewest, _VISITS_PER_DIVE)


def search(
    problem: SearchInput, valuation: Valuation, status: SearchStatus, first_bound_only: bool
) -> None:
    """The problem's amounts are exact. The status's strategy is a whole bundle throughout.

    Amounts that are too large for 64 bits take up to three searches: one on amounts rounded up, one
    that tries to confirm its answer (`rounded_against`), and one on Python's integers.
    """
    worth, turns = problem.worth, int(problem.timeline.turns_before[-1])
    unit = unit_for(worth, turns)
    # Rounding adds under 1 to each item's amount and to its slot's gain. Smaller leads are ignored.
    margin = 2 * (turns + len(worth.held)) + 1 if unit > 1 else 0

    most_visits, most_flows = _UNLIMITED, _MOST_FLOWS_PER_VISIT
    if first_bound_only and _share_a_list(problem.timeline):
        most_visits = _VISITS_FOR_ONE_LIST
    elif first_bound_only:
        most_visits, most_flows = 1, 0

    def explorer(worth: Worth, bound: int) -> Explorer:
        return Explorer(problem._replace(worth=worth), status, bound, most_flows)

    first_bound = status.bound // unit + margin
    first = explorer(rounded_up(worth, unit), first_bound)
    if not problem.deadlines.opponents_are_free:
        is_settled = first.improve(valuation, unit, margin, most_visits=1)
        if not is_settled:
            _find_incumbent(first.problem, valuation, status, unit, margin)
    if not first.improve(valuation, unit, margin, most_visits):
        return
    del first  # frees its tree
    if against := rounded_against(worth, unit, valuation.roles_of(status.strategy)):
        rounded, incumbent = against
        if explorer(rounded, first_bound).rules_out_above(incumbent, most_visits):
            status.tighten(status.value)
            return
    if not first_bound_only:
        explorer(unrounded(worth), status.bound).improve(valuation, 1, 0, most_visits)


def _share_a_list(timeline: Timeline) -> bool:
    rankings = timeline.rankings[list_opponents(timeline)]
    return bool((rankings == rankings[:1]).all())


def _find_incumbent(
    problem: SearchInput, valuation: Valuation, status: SearchStatus, unit: int, margin: int
) -> None:
    """A short search as if no claim made an item last longer. It proves nothing.

    Its deadlines are nearly right and far earlier, so it soon finds a strong bundle.
    """
    hopeful = problem._replace(deadlines=problem.deadlines._replace(opponents_are_free=True))
    explorer = Explorer(hopeful, status, status.bound // unit + margin, _MOST_FLOWS_PER_VISIT)
    visits = _WORK_FOR_AN_INCUMBENT // explorer.work_per_visit
    while explorer.visits < visits:
        floor = status.value // unit + margin
        if explorer.top(floor) == floor:
            return
        for bundle in explorer.explore(floor, visits - explorer.visits):
            status.offer(valuation.worth_of(bundle), bundle)
        status.checkpoint()


class Explorer:
    """One tree, explored a little at a time."""

    def __init__(
        self, problem: SearchInput, status: SearchStatus, bound: int, most_flows: int
    ) -> None:
        self.problem, self.status = problem, status
        timeline, worth = problem.timeline, problem.worth
        items, turns = len(worth.kind), int(timeline.turns_before[-1])
        self._fixed_bytes = _BYTES_PER_AGENT_AND_ITEM * timeline.start.closed.size
        self._fixed_bytes += 2 * _BYTES_PER_EDGE * edge_count(worth, turns)
        status.checkpoint(self._fixed_bytes)
        self._row_memory = min(_MOST_BYTES_FOR_ROWS, status.memory // 4)
        most_flows = min(most_flows, _WORK_PER_CALL // (items * turns))
        self.space = _make_workspace(problem, turns, most_flows)
        self.tree = make_tree(first_prices(worth, turns), items, bound)

        self.work_per_visit = _WORK_PER_STEP * len(timeline.picker) + items * (turns + 1)
        self._explore: Any = explore
        self._work = max(1, _WORK_PER_CALL // slowdown(explore) // self.work_per_visit)
        if worth.amounts.dtype == object:
            self._explore, self._work = vars(explore)["in_python"], 1

    @property
    def visits(self) -> int:
        return int(self.tree.counts[VISITS])

    def improve(self, valuation: Valuation, unit: int, margin: int, most_visits: int) -> bool:
        """Keep the status up to date. Returns whether no node is left above the floor."""
        status, forecast = self.status, GapForecast()
        while True:
            floor = status.value // unit + margin
            top = self.top(floor)
            status.tighten(top * unit)
            status.checkpoint()
            if top == floor:
                return True
            if self.visits >= most_visits:
                return False
            may_give_up = not self.problem.deadlines.opponents_are_free
            if may_give_up and forecast.is_hopeless(status.budget, top - floor):
                raise Stop("outlook")
            for bundle in self.explore(floor, most_visits - self.visits):
                status.offer(valuation.worth_of(bundle), bundle)

    def rules_out_above(self, floor: int, most_visits: int) -> bool:
        while self.top(floor) > floor:
            self.status.checkpoint()
            visits_left = most_visits - self.visits
            if not visits_left or self.explore(floor, visits_left):
                return False
        return True

    def top(self, floor: int) -> int:
        """A bound on all that is still to be explored."""
        tree = self.tree
        return max(floor, int(tree.bound[tree.heap[0]])) if tree.counts[WAITING] else floor

    def explore(self, floor: int, most_visits: int) -> list[list[int]]:
        """Explore on for a moment, and return any bundles that may beat `floor`."""
        self._make_room()
        visits_before = self.visits
        has_found = self._explore(
            self.problem, self.space, self.tree, floor, most_visits, self._work
        )
        self.status.states += self.visits - visits_before
        rows = self.space.bundles.tolist() if has_found else []
        return [row[: row.index(NONE)] for row in rows if row[0] != NONE]

    def _make_room(self) -> None:
        needed = int(self.tree.counts[NODES]) + most_children(self.problem)
        if needed > len(self.tree.heap):
            capacity = 1 << (needed + _FIRST_NODES).bit_length()
            while_copying = 2 * tree_bytes(self.tree, capacity, self._row_memory)
            self.status.checkpoint(self._fixed_bytes + while_copying)
            self.tree = grown(self.tree, capacity, self._row_memory)


def _make_workspace(problem: SearchInput, turns: int, most_flows: int) -> Workspace:
    timeline, worth = problem.timeline, problem.worth
    items, slots, quotas = len(worth.kind), len(worth.slot_gain), len(worth.most)
    may_share_slots = quotas > 1 and slots > 0
    return Workspace(
        state=working_copy(timeline.rules, timeline.start),
        other_state=working_copy(timeline.rules, timeline.start),
        deadline_scratch=make_deadline_scratch(timeline, problem.deadlines),
        net=make_network(worth, turns),
        parent=Parent(
            claims=np.zeros(turns, np.int64),
            options=make_options(items),
            prices=first_prices(worth, turns),
            surplus=np.zeros(items, worth.amounts.dtype),
            most_flows=most_flows,
        ),
        other_claims=np.zeros(turns, np.int64),
        positions=np.zeros((2, turns + len(worth.held) + 1), np.int64),
        slot_branches=np.zeros(_MOST_SLOT_BRANCHES if may_share_slots else 0, np.int64),
        miscount=np.zeros((slots, quotas), np.int64),
        quota_totals=np.zeros(quotas, np.int64),
        bundles=np.zeros((2, turns + 1), np.int64),
    )
