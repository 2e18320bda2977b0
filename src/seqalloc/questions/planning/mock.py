"""The opponents' picks in a mock draft."""

import random

from seqalloc.engine.sampling.calibration import opponents_view
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.rules import Board
from seqalloc.model.turns import team_count
from seqalloc.sports.drafters import sensible_pick
from seqalloc.sports.guide import guide


def sampled_picks(instance: Instance, agent: str | int, seed: int = 0) -> list[str | None]:
    """The picks from the present turn to the agent's next choice, or to the end.

    Each opponent that follows the market draws its ranking, and fills its slots from it. One seed
    gives it the same leanings all through a draft.
    """
    require_order(instance)
    agent, board = instance.agent_named(agent), Board(instance)
    lineup = guide(instance, agent)
    view = opponents_view(instance.market, team_count(instance.order), len(instance.taken))
    while not board.finished and (board.keeper or board.agent != agent):
        picker = board.agent
        ranking = instance.ranking_of(picker)
        if board.keeper:
            board.play(board.keeper)
        elif picker in instance.rankings or picker in instance.values:
            board.play(board.first_open(picker, ranking))
        else:
            rng = random.Random(f"{seed} {picker}")
            place = {item: rng.gauss(each.mean, each.stdev) for item, each in view.items()}
            drawn = sorted(ranking, key=lambda item: place.get(item, float("inf")))
            board.play(sensible_pick(board, drawn, lineup))
    return board.history[len(instance.taken) :]
