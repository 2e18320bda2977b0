"""One agent's utilities and rules as arrays, and the climb of its ranking."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqalloc.base.errors import InputError, quote
from seqalloc.engine.arrays import Floats, SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.lottery.climb import ListFit, move_to_best_place, play_ranking
from seqalloc.engine.native.declare import starting_with
from seqalloc.engine.replay.replayer import tracking_rules
from seqalloc.engine.rules import NONE, DraftState, working_copy
from seqalloc.engine.sampling.appraiser import Appraiser
from seqalloc.model.lineup import Lineup
from seqalloc.sports.depth import groups_of

_LARGEST_VALUE = 10**140  # squares of sums over many lotteries must still fit a float
_ROUNDING = 1e-11  # of the largest value: far above what sums of floats lose
_MOST_PASSES = 5  # later ones only fit the noise of the lotteries


class Adviser:
    """Rankings are arrays of all the items. With a `guide`, they are fitted to that lineup."""

    def __init__(self, encoding: Encoding, agent: str, guide: Lineup | None = None) -> None:
        instance, self._encoding = encoding.instance, encoding
        self.agent, self.row = agent, encoding.agent_index[agent]
        self.truth = encoding.numbered(instance.truthful_ranking(agent))
        self.turns = encoding.board.turns_left[agent]
        self._held = encoding.numbered(encoding.board.held[agent]).astype(np.uint32)

        values, lineup = instance.values_of(agent), instance.lineup or Lineup((), bench=1)
        amounts = [*values.values(), *lineup.fallbacks, 0]
        largest = max(max(amounts), -min(amounts)) * max((1, *lineup.weights))
        if largest > _LARGEST_VALUE:
            raise InputError(
                f"the values of agent {quote(agent)} are too large to average",
                "scale them down, or use borda",
            )
        self.tolerance = _ROUNDING * float(largest)
        """Utilities that differ by less count as equal."""
        self._values = np.array([*map(float, values.values()), 0.0])
        kinds = [*(groups_of(instance, item) for item in encoding.items), ()]
        self._true = Appraiser(lineup, kinds, self._values)
        self._guided = Appraiser(guide, kinds, self._values) if guide else self._true

    def utilities(self, picks: SmallInts) -> Floats:
        """The utility of each row of picks, with the keepers."""
        bundles = np.where(picks == NONE, len(self.truth), picks)[:, : self.turns].astype(np.uint32)
        return self._true.utilities(np.hstack((bundles, np.tile(self._held, (len(picks), 1)))))

    def climb(
        self, starts: list[SmallInts], lasts: SmallInts, is_late: Callable[[], bool]
    ) -> SmallInts:
        """Move one item at a time to its best place. After a pass, only the best start goes on."""
        fits = [self._fit(start, lasts) for start in starts]
        has_moved = [self._make_pass(fit, is_late) for fit in fits]
        best = max(range(len(fits)), key=lambda index: self._play(fits[index])[0])
        passes, may_improve = 1, has_moved[best]
        while may_improve and passes < _MOST_PASSES:
            may_improve = self._make_pass(fits[best], is_late)
            passes += 1
        return fits[best].ranking

    def _make_pass(self, fit: ListFit, is_late: Callable[[], bool]) -> bool:
        """Whether any item moved."""
        move = starting_with(move_to_best_place, fit)
        distances = [move(item) for item in self._worth_moving(fit) if not is_late()]
        return any(distances)

    def _worth_moving(self, fit: ListFit) -> list[int]:
        """The items that are ever picked, and those worth more than one of them, the best first."""
        is_picked, values = self._play(fit)[1] > 0, self._values[:-1]
        least = self._values[is_picked].min(initial=np.inf)
        is_wanted = (is_picked[:-1] | (values > least)) & fit.lasts.any(axis=0)
        return list(self.truth[is_wanted[self.truth]].tolist())

    def _play(self, fit: ListFit) -> tuple[float, SmallInts]:
        utilities, times = np.empty(len(fit.lasts)), np.zeros(len(self._values), np.int32)
        play_ranking(fit, utilities, times)
        return float(utilities.mean()), times

    def _fit(self, ranking: SmallInts, lasts: SmallInts) -> ListFit:
        rules = tracking_rules(self._encoding)
        rules = rules._replace(
            group=_with_pass(rules.group), clash_starts=_with_pass(rules.clash_starts)
        )
        whole = self._encoding.start()
        start = DraftState._make(array[self.row : self.row + 1] for array in whole)
        start = start._replace(copies=_with_pass(whole.copies), closed=_with_pass(start.closed))
        bundle = np.append(np.zeros(self.turns, np.uint32), self._held)
        return ListFit(
            rules=rules,
            start=start,
            state=working_copy(rules, start),
            branch=working_copy(rules, start),
            roster=self._guided.roster(len(bundle)),
            lasts=lasts,
            ranking=ranking.copy(),
            bundle=bundle,
            gains=np.zeros(len(ranking) + 1),
            tolerance=self.tolerance * len(lasts),
        )


def _with_pass(by_item: NDArray[Any]) -> NDArray[Any]:
    """With an entry for the pass, which the rules never read."""
    return np.concatenate((by_item, by_item[..., -1:]), axis=-1)
