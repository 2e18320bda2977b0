"""What a place in the ADP usually means in points, for a table that has no projections."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping

from seqalloc.model.instance import Instance
from seqalloc.sports.drafters import market_order
from seqalloc.sports.presets import SPORTS

Curve = Mapping[int, float]
"""Points at some places, from place 1."""

USUAL_POINTS: Mapping[str, Mapping[str, Curve]] = {
    "nfl": {
        "QB": {1: 360, 3: 341, 6: 313, 12: 286, 18: 262, 24: 237, 32: 159},
        "RB": {1: 335, 3: 300, 6: 262, 12: 235, 24: 180, 36: 141, 48: 108, 72: 65},
        "WR": {1: 329, 3: 294, 6: 270, 12: 237, 24: 211, 36: 185, 48: 162, 72: 119},
        "TE": {1: 267, 3: 215, 6: 177, 12: 142, 18: 123, 24: 103, 32: 80},
        # Assumed: a free agent is as good as any. The slope only keeps the ADP's order.
        "K": {1: 130.4, 41: 130},
        "DST": {1: 110.4, 41: 110},
    },
}
"""Mean preseason projections (full PPR, 2018 to 2025) by place at the position, as
benchmarks/places.py works them out. The other sports have no position that is as cheap as a
kicker, and keep Borda scores."""

_OTHER_POSITIONS: Curve = {1: 1}  # next to nothing, but in the ADP's order


def points_at(place: int, curve: Curve) -> float:
    """On the line between the places around it. Past the last, in inverse proportion to the place.

    >>> [points_at(place, {1: 300, 5: 200}) for place in (1, 2, 5, 10)]
    [300.0, 275.0, 200.0, 100.0]
    """
    places = list(curve)
    if place >= places[-1]:
        return curve[places[-1]] * places[-1] / place
    index = bisect_right(places, place)
    before, after = places[index - 1], places[index]
    share = (place - before) / (after - before)
    return curve[before] + share * (curve[after] - curve[before])


def usual_points(draft: Instance, league: str) -> dict[str, float]:
    """Each item's points by its place among those of its first position."""
    curves, places, points = USUAL_POINTS[league], Counter[str](), {}
    for item in market_order(draft):
        group = draft.groups.get(item, "")
        position = next(iter(SPORTS[league].positions_of(group)), group)
        places[position] += 1
        curve = curves.get(position, _OTHER_POSITIONS)
        points[item] = round(points_at(places[position], curve), 2)
    return points
