"""A roll: everyone who takes part, whether or not they sent a list."""

from dataclasses import replace
from statistics import mode

from seqalloc.base.errors import some, unknown
from seqalloc.formats.content import Content
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.read.preferences import FILL_HINT
from seqalloc.formats.tables.read.reports import report_of
from seqalloc.formats.tables.read.respondents import named_rows, picks_of
from seqalloc.formats.tables.read.seniority import seat_ranks_of


def with_roll(profile: Content, frame: Frame, options: Options) -> Content:
    """Those without a list get an empty one, and unless the roll says otherwise, the last seats
    and the commonest number of picks."""
    agents, finder, rows = profile.arguments["agents"], ItemFinder(profile.arguments["agents"]), {}
    for name, row in named_rows(frame).items():
        found = finder.matches(name)
        rows[found[0] if len(found) == 1 else name] = row
    strangers = [agent for agent in agents if agent not in rows]
    absent = [name for name in rows if not finder.matches(name)]
    if strangers and (frame.column("picks") or frame.column("order")):
        raise unknown("agent", strangers[0], absent or rows, f"the roll {frame.table.label}")
    if absent:
        frame.note(f"on the roll, but without a list: {some(absent)}; {FILL_HINT}")
    frame.note_any("not on the roll, but taking part with their lists", strangers)
    rankings = {**profile.arguments.get("rankings", {}), **{name: [] for name in absent}}
    picks, ranks = profile.capacities, profile.seat_ranks
    picks = picks and {**picks, **dict.fromkeys(absent, mode(picks.values()))}
    ranks = ranks and {**ranks, **dict.fromkeys(absent, max(ranks.values()) + 1)}
    report = report_of(frame, f"a roll of {len(rows):,} agents", agents=len(rows))
    report.unmatched.extend(absent)
    return replace(
        profile,
        arguments={**profile.arguments, "agents": [*agents, *absent], "rankings": rankings},
        capacities=picks_of(frame, rows) or picks,
        seat_ranks=seat_ranks_of(frame, rows, options) or ranks,
        reports=[*profile.reports, report],
    )
