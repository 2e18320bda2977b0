"""Who takes part and in what order: --agents, --order and --rounds."""

from collections.abc import Callable, Sequence
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.checks import as_count, as_distinct_names
from seqalloc.base.errors import InputError, unknown
from seqalloc.formats.common.content import Content, is_pattern
from seqalloc.formats.common.options import Options
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.instance import Instance

Arguments = dict[str, Any]

_BY_AGENT = ("rankings", "values", "limits", "banned")


def seating(content: Content, profile: Callable[[], Instance], options: Options) -> Arguments:
    """The arguments that the options change. `profile` is costly, so it is called only at need."""
    arguments, order, rounds = content.arguments, options.get("order"), options.get("rounds")
    changes: Arguments = {}
    if options.get("agents") is not None:
        changes = _seat(_chosen_agents(profile(), options.get("agents")), arguments, profile())
    if content.capacities and (is_pattern(order) or (order is None and rounds is not None)):
        order = order or "linear"
        rounds = max(content.capacities.values()) if rounds is None else rounds
    if order is not None:
        if "order" in arguments and "agents" not in {**arguments, **changes}:
            changes["agents"] = profile().agents or None
        changes.update(order=order, rounds=rounds)
    elif rounds is not None:
        if "rounds" not in arguments and not is_pattern(arguments.get("order")):
            raise InputError("--rounds needs a pattern to repeat", "add one, such as --order snake")
        changes["rounds"] = rounds
    return changes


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
