"""Swap the picks that add nothing for ones that a drafter would rather have."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.model.draft import free_turns
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.results import Result
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate
from seqalloc.sports.depth import groups_of, sortable
from seqalloc.sports.guide import guide

_SECONDS_OF_GRACE = 0.25  # a search that used all its time still gets a sensible bench


def with_ties_broken(instance: Instance, result: Result, budget: Budget) -> Result:
    """Turn by turn, take what the guide prefers, if a replay shows that no utility is lost."""
    lineup = guide(instance, result.agent)
    if lineup is None:
        return result
    swaps, board = _Swaps(instance, result, lineup), Board(instance)
    for turn in free_turns(instance, result.agent):
        if budget.seconds > budget.time_limit + _SECONDS_OF_GRACE:
            break
        items = {pick.turn: pick.item for pick in swaps.result.picks}
        while len(board.history) < turn - 1:
            board.play(items.get(len(board.history) + 1))
        if turn in items:
            swaps.improve(board, items[turn])
    return swaps.result


def following(instance: Instance, result: Result, items: Iterable[str]) -> Result:
    """The result with another ranking, replayed. Only an item's first place counts."""
    ranking = tuple(dict.fromkeys(items))
    allocation = simulate(instance, {result.agent: ranking})
    utility = instance.utility(result.agent, allocation.bundles[result.agent])
    if utility > result.upper_bound:
        raise RuntimeError("the search gave a false bound; please report this instance")
    cause = result.stopped_by if utility < result.upper_bound else None
    return replace(
        result, utility=utility, ranking=ranking, allocation=allocation, stopped_by=cause
    )


class _Swaps:
    def __init__(self, instance: Instance, result: Result, lineup: Lineup) -> None:
        self.result, self._instance, self._guide = result, instance, lineup
        self._values = values = instance.values_of(result.agent)
        self._truth = instance.truthful_ranking(result.agent)
        self._kinds: dict[tuple[str, ...], list[str]] = {}
        self._equals: dict[Exact, list[str]] = {}
        for item in sorted(self._truth, key=lambda item: sortable(values[item]), reverse=True):
            self._kinds.setdefault(groups_of(instance, item), []).append(item)
            self._equals.setdefault(values[item], []).append(item)
        self._adopt(result)

    def _adopt(self, result: Result) -> None:
        self.result, self._guided = result, self._worth(result.bundle)
        self._starters = self._instance.starters(result.agent, result.bundle)

    def _worth(self, bundle: tuple[str, ...]) -> Exact:
        instance = self._instance
        return self._guide.utility(bundle, self._values, instance.groups, instance.eligible)

    def improve(self, board: Board, item: str) -> None:
        bundle, place = self.result.bundle, self.result.bundle.index(item)
        swapped = [
            (*bundle[:place], new, *bundle[place + 1 :]) for new in self._rivals(board, item)
        ]
        worth = {each: self._worth(each) for each in swapped}
        for wanted in sorted(swapped, key=worth.__getitem__, reverse=True):
            if worth[wanted] <= self._guided:
                return
            tried = following(self._instance, self.result, (*wanted, *self._truth))
            if tried.utility >= self.result.utility and self._worth(tried.bundle) > self._guided:
                self._adopt(tried)
                return

    def _rivals(self, board: Board, item: str) -> Iterator[str]:
        """The best open item of each kind; for a pick that counts, only one of the same value."""
        value, instance = self._values[item], self._instance
        kinds = self._kinds
        if value and (item in self._starters or self._guide.bench * value > 0):
            kinds = {}
            for other in self._equals[value]:
                kinds.setdefault(groups_of(instance, other), []).append(other)
        for members in kinds.values():
            others = (other for other in members if other not in self.result.bundle)
            if found := board.first_open(board.agent, others):
                yield found
