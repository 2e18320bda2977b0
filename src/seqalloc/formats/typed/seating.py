"""Who takes part and in what order: --agents, --order and --rounds."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.checks import as_count, as_distinct_names
from seqalloc.base.errors import InputError, flag, note, unknown
from seqalloc.formats.content import Content, blaming, is_pattern
from seqalloc.formats.options import Options
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import draw_order, random_order_name
from seqalloc.model.orders import make_order, pattern_name

Arguments = dict[str, Any]

_BY_AGENT = ("rankings", "values", "limits", "banned")
_LONGEST_COUNT = 100  # digits; int() refuses text of some thousands


def seating(content: Content, profile: Callable[[], Instance], options: Options) -> Arguments:
    """The arguments that the options change. `profile` is costly, so it is called only at need."""
    arguments, order, rounds = content.arguments, options.get("order"), options.get("rounds")
    changes: Arguments = {}
    if options.get("agents") is not None:
        changes = _seat(_chosen_agents(profile(), options.get("agents")), arguments, profile())
    if isinstance(order, str) and (lottery := random_order_name(order)):
        order = _pattern_of(lottery)
    has_only_rounds = order is None and rounds is not None
    if content.capacities and (is_pattern(order) or has_only_rounds):
        order = order or "linear"
        rounds = max(content.capacities.values()) if rounds is None else rounds
    if order is not None:
        if "order" in arguments and "agents" not in {**arguments, **changes}:
            changes["agents"] = profile().agents or None
        if rounds is None:
            rounds = _rounds_kept(arguments, order, profile)
        changes.update(order=order, rounds=rounds)
    elif rounds is not None:
        if "rounds" not in arguments and not is_pattern(arguments.get("order")):
            raise InputError(
                f"{flag('rounds')} needs a pattern to repeat",
                f"add one, such as {flag('order', 'snake')}",
            )
        changes["rounds"] = rounds
    return changes


def _pattern_of(lottery: str) -> str:
    return lottery.removeprefix("random").removeprefix("-") or "linear"


def _rounds_kept(arguments: Arguments, order: Any, profile: Callable[[], Instance]) -> Any:
    """The file's number of rounds, if it has one and the new order is a pattern or one round."""
    if not is_pattern(order):
        if "rounds" not in arguments:
            return None
        one_round = make_order(order, profile().agents) if isinstance(order, str) else tuple(order)
        return arguments["rounds"] if len(set(one_round)) == len(one_round) else None
    if "order" not in arguments or is_pattern(arguments["order"]):
        return arguments.get("rounds")
    turns_each = set(Counter(profile().order).values())
    if "rounds" in arguments:
        return as_count(arguments["rounds"], "'rounds'", ("rounds",)) * max(turns_each, default=1)
    return turns_each.pop() if len(turns_each) == 1 else None


def reseated(content: Content, arguments: Arguments, options: Options) -> Arguments:
    """The arguments with a pattern's seats given out by lot, by a column, or by both."""
    typed = options.get("order")
    lottery = random_order_name(typed) if isinstance(typed, str) else None
    ranks = content.seat_ranks
    if not lottery and ranks is None:
        return arguments
    if not is_pattern(arguments.get("order")):
        raise InputError(
            f"{flag('order_by')} needs a pattern", f"add one, such as {flag('order', 'snake')}"
        )
    with blaming(content.file, content.line_of):
        after_the_draw = ("keepers", "taken", "withdrawn")
        plain = Instance(**{k: v for k, v in arguments.items() if k not in after_the_draw})
    rounds = len(plain.order) // len(plain.agents)
    if lottery:
        order = draw_order(lottery, plain.agents, rounds, f"{lottery_seed(options)} 0", ranks)
    else:
        assert ranks is not None
        if len({ranks[agent] for agent in plain.agents}) < len(plain.agents):
            remedy = flag("order", f"random-{pattern_name(arguments['order'])}")
            note(f"ties in {flag('order_by')} keep the file's order; {remedy} draws lots")
        order = make_order(arguments["order"], sorted(plain.agents, key=ranks.__getitem__), rounds)
    return {**arguments, "agents": plain.agents, "order": order, "rounds": None}


def lottery_seed(options: Options) -> int:
    """The seed that was given, or else a new one, which a note tells."""
    if (seed := options.get("seed")) is not None:
        return as_count(seed, "the seed", ())
    drawn = int.from_bytes(os.urandom(4))
    note(f"the lottery was drawn with {flag('seed', drawn)}; give that to repeat it")
    return drawn


def _chosen_agents(profile: Instance, wanted: Any) -> Sequence[str]:
    can_seat_more = bool(profile.market or profile.points)
    if isinstance(wanted, str):
        is_count = wanted.strip().lstrip("+-").isdecimal() and len(wanted) < _LONGEST_COUNT
        wanted = int(wanted) if is_count else [name.strip() for name in wanted.split(",")]
    if hasattr(wanted, "__iter__"):
        names = as_distinct_names(wanted, "agent", flag("agents"), ())
        if not can_seat_more:
            return [profile.agent_named(name) for name in names]
        return names
    count = as_count(wanted, flag("agents"), ())
    sizes.check_size("agents", count, sizes.MAX_AGENTS)
    if count == 0:
        raise InputError(f"{flag('agents', 0)} seats no one", "give 1 or more")
    if count <= len(profile.agents):
        return profile.agents[:count]
    if not can_seat_more:
        raise InputError(
            f"{flag('agents', count)} is too many: the file has {len(profile.agents):,} agents",
            "ask for fewer",
        )
    numbered = [str(seat) for seat in range(1, count + 1)]
    if not set(profile.agents) <= set(numbered):
        error = unknown("agent", min(set(profile.agents) - set(numbered)), numbered, flag("agents"))
        raise InputError(error.cause, "list all the agents by name, with commas between them")
    return numbered


def _seat(agents: Sequence[str], arguments: Arguments, profile: Instance) -> Arguments:
    changes: Arguments = {"agents": agents, "items": profile.items}
    staying = {*agents, EVERY_AGENT}
    for name in _BY_AGENT:
        if rows := getattr(profile, name):
            changes[name] = {agent: row for agent, row in rows.items() if agent in staying}
    if profile.withdrawn:
        changes["withdrawn"] = [agent for agent in profile.withdrawn if agent in staying]
    if not staying.issuperset(profile.order):
        if arguments.get("taken") or arguments.get("keepers"):
            raise InputError(
                f"{flag('agents')} drops agents from a draft that has picks or keepers",
                "keep them all",
            )
        changes["order"] = [agent for agent in profile.order if agent in staying]
    return changes
