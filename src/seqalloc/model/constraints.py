"""Checks for what agents may take: groups, limits, clashes, bans, lineups and keepers."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from seqalloc.base.checks import (
    Key,
    as_count,
    as_list,
    as_mapping,
    as_name,
    as_name_set,
    as_names,
    check_keys,
    check_known,
)
from seqalloc.base.errors import InputError, nearest, quote, unknown
from seqalloc.base.labelled import is_keyed
from seqalloc.base.numbers import Exact, checked_number, exact
from seqalloc.base.sizes import check_size
from seqalloc.model.lineup import Lineup

EVERY_AGENT = "*"
MAX_SLOTS = 200

Known = Mapping[str, object]


class Limit(NamedTuple):
    """How many items of a group an agent must and may hold. A maximum of None means any number."""

    minimum: int
    maximum: int | None


def checked_groups(groups: object, items: Known) -> dict[str, str]:
    given = as_mapping(groups, "'groups'", ("groups",))
    check_known(given, items, "item", "'groups'", ("groups",))
    return {item: as_name(group, "'groups'", ("groups", item)) for item, group in given.items()}


def _group_names(names: object, where: str, key: Key) -> tuple[str, ...]:
    return as_name_set([names] if isinstance(names, str) else names, where, key)


def checked_eligible(eligible: object, items: Known) -> dict[str, tuple[str, ...]]:
    given = as_mapping(eligible, "'eligible'", ("eligible",))
    check_known(given, items, "item", "'eligible'", ("eligible",))
    checked = {
        item: _group_names(names, f"'eligible' for {quote(item)}", ("eligible", item))
        for item, names in given.items()
    }
    return {item: names for item, names in checked.items() if names}


def _check_group_spelling(group: str, groups: Known, where: str, key: Key) -> None:
    """A rule may name a group that has no items, but not what looks like a slip of the pen."""
    if group in groups:
        return
    match = nearest(group, groups)
    is_slip = match is not None and _without_digits(match) != _without_digits(group)
    if is_slip or not groups:
        raise unknown("group", group, groups, where, key)


def _without_digits(name: str) -> str:
    """Groups that differ only in a number, as `Block 1` and `Block 2` do, are both meant."""
    return re.sub(r"\d", "", name)


def checked_limits(limits: object, agents: Known, groups: Known) -> dict[str, dict[str, Limit]]:
    given = as_mapping(limits, "'limits'", ("limits",))
    check_known(given, {**agents, EVERY_AGENT: None}, "agent", "'limits'", ("limits",))
    return {
        agent: checked_row(row, groups, f"the limits of agent {quote(agent)}", ("limits", agent))
        for agent, row in given.items()
    }


def checked_row(limits: object, groups: Known, where: str, key: Key) -> dict[str, Limit]:
    """One agent's limits."""
    checked = {}
    for group, pair in as_mapping(limits, where, key).items():
        _check_group_spelling(group, groups, where, key)
        checked[group] = _checked_limit(pair, f"group {quote(group)} in {where}", (*key, group))
    return checked


def _checked_limit(pair: object, what: str, key: Key) -> Limit:
    if is_keyed(pair) and not isinstance(pair, Mapping):
        named = as_mapping(pair, what, key)
        check_keys(named, ("min", "max"), what, key)
        pair = named.get("min", 0), named.get("max")
    ends = as_list(pair, what, key)
    if len(ends) != 2:
        raise InputError(f"{what} needs two numbers", "write [min, max]", key=key)
    minimum = as_count(ends[0], f"the minimum of {what}", key)
    maximum = None if ends[1] is None else as_count(ends[1], f"the maximum of {what}", key)
    if maximum is not None and minimum > maximum:
        raise InputError(
            f"{what} has a minimum of {minimum}, above its maximum of {maximum}",
            "lower the minimum or raise the maximum",
            key=key,
        )
    return Limit(minimum, maximum)


def checked_clashes(clashes: object, items: Known) -> tuple[tuple[str, str], ...]:
    key = ("clashes",)
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for entry in as_list(() if clashes is None else clashes, "'clashes'", key):
        names = as_names(entry, "a clash", key)
        check_known(names, items, "item", "'clashes'", key)
        if len(names) != 2 or names[0] == names[1]:
            raise InputError(
                f"the clash {quote(list(names))} is not a pair", "name two different items", key=key
            )
        pairs.setdefault(frozenset(names), (names[0], names[1]))
    return tuple(pairs.values())


def checked_banned(banned: object, agents: Known, items: Known) -> dict[str, tuple[str, ...]]:
    given = as_mapping(banned, "'banned'", ("banned",))
    check_known(given, agents, "agent", "'banned'", ("banned",))
    checked = {}
    for agent, entry in given.items():
        where = f"the items banned for agent {quote(agent)}"
        checked[agent] = as_name_set(entry, where, ("banned", agent))
        check_known(checked[agent], items, "item", where, ("banned", agent))
    return {agent: names for agent, names in checked.items() if names}


def _checked_slot(slot: object, groups: Known) -> tuple[tuple[str, ...], Exact, Exact]:
    key, where = ("lineup",), "a slot of the lineup"
    fields = as_mapping(slot, where, key) if isinstance(slot, Mapping) else {"groups": slot}
    check_keys(fields, ("groups", "weight", "fallback"), where, key)
    names = _group_names(fields.get("groups", ()), where, key)
    if not names:
        raise InputError(f"{where} has no group", "name one or more", key=key)
    for group in names:
        _check_group_spelling(group, groups, "the lineup", key)
    weight = checked_number(fields.get("weight", 1), f"the weight of {where}", (*key, "weight"))
    if weight < 0:
        raise InputError(f"{where} has weight {weight}", "give 0 or more", key=(*key, "weight"))
    fallback = checked_number(
        fields.get("fallback", 0), f"the fallback of {where}", (*key, "fallback")
    )
    return names, exact(weight), exact(fallback)


def checked_lineup(lineup: object, groups: Known) -> Lineup | None:
    if lineup is None:
        return None
    key = ("lineup",)
    fields = as_mapping(lineup.to_dict() if isinstance(lineup, Lineup) else lineup, "'lineup'", key)
    check_keys(fields, ("slots", "bench"), "'lineup'", key)
    listed = as_list(fields.get("slots"), "'slots' in the lineup", key)
    check_size("lineup slots", len(listed), MAX_SLOTS)
    checked = [_checked_slot(slot, groups) for slot in listed]
    slots, weights, fallbacks = zip(*checked, strict=True) if checked else ((), (), ())
    bench = checked_number(fields.get("bench", 0), "the bench weight", (*key, "bench"))
    if not 0 <= bench <= 1:
        raise InputError(f"the bench weight is {bench}", "give 0 to 1", key=(*key, "bench"))
    return Lineup(slots, exact(bench), weights, fallbacks)


def checked_taken(taken: object, items: Known, turn_count: int) -> tuple[str | None, ...]:
    key = ("taken",)
    picks = tuple(
        None if entry is None else as_name(entry, "'taken'", key)
        for entry in as_list(() if taken is None else taken, "'taken'", key)
    )
    check_known([item for item in picks if item is not None], items, "item", "'taken'", key)
    if len(picks) > turn_count:
        raise InputError(
            f"'taken' has {len(picks)} picks, but the order has {turn_count} turns",
            "lengthen the order or drop picks",
            key=key,
        )
    return picks


def checked_keepers(keepers: object, items: Known, turn_count: int) -> dict[int, str]:
    """The item fixed to each turn, with turns counted from 1."""
    checked = {}
    for turn, entry in as_mapping(keepers, "'keepers'", ("keepers",)).items():
        key = ("keepers", turn)
        item = as_name(entry, "'keepers'", key)
        check_known([item], items, "item", "'keepers'", key)
        if not re.fullmatch(r"[1-9][0-9]{0,8}", turn) or int(turn) > turn_count:
            raise InputError(
                f"keeper {quote(item)} is fixed to turn {quote(turn)}",
                f"give a turn from 1 to {turn_count}",
                key=key,
            )
        checked[int(turn)] = item
    return dict(sorted(checked.items()))
