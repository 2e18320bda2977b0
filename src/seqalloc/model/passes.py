"""Whether an agent is sure of an item at each turn. With negative values, a pass can be a gain."""

from collections import Counter
from itertools import islice

from seqalloc.model.draft import open_turns
from seqalloc.model.rules import Board


def never_passes(board: Board, agent: str) -> bool:
    """True only if every ranking gets the agent an item at each turn that it has left.

    It is for single copies, and opponents without limits or clashes. They take one item a turn,
    and none that lies deeper in their lists than there are turns. The items that this spares must
    meet each of the agent's minimums, and fill its turns within its maximums. Tested by
    `test_an_agent_that_never_passes_has_only_full_bundles`.
    """
    draft = board.instance
    pickers = [draft.order[turn - 1] for turn in open_turns(draft)]
    while pickers and pickers[-1] != agent:
        pickers.pop()
    steps = len(pickers) - board.turns_left[agent]
    within_reach: set[str] = set()
    for opponent in set(pickers) - {agent}:
        ranking = (i for i in draft.ranking_of(opponent) if not board.why_closed(opponent, i))
        within_reach.update(islice(ranking, len(pickers)))

    limits = draft.limits_of(agent)
    open_items: dict[str | None, set[str]] = {group: set() for group in (*limits, None)}
    for item in board.open_items(agent):
        group = draft.groups.get(item)
        open_items[group if group in limits else None].add(item)
    spared = {
        group: max(len(items) - steps, len(items - within_reach))
        for group, items in open_items.items()
    }
    held = Counter(map(draft.groups.get, board.held[agent]))
    for group, (minimum, maximum) in limits.items():
        if held[group] + spared[group] < minimum:
            return False
        if maximum is not None:
            spared[group] = min(spared[group], maximum - held[group])
    return sum(spared.values()) >= board.turns_left[agent]
