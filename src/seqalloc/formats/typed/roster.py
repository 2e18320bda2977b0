"""What follows from a lineup: depth behind the starters, and limits that keep a roster whole."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain
from typing import Any

from seqalloc.base.errors import flag, note, some
from seqalloc.base.numbers import Exact
from seqalloc.formats.options import Options
from seqalloc.formats.typed.slots import league_of
from seqalloc.model.constraints import Limit
from seqalloc.model.instance import Instance
from seqalloc.model.turns import round_count, team_count
from seqalloc.sports.depth import Slots, Supply, starting_slots
from seqalloc.sports.market_fit import market_misfit
from seqalloc.sports.presets import SPORTS, Sport


def with_roster_aims(draft: Instance, options: Options) -> Instance:
    """The draft with all that its lineup implies, once the options' own rules are in it."""
    if misfit := market_misfit(draft):
        note(misfit, urgent=True)
    return _with_pointless_slots_filled(_with_depth(draft, options), options)


def _with_depth(draft: Instance, options: Options) -> Instance:
    """Under a preset, the draft with depth slots and the advised agent's limits."""
    league = league_of(options)
    if league is None or draft.lineup is None:
        return draft
    sport, values, starters = SPORTS[league], _values(draft, options), starting_slots(draft.lineup)
    backups = Supply(draft, values, starters).backups(sport.risk_of)
    pointless = _pointless(draft, values)
    least = min([0, *values.values()])  # so that any item is better than an empty starting slot
    slots: list[dict[str, Any]] = [{"groups": slot, "fallback": least} for slot in starters]
    slots += [
        {"groups": [group], "weight": weight, "fallback": fallback}
        for group, weight, fallback in backups
        if group not in pointless
    ]
    if len(draft.items) < len(draft.order):
        note(
            f"{len(draft.items):,} items are too few for {len(draft.order):,} turns; "
            f"give your league's {flag('agents')} and {flag('rounds')}"
        )
    limits = _limits(draft, starters, [slot["groups"] for slot in slots])
    limits = _with_room_for_every_turn(limits, sport, round_count(draft.order))
    return draft.replace(
        lineup={"slots": slots, "bench": draft.lineup.bench},
        my_limits={**limits, **draft.my_limits},
    )


def _limits(draft: Instance, starters: Slots, slots: Slots) -> dict[str, Limit]:
    """At least a group's own starters, and no more than there are slots for.

    Limits count an item's first group alone. So a group whose items may play elsewhere gets no
    maximum, and one that items of other groups must help to fill gets no minimum.
    """
    sizes, teams = Counter(draft.groups.values()), team_count(draft.order)
    playing_elsewhere = {draft.groups.get(item) for item in draft.eligible}
    second_groups = set(chain.from_iterable(draft.eligible.values()))
    in_slots = [group for slot in slots for group in slot if group in sizes]
    limits = {}
    for group in dict.fromkeys([*in_slots, *sizes]):
        least = sum(list(slot) == [group] for slot in starters)
        needed = least * teams if group in second_groups else least
        most = None if group in playing_elsewhere else in_slots.count(group)
        limits[group] = Limit(least if sizes[group] >= needed else 0, most)
    return limits


def _with_room_for_every_turn(
    limits: dict[str, Limit], sport: Sport, rounds: int
) -> dict[str, Limit]:
    """Lift maximums that would leave a turn without a pick, where a deep bench is usual."""
    room = sum(rounds if most is None else most for _, most in limits.values())
    if room < rounds:
        used = [group for group, limit in limits.items() if limit.maximum]
        deep = [group for group in used if sport.risk_of(group).backups is None]
        limits = limits | {group: Limit(limits[group].minimum, None) for group in deep or used}
    return {group: limit for group, limit in limits.items() if limit != Limit(0, None)}


def _with_pointless_slots_filled(draft: Instance, options: Options) -> Instance:
    """A slot whose items all lack points adds nothing, so only a minimum gets it filled."""
    assert draft.lineup
    starters, pointless = starting_slots(draft.lineup), _pointless(draft, _values(draft, options))
    counts = Counter(slot[0] for slot in starters if len(slot) == 1 and slot[0] in pointless)
    if not counts:
        return draft
    has_room = not draft.order or round_count(draft.order) >= len(starters)
    note(
        f"NO POINTS for any item of {some(counts)}: the advice cannot tell them apart"
        f"{', and fills their slots with spare picks' if has_room else ''}; "
        "add a table with their projections",
        urgent=True,
    )
    if not has_room:
        return draft
    slots_for = Counter(chain.from_iterable(draft.lineup.slots))
    limits = {group: Limit(count, slots_for[group]) for group, count in counts.items()}
    return draft.replace(my_limits={**limits, **draft.my_limits})


def _pointless(draft: Instance, values: Mapping[str, Exact]) -> set[str]:
    scoring = {group for item, group in draft.groups.items() if values[item]}
    return set(draft.groups.values()) - scoring


def _values(draft: Instance, options: Options) -> Mapping[str, Exact]:
    """The advised agent's values. Where none is named, those that the file gives."""
    if not draft.agents:
        return draft.replace(agents=1).values_of("1")
    agent = options.get("agent")
    first = next(iter(draft.values or draft.agents))
    return draft.values_of(first if agent is None else str(agent))
