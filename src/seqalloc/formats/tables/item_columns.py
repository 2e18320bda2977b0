"""Finding the header and the columns of a table of items."""

import re
from dataclasses import dataclass
from statistics import median

from seqalloc.base.errors import quote
from seqalloc.formats.tables.headers import (
    SITES,
    WORDS,
    Chosen,
    column_for,
    columns_called,
    columns_with,
    header_words,
    plain_header,
)
from seqalloc.formats.tables.numerals import Numerals, is_numeral
from seqalloc.formats.tables.table import MAX_TITLE_ROWS, SAMPLE, Row, Table

NUMERIC_ROLES = ("adp", "rank", "spread", "points", "seats")

_VAGUE_ADP = ("avg", "average", "mean")
_SURE_ADP = WORDS["adp"][: WORDS["adp"].index("market")]
_POINTS_WORDS = {"fpts", "points", "pts", "proj", "projection", "projected"}
_DERIVED_WORDS = {"sd", "std", "stdev", "diff", "vs", "trend", "change", "delta", "pos", "position"}
_DERIVED_WORDS |= {"rank", "per", "g", "game", "min", "max", "formatted", "round", "value"}


@dataclass(frozen=True)
class ItemColumns:
    """The column of each role. `sites` are ADP columns to average, where there is no average."""

    header: Row
    roles: dict[str, int]
    sites: tuple[int, ...]

    def describe(self) -> str:
        used = [f"{role} {quote(self.header.cells[column])}" for role, column in self.roles.items()]
        if self.sites:
            used.append(
                f"adp the mean of {', '.join(quote(self.header.cells[c]) for c in self.sites)}"
            )
        return ", ".join(used)


def find_item_header(table: Table, chosen: Chosen, is_expected: bool) -> Row | None:
    """The first row that heads a column of names and one of something known about items."""
    nameless = None
    for row in table.rows[:MAX_TITLE_ROWS]:
        roles = {role: c for role in WORDS if (c := column_for(row, role, chosen)) is not None}
        if "name" in roles or {"first", "last"} <= roles.keys():
            if _heads_facts(table, row, roles, is_expected):
                return row
        elif nameless is None and row.filled + (not row.cells[0]) > 1 and "agent" not in roles:
            has_points = "points" in roles and (row.filled <= 3 or "position" in roles)
            if has_points or ("adp" in roles and plain_header(row.cell(roles["adp"])) in _SURE_ADP):
                nameless = row
    return nameless


def _heads_facts(table: Table, header: Row, roles: dict[str, int], is_expected: bool) -> bool:
    position = plain_header(header.cell(roles.get("position")))
    if position and (is_expected or position not in ("group", "category")):
        return True
    numeric = [roles[role] for role in NUMERIC_ROLES if role in roles]
    numeric += _site_columns(header) + _points_columns(header)
    cells = (row.cell(column) for row in table.below(header) for column in numeric)
    return bool({"adp", "points"} & roles.keys()) or any(map(is_numeral, cells))


def _column_of_names(table: Table, header: Row, roles: dict[str, int]) -> int:
    """Under an unknown header: the first column of words that all differ."""
    rows = table.below(header, SAMPLE)
    for column in range(header.width):
        cells = [row.cell(column) for row in rows]
        is_free = all(c != column or role == "team" for role, c in roles.items())
        if is_free and len(set(cells)) > 0.9 * len(cells) > 2 * sum(map(is_numeral, cells)):
            return column
    raise table.refusal(header, "no column of names was found", "use --column name=HEADER")


def item_columns(table: Table, header: Row, chosen: Chosen, numerals: Numerals) -> ItemColumns:
    found = {role: column_for(header, role, chosen) for role in WORDS if role != "agent"}
    roles = {role: column for role, column in found.items() if column is not None}
    taken = {roles[role] for role in chosen if role in roles}
    roles = {role: c for role, c in roles.items() if role in chosen or c not in taken}
    if "name" in roles and not {"first", "last"} <= chosen.keys():
        roles = {role: column for role, column in roles.items() if role not in ("first", "last")}
    elif {"first", "last"} <= roles.keys():
        roles.pop("name", None)
    else:
        name = _column_of_names(table, header, roles)
        roles = {
            role: c for role, c in roles.items() if c != name and role not in ("first", "last")
        }
        roles = {"name": name, **roles}
    rows = table.below(header)
    if "points" not in roles and "points" not in chosen and (columns := _points_columns(header)):
        roles["points"] = _only(table, header, "points", columns)
    sites = () if "adp" in chosen else _settle_adp(header, rows, roles, numerals)
    if "adp" in roles or sites:
        roles.pop("rank", None)
    elif "spread" not in chosen:
        roles.pop("spread", None)
    for role in NUMERIC_ROLES:
        if role in roles and not any(name.startswith("#") for name in chosen.get(role, ())):
            twins = columns_called(header, header.cells[roles[role]])
            if any(row.cell(twin) != row.cell(roles[role]) for twin in twins[1:] for row in rows):
                _only(table, header, role, twins)
    return ItemColumns(header, roles, sites)


def _only(table: Table, header: Row, role: str, columns: list[int]) -> int:
    if len(columns) > 1:
        listed = ", ".join(f"{quote(header.cells[c])} (#{c + 1})" for c in columns[:8])
        raise table.refusal(
            header,
            f"the {role} could be in any of the columns {listed}",
            f"choose one, as in --column '{role}=#{columns[0] + 1}'",
        )
    return columns[0]


def _columns_about(header: Row, words: set[str]) -> list[int]:
    return [
        column
        for column, found in enumerate(map(header_words, header.cells))
        if found & words and not found & _DERIVED_WORDS and len(found) <= 5
    ]


def _points_columns(header: Row) -> list[int]:
    columns = _columns_about(header, _POINTS_WORDS)
    return [column for column in columns if "adp" not in header_words(header.cells[column])]


def _site_columns(header: Row) -> list[int]:
    sites = columns_with(header, SITES)
    if [plain_header(header.cells[column]) for column in sites] == ["y"]:
        sites = []  # "Y!" is a site only beside others
    return sorted({*sites, *_columns_about(header, {"adp"})})


def _settle_adp(
    header: Row, rows: list[Row], roles: dict[str, int], numerals: Numerals
) -> tuple[int, ...]:
    """Drop or replace an ADP column that holds something else. Returns the sites to average."""
    if "adp" in roles:
        if plain_header(header.cells[roles["adp"]]) in _VAGUE_ADP:
            if not _holds_picks(rows, roles, numerals):
                del roles["adp"]
        elif (overall := columns_with(header, ["overall"])) and all(
            re.fullmatch(r"([0-9]+[.,][01][0-9]?)?", row.cell(roles["adp"])) for row in rows
        ):
            roles["adp"] = overall[0]  # the ADP is written as round.pick
    if "adp" in roles:
        return ()
    sites = [
        column
        for column in _site_columns(header)
        if column not in roles.values() and any(is_numeral(row.cell(column)) for row in rows)
    ]
    if len(sites) == 1:
        roles["adp"] = sites.pop()
    return tuple(sites)


def _holds_picks(rows: list[Row], roles: dict[str, int], numerals: Numerals) -> bool:
    """Whether an average is one of picks: not a batting average, nor points a game."""

    def numbers(role: str) -> list[float]:
        cells = [row.cell(roles.get(role)) for row in rows]
        read = numerals.read(cells)
        return [float(str(read.get(cell) or 0)) for cell in cells]

    pairs = sorted(pair for pair in zip(numbers("adp"), numbers("points"), strict=True) if pair[0])
    if not pairs or median(average for average, _ in pairs) < 1:
        return False
    points = [points for _, points in pairs]
    half = len(points) // 2
    return half < 5 or median(points[:half]) >= median(points[half:])
