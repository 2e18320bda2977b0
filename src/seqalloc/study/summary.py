"""A study's rows, summed up by cell."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from statistics import fmean
from typing import Any, NamedTuple

from seqalloc.base.estimates import Estimate, estimate
from seqalloc.study.rows import CELL_COLUMNS


@dataclass(frozen=True)
class Cell:
    """One point of the grid. A ratio is truthful utility over best utility.

    The intervals are over samples, as the agents of one draft are not independent.
    """

    model: str
    parameter: str
    agents: int
    items: int
    rounds: int
    order: str
    scoring: str
    samples: int
    share_can_gain: Estimate
    mean_ratio: Estimate
    worst_ratio: float
    unproved: int

    def to_dict(self) -> dict[str, Any]:
        """A row of summary.csv."""
        row: dict[str, Any] = {}
        for name, value in vars(self).items():
            if isinstance(value, Estimate):
                for suffix, end in zip(("", "_low", "_high"), value, strict=True):
                    row[name + suffix] = None if end is None else round(float(end), 6)
            else:
                row[name] = value
        row["parameter"] = float(self.parameter) if self.parameter else None
        return row


class _DraftFigures(NamedTuple):
    """Over the agents of one draft."""

    share_can_gain: float
    mean_ratio: float
    worst_ratio: float
    unproved: int


def summarise(rows: Iterable[Mapping[str, str]]) -> tuple[Cell, ...]:
    drafts: dict[tuple[str, ...], list[_DraftFigures]] = defaultdict(list)
    for (*cell, _), group in groupby(rows, itemgetter(*CELL_COLUMNS, "sample")):
        agents = list(group)
        ratios = [float(row["ratio"]) for row in agents]
        share = fmean([row["gain"] != "0" for row in agents])
        unproved = sum(row["status"] != "optimal" for row in agents)
        drafts[tuple(cell)].append(_DraftFigures(share, fmean(ratios), min(ratios), unproved))
    return tuple(_cell(key, samples) for key, samples in drafts.items())


def _cell(key: tuple[str, ...], samples: list[_DraftFigures]) -> Cell:
    model, parameter, agents, items, rounds, order, scoring = key
    shares, means, worsts, unproved = zip(*samples, strict=True)
    return Cell(
        model,
        parameter,
        int(agents),
        int(items),
        int(rounds),
        order,
        scoring,
        samples=len(samples),
        share_can_gain=estimate(shares, 0, 1),
        mean_ratio=estimate(means, 0, 1),
        worst_ratio=min(worsts),
        unproved=sum(unproved),
    )
