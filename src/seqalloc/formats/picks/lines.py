"""Text from a draft room, where a pick may have several lines, and rounds have headings."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from seqalloc.formats.picks.pool import Pool
from seqalloc.formats.tables.read.log import LogRow
from seqalloc.model.turns import team_count, turn_at
from seqalloc.sports.spellings import defence_of

_HEADING = re.compile(r"(?i)[^\w,;\t]*round\s*([0-9]{1,3})[^\w,;\t]*")
_ROUND_AND_PICK = re.compile(
    r"(?i)(?:R|Rd\.?|Round) ?([0-9]{1,3})[\s,:–—-]*(?:P|Pk\.?|Pick) ?#?([0-9]{1,3})\b[\s,:–—-]*"
)
_NUMBER = re.compile(r"(?i)(?:pick\s*)?#?([0-9]{1,5})(?:\.([0-9]{1,3}))?[.):,]?\s+(?=\S)")
_NEW_WITH_GROUP = re.compile(r"(\+.+),\s*([^,\s]+)")


class _Line(NamedTuple):
    """A caption is a line such as `R1, P2 - Team 4`. It has a turn, and a team or a player."""

    row: LogRow
    is_caption: bool = False


def has_headings(pool: Pool, lines: Sequence[str]) -> bool:
    """Whether a round's heading or a caption is among the lines, so that not each is a pick."""
    marked = (line for line in lines if _HEADING.fullmatch(line) or _ROUND_AND_PICK.match(line))
    return any(not pool.finder.matches(line) for line in marked)


def rows_in(pool: Pool, lines: Sequence[str]) -> list[LogRow]:
    """A row for each pick. Captions stand under their players, or else all above them."""
    read = list(_read(pool, lines))
    if read and read[0].is_caption and not read[-1].is_caption:
        return _under_captions(pool, read)
    rows: list[LogRow] = []
    for row, is_caption in read:
        if is_caption and rows and _is_caption_of(pool, row, rows[-1]):
            rows[-1] = rows[-1]._replace(turn=row.turn)
        else:
            rows.append(row)
    return rows


def _is_caption_of(pool: Pool, caption: LogRow, above: LogRow) -> bool:
    """Under a title, as opposed to a player, a caption that names a player is the pick itself."""
    if above.turn is not None:
        return False
    return pool.names_a_pick(above.name) or not pool.names_a_pick(caption.name)


def _under_captions(pool: Pool, read: Sequence[_Line]) -> list[LogRow]:
    """A caption that is a pick itself stays one, so that no pick is dropped as a team's name."""
    rows: list[LogRow] = []
    follows_caption = False
    for row, is_caption in read:
        if follows_caption and row.turn is None and not pool.names_a_pick(rows[-1].name):
            rows[-1] = row._replace(turn=rows[-1].turn)
        else:
            rows.append(row)
        follows_caption = is_caption
    return rows


def _read(pool: Pool, lines: Sequence[str]) -> Iterator[_Line]:
    teams, round_number = team_count(pool.draft.order), 1
    for number, line in _with_details_joined(pool, lines).items():
        if pool.finder.matches(line):
            yield _Line(LogRow(None, line, (), "", number))
        elif heading := _HEADING.fullmatch(line):
            round_number = int(heading[1])
        elif caption := _ROUND_AND_PICK.match(line):
            turn = turn_at(int(caption[1]), int(caption[2]), teams)
            yield _Line(_row(turn, line[caption.end() :] or line, number), is_caption=True)
        elif names := _names_listed(pool, line):
            yield from (_Line(_row(None, name, number)) for name in names)
        elif found := _NUMBER.match(line):
            yield _Line(_row(_turn_of(found, round_number, teams), line[found.end() :], number))
        else:
            yield _Line(_row(None, line, number))


def _with_details_joined(pool: Pool, lines: Sequence[str]) -> dict[int, str]:
    """The lines by their numbers. One such as `RB - ATL` goes with the name above it."""
    joined: dict[int, str] = {}
    for number, line in enumerate(lines, 1):
        if joined and pool.is_details(line):
            joined[next(reversed(joined))] += f" {line}"
        elif line:
            joined[number] = line
    return joined


def _names_listed(pool: Pool, line: str) -> list[str]:
    """The names, if commas part several."""
    names = pool.finder.split(line)
    has_team = any(map(defence_of, names))  # in `Bo Elm, KC`, the team is no second pick
    is_list = len(names) > 1 and not has_team and all(map(pool.finder.matches, names))
    return names if is_list else []


def _turn_of(number: re.Match[str], round_number: int, teams: int) -> int:
    """`2.05` is the fifth pick of round 2, as is `5.` under its heading. `17.` counts all picks."""
    if number[2]:
        return turn_at(int(number[1]), int(number[2]), teams)
    count = int(number[1])
    return turn_at(round_number, count, teams) if 1 <= count <= teams else count


def _row(turn: int | None, text: str, line: int) -> LogRow:
    if new := _NEW_WITH_GROUP.fullmatch(text):
        return LogRow(turn, new[1], (new[2],), "", line)
    return LogRow(turn, text, (), "", line)
