"""What the page shows, as JSON. Users' names are values and never keys."""

from collections.abc import Mapping
from typing import Any

from seqalloc.base.numbers import plain
from seqalloc.formats.typed.slots import all_groups
from seqalloc.model.rules import Board
from seqalloc.sports.presets import sport_of
from seqalloc.sports.spellings import defence_of, position_names, team_key
from seqalloc.web.league import Loaded
from seqalloc.web.live import LiveDraft
from seqalloc.web.pasting import Paste
from seqalloc.web.room import State
from seqalloc.web.rosters import roster_view, standings

View = dict[str, Any]


def state_view(state: State, file: str) -> View:
    return {
        "revision": state.revision,
        "saved_in": file,
        "files": [upload.name for upload in state.setup.files],
        "league": state.setup.league.model_dump(exclude_defaults=True),
        "notes": state.notes,
        "draft": state.draft and _draft_view(state),
        "mock": state.mock and {"real_picks": len(state.mock.real.instance.taken)},
    }


def preview(loaded: Loaded) -> View:
    """What the files hold, before the league is set."""
    instance = loaded.instance
    return {
        "items": len(instance.items),
        "groups": list(all_groups(instance)),
        "agents": instance.agents,
        "turns": len(instance.order),
        "notes": loaded.notes,
    }


def _draft_view(state: State) -> View:
    draft = state.require_draft()
    instance = draft.instance
    board = Board(instance)
    return {
        "agent": draft.agent,
        "agents": instance.agents,
        "order": instance.order,
        "taken": instance.taken,
        "keepers": list(instance.keepers.items()),
        "groups": list(all_groups(instance)),
        "group_names": [[group, position_names(group)] for group in all_groups(instance)],
        "items": _items(draft, board, state.facts.teams),
        "roster": roster_view(instance, draft.agent, board.held[draft.agent]),
        "standings": standings(instance, draft.agent, board.held) if board.finished else None,
        "is_sport": sport_of(instance.groups.values()) is not None,
        "has_points": state.facts.has_points,
        "waivers": draft.waivers(),
    }


def _items(draft: LiveDraft, board: Board, teams: Mapping[str, str]) -> list[View]:
    """In the order in which they are likely to go."""
    instance = draft.instance
    values, market = instance.values_of(draft.agent), instance.market
    priced = sorted(market, key=lambda item: market[item].mean)
    # A defence's name spells out its team.
    defences = {team: item for item in instance.items if (team := defence_of(item))}
    return [
        {
            "name": item,
            "group": instance.groups.get(item),
            "eligible": instance.eligible.get(item, ()),
            "team": teams[item] if team_key(teams.get(item, "")) else None,
            "team_name": defences.get(team_key(teams.get(item, ""))),
            "value": plain(values[item]),
            "adp": market[item].mean if item in market else None,
            "left": board.copies_left[item],
            "closed": None if board.finished else board.why_closed(board.agent, item),
            "unlisted": item in draft.unlisted,
        }
        for item in dict.fromkeys((*priced, *instance.truthful_ranking(draft.agent)))
    ]


def paste_view(paste: Paste) -> View:
    return {
        "picks": [{"turn": turn, "item": item} for turn, item in paste.picks.items()],
        "known": paste.known,
        "unread": [str(fault) for fault in paste.unread],
    }
