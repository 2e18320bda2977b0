"""What a backup is worth: how often he would start, and who could be had for nothing instead."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from seqalloc.base.numbers import Exact, exact
from seqalloc.model.draft import Draft
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.model.turns import round_count, team_count

Slots = Sequence[Sequence[str]]
_LEAST_WEIGHT = 0.035  # a backup who would start less than once in two seasons gets no slot
_MOST_WEIGHT = 0.99  # a weight of 1 marks a starting slot
_TEAMS_A_FREE_AGENT = 4  # one team in four is taken to want the same free agent


class Risk(NamedTuple):
    """The shares of a season that a starter loses to byes and rest, to injury, and to poor form."""

    rest: float = 0
    injury: float = 0.15
    bust: float = 0.1
    backups: int | None = None
    """The most that anyone keeps for each starter."""

    @property
    def absence(self) -> float:
        return 1 - (1 - self.rest) * (1 - self.injury) * (1 - self.bust)


class Backup(NamedTuple):
    """A depth slot."""

    group: str
    weight: Exact
    fallback: Exact


def chance_to_start(place: int, starters: float, absence: float) -> float:
    """That the backup in this place plays: at least `place` of those ahead of him are absent.

    A share of a starter, from a flexible slot, gives a mix of the whole numbers around it.

    >>> [round(chance_to_start(place, 2, 0.2), 3) for place in (1, 2, 3)]
    [0.36, 0.104, 0.027]
    """

    def among(ahead: int) -> float:
        return sum(
            math.comb(ahead, absent) * absence**absent * (1 - absence) ** (ahead - absent)
            for absent in range(place, ahead + 1)
        )

    whole, share = int(starters), starters % 1
    return (1 - share) * among(whole + place - 1) + share * among(whole + place)


def starting_slots(lineup: Lineup | None) -> list[tuple[str, ...]]:
    """The slots that count in full. The others are for depth."""
    pairs = zip(lineup.slots, lineup.weights, strict=True) if lineup else ()
    return [slot for slot, weight in pairs if weight >= 1]


def groups_of(instance: Draft, item: str) -> tuple[str, ...]:
    """The groups whose slots the item may fill, its own first."""
    own = (instance.groups[item],) if item in instance.groups else ()
    return own + instance.eligible.get(item, ())


class Supply:
    """How the items go round when every team of a draft has these starting slots."""

    def __init__(self, instance: Instance, values: Mapping[str, Exact], slots: Slots) -> None:
        self._instance, self._values, self._slots = instance, values, slots
        self._teams, self._rounds = max(team_count(instance.order), 1), round_count(instance.order)
        self._members: dict[str, list[str]] = {group: [] for slot in slots for group in slot}
        """Each group's items, best first."""
        self._started: dict[str, str] = {}
        """The group as which an item starts."""
        narrowest_first = [tuple(slot) for slot in sorted(slots, key=len)]
        room = Counter(narrowest_first * self._teams)
        for item in sorted(instance.items, key=lambda item: sortable(values[item]), reverse=True):
            own = [group for group in groups_of(instance, item) if group in self._members]
            for group in own:
                self._members[group].append(item)
            self._start_if_room(item, own, room)

    def _start_if_room(self, item: str, groups: list[str], room: Counter[tuple[str, ...]]) -> None:
        for slot, free in room.items():
            fitting = [group for group in groups if group in slot]
            if free and fitting:
                room[slot] -= 1
                self._started[item] = fitting[0]
                return

    @cached_property
    def starters(self) -> dict[str, Fraction]:
        """How many of each group a team starts. Flexible slots go to the best that are left."""
        counts = Counter(self._started.values())
        return {group: Fraction(counts[group], self._teams) for group in self._members}

    @cached_property
    def replacement(self) -> dict[str, Exact]:
        """Each group's best value that no team starts."""
        return {
            group: self._level(members, [item for item in members if item not in self._started], 1)
            for group, members in self._members.items()
        }

    @cached_property
    def free_agent(self) -> dict[str, Exact]:
        """What a team can expect of each group after the draft, as its rivals pick first too."""
        market, picks = self._instance.market, len(self._instance.order)
        drafted = set(sorted(market, key=lambda item: market[item].mean)[:picks])
        place, levels = math.ceil(self._teams / _TEAMS_A_FREE_AGENT), {}
        for group, members in self._members.items():
            if len(drafted) == picks:
                left = [item for item in members if item not in drafted]
            else:  # the market does not reach that far, so benches mirror the starters
                left = members[math.ceil(picks * self.starters[group] / len(self._slots)) :]
            levels[group] = min(self._level(members, left, place), self.replacement[group])
        return levels

    def _level(self, members: list[str], left: list[str], place: int) -> Exact:
        """The value at this place among those left; if too few are, the worst one's."""
        found = left[:place] or members
        return self._values[found[-1]] if found else 0

    def backups(self, risk_of: Callable[[str], Risk]) -> list[Backup]:
        """The depth slots that a bench of this draft could use, group by group."""
        found = []
        for group, starters in self.starters.items():
            risk, most = risk_of(group), self._rounds - len(self._slots)
            if risk.backups is not None:
                most = min(most, risk.backups * max(1, round(starters)))
            for place in range(1, most + 1):
                weight = chance_to_start(place, float(starters), risk.absence)
                if weight < _LEAST_WEIGHT:
                    break
                rounded = exact(min(round(weight, 2), _MOST_WEIGHT))
                found.append(Backup(group, rounded, self.free_agent[group]))
        return found


def sortable(value: Exact) -> tuple[Exact, Exact]:
    """Fractions compare slowly, and whole thousandths settle nearly every comparison."""
    return value.numerator * 1000 // value.denominator, value
