"""Who got what, how high it stood on their lists, and when each item filled."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from seqalloc.base.errors import quote, some
from seqalloc.model.dropouts import below_minimum
from seqalloc.model.instance import Instance
from seqalloc.model.shares import percent
from seqalloc.model.simulation import Allocation

Rows = Iterator[list[Any]]

_CHOICES = ("1st", "2nd", "3rd", "4th", "5th", "6th or lower")
_MOST_ITEMS_NAMED = 20  # in one sentence; a workbook's Seats has them all


class RankedPick(NamedTuple):
    """`round` counts the agent's own turns. `rank` is None for an item that it did not list."""

    turn: int
    round: int
    agent: str
    item: str
    rank: int | None


class Uptake(NamedTuple):
    """`first_choices` counts the agents with a turn that ranked it first, got or not.

    `filled` includes the seats assigned after the draft, which have no turn.
    """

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
    def _turns(self) -> Counter[str]:
        """The agents that take part, in the order of their first turns."""
        return Counter(self.instance.order)

    @cached_property
    def _ranks(self) -> dict[str, dict[str, int]]:
        return {agent: self._ranks_of(agent) for agent in self._turns}

    def _ranks_of(self, agent: str) -> dict[str, int]:
        """For the items that the agent holds or ranks first. Equal values share a rank."""
        instance = self.instance
        ranking, unseen = instance.ranking_of(agent), set(self.allocation.bundles[agent])
        values = instance.values_of(agent) if agent in instance.values else None
        ranks, rank = {}, 0
        for place, item in enumerate(ranking):
            is_tied = place > 0 and values and values[item] == values[ranking[place - 1]]
            if not is_tied:
                rank = place + 1
            if rank > 1 and not unseen:
                break
            if rank == 1 or item in unseen:
                ranks[item] = rank
                unseen.discard(item)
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
        """Each item; those that the draft filled come first, in the order in which it did."""
        drafted = Counter(pick.item for pick in self.picks)
        assigned = Counter(seat.item for seat in self.allocation.assigned)
        last_pick = {pick.item: pick for pick in self.picks}
        firsts = Counter(
            item for own in self._ranks.values() for item, rank in own.items() if rank == 1
        )
        rows = []
        for item in self.instance.items:
            seats = self.instance.seats.get(item, 1)
            row = Uptake(item, seats, drafted[item] + assigned[item], firsts[item], None, None)
            if seats > 0 and drafted[item] == seats:
                last = last_pick[item]
                row = row._replace(full_at_turn=last.turn, full_in_round=last.round)
            rows.append(row)
        never = len(self.instance.order) + 1
        return sorted(rows, key=lambda row: row.full_at_turn or never)

    @cached_property
    def owners_loads(self) -> dict[str, int]:
        filled = {row.item: row.filled for row in self.uptake}
        caps = self.instance.shared_seats
        return {owner: sum(filled[item] for item in cap.items) for owner, cap in caps.items()}

    @cached_property
    def choices(self) -> list[ChoiceCount]:
        """The first few choices one by one, then the lower ones, then what no list had."""
        unlisted = "not listed"
        takers: dict[str, list[str]] = {choice: [] for choice in (*_CHOICES, unlisted)}
        for pick in self.picks:
            choice = unlisted if pick.rank is None else _CHOICES[min(pick.rank, len(_CHOICES)) - 1]
            takers[choice].append(pick.agent)
        lowest_rank = max((pick.rank or 0 for pick in self.picks), default=0)
        shown = list(_CHOICES[:lowest_rank])
        if takers[unlisted]:
            shown.append(unlisted)
        return [ChoiceCount(each, len(takers[each]), len(set(takers[each]))) for each in shown]

    @cached_property
    def shortfalls(self) -> Counter[str]:
        """The agents with fewer items than turns, and by how many."""
        passes = Counter(self.instance.order[turn - 1] for turn in self.allocation.passes)
        return passes - Counter(seat.agent for seat in self.allocation.assigned)

    def agents_with(self, choice: str) -> int:
        return sum(each.agents for each in self.choices if each.choice == choice)

    def share(self, agent_count: int) -> str:
        """Of the agents that have a turn."""
        return percent(Fraction(agent_count, max(1, len(self._turns))))

    def summary_lines(self) -> list[str]:
        first, second = self.agents_with("1st"), self.agents_with("2nd")
        full = sum(0 < row.seats == row.filled for row in self.uptake)
        running = len(self.uptake) - len(self.instance.cancelled)
        lines = [
            f"{first:,} of {len(self._turns):,} agents ({self.share(first)}) got their "
            f"first choice, and {second:,} ({self.share(second)}) their second.",
            self._assigned_line(),
            self._shortage_line(),
            f"{full:,} of {running:,} items filled, and "
            f"{sum(row.filled for row in self.uptake):,} of "
            f"{sum(row.seats for row in self.uptake):,} seats are taken.",
            self._owners_line(),
            self._cancelled_line(),
            self._small_items_line(),
        ]
        return [line for line in lines if line]

    def _assigned_line(self) -> str | None:
        assigned = self.allocation.assigned
        if not assigned:
            return None
        agents = dict.fromkeys(seat.agent for seat in assigned)
        seats = "a seat" if len(assigned) == 1 else f"{len(assigned):,} seats"
        return (
            f"After the draft, {len(agents):,} ({self.share(len(agents))}) "
            f"got {seats} by assignment: {some(agents)}."
        )

    def _shortage_line(self) -> str:
        short = len(self.shortfalls)
        if short == 0 and self.allocation.assigned:
            return "Every agent now has an item for each of its turns."
        if short == 0:
            return "Every agent got an item at each of its turns."
        got = "too few items"
        with_nothing = sum(not self.allocation.bundles[agent] for agent in self.shortfalls)
        if with_nothing == short:
            got += " (none at all)"
        elif with_nothing > 0:
            got += f", and {with_nothing:,} of them none"
        return f"{short:,} ({self.share(short)}) got {got}: {some(self.shortfalls)}."

    def _owners_line(self) -> str | None:
        caps = self.instance.shared_seats
        if not caps:
            return None
        full = sum(load == caps[owner].seats for owner, load in self.owners_loads.items())
        return f"{full:,} of {len(caps):,} owners reached their caps."

    def _cancelled_line(self) -> str | None:
        if not self.instance.cancelled:
            return None
        return f"Cancelled, in this order: {some(self.instance.cancelled, _MOST_ITEMS_NAMED)}."

    def _small_items_line(self) -> str | None:
        minimums = self.instance.minimum_sizes
        if not minimums:
            return None
        lacking = below_minimum(self.instance, self.allocation)
        if not lacking:
            return "No item is below its minimum."
        small = sorted(lacking, key=lacking.__getitem__, reverse=True)
        named = [
            f"{quote(item)} ({minimums[item] - lacking[item]:,} of {minimums[item]:,})"
            for item in small[:_MOST_ITEMS_NAMED]
        ]
        if len(small) > len(named):
            named.append(f"and {len(small) - len(named):,} more")
        return f"Below the minimum: {', '.join(named)}."

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc simulate --json` prints."""
        answer = self.allocation.to_dict()
        if self.instance.minimum_sizes or self.instance.cancelled:
            answer["cancelled"] = list(self.instance.cancelled)
            answer["below_minimum"] = below_minimum(self.instance, self.allocation)
        return answer

    def _assigned_picks(self) -> Rows:
        """As a `RankedPick`, with no turn or round."""
        for agent, item in self.allocation.assigned:
            yield [None, None, agent, item, self._ranks[agent].get(item)]

    def rows(self) -> Rows:
        """A header, then a row for each pick, and then one for each seat that was assigned."""
        if not self.allocation.is_filled:
            yield list(RankedPick._fields)
            yield from map(list, self.picks)
            return
        yield [*RankedPick._fields, "how"]
        yield from ([*pick, "drafted"] for pick in self.picks)
        yield from ([*seat, "assigned"] for seat in self._assigned_picks())

    def agent_rows(self) -> Rows:
        """The agents in the order of their file, which is the order that a lottery starts from."""
        bundles = self.allocation.bundles
        places = {agent: place for place, agent in enumerate(self._turns, start=1)}
        most = max(map(len, bundles.values()), default=0)
        yield ["agent", "place", "turns", "items", *(f"item {n + 1}" for n in range(most))]
        for agent, bundle in bundles.items():
            yield [agent, places.get(agent), self._turns[agent], len(bundle), *bundle]

    def roster_rows(self) -> Rows:
        """`rows`, item by item."""
        header, *rows = (
            [item, agent, rank, turn, *how] for turn, _, agent, item, rank, *how in self.rows()
        )
        place = {item: index for index, item in enumerate(self.instance.items)}
        yield header
        yield from sorted(rows, key=lambda row: place[row[0]])

    def seat_rows(self) -> Rows:
        minimums, cancelled = self.instance.minimum_sizes, self.instance.cancelled
        has_minimums = bool(minimums or cancelled)
        header = [
            "item",
            "seats",
            "filled",
            "left",
            "first choices",
            "full at turn",
            "full in round",
        ]
        yield [*header, "minimum", "cancelled"] if has_minimums else header
        for item, seats, filled, *rest in self.uptake:
            row = [item, seats, filled, seats - filled, *rest]
            if has_minimums:
                row += [minimums.get(item), "yes" if item in cancelled else None]
            yield row

    def owner_rows(self) -> Rows:
        yield ["owner", "seats", "filled", "left"]
        for owner, filled in self.owners_loads.items():
            seats = self.instance.shared_seats[owner].seats
            yield [owner, seats, filled, seats - filled]

    def unplaced_rows(self) -> Rows:
        yield ["agent", "missing", "reason"]
        yield from map(list, self.allocation.unplaced)
