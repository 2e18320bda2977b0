"""A lineup as the arrays that the kernels take."""

from collections.abc import Mapping, Sequence

import numpy as np

from seqalloc.engine.sampling import seating
from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.seating import Roster
from seqalloc.model.lineup import Lineup


class Appraiser:
    """`kinds` has the groups that each item may play. Threads may share an appraiser."""

    def __init__(self, lineup: Lineup, kinds: Sequence[tuple[str, ...]], values: Array) -> None:
        self._values, self.bench = values, float(lineup.bench)
        rows: Mapping[tuple[str, ...], list[bool]] = {
            kind: [not set(slot).isdisjoint(kind) for slot in lineup.slots] for kind in set(kinds)
        }
        self.fits = np.array([rows[kind] for kind in kinds], np.bool_)
        """[item, slot]: whether it may go there."""
        weights, fallbacks = np.array([lineup.weights, lineup.fallbacks], float)
        gains = np.outer(values, weights - self.bench) - weights * fallbacks
        self.gains = np.where(self.fits, gains, 0.0)
        """[item, slot]: what it adds there, over what it counts on the bench."""
        self.is_starting = np.array([weight >= 1 for weight in lineup.weights], np.bool_)
        self._floor = float((weights * fallbacks).sum())
        self._edges = (*sparse(self.gains > 0), self.gains[self.gains > 0])

    def roster(self, size: int) -> Roster:
        """With room of its own, for bundles of this size."""
        slots = self.fits.shape[1]
        room = np.empty(size, np.uint32), np.empty((3, slots), np.int32), np.empty((4, slots))
        return Roster(self._values, self.bench, self._floor, *self._edges, *room)

    def utilities(self, bundles: Array) -> Array:
        utilities = np.empty(len(bundles))
        seating.appraise(self.roster(bundles.shape[1]), bundles, utilities)
        return utilities


def sparse(table: Array) -> tuple[Array, Array]:
    """Where each row starts, and the columns that are true, row after row."""
    starts = np.append(0, table.sum(axis=1).cumsum())
    return starts.astype(np.uint32), table.nonzero()[1].astype(np.uint32)
