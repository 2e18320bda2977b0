"""A team as the page shows it: the starters, the bench, and its standing among the others."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

from seqalloc.base.numbers import Exact, plain
from seqalloc.formats.typed.slots import all_groups
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.sports.presets import SPORTS, sport_of

View = dict[str, Any]


def roster_view(instance: Instance, agent: str, held: Sequence[str]) -> View:
    lineup = instance.lineup or Lineup((), bench=1)
    values = instance.values_of(agent)
    starters = _starters(instance, values, held)
    weights = dict(zip(instance.starters(agent, held), lineup.weights, strict=True))
    others = [item for item in held if item not in starters.values()]
    name_of = _slot_namer(instance)
    counts = Counter(map(instance.groups.get, held))
    return {
        "slots": [
            {
                "groups": lineup.slots[slot],
                "name": name_of(lineup.slots[slot]),
                "item": item,
                "weight": plain(lineup.weights[slot]),
                "fallback": plain(lineup.fallbacks[slot]),
            }
            for slot, item in starters.items()
        ],
        "others": others,
        "shares": [plain(weights.get(item, lineup.bench)) for item in others],
        "has_depth": len(starters) < len(lineup.slots),
        "utility": plain(instance.utility(agent, held)),
        "starters_total": plain(sum(values[item] for item in starters.values() if item)),
        "limits": [
            {"group": group, "held": counts[group], **limit._asdict()}
            for group, limit in {**instance.my_limits, **instance.limits_of(agent)}.items()
            if counts[group] or limit.maximum != 0
        ],
    }


def standings(instance: Instance, agent: str, held: Mapping[str, Sequence[str]]) -> list[View]:
    """Every team, best first, by what its roster would be worth to `agent`. Equals share a rank."""
    values = instance.values_of(agent)
    worths = {team: instance.utility(agent, held[team]) for team in dict.fromkeys(instance.order)}
    name_of = _slot_namer(instance)
    ranks: dict[Exact, int] = {}
    return [
        {
            "agent": team,
            "rank": ranks.setdefault(worths[team], place),
            "worth": plain(worths[team]),
            "open": [
                name_of(instance.lineup.slots[slot])
                for slot, item in _starters(instance, values, held[team]).items()
                if instance.lineup and item is None
            ],
        }
        for place, team in enumerate(sorted(worths, key=worths.__getitem__, reverse=True), 1)
    ]


def _slot_namer(instance: Instance) -> Callable[[tuple[str, ...]], str]:
    sport = sport_of(instance.groups.values())
    if sport is None:
        return "/".join
    return cache(partial(SPORTS[sport].slot_name, known=all_groups(instance)))


def _starters(
    instance: Instance, values: Mapping[str, Exact], held: Sequence[str]
) -> dict[int, str | None]:
    """The item in each slot that is not for depth.

    The utility leaves a slot empty if its fallback is better, but a drafter sees it as filled.
    """
    if (lineup := instance.lineup) is None:
        return {}
    heaviest = min(1, max(lineup.weights, default=1))
    slots = [slot for slot, weight in enumerate(lineup.weights) if weight >= heaviest]
    floor = min((values[item] for item in held), default=0) - 1
    starting = Lineup(
        tuple(lineup.slots[slot] for slot in slots),
        weights=tuple(lineup.weights[slot] for slot in slots),
    )
    raised = {item: values[item] - floor for item in held}
    seated = starting.assign(held, raised, instance.groups, instance.eligible)
    return dict(zip(slots, seated, strict=True))
