"""What --league expands to: a draft, a lineup with depth, and limits for the advised agent."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from seqalloc.base.errors import InputError, flag, note, some, unknown
from seqalloc.base.numbers import Exact
from seqalloc.formats.content import Content, is_pattern
from seqalloc.formats.options import Options
from seqalloc.formats.typed.slots import all_groups, slot_names
from seqalloc.model.constraints import Limit
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.sports.depth import Slots, Supply, starting_slots
from seqalloc.sports.presets import ORDER, SPORTS, TEAMS, Sport, sport_of


def _sport(options: Options) -> Sport:
    name = str(options["league"]).strip().lower()
    if name not in SPORTS:
        raise unknown("league", name, SPORTS, flag("league"))
    return SPORTS[name]


def with_usual_draft(content: Content, options: Options) -> Options:
    """The options, with the league's teams, order and rounds where nothing else gives them."""
    if options.get("league") is None:
        return options
    sport, given, usual = _sport(options), content.arguments, options.copy()
    if options.get("order") is None and given.get("order") is None:
        usual["order"] = ORDER
    order = usual.get("order") or given.get("order")
    if not (is_pattern(order) or (isinstance(order, str) and random_order_name(order))):
        return usual
    has_turns = given.get("order") is not None and not is_pattern(given["order"])
    has_agents = has_turns or any(given.get(key) for key in ("agents", "rankings", "values"))
    if options.get("agents") is None and not has_agents:
        usual["agents"] = TEAMS
    if options.get("rounds") is None and given.get("rounds") is None and not has_turns:
        usual["rounds"] = max(sport.rounds, len(slot_names(options.get("lineup"))))
    return usual


def with_usual_lineup(draft: Instance, options: Options, may_shorten: bool) -> Instance:
    """The draft with the league's names for groups, and its starters unless some are given."""
    if options.get("league") is None:
        return draft
    sport, sizes = _sport(options), Counter(draft.groups.values())
    league, shown = flag("league", options["league"]), sport_of(draft.groups.values())
    if not sizes:
        raise InputError(
            f"{league} needs items with positions",
            f"give a table that has them, or name their column: {flag('column', 'position=Pos')}",
        )
    if not sport.knows(sizes) or (shown and SPORTS[shown].knows(sizes) > sport.knows(sizes)):
        raise InputError(
            f"{league} does not fit the positions {some(sizes)}",
            f"use {flag('league', shown)}" if shown else f"use {flag('lineup')} without it",
        )
    if draft.lineup:
        return draft
    if not draft.limits:
        draft = _with_synonyms_merged(draft, sport, options)
    if options.get("lineup") is not None:
        return draft
    slots = [(name, sport.groups_for(name, all_groups(draft))) for name in sport.lineup.split(",")]
    lineup = {"slots": [groups for _, groups in slots if groups]}
    missing = [name for name, groups in slots if not groups]
    if not missing:
        return draft.replace(lineup=lineup)
    lack = f"no item fits {some(dict.fromkeys(missing))}, so {league} goes without those slots"
    if may_shorten and 3 * len(missing) > len(slots):  # such as a table of hitters alone
        rounds = sport.rounds - len(missing)
        note(f"{lack}, and has {rounds} rounds; add a table that has them", urgent=True)
        return draft.replace(lineup=lineup, rounds=rounds)
    note(f"{lack}; add a table that has them", urgent=True)
    return draft.replace(lineup=lineup)


def _with_synonyms_merged(draft: Instance, sport: Sport, options: Options) -> Instance:
    """LF, CF and RF become OF, so that limits count them together; unless an option names one."""
    typed = " ".join(str(options.get(name)) for name in ("lineup", "limit", "my_limit")).upper()
    words = set("".join(letter if letter.isalnum() else " " for letter in typed).split())
    names = {g: sport.synonyms[g.upper()] for g in all_groups(draft) if g.upper() in sport.synonyms}
    if not names or words & ({name.upper() for name in names} - sport.slots.keys()):
        return draft
    groups = {item: names.get(group, group) for item, group in draft.groups.items()}
    eligible = {
        item: [g for g in dict.fromkeys(names.get(g, g) for g in more) if g != groups.get(item)]
        for item, more in draft.eligible.items()
    }
    return draft.replace(groups=groups, eligible=eligible)


def with_depth(draft: Instance, options: Options) -> Instance:
    """The draft with depth slots behind its starters, and limits that keep a roster whole."""
    if options.get("league") is None or draft.lineup is None:
        return draft
    sport, values, starters = _sport(options), _values(draft, options), starting_slots(draft.lineup)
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
    if not (draft.points or draft.values):
        note("there are no points, so items are valued by their ADP alone; add projections")
    limits = _limits(draft, sport, starters, [slot["groups"] for slot in slots])
    return draft.replace(
        lineup={"slots": slots, "bench": draft.lineup.bench},
        my_limits={**limits, **draft.my_limits},
    )


def _limits(draft: Instance, sport: Sport, starters: Slots, slots: Slots) -> dict[str, Limit]:
    """At least a group's own starters, and no more than there are slots for."""
    turns, sizes = Counter(draft.order), Counter(draft.groups.values())
    versatile = {draft.groups.get(item) for item in draft.eligible}
    shared = {group for more in draft.eligible.values() for group in more}
    limits = {}
    for group in dict.fromkeys([*(g for slot in slots for g in slot if g in sizes), *sizes]):
        least = sum(list(slot) == [group] for slot in starters)
        if sizes[group] < least * (len(turns) if group in shared else 1):
            least = 0  # limits count an item's first group alone, and too few have this one first
        most = None if group in versatile else sum(group in slot for slot in slots)
        limits[group] = Limit(least, most)
    rounds = max(turns.values(), default=0)
    if sum(rounds if most is None else most for _, most in limits.values()) < rounds:
        used = [group for group, limit in limits.items() if limit.maximum]
        for group in [group for group in used if sport.risk_of(group).backups is None] or used:
            limits[group] = Limit(limits[group].minimum, None)
    return {group: limit for group, limit in limits.items() if limit != (0, None)}


def with_pointless_slots_filled(draft: Instance, options: Options) -> Instance:
    """A slot whose items all lack points adds nothing, so only a minimum gets it filled."""
    assert draft.lineup
    starters, lineup = starting_slots(draft.lineup), draft.lineup
    pointless = _pointless(draft, _values(draft, options))
    counts = Counter(slot[0] for slot in starters if len(slot) == 1 and slot[0] in pointless)
    if not counts:
        return draft
    has_room = max(Counter(draft.order).values(), default=len(starters)) >= len(starters)
    note(
        f"NO POINTS for any item of {some(counts)}: the advice cannot tell them apart"
        f"{', and fills their slots with spare picks' if has_room else ''}; "
        "add a table with their projections",
        urgent=True,
    )
    limits = {g: Limit(n, sum(g in slot for slot in lineup.slots)) for g, n in counts.items()}
    return draft.replace(my_limits={**limits, **draft.my_limits}) if has_room else draft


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
