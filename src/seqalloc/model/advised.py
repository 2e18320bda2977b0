"""`my_limits`: the roster that the advised agent aims for, which is no rule of the league."""

from collections import Counter

from seqalloc.model.constraints import Limit
from seqalloc.model.rules import Board


def advised_limits(board: Board, agent: str) -> dict[str, Limit]:
    """The agent's limits, with `my_limits` for the other groups.

    Those give way to what has happened: a maximum rises to what the agent holds, and minimums that
    its turns or the items left cannot meet fall, the last ones first.
    """
    instance = board.instance
    held = Counter(instance.groups.get(item) for item in board.held[agent])
    limits = dict(instance.limits_of(agent))
    unmet = sum(max(0, limit.minimum - held[group]) for group, limit in limits.items())
    spare = max(0, board.turns_left[agent] - unmet)
    left = Counter(group for item, group in instance.groups.items() if board.copies_left[item])
    for group, (least, most) in instance.my_limits.items():
        if group not in limits:
            least = min(least, held[group] + min(spare, left[group]))
            spare -= max(0, least - held[group])
            if most is not None:
                most = max(most, held[group])
            limits[group] = Limit(least, most)
    return limits
