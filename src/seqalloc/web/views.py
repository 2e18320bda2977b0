"""What the page shows, as JSON. Users' names are values and never keys."""

from collections import Counter
from typing import Any

from seqalloc.base.numbers import plain
from seqalloc.model.instance import Instance
from seqalloc.model.rules import Board
from seqalloc.web.live import LiveDraft
from seqalloc.web.room import State

View = dict[str, Any]


def state_view(state: State, file: str) -> View:
    return {
        "revision": state.revision,
        "saved_in": file,
        "files": [upload.name for upload in state.setup.files],
        "league": state.setup.league.model_dump(exclude_defaults=True),
        "notes": state.notes,
        "draft": state.draft and _draft_view(state.draft),
    }


def preview(instance: Instance, notes: list[str]) -> View:
    """What the files hold, before the league is set."""
    return {
        "items": len(instance.items),
        "groups": _groups(instance),
        "agents": instance.agents,
        "turns": len(instance.order),
        "notes": notes,
    }


def _groups(instance: Instance) -> list[str]:
    return list(dict.fromkeys(instance.groups.values()))


def _draft_view(draft: LiveDraft) -> View:
    instance = draft.instance
    board = Board(instance)
    return {
        "agent": draft.agent,
        "agents": instance.agents,
        "order": instance.order,
        "taken": instance.taken,
        "keepers": list(instance.keepers.items()),
        "groups": _groups(instance),
        "items": _items(draft, board),
        "roster": _roster(instance, draft.agent, board.held[draft.agent]),
        "waivers": draft.waivers(),
    }


def _items(draft: LiveDraft, board: Board) -> list[View]:
    """In the order in which they are likely to go."""
    instance = draft.instance
    values, market = instance.values_of(draft.agent), instance.market
    priced = sorted(market, key=lambda item: market[item].mean)
    return [
        {
            "name": item,
            "group": instance.groups.get(item),
            "value": plain(values[item]),
            "adp": market[item].mean if item in market else None,
            "left": board.copies_left[item],
            "closed": None if board.finished else board.why_closed(board.agent, item),
            "unlisted": item in draft.unlisted,
        }
        for item in dict.fromkeys((*priced, *instance.truthful_ranking(draft.agent)))
    ]


def _roster(instance: Instance, agent: str, held: list[str]) -> View:
    lineup = instance.lineup
    starters = instance.starters(agent, held)
    slots = zip(lineup.slots if lineup else (), starters, strict=True)
    counts = Counter(map(instance.groups.get, held))
    return {
        "slots": [{"groups": groups, "item": item} for groups, item in slots],
        "others": [item for item in held if item not in starters],
        "utility": plain(instance.utility(agent, held)),
        "limits": [
            {"group": group, "held": counts[group], **limit._asdict()}
            for group, limit in instance.limits_of(agent).items()
        ],
    }
