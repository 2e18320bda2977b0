"""Drafts with plain opponents, and a lineup or limits on the agent, for the priced search."""

from collections.abc import Sequence
from functools import cache

from seqalloc.base.budget import Budget
from seqalloc.base.numbers import Exact
from seqalloc.engine.plain.opponents import PlainOpponents
from seqalloc.engine.priced.roles import Roles
from seqalloc.engine.priced.search import PricedSearch
from seqalloc.engine.status import SearchStatus
from seqalloc.model.instance import Instance
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.model.simulation import simulate


def best_response(
    instance: Instance, agent: str, known: Finding, budget: Budget, good_enough: Exact | None = None
) -> Finding:
    """`known` is a strategy to start from, with a true bound. The answer's is a whole bundle."""
    board = Board(instance)
    opponents = PlainOpponents(board, agent)
    if not opponents.own_turns:
        return Finding((), instance.utility(agent, board.held[agent]))
    roles = Roles(board, agent, opponents.items)
    truth = instance.truthful_ranking(agent)

    @cache
    def outcome(head: tuple[str, ...]) -> tuple[int, list[int]]:
        ranking = list(dict.fromkeys(head + truth))
        bundle = simulate(instance, {agent: ranking}).bundle_of(agent)
        picked = [opponents.number[item] for item in bundle if item not in board.held[agent]]
        return roles.to_earning(instance.utility(agent, bundle)), picked

    def replay(strategy: Sequence[int]) -> tuple[int, list[int]]:
        return outcome(tuple(opponents.items[item] for item in strategy))

    earning, bundle = outcome(tuple(known.strategy))
    bound = roles.to_earning(known.upper_bound)
    status = SearchStatus(
        budget, earning, bound, roles.to_utility, good_enough, bundle, known.states
    )
    cause = status.run(lambda: PricedSearch(opponents, roles, status, replay).run())
    strategy = [opponents.items[item] for item in status.strategy]
    return Finding(strategy, status.to_utility(status.bound), status.states, cause)
