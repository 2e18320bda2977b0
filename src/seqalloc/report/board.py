"""The draft board of a page: the truthful pick beside that of the best response."""

from dataclasses import dataclass
from typing import NamedTuple

from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.turns import team_count

_SHORTEST_ROUND, _LONGEST_ROUND = 4, 32  # turns that make a readable block
_TURNS_PER_BLOCK = 12
_MOST_TURNS_IN_FULL = 600


class Turn(NamedTuple):
    """An item of None is a pass."""

    number: int
    agent: str
    truthful: str | None
    best: str | None

    @property
    def changed(self) -> bool:
        return self.truthful != self.best


@dataclass(frozen=True)
class BoardView:
    """Turns in titled blocks. A long draft is `abridged` to the changed turns and the agent's."""

    blocks: dict[str, list[Turn]]
    abridged: bool

    @property
    def turns(self) -> list[Turn]:
        return [turn for block in self.blocks.values() for turn in block]


def board_of(instance: Instance, result: Result, own_turns_only: bool = False) -> BoardView:
    truthful = {pick.turn: pick.item for pick in result.truthful_allocation.picks}
    best = {pick.turn: pick.item for pick in result.picks}
    turns = [
        Turn(number, agent, truthful.get(number), best.get(number))
        for number, agent in enumerate(instance.order, start=1)
    ]
    abridged = own_turns_only or len(turns) > _MOST_TURNS_IN_FULL
    if own_turns_only:
        turns = [turn for turn in turns if turn.agent == result.agent]
    elif abridged:
        turns = [turn for turn in turns if turn.agent == result.agent or turn.changed]
    seats = max(team_count(instance.order), 1)
    rounds = _blocks(turns, seats)
    has_rounds = all(len({turn.agent for turn in block}) == len(block) for block in rounds)
    if has_rounds and not abridged and _SHORTEST_ROUND <= seats <= _LONGEST_ROUND:
        return BoardView(
            {f"Round {number}": block for number, block in enumerate(rounds, 1)}, abridged
        )
    blocks = _blocks(turns, _TURNS_PER_BLOCK)
    return BoardView(
        {f"Turns {each[0].number}–{each[-1].number}": each for each in blocks}, abridged
    )


def _blocks(turns: list[Turn], size: int) -> list[list[Turn]]:
    return [turns[start : start + size] for start in range(0, len(turns), size)]
