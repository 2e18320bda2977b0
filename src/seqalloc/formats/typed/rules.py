"""The rules as people type them: --seats 30, --limit QB=1-2, --lineup QB,RB/WR, and so on."""

import re
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.formats.common.football import FLEXIBLE_SLOTS, position_key
from seqalloc.formats.common.names import ItemFinder
from seqalloc.formats.common.options import Options, entries, malformed
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.instance import Instance

_COUNT = r"[0-9]{1,9}"
_RANGE = re.compile(rf"({_COUNT})|({_COUNT})?\s*(?:-|–|\.\.|\+$)\s*({_COUNT})?")


def typed_seats(profile: Instance, typed: object) -> dict[str, int]:
    """A number for one item wins over one for all, whichever comes first."""
    finder = ItemFinder(profile.items)
    seats, by_item = dict(profile.seats), {}
    for entry in entries(typed):
        for part in _pairs(entry):
            item, equals, count = part.rpartition("=")
            if not re.fullmatch(_COUNT, count.strip()):
                raise malformed("seats", part, "30, or as ITEM=30")
            if equals:
                by_item[finder.find(item, "--seats")] = int(count)
            else:
                seats = dict.fromkeys(profile.items, int(count))
    return {**seats, **by_item}


def _pairs(entry: str) -> list[str]:
    """`A=1,B=2` as its pairs. Other commas belong to the names."""
    return re.split("\0", re.sub(r"((?:^|=)[\s0-9.+–-]+),", "\\1\0", entry))


def typed_rules(draft: Instance, options: Options) -> dict[str, Any]:
    """The arguments that --limit, --my-limit, --lineup, --bench, --clash and --ban change."""
    finder = ItemFinder(draft.items)
    changes: dict[str, Any] = {}
    if options.get("limit") or options.get("my_limit"):
        changes["limits"] = _limits(draft, options)
    if options.get("lineup") is not None or options.get("bench") is not None:
        changes["lineup"] = _lineup(draft, options)
    if options.get("clash"):
        changes["clashes"] = [*draft.clashes, *_clashes(finder, entries(options.get("clash")))]
    if options.get("ban"):
        changes["banned"] = _banned(draft, finder, entries(options.get("ban")))
    return changes


def _group(draft: Instance, typed: str, option: str) -> str:
    groups = dict.fromkeys(draft.groups.values())
    if not groups:
        raise InputError(
            f"{option} needs items with groups", "give a table with a column of positions"
        )
    name = typed.strip()
    alike = (group for group in groups if position_key(group) == position_key(name))
    found = name if name in groups else next(alike, None)
    if found is None:
        raise unknown("group", name, groups, option)
    return found


def _limits(draft: Instance, options: Options) -> dict[str, dict[str, Any]]:
    """Limits for every agent come first; those for one agent are laid over them."""
    typed = list(_typed_limits(draft, entries(options.get("limit")), "--limit", EVERY_AGENT))
    if options.get("my_limit"):
        if options.get("agent") is None:
            raise InputError("--my-limit needs an advised agent", "write --limit AGENT:QB=1-2")
        agent = draft.agent_named(str(options["agent"]))
        typed += _typed_limits(draft, entries(options.get("my_limit")), "--my-limit", agent)
    limits: dict[str, dict[str, Any]] = {owner: dict(row) for owner, row in draft.limits.items()}
    given: dict[tuple[str, str], object] = {}
    for owner, group, ends in sorted(typed, key=lambda limit: limit[0] != EVERY_AGENT):
        if given.setdefault((owner, group), ends) != ends:
            raise InputError(f"group {quote(group)} is given two different limits", "keep one")
        limits.setdefault(owner, dict(limits.get(EVERY_AGENT, {})))
        for row in limits.values() if owner == EVERY_AGENT else [limits[owner]]:
            row[group] = ends
    return limits


def _typed_limits(
    draft: Instance, typed: Iterable[str], option: str, default_owner: str
) -> Iterator[tuple[str, str, tuple[int, int | None]]]:
    for entry in typed:
        owner = default_owner
        for part in _pairs(entry):
            target, equals, amount = part.rpartition("=")
            ends = _RANGE.fullmatch(amount.strip())
            if not equals or not ends or not any(ends.groups()):
                raise malformed(option[2:], part, "QB=1-2, or as QB=1 for exactly one")
            if ":" in target and target.strip() not in draft.groups.values():
                agent, _, target = target.rpartition(":")
                owner = EVERY_AGENT if agent == EVERY_AGENT else draft.agent_named(agent.strip())
            least, most = ends[1] or ends[2] or 0, ends[1] or ends[3]
            yield owner, _group(draft, target, option), (int(least), int(most) if most else None)


def _lineup(draft: Instance, options: Options) -> dict[str, Any]:
    bench = options.get("bench")
    if options.get("lineup") is None:
        if draft.lineup is None:
            raise InputError("--bench needs a lineup", "add one, such as --lineup QB,RB,RB/WR")
        return {"slots": draft.lineup.slots, "bench": bench}
    slots = [
        slot for entry in entries(options.get("lineup")) for slot in entry.rstrip(", ").split(",")
    ]
    return {
        "slots": [_slot(draft, slot.strip()) for slot in slots],
        "bench": bench if bench is not None else draft.lineup.bench if draft.lineup else 0,
    }


def _slot(draft: Instance, typed: str) -> list[str]:
    groups = set(draft.groups.values())
    if typed in groups:
        return [typed]
    if flexible := [group for group in FLEXIBLE_SLOTS.get(typed.upper(), ()) if group in groups]:
        return flexible
    names = re.sub(r"(?i)\bD/ST\b", "DST", typed).split("/")
    return [_group(draft, name, "--lineup") for name in names]


def _clashes(finder: ItemFinder, typed: Iterable[str]) -> Iterator[tuple[str, str]]:
    for entry in typed:
        items = [finder.find(name, "--clash") for name in finder.split(entry)]
        if len(items) < 2:
            raise malformed("clash", entry, "two or more items, with commas between them")
        yield from combinations(items, 2)


def _banned(draft: Instance, finder: ItemFinder, typed: Iterable[str]) -> dict[str, list[str]]:
    banned = {agent: list(items) for agent, items in draft.banned.items()}
    for entry in typed:
        agents, names = draft.agents, entry
        if ":" in entry and not finder.matches(finder.split(entry)[0]):
            agent, _, names = entry.partition(":")
            agents = (draft.agent_named(agent.strip()),)
        items = [finder.find(name, "--ban") for name in finder.split(names)]
        for agent in agents:
            banned.setdefault(agent, []).extend(items)
    return banned
