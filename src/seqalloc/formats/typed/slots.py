"""Groups and slots as people type them: QB, RB/WR, FLEX, UTIL."""

import re
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

from seqalloc.base.errors import InputError, flag, unknown
from seqalloc.formats.options import Options, malformed
from seqalloc.model.instance import Instance
from seqalloc.sports.football import position_key
from seqalloc.sports.presets import SPORTS, sport_of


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
    groups = all_groups(draft)
    league = str(options.get("league") or sport_of(draft.groups.values()) or "nfl")
    sport = SPORTS[league.strip().lower()]

    def fitting(name: str) -> list[str]:
        if own := _spelled(name.strip(), groups):
            kin = [g for g in groups if sport.synonyms.get(g.upper()) == own]
            return [own, *kin]
        if "/" in name:
            parts = re.sub(r"(?i)\bD/ST\b", "DST", name).split("/")
            return [group for part in parts for group in fitting(part)]
        return sport.groups_for(name.strip(), groups) or [typed_group(draft, name, "lineup")]

    def slot(entry: Any) -> Any:
        if isinstance(entry, Mapping):
            return {**entry, "groups": slot(entry.get("groups", ()))}
        names = entry if isinstance(entry, Iterable) and not isinstance(entry, str) else [entry]
        return list(dict.fromkeys(group for name in names for group in fitting(str(name))))

    return [slot(entry) for entry in slot_names(options.get("lineup"), groups)]
