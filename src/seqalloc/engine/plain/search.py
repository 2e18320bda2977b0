"""The plan of a plain search: shortcuts first, then beams and exact sweeps of growing size."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from enum import Enum, auto
from itertools import accumulate

import numpy as np

from seqalloc.engine.arrays import Ints
from seqalloc.engine.plain.deadlines import claim_in_time, first_bound, make_scratch
from seqalloc.engine.plain.encoding import make_input
from seqalloc.engine.plain.floors import FloorSchedule, SweepCost
from seqalloc.engine.plain.opponents import PlainOpponents
from seqalloc.engine.plain.sweep import Sweeper
from seqalloc.engine.status import SearchStatus

FIRST_BEAM_WIDTH = 6
TOO_SMALL_FOR_A_BEAM = 1200  # steps times own turns
FIRST_SWEEP_STATES = 600_000
"""An exact sweep that outgrows this gives way to wider beams and to sweeps with higher floors."""

# Layers between two findings of the deadlines. A beam ranks its states by them, so it needs more.
_BEAM_REFRESH, _EXACT_REFRESH = 4, 8
_MOST_BEAM_REFRESHES = 100
_SECOND_BEAM_WIDENING = 4
_PARTS_OF_THE_GAP = 6  # the first floor lies one part below the bound
_PROOF_PER_LAST_BEAM = 12  # in states: a better incumbent repays about this much
_MOST_BEAM_STATES = 4_000_000
_UNLIMITED = 2**62


class SearchStage(Enum):
    FIRST_BEAM = auto()
    FIRST_SWEEP = auto()
    WIDER_BEAM = auto()


class PlainSearch:
    """Finds the bundle with the greatest sum of `values`, in which one below 0 counts as 0.

    `values` and the status's strategy go by the opponents' numbers. Inside, items are numbered by
    falling value.
    """

    def __init__(
        self, opponents: PlainOpponents, values: Sequence[int], status: SearchStatus
    ) -> None:
        self.status = status
        self.by_value = sorted(range(len(values)), key=values.__getitem__, reverse=True)
        self.values = [
            value if value > 0 else 0 for value in map(values.__getitem__, self.by_value)
        ]
        self.draft, self.unit = make_input(opponents, self.by_value, self.values)
        self.scratch = make_scratch(self.draft)

    def run(self) -> None:
        for _ in self.stages():
            pass

    def stages(self) -> Iterator[SearchStage]:
        """Search, with a pause after each stage at which the caller may leave off.

        The clock steers nothing before a pause. The proof raises `Stop`, as a limit does.
        """
        self._try_best_schedule()
        self.status.checkpoint()
        if _is_lexicographic(self.values):
            self._take_greedily()
            return
        ceiling = self.status.bound // self.unit
        with closing(Sweeper(self.draft, self.scratch, self.status)) as self.sweeper:
            if len(self.draft.picker) * self.draft.turns_before[-1] > TOO_SMALL_FOR_A_BEAM:
                self._sweep(self._incumbent, FIRST_BEAM_WIDTH)
                yield SearchStage.FIRST_BEAM
            self._sweep(self._incumbent, most_states=FIRST_SWEEP_STATES)
            yield SearchStage.FIRST_SWEEP
            yield from self._close_the_gap(ceiling)

    @property
    def _incumbent(self) -> int:
        return self.status.value // self.unit

    def _strategy(self, bundle: Ints) -> list[int] | None:
        """An order in which to pick the bundle, if it can be had."""
        wanted, gone, claims = np.zeros((3, len(self.draft.values)), np.int64)
        wanted[bundle] = 1
        places = np.zeros(len(self.draft.lists), np.int64)
        count = claim_in_time(self.draft, wanted, gone, places, claims)
        if count < 0:
            return None
        claims_first = dict.fromkeys(claims[:count].tolist() + bundle.tolist())
        return [self.by_value[item] for item in claims_first]

    def _worth(self, bundle: Ints) -> int:
        return sum(self.values[item] for item in bundle.tolist())

    def _offer(self, bundle: Ints) -> None:
        worth = self._worth(bundle)
        if worth > self.status.value and (strategy := self._strategy(bundle)) is not None:
            self.status.offer(worth, strategy)

    def _try_best_schedule(self) -> None:
        """Bound the draft. Where all opponents share a list, this solves it."""
        first_bound(self.draft, self.scratch)
        (bundle,) = self.scratch.chosen.nonzero()
        self.status.tighten(self._worth(bundle))
        self._offer(bundle)

    def _take_greedily(self) -> None:
        """Exact where each item is worth all worse ones together.

        Any part of a bundle that can be had can be had too, so the best item that fits with the
        better ones belongs to the best bundle. Tested by `test_lexicographic_values`.
        """
        bundle: list[int] = []
        for item in range(len(self.values)):
            self.status.checkpoint()
            if len(bundle) == self.draft.turns_before[-1]:
                break
            if self._strategy(np.array([*bundle, item])) is not None:
                bundle.append(item)
        self._offer(np.array(bundle, np.int64))
        self.status.tighten(self.status.value)

    def _sweep(
        self, floor: int, width: int = _UNLIMITED, most_states: int = _UNLIMITED
    ) -> SweepCost:
        is_exact, states, started = width == _UNLIMITED, 0, time.perf_counter()
        refresh = _EXACT_REFRESH
        if not is_exact:  # a refresh takes time in step with the draft's length
            refresh = max(_BEAM_REFRESH, len(self.draft.picker) // _MOST_BEAM_REFRESHES)
        best_before = self.status.value, self.status.strategy
        for kept, top in self.sweeper.sweep(floor, width, refresh):
            states += kept
            self.status.states += kept
            # Going by the same ties as the sweep keeps the answer apart from the floors tried.
            bundles = sorted(self.sweeper.finished_bundles(), key=np.ndarray.tolist)
            if bundles:
                self.status.value, self.status.strategy = best_before
            for bundle in bundles:
                self._offer(bundle)
            if is_exact:
                self.status.tighten(top * self.unit)
            self.status.checkpoint()
            if states > most_states:
                break
        return SweepCost(floor, states, time.perf_counter() - started)

    def _close_the_gap(self, ceiling: int) -> Iterator[SearchStage]:
        """Lower the floor step by step. A sweep finds the optimum or proves its floor a bound.

        The clock steers the floors only after the last beam, so it cannot change a proved answer.
        """
        beam_width = _SECOND_BEAM_WIDENING * FIRST_BEAM_WIDTH
        beam = self._sweep(self._incumbent, beam_width)
        yield SearchStage.WIDER_BEAM
        bound = self.status.bound // self.unit
        first_floor = bound - 1 - (bound - self._incumbent) // _PARTS_OF_THE_GAP
        floors = FloorSchedule(ceiling, first_floor)
        while floors.last_states < FIRST_SWEEP_STATES // 2:
            floors.add(self._sweep(floors.next_floor(self._incumbent)))
        proof_states = floors.states_at(self._incumbent)
        beam_states = min(proof_states / _PROOF_PER_LAST_BEAM, _MOST_BEAM_STATES)
        if beam_states > 2 * beam.states:
            self._sweep(self._incumbent, int(beam_width * beam_states / max(beam.states, 1)))
            yield SearchStage.WIDER_BEAM
        budget = self.status.budget
        while True:
            seconds_left = budget.time_limit - budget.seconds
            floors.add(self._sweep(floors.next_floor(self._incumbent, seconds_left)))


def _is_lexicographic(values: Sequence[int]) -> bool:
    """Whether each item is worth at least all worse ones together."""
    worse_together = accumulate(reversed(values), initial=0)
    return all(
        value >= worse for value, worse in zip(reversed(values), worse_together, strict=False)
    )
