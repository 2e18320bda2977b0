"""Exhaustive search under every rule: each open item at each of the agent's turns."""

from collections.abc import Callable, Iterator

from seqalloc.base.budget import Budget
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.paper.search import Search


def reachable_bundles(instance: Instance, agent: str | int) -> set[frozenset[str]]:
    """Every bundle that some ranking gets the agent. The time is exponential in its turns.

    >>> draft = Instance(order="121", rankings={"1": list("abc"), "2": list("bca")})
    >>> sorted("".join(sorted(bundle)) for bundle in reachable_bundles(draft, "1"))
    ['ab', 'ac']
    """
    require_order(instance)
    return set(map(frozenset, _outcomes(instance, instance.agent_named(agent), lambda held: None)))


def best_response(instance: Instance, agent: str, budget: Budget) -> Finding:
    """Method `exhaustive`."""
    search = Search(instance, agent, budget)

    def explore() -> None:
        for bundle in _outcomes(instance, agent, search.visit):
            search.offer(bundle, instance.utility(agent, bundle))

    return search.run(explore)


def _outcomes(instance: Instance, agent: str, visit: Callable[[int], None]) -> Iterator[list[str]]:
    """The agent's items, in picking order, for each way to play. `visit` gets the bytes held."""
    truth = instance.truthful_ranking(agent)
    board_bytes = _board_bytes(instance)

    def choices(board: Board) -> Iterator[Board]:
        open_items = [item for item in truth if not board.why_closed(agent, item)]
        for item in open_items or (None,):
            child = board.copy()
            child.play(item)
            yield child

    # A stack in place of recursion, as an agent may have thousands of turns.
    stack: list[Iterator[Board]] = [iter([Board(instance)])]
    while stack:
        board = next(stack[-1], None)
        if board is None:
            stack.pop()
            continue
        visit(len(stack) * board_bytes)
        _play_until_choice(board, agent)
        if board.finished:
            yield board.held[agent]
        else:
            stack.append(choices(board))


def _board_bytes(instance: Instance) -> int:
    """A high estimate: a board, its bundles, its counts of copies, and its history."""
    return 1000 + 150 * len(instance.agents) + 60 * len(instance.items) + 20 * len(instance.order)


def _play_until_choice(board: Board, agent: str) -> None:
    unread: dict[str, Iterator[str]] = {}
    while not board.finished and (board.keeper or board.agent != agent):
        picker = board.agent
        if picker not in unread:
            unread[picker] = iter(board.instance.ranking_of(picker))
        board.play(board.keeper or board.first_open(picker, unread[picker]))
