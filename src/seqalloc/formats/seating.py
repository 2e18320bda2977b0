"""Who takes part and in what order: --agents, --order and --rounds."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from seqalloc.formats.content import Content
from seqalloc.formats.options import Options
from seqalloc.model import sizes
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.errors import InputError, unknown
from seqalloc.model.instance import Instance
from seqalloc.model.orders import pattern_name
from seqalloc.model.shapes import as_count, as_distinct_names

Arguments = dict[str, Any]

_BY_AGENT = ("rankings", "values", "limits", "banned")


def without_turns(arguments: Arguments) -> Instance:
    """The file's items, agents and preferences, which hold whatever the order will be."""
    later = ["rounds", "keepers", "taken"]
    if _is_pattern(arguments.get("order")):
        later.append("order")
    profile = {name: value for name, value in arguments.items() if name not in later}
    if not any(name in profile for name in ("agents", "order", "rankings", "values")):
        profile.update(limits=None, banned=None)  # their agents are yet to be seated
    return Instance(**profile)


def seating(content: Content, profile: Callable[[], Instance], options: Options) -> Arguments:
    """The arguments that the options change. `profile` is costly, so it is called only at need."""
    arguments, order, rounds = content.arguments, options.order, options.rounds
    changes: Arguments = {}
    if options.agents is not None:
        changes = _seat(_chosen_agents(profile(), options.agents), arguments, profile())
    if content.capacities and (_is_pattern(order) or (order is None and rounds is not None)):
        order = order or "linear"
        rounds = max(content.capacities.values()) if rounds is None else rounds
    if order is not None:
        if "order" in arguments and "agents" not in {**arguments, **changes}:
            changes["agents"] = profile().agents or None
        changes.update(order=order, rounds=rounds)
    elif rounds is not None:
        if "rounds" not in arguments and not _is_pattern(arguments.get("order")):
            raise InputError("--rounds needs a pattern to repeat", "add one, such as --order snake")
        changes["rounds"] = rounds
    return changes


def _is_pattern(order: object) -> bool:
    return isinstance(order, str) and pattern_name(order) is not None


def _chosen_agents(profile: Instance, wanted: Any) -> Sequence[str]:
    can_seat_more = bool(profile.market or profile.points)
    if isinstance(wanted, str):
        is_count = wanted.strip().lstrip("+-").isdecimal() and len(wanted) < 100
        wanted = int(wanted) if is_count else [name.strip() for name in wanted.split(",")]
    if hasattr(wanted, "__iter__"):
        names = as_distinct_names(wanted, "agent", "--agents", ())
        if not can_seat_more:
            return [profile.agent_named(name) for name in names]
        return names
    count = as_count(wanted, "--agents", ())
    sizes.check_size("agents", count, sizes.MAX_AGENTS)
    if count == 0:
        raise InputError("--agents is 0", "give 1 or more")
    if count <= len(profile.agents):
        return profile.agents[:count]
    if not can_seat_more:
        raise InputError(
            f"--agents is {count:,}, but the file has {len(profile.agents):,} agents",
            "ask for fewer",
        )
    numbered = [str(seat) for seat in range(1, count + 1)]
    if not set(profile.agents) <= set(numbered):
        error = unknown("agent", min(set(profile.agents) - set(numbered)), numbered, "--agents")
        raise InputError(error.cause, "list all the agents by name, with commas between them")
    return numbered


def _seat(agents: Sequence[str], arguments: Arguments, profile: Instance) -> Arguments:
    changes: Arguments = {"agents": agents, "items": profile.items}
    staying = {*agents, EVERY_AGENT}
    for name in _BY_AGENT:
        if rows := getattr(profile, name):
            changes[name] = {agent: row for agent, row in rows.items() if agent in staying}
    if not staying.issuperset(profile.order):
        if arguments.get("taken") or arguments.get("keepers"):
            raise InputError(
                "--agents drops agents from a draft that has picks or keepers", "keep them all"
            )
        changes["order"] = [agent for agent in profile.order if agent in staying]
    return changes


def within_capacities(order: Sequence[str], capacities: Mapping[str, int]) -> list[str]:
    """The order without the turns that would take an agent over its capacity.

    >>> "".join(within_capacities("ABBAAB", {"A": 3, "B": 1}))
    'ABAA'
    """
    had: Counter[str] = Counter()
    turns = []
    for agent in order:
        had[agent] += 1
        if had[agent] <= capacities[agent]:
            turns.append(agent)
    return turns
