"""Tables as text, which the terminal and the page share: here, those of an allocation."""

from collections.abc import Sequence
from typing import NamedTuple

from seqalloc.formats.sheets.allocation import AllocationSheet


class Grid(NamedTuple):
    """`numeric` lists the columns of figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int]


def choices_grid(sheet: AllocationSheet) -> Grid:
    rows = [
        [choice, figure(picks), figure(agents), sheet.share(agents)]
        for choice, picks, agents in sheet.choices
    ]
    return Grid(["Choice", "Picks", "Agents", "Share"], rows, (1, 2, 3))


def full_items_grid(sheet: AllocationSheet) -> Grid:
    """The items that filled, the earliest first."""
    rows = [
        [item, *map(figure, (seats, first_choices, turn, in_round))]
        for item, seats, _, first_choices, turn, in_round in sheet.uptake
        if turn
    ]
    return Grid(["Item", "Seats", "First choices", "Full at turn", "Round"], rows, (1, 2, 3, 4))


def figure(number: int | None) -> str:
    return "never" if number is None else f"{number:,}"
