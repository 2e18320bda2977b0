"""Adding an agent to a survey that does not have it, such as last year's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from seqalloc.base.checks import as_mapping, as_name
from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.model.instance import Instance


def with_own_preferences(
    instance: Instance,
    agent: str | int,
    ranking: Iterable[str | int] | None,
    values: Mapping[Any, Any] | None,
    ranks: Mapping[str, int] | None,
    like: str | int | None,
) -> tuple[Instance, Mapping[str, int] | None]:
    """The draft and its priorities, in which the agent has these preferences. It may be new."""
    name = as_name(agent, "the agent", ())
    if like is not None and name in instance.agents:
        raise InputError(
            f"{flag('like')} is for a new agent, and {quote(name)} is in the draft",
            "leave it out, or use another name",
        )
    if ranking is None and values is None:
        if like is not None:
            remedy = f"give {flag('my_list')} or {flag('my_values')}"
            raise InputError(f"the new agent {quote(name)} has no preferences", remedy)
        return instance, ranks

    rankings = {other: row for other, row in instance.rankings.items() if other != name}
    all_values = {other: row for other, row in instance.values.items() if other != name}
    if ranking is not None:
        rankings[name] = instance.items_named(ranking, flag("my_list"))
    if values is not None:
        all_values[name] = as_mapping(values, flag("my_values"), ())
        instance.items_named(list(all_values[name]), flag("my_values"))
    if not (rankings.get(name) or all_values.get(name)):
        raise InputError(f"the preferences of {quote(name)} are empty", "name at least one item")
    changes: dict[str, Any] = {"rankings": rankings, "values": all_values}
    if name not in instance.agents:
        peer = _peer(instance, name, ranks) if like is None else instance.agent_named(like)
        turns = instance.order.count(peer)
        changes.update(agents=[*instance.agents, name], order=[*instance.order, *[name] * turns])
        ranks = ranks and {**ranks, name: ranks[peer]}
        note(f"{quote(name)} is added to the {len(instance.agents):,} agents; its turns: {turns:,}")
    return instance.replace(**changes), ranks


def _peer(instance: Instance, name: str, ranks: Mapping[str, int] | None) -> str:
    """Any agent, if all have the same number of turns and the same priority."""
    turns = Counter(instance.order)
    kinds = {(count, ranks[agent] if ranks else 0) for agent, count in turns.items()}
    if len(kinds) != 1:
        raise InputError(
            f"the agents differ in their turns or their priority, so those of {quote(name)} "
            "are not known",
            f"name an agent that has the same, as in {flag('like', instance.agents[0])}",
        )
    return instance.order[0]
