"""How some items fared as the next pick, each in the same samples."""

from typing import NamedTuple

import numpy as np

from seqalloc.engine.sampling.kernels import Array

_FITTING_ROUNDS = 30  # of alternating least squares, which has settled long before


class Trials(NamedTuple):
    usual: Array
    """[sample]: the final utility under the quick plan alone."""
    utilities: Array
    """[item, sample]: the final utility if the item is taken at the next turn."""
    guided: Array
    """[item, sample]: the same with the guide's tie-break, by which items are chosen."""
    is_there: Array
    """[item, sample]: whether it is still there at that turn."""
    is_there_later: Array
    """[item taken, item, sample]: whether the second is there at the following turn."""

    def means(self, utilities: Array) -> Array:
        """[item]: the mean of `utilities` or `guided` where it is there.

        Items are there in different samples, so each sample's luck is fitted and taken out.
        """
        is_there, luck = self.is_there, np.zeros(len(self.usual))
        samples, items = (np.maximum(is_there.sum(axis=axis), 1) for axis in (1, 0))
        for _ in range(1 if is_there.all() else _FITTING_ROUNDS):
            means = ((utilities - luck) * is_there).sum(axis=1) / samples
            luck = ((utilities - means[:, np.newaxis]) * is_there).sum(axis=0) / items
            luck -= luck.mean()
        return np.asarray(means)

    def _first_choices(self) -> Array:
        """[sample]: the row of the best item that is there, or one past the last."""
        worth = np.where(self.is_there, self.means(self.guided)[:, np.newaxis], -np.inf)
        none = np.full(len(self.usual), np.finfo(float).min)
        return np.asarray(np.vstack([worth, none]).argmax(axis=0))

    def expected_utility(self) -> float:
        """The mean utility of taking the best item that is there."""
        utilities = np.vstack([self.utilities, self.usual])
        return float(utilities[self._first_choices(), np.arange(len(self.usual))].mean())

    def most_useful(self, count: int) -> list[int]:
        """Best first: the rows that are most often the first choice, made up with the next best."""
        means = self.means(self.guided)
        times = np.bincount(self._first_choices(), minlength=len(means) + 1)[:-1]
        useful = [row for row in np.lexsort((-means, -times)).tolist() if self.is_there[row].any()]
        return sorted(useful[:count], key=lambda row: -means[row])
