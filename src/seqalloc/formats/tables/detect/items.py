"""The role of each column in a table of items."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from seqalloc.formats.tables.cells.columns import (
    COUPLE,
    HANDFUL,
    MOST,
    NEARLY_ALL,
    Column,
    Roles,
    joined_cells,
)
from seqalloc.formats.tables.cells.frame import Frame, split_into, stacked
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.cells.words import plain_header
from seqalloc.formats.tables.detect.asking import titled_numbers
from seqalloc.formats.tables.detect.figures import (
    adp_columns,
    ask_for_figures,
    find_adp,
    find_points,
    is_in_rounds,
    is_plain_points,
    is_sure_points,
    site_columns,
)
from seqalloc.formats.tables.detect.headers import hinted, is_about, is_titled, names_seats
from seqalloc.formats.tables.detect.identities import holds_positions, identifying_roles, unused
from seqalloc.formats.tables.detect.readings import Reading, Support, likely_if
from seqalloc.formats.tables.detect.seats import seats_column
from seqalloc.formats.tables.detect.timetable import meeting_columns
from seqalloc.formats.tables.layout import FIGURE_ROLES, ITEMS, MEETING_ROLES
from seqalloc.sports.positions import position_called

_MOST_BLOCKS = 12


def item_reading(frame: Frame, is_joined: bool) -> Reading:
    """Alone, a table of items needs a market or points; beside others, any fact will do."""
    free, chosen = frame.free[:LARGE_SAMPLE], frame.chosen
    numeric = [column for column in free if column.kind == "number"]
    points = [column for column in hinted(numeric, "points") if is_plain_points(column)]
    has_positions = any(is_titled(c, "position") and c.kind == "text" for c in free) or (
        len(list(filter(holds_positions, free))) in (1, 2)  # more are choices
    )
    has_adp = chosen.get("adp") or adp_columns(numeric) or len(site_columns(numeric)) > 1
    has_market = any(is_titled(column, "rank", "average") for column in numeric)
    has_people = any(c.kind == "email" or is_titled(c, "stamp", "agent") for c in free)
    has_seats = chosen.get("seats") or any(names_seats(column.title) for column in numeric)
    is_about_items = has_positions or any(is_about(c, "item") or is_titled(c, "team") for c in free)
    has_names = frame.header_line and any(column.kind == "text" for column in free)
    is_narrow = len(numeric) < COUPLE
    evidence = (  # the first that holds decides
        (has_adp or (has_positions and points), Support.CERTAIN),
        (has_people or "agent" in chosen, Support.UNLIKELY),
        (chosen.get("points") or any(map(is_sure_points, points)), Support.SURE),
        (has_seats and is_joined and is_narrow, Support.SURE),
        (has_seats, likely_if(is_joined or is_narrow)),
        (has_positions or (points and has_market), Support.SURE),
        (points or has_market, Support.SURE if is_about_items else Support.LIKELY),
        (is_joined or (numeric and has_names), Support.POSSIBLE),
    )
    return Reading(next((support for holds, support in evidence if holds), Support.UNLIKELY), ITEMS)


def with_item_layout(frame: Frame, known: Collection[str] | None, groups: Collection[str]) -> Frame:
    """`known` has the spellings of the items that agents rank, where another input gives those."""
    blocks = [] if "name" in frame.chosen else blocks_of(frame)
    frame = replace(frame, layout=replace(frame.layout, blocks=_positions_over(frame, blocks)))
    whole = stacked(frame)
    roles = _item_roles(whole, known, groups)
    _note_positions(whole, roles)
    return frame.settled(ITEMS, roles, adp_in_rounds=_is_round_and_pick(roles.get("adp", [])))


def _item_roles(frame: Frame, known: Collection[str] | None, groups: Collection[str]) -> Roles:
    roles = identifying_roles(frame, known, groups)
    roles |= {
        r: frame.chosen[r] for r in (*FIGURE_ROLES, *MEETING_ROLES, "owner") if r in frame.chosen
    }

    def give(role: str, find: Callable[[list[Column]], list[Column]]) -> None:
        if role not in roles:
            roles[role] = find(unused(frame, roles))

    give("adp", lambda free: find_adp(frame, free))
    beside_adp = "spread" if roles["adp"] else "rank"
    give(beside_adp, lambda free: titled_numbers(frame, free, beside_adp))
    if known is None:
        give("points", lambda free: find_points(frame, free, bool(roles["adp"])))
        ask_for_figures(frame, unused(frame, roles), roles)
    if not (roles["adp"] or roles.get("points")):
        roles = meeting_columns(frame, unused(frame, roles)) | roles
    if known is None or roles["adp"]:
        give("seats", lambda free: titled_numbers(frame, free, "seats"))
    give("seats", lambda free: seats_column(frame, free, is_alone=len(frame.free) == 2))
    if roles["seats"]:
        give("minimum", lambda free: _minimums(free, roles["seats"][0]))
        roles["section"] = frame.chosen.get("section", _sections(frame, roles["name"]))
    return {role: columns for role, columns in roles.items() if columns}


def _minimums(free: Sequence[Column], seats: Column) -> list[Column]:
    """By its header, which may also be the seats' own with `min` for `max`."""
    twin = plain_header(seats.title).replace("max", "min")
    found = hinted(free, "minimum") + [c for c in free if twin and plain_header(c.title) == twin]
    return [c for c in found if c.is_whole and max(c.numbers) <= max(seats.numbers, default=0)][:1]


def _sections(frame: Frame, names: Sequence[Column]) -> list[Column]:
    """The column that tells rows of one course apart."""
    courses = joined_cells(names)
    found = hinted(frame.columns, "section")
    return [c for c in found if len({*zip(courses, c.cells, strict=True)}) > len({*courses})][:1]


def _is_round_and_pick(adp: Sequence[Column]) -> bool:
    """Whether the decimals run from .01 to the number of teams, as in 2.03."""
    if len(adp) != 1 or not is_in_rounds(adp[0]):
        return False
    picks = {round(100 * number) % 100 for number in adp[0].numbers if number}
    return len(picks) > HANDFUL and 0 not in picks and len(picks) > MOST * max(picks)


def _note_positions(frame: Frame, roles: Roles) -> None:
    if roles.keys() & {"adp", "points"} and not {"position", "group"} & {*roles, *frame.chosen}:
        repeating = [c for c in unused(frame, roles) if c.kind == "text" and c.variety < 1]
        if found := [column for column in repeating if 1 < len(column.counts) < SMALL_SAMPLE]:
            option = frame.option("column", frame.naming("position", found[:1]))
            frame.note(f"no positions were read; if {found[0]} gives them, add {option}")


def blocks_of(frame: Frame) -> list[list[Column]]:
    """Tables side by side: each has names of its own, and the headers of the first."""
    for count in range(min(_MOST_BLOCKS, len(frame.columns) // 2), 1, -1):
        blocks = split_into(frame, count)
        alike = list(zip(*blocks, strict=True))
        titled = [each for each in alike if len({c.title for c in each}) == 1 and each[0].title]
        if len(alike) > 1 and len(titled) >= len(alike) - 1 and any(map(_are_names_apart, alike)):
            return blocks
    return []


def _are_names_apart(columns: Sequence[Column]) -> bool:
    are_names = all(column.kind == "text" and column.variety > NEARLY_ALL for column in columns)
    return are_names and not columns[0].share(columns[1].counts)


def _positions_over(frame: Frame, blocks: Sequence[Sequence[Column]]) -> list[str]:
    """For each block, the position that the row above its header names, or else the header."""
    start = frame.table.lines.index(frame.layout.start)
    above = frame.table.rows[start - 1] if start else ()
    headings = [[*above[b[0].index : b[-1].index + 1], *(c.title for c in b)] for b in blocks]
    return [next(filter(None, map(position_called, each)), "") for each in headings]
