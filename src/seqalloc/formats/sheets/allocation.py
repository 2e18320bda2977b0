"""Who got what, how high it stood on their lists, and when each item filled."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from seqalloc.base.errors import some
from seqalloc.model.instance import Instance
from seqalloc.model.shares import percent
from seqalloc.model.simulation import Allocation

Rows = Iterator[list[Any]]

_CHOICES_NAMED = 5


class RankedPick(NamedTuple):
    """`round` counts the agent's own turns. `rank` is None for an item that it did not list."""

    turn: int
    round: int
    agent: str
    item: str
    rank: int | None


class Uptake(NamedTuple):
    """`first_choices` counts the agents that ranked the item first, whether they got it or not."""

    item: str
    seats: int
    filled: int
    first_choices: int
    full_at_turn: int | None
    full_in_round: int | None


class ChoiceCount(NamedTuple):
    """How many picks were such a choice, and how many agents made one."""

    choice: str
    picks: int
    agents: int


class AllocationSheet:
    def __init__(self, instance: Instance, allocation: Allocation) -> None:
        self.instance, self.allocation = instance, allocation

    @cached_property
    def _ranks(self) -> dict[str, dict[str, int]]:
        """[agent][item], for the items that it holds or ranks first. Equal values share a rank."""
        instance, ranks = self.instance, {}
        for agent, bundle in self.allocation.bundles.items():
            ranking, held = instance.ranking_of(agent), set(bundle)
            values = instance.values_of(agent) if agent in instance.values else {}
            ranks[agent], rank, missing = (own := dict[str, int]()), 0, len(held)
            for place, item in enumerate(ranking):
                if not (place and values and values[item] == values[ranking[place - 1]]):
                    rank = place + 1
                if rank > 1 and not missing:
                    break
                if rank == 1 or item in held:
                    own[item] = rank
                    missing -= item in held
        return ranks

    @cached_property
    def picks(self) -> list[RankedPick]:
        turns_had, rounds = Counter[str](), []
        for agent in self.instance.order:
            turns_had[agent] += 1
            rounds.append(turns_had[agent])
        return [
            RankedPick(turn, rounds[turn - 1], agent, item, self._ranks[agent].get(item))
            for turn, agent, item in self.allocation.picks
        ]

    @cached_property
    def uptake(self) -> list[Uptake]:
        """Each item; those that filled come first, in the order in which they did."""
        filled = Counter(pick.item for pick in self.picks)
        last = {pick.item: pick for pick in self.picks}
        firsts = Counter(
            item for own in self._ranks.values() for item, rank in own.items() if rank == 1
        )
        rows = []
        for item in self.instance.items:
            seats = self.instance.seats.get(item, 1)
            when = last[item][:2] if 0 < seats == filled[item] else (None, None)
            rows.append(Uptake(item, seats, filled[item], firsts[item], *when))
        return sorted(rows, key=lambda row: row.full_at_turn or len(self.instance.order) + 1)

    @cached_property
    def choices(self) -> list[ChoiceCount]:
        """The first few choices one by one, then the lower ones, then what no list had."""
        lower = _CHOICES_NAMED + 1
        kinds = [(min(pick.rank, lower) if pick.rank else 0, pick.agent) for pick in self.picks]
        picks, agents = (Counter(rank for rank, _ in each) for each in (kinds, set(kinds)))
        names = ["not listed", "1st", "2nd", "3rd", "4th", "5th", "6th or lower"]
        ranks = [*range(1, max(picks, default=0) + 1), *([0] if picks[0] else [])]
        return [ChoiceCount(names[rank], picks[rank], agents[rank]) for rank in ranks]

    @cached_property
    def shortfalls(self) -> Counter[str]:
        """The agents with fewer items than turns, and by how many."""
        return Counter(self.instance.order[turn - 1] for turn in self.allocation.passes)

    def agents_with(self, choice: str) -> int:
        return sum(each.agents for each in self.choices if each.choice == choice)

    def share(self, agent_count: int) -> str:
        return percent(Fraction(agent_count, max(1, len(self.instance.agents))))

    def summary_lines(self) -> list[str]:
        first, second, short = (
            self.agents_with("1st"),
            self.agents_with("2nd"),
            len(self.shortfalls),
        )
        shortage = "Every agent got an item at each of its turns."
        if short:
            empty = sum(not self.allocation.bundles[agent] for agent in self.shortfalls)
            some_none = f", and {empty:,} of them none" if empty else ""
            got = "too few items (none at all)" if empty == short else f"too few items{some_none}"
            shortage = f"{short:,} ({self.share(short)}) got {got}: {some(self.shortfalls)}."
        full = sum(row.full_at_turn is not None for row in self.uptake)
        return [
            f"{first:,} of {len(self.instance.agents):,} agents ({self.share(first)}) got their "
            f"first choice, and {second:,} ({self.share(second)}) their second.",
            shortage,
            f"{full:,} of {len(self.uptake):,} items filled, and {len(self.picks):,} of "
            f"{sum(row.seats for row in self.uptake):,} seats are taken.",
        ]

    def rows(self) -> Rows:
        """A header, then a row for each pick."""
        yield list(RankedPick._fields)
        yield from map(list, self.picks)

    def agent_rows(self) -> Rows:
        """The agents in the order of their file, which is the order that a lottery starts from."""
        bundles, turns = self.allocation.bundles, Counter(self.instance.order)
        first_turn = {agent: place for place, agent in enumerate(turns, start=1)}
        most = max(map(len, bundles.values()), default=0)
        yield ["agent", "place", "turns", "items", *(f"item {n + 1}" for n in range(most))]
        for agent, bundle in bundles.items():
            yield [agent, first_turn.get(agent), turns[agent], len(bundle), *bundle]

    def roster_rows(self) -> Rows:
        place = {item: index for index, item in enumerate(self.instance.items)}
        yield ["item", "agent", "rank", "turn"]
        for pick in sorted(self.picks, key=lambda pick: place[pick.item]):
            yield [pick.item, pick.agent, pick.rank, pick.turn]

    def seat_rows(self) -> Rows:
        yield ["item", "seats", "filled", "left", "first choices", "full at turn", "full in round"]
        for item, seats, filled, *rest in self.uptake:
            yield [item, seats, filled, seats - filled, *rest]
