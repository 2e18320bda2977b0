"""The layout of a draft's log: which columns name the picks, and which put them in order."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import permutations

from seqalloc.base.errors import flag
from seqalloc.formats.names import spelling_of, words_of
from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW, MOST, NEARLY_ALL, share_of
from seqalloc.formats.tables.cells.body import frame_of
from seqalloc.formats.tables.cells.columns import Column, joined_cells, listed
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import SAMPLE, SMALL_SAMPLE, Table
from seqalloc.formats.tables.detect import identities
from seqalloc.formats.tables.detect.header_row import with_header
from seqalloc.formats.tables.detect.headers import (
    header_words,
    hinted,
    hints_of,
    is_about,
    is_titled,
)
from seqalloc.formats.tables.detect.profile import stamps
from seqalloc.formats.tables.detect.roles import Finding, any_of, assign
from seqalloc.formats.tables.layout import LOG, Layout, Shape
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.log import dotted_turns, is_pick_number, turns_in, whole_numbers
from seqalloc.sports.players import players_in
from seqalloc.sports.positions import is_position
from seqalloc.sports.spellings import is_team, team_key

_ROUND = re.compile(r"r(?:ou|u|o)?n?d?[ea]?\W*\d", re.IGNORECASE)


def is_log_header(line: str) -> bool:
    """Whether a line heads a table of picks, and is no pick itself."""
    cells = (cell for cell in re.split(r"[,;\t|]", line) if not re.search("[0-9]", cell))
    return any(is_titled(Column(0, cell, []), "name", "turn") for cell in cells)


def log_frame(table: Table, stated: Layout, pool: Sequence[Entry], seats: int) -> Frame:
    keys = {name.casefold() for entry in pool for name in (entry.name, *entry.name.split())}
    frame = frame_of(table, with_header(table, stated, keys), keys)
    known, ids = {spelling_of(entry.name).key for entry in pool}, {e.identifier for e in pool}
    surnames = {word for entry in pool for word in words_of(entry.name)[1:] if word.isalpha()}

    def lists_picks(cells: list[str]) -> bool:
        """A column of real teams also names items, as each stands for its defence."""
        names = [player.name for player in players_in(list(filter(None, cells[:SAMPLE])))]
        share = share_of(
            lambda n: spelling_of(n).key in known or surnames & {*words_of(n)[1:]}, names
        )
        return share >= MOST >= share_of(is_team, names)

    if board := _board(frame, lists_picks, seats):
        return board
    log = assign(frame.having(shape=LOG), name=partial(identities.names, known=known))
    with_ids = [column for column in frame.chosen.get("id", frame.free) if column.share(ids) > MOST]
    with_ids.sort(key=lambda c: (c.variety < 1, not is_about(c, "id"), -c.share(ids)))
    if with_ids and not lists_picks(joined_cells(log.chosen.get("name", ()))):
        log = frame.having(shape=LOG).giving(id=with_ids[:1])
    if not (names := log.chosen.get("name") or log.chosen.get("id")):
        raise log.refusal(
            "no column of names was found", f"use {log.option('column', 'name=HEADER')}"
        )
    return assign(
        log if log.chosen.get("turn") == [] else _with_order(log, names, seats),
        position=identities.positions,
        team=partial(_real_teams, known={team_key(entry.team) for entry in pool} - {""}),
        keeper=lambda each: hinted(each.free, "keeper")[:1],
        roster=lambda each: hinted(each.free, "roster")[:1],
    )


def _board(frame: Frame, lists_picks: Callable[[list[str]], bool], seats: int) -> Frame | None:
    """A grid of picks: several columns name items, and no two the same."""
    stated, named = frame.layout.shape, frame.chosen.get("name", [])
    columns = named or [column for column in frame.free[:SAMPLE] if lists_picks(column.cells)]
    cells = [cell for column in columns for cell in column.sample]
    is_grid = len(columns) > 1 and len(set(cells)) > NEARLY_ALL * len(cells)
    is_log = stated == LOG or named or any(is_titled(column, "name") for column in columns)
    if not columns or (stated.kind != "board" and (is_log or not is_grid)):
        return None
    if len(columns) != seats and not named:  # a team may have no pick yet, or none from the pool
        rest = [
            c for c in frame.free if c.index >= columns[0].index and c.kind in ("text", "empty")
        ]
        rest = [column for column in rest if column.index <= columns[-1].index or not column.sample]
        columns = [c for c in rest if not (c.mostly(is_position) or c.mostly(is_team))] or columns
    labels = [column for column in frame.free if column.index < columns[0].index][:1]
    has_teams_down = len(columns) != seats or any(
        c.kind == "text" and not c.mostly(_ROUND.match) for c in labels
    )
    is_by_row = all(_ROUND.match(c.title) for c in columns) or (
        len(frame.lines) == seats and has_teams_down
    )
    if not (stated.arrangement or is_by_row) and all(is_about(c, "turn") for c in columns):
        raise frame.question(
            "this board's columns count picks, and may not be teams",
            frame.answer("a team in each column", shape="board-by-column"),
            frame.answer("each round from left to right", shape="board-long"),
        )
    shape = Shape("board", stated.arrangement or ("by-row" if is_by_row else "by-column"))
    return frame.having(shape=shape).giving(
        name=columns, agent=labels if shape[1] == "by-row" else []
    )


def _real_teams(frame: Frame, known: set[str]) -> list[Column]:
    """A log's "team" is often the one that picks, so the cells must be teams of the pool."""

    def is_real(cell: str) -> bool:
        return team_key(cell) in known or (is_team(cell) and len(cell) <= COUPLE)

    return [column for column in frame.free if column.mostly(is_real)][:1]


def _with_order(frame: Frame, names: Sequence[Column], seats: int) -> Frame:
    """No `turn`, `slot` or `timestamp` means that the rows are in order."""
    log = assign(
        frame,
        round=lambda each: list(filter(whole_numbers, hinted(each.free, "round")))[:1],
        slot=lambda each: [column for column in each.free if _is_slot(column, seats)][:1],
        turn=partial(_turns, seats=seats),
    )
    if log.column("turn") or (log.column("round") and log.column("slot")):
        return log
    if seats < len(set(joined_cells(names))) < AS_A_RULE * len(log.lines):
        raise log.repeated(names, "most names come again, as in a log of several drafts")
    _check_rows_are_in_order(log, seats)
    rounds = whole_numbers(column) if (column := log.column("round")) else []
    if rounds != sorted(rounds) and not stamps(log):
        cause = "the rows are not in the order of their rounds, and no column numbers the picks"
        raise log.refusal(cause, f"name one with {flag('column', 'turn=HEADER')}")
    return assign(frame, timestamp=stamps)


def _is_slot(column: Column, seats: int) -> bool:
    """A team's place in the first round."""
    slots = (
        whole_numbers(column) if {"slot", "order", "seat"} & {*header_words(column.title)} else []
    )
    return bool(slots) and 0 < min(slots) <= max(slots) <= seats


def _turns(frame: Frame, seats: int) -> Finding:
    """By a header, or as `2.03`. Else they are the numbers from 1 to the number of rows."""
    turns = {
        column: turns_in(column, frame.column("round"), seats) for column in frame.free[:SAMPLE]
    }
    titled = hinted(frame.free, "turn")
    found = [column for column in titled if turns.get(column)]
    found += [
        column for column in turns if not hints_of(column.title) and dotted_turns(column, seats)
    ]
    found.sort(key=lambda column: len(set(turns[column])) < len(frame.lines))
    if found or (frame.column("round") and frame.column("slot")):
        return found[:1]
    if any(column.mostly(is_pick_number) for column in titled):
        return titled[:1]  # reading will name the cells that are no numbers
    counters = {
        (*own,): c for c, own in turns.items() if sorted(own) == [*range(1, len(frame.lines) + 1)]
    }
    found = list(counters.values())
    return any_of("turn", "the pick numbers are not clear", found) if len(found) > 1 else found


def _check_rows_are_in_order(frame: Frame, seats: int) -> None:
    """Ask about columns that nearly number the picks, alone or as round and place."""
    count = len(frame.lines)
    columns = [c for c in frame.free if whole_numbers(c) and not is_about(c, "adp", "rank")]
    pairs = [
        p for p in permutations(columns[:SMALL_SAMPLE], 2) if max(whole_numbers(p[0])) <= seats
    ]
    for column, *rounds in [*([column] for column in columns), *pairs] if count > COUPLE else ():
        turns = turns_in(column, next(iter(rounds), None), seats)
        leading = whole_numbers([*rounds, column][0])
        has_few_gaps = min(turns) == 1 and max(turns) - count <= FEW * count + 1
        if len(set(turns)) == count and has_few_gaps and leading != sorted(leading):
            typed = list(map(frame.naming, ("turn", "round"), (column, *rounds)))
            replies = (
                frame.answer("that order", column=typed),
                frame.answer("the rows'", column="turn="),
            )
            raise frame.question(f"{listed([*rounds, column])} may order the picks", *replies)
