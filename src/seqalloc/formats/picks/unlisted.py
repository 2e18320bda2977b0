"""Picks from outside the pool. They have no price, and are worth nothing."""

from collections.abc import Iterable, Mapping
from typing import Any

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.picks.reported import ReportedPick
from seqalloc.model.instance import Instance
from seqalloc.model.scoring import score
from seqalloc.sports.spellings import position_key

LONGEST_NEW_NAME = 200

Unlisted = Mapping[str, str | None]
"""Each such item's group."""


def unlisted_among(picks: Iterable[ReportedPick]) -> dict[str, str | None]:
    return {pick.item: pick.group for pick in picks if pick.item and pick.is_unlisted}


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NEW_NAME:
        raise InputError(f"a name needs 1 to {LONGEST_NEW_NAME} characters")
    return name


def group_called(draft: Instance, group: str) -> str | None:
    """The group as the draft spells it, if it has it."""
    key = position_key(group.strip())
    alike = (each for each in set(draft.groups.values()) if position_key(each) == key)
    return min(alike, default=group.strip()) or None


def new_item(draft: Instance, name: str, group: str) -> tuple[str, str | None]:
    """A name that the draft must lack, and its group."""
    name = checked_name(name)
    if listed := ItemFinder(draft.items).matches(name):
        raise InputError(
            f"{quote(listed[0])} is in the list",
            "pick it there, or tell a namesake apart by adding its team",
        )
    return name, group_called(draft, group)


def adding_unlisted(draft: Instance, unlisted: Unlisted) -> dict[str, Any]:
    """The arguments that add these items, and leave every other item's value as it is."""
    if not unlisted:
        return {}
    groups = {item: group for item, group in unlisted.items() if group}
    changes = {"items": (*draft.items, *unlisted), "groups": {**draft.groups, **groups}}
    return changes if draft.points else changes | _fixed_scores(draft)


def _fixed_scores(draft: Instance) -> dict[str, Any]:
    """Scores such as Borda's count the items, so they are written down before there are more."""
    by_own_list = {agent: draft.values_of(agent) for agent in draft.rankings}
    changes: dict[str, Any] = {"values": {**by_own_list, **draft.values}}
    by_market = [agent for agent in draft.agents if agent not in changes["values"]]
    if by_market:
        changes["points"] = score(draft.scoring, draft.ranking_of(by_market[0]), len(draft.items))
    return changes
