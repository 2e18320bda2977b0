"""Telling equally good rosters apart: open slots first, and then depth where it is thinnest."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from seqalloc.base.errors import flag, note, quote
from seqalloc.base.numbers import Exact, show
from seqalloc.model.instance import Instance
from seqalloc.model.lineup import Lineup
from seqalloc.sports.depth import Risk, Supply, sortable
from seqalloc.sports.presets import SPORTS, sport_of

_LEAST_LEAD = Fraction(1, 20)  # of the values' range: a backup beats none, even if free agents tie
_HOARD = 3  # backups of one group, where they also outnumber its starters
_TIE_SHARE = Fraction(1, 10**7)  # too little to outweigh any real difference


def guide(instance: Instance, agent: str, share: Exact = _TIE_SHARE) -> Lineup | None:
    """A lineup that adds to the utility a small `share` of what breaks its ties.

    That is the whole range of the values for each starting slot that is filled, and for a backup
    what a league's depth slot would count. A lineup that has weights states its own depth.
    """
    lineup = instance.lineup
    if lineup is None:
        return None
    values = instance.values_of(agent)
    ends = [0, *values.values()]
    span = max(ends, key=sortable) - min(ends, key=sortable) or 1
    slots = [
        (slot, weight, fallback - share * span if weight >= 1 else fallback)
        for slot, weight, fallback in zip(
            lineup.slots, lineup.weights, lineup.fallbacks, strict=True
        )
    ]
    if lineup.is_plain:
        sport = sport_of(instance.groups.values())
        risk_of = SPORTS[sport].risk_of if sport else lambda _: Risk()
        for group, chance, level in Supply(instance, values, lineup.slots).backups(risk_of):
            weight = lineup.bench + share * chance
            fallback = Fraction(share * chance * (level - _LEAST_LEAD * span), weight)
            slots.append(((group,), weight, fallback))
    groups, weights, fallbacks = zip(*slots, strict=True) if slots else ((), (), ())
    return Lineup(groups, lineup.bench, weights, fallbacks)


def note_hoarding(instance: Instance, bundle: Iterable[str]) -> None:
    """Say so if a bench weight has filled the bench with one group."""
    lineup = instance.lineup
    if not lineup or not lineup.bench or not (sport := sport_of(instance.groups.values())):
        return
    for group, count in Counter(map(instance.groups.get, bundle)).most_common():
        slots = sum(group in slot for slot in lineup.slots)
        backups = count - slots
        if group and backups >= _HOARD and backups > slots:
            note(
                f"the advice hoards {quote(group)}, with {count} for {slots} "
                f"slot{'' if slots == 1 else 's'}, as a bench weight of {show(lineup.bench)} "
                f"counts backups who would never play; use {flag('league', sport)} "
                f"in place of {flag('bench')}"
            )
            return
