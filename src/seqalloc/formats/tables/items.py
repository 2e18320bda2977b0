"""A table of items: names, and any of position, team, ADP, spread, points and seats."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from seqalloc.base.errors import InputError, note, quote
from seqalloc.base.numbers import Number
from seqalloc.formats.tables.headers import Chosen, columns_called, plain_header
from seqalloc.formats.tables.item_columns import NUMERIC_ROLES, ItemColumns, item_columns
from seqalloc.formats.tables.numerals import Numerals, is_blank, is_numeral
from seqalloc.formats.tables.table import Row, Table

# With more damaged rows than this, the table has probably been misunderstood.
_MOST_DAMAGED_SHARE = 0.02
_LARGEST_PICK = 10**12
_TEAM_AND_BYE = re.compile(r"(?: ([A-Z]{2,3}))?(?: \([0-9]*\))?(?: O)?$")


@dataclass
class Entry:
    """One item. `numbers` are by role, or by header for the columns that agents follow."""

    name: str
    group: str = ""
    team: str = ""
    numbers: dict[str, Number] = field(default_factory=dict)
    identifier: str = ""
    lines: list[int] = field(default_factory=list, compare=False)

    @property
    def description(self) -> str:
        details = " ".join(filter(None, [self.group, self.team]))
        return f"{self.name} ({details})" if details else self.name


@dataclass(frozen=True)
class ItemTable:
    table: Table
    header: Row
    entries: list[Entry]

    def has(self, role: str) -> bool:
        return any(role in entry.numbers for entry in self.entries)


def followed_role(header: str) -> str:
    return f"adp of {header}"


def read_items(
    table: Table, header: Row, chosen: Chosen, followed: Sequence[str], numerals: Numerals
) -> ItemTable:
    columns = item_columns(table, header, chosen, numerals)
    numeric = {role: column for role, column in columns.roles.items() if role in NUMERIC_ROLES}
    numeric |= {f"adp #{column}": column for column in columns.sites}
    numeric |= {followed_role(name): c for name in followed for c in columns_called(header, name)}
    rows = _item_rows(table, columns)
    numbers = {c: numerals.read(row.cell(c) for row in rows) for c in numeric.values()}
    entries, faults = [], []
    for row in rows:
        try:
            entries.append(_entry(row, columns, numeric, numbers))
        except InputError as fault:
            faults.append(table.refusal(row, fault.cause, fault.remedy))
    if len(faults) > _MOST_DAMAGED_SHARE * len(rows):
        raise faults[0]
    if not entries:
        raise table.refusal(header, "there are no items under the header", "add a row for each")
    for error in faults:
        note(f"{error.file}, line {error.line}: this row was left out, as {error.cause}")
    entries = _without_repeats(table, entries)
    note(f"{table.file}: read as a table of {len(entries):,} items; columns: {columns.describe()}")
    _simplify_groups(table, entries, plain_header(header.cell(columns.roles.get("position"))))
    return ItemTable(table, header, entries)


def _item_rows(table: Table, columns: ItemColumns) -> list[Row]:
    """The rows that hold items, mended where that is safe."""
    rows = table.below(columns.header)
    width = columns.header.width
    name = columns.roles.get("name", columns.roles.get("last", 0))
    kept = []
    for row in rows:
        if row.filled == 1 and not row.cell(name):
            table.note(row, f"{quote(row.first_text)} was skipped, as it is no item")
        else:
            kept.append(_mended(table, row, name, width))
    table.note_short_rows(kept, width)
    return kept


def _mended(table: Table, row: Row, name: int, width: int) -> Row:
    """Some exports split a name at its apostrophe, which shifts the cells after it."""
    extra = len(row.cells) - width
    for shift in (1, 2):
        if shift <= extra and row.cell(name + shift).startswith(("'", "’")):
            whole = "".join(row.cells[name : name + shift + 1])
            table.note(row, f"a name split at its apostrophe was read as {quote(whole)}")
            return row._replace(cells=[*row.cells[:name], whole, *row.cells[name + shift + 1 :]])
    return row


def _entry(
    row: Row,
    columns: ItemColumns,
    numeric: Mapping[str, int],
    numbers: Mapping[int, Mapping[str, Number | None]],
) -> Entry:
    header, roles = columns.header, columns.roles
    if row.width > len(header.cells):
        raise InputError(
            f"it has {row.width} cells under {header.width} headers",
            "put quotes around a cell that holds the separator",
        )
    name = " ".join(filter(None, (row.cell(roles.get(part)) for part in ("name", "first", "last"))))
    if not name:
        raise InputError("it has no name", "name the item, or remove the row")
    group, team, identifier = (row.cell(roles.get(role)) for role in ("position", "team", "id"))
    if len(row.cells) < header.width and is_numeral(group):
        raise InputError(f"a cell is missing, as its position is {quote(group)}", "put it back")
    entry = Entry(name, "" if is_blank(group) else group, team, {}, identifier, [row.line])
    if plain_header(header.cell(roles.get("name"))).startswith("playerteam") and (
        tail := _TEAM_AND_BYE.search(name)
    ):
        entry.name, entry.team = name[: tail.start()], tail[1] or ""
    for role, column in numeric.items():
        cell = row.cell(column)
        number = numbers[column].get(cell)
        if cell not in numbers[column] or (number is not None and not _is_in_range(role, number)):
            raise InputError(
                f"{quote(cell)} under {quote(header.cell(column))} is not a valid number",
                "correct it, or choose another column with --column",
            )
        if number or (number == 0 and not role.startswith("adp")):  # an ADP of 0 means none
            entry.numbers[role] = number
    by_site = [entry.numbers.pop(f"adp #{column}", 0) for column in columns.sites]
    if any(by_site):
        entry.numbers["adp"] = round(fmean(float(pick) for pick in by_site if pick), 6)
    return entry


def _is_in_range(role: str, number: Number) -> bool:
    is_whole_enough = role != "seats" or number == int(number)
    return role == "points" or (0 <= number < _LARGEST_PICK and is_whole_enough)


def _without_repeats(table: Table, entries: list[Entry]) -> list[Entry]:
    """Rows that agree in every column that is used are one item."""
    if len(entries) > 50 and len(entries) > 2 * len({entry.name for entry in entries}):
        raise InputError(
            "most names come several times, so this is not a table of items (a log of drafts?)",
            "give one row for each item",
            file=table.file,
        )
    distinct: dict[object, Entry] = {}
    repeats = []
    for entry in entries:
        facts = (entry.name, entry.group, entry.team, entry.identifier, *entry.numbers.items())
        if (first := distinct.setdefault(facts, entry)) is not entry:
            first.lines += entry.lines
            repeats.append(f"{entry.name} (line {entry.lines[0]})")
    if repeats:
        note(f"{table.file}: rows that repeat an earlier one count once: {', '.join(repeats)}")
    return list(distinct.values())


def _simplify_groups(table: Table, entries: list[Entry], header: str) -> None:
    """`wr12` means WR. An item has one group, so the first of `1B/OF` counts."""
    if header in ("group", "category"):
        spellings: dict[str, str] = {}
        for entry in entries:
            entry.group = spellings.setdefault(entry.group.casefold(), entry.group)
        return
    several = []
    for entry in entries:
        first, *others = re.split(r"(?<!\bD)/|/(?!ST)|[,;|]", entry.group.upper())
        several += [entry.description] if others else []
        entry.group = re.sub(r"(?<=[A-Z])[ #-]?[0-9]+$", "", first.strip())
    if several:
        note(f"{table.file}: of several positions the first counts, as for {several[0]}")
