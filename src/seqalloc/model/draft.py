"""What a checked draft holds, and what follows from it before any pick is made."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse
from typing import Any

from seqalloc.base.checks import as_name, as_names, check_known
from seqalloc.base.errors import InputError, unknown
from seqalloc.base.numbers import Exact, Number, exact
from seqalloc.model import preferences
from seqalloc.model.constraints import EVERY_AGENT, Limit
from seqalloc.model.lineup import Lineup
from seqalloc.model.preferences import Price
from seqalloc.model.scoring import score
from seqalloc.model.seats import Cap


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Draft:
    """The part of an `Instance` that the rules read. Only `Instance` makes one."""

    items: tuple[str, ...]
    agents: tuple[str, ...]
    withdrawn: tuple[str, ...]
    order: tuple[str, ...]
    rankings: Mapping[str, tuple[str, ...]]
    values: Mapping[str, Mapping[str, Number]]
    points: Mapping[str, Number]
    scoring: str
    market: Mapping[str, Price]
    seats: Mapping[str, int]
    shared_seats: Mapping[str, Cap]
    minimum_sizes: Mapping[str, int]
    cancelled: tuple[str, ...]
    groups: Mapping[str, str]
    eligible: Mapping[str, tuple[str, ...]]
    limits: Mapping[str, Mapping[str, Limit]]
    my_limits: Mapping[str, Limit]
    clashes: tuple[tuple[str, str], ...]
    banned: Mapping[str, tuple[str, ...]]
    lineup: Lineup | None
    keepers: Mapping[int, str]
    taken: tuple[str | None, ...]
    has_order: bool

    @cached_property
    def _item_index(self) -> dict[str, int]:
        return {item: index for index, item in enumerate(self.items)}

    @cached_property
    def _agent_index(self) -> dict[str, int]:
        return {agent: index for index, agent in enumerate(self.agents)}

    @cached_property
    def _binding_caps(self) -> dict[str, Cap]:
        def most_taken(cap: Cap) -> int:
            copies = sum(self.seats.get(item, 1) for item in cap.items)
            return min(copies, len(self.order)) if self.has_order else copies

        caps = self.shared_seats.items()
        return {owner: cap for owner, cap in caps if cap.seats < most_taken(cap)}

    @cached_property
    def _derived_rankings(self) -> dict[str, tuple[str, ...]]:
        return {}

    @cached_property
    def _common_ranking(self) -> tuple[str, ...]:
        """The ranking of agents that have none of their own. Unpriced items come last."""
        if not self.market:
            return self._by_falling(self.points)
        last = Price(float("inf"))
        return tuple(sorted(self.items, key=lambda item: self.market.get(item, last).mean))

    def _by_falling(self, values: Mapping[str, Number]) -> tuple[str, ...]:
        # Floats order as their decimals do, but do not compare rightly with other decimals.
        if not set(map(type, values.values())) <= {int, float}:
            values = {item: exact(value) for item, value in values.items()}
        return tuple(sorted(self.items, key=lambda item: values.get(item, 0), reverse=True))

    def agent_named(self, agent: str | int) -> str:
        """The agent's name as text. An unknown one is refused, with the nearest suggested."""
        name = as_name(agent, "the agent", ())
        if name not in self._agent_index:
            raise unknown("agent", name, self.agents)
        return name

    def items_named(self, items: Iterable[str | int], where: str) -> tuple[str, ...]:
        """The items' names as text. Unknown and repeated ones are refused."""
        names = preferences.checked_ranking(items, where, ())
        check_known(names, self._item_index, "item", where, ())
        return names

    def ranking_of(self, agent: str) -> tuple[str, ...]:
        """What the agent follows unadvised: its ranking, else its values, else the market."""
        agent = self.agent_named(agent)
        if agent in self.rankings:
            return self.rankings[agent]
        if agent not in self.values:
            return self._common_ranking
        if agent not in self._derived_rankings:
            self._derived_rankings[agent] = self._by_falling(self.values[agent])
        return self._derived_rankings[agent]

    def values_of(self, agent: str) -> dict[str, Exact]:
        """Every item's exact value to the agent: its values, else `points`, else by `scoring`."""
        return self._exact_values(self.agent_named(agent)).copy()

    @cached_property
    def _derived_values(self) -> dict[str, dict[str, Any]]:
        return {}

    def _exact_values(self, agent: str) -> dict[str, Exact]:
        if agent not in self._derived_values:
            given = self.values.get(agent, self.points or None)
            if given is None:
                given = score(self.scoring, self.ranking_of(agent), len(self.items))
            if not set(map(type, given.values())) <= {int}:
                given = {item: exact(value) for item, value in given.items()}
            self._derived_values[agent] = {**dict.fromkeys(self.items, 0), **given}
        return self._derived_values[agent]

    def truthful_ranking(self, agent: str) -> tuple[str, ...]:
        """The agent's honest report of all items. What its list leaves out follows by value."""
        agent = self.agent_named(agent)
        if self.points and agent not in self.rankings and agent not in self.values:
            return self._by_falling(self.points)
        ranking = self.ranking_of(agent)
        if len(ranking) == len(self.items):
            return ranking
        return tuple(dict.fromkeys(ranking + self._by_falling(self.values_of(agent))))

    def limits_of(self, agent: str) -> Mapping[str, Limit]:
        """The agent's own limits by group, else those for every agent."""
        return self.limits.get(agent, self.limits.get(EVERY_AGENT, {}))

    def utility(self, agent: str, bundle: Iterable[str]) -> Exact:
        """What a bundle is worth to the agent, under the lineup if there is one."""
        values = self._exact_values(self.agent_named(agent))
        items = as_names(list(bundle), "the bundle", ())
        check_known(items, values, "item", "the bundle", ())
        if self.lineup is None:
            return exact(sum(values[item] for item in items))
        return self.lineup.utility(items, values, self.groups, self.eligible)

    def starters(self, agent: str, bundle: Iterable[str]) -> tuple[str | None, ...]:
        """The item in each slot of the lineup, as `utility` seats them; None for an empty slot."""
        if self.lineup is None:
            return ()
        values = self._exact_values(self.agent_named(agent))
        return self.lineup.assign(bundle, values, self.groups, self.eligible)


def binding_caps(draft: Draft) -> Mapping[str, Cap]:
    """The `shared_seats` that can close an item: fewer than its owner's copies and than the turns.

    Code that knows nothing of owners is right for a draft that has none of these.
    """
    return draft._binding_caps


def refuse_shared_seats(draft: Draft, question: str, remedy: str = "") -> None:
    """Refuse, for a question that does not follow owners' caps, a draft in which one can bind."""
    if binding_caps(draft):
        raise InputError(
            f"{question} does not follow shared_seats (an owner's cap over several items)",
            remedy or "leave the caps out, or divide each among its items' seats",
        )


def open_turns(draft: Draft) -> list[int]:
    """The turns that are neither played already nor fixed to a keeper, counted from 1."""
    turns = range(len(draft.taken) + 1, len(draft.order) + 1)
    return list(filterfalse(draft.keepers.__contains__, turns))


def free_turns(draft: Draft, agent: str) -> list[int]:
    """The agent's own `open_turns`."""
    return [turn for turn in open_turns(draft) if draft.order[turn - 1] == agent]
