"""A school's draft in the terms of the search over sets."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from seqalloc.base.numbers import common_denominator, exact
from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import slowdown, starting_with
from seqalloc.engine.replay.changes import Replay
from seqalloc.engine.school.deadlines import full_turns
from seqalloc.engine.school.search import BEST_SET, OUT_OF_NODES, best_set, new_search
from seqalloc.model.results import Finding

_MOST_NODES = 2**15  # a few hundredths of a second, after which the wide search is the better bet
_MOST_NODES_UNCOMPILED = 2**11  # about a second, in which no clock is read
_LARGEST_SUM = 2**61 // _MOST_NODES  # a bound and a node share one key of the heap


def shared_deadlines(encoding: Encoding) -> SmallInts | None:
    """What all agents' searches share: `full_turns`, or None in a monotone draft.

    Without clashes and limits an agent requests the items of its list in order, and each refusal
    only brings its later requests forward. So with fewer copies no item lasts longer.
    """
    if encoding.instance.clashes or any(encoding.instance.limits.values()):
        return full_turns(encoding)
    return None


class SchoolSearch:
    """For one thread, and for a draft without a lineup."""

    def __init__(self, encoding: Encoding, replay: Replay, deadlines: SmallInts | None) -> None:
        self._encoding, self._deadlines = encoding, deadlines
        nodes = _MOST_NODES if slowdown(best_set) == 1 else _MOST_NODES_UNCOMPILED
        self.search = new_search(len(encoding.items), nodes, is_monotone=deadlines is None)
        self._best_set = starting_with(best_set, replay, self.search)

    def best_response(self, agent: str, truthful_bundle: Sequence[str]) -> Finding | None:
        """A true bound, which the strategy meets unless it is then left with an unwanted item.

        None if the values are too large, or the search too long.
        """
        encoding, search = self._encoding, self.search
        values, held = encoding.instance.values_of(agent), encoding.board.held[agent]
        scale = common_denominator(values.values())
        whole = [int(value * scale) for value in values.values()]
        span = max(*whole, 0) - min(*whole, 0)
        if span * len(whole) >= _LARGEST_SUM:
            return None
        row = encoding.agent_index[agent]
        search.values[:] = whole
        search.best_first[:] = np.argsort(-search.values, kind="stable")
        if self._deadlines is not None:
            search.full_turn[:] = self._deadlines[row]

        floor = int(scale * sum(values[item] for item in truthful_bundle if item not in held))
        outcome, bound, visits = self._best_set(row, floor)
        if outcome == OUT_OF_NODES:
            return None
        strategy = self._chosen_in_order() if outcome == BEST_SET else []
        upper_bound = exact(Fraction(bound, scale) + sum(values[item] for item in held))
        return Finding(strategy, upper_bound, visits)

    def _chosen_in_order(self) -> list[str]:
        items = self.search.conflict[self.search.conflict >= 0]
        return [self._encoding.items[item] for item in items[self.search.chosen[items]].tolist()]
