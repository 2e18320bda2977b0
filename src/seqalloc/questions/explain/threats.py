"""Who would have taken each of an agent's picks, and how far the picks can be put off."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from seqalloc.model.draft import free_turns
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board
from seqalloc.model.simulation import Allocation, Pick


class Threat(NamedTuple):
    """The turn at which an opponent would take the last copy of an item."""

    turn: int
    agent: str


def threats(instance: Instance, agent: str, allocation: Allocation) -> dict[Pick, Threat | None]:
    """For each free pick: when it would be lost, had the agent made only its other picks."""
    free = set(free_turns(instance, agent))
    picks = {pick.turn: pick for pick in allocation.picks}
    found: dict[Pick, Threat | None] = {}
    unthreatened: dict[str, Pick] = {}
    board = Board(instance)
    unread = {name: iter(instance.ranking_of(name)) for name in set(instance.order) - {agent}}

    def watching(picker: str, turn: int) -> Iterator[str]:
        """The picker's ranking, noting the agent's items that it passes for want of a copy."""
        for item in unread[picker]:
            if item in unthreatened and _lacks_only_a_copy(board, picker, item):
                found[unthreatened.pop(item)] = Threat(turn, picker)
            yield item

    for turn in range(len(instance.taken) + 1, len(instance.order) + 1):
        pick = picks.get(turn)
        if turn in free and pick:
            found[pick], unthreatened[pick.item] = None, pick
        elif turn not in free and not board.keeper:
            board.first_open(board.agent, watching(board.agent, turn))
        board.play(pick.item if pick else None)
    return found


def _lacks_only_a_copy(board: Board, agent: str, item: str) -> bool:
    if board.copies_left[item]:
        return False
    return not board.why_barred(agent, item, board.held[agent], board.turns_left[agent])


def last_turn_before(turns: Sequence[int], threat: Threat | None) -> int:
    if threat is None:
        return turns[-1]
    return turns[bisect_left(turns, threat.turn) - 1]


def postponed(instance: Instance, agent: str, before: Iterable[int]) -> Instance:
    """The draft with each free turn of the agent moved to just before the turn given for it."""
    places = {turn: (turn, 1) for turn in range(1, len(instance.order) + 1)}
    places.update(zip(free_turns(instance, agent), ((turn, 0) for turn in before), strict=True))
    old_turns = sorted(places, key=places.__getitem__)
    keepers = instance.keepers
    return instance.replace(
        order=[instance.order[old - 1] for old in old_turns],
        keepers={new: keepers[old] for new, old in enumerate(old_turns, 1) if old in keepers},
    )
