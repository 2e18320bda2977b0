"""From the picks at which items go to the noise in one opponent's ranking.

An item goes to the keenest of the agents that pick while it is near the top, so its pick varies
less than any one agent's view of it, and comes earlier than the mean view.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from statistics import NormalDist

from seqalloc.model.preferences import Price

# Fitted by `python -m benchmarks.calibration` on 20 real drafts.
SPREAD_SCALE = 0.54
SPREAD_POWER = 0.61

# Chosen on the same 20 drafts: an overdue item slides this share of the way to a pick that lies
# this many spreads ahead.
_SLIDE, _SOON = 0.75, 0.5

_NARROWING = 0.8  # the least of k normal draws has a variance of about 1 / (1 + 0.8 ln k)
_REFINEMENTS = 3  # the sd and the number of rivals depend on each other, and settle quickly


def default_spread(adp: float) -> float:
    """The standard deviation of the pick at which an item goes in real drafts."""
    return SPREAD_SCALE * math.pow(max(adp, 1), SPREAD_POWER)


def opponents_view(
    market: Mapping[str, Price], agents: int, gone: int = 0
) -> dict[str, NormalDist]:
    """What each opponent draws each item's place from, once `gone` items have been picked.

    A market that states any sd describes opponents already, and its means stay as they are.
    Otherwise the means are picks.

    >>> view = opponents_view({"Ada": Price(60, spread=7)}, agents=12)["Ada"]
    >>> round(view.mean), round(view.stdev)
    (74, 11)
    """
    are_picks = all(price.sd is None for price in market.values())
    means = sorted(price.mean for price in market.values())
    view = {}
    for item, (mean, sd, spread) in market.items():
        if are_picks:
            mean = _expected_pick(mean, spread, means, gone)
        if sd is None:
            sd, lead = _noise_and_lead(default_spread(mean) if spread is None else spread, agents)
            if are_picks:
                mean += lead
        view[item] = NormalDist(mean, sd)
    return view


def _expected_pick(adp: float, spread: float | None, adps: list[float], gone: int) -> float:
    # Sites give all the items that are seldom drafted about the same ADP. Under any noise some of
    # that crowd would go far too early, so the k-th item goes at pick k at the earliest.
    pick = max(adp, (bisect_left(adps, adp) + 1 + bisect_right(adps, adp)) / 2)
    if not gone:
        return pick
    # An item that is still there when it was due is less wanted than its ADP says.
    soon = gone + _SOON * (default_spread(pick) if spread is None else spread)
    return pick + _SLIDE * max(0, soon - pick)


def _noise_and_lead(spread: float, agents: int) -> tuple[float, float]:
    """The sd at which picks have this spread, and how far ahead of its mean an item then goes."""
    sd = spread
    for _ in range(_REFINEMENTS):
        rivals = max(1, 1 / (1 / max(agents, 1) + 1 / (sd + 1)))
        sd = spread * math.sqrt(1 + _NARROWING * math.log(rivals))
    return sd, sd * NormalDist().inv_cdf((rivals - 0.375) / (rivals + 0.25))  # Blom's formula
