"""A roll: everyone who takes part, whether or not they sent a list."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

from seqalloc.base.errors import some, unknown
from seqalloc.formats.content import Content
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.read.counts import picks_of
from seqalloc.formats.tables.read.preferences import FILL_HINT
from seqalloc.formats.tables.read.reports import report_of
from seqalloc.formats.tables.read.respondents import named_rows
from seqalloc.formats.tables.read.seniority import seat_ranks_of
from seqalloc.formats.tables.stated import Seniority


def with_roll(profile: Content, frame: Frame, seniority: Seniority) -> Content:
    """Those without a list get an empty ranking. The roll may also give picks and seats."""
    agents, listed_rows = profile.arguments["agents"], named_rows(frame)
    finder, rows = ItemFinder(agents), {}
    for name, row in listed_rows.items():
        found = finder.matches(name)
        rows[found[0] if len(found) == 1 else name] = row
    strangers = [agent for agent in agents if agent not in rows]
    absent = [name for name in rows if not finder.matches(name)]
    if strangers and (frame.column("picks") or frame.column("order")):
        raise unknown("agent", strangers[0], absent or rows, f"the roll {frame.table.label}")
    if absent and (profile.capacities or profile.seat_ranks):
        profile = _with_places_for(profile, absent)
    if absent:
        frame.note(f"on the roll, but without a list: {some(absent)}; {FILL_HINT}")
    if strangers:
        frame.note(f"not on the roll, but taking part with their lists: {some(strangers)}")
    rankings = {**profile.arguments.get("rankings", {}), **{name: [] for name in absent}}
    report = report_of(frame, f"a roll of {len(rows):,} agents", [], {"agents": len(rows)})
    report.unmatched.extend(absent)
    return replace(
        profile,
        arguments={**profile.arguments, "agents": [*agents, *absent], "rankings": rankings},
        capacities=picks_of(frame, rows) or profile.capacities,
        seat_ranks=seat_ranks_of(frame, rows, seniority) or profile.seat_ranks,
        reports=[*profile.reports, report],
    )


def _with_places_for(profile: Content, absent: Sequence[str]) -> Content:
    """They are seated last, with the number of picks that is commonest."""
    picks, ranks = profile.capacities, profile.seat_ranks
    return replace(
        profile,
        capacities=picks and {**picks, **dict.fromkeys(absent, mode(picks.values()))},
        seat_ranks=ranks and {**ranks, **dict.fromkeys(absent, max(ranks.values()) + 1)},
    )
