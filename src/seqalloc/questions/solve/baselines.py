"""What a sensible drafter would get: the yardstick for advice on a table of items."""

from collections.abc import Sequence
from typing import NamedTuple

from seqalloc.base.numbers import Exact
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.results import Result
from seqalloc.model.rules import Board
from seqalloc.model.simulation import Allocation, allocation_of
from seqalloc.questions.solve.ties import following
from seqalloc.sports.drafters import market_order, replacement_order, sensible_pick
from seqalloc.sports.guide import guide


class Baseline(NamedTuple):
    utility: Exact
    allocation: Allocation


def simple_lists(instance: Instance, agent: str) -> dict[str, list[str]]:
    """What such drafters follow, by the keys of `DRAFTERS`. Only a table of items has any."""
    lists = {}
    if instance.market:
        lists["market"] = market_order(instance)
    if instance.lineup and (instance.market or instance.points):
        lists["replacement"] = replacement_order(instance, instance.values_of(agent))
    return lists


def baselines(instance: Instance, agent: str) -> dict[str, Baseline]:
    """For each list, the better of filling the starting slots at once, and by the last turn."""
    instance, found = instance.advising(agent), {}
    lists = simple_lists(instance, agent)
    if not lists:
        return {}
    values, lineup = instance.values_of(agent), guide(instance, agent)
    for name, ranking in lists.items():
        runs = [_run(instance, agent, ranking, lineup, urgent=[])]
        if lineup:
            scoring = [item for item in ranking if values[item]]
            runs.append(_run(instance, agent, ranking, lineup, urgent=scoring))
        found[name] = max(runs, key=lambda run: run.utility)
    return found


def at_least(instance: Instance, result: Result, sensible: dict[str, Baseline]) -> Result:
    """The result, with a sensible drafter's picks if a search that was cut short found less."""
    best = max(sensible.values(), key=lambda each: each.utility, default=None)
    if best is None or best.utility <= result.utility:
        return result
    picks = best.allocation.bundles[result.agent]
    return following(instance, result, (*picks, *instance.truthful_ranking(result.agent)))


def _run(
    instance: Instance, agent: str, ranking: Sequence[str], lineup: Lineup | None, urgent: list[str]
) -> Baseline:
    board = Board(instance)
    unread = {name: iter(instance.ranking_of(name)) for name in instance.agents}
    unread[agent] = iter(ranking)
    while not board.finished:
        if board.keeper:
            board.play(board.keeper)
        elif board.agent == agent and lineup:
            board.play(sensible_pick(board, ranking, lineup, urgent))
        else:
            board.play(board.first_open(board.agent, unread[board.agent]))
    return Baseline(instance.utility(agent, board.held[agent]), allocation_of(board))
