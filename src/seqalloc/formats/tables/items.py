"""A table of items: names, and any of positions, team, ADP, spread, points, seats and times."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

from seqalloc.base import sizes
from seqalloc.base.errors import InputError, flag, quote, some
from seqalloc.base.numbers import Number
from seqalloc.formats.common.content import FileReport
from seqalloc.formats.common.football import position_key, team_key
from seqalloc.formats.common.names import spelling_of
from seqalloc.formats.common.positions import positions_in
from seqalloc.formats.common.question import Question, Reply
from seqalloc.formats.tables.columns import Column, hinted, key_of
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.item_columns import NUMERIC_ROLES, Roles, item_roles
from seqalloc.formats.tables.item_rows import split_names, stacked, without_headings
from seqalloc.formats.tables.meetings import Meeting, meetings_in
from seqalloc.formats.tables.numerals import is_blank, is_numeral
from seqalloc.formats.tables.reports import ROWS_SHOWN, report_of
from seqalloc.formats.tables.wishes import MEETING_ROLES

# With more damaged rows than this, the table has probably been misunderstood.
_MOST_DAMAGED_SHARE = 0.02
_LARGEST_PICK = 10**12


@dataclass(slots=True)
class Entry:
    """One item. `numbers` are by role, or by header for the columns that agents follow."""

    name: str
    positions: tuple[str, ...] = ()
    team: str = ""
    numbers: dict[str, Number] = field(default_factory=dict)
    identifier: str = ""
    lines: list[int] = field(default_factory=list)
    sections: tuple[tuple[Meeting, ...], ...] = ()

    @property
    def group(self) -> str:
        return self.positions[0] if self.positions else ""

    @property
    def description(self) -> str:
        details = " ".join(filter(None, [self.group, self.team]))
        return f"{self.name} ({details})" if details else self.name


@dataclass(frozen=True)
class ItemTable:
    frame: Frame
    roles: Roles
    entries: list[Entry]
    report: FileReport

    @property
    def file(self) -> str:
        return self.frame.file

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
    _check_is_no_log(frame, roles, entries)
    _add_meetings(frame, roles, entries)
    _respell_groups(frame, roles, entries)
    entries = _without_repeats(frame, roles, entries, overlap)
    report = report_of(
        frame,
        f"a table of {len(entries):,} items",
        {column: role for role, columns in roles.items() for column in columns},
        [_shown(entry) for entry in entries[:ROWS_SHOWN]],
        {"items": len(entries)},
    )
    return ItemTable(frame, roles, entries, report)


def _shown(entry: Entry) -> dict[str, str]:
    facts = {"name": entry.name, "group": "/".join(entry.positions), "team": entry.team}
    facts |= {role: str(entry.numbers[role]) for role in NUMERIC_ROLES if role in entry.numbers}
    facts["meets"] = " or ".join("; ".join(map(str, section)) for section in entry.sections)
    return {name: fact for name, fact in facts.items() if fact}


def bare_entries(frame: Frame, roles: Roles) -> list[Entry]:
    """Each row's name, positions, team and id."""

    def texts(role: str, joint: str = " ") -> Sequence[str]:
        columns = roles.get(role, ())
        cells = zip(*(column.cells for column in columns), strict=True)
        return [joint.join(filter(None, row)) for row in cells] or [""] * len(frame.lines)

    names, teams, places = texts("name"), texts("team"), texts("position", ",")
    if roles.keys() & {"adp", "points", "rank", "position", "turn"}:
        names, teams, places = split_names(names, teams, places)
    entries = []
    rows = zip(frame.lines, names, teams, places, texts("group"), texts("id"), strict=True)
    for line, name, team, place, group, identifier in rows:
        positions = tuple(p for p in positions_in(place) or (group,) if not is_blank(p))
        if not name and positions and position_key(positions[0]) == "DST" and team_key(team):
            name = f"{team} DST"
        entries.append(Entry(name, positions, team, {}, key_of(identifier), [line]))
    return entries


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
    if len(names) > 50 and len(names) > 2 * len(set(names)) and "seats" not in roles:
        cause = "most names come several times, as in a log of drafts, and not once, as items do"
        raise several_parts(frame, roles["name"], cause)


def several_parts(frame: Frame, repeating: Sequence[Column], cause: str) -> InputError:
    """The question for a table of several drafts or seasons, which some column tells apart."""
    keys = list(zip(*(column.cells for column in repeating), strict=True))
    dividers = [
        column
        for column in frame.free[:100]
        if all(column.cells) and len(set(zip(column.cells, keys, strict=True))) > 0.98 * len(keys)
    ]
    if not dividers:
        return frame.refusal([(frame.lines[0], cause)], "give one row for each")
    column = min(dividers, key=lambda each: len(set(each.cells)))
    header = frame.naming("", [column])[1:]
    parts = list(dict.fromkeys(column.cells))
    return frame.question(
        f"{cause}; {column} tells {len(parts):,} apart",
        (frame.answer(quote(part), where=f"{header}={part}") for part in parts[:2]),
    )


def _add_meetings(frame: Frame, roles: Roles, entries: Sequence[Entry]) -> None:
    columns = {role: roles[role][0] for role in MEETING_ROLES if role in roles}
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
        off = [f"{frame.wishes.prefix}{role}=" for role in columns if role not in ("days", "term")]
        raise frame.refusal(
            faults, f"write it as MWF 11:00-12:15, or use no times with {flag('column', *off)}"
        )
    if untimed := [entry.name for entry in entries if not entry.sections[0]]:
        frame.note(f"items without a time clash with nothing: {some(untimed)}")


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


def _without_repeats(
    frame: Frame, roles: Roles, entries: list[Entry], overlap: str | None
) -> list[Entry]:
    """Rows are one item if nothing tells them apart: no position, team or id, and no figure."""
    alike: dict[object, list[Entry]] = {}
    for entry in entries:
        is_known = (entry.team and entry.group) or entry.identifier or "seats" in roles
        figures = () if is_known else tuple(entry.numbers.items())
        identifier = "" if "seats" in roles else entry.identifier
        alike.setdefault((entry.name, entry.group, entry.team, identifier, figures), []).append(
            entry
        )
    repeated = [rows for rows in alike.values() if rows[1:]]
    if "seats" in roles:
        repeated = [rows for rows in repeated if not _add_sections(frame, roles, rows, overlap)]
    for is_same in (True, False):
        found = [
            rows for rows in repeated if all(e.numbers == rows[0].numbers for e in rows) == is_same
        ]
        if found:
            names, lines = (
                some(rows[0].name for rows in found),
                [e.lines[0] for rows in found for e in rows[1:]],
            )
            what = "count once" if is_same else "differ in their figures, and the first stands"
            frame.note(
                f"rows that repeat an item {what}: {names}",
                sorted(lines),
                minor=is_same and "seats" not in roles,
            )
    return [
        replace(rows[0], lines=[e.lines[0] for e in rows]) if rows[1:] else rows[0]
        for rows in alike.values()
    ]


def _add_sections(frame: Frame, roles: Roles, rows: Sequence[Entry], overlap: str | None) -> bool:
    """Sections of a course add their seats; further meetings of one section do not."""
    first, used = rows[0], {column for role in MEETING_ROLES for column in roles.get(role, ())}
    indexes = [frame.lines.index(entry.lines[0]) for entry in rows]
    differing = [c for c in frame.columns if len({c.cells[row] for row in indexes}) > 1]
    labels = hinted(differing, "section")[:1]
    if not differing and overlap != "add":
        return False
    if not labels and overlap is None:
        cause = f"{quote(first.name)} has {len(rows)} rows, which may be sections"
        answers = [
            Reply("sections, whose seats add up", {"overlap": ["add"]}),
            Reply("one class, with the first row's seats", {"overlap": ["first"]}),
        ]
        raise Question(cause, answers, frame.file, rows[1].lines[0])
    sections: dict[object, list[Entry]] = {}
    for row, entry in zip(indexes, rows, strict=True):
        key = 0 if overlap == "first" else labels[0].cells[row] if labels else row
        sections.setdefault(key, []).append(entry)
    if used:
        first.sections = tuple(
            tuple(m for e in own for m in e.sections[0]) for own in sections.values()
        )
    if len(sections) > 1:
        first.numbers["seats"] = sum(
            int(own[0].numbers.get("seats", 0)) for own in sections.values()
        )
        clashes = ", and clashes only if all do" * (len(set(first.sections)) > 1)
        frame.note(f"{quote(first.name)} has the seats of its {len(sections)} sections{clashes}")
    return len(sections) > 1
