"""One item, as a row of a table gives it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from seqalloc.base.numbers import Number
from seqalloc.formats.tables.cells.columns import key_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.items.identities import Roles
from seqalloc.formats.tables.items.meetings import Meeting
from seqalloc.formats.tables.items.rows import split_names
from seqalloc.sports.football import is_team, position_key, team_key
from seqalloc.sports.positions import positions_in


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
        if not name and positions[:1] == ("D",) and is_team(team):
            positions = ("DST",)
        if not name and positions and position_key(positions[0]) == "DST" and team_key(team):
            name = f"{team} DST"
        entries.append(Entry(name, positions, team, {}, key_of(identifier), [line]))
    return entries
