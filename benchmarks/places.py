"""Work out the table in sports/places.py: what a place in the ADP usually projects to.

Only projections from before a season are read, and no real scores.
"""

import csv
import statistics
from collections import defaultdict
from pathlib import Path

from benchmarks.families import SHARED
from seqalloc.sports.places import USUAL_POINTS

NEARBY = 0.2  # a place's figure is the mean over the places within this share of it


def projections(seasons: Path) -> dict[str, list[tuple[int, float]]]:
    """For each position, its players' places by ADP and projected points, over all years."""
    found = defaultdict(list)
    for path in sorted(seasons.glob("nfl_????.csv")):
        with path.open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["ADP"]]
        rows.sort(key=lambda row: float(row["ADP"]))
        for position in sorted({row["Pos"] for row in rows}):
            points = [row["FPTS"] for row in rows if row["Pos"] == position]
            found[position] += [(n, float(each)) for n, each in enumerate(points, 1) if each]
    return found


def usual_points(seasons: Path) -> dict[str, dict[int, int]]:
    """At the places that the table lists."""

    def near(place: int, players: list[tuple[int, float]]) -> int:
        nearby = [points for other, points in players if abs(other - place) <= NEARBY * place]
        return round(statistics.mean(nearby))

    return {
        position: {place: near(place, players) for place in USUAL_POINTS["nfl"][position]}
        for position, players in projections(seasons).items()
    }


if __name__ == "__main__":
    for position, points in usual_points(SHARED / "data/seasons").items():
        print(position, points)
