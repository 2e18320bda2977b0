"""A table of items: names, and any of positions, team, ADP, spread, points, seats and times."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from seqalloc.base import sizes
from seqalloc.base.errors import flag, quote, some
from seqalloc.base.numbers import Number
from seqalloc.formats.content import FileReport
from seqalloc.formats.names import Spelling, spelling_of
from seqalloc.formats.tables.cells.columns import HANDFUL, MOST, joined_cells
from seqalloc.formats.tables.cells.frame import Frame, stacked
from seqalloc.formats.tables.cells.meetings import meetings_in
from seqalloc.formats.tables.cells.numerals import LARGEST, is_count, is_numeral
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.layout import FIGURE_ROLES, MEETING_ROLES
from seqalloc.formats.tables.read.entries import Entry, bare_entries
from seqalloc.formats.tables.read.repeats import without_repeats
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.read.rows import without_headings
from seqalloc.model.turns import turn_at

# With more damaged rows than this, the table has probably been misunderstood.
_MOST_DAMAGED_SHARE = 0.02
_MAY_BE_ZERO = ("rank", "spread", "points", "seats")  # an ADP of 0 means none


@dataclass(frozen=True)
class ItemTable:
    frame: Frame
    entries: list[Entry]
    report: FileReport
    near_misses: list[tuple[str, str]] = field(default_factory=list)

    @property
    def file(self) -> str:
        return self.frame.file

    @property
    def label(self) -> str:
        return self.frame.table.label

    def has(self, role: str) -> bool:
        return any(role in entry.numbers for entry in self.entries)

    def check_minimums(self) -> None:
        if faults := [
            (entry.lines[0], f"{quote(entry.name)} has a minimum above its seats")
            for entry in self.entries
            if entry.numbers.get("minimum", 0) > entry.numbers.get("seats", LARGEST)
        ]:
            raise self.frame.refusal(faults, "lower the minimum, or give more seats")


def read_items(frame: Frame, known: Collection[str], overlap: str | None) -> ItemTable:
    """`known` has the spellings of the items that agents rank, where another input gives those."""
    frame = stacked(frame)
    if frame.layout.blocks:
        frame.note(f"{len(frame.layout.blocks)} tables side by side were read as one")
    names = frame.chosen["name"]
    if len(frame.lines) > sizes.MAX_ITEMS:
        sizes.check_size("items", len(set(joined_cells(names))), sizes.MAX_ITEMS)
    entries = _sound_entries(frame, without_headings(frame, names, known))
    frame.note_short_rows()
    if frame.layout.adp_in_rounds:
        _count_picks_overall(frame, entries)
    _check_is_no_log(frame, entries)
    _add_meetings(frame, entries)
    if frame.column("group"):
        _respell_groups(frame, entries)
    entries = without_repeats(frame, entries, overlap)
    shown = [_shown(entry) for entry in entries[:ROWS_SHOWN]]
    report = report_of(frame, f"a table of {len(entries):,} items", shown, {"items": len(entries)})
    return ItemTable(frame, entries, report)


def _sound_entries(frame: Frame, rows: Sequence[int]) -> list[Entry]:
    """The items of these rows. A few that are damaged are left out."""
    figures = {r: c for r, c in frame.chosen.items() if r in FIGURE_ROLES or r.startswith("follow")}
    figures = {role: columns if role == "adp" else columns[:1] for role, columns in figures.items()}
    numbers = {c: frame.numerals.read(c.cells) for columns in figures.values() for c in columns}
    bare, short = bare_entries(frame), set(frame.short_lines)
    entries, faults = [], []
    for row in rows:
        entry, line = bare[row], frame.lines[row]
        fault = frame.overlong.get(line) or ("" if entry.name else "the row has no name")
        if line in short and is_numeral(entry.group):
            fault = f"a cell is missing, as the position is {quote(entry.group)}"
        for role, columns in figures.items():
            found = []
            for column in columns:
                number = numbers[column].get(cell := column.cells[row])
                if cell not in numbers[column] or not _fits(role, number or 0):
                    fault = fault or f"{quote(cell)} under {column} is not a valid number"
                elif number or (number == 0 and role in _MAY_BE_ZERO):
                    found.append(number)
            if found:
                is_mean = len(columns) > 1
                entry.numbers[role] = round(fmean(map(float, found)), 6) if is_mean else found[0]
        if fault:
            faults.append((line, fault))
        else:
            entries.append(entry)
    if len(faults) > _MOST_DAMAGED_SHARE * len(rows):
        raise frame.refusal(faults, f"correct it, or choose other columns with {flag('column')}")
    if not entries:
        raise frame.refusal([(frame.top_line, "there are no items under the header")], "add some")
    if faults:
        more = ", and so on" if len(faults) > 1 else ""
        frame.note(f"left out, as {faults[0][1]}{more}", [line for line, _ in faults])
    return entries


def _fits(role: str, number: Number) -> bool:
    if role in ("seats", "minimum"):
        return is_count(number)
    return role == "points" or 0 <= number < LARGEST


def _count_picks_overall(frame: Frame, entries: Sequence[Entry]) -> None:
    """An ADP such as `2.03`, the third pick of round 2, becomes a number of picks."""
    priced = [entry for entry in entries if "adp" in entry.numbers]
    places = [divmod(round(100 * entry.numbers["adp"]), 100) for entry in priced]
    teams = max((pick for _, pick in places), default=0)
    frame.note(f"{frame.column('adp')} was read as round and pick, among {teams} teams")
    for entry, (round_number, pick) in zip(priced, places, strict=True):
        entry.numbers["adp"] = turn_at(round_number, pick, teams)


def _shown(entry: Entry) -> dict[str, str]:
    facts = {"name": entry.name, "group": "/".join(entry.positions), "team": entry.team}
    facts |= {role: str(entry.numbers[role]) for role in FIGURE_ROLES if role in entry.numbers}
    facts["meets"] = " or ".join("; ".join(map(str, section)) for section in entry.sections)
    facts["owner"] = entry.owner
    return {name: fact for name, fact in facts.items() if fact}


def _check_is_no_log(frame: Frame, entries: Sequence[Entry]) -> None:
    """With figures, a short table may well repeat its names."""
    has_figures = any(frame.column(role) for role in (*FIGURE_ROLES, "position", "group", "team"))
    is_long = len(entries) > (MOST * SAMPLE if has_figures else HANDFUL)
    is_repetitive = len({entry.name for entry in entries}) < MOST * len(entries)
    if is_long and is_repetitive and not frame.column("seats"):
        cause = "most names come several times, as in a log of drafts, and not once, as items do"
        raise frame.repeated(frame.chosen["name"], cause)


def _add_meetings(frame: Frame, entries: Sequence[Entry]) -> None:
    columns = {role: column for role in MEETING_ROLES if (column := frame.column(role))}
    if not columns:
        return
    rows, faults = {line: row for row, line in enumerate(frame.lines)}, []
    for entry in entries:
        cells = {role: column.cells[rows[entry.lines[0]]] for role, column in columns.items()}
        if (meetings := meetings_in(cells)) is None:
            written = " ".join(cell for role, cell in cells.items() if role != "term").strip()
            faults.append((entry.lines[0], f"cannot read the time {quote(written)}"))
        entry.sections = (tuple(meetings or ()),)
    if faults:
        off = frame.option("column", *(f"{r}=" for r in columns if r not in ("days", "term")))
        remedy = f"write it as MWF 11:00-12:15 or TBA, or let no items clash with {off}"
        raise frame.refusal(faults, remedy)
    if untimed := [entry.name for entry in entries if not entry.sections[0]]:
        frame.note(f"items without a time clash with nothing: {some(untimed)}")


def _respell_groups(frame: Frame, entries: Sequence[Entry]) -> None:
    """`Art.` and `art` are the group that most rows call `Art`."""
    counts = Counter(entry.group for entry in entries if entry.group)
    usual: dict[Spelling, str] = {}
    for group in sorted(counts, key=lambda group: (-counts[group], len(group))):
        usual.setdefault(spelling_of(group), group)
    if others := {g: usual[spelling_of(g)] for g in counts if usual[spelling_of(g)] != g}:
        other, group = next(iter(others.items()))
        frame.note(f"groups were spelled alike, so that {quote(other)} is {quote(group)}")
        for entry in entries:
            entry.positions = tuple(others.get(group, group) for group in entry.positions)
