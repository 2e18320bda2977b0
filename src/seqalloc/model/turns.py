"""Turns as drafters count them: pick 2.05 is the fifth of round 2. All count from 1."""

from collections import Counter
from collections.abc import Sequence


def team_count(order: Sequence[str]) -> int:
    """How many agents have a turn, which is the length of a round."""
    return len(set(order))


def round_count(order: Sequence[str]) -> int:
    """The most turns that an agent has."""
    return max(Counter(order).values(), default=0)


def turn_at(round_number: int, place: int, teams: int) -> int:
    """
    >>> turn_at(2, 5, teams=12)
    17
    """
    return (round_number - 1) * teams + place


def round_and_place(turn: int, teams: int) -> tuple[int, int]:
    """
    >>> round_and_place(17, teams=12), round_and_place(12, teams=12)
    ((2, 5), (1, 12))
    """
    rounds_before, picks_before = divmod(turn - 1, teams)
    return rounds_before + 1, picks_before + 1
