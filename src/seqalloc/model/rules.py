"""The rules of a draft in plain Python: which items are open to whom.

The compiled searches restate them, and are checked against this file. CONTRIBUTING.md says where.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from copy import copy

from seqalloc.base.errors import InputError, quote
from seqalloc.model.draft import Draft, binding_caps


class Board:
    """A draft in progress. A new board has the keepers placed and the `taken` picks made.

    An item that has closed to an agent never opens to it again, which lets callers walk each
    ranking just once.
    """

    def __init__(self, instance: Draft) -> None:
        self.instance = instance
        self.history: list[str | None] = []
        """The item of each turn so far; None for a pass."""
        self.copies_left = {**dict.fromkeys(instance.items, 1), **instance.seats}
        caps = binding_caps(instance)
        self.owner_of = {item: owner for owner, cap in caps.items() for item in cap.items}
        self.room_left = {owner: cap.seats for owner, cap in caps.items()}
        """The copies that each owner can still give. Owners whose caps cannot bind are left out."""
        self.held: dict[str, list[str]] = {agent: [] for agent in instance.agents}
        """Each agent's items, keepers included from the start."""
        self.turns_left = {**dict.fromkeys(instance.agents, 0), **Counter(instance.order)}
        """Each agent's turns to come, the current one included and keepers' turns not."""
        self._keepers = dict(instance.keepers)
        self._banned = {agent: frozenset(items) for agent, items in instance.banned.items()}
        self._clashing: dict[str, set[str]] = defaultdict(set)
        for first, second in instance.clashes:
            self._clashing[first].add(second)
            self._clashing[second].add(first)
        self._only_copies_matter = not (
            instance.seats or caps or instance.limits or instance.clashes or instance.banned
        )
        self._place_keepers()
        self._replay_taken()

    @property
    def finished(self) -> bool:
        return len(self.history) == len(self.instance.order)

    @property
    def agent(self) -> str:
        """Whose turn it is."""
        return self.instance.order[len(self.history)]

    @property
    def keeper(self) -> str | None:
        """The item that is fixed to the current turn, if any."""
        return self._keepers.get(len(self.history) + 1)

    def why_closed(self, agent: str, item: str) -> str | None:
        """Why the agent could not take the item at its next turn; None if it is open."""
        return self.why_full(item) or self.why_barred(
            agent, item, self.held[agent], self.turns_left[agent]
        )

    def why_full(self, item: str) -> str | None:
        """Why no one can take the item; None if it has a seat."""
        if not self.copies_left[item]:
            return "no copy is left"
        if item in self.owner_of and not self.room_left[self.owner_of[item]]:
            return f"its owner {self.owner_of[item]!r} has no room"
        return None

    def why_barred(self, agent: str, item: str, held: Sequence[str], turns_left: int) -> str | None:
        """Why an agent with these items and turns could not add the item, even if it had a seat."""
        reason = self._why_not_holdable(agent, item, held)
        if reason or not self.instance.limits:
            return reason
        return self._why_minimums_close(agent, item, held, turns_left)

    def first_open(self, agent: str, ranking: Iterable[str]) -> str | None:
        """The first item that is open to the agent. An iterator is used up to that item."""
        with_copies = filter(self.copies_left.__getitem__, ranking)
        if self._only_copies_matter:
            return next(with_copies, None)
        return next((item for item in with_copies if not self.why_closed(agent, item)), None)

    def open_items(self, agent: str) -> list[str]:
        return [item for item in self.instance.items if not self.why_closed(agent, item)]

    def play(self, item: str | None) -> None:
        """End the current turn with an open item, with the turn's keeper, or with a pass."""
        turn = len(self.history)
        if turn + 1 not in self._keepers:
            agent = self.instance.order[turn]
            self.turns_left[agent] -= 1
            if item is not None:
                self.give(agent, item)
        self.history.append(item)

    def copy(self) -> "Board":
        other = copy(self)
        other.history = self.history.copy()
        other.copies_left = self.copies_left.copy()
        other.room_left = self.room_left.copy()
        other.held = {agent: items.copy() for agent, items in self.held.items()}
        other.turns_left = self.turns_left.copy()
        return other

    def give(self, agent: str, item: str) -> None:
        """Hand over a copy, outside any turn."""
        self.copies_left[item] -= 1
        if item in self.owner_of:
            self.room_left[self.owner_of[item]] -= 1
        self.held[agent].append(item)

    def take_back(self, agent: str, item: str) -> None:
        """Undo `give`. This alone can open an item that had closed."""
        self.copies_left[item] += 1
        if item in self.owner_of:
            self.room_left[self.owner_of[item]] += 1
        self.held[agent].remove(item)

    def _why_not_holdable(self, agent: str, item: str, held: Sequence[str]) -> str | None:
        if item in held:
            return "the agent holds it already"
        if item in self._banned.get(agent, ()):
            return "it is banned for the agent"
        clashing = self._clashing.get(item)
        if clashing and not clashing.isdisjoint(held):
            return f"it clashes with {next(filter(clashing.__contains__, held))!r}"
        if not self.instance.limits:
            return None
        groups = self.instance.groups
        limit = self.instance.limits_of(agent).get(groups.get(item, ""))
        if limit and limit.maximum is not None:
            group = groups[item]
            if list(map(groups.get, held)).count(group) >= limit.maximum:
                return f"the agent has its maximum of {limit.maximum} in group {group!r}"
        return None

    def _why_minimums_close(
        self, agent: str, item: str, held: Sequence[str], turns_left: int
    ) -> str | None:
        limits = self.instance.limits_of(agent)
        if not limits:
            return None
        held_groups = list(map(self.instance.groups.get, held))
        unmet = {
            group: missing
            for group, limit in limits.items()
            if (missing := limit.minimum - held_groups.count(group)) > 0
        }
        is_forced = unmet and sum(unmet.values()) >= turns_left
        if is_forced and self.instance.groups.get(item) not in unmet:
            return f"the agent needs its last turns for {', '.join(map(repr, unmet))}"
        return None

    def _place_keepers(self) -> None:
        for turn, item in self.instance.keepers.items():
            agent = self.instance.order[turn - 1]
            reason = self.why_full(item) or self._why_not_holdable(agent, item, self.held[agent])
            if reason:
                raise InputError(
                    f"agent {quote(agent)} cannot keep {quote(item)} at turn {turn}: {reason}",
                    "change the keeper or the rule",
                    key=("keepers", str(turn)),
                )
            self.give(agent, item)
            self.turns_left[agent] -= 1

    def _replay_taken(self) -> None:
        for turn, item in enumerate(self.instance.taken, start=1):
            if self.keeper is not None:
                reason = None if item == self.keeper else f"the turn keeps {quote(self.keeper)}"
            else:
                reason = item and self.why_closed(self.agent, item)
            if reason:
                raise InputError(
                    f"{quote(item)} was not open to agent {quote(self.agent)} at turn {turn}: "
                    f"{reason}",
                    "correct the picks taken so far",
                    key=("taken", item or ""),
                )
            self.play(item)
