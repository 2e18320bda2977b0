"""What --league expands to: the usual draft, its starters, and points where a table has none."""

import re
from collections import Counter

from seqalloc.base.errors import InputError, flag, note, some
from seqalloc.formats.content import Content, is_pattern
from seqalloc.formats.options import Options
from seqalloc.formats.typed.slots import all_groups, league_of, slot_names
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.sports.depth import groups_of
from seqalloc.sports.places import USUAL_POINTS, usual_points
from seqalloc.sports.presets import (
    ORDER,
    SPORTS,
    TEAMS,
    Sport,
    likely_sport,
    positions_with_points,
    sport_of,
)

_MOST_SLOTS_MISSING = 1 / 3  # a table that lacks more is of one side alone, such as hitters


def with_usual_draft(content: Content, options: Options) -> Options:
    """The options, with the league's teams, order and rounds where nothing else gives them."""
    league = league_of(options)
    if league is None:
        return options
    given, usual = content.arguments, options.copy()
    if options.get("order") is None and given.get("order") is None:
        usual["order"] = ORDER
    order = usual.get("order") or given.get("order")
    is_lottery = isinstance(order, str) and random_order_name(order)
    if not (is_pattern(order) or is_lottery):
        return usual
    has_turns = given.get("order") is not None and not is_pattern(given["order"])
    has_agents = has_turns or any(given.get(key) for key in ("agents", "rankings", "values"))
    if options.get("agents") is None and not has_agents:
        usual["agents"] = TEAMS
    if options.get("rounds") is None and given.get("rounds") is None and not has_turns:
        usual["rounds"] = max(SPORTS[league].rounds, len(slot_names(options.get("lineup"))))
    return usual


def with_usual_lineup(draft: Instance, options: Options, may_shorten: bool) -> Instance:
    """The draft with the league's names for groups, and its starters unless some are given."""
    if not (draft.lineup or draft.limits):
        draft = _with_scoring_sides_alone(draft)
    league = league_of(options)
    if league is None:
        return draft
    _check_positions(draft, league)
    if draft.lineup:
        return draft
    if not draft.limits:
        draft = _with_synonyms_merged(draft, SPORTS[league], options)
    draft = _with_usual_points(draft, league, options)
    if options.get("lineup") is not None:
        return draft
    return _with_usual_starters(draft, league, may_shorten)


def _with_scoring_sides_alone(draft: Instance) -> Instance:
    """Where only hitters have points, a two-way player's are for hitting, so he cannot pitch."""
    sport = likely_sport(draft.groups.values())
    if not sport.sides:
        return draft
    positions = {item: groups_of(draft, item) for item in draft.items}
    two_way = [item for item, own in positions.items() if len(sport.sides_of(*own)) > 1]
    if not two_way:
        return draft
    points = draft.points or next(iter(draft.values.values()), {})
    one_way = points.keys() - set(two_way)
    scored = {group for item in one_way if points[item] for group in positions[item]}
    kept = {item: positions_with_points(positions[item], scored) for item in two_way}
    changed = {item: own for item, own in kept.items() if own != positions[item]}
    if not changed:
        return draft
    note(f"two-way players count on one side alone, as only it has points: {some(changed)}")
    groups = {item: first for item, (first, *_) in changed.items()}
    eligible = {item: others for item, (_, *others) in changed.items()}
    return draft.replace(groups={**draft.groups, **groups}, eligible={**draft.eligible, **eligible})


def _check_positions(draft: Instance, league: str) -> None:
    sizes, option = Counter(draft.groups.values()), flag("league", league)
    if not sizes:
        raise InputError(
            f"{option} needs items with positions",
            f"give a table that has them, or name their column: {flag('column', 'position=Pos')}",
        )
    known, likeliest = SPORTS[league].knows(sizes), sport_of(draft.groups.values())
    misfit = f"{option} does not fit the positions {some(sizes)}"
    if likeliest and SPORTS[likeliest].knows(sizes) > known:
        raise InputError(misfit, f"use {flag('league', likeliest)}")
    if not known:
        raise InputError(misfit, f"use {flag('lineup')} without it")


def _with_synonyms_merged(draft: Instance, sport: Sport, options: Options) -> Instance:
    """LF, CF and RF become OF, so that limits count them together; unless an option names one."""
    synonyms = {group for group in all_groups(draft) if group.upper() in sport.synonyms}
    typed = " ".join(str(options.get(name)) for name in ("lineup", "limit", "my_limit"))
    typed_groups = set(re.findall(r"[A-Z0-9]+", typed.upper())) - sport.slots.keys()
    if not synonyms or any(group.upper() in typed_groups for group in synonyms):
        return draft

    def merged(group: str) -> str:
        return sport.synonyms.get(group.upper(), group)

    groups = {item: merged(group) for item, group in draft.groups.items()}
    eligible = {
        item: [group for group in dict.fromkeys(map(merged, more)) if group != groups.get(item)]
        for item, more in draft.eligible.items()
    }
    return draft.replace(groups=groups, eligible=eligible)


def _with_usual_points(draft: Instance, league: str, options: Options) -> Instance:
    """Points for a draft that has only a market, unless the user chose how to value places."""
    if draft.points or draft.values:
        return draft
    agent = None if options.get("agent") is None else draft.agent_named(str(options["agent"]))
    has_own_list = bool(draft.rankings) if agent is None else agent in draft.rankings
    has_scoring = bool(options.get("values")) or draft.scoring != "borda"
    if has_own_list or has_scoring or not draft.market or league not in USUAL_POINTS:
        note("there are no points, so players are valued by their place alone; add projections")
        return draft
    note(
        "there are no points, so each player is given the usual points of his place in the ADP; "
        "add projections for advice that knows the players"
    )
    points = usual_points(draft, league)
    return draft.replace(points=points) if agent is None else draft.replace(values={agent: points})


def _with_usual_starters(draft: Instance, league: str, may_shorten: bool) -> Instance:
    sport, groups = SPORTS[league], all_groups(draft)
    slots = [(name, sport.groups_for(name, groups)) for name in sport.lineup.split(",")]
    draft = draft.replace(lineup={"slots": [fitting for _, fitting in slots if fitting]})
    missing = [name for name, fitting in slots if not fitting]
    if not missing:
        return draft
    lack = (
        f"no item fits {some(dict.fromkeys(missing))}, "
        f"so {flag('league', league)} goes without those slots"
    )
    if may_shorten and len(missing) / len(slots) > _MOST_SLOTS_MISSING:
        rounds = sport.rounds - len(missing)
        draft, lack = draft.replace(rounds=rounds), f"{lack}, and has {rounds} rounds"
    note(f"{lack}; add a table that has them", urgent=True)
    return draft
