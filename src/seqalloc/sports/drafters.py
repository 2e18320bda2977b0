"""Drafters who follow a list, but mind their slots."""

from collections.abc import Iterable, Mapping, Sequence

from seqalloc.base.numbers import Exact
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.rules import Board
from seqalloc.sports.depth import Slots, Supply, groups_of, sortable, starting_slots


def market_order(instance: Instance) -> list[str]:
    """All items, the unpriced ones last."""
    market = instance.market
    priced = sorted(filter(market.__contains__, instance.items), key=lambda item: market[item].mean)
    return priced + [item for item in instance.items if item not in market]


def replacement_order(instance: Instance, values: Mapping[str, Exact]) -> list[str]:
    """All items by their lead over the best of their group that no team starts.

    Items that fit no slot, or have no value, come last.
    """
    level = Supply(instance, values, starting_slots(instance.lineup)).replacement

    def lead(item: str) -> tuple[bool, tuple[Exact, Exact]]:
        levels = [level[group] for group in groups_of(instance, item) if group in level]
        return bool(levels and values[item]), sortable(values[item] - min(levels, default=0))

    return sorted(instance.items, key=lead, reverse=True)


def sensible_pick(
    board: Board, ranking: Sequence[str], lineup: Lineup | None, urgent: Iterable[str] = ()
) -> str | None:
    """The first open item that has a slot to go to, or else the first open one.

    An empty starting slot goes first if an `urgent` item fits it, or if no turn is left to spare.
    """
    agent, starting = board.agent, _Vacancies(board, starting_slots(lineup))
    is_forced = starting.count >= board.turns_left[agent]
    choices = (
        starting.fitting(ranking if is_forced else urgent),
        _Vacancies(board, lineup.slots if lineup else ()).fitting(ranking),
        ranking,
    )
    for items in choices:
        if item := board.first_open(agent, items):
            return item
    return None


class _Vacancies:
    """The slots that the agent on turn has yet to fill. Its items may move between slots."""

    def __init__(self, board: Board, slots: Slots) -> None:
        self._instance, held = board.instance, board.held[board.agent]
        seated = Lineup(tuple(map(tuple, slots))).assign(
            held, dict.fromkeys(held, 1), self._instance.groups, self._instance.eligible
        )
        self.count = seated.count(None)
        self._wanted: set[str] = set()
        before = None
        while before != self._wanted:
            before = self._wanted.copy()
            for slot, item in zip(slots, seated, strict=True):
                if item is None or self._has_place(item):  # it could move, and leave this one
                    self._wanted.update(slot)

    def fitting(self, items: Iterable[str]) -> Iterable[str]:
        return filter(self._has_place, items) if self.count else ()

    def _has_place(self, item: str) -> bool:
        return not self._wanted.isdisjoint(groups_of(self._instance, item))
