"""Making a draft from loose data, checking it, and changing it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from itertools import chain, filterfalse
from types import MappingProxyType
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.checks import (
    as_count,
    as_distinct_names,
    as_name_set,
    as_names,
    check_known,
)
from seqalloc.base.errors import InputError, flag, quote
from seqalloc.base.labelled import is_keyed
from seqalloc.base.numbers import Exact, Number, exact
from seqalloc.model import constraints, preferences
from seqalloc.model.advised import advised_limits
from seqalloc.model.draft import Draft
from seqalloc.model.lineup import Lineup
from seqalloc.model.orders import Rounds, make_order, pattern_name, rounds_of
from seqalloc.model.preferences import Price
from seqalloc.model.rules import Board
from seqalloc.model.scoring import checked_scoring, score
from seqalloc.model.seats import (
    Cap,
    checked_cancelled,
    checked_minimum_sizes,
    checked_seats,
    checked_shared_seats,
)

_LONGEST_NUMBER = 18  # digits; a longer name is a code


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Instance(Draft):
    """An immutable, validated draft. The arguments are the keys of the JSON format.

    `order` is a list of agents, an order spelled out (`"13221"`), or a pattern (`"snake"`) that
    runs for `rounds` rounds, by default until the items run out. `rankings` and `values` may also
    be arrays with a row for each agent. docs/instance.md has every key and rule.

    >>> draft = Instance(
    ...     order="13221",
    ...     rankings={"2": list("cbeda"), "3": list("ebdca")},
    ...     values={"1": {"a": 5, "b": 4, "c": 3, "d": 2, "e": 1}},
    ... )
    >>> draft
    <Instance: 3 agents, 5 items, 5 turns>
    >>> draft.ranking_of("1"), draft.values_of("2")["c"]
    (('a', 'b', 'c', 'd', 'e'), 5)
    """

    def __init__(
        self,
        *,
        items: Iterable[str | int] | None = None,
        agents: Iterable[str | int] | int | None = None,
        order: Iterable[str | int] | str | None = None,
        rounds: int | None = None,
        rankings: Mapping[Any, Any] | Iterable[Any] | None = None,
        values: Mapping[Any, Any] | Iterable[Any] | None = None,
        points: Mapping[Any, Any] | Iterable[Any] | None = None,
        scoring: str = "borda",
        market: Mapping[Any, Any] | None = None,
        seats: Mapping[Any, int] | int | None = None,
        groups: Mapping[Any, Any] | None = None,
        limits: Mapping[Any, Any] | None = None,
        clashes: Iterable[Any] | None = None,
        banned: Mapping[Any, Any] | None = None,
        lineup: Mapping[str, Any] | Lineup | None = None,
        keepers: Mapping[Any, Any] | None = None,
        taken: Iterable[str | int | None] | None = None,
        eligible: Mapping[Any, Any] | None = None,
        my_limits: Mapping[Any, Any] | None = None,
        shared_seats: Mapping[Any, Any] | None = None,
        minimum_sizes: Mapping[Any, int] | None = None,
        cancelled: Iterable[str | int] | None = None,
        withdrawn: Iterable[str | int] | None = None,
    ) -> None:
        listed_agents = _listed_agents(agents)
        listed_items = (
            None if items is None else as_distinct_names(items, "item", "'items'", ("items",))
        )
        self._set(
            rankings=preferences.checked_rankings(rankings, listed_agents),
            values=preferences.checked_values(values, listed_agents, listed_items),
            points=preferences.checked_item_values(
                {} if points is None else points, listed_items, "'points'", ("points",)
            ),
            market=preferences.checked_market(market),
        )
        self._set_items(listed_items, rows_are_unnamed=not is_keyed(rankings))
        self._set(
            scoring=checked_scoring(scoring, len(self.items)),
            groups=constraints.checked_groups(groups, self._item_index),
            eligible=constraints.checked_eligible(eligible, self._item_index),
        )
        self._set_seats(seats, shared_seats, minimum_sizes, cancelled)
        self._set_agents_and_order(listed_agents, order, rounds)
        self._set_withdrawn(withdrawn)
        group_names = dict.fromkeys(chain(self.groups.values(), *self.eligible.values()))
        self._set(
            limits=constraints.checked_limits(limits, self._agent_index, group_names),
            my_limits=constraints.checked_row(
                my_limits, group_names, "'my_limits'", ("my_limits",)
            ),
            clashes=constraints.checked_clashes(clashes, self._item_index),
            banned=constraints.checked_banned(banned, self._agent_index, self._item_index),
            lineup=constraints.checked_lineup(lineup, group_names),
            keepers=constraints.checked_keepers(keepers, self._item_index, len(self.order)),
            taken=constraints.checked_taken(taken, self._item_index, len(self.order)),
        )
        if self.keepers or self.taken:
            Board(self)  # refuses a pick that was not open

    def _set(self, **attributes: object) -> None:
        for name, value in attributes.items():
            object.__setattr__(self, name, _read_only(value))

    def _set_items(self, listed: tuple[str, ...] | None, rows_are_unnamed: bool) -> None:
        if listed is None:
            lists = [*self.rankings.values(), *self.values.values(), self.points, self.market]
            listed = tuple(dict.fromkeys(chain.from_iterable(lists)))
            if rows_are_unnamed and self.rankings:
                listed = _numerically(listed)
        sizes.check_size("items", len(listed), sizes.MAX_ITEMS)
        self._set(items=listed)
        for agent, ranking in self.rankings.items():
            where = f"the ranking of agent {quote(agent)}"
            check_known(ranking, self._item_index, "item", where, ("rankings", agent))
        for agent, values in self.values.items():
            where = f"the values of agent {quote(agent)}"
            check_known(values, self._item_index, "item", where, ("values", agent))
        for name, by_item in (("points", self.points), ("market", self.market)):
            check_known(by_item, self._item_index, "item", f"'{name}'", (name,))

    def _set_seats(
        self, seats: object, shared_seats: object, minimum_sizes: object, cancelled: object
    ) -> None:
        items = self._item_index
        self._set(cancelled=checked_cancelled(cancelled, items))
        self._set(seats=checked_seats(seats, items, self.cancelled))
        self._set(
            shared_seats=checked_shared_seats(shared_seats, items),
            minimum_sizes=checked_minimum_sizes(minimum_sizes, items, self.seats, self.cancelled),
        )

    def _set_agents_and_order(
        self, listed: tuple[str, ...] | None, order: object, rounds: object
    ) -> None:
        with_preferences = (*self.rankings, *self.values)
        seated = listed or _numerically(dict.fromkeys(with_preferences))
        pattern = self._rounds_given(order, seated, rounds)
        turns = pattern.order() if pattern else ()
        if listed is None:
            if not (self.market or self.points):
                known = dict.fromkeys(with_preferences)
                check_known(turns, known, "agent", "the order (it has no ranking)", ("order",))
            listed = _numerically(dict.fromkeys((*turns, *with_preferences)))
        sizes.check_size("agents", len(listed), sizes.MAX_AGENTS)
        sizes.check_size("agent-item pairs", len(listed) * len(self.items), sizes.MAX_RANKED)
        self._set(agents=listed, order=turns, has_order=order is not None)
        is_stated = rounds is not None or (isinstance(order, str) and pattern_name(order))
        vars(self)["_stated_rounds"] = pattern if is_stated else None
        for name, used in (("order", turns), ("rankings", self.rankings), ("values", self.values)):
            check_known(used, self._agent_index, "agent", f"'{name}'", (name,))
        if not (self.market or self.points):
            for agent in listed:
                if agent not in self.rankings and agent not in self.values:
                    raise InputError(
                        f"agent {quote(agent)} has no ranking",
                        "give it a ranking or values, or give a market",
                        key=("agents", agent),
                    )

    def _set_withdrawn(self, withdrawn: object) -> None:
        """They stay among the agents, so that a seed draws the same lottery, but have no turn."""
        key = ("withdrawn",)
        names = as_name_set(() if withdrawn is None else withdrawn, "'withdrawn'", key)
        check_known(names, self._agent_index, "agent", "'withdrawn'", key)
        self._set(withdrawn=names)
        if names:
            self._set(order=tuple(filterfalse(set(names).__contains__, self.order)))

    def _rounds_given(self, order: object, agents: Sequence[str], rounds: object) -> Rounds | None:
        count = None if rounds is None else as_count(rounds, "the number of rounds", ("rounds",))
        if order is None:
            if count is not None:
                raise InputError("rounds are given without an order", "add one, such as snake")
            return None
        if not isinstance(order, str):
            seats = as_names(order, "the order", ("order",))
            return Rounds("linear", seats, 1 if count is None else count)
        pattern, seats = pattern_name(order), make_order(order, agents)
        if count is None and pattern:
            copies = sum(min(self.seats.get(item, 1), len(agents)) for item in self.items)
            count = math.ceil(copies / len(agents))
        return Rounds(pattern or "linear", seats, 1 if count is None else count)

    def advising(self, *agents: str | int) -> "Instance":
        """The draft in which `my_limits` bind these agents. Every question starts with this."""
        if not self.my_limits or not agents:
            return self
        board = Board(self)
        own = {agent: advised_limits(board, agent) for agent in map(self.agent_named, agents)}
        advised = object.__new__(Instance)  # these limits need no checking, which audits would feel
        vars(advised).update(vars(self))
        advised._set(limits={**self.limits, **{a: MappingProxyType(r) for a, r in own.items()}})
        advised._set(my_limits={})
        return advised

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed, validated again.

        A new pattern keeps the number of rounds, and a new number of rounds keeps the pattern.

        >>> draft = Instance(rankings=[range(9), range(9)], order="snake", rounds=2)
        >>> "".join(draft.replace(order="linear").order), "".join(draft.replace(rounds=3).order)
        ('1212', '122112')
        """
        stated, order = vars(self)["_stated_rounds"], changes.get("order")
        if "order" in changes:
            stated = None
            if self.order and isinstance(order, str) and pattern_name(order):
                changes = {"rounds": max(Counter(self.order).values()), **changes}
        elif self.has_order and changes.get("rounds") is not None:
            count = as_count(changes["rounds"], "the number of rounds", ("rounds",))
            stated = (stated or rounds_of(self.order))._replace(length=count)
            changes.update(order=stated.order(), rounds=None)
        changed = Instance(**{**self._arguments(), **changes})
        if stated:
            vars(changed)["_stated_rounds"] = stated
        return changed

    def with_scoring(self, scoring: str) -> "Instance":
        """A copy in which every agent keeps its ranking and takes its values from `scoring`.

        `points` become the scores of their own order.
        """
        scoring, points = checked_scoring(scoring, len(self.items)), None
        follow_points = self.agents if self.points and not self.market else ()
        ranked = {agent: self.ranking_of(agent) for agent in (*self.values, *follow_points)}
        if self.points:
            points = score(scoring, self._by_falling(self.points), len(self.items))
        return self.replace(
            scoring=scoring, rankings={**self.rankings, **ranked}, values=None, points=points
        )

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dicts from which `Instance(**data)` builds an equal instance.

        Keys at their defaults are left out. Numbers keep their types.
        """
        data = {name: _plain(value) for name, value in self._arguments().items() if value}
        if self.has_order:
            data.setdefault("order", [])
        if self.scoring == "borda":
            del data["scoring"]
        implied = dict.fromkeys((*self.order, *self.rankings, *self.values))
        if self.agents and self.agents == _numerically(implied):
            del data["agents"]
        return data

    def _arguments(self) -> dict[str, Any]:
        arguments = {field.name: getattr(self, field.name) for field in fields(self)}
        if not arguments.pop("has_order"):
            arguments["order"] = None
        arguments["agents"] = self.agents or None
        return arguments

    def _exact_arguments(self) -> dict[str, Any]:
        def exactly(row: Mapping[str, Number]) -> dict[str, Exact]:
            return {item: exact(value) for item, value in row.items()}

        values = {agent: exactly(row) for agent, row in self.values.items()}
        return {**self._arguments(), "values": values, "points": exactly(self.points)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._exact_arguments() == other._exact_arguments()

    def __hash__(self) -> int:
        return hash((self.items, self.agents, self.order, self.taken))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.to_dict(),)

    def __repr__(self) -> str:
        counts = len(self.agents), len(self.items), len(self.order)
        return "<Instance: {} agents, {} items, {} turns>".format(*counts)


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"{quote(instance)} is not an Instance", "read a file with seqalloc.load(path) first"
        )


def require_order(instance: Instance) -> None:
    """Refuse a profile that has no pick order yet."""
    require_instance(instance)
    if not instance.has_order:
        raise InputError("there is no pick order", f"give one, such as {flag('order', 'snake')}")


def _rebuild(data: dict[str, Any]) -> Instance:
    return Instance(**data)


def _listed_agents(agents: object) -> tuple[str, ...] | None:
    if agents is None:
        return None
    if isinstance(agents, Iterable):
        return as_distinct_names(agents, "agent", "'agents'", ("agents",))
    count = as_count(agents, "the number of agents", ("agents",))
    sizes.check_size("agents", count, sizes.MAX_AGENTS)
    return tuple(str(seat + 1) for seat in range(count))


def _numerically(names: Iterable[str]) -> tuple[str, ...]:
    """Names that are all numbers go in numeric order; others stay as they are."""
    listed = tuple(names)
    if all(name.isdecimal() and len(name) <= _LONGEST_NUMBER for name in listed):
        return tuple(sorted(listed, key=int))
    return listed


def _read_only(value: object) -> object:
    if not isinstance(value, dict):
        return value
    if isinstance(next(iter(value.values()), None), dict):
        value = {name: MappingProxyType(row) for name, row in value.items()}
    return MappingProxyType(value)


def _plain(value: object) -> Any:
    if isinstance(value, Price):
        return {name: number for name, number in value._asdict().items() if number is not None}
    if isinstance(value, Cap):
        return _plain(value._asdict())
    if isinstance(value, Lineup):
        return _plain(value.to_dict())
    if isinstance(value, Mapping):
        return {str(name): _plain(entry) for name, entry in value.items()}
    if isinstance(value, tuple | list):
        return [entry if isinstance(entry, str) else _plain(entry) for entry in value]
    return value
