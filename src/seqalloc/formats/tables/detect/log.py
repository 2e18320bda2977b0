"""The layout of a draft's log: which columns name the picks, and which put them in order."""

import re
from collections.abc import Collection, Sequence
from itertools import permutations

from seqalloc.base.errors import flag
from seqalloc.formats.names import spelling_of, words_of
from seqalloc.formats.tables.cells.columns import (
    AS_A_RULE,
    COUPLE,
    FEW,
    MOST,
    NEARLY_ALL,
    Column,
    Roles,
    joined_cells,
    listed,
    share_of,
)
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.detect.asking import which
from seqalloc.formats.tables.detect.headers import header_words, hinted, hints, is_about, is_titled
from seqalloc.formats.tables.detect.identities import identifying_roles, unused
from seqalloc.formats.tables.detect.respondents import stamp_columns
from seqalloc.formats.tables.layout import LOG, Shape
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import dotted_turns, is_pick_number, turns_in, whole_numbers
from seqalloc.sports.players import players_in
from seqalloc.sports.positions import is_position
from seqalloc.sports.spellings import is_team, team_key

_ROUND = re.compile(r"r(?:ou|u|o)?n?d?[ea]?\W*\d", re.IGNORECASE)


def with_log_layout(frame: Frame, pool: Sequence[Entry], seats: int) -> Frame:
    known = {spelling_of(entry.name).key for entry in pool}
    surnames = {word for entry in pool for word in words_of(entry.name)[1:]}
    if board := _board(frame, known, surnames, seats):
        return board
    roles = identifying_roles(frame, known)
    has_names = _lists_picks(Column(0, "", joined_cells(roles["name"])), known, surnames)
    if not has_names and (ids := _id_column(frame, pool)):
        roles |= {"name": [], "id": ids}
    names = roles["name"] or roles["id"]
    roles |= _ordering_roles(frame, names, seats)
    roles["position"] = [c for c in roles["position"] if c not in roles["turn"]]
    if "team" not in frame.chosen:
        roles["team"] = _team_column(unused(frame, roles) + roles["team"], pool)
    for role in ("keeper", "roster"):
        roles[role] = frame.chosen.get(role, hinted(frame.free, role)[:1])
    return frame.settled(LOG, roles)


def _board(
    frame: Frame, known: Collection[str], surnames: Collection[str], seats: int
) -> Frame | None:
    """A grid of picks: several columns name items, and no two the same."""
    stated, columns = frame.layout.shape, frame.chosen.get("name", [])
    if stated == LOG or (columns and stated.kind != "board"):
        return None
    if not columns:
        columns = [c for c in frame.free[:SAMPLE] if _lists_picks(c, known, surnames)]
        cells = [cell for column in columns for cell in column.sample]
        is_grid = len(columns) > 1 and len(set(cells)) > NEARLY_ALL * len(cells)
        is_titled_log = any(is_titled(column, "name") for column in columns)
        if stated.kind != "board" and (is_titled_log or not is_grid):
            return None
        if not columns:
            raise frame.refusal([(frame.top_line, "no column names the items")], "check the file")
        if len(columns) != seats:
            columns = _with_gaps(frame, columns)
    labels = [column for column in frame.free if column.index < columns[0].index][:1]
    arrangement = stated.arrangement or _arrangement(frame, columns, labels, seats)
    roles = {"name": columns, "agent": labels if arrangement == "by-row" else []}
    return frame.settled(Shape("board", arrangement), roles)


def _lists_picks(column: Column, known: Collection[str], surnames: Collection[str]) -> bool:
    """A column of real teams also names items, as each stands for its defence."""

    def is_pick(cell: str) -> bool:
        has_surname = any(word in surnames and word.isalpha() for word in words_of(cell)[1:])
        return has_surname or spelling_of(cell).key in known

    names = [player.name for player in players_in(column.sample)]
    return share_of(is_pick, names) >= MOST and not column.mostly(is_team)


def _with_gaps(frame: Frame, columns: Sequence[Column]) -> list[Column]:
    """A team may have no pick yet, or none from the pool."""
    return [
        column
        for column in frame.free
        if column.index >= columns[0].index and column.kind in ("text", "empty")
        if column.index <= columns[-1].index or not column.sample
        if not (column.mostly(is_position) or column.mostly(is_team))
    ]


def _arrangement(
    frame: Frame, columns: Sequence[Column], labels: Sequence[Column], seats: int
) -> str:
    """Where the teams are. In a `long` board, the picks simply run on from row to row."""
    has_rounds_across = all(_ROUND.match(column.title) for column in columns)
    has_teams_down = any(c.kind == "text" and not c.mostly(_ROUND.match) for c in labels)
    if has_rounds_across or (
        len(frame.lines) == seats and (has_teams_down or len(columns) != seats)
    ):
        return "by-row"
    if all(is_about(column, "turn") for column in columns):
        replies = [
            frame.answer("a team in each column", shape="board-by-column"),
            frame.answer("each round from left to right", shape="board-long"),
        ]
        raise frame.question("this board's columns count picks, and may not be teams", replies)
    return "by-column"


def _id_column(frame: Frame, pool: Sequence[Entry]) -> list[Column]:
    ids = {entry.identifier for entry in pool}
    found = [c for c in frame.chosen.get("id", frame.free) if c.share(ids) > MOST]
    return sorted(found, key=lambda c: (c.variety < 1, not is_about(c, "id"), -c.share(ids)))[:1]


def _team_column(columns: Sequence[Column], pool: Sequence[Entry]) -> list[Column]:
    """A log's "team" is often the one that picks, so the cells must be teams of the pool."""
    teams = {team_key(entry.team) for entry in pool} - {""}

    def is_real(cell: str) -> bool:
        return team_key(cell) in teams or (is_team(cell) and len(cell) <= COUPLE)

    return [column for column in columns if column.mostly(is_real)][:1]


def _ordering_roles(frame: Frame, names: Sequence[Column], seats: int) -> Roles:
    """No `turn`, `round` or `timestamp` means that the rows are in order."""
    if frame.chosen.get("turn") == []:
        return {"turn": []}
    free = [column for column in frame.free if column not in names]
    rounds = [c for c in frame.chosen.get("round", hinted(free, "round")) if whole_numbers(c)][:1]
    slots = frame.chosen.get("slot", [column for column in free if _is_slot(column, seats)][:1])
    roles = {"turn": [], "round": rounds, "slot": slots}
    free = [column for column in free if column not in rounds + slots]
    titled = frame.chosen.get("turn", hinted(free, "turn"))
    round_column = next(iter(rounds), None)
    numbered = {c: turns for c in titled if (turns := turns_in(c, round_column, seats))}
    if "turn" not in frame.chosen:
        numbered |= {c: turns for c in free if not hints(c) and (turns := dotted_turns(c, seats))}
    if numbered:
        return roles | {"turn": [max(numbered, key=lambda c: len({*numbered[c]}) == len(c.cells))]}
    if rounds and slots:
        return roles
    if "turn" in frame.chosen or any(column.mostly(is_pick_number) for column in titled):
        return roles | {"turn": titled[:1]}  # reading will name the cells that are no numbers
    if counter := _counter(frame, free, round_column, seats):
        return roles | {"turn": counter}
    _check_rows_are_in_order(frame, names, free, seats)
    stamps = stamp_columns(frame)
    if rounds and not stamps and sorted(whole_numbers(rounds[0])) != whole_numbers(rounds[0]):
        cause = "the rows are not in the order of their rounds, and no column numbers the picks"
        remedy = f"name one with {flag('column', 'turn=HEADER')}"
        raise frame.refusal([(frame.lines[0], cause)], remedy)
    return {"turn": [], "timestamp": stamps}


def _is_slot(column: Column, seats: int) -> bool:
    """A team's place in the first round."""
    is_worded = not {"slot", "order", "seat"}.isdisjoint(header_words(column.title))
    slots = whole_numbers(column) if is_worded else []
    return bool(slots) and 0 < min(slots) <= max(slots) <= seats


def _counter(
    frame: Frame, free: Sequence[Column], rounds: Column | None, seats: int
) -> list[Column]:
    """Under an unknown header, pick numbers are those from 1 to the number of rows."""
    counters = {
        tuple(turns): column
        for column in reversed(free)
        if sorted(turns := turns_in(column, rounds, seats)) == [*range(1, len(frame.lines) + 1)]
    }
    if len(counters) > 1:
        raise which(frame, "turn", list(counters.values()), "the pick numbers are not clear")
    return list(counters.values())


def _check_rows_are_in_order(
    frame: Frame, names: Sequence[Column], free: Sequence[Column], seats: int
) -> None:
    """Ask about columns that nearly number the picks, alone or as round and place."""
    count, distinct = len(frame.lines), len(set(joined_cells(names)))
    if seats < distinct < AS_A_RULE * count:
        raise frame.repeated(names, "most names come again, as in a log of several drafts")
    if count <= COUPLE:
        return
    columns = [c for c in free if whole_numbers(c) and not is_about(c, "adp", "rank")]
    trials: list[tuple[Column | None, Column]] = [(None, column) for column in columns]
    pairs = permutations(columns[:SMALL_SAMPLE], 2)
    trials += [pair for pair in pairs if max(whole_numbers(pair[1])) <= seats]
    for rounds, column in trials:
        turns, leading = turns_in(column, rounds, seats), whole_numbers(rounds or column)
        has_few_gaps = min(turns) == 1 and max(turns) - count <= FEW * count + 1
        if len(set(turns)) == count and has_few_gaps and leading != sorted(leading):
            roles = {"turn": column, "round": rounds} if rounds else {"turn": column}
            replies = [
                frame.answer("that order", column=[frame.naming(r, [c]) for r, c in roles.items()]),
                frame.answer("the rows' order", column="turn="),
            ]
            raise frame.question(f"{listed([*roles.values()][::-1])} may order the picks", replies)
