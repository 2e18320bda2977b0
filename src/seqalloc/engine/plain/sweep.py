"""One pass over all layers, with its memory and threads."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from seqalloc.base.budget import local_cores
from seqalloc.engine.arrays import Ints
from seqalloc.engine.native.declare import slowdown, starting_with
from seqalloc.engine.plain.cells import SLOTS_PER_STATE, Layers
from seqalloc.engine.plain.deadlines import Scratch, make_scratch
from seqalloc.engine.plain.layers import advance
from seqalloc.engine.plain.states import GONE, VALUE, row_length
from seqalloc.engine.plain.sweep_input import SweepInput
from seqalloc.engine.status import SearchStatus, Stop

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

_FIRST_CAPACITY = 1024
_MOST_STATES = 2**28  # of a layer, so that a row's number fits the hash tables
_MOST_THREADS = 8
_LEAST_QUOTA = 8  # states
_MOST_RUNS = 64  # of cells in one layer: enough to keep all threads busy
_RUNS_PER_QUOTA = 4
# States times the draft's length in one kernel call: a few milliseconds.
_WORK_PER_CALL = 6_000_000


class Sweeper:
    """Runs sweeps over one draft. Close it to end its threads."""

    def __init__(self, draft: SweepInput, scratch: Scratch, status: SearchStatus) -> None:
        self.draft, self.status = draft, status
        self.cell_count = cells = int(draft.turns_before[-1]) + 1
        work_per_state = slowdown(advance) * (len(draft.values) + len(draft.picker))
        self.quota = max(_LEAST_QUOTA, _WORK_PER_CALL // work_per_state)
        self.threads = min(status.budget.threads or local_cores(), _MOST_THREADS)
        self.scratches = [scratch]
        self._ready: dict[int, Callable[..., tuple[int, int]]] = {}
        self.pool: ThreadPoolExecutor | None = None
        columns = row_length(draft)
        self.fixed_bytes = 8 * cells * (2 * cells + columns)
        self.bytes_per_state = 8 * (2 * columns + SLOTS_PER_STATE)
        status.checkpoint(self.fixed_bytes + self.bytes_per_state)
        self.layers = Layers(
            rows=np.empty((2, 1, columns), np.int64),
            starts=np.zeros((2, cells + 1), np.int64),
            sizes=np.zeros((2, cells), np.int64),
            tops=np.zeros(cells, np.int64),
            prices=np.zeros((2 * cells, cells), np.int64),
            slots=np.empty(SLOTS_PER_STATE, np.int64),
            finals=np.zeros((cells, columns), np.int64),
            floor=0,
            width=0,
            span=0,
            refresh=1,
        )
        self._grow(1, live_parity=0)

    def close(self) -> None:
        if self.pool:
            self.pool.shutdown()

    def sweep(self, floor: int, width: int, refresh: int) -> Iterator[tuple[int, int]]:
        """Look for bundles above `floor`.

        Now and then, yield how many states were kept and the best bound among those alive.
        """
        span = min(2 * width, self.cell_count)
        self.layers = self.layers._replace(floor=floor, width=width, span=span, refresh=refresh)
        self.layers.rows[0, 0] = self.layers.sizes[:] = 0
        self.layers.finals[:, VALUE] = -1
        self._ready.clear()
        depth = 0
        while True:
            reached, kept = self._advance(0)(depth, 0, self.cell_count, self.quota)
            room = int(self.layers.starts[reached & 1, -1])
            if not room:
                yield kept, floor
                return
            if room > self.layers.rows.shape[1]:
                self._grow(room, live_parity=1 - (reached & 1))
            if 2 * room > self.quota:
                kept += self._build_wide_layer(reached)
                reached += 1
            depth = reached
            alive = self.layers.sizes[1 - (depth & 1)] > 0
            yield kept, int(self.layers.tops[alive].max(initial=floor))

    def finished_bundles(self) -> list[Ints]:
        """The bundles that the current sweep has finished and that may be its best."""
        finals = self.layers.finals
        cutoff = max(0, finals[:, VALUE].max() - self.draft.tolerance)
        claimed = finals[finals[:, VALUE] >= cutoff, (GONE + finals.shape[1]) // 2 :]
        bits = claimed[:, :, None] >> np.arange(64) & 1
        return [bundle.ravel().nonzero()[0] for bundle in bits]

    def _grow(self, needed: int, live_parity: int) -> None:
        old = self.layers.rows
        most = min((self.status.memory - self.fixed_bytes) // self.bytes_per_state, _MOST_STATES)
        capacity = max(2 * needed, _FIRST_CAPACITY)
        # Going straight to the most keeps the old rows and their copy within the limit together.
        capacity = most if 3 * capacity > 2 * most else capacity
        if capacity < needed:
            raise Stop("memory")
        rows = np.empty((2, capacity, old.shape[2]), np.int64)
        live = self.layers.starts[live_parity, -1]
        rows[live_parity, :live] = old[live_parity, :live]
        slots = np.empty(SLOTS_PER_STATE * capacity, np.int64)
        self.layers = self.layers._replace(rows=rows, slots=slots)
        self._ready.clear()

    def _advance(self, thread: int) -> Callable[..., tuple[int, int]]:
        """The kernel on the present arrays. Calls are too short to check them anew each time."""
        if thread not in self._ready:
            arrays = self.draft, self.layers, self.scratches[thread]
            self._ready[thread] = starting_with(advance, *arrays)
        return self._ready[thread]

    def _build_wide_layer(self, depth: int) -> int:
        """Share out runs of cells. Each cell is built alone, so threads cannot change it."""
        starts = self.layers.starts[depth & 1]
        share = max(self.quota // _RUNS_PER_QUOTA, int(starts[-1]) // _MOST_RUNS)
        edges = np.searchsorted(starts, range(0, starts[-1], share)).tolist()
        runs = list(pairwise(dict.fromkeys([*edges, self.cell_count])))
        waiting = iter(sorted(runs, key=lambda run: starts[run[0]] - starts[run[1]]))

        def work(thread: int) -> int:
            kept = 0
            for first, last in waiting:
                if cause := self.status.budget.exceeded():
                    raise Stop(cause)
                kept += self._advance(thread)(depth, first, last, 0)[1]
            return kept

        if self.threads == 1 or len(runs) == 1:
            return work(0)
        if self.pool is None:
            from concurrent.futures import ThreadPoolExecutor

            self.pool = ThreadPoolExecutor(self.threads - 1)
            self.scratches += [make_scratch(self.draft) for _ in range(self.threads - 1)]
        others = [self.pool.submit(work, thread) for thread in range(1, self.threads)]
        return work(0) + sum(other.result() for other in others)
