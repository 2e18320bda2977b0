"""Local search for a ranking: each entry in turn moves to the place where it gains most."""

from collections.abc import Callable

import numpy as np

from seqalloc.sampling.kernels import Array
from seqalloc.sampling.simulator import Outcomes, Simulator

_SECONDS_A_MOVE = 1e-4
_FIRST_SIZE = 48
_GROWTH = 1.4
_TURNS_EARLY = 1
_EXACT_DRAFTS_A_TURN = 10  # in a sweep, for each sample, over the entries that matter most


class Climb:
    """The best `ranking` so far on a set of samples, and its mean `utility` there.

    Seconds of work are counted in drafts, not on a clock.
    """

    def __init__(
        self, simulator: Simulator, start: Array, samples: Array, is_late: Callable[[], bool]
    ) -> None:
        self.simulator, self.ranking, self.utility = simulator, start, -np.inf
        self._samples, self._is_late = samples, is_late
        self._current = start
        self._size, self._samples_used, self._seconds_left = _FIRST_SIZE, 0, 0.0

    def quickly(self, seconds: float) -> None:
        """Sweep on more and more samples, with opponents that react only between sweeps.

        The noise of the first, small sets shakes the ranking out of poor local optima.
        """
        self._seconds_left = seconds
        while True:
            before, is_whole = self._seconds_left, self._size >= len(self._samples)
            self._sweep(self._size, is_exact=False)
            self._size = int(self._size * _GROWTH)
            is_spent = self._seconds_left < (before - self._seconds_left) * _GROWTH / 2
            is_better = self._keep_if_best()
            if is_spent or self._is_late() or (is_whole and not is_better):
                return

    def exactly(self, seconds: float) -> None:
        """Sweep with opponents that react to each move, on as many samples as that allows."""
        self._seconds_left, self._current = seconds, self.ranking
        drafts = _EXACT_DRAFTS_A_TURN * len(self.simulator.turns)
        size = max(_FIRST_SIZE, int(seconds / 2 / drafts / self.simulator.draft_cost()))
        while True:
            self._sweep(size, is_exact=True)
            if not self._keep_if_best() or self._seconds_left <= 0 or self._is_late():
                return

    def _keep_if_best(self) -> bool:
        utility = float(self.simulator.play(self._current, self._samples).utilities.mean())
        self._seconds_left -= 2 * len(self._samples) * self.simulator.draft_cost()
        is_better = utility > self.utility
        if utility >= self.utility:
            self.ranking, self.utility = self._current, utility
        return is_better

    def _sweep(self, size: int, is_exact: bool) -> None:
        simulator, size = self.simulator, min(size, len(self._samples))
        first = self._samples_used % (len(self._samples) - size + 1)
        samples = self._samples[first : first + size]
        self._samples_used += size
        outcomes = simulator.play(self._current, samples)
        self._seconds_left -= 3 * size * simulator.draft_cost()
        lasts = None if is_exact else outcomes.lasts
        tie = 1e-12 * size * abs(simulator.values).max()
        for entry, first_turn in _moves(simulator, self._current, outcomes, is_exact):
            if self._seconds_left <= 0 or self._is_late():
                return
            place = int((self._current == entry).argmax())
            gains, drafts = simulator.try_places(self._current, place, first_turn, samples, lasts)
            self._seconds_left -= drafts * simulator.draft_cost(is_exact) + _SECONDS_A_MOVE
            self._current = _moved(self._current, place, gains >= gains.max() - tie)


def _moved(ranking: Array, place: int, is_best: Array) -> Array:
    """Of equally good places, take the one that leaves the fewest pairs out of value order."""
    entry = ranking[place : place + 1]
    rest = np.concatenate((ranking[:place], ranking[place + 1 :]))
    signs = np.where(rest > entry, 1, -1)
    disorder = signs.cumsum() - signs
    target = int(np.where(is_best, disorder, len(ranking)).argmin())
    return np.concatenate((rest[:target], entry, rest[target:]))


def _moves(
    simulator: Simulator, ranking: Array, outcomes: Outcomes, is_exact: bool
) -> list[tuple[int, int]]:
    """The entries to move, each with the first turn at which to try taking it.

    An item shows promise where it is picked, or outlasts every better one of its group that is not.
    It seldom pays to take one long before it would go.
    """
    lasts = outcomes.lasts
    is_picked = np.zeros(lasts.shape, np.bool_)
    np.put_along_axis(is_picked, outcomes.picks, True, axis=1)
    times_picked = is_picked.sum(axis=0)
    is_promising = times_picked > 0
    unpicked = np.where(is_picked | ~simulator.is_open, 0, lasts)
    for members in simulator.members:
        longest = np.maximum.accumulate(unpicked[:, members], axis=1)
        is_promising[members] |= (np.diff(longest, prepend=0) > 0).any(axis=0)
    first_turns = np.quantile(lasts, 0.1, axis=0, method="lower") - 1 - _TURNS_EARLY

    entries = ranking[:-1].tolist()
    moves = [(entry, int(first_turns[entry // 2])) for entry in entries if is_promising[entry // 2]]
    if is_exact:  # time may not reach them all, and against reacting opponents anything may matter
        moves.sort(key=lambda move: -times_picked[move[0] // 2])
        moves += [(entry, 0) for entry in entries if simulator.is_open[entry // 2]]
    return moves
