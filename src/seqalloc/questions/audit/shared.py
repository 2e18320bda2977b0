"""One draft, set up once for the best responses of all its agents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from seqalloc.base.budget import Budget
from seqalloc.engine.arrays import SmallInts
from seqalloc.engine.encoding import END, Encoding
from seqalloc.engine.plain import adapter as plain
from seqalloc.engine.replay import Fixture, Stock, play_turns
from seqalloc.engine.wide import adapter as wide
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation, simulate
from seqalloc.questions.audit.variants import BaseRun
from seqalloc.questions.solve.run import replay


class SharedDraft:
    """Answers as `solve` does, with a compiled replay. Threads may share it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.base_run = BaseRun(instance, simulate(instance))
        self._encoding = encoding = Encoding(instance)
        self._fixture = Fixture(
            encoding.order, encoding.rankings, encoding.group, *encoding.clashes
        )
        self._turns = np.array(encoding.turns, np.int64) - 1
        self._turns_left = np.bincount(encoding.order, minlength=len(instance.agents))
        self._names = (*encoding.items, None)  # END is the last index
        self._unadvised = self._picks(encoding, END, ())
        played = [self._names[item] for item in self._unadvised.tolist()]
        if played != [self.base_run.history[turn - 1] for turn in encoding.turns]:
            raise RuntimeError("the two simulators disagree; please report this instance")

    def __reduce__(self) -> tuple[Any, ...]:
        return SharedDraft, (self.instance,)

    def best_response(self, agent: str, budget: Budget) -> Result:
        encoding = self._encoding.advising(agent)
        play = partial(self.play, agent, encoding=encoding)
        truthful = play(self.instance.truthful_ranking(agent))
        bundle = truthful.bundle_of(agent)
        finding = plain.best_response_from(encoding.board, agent, bundle, budget)
        finding = finding or wide.best_response_from(encoding, agent, bundle, budget)
        finding = replace(finding, truthful_allocation=truthful)
        return replay(self.instance, agent, "auto", finding, budget, play)

    def play(self, agent: str, report: Sequence[str], encoding: Encoding) -> Allocation:
        """What `simulate` gives for this one report. `encoding` is that for advising the agent."""
        if encoding is self._encoding and report == self.instance.ranking_of(agent):
            return self.base_run.allocation
        picks = self._picks(encoding, encoding.agent_index[agent], report)
        changed = np.flatnonzero(picks != self._unadvised)
        items = map(self._names.__getitem__, picks[changed].tolist())
        return self.base_run.changed(dict(zip(self._turns[changed].tolist(), items, strict=True)))

    def adopted(self, result: Result) -> Result:
        """The result, with allocations that share all they can with this draft's."""
        best, truthful = map(self.base_run.adopted, (result.allocation, result.truthful_allocation))
        return replace(result, allocation=best, truthful_allocation=truthful)

    def _picks(self, encoding: Encoding, reporter: int, report: Sequence[str]) -> SmallInts:
        needed, room = encoding.quotas
        stock = Stock(
            encoding.copies.copy(),
            encoding.closed.copy(),
            needed.copy(),
            room.copy(),
            spare=(self._turns_left - needed.sum(axis=1)).astype(np.int32),
            place=np.zeros(len(needed), np.int32),
        )
        picks = np.empty_like(encoding.order)
        ended = np.append(encoding.numbered(report), np.int32(END))
        play_turns(self._fixture, stock, reporter, ended, picks)
        return picks
