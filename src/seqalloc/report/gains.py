"""The tables of an audit that the terminal and the page share, as text."""

from seqalloc.base.numbers import show
from seqalloc.formats.sheets.allocation import AllocationSheet
from seqalloc.model.results import Result
from seqalloc.questions.audit.findings import Audit, edge_of
from seqalloc.report.grids import Grid, figure
from seqalloc.report.phrases import gain_of, losers_of, proof_of, rounded

_FEWEST_FOR_A_MEDIAN = 3


def has_baselines(found: Audit) -> bool:
    return any(result.baselines for result in found.results.values())


def largest_gains(found: Audit) -> list[Result]:
    return sorted(filter(edge_of, found.results.values()), key=edge_of, reverse=True)


def typical_gain(found: Audit) -> str:
    """A sentence on the median gain of those who can gain."""
    gainers = largest_gains(found)
    if len(gainers) < _FEWEST_FOR_A_MEDIAN:
        return ""
    median = edge_of(gainers[(len(gainers) - 1) // 2])
    return f"Of the {len(gainers):,} who can gain, at least half gain {show(median)} or less."


def gains_grid(found: Audit, most: int | None = None) -> Grid:
    """A row for each agent that takes part, or for those that gain `most`."""
    everyone = [found.results[agent] for agent in found.participants]
    results = everyone if most is None else largest_gains(found)[:most]
    is_table = has_baselines(found)
    rows = [
        [
            result.agent,
            rounded(result.utility - edge_of(result)),
            rounded(result.utility),
            gain_of(result),
            proof_of(result),
            rounded(result.truthful_utility)
            if is_table
            else losers_of(found.effects(result.agent)),
        ]
        for result in results
    ]
    if is_table:
        return Grid(["Agent", "Sensible", "Best", "Gain", "Proved", "Truth"], rows, (1, 2, 3, 5))
    return Grid(["Agent", "Truth", "Best", "Gain", "Proved", "Who loses what"], rows, (1, 2, 3))


def stakes_grid(found: Audit, most: int) -> Grid:
    """The items that lies win most often. Single copies are left to the table of agents."""
    rows = []
    if found.instance.seats and not has_baselines(found):
        uptake = {row.item: row for row in AllocationSheet(found.instance, found.allocation).uptake}
        for item, won, given_up in found.stakes()[:most]:
            if won:
                figures = won, given_up, uptake[item].seats, uptake[item].full_in_round
                rows.append([item, *map(figure, figures)])
    return Grid(["Item", "Won by a lie", "Given up", "Seats", "Full in round"], rows, (1, 2, 3, 4))
