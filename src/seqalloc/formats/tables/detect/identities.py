"""The columns that say which item a row is: its name, positions, team and id."""

import re
from collections.abc import Collection, Sequence
from itertools import islice, permutations

from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.columns import (
    AS_A_RULE,
    COUPLE,
    HANDFUL,
    MOST,
    NEARLY_ALL,
    Column,
    Roles,
    listed,
)
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE
from seqalloc.formats.tables.detect.asking import only
from seqalloc.formats.tables.detect.headers import hinted, hints, is_about, is_titled, name_parts
from seqalloc.sports.positions import is_position
from seqalloc.sports.spellings import is_team

_LARGEST_CATALOGUE = 10  # times the known items; a column with more names matches some by chance
_CODE = re.compile(r"[A-Z]{2,4}")


def identifying_roles(
    frame: Frame, known: Collection[str] | None, groups: Collection[str] = ()
) -> Roles:
    """`known` has the items that other inputs name, and `groups` the words of rules."""
    chosen = frame.chosen
    roles: Roles = {
        r: chosen[r] for r in ("name", "id", "position", "group", "team") if r in chosen
    }
    parts = [*chosen.get("first", ()), *chosen.get("last", ())]
    roles["name"] = roles.get("name") or parts or _names(frame, known)
    roles.setdefault("position", [] if roles.get("group") else _positions(frame, roles))
    roles.setdefault(
        "group", [] if roles["position"] else _groups(frame, unused(frame, roles), groups)
    )
    roles.setdefault("team", team_columns(unused(frame, roles))[:1])
    ids = hinted(unused(frame, roles), "id")
    roles.setdefault("id", [c for c in ids if c.variety > NEARLY_ALL and not c.counts_rows][:1])
    return roles


def holds_positions(column: Column) -> bool:
    """Letters that could be sections or grades, such as C and D, are not enough."""
    found = [cell for cell in column.counts if is_position(cell)] if column.kind == "text" else []
    is_worded = any(re.search("[a-z].*[a-z]", cell) for cell in found)
    return is_worded and column.share(found) > AS_A_RULE


def unused(frame: Frame, roles: Roles) -> list[Column]:
    used = {column for columns in roles.values() for column in columns}
    return [column for column in frame.free if column not in used]


def spellings_in(*columns: Column) -> set[str]:
    """The keys of the names that some columns give together, in their first rows."""
    rows = islice(zip(*(column.cells for column in columns), strict=True), LARGE_SAMPLE)
    names = {" ".join(row).strip() for row in rows}
    return {spelling_of(name).key for name in names if not is_blank(name)}


def matched_share(columns: Sequence[Column], known: Collection[str]) -> float:
    """The share of the known items that some columns name together."""
    names = spellings_in(*columns)
    return len(names.intersection(known)) / max(1, len(known), len(names) / _LARGEST_CATALOGUE)


def _names(frame: Frame, known: Collection[str] | None) -> list[Column]:
    """The columns that match the known items best. Else by a header, or the first to vary."""
    free = frame.free
    varied = [c for c in free if c.variety > MOST and c.kind == "text" and not holds_positions(c)]
    if any(holds_positions(column) for column in free[:SAMPLE]):  # then the items are no teams
        varied = [column for column in varied if not is_titled(column, "team")]
    words = [c for c in varied if not is_about(c, "id", "position", "team")]
    words = [column for column in words if not column.mostly(_CODE.fullmatch)] or words
    words.sort(key=lambda column: column.fullness < NEARLY_ALL)
    titled = [c for c in hinted(free, "name") if is_titled(c, "name") and c.fullness]
    titled = [c for c in titled if not (is_about(c, "team") and c.mostly(_CODE.fullmatch))]
    parts = name_parts(free)
    headed = [[c] for c in titled if c.kind != "number" and c not in parts]
    if parts:
        headed.append(parts)
    others = [*hinted(words, "item"), *hinted(words, "name"), *titled, *words, *varied]
    candidates = headed + [[column] for column in dict.fromkeys(others)]
    if known is not None:
        candidates += [[column] for column in free[:SAMPLE] if len(column.counts) > 1]
        candidates += map(list, permutations([c for c in free[: HANDFUL + 1] if c.sample], 2))
    if not candidates:
        option = frame.option("column", "name=HEADER")
        raise frame.refusal([(frame.header_line, "no column of names was found")], f"use {option}")
    if known is not None:
        return max(candidates, key=lambda columns: matched_share(columns, known))
    rivals = [c for c in words if c.variety > NEARLY_ALL and hints(c) == hints(candidates[0][0])]
    if not headed and len(rivals) > 1 and not rivals[0].mostly(lambda cell: " " in cell):
        if _look_like_name_parts(rivals):
            frame.note(f"{listed(rivals)} were read as the parts of a name")
            return rivals
        readings = [rivals[:2], *([column] for column in rivals[:COUPLE])]
        raise frame.question(
            "the column of names is not clear",
            (frame.answer(listed(each), column=frame.naming("name", each)) for each in readings),
        )
    return candidates[0]


def _look_like_name_parts(columns: Sequence[Column]) -> bool:
    """Two columns side by side, of capitalised words."""
    first, *others = columns
    return [c.index for c in others] == [first.index + 1] and all(
        c.mostly(lambda cell: cell.isalpha() and cell.istitle(), AS_A_RULE) for c in columns
    )


def _positions(frame: Frame, roles: Roles) -> list[Column]:
    """The column of positions, and one next to it that gives further ones."""
    free = [column for column in unused(frame, roles)[:LARGE_SAMPLE] if column.kind == "text"]
    has_market = any(is_about(column, "adp") for column in frame.columns)

    def fits(column: Column) -> bool:
        return holds_positions(column) or (has_market and column.mostly(is_position, NEARLY_ALL))

    worded = hinted(free, "position")
    found = [column for column in worded if is_titled(column, "position") or fits(column)]
    found += [
        c for c in free if c not in found and fits(c) and not is_about(c, "team", "group", "id")
    ]
    if not (found := found or [column for column in worded if column.variety < MOST]):
        return []
    first, *others = found
    return [first] + [
        column
        for column in others
        if column.index == first.index + 1 and fits(column)
        if is_about(column, "position") or column.fullness < 1
        if not column.mostly(re.compile(r".*[A-Z][0-9]+").fullmatch)  # ranks, such as WR12
    ]


def _groups(frame: Frame, free: Sequence[Column], groups: Collection[str]) -> list[Column]:
    """By its header; or the one column that holds the groups which the options speak of."""

    def is_spoken_of(cell: str) -> bool:
        words = set(re.findall(r"[^\W\d]+", cell))
        return bool(words) and words.issubset(groups)

    spoken = [c for c in free[:SAMPLE] if groups and any(map(is_spoken_of, c.counts))]
    return hinted(free, "group")[:1] or only(frame, "group", spoken)


def team_columns(free: Sequence[Column]) -> list[Column]:
    titled = [c for c in hinted(free, "team") if is_titled(c, "team") or c.kind == "text"]
    words = [column for column in free[:SAMPLE] if column.kind == "text"]
    coded = [c for c in words if c.mostly(_CODE.fullmatch, NEARLY_ALL) and c.fullness > NEARLY_ALL]
    coded = [c for c in coded if not (hints(c) or holds_positions(c))]
    return (
        titled
        + [c for c in words if c.mostly(is_team, AS_A_RULE)]
        + (coded if len(coded) == 1 else [])
    )
