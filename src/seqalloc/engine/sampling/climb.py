"""Local search for a ranking: each entry in turn moves to the place where it gains most."""

from collections.abc import Callable

import numpy as np

from seqalloc.engine.sampling.kernels import Array
from seqalloc.engine.sampling.simulator import Outcomes, Simulator

_SECONDS_A_MOVE, _SECONDS_AN_ENTRY = 1.2e-4, 4e-8  # the work around each call of the kernel
_MOST_SECONDS_A_MOVE = 0.25  # the clock is read only between moves
# The samples of a sweep: the first of `quickly`, that of `after_first`, and the first of `exactly`.
_FIRST_SIZE, _SHORT_SIZE, _PROPOSING_SIZE = 48, 80, 256
_GROWTH = 1.3  # from sweep to sweep; slow, so that there are many
_SWEEP_WORTH_SCORING = 3  # times the cost of scoring its ranking on all the samples
_DRAFTS_TO_START_A_SWEEP = 3  # for each sample: playing it, and finding the moves
# An item is first tried a turn before the last at which it is left in nine samples of ten.
_SHARE_GONE, _TURNS_EARLY = 0.1, 1
_ROUNDING_ERROR = 1e-12  # of a sum of floats, as a share of its terms


class Climb:
    """The best `ranking` so far on a set of samples, and its mean `utility` there.

    Seconds of work are counted in drafts, not on a clock.
    """

    def __init__(
        self,
        simulator: Simulator,
        start: Array,
        samples: Array,
        is_late: Callable[[], bool],
        first_sample: int = 0,
    ) -> None:
        self.simulator, self.ranking, self.utility = simulator, start, -np.inf
        self._samples, self._is_late = samples, is_late
        self._current, self._is_first_fixed = start, False
        self._size, self._samples_used, self._seconds_left = _FIRST_SIZE, first_sample, 0.0
        self._scoring_cost = 2 * len(samples) * simulator.draft_cost()

    def quickly(self, seconds: float) -> None:
        """Sweep on more and more samples, with opponents that react only between sweeps.

        The noise of the first, small sets shakes the ranking out of poor local optima.
        """
        self._seconds_left = seconds
        while not self._is_late():
            before, is_whole = self._seconds_left, self._size >= len(self._samples)
            self._sweep(self._size, is_exact=False)
            self._size = int(self._size * _GROWTH) + 1
            spent = before - self._seconds_left
            is_last = self._seconds_left < spent * _GROWTH / 2 or self._is_late()
            if is_last or is_whole or spent > _SWEEP_WORTH_SCORING * self._scoring_cost:
                is_better = self._keep_if_best()
                if is_last or (is_whole and not is_better):
                    return

    def exactly(self, seconds: float) -> None:
        """Sweep with opponents that react to each move. A few samples propose it; all decide."""
        self._seconds_left, self._current = seconds, self.ranking
        size = _PROPOSING_SIZE
        while self._seconds_left > 0 and not self._is_late():
            self._sweep(size, is_exact=True)
            if not self._keep_if_best() and size >= len(self._samples):
                return
            size *= 2

    def after_first(self, seconds: float) -> None:
        """One short sweep that fits the rest of the ranking to its first entry."""
        self._seconds_left, self._is_first_fixed = seconds, True
        self._keep_if_best()
        self._sweep(_SHORT_SIZE, is_exact=False)
        self._keep_if_best()

    def _keep_if_best(self) -> bool:
        utility = float(self.simulator.play(self._current, self._samples).utilities.mean())
        self._seconds_left -= self._scoring_cost
        is_better = utility > self.utility
        if utility >= self.utility:
            self.ranking, self.utility = self._current, utility
        return is_better

    def _sweep(self, size: int, is_exact: bool) -> None:
        simulator = self.simulator
        longest_move = len(simulator.turns) * simulator.draft_cost(is_exact)
        most = min(len(self._samples), 1 + int(_MOST_SECONDS_A_MOVE / longest_move))
        size = min(size, most)
        first = self._samples_used % (len(self._samples) - size + 1)
        samples = self._samples[first : first + size]
        self._samples_used += size
        outcomes = simulator.play(self._current, samples)
        self._seconds_left -= _DRAFTS_TO_START_A_SWEEP * size * simulator.draft_cost()
        moves = self._moves(outcomes, is_exact)
        if is_exact and size == most:  # against opponents that react, anything may matter
            moves += [(entry, 0) for entry in self._current[:-1].tolist()]
        for move in moves:
            if self._seconds_left <= 0 or self._is_late():
                return
            moved, is_gain = self._try(*move, samples, None if is_exact else outcomes.lasts)
            if not is_exact or size == most:
                self._current = moved
            elif is_gain:
                self._current, _ = self._try(*move, self._samples[:most], None)

    def _moves(self, outcomes: Outcomes, is_exact: bool) -> list[tuple[int, int]]:
        movable = self._current[1:] if self._is_first_fixed else self._current
        moves = _promising_moves(self.simulator, movable, outcomes)
        if is_exact or self._is_first_fixed:  # time may not reach them all
            times_picked = np.bincount(outcomes.picks.ravel(), minlength=len(self.simulator.values))
            moves.sort(key=lambda move: -times_picked[move[0] // 2])
        return moves

    def _try(
        self, entry: int, first_turn: int, samples: Array, lasts: Array | None
    ) -> tuple[Array, bool]:
        """The ranking with the entry at its best place, and whether that gains anything."""
        simulator, place = self.simulator, int((self._current == entry).argmax())
        gains, drafts = simulator.try_places(self._current, place, first_turn, samples, lasts)
        self._seconds_left -= drafts * simulator.draft_cost(lasts is None)
        self._seconds_left -= _SECONDS_A_MOVE + _SECONDS_AN_ENTRY * len(gains)
        if self._is_first_fixed:
            gains[0] = -np.inf
        noise = _ROUNDING_ERROR * len(samples) * abs(simulator.values).max()
        is_best = gains >= gains.max() - noise
        return _moved(self._current, place, is_best), not is_best[place]


def _moved(ranking: Array, place: int, is_best: Array) -> Array:
    """Of equally good places, take the one that leaves the fewest pairs out of value order."""
    entry = ranking[place : place + 1]
    rest = np.concatenate((ranking[:place], ranking[place + 1 :]))
    signs = np.where(rest > entry, 1, -1)
    disorder = signs.cumsum() - signs
    target = int(np.where(is_best, disorder, len(ranking)).argmin())
    return np.concatenate((rest[:target], entry, rest[target:]))


def _promising_moves(
    simulator: Simulator, ranking: Array, outcomes: Outcomes
) -> list[tuple[int, int]]:
    """The entries to move, each with the first turn at which to try taking it.

    An item shows promise where it is picked, or outlasts every better one of its group that is not.
    It seldom pays to take one long before it would go.
    """
    lasts = outcomes.lasts
    is_picked = np.zeros(lasts.shape, np.bool_)
    np.put_along_axis(is_picked, outcomes.picks, True, axis=1)
    is_promising: Array = np.asarray(is_picked.any(axis=0))
    unpicked = np.where(is_picked | ~simulator.is_open, 0, lasts)
    for members in simulator.members:
        longest = np.maximum.accumulate(unpicked[:, members], axis=1)
        is_promising[members] |= (np.diff(longest, prepend=0) > 0).any(axis=0)
    first_turns = np.quantile(lasts, _SHARE_GONE, axis=0, method="lower") - 1 - _TURNS_EARLY
    entries = ranking[:-1][is_promising[ranking[:-1] // 2]].tolist()
    return [(entry, int(first_turns[entry // 2])) for entry in entries]
