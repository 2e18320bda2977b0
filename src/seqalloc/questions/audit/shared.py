"""One draft, set up once for the best responses of all its agents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from seqalloc.base.budget import Budget
from seqalloc.engine import choice, one_turn
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.replay.replayer import Replayer
from seqalloc.engine.rules import NONE
from seqalloc.model.draft import binding_caps, refuse_shared_seats
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding, Result
from seqalloc.model.rules import Board
from seqalloc.model.simulation import Allocation, simulate
from seqalloc.questions.audit.variants import BaseRun
from seqalloc.questions.solve.run import replay


class SharedDraft:
    """The draft in which no one is advised. Threads may share it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.base_run = BaseRun(instance, simulate(instance))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.instance,)

    def best_response(self, agent: str, budget: Budget) -> Result:
        """The answer of `solve`, without what it adds for a roster."""
        raise NotImplementedError

    def adopted(self, result: Result) -> Result:
        """The result, with allocations that share all they can with this draft's."""
        best = self.base_run.adopted(result.allocation)
        truthful = self.base_run.adopted(result.truthful_allocation)
        if best is result.allocation and truthful is result.truthful_allocation:
            return result
        return replace(result, allocation=best, truthful_allocation=truthful)


def shared_draft(instance: Instance) -> SharedDraft:
    return CappedDraft(instance) if binding_caps(instance) else CompiledDraft(instance)


class CompiledDraft(SharedDraft):
    """Each answer is checked by a compiled replay of the picks that it changes."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._encoding = encoding = Encoding(instance)
        self._replayer = Replayer(encoding)
        picks = self._replayer.record.picks.tolist()
        played = [None if item == NONE else encoding.items[item] for item in picks]
        if played != [self.base_run.history[turn - 1] for turn in encoding.turns]:
            raise RuntimeError("the two simulators disagree; please report this instance")
        self._school = choice.school_search(encoding, self._replayer)

    def best_response(self, agent: str, budget: Budget) -> Result:
        advised = self._encoding.advising(agent)
        play = partial(self.play, agent, advised=advised)
        truthful = play(self.instance.truthful_ranking(agent))
        bundle = truthful.bundle_of(agent)
        finding = choice.best_response_from(advised, agent, bundle, budget, school=self._school)
        finding = replace(finding, truthful_allocation=truthful)
        return replay(self.instance, agent, "auto", finding, budget, play)

    def play(self, agent: str, report: Sequence[str], advised: Encoding) -> Allocation:
        """What `simulate` gives for this one report. `advised` is the encoding for the agent."""
        if advised is self._encoding and report == self.instance.ranking_of(agent):
            return self.base_run.allocation
        return self.base_run.changed(self._replayer.changes(advised, agent, report))


class CappedDraft(SharedDraft):
    """Under `shared_seats`. With one turn each, one plain run answers for all agents."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        board = Board(instance)
        self._has_several_turns = max(board.turns_left.values()) > 1
        self._findings: dict[str, Finding] = {}
        self._picks: dict[str, tuple[str | None, frozenset[str]]] = {}
        """[agent]: its unadvised pick, and what was open to it."""
        for item in self.base_run.history[len(board.history) :]:
            if not (board.keeper or self._has_several_turns or instance.my_limits):
                self._findings[board.agent] = one_turn.best_last_pick(board, board.agent)
                self._picks[board.agent] = item, frozenset(board.open_items(board.agent))
            board.play(item)

    def best_response(self, agent: str, budget: Budget) -> Result:
        if self._has_several_turns:
            remedy = "give each agent one turn, or leave the caps out"
            refuse_shared_seats(self.instance, "an audit of agents with several turns", remedy)
        advised = self.instance.advising(agent)
        finding = self._findings.get(agent) or one_turn.best_response(advised, agent)
        return replay(advised, agent, "auto", finding, budget, partial(self._play, agent))

    def _play(self, agent: str, report: Sequence[str]) -> Allocation:
        if agent in self._picks:
            unadvised, open_items = self._picks[agent]
            if next(filter(open_items.__contains__, report), None) == unadvised:
                return self.base_run.allocation
        return self.base_run.adopted(simulate(self.instance, {agent: report}))
