"""One item, as a row of a table gives it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from seqalloc.base.numbers import Number
from seqalloc.formats.tables.cells.columns import joined_cells, key_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.meetings import Meeting
from seqalloc.formats.tables.cells.numerals import is_blank
from seqalloc.formats.tables.layout import LOG
from seqalloc.sports.players import Player, nameless_player, players_in, without_bye
from seqalloc.sports.positions import positions_in


@dataclass(slots=True)
class Entry:
    """One item. `numbers` are by role, or by header for the columns that agents follow."""

    name: str
    positions: tuple[str, ...] = ()
    team: str = ""
    numbers: dict[str, Number] = field(default_factory=dict)
    identifier: str = ""
    owner: str = ""
    lines: list[int] = field(default_factory=list)
    sections: tuple[tuple[Meeting, ...], ...] = ()

    @property
    def group(self) -> str:
        return self.positions[0] if self.positions else ""

    @property
    def description(self) -> str:
        details = " ".join(filter(None, [self.group, self.team]))
        return f"{self.name} ({details})" if details else self.name


def bare_entries(frame: Frame) -> list[Entry]:
    """Each row's name, positions, team, id and owner."""
    roles = frame.chosen

    def texts(role: str, joint: str = " ") -> Sequence[str]:
        return joined_cells(roles.get(role, ()), joint) or [""] * len(frame.lines)

    names, teams = texts("name"), texts("team")
    is_sport = frame.layout.shape == LOG or roles.keys() & {"adp", "points", "rank", "position"}
    players = players_in(names, has_teams=any(teams)) if is_sport else map(Player, names)
    rows = zip(
        frame.lines,
        players,
        teams,
        texts("position", ","),
        texts("group"),
        texts("id"),
        texts("owner"),
        strict=True,
    )
    entries = []
    for line, player, own_team, place, group, identifier, owner in rows:
        name, team = player.name, without_bye(own_team) or player.team
        given = positions_in(place or player.positions) or (group,)
        positions = tuple(position for position in given if not is_blank(position))
        if not name:
            name, positions = nameless_player(positions, team)
        owner = "" if is_blank(owner) else owner
        entries.append(Entry(name, positions, team, {}, key_of(identifier), owner, [line]))
    return entries
