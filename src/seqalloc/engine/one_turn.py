"""The best response under `shared_seats`, which the compiled searches do not follow.

An agent with one turn cannot change what happens before it, and nothing after it changes its
bundle. So the best item that is open at that turn is a best response, under every rule.
`test_every_question_follows_shared_seats_or_refuses_them` holds this to exhaustive search.
"""

from seqalloc.base.errors import flag, quote
from seqalloc.model.draft import Draft, free_turns, refuse_shared_seats
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board


def best_response(instance: Draft, agent: str) -> Finding:
    """Proved if the agent has at most one turn left to choose at, and otherwise refused."""
    turns = free_turns(instance, agent)
    if len(turns) > 1:
        refuse_shared_seats(
            instance,
            f"the search for agent {quote(agent)}, who has {len(turns):,} turns,",
            f"give it one turn, or solve a small draft with {flag('method', 'exhaustive')}",
        )
    board = Board(instance)
    if not turns:
        return Finding((), instance.utility(agent, board.held[agent]))
    while len(board.history) + 1 < turns[0]:
        board.play(board.keeper or board.first_open(board.agent, instance.ranking_of(board.agent)))
    return best_last_pick(board, agent)


def best_last_pick(board: Board, agent: str) -> Finding:
    """The best response on a board that stands at the agent's only free turn.

    The strategy is empty where the truth is as good.
    """
    instance, held = board.instance, board.held[agent]
    truth = instance.truthful_ranking(agent)
    open_items = [item for item in truth if not board.why_closed(agent, item)]
    if not open_items:
        return Finding((), instance.utility(agent, held))
    utilities = {item: instance.utility(agent, [*held, item]) for item in open_items}
    best = max(open_items, key=utilities.__getitem__)
    strategy = () if best == open_items[0] else (best,)
    return Finding(strategy, utilities[best], states=len(open_items))
