"""A table of items: names, and any of positions, team, ADP, spread, points, seats and times."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from seqalloc.base import sizes
from seqalloc.base.errors import flag, quote
from seqalloc.base.numbers import Number
from seqalloc.formats.content import FileReport
from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.items.entries import Entry, bare_entries
from seqalloc.formats.tables.items.figures import is_in_rounds
from seqalloc.formats.tables.items.identities import Roles, unused
from seqalloc.formats.tables.items.repeats import without_repeats
from seqalloc.formats.tables.items.roles import NUMERIC_ROLES, item_roles
from seqalloc.formats.tables.items.rows import stacked, without_headings
from seqalloc.formats.tables.items.timetable import add_meetings

# With more damaged rows than this, the table has probably been misunderstood.
_MOST_DAMAGED_SHARE = 0.02
_LARGEST_PICK = 10**12
_FEWEST_TEAMS = 6


@dataclass(frozen=True)
class ItemTable:
    frame: Frame
    roles: Roles
    entries: list[Entry]
    report: FileReport

    @property
    def file(self) -> str:
        return self.frame.file

    @property
    def label(self) -> str:
        return self.frame.table.label

    def has(self, role: str) -> bool:
        return any(role in entry.numbers for entry in self.entries)


def read_items(frame: Frame, known: Collection[str] | None, overlap: str | None) -> ItemTable:
    """`known` has the spellings of the items that agents rank, where another input gives those."""
    frame = stacked(frame)
    roles = item_roles(frame, known)
    if len(frame.lines) > sizes.MAX_ITEMS:
        distinct = set(zip(*(column.cells for column in roles["name"]), strict=True))
        sizes.check_size("items", len(distinct), sizes.MAX_ITEMS)
    kept = without_headings(frame, roles["name"], known or ())
    numeric = {
        role: roles[role][: None if role == "adp" else 1] for role in NUMERIC_ROLES if role in roles
    }
    numeric |= {
        role: columns[:1] for role, columns in frame.chosen.items() if role.startswith("follow")
    }
    entries, faults = _entries(frame, roles, numeric, kept)
    if len(faults) > _MOST_DAMAGED_SHARE * len(kept):
        raise frame.refusal(faults, f"correct it, or choose other columns with {flag('column')}")
    if not entries:
        raise frame.refusal(
            [(frame.header_line, "there are no items under the header")], "add some"
        )
    if faults:
        frame.note(
            f"left out, as {faults[0][1]}" + ", and so on" * bool(faults[1:]),
            [line for line, _ in faults],
        )
    frame.note_short_rows()
    _count_picks_overall(frame, roles, entries)
    _note_positions(frame, roles)
    _check_is_no_log(frame, roles, entries)
    add_meetings(frame, roles, entries)
    _respell_groups(frame, roles, entries)
    entries = without_repeats(frame, roles, entries, overlap)
    report = report_of(
        frame,
        f"a table of {len(entries):,} items",
        {column: role for role, columns in roles.items() for column in columns},
        [_shown(entry) for entry in entries[:ROWS_SHOWN]],
        {"items": len(entries)},
    )
    return ItemTable(frame, roles, entries, report)


def _count_picks_overall(frame: Frame, roles: Roles, entries: Sequence[Entry]) -> None:
    """An ADP such as `2.03`, the third pick of round 2, becomes a number of picks."""
    if len(roles.get("adp", ())) != 1 or not is_in_rounds(roles["adp"][0]):
        return
    priced = [entry for entry in entries if "adp" in entry.numbers]
    places = [divmod(round(100 * entry.numbers["adp"]), 100) for entry in priced]
    picks = {pick for _, pick in places}
    if len(picks) >= _FEWEST_TEAMS and 0 not in picks and (teams := max(picks)) < 2 * len(picks):
        frame.note(f"{roles['adp'][0]} was read as round and pick, among {teams} teams")
        for entry, (round_, pick) in zip(priced, places, strict=True):
            entry.numbers["adp"] = (round_ - 1) * teams + pick


def _note_positions(frame: Frame, roles: Roles) -> None:
    if roles.keys() & {"adp", "points"} and not {"position", "group"} & {*roles, *frame.chosen}:
        repeating = [c for c in unused(frame, roles) if c.kind == "text" and c.variety < 1]
        for column in [column for column in repeating if 1 < len(column.counts) < 15][:1]:
            option = flag("column", frame.wishes.prefix + frame.naming("position", [column]))
            frame.note(f"no positions were read; if {column} gives them, add {option}")


def _shown(entry: Entry) -> dict[str, str]:
    facts = {"name": entry.name, "group": "/".join(entry.positions), "team": entry.team}
    facts |= {role: str(entry.numbers[role]) for role in NUMERIC_ROLES if role in entry.numbers}
    facts["meets"] = " or ".join("; ".join(map(str, section)) for section in entry.sections)
    return {name: fact for name, fact in facts.items() if fact}


def _entries(
    frame: Frame, roles: Roles, numeric: Mapping[str, Sequence[Column]], rows: Sequence[int]
) -> tuple[list[Entry], list[tuple[int, str]]]:
    """The items of the sound rows, and the line and fault of each other row."""
    numbers = {c: frame.numerals.read(c.cells) for columns in numeric.values() for c in columns}
    bare, short = bare_entries(frame, roles), set(frame.short_lines)
    entries, faults = [], []
    for row in rows:
        entry, line = bare[row], frame.lines[row]
        fault = frame.overlong.get(line) or ("" if entry.name else "the row has no name")
        if line in short and is_numeral(entry.group):
            fault = f"a cell is missing, as the position is {quote(entry.group)}"
        for role, columns in numeric.items():
            found = []
            for column in columns:
                number = numbers[column].get(cell := column.cells[row], -1.5 * _LARGEST_PICK)
                if number is not None and not (cell in numbers[column] and _fits(role, number)):
                    fault = fault or f"{quote(cell)} under {column} is not a valid number"
                elif number or (number == 0 and role in ("rank", "spread", "points", "seats")):
                    found.append(number)  # an ADP of 0 means none
            if found:
                entry.numbers[role] = (
                    round(fmean(map(float, found)), 6) if columns[1:] else found[0]
                )
        if fault:
            faults.append((line, fault))
        else:
            entries.append(entry)
    return entries, faults


def _fits(role: str, number: Number) -> bool:
    is_whole_enough = role != "seats" or number == int(number)
    return role == "points" or (0 <= number < _LARGEST_PICK and is_whole_enough)


def _check_is_no_log(frame: Frame, roles: Roles, entries: Sequence[Entry]) -> None:
    names = [entry.name for entry in entries]
    fewest = 50 if roles.keys() - {"name"} else 5
    if len(names) > max(fewest, 2 * len(set(names))) and "seats" not in roles:
        cause = "most names come several times, as in a log of drafts, and not once, as items do"
        raise frame.repeated(roles["name"], cause)


def _respell_groups(frame: Frame, roles: Roles, entries: Sequence[Entry]) -> None:
    """`Art.` and `art` are the group that most rows call `Art`."""
    counts = Counter(entry.group for entry in entries if entry.group and "group" in roles)
    usual: dict[object, str] = {}
    for group in sorted(counts, key=lambda group: (-counts[group], len(group))):
        usual.setdefault(spelling_of(group), group)
    if others := {g: usual[spelling_of(g)] for g in counts if usual[spelling_of(g)] != g}:
        other, group = next(iter(others.items()))
        frame.note(f"groups were spelled alike, so that {quote(other)} is {quote(group)}")
        for entry in entries:
            entry.positions = tuple(others.get(group, group) for group in entry.positions)
