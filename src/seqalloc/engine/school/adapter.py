"""A school's draft in the terms of the search over sets."""

import threading
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from seqalloc.base.numbers import common_denominator, exact
from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.native.declare import slowdown
from seqalloc.engine.replay.replayer import Replayer
from seqalloc.engine.rules import NONE
from seqalloc.engine.school.deadlines import full_turns
from seqalloc.engine.school.search import BEST_SET, OUT_OF_NODES, SetSearch, best_set, new_search
from seqalloc.model.results import Finding

_MOST_NODES = 2**15  # a few hundredths of a second, in which no clock is read
_MOST_NODES_UNCOMPILED = 2**11  # about a second
_NODES_PER_TURN = 1  # of the draft: they cost about what the wide search would, if it takes over
_LARGEST_SUM = 2**61 // _MOST_NODES  # a bound and a node share one key of the heap


class SchoolSearch:
    """For all agents of a draft without a lineup. Threads may share it."""

    def __init__(self, replayer: Replayer) -> None:
        self._replayer, instance = replayer, replayer.encoding.instance
        self._with_limits = {agent for agent in instance.agents if instance.limits_of(agent)}
        most_nodes = _MOST_NODES if slowdown(best_set) == 1 else _MOST_NODES_UNCOMPILED
        self._nodes = min(most_nodes, 1 + _NODES_PER_TURN * len(replayer.record.order))
        self._full_turns: SmallInts | None = None
        self._lock = threading.Lock()

    def best_response(
        self, advised: Encoding, agent: str, truthful_bundle: Sequence[str]
    ) -> Finding | None:
        """A proved best response, or None if another search must find it.

        That is so if the values are too large, the search is too long, or the best set leaves
        turns at which the agent must take an item of negative value.
        """
        values, held = advised.instance.values_of(agent), advised.board.held[agent]
        scale = common_denominator(values.values())
        whole = [int(value * scale) for value in values.values()]
        span = max(*whole, 0) - min(*whole, 0)
        if span * len(whole) >= _LARGEST_SUM:
            return None

        search, replay = self.search_for(agent, whole), self._replayer.replay_for(advised, agent)
        floor = int(scale * sum(values[item] for item in truthful_bundle if item not in held))
        outcome, bound, visits = best_set(replay, search, advised.agent_index[agent], floor)
        if outcome == OUT_OF_NODES:
            return None
        strategy = _chosen_in_order(search, advised.items) if outcome == BEST_SET else []
        if outcome == BEST_SET and len(strategy) < advised.board.turns_left[agent]:
            report = dict.fromkeys((*strategy, *advised.instance.truthful_ranking(agent)))
            picks = self._replayer.picks(advised, agent, report)
            if scale * sum(values[item] for item in picks) < bound:
                return None
        upper_bound = exact(Fraction(bound, scale) + sum(values[item] for item in held))
        return Finding(strategy, upper_bound, visits)

    def search_for(self, agent: str, values: Sequence[int]) -> SetSearch:
        """The arrays for one agent's search."""
        search = new_search(np.array(values, np.int64), self._nodes, self._is_monotone(agent))
        if not search.is_monotone:
            encoding = self._replayer.encoding
            with self._lock:
                if self._full_turns is None:
                    self._full_turns = full_turns(encoding)
            search.full_turn[:] = self._full_turns[encoding.agent_index[agent]]
        return search

    def _is_monotone(self, agent: str) -> bool:
        """Whether no item lasts longer when this agent takes more.

        Without clashes and limits, each other agent requests the items of its list in order. A
        refusal only brings its later requests forward, so with fewer copies no request is later.
        """
        return not self._replayer.encoding.instance.clashes and self._with_limits <= {agent}


def _chosen_in_order(search: SetSearch, names: Sequence[str]) -> list[str]:
    items = search.conflict[search.conflict != NONE]
    return [names[item] for item in items[search.chosen[items]].tolist()]
