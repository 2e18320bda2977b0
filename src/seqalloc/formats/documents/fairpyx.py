"""To and from fairpyx's course-allocation instances, without importing fairpyx."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.checks import (
    as_count,
    as_list,
    as_mapping,
    as_name_set,
    as_names,
    check_keys,
    check_known,
)
from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.base.labelled import as_pandas
from seqalloc.base.numbers import plain
from seqalloc.formats.content import Content
from seqalloc.model.draft import refuse_shared_seats
from seqalloc.model.instance import Instance, require_instance
from seqalloc.model.orders import within_capacities

KEYS = ("valuations", "agent_capacities", "item_capacities", "agent_conflicts", "item_conflicts")

_OUR_KEYS = dict(zip(("values", "order", "seats", "banned", "clashes"), KEYS, strict=True))


def from_fairpyx(source: Any, order: Sequence[str | int] | None = None) -> Instance:
    """The draft of fairpyx's `picking_sequence`, from its Instance or that Instance's arguments.

    The agents of `order`, by default all of them, pick in a cycle until their capacities are used.

    >>> courses = {"valuations": {"A": {"x": 2, "y": 1}, "B": {"x": 5}}, "item_capacities": 2}
    >>> from_fairpyx({**courses, "agent_capacities": {"A": 2, "B": 1}}).order
    ('A', 'B', 'A')
    """
    content = read_fairpyx("", source if isinstance(source, Mapping) else _arguments_of(source))
    if order is None:
        return Instance(**content.arguments)
    capacities = content.capacities or {}
    cycle = as_names(order, "the order", ())
    check_known(cycle, capacities, "agent", "the order", ())
    return Instance(**{**content.arguments, "order": _cycled(cycle, capacities)})


def _arguments_of(source: Any) -> dict[str, Any]:
    if not hasattr(source, "agent_item_value"):
        raise InputError(f"{quote(source)} is not from fairpyx", "give its Instance, or a dict")
    agents, items = list(source.agents), list(source.items)
    has_weights = getattr(source, "_agent_target_weights", None) is not None
    if has_weights or getattr(source, "categories_capacities", None):
        raise InputError("fairpyx's target weights and categories are not supported", "drop them")
    return {
        "valuations": {
            a: {item: source.agent_item_value(a, item) for item in items} for a in agents
        },
        "agent_capacities": {agent: source.agent_capacity(agent) for agent in agents},
        "item_capacities": {item: source.item_capacity(item) for item in items},
        "agent_conflicts": {
            agent: set(source.agent_conflicts(agent)) & set(items) for agent in agents
        },
        "item_conflicts": {item: set(source.item_conflicts(item)) & set(items) for item in items},
    }


def _keyed(given: object, *key: str) -> dict[str, Any]:
    """fairpyx takes a list for a mapping, with its entries numbered from 0."""
    where = " of ".join(map(quote, key))
    if given is not None and not isinstance(given, Mapping) and as_pandas(given) is None:
        given = dict(enumerate(as_list(given, where, key)))
    return as_mapping(given, where, key)


def _is_one_number(given: object) -> bool:
    return getattr(given, "ndim", 1) == 0 or not hasattr(given, "__len__")


def _counts(
    data: Mapping[str, Any], key: str, names: Sequence[str], default: int
) -> dict[str, int]:
    given = default if data.get(key) is None else data[key]
    by_name = dict.fromkeys(names, given) if _is_one_number(given) else _keyed(given, key)
    kind = key.partition("_")[0]
    check_known(by_name, dict.fromkeys(names), kind, f"'{key}'", (key,))
    return {
        name: as_count(by_name.get(name), f"the capacity of {quote(name)}", (key, name))
        for name in names
    }


def read_fairpyx(file: str, data: Mapping[str, Any]) -> Content:
    check_keys(data, KEYS, "a fairpyx instance", ())
    by_agent = _keyed(data.get("valuations"), "valuations")
    values = {agent: _keyed(row, "valuations", agent) for agent, row in by_agent.items()}
    if _is_one_number(data.get("item_capacities")):
        items = list(dict.fromkeys(item for row in values.values() for item in row))
    else:
        items = list(_keyed(data["item_capacities"], "item_capacities"))
    capacities = _counts(data, "agent_capacities", list(values), len(items))
    capacities = {agent: min(count, len(items)) for agent, count in capacities.items()}
    arguments = {
        "items": items,
        "agents": list(values),
        "order": _cycled(list(values), capacities),
        "values": values,
        "seats": _counts(data, "item_capacities", items, 1),
        "banned": _keyed(data.get("agent_conflicts"), "agent_conflicts"),
        "clashes": _clashes(_keyed(data.get("item_conflicts"), "item_conflicts")),
    }

    def answer_against(agent: str, item: str) -> str | None:
        return "0" if values.get(agent, {}).get(item, 0) == 0 else None

    return Content(file, arguments, capacities=capacities, answer_against=answer_against)


def key_in_file(key: tuple[str, ...]) -> tuple[str, ...]:
    return (_OUR_KEYS.get(key[0], key[0]), *key[1:]) if key else key


def _clashes(conflicts: Mapping[str, Any]) -> list[tuple[str, str]]:
    pairs = dict.fromkeys(
        (item, other)
        for item, others in conflicts.items()
        for other in as_name_set(
            others, f"the conflicts of {quote(item)}", ("item_conflicts", item)
        )
        if other != item
    )
    if one_way := [pair for pair in pairs if pair[::-1] not in pairs]:
        note(f"conflicts that are listed one way, such as {quote(one_way[0])}, hold both ways here")
    return list(pairs)


def _cycled(cycle: Sequence[str], capacities: Mapping[str, int]) -> list[str]:
    rounds = max((capacities[agent] for agent in cycle), default=0)
    sizes.check_size("turns", len(cycle) * rounds, 10 * sizes.MAX_TURNS)
    return within_capacities(list(cycle) * rounds, capacities)


def to_fairpyx(instance: Instance) -> dict[str, Any]:
    """The arguments of `fairpyx.Instance`, as plain data. Each capacity is the agent's turns.

    Pass `list(instance.order)` to `picking_sequence` as its `agent_order`. What an agent's list
    leaves out becomes a conflict. Rules that fairpyx lacks are refused.

    >>> to_fairpyx(Instance(order="AB", rankings={"A": ["x", "y"], "B": ["y"]}))["agent_conflicts"]
    {'A': [], 'B': ['x']}
    """
    require_instance(instance)
    for rule in ("limits", "my_limits", "lineup", "keepers", "taken"):
        if getattr(instance, rule):
            raise InputError(f"fairpyx has nothing like '{rule}'", "leave that rule out")
    refuse_shared_seats(instance, "fairpyx")
    turns = Counter(instance.order)
    valuations, conflicts = {}, {}
    for agent in instance.agents:
        values, ranking = instance.values_of(agent), instance.ranking_of(agent)
        followed = [values[item] for item in ranking]
        if followed != sorted(followed, reverse=True):
            raise InputError(
                f"the ranking of agent {quote(agent)} is not by its values, as fairpyx needs",
                f"load it with {flag('values', 'borda')}, to take the values from the rankings",
            )
        allowed = set(ranking).difference(instance.banned.get(agent, ()))
        valuations[agent] = {item: plain(value) for item, value in values.items()}
        conflicts[agent] = [item for item in instance.items if item not in allowed]
    clashing: dict[str, list[str]] = {item: [] for item in instance.items}
    for first, second in instance.clashes:
        clashing[first].append(second)
        clashing[second].append(first)
    most = len(instance.items)
    return {
        "valuations": valuations,
        "agent_capacities": {a: turns[a] if instance.has_order else most for a in instance.agents},
        "item_capacities": {item: instance.seats.get(item, 1) for item in instance.items},
        "agent_conflicts": conflicts,
        "item_conflicts": clashing,
    }
