"""Groups and slots as people type them: QB, RB/WR, FLEX, UTIL."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from seqalloc.base.errors import InputError, flag, quote, some, unknown
from seqalloc.formats.options import Options, malformed
from seqalloc.model.instance import Instance
from seqalloc.sports.presets import SPORTS, Sport, likely_sport
from seqalloc.sports.spellings import position_key, slot_parts


def league_of(options: Options) -> str | None:
    """The key in `SPORTS` of the preset that was asked for."""
    if options.get("league") is None:
        return None
    name = str(options["league"]).strip().lower()
    if name not in SPORTS:
        raise unknown("league", name, SPORTS, flag("league"))
    return name


def all_groups(draft: Instance) -> dict[str, None]:
    return dict.fromkeys(chain(draft.groups.values(), *draft.eligible.values()))


def typed_group(draft: Instance, typed: str, option: str) -> str:
    groups = all_groups(draft)
    if not groups:
        raise InputError(
            f"{flag(option)} needs items with groups", "give a table with a column of positions"
        )
    found = _spelled(typed.strip(), groups)
    if found is None:
        raise unknown("group", typed.strip(), groups, flag(option))
    return found


def _spelled(name: str, groups: Mapping[str, None]) -> str | None:
    alike = (group for group in groups if position_key(group) == position_key(name))
    return name if name in groups else next(alike, None)


def slot_names(typed: Any, groups: Iterable[str] = ()) -> list[Any]:
    """One entry for each slot: a text, a list of them, or a dict as in the instance format."""
    if typed is None:
        return []
    if isinstance(typed, Mapping) or not isinstance(typed, Iterable):
        raise malformed("lineup", str(typed), "a list of slots, such as QB,RB,RB/WR")
    slots: list[Any] = []
    for entry in [typed] if isinstance(typed, str) else typed:
        if isinstance(entry, str) and entry not in groups:
            slots += map(str.strip, entry.rstrip(", ").split(","))
        else:
            slots.append(entry)
    return slots


def typed_slots(draft: Instance, options: Options) -> list[Any]:
    """The lineup's slots as in the instance format, with the draft's own names for groups."""
    groups = all_groups(draft)
    league = league_of(options)
    sport = SPORTS[league] if league else likely_sport(draft.groups.values())

    def fitting(name: str) -> list[str]:
        if own := _spelled(name, groups):
            return [own, *(group for group in groups if sport.synonyms.get(group.upper()) == own)]
        if len(parts := slot_parts(name)) > 1:
            return [group for part in parts for group in fitting(part)]
        if found := sport.groups_for(name, groups):
            return found
        if not groups or not sport.knows(Counter(draft.groups.values())):
            return [typed_group(draft, name, "lineup")]
        raise _unknown_slot(name, groups, sport)

    def slot(entry: Any) -> Any:
        if isinstance(entry, Mapping):
            return {**entry, "groups": slot(entry.get("groups", ()))}
        names = entry if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry]
        return list(dict.fromkeys(group for name in names for group in fitting(str(name).strip())))

    return [slot(entry) for entry in slot_names(options.get("lineup"), groups)]


def _unknown_slot(name: str, groups: Mapping[str, None], sport: Sport) -> InputError:
    flexible = [slot for slot in sport.slots if sport.groups_for(slot, groups)]
    error = unknown("group", name, [*groups, *flexible], flag("lineup"))
    if flexible:
        joined = "/".join(sport.groups_for(flexible[0], groups)[:2])
        error.remedy += f"; for several positions write {some(flexible)}, or as in {quote(joined)}"
    return error
