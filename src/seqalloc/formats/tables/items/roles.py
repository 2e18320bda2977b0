"""The role of each column in a table of items."""

from collections.abc import Callable, Collection

from seqalloc.formats.tables.agents.seats import seats_column
from seqalloc.formats.tables.cells.columns import Column, hinted
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.readings import Reading, Support
from seqalloc.formats.tables.cells.wishes import ITEMS, MEETING_ROLES
from seqalloc.formats.tables.cells.words import names_seats
from seqalloc.formats.tables.items.figures import (
    adp_columns,
    ask_for_figures,
    find_adp,
    find_points,
    is_plain_points,
    is_sure_points,
    site_columns,
)
from seqalloc.formats.tables.items.identities import Roles, identifying_roles, unused
from seqalloc.formats.tables.items.timetable import meeting_columns

NUMERIC_ROLES = ("adp", "rank", "spread", "points", "seats")


def item_reading(frame: Frame, is_joined: bool) -> Reading:
    """Alone, a table of items needs a market or points; beside others, any fact will do."""
    free, chosen = frame.free[:300], frame.chosen
    numeric = [column for column in free if column.kind == "number"]
    points = [column for column in hinted(numeric, "points") if is_plain_points(column)]
    has_positions = any(c.is_titled("position") and c.kind == "text" for c in free)
    has_positions |= 0 < sum(column.holds_positions for column in free) <= 2  # more are choices
    is_about_items = has_positions or any(c.is_about("item") or c.is_titled("team") for c in free)
    has_market = any(column.is_titled("rank", "average") for column in numeric)
    if (
        chosen.get("adp")
        or adp_columns(numeric)
        or site_columns(numeric)[1:]
        or (has_positions and points)
    ):
        support = Support.CERTAIN
    elif "agent" in chosen or any(c.kind == "email" or c.is_titled("stamp", "agent") for c in free):
        support = Support.UNLIKELY
    elif chosen.get("points") or any(map(is_sure_points, points)):
        support = Support.SURE
    elif chosen.get("seats") or any(names_seats(column.title) for column in numeric):
        support = Support(is_joined + (len(numeric) < 3))
    elif points or has_positions or has_market:
        is_sure = is_about_items or (points and has_market)
        support = Support.SURE if is_sure else Support.LIKELY
    else:
        has_names = frame.header_line and any(column.kind == "text" for column in free)
        support = Support.POSSIBLE if is_joined or (numeric and has_names) else Support.UNLIKELY
    return Reading(support, ITEMS)


def item_roles(frame: Frame, known: Collection[str] | None) -> Roles:
    """`known` has the spellings of the items that agents rank, where another input gives those."""
    roles = identifying_roles(frame, known)
    roles |= {r: frame.chosen[r] for r in (*NUMERIC_ROLES, *MEETING_ROLES) if r in frame.chosen}

    def give(role: str, find: Callable[[list[Column]], list[Column]]) -> None:
        if role not in roles:
            roles[role] = find(unused(frame, roles))

    give("adp", lambda free: find_adp(frame, free))
    beside_adp = "spread" if roles["adp"] else "rank"
    give(beside_adp, lambda free: frame.titled(free, beside_adp))
    if known is None:
        give("points", lambda free: find_points(frame, free, bool(roles["adp"])))
        ask_for_figures(frame, unused(frame, roles), roles)
    if not (roles["adp"] or roles.get("points")):
        roles = meeting_columns(unused(frame, roles)) | roles
    if known is None or roles["adp"]:
        give("seats", lambda free: frame.titled(free, "seats"))
    give("seats", lambda free: seats_column(frame, free, is_alone=len(frame.free) == 2))
    return {role: columns for role, columns in roles.items() if columns}
