"""The rules as people type them (--seats 30, --limit QB=1-2), or as Python's lists and dicts."""

import re
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from seqalloc.base.errors import InputError, flag, quote
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, entries, malformed
from seqalloc.formats.typed.slots import typed_group, typed_slots
from seqalloc.model.constraints import EVERY_AGENT
from seqalloc.model.instance import Instance

_BLANK = "blank"
_NUMBER = re.compile(r"[+-]?[0-9]{1,30}(\.[0-9]{1,30})?")
_COUNT = r"[0-9]{1,9}"
_RANGE = re.compile(
    rf"(?P<exactly>{_COUNT})|(?P<least>{_COUNT})?\s*(?:-|–|\.\.|\+$)\s*(?P<most>{_COUNT})?"
)
_AMOUNT_AND_COMMA = re.compile(r"((?:^|=)[\s0-9.+–-]+),")


def _is_collection(typed: object) -> bool:
    return isinstance(typed, Iterable) and not isinstance(typed, str)


def _listed(typed: Any) -> list[Any]:
    return list(typed) if _is_collection(typed) else [typed]


def _pairs(typed: Any) -> list[str]:
    """Each `A=1` of `A=1,B=2`, of a list of those, or of a dict. Other commas belong to names."""
    if isinstance(typed, Mapping):
        return entries(typed)
    marked = (_AMOUNT_AND_COMMA.sub("\\1\0", entry) for entry in entries(typed))
    return [part for entry in marked for part in entry.split("\0")]


def typed_seats(profile: Instance, typed: object) -> dict[str, int]:
    """A number for one item wins over one for all, whichever comes first."""
    finder = ItemFinder(profile.items)
    seats, by_item = dict(profile.seats), {}
    for part in _pairs(typed):
        item, equals, count = part.rpartition("=")
        if not re.fullmatch(_COUNT, count.strip()):
            raise malformed("seats", part, "30, or as ITEM=30")
        if equals:
            by_item[finder.find(item, flag("seats"))] = int(count)
        else:
            seats = dict.fromkeys(profile.items, int(count))
    return {**seats, **by_item}


def typed_never(draft: Instance, typed: object) -> dict[str, list[str]]:
    """The bans after --never, for input that is no table. An item left out of values is worth 0."""
    answers = [answer.strip() or _BLANK for answer in entries(typed)]
    numbers = [answer for answer in answers if answer != _BLANK]
    for number in numbers:
        if not (draft.values and _NUMBER.fullmatch(number)):
            remedy = f"give a number among the file's values, or {flag('never', _BLANK)}"
            raise InputError(f"no agent has the answer {quote(number)}", remedy)
    refused = set(map(Fraction, numbers))
    banned = {agent: list(draft.banned.get(agent, ())) for agent in draft.agents}
    for agent, items in banned.items():
        if agent in draft.values:
            items += [item for item, value in draft.values_of(agent).items() if value in refused]
        answered = set(draft.rankings.get(agent, draft.values.get(agent, ())))
        if _BLANK in answers and answered:  # one who answered nothing has refused nothing
            items += [item for item in draft.items if item not in answered]
    return banned


def typed_rules(draft: Instance, options: Options) -> dict[str, Any]:
    """The arguments that --limit, --my-limit, --lineup, --bench, --clash and --ban change."""
    finder = ItemFinder(draft.items)
    changes: dict[str, Any] = {}
    if options.get("limit") or options.get("my_limit"):
        changes["limits"] = _limits(draft, options)
    if options.get("lineup") is not None or options.get("bench") is not None:
        changes["lineup"] = _lineup(draft, options)
    if options.get("clash"):
        changes["clashes"] = [*draft.clashes, *_clashes(finder, options.get("clash"))]
    if options.get("ban"):
        changes["banned"] = _banned(draft, finder, options.get("ban"))
    return changes


def _limits(draft: Instance, options: Options) -> dict[str, dict[str, Any]]:
    """Limits for every agent come first; those for one agent are laid over them."""
    typed = list(_typed_limits(draft, options.get("limit"), "limit", EVERY_AGENT))
    if options.get("my_limit"):
        if options.get("agent") is None:
            raise InputError(
                f"{flag('my_limit')} needs an advised agent",
                f"write {flag('limit', 'AGENT:QB=1-2')}",
            )
        agent = draft.agent_named(str(options["agent"]))
        typed += _typed_limits(draft, options.get("my_limit"), "my_limit", agent)
    limits: dict[str, dict[str, Any]] = {whose: dict(row) for whose, row in draft.limits.items()}
    given: dict[tuple[str, str], object] = {}
    for whose, group, ends in sorted(typed, key=lambda limit: limit[0] != EVERY_AGENT):
        if given.setdefault((whose, group), ends) != ends:
            raise InputError(f"group {quote(group)} is given two different limits", "keep one")
        limits.setdefault(whose, dict(limits.get(EVERY_AGENT, {})))
        rows = list(limits.values()) if whose == EVERY_AGENT else [limits[whose]]
        for row in rows:
            row[group] = ends
    return limits


def _typed_limits(
    draft: Instance, typed: Any, option: str, default_agent: str
) -> Iterator[tuple[str, str, tuple[int, int | None]]]:
    for entry in _limit_entries(typed):
        whose = default_agent
        for part in entry:
            target, equals, amount = part.rpartition("=")
            ends = _RANGE.fullmatch(amount.strip())
            if not equals or not ends or not any(ends.groups()):
                raise malformed(option, part, "QB=1-2, or as QB=1 for exactly one")
            if ":" in target and target.strip() not in draft.groups.values():
                agent, _, target = target.rpartition(":")
                whose = EVERY_AGENT if agent == EVERY_AGENT else draft.agent_named(agent.strip())
            least = ends["exactly"] or ends["least"] or 0
            most = ends["exactly"] or ends["most"]
            group = typed_group(draft, target, option)
            yield whose, group, (int(least), int(most) if most else None)


def _limit_entries(typed: Any, whose: str = "") -> Iterator[list[str]]:
    """The parts of each entry. A dict is by group, or by agent and then by group."""
    if not isinstance(typed, Mapping):
        yield from map(_pairs, entries(typed))
        return
    for name, amount in typed.items():
        if isinstance(amount, Mapping):
            yield from _limit_entries(amount, f"{name}:")
        else:
            ends = ("" if end is None else str(end) for end in _listed(amount))
            yield [f"{whose}{name}={'-'.join(ends)}"]


def _lineup(draft: Instance, options: Options) -> dict[str, Any]:
    bench = options.get("bench")
    if options.get("lineup") is None:
        if draft.lineup is None:
            raise InputError(
                f"{flag('bench')} needs a lineup",
                f"add one, such as {flag('lineup', 'QB,RB,RB/WR')}",
            )
        return {**draft.lineup.to_dict(), "bench": bench}
    files_bench = draft.lineup.bench if draft.lineup else 0
    return {"slots": typed_slots(draft, options), "bench": files_bench if bench is None else bench}


def _items(finder: ItemFinder, typed: Any, option: str) -> list[str]:
    """Text is split at its commas. The names in a list stay whole."""
    names = map(str, typed) if _is_collection(typed) else finder.split(str(typed))
    return [finder.find(name, flag(option)) for name in names]


def _clashes(finder: ItemFinder, typed: Any) -> Iterator[tuple[str, str]]:
    if isinstance(typed, Mapping):
        raise malformed("clash", str(typed), "a list of pairs")
    for entry in _listed(typed):
        items = _items(finder, entry, "clash")
        if len(items) < 2:
            raise malformed("clash", str(entry), "two or more items, with commas between them")
        yield from combinations(items, 2)


def _banned(draft: Instance, finder: ItemFinder, typed: Any) -> dict[str, list[str]]:
    banned = {agent: list(items) for agent, items in draft.banned.items()}
    for whom, names in _bans(finder, typed):
        items = _items(finder, names, "ban")
        agents = draft.agents if whom == EVERY_AGENT else [draft.agent_named(whom)]
        for agent in agents:
            banned.setdefault(agent, []).extend(items)
    return banned


def _bans(finder: ItemFinder, typed: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(typed, Mapping):
        yield from typed.items()
        return
    for entry in _listed(typed):
        if isinstance(entry, str) and ":" in entry and not finder.matches(finder.split(entry)[0]):
            agent, _, names = entry.partition(":")
            yield agent.strip(), names
        else:
            yield EVERY_AGENT, entry
