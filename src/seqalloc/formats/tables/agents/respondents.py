"""Who the rows of a table are: their names, second submissions, turns and seats."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

from seqalloc.base import sizes
from seqalloc.base.errors import flag, quote, some
from seqalloc.formats.names import words_of
from seqalloc.formats.tables.cells.columns import Column, hinted, name_parts
from seqalloc.formats.tables.cells.dates import Moment, moments
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_blank, is_numeral
from seqalloc.formats.tables.cells.words import asks_who

_NAME_WORDS = 6  # the first hints of "identity" are words for a name


def is_bookkeeping(column: Column) -> bool:
    """Whether a column is about the respondent or the form, and not about items."""
    return (
        column.kind in ("date", "email")
        or column.is_titled("stamp", "identity", "agent", "total", "remark", "first", "last")
        or asks_who(column.title)
    )


def agent_columns(frame: Frame, used: Collection[Column]) -> list[Column]:
    """The column that names the agents, or the two for their first and last names."""
    if "agent" in frame.chosen:
        return frame.chosen["agent"]
    taken = {*used, *frame.chosen.get("ignore", ()), *frame.chosen.get("picks", ())}
    free = [c for c in frame.columns if c not in taken and _has_names(c)]
    identities = [c for c in hinted(free, "identity") if c.is_titled("identity")]
    names = [c for c in identities if c.hints["identity"] < _NAME_WORDS]
    parts = name_parts(free)
    names = [c for c in names if c not in parts or len(set(c.cells)) == len(c.cells)]
    candidates = [[column] for column in hinted(free, "agent") + names]
    candidates += [parts] * bool(parts)
    candidates += [[column] for column in free if asks_who(column.title)]
    candidates += [[column] for column in identities]
    if candidates:
        varied = (each for each in candidates if each[1:] or each[0].variety > 0.5)
        is_personal = candidates[0][0].is_titled("agent") or candidates[0][0] in names
        if found := next(varied, candidates[0] if is_personal else None):
            return found
    start = min((column.index for column in used), default=len(frame.columns))
    unknown = [
        column
        for column in free
        if column.kind != "date" and column.variety > 0.5 and column.fullness > 0.5
        if column.kind == "email" or (column.index < start and not column.hints.keys() & {"trait"})
        if column.kind != "number" or column is free[0] or _holds_ids(column)
    ]
    unknown.sort(
        key=lambda column: (column.variety < 0.9, column.kind == "number" and column.counts_rows)
    )
    return unknown[:1]


def _holds_ids(column: Column) -> bool:
    """Long numbers of one length, and not round as amounts are."""
    lengths = set(map(len, column.sample))
    is_round = column.mostly(lambda cell: cell.endswith("0"))
    return (
        column.is_whole
        and len(lengths) == 1
        and min(lengths) > 3
        and not is_round
        and max(column.numbers) > 2100
    )


def _has_names(column: Column) -> bool:
    return any(cell.lower() not in ("", "anonymous") for cell in column.cells[:1000])


def named_rows(frame: Frame, labels: Sequence[Column]) -> dict[str, int]:
    """Each agent's row. A later submission takes the place of the first."""
    sizes.check_size("agents", len(frame.lines), sizes.MAX_AGENTS)
    if not labels:
        return {str(row + 1): row for row in range(len(frame.lines))}
    names = [" ".join(parts).strip() for parts in zip(*(c.cells for c in labels), strict=True)]
    if nameless := [line for line, name in zip(frame.lines, names, strict=True) if not name]:
        raise frame.refusal(
            [(line, "an agent has no name") for line in nameless],
            f"name it, or number all with {flag('column', frame.wishes.prefix + 'agent=')}",
        )
    stamp, email = stamp_column(frame), _email_column(frame)
    people: dict[tuple[str, str], list[int]] = {}
    for row, name in enumerate(names):
        address = email.cells[row].casefold() if email and "@" in email.cells[row] else ""
        key = (" ".join(words_of(name)) or name) if stamp or email else name
        people.setdefault((address, "" if address else key), []).append(row)
    again = [rows for rows in people.values() if rows[1:]]
    if again:
        _check_are_submissions(frame, labels, names, again)
    latest = {rows[0]: latest_row(frame, stamp, rows) for rows in again}
    if dropped := [frame.lines[row] for rows in again for row in rows if row != latest[rows[0]]]:
        who = some(names[row] for row in latest)
        frame.note(f"replaced by a later submission of {who}", sorted(dropped))
    return _told_apart(frame, names, {rows[0]: key[0] for key, rows in people.items()}, latest)


def _email_column(frame: Frame) -> Column | None:
    """An address that most rows share is a teacher's, and tells no one apart."""
    columns = (column for column in frame.columns if column not in frame.chosen.get("ignore", ()))
    return next((c for c in columns if c.kind == "email" and c.variety > 0.5), None)


def _check_are_submissions(
    frame: Frame, labels: Sequence[Column], names: Sequence[str], again: Sequence[Sequence[int]]
) -> None:
    """`again` has the rows of each agent that has several."""
    numbered = frame.answer("an agent in each row", column="agent=")
    is_common = 2 * sum(map(len, again)) > len(names) > 5
    if is_common and (divided := frame.divided(labels, "most agents have several rows", numbered)):
        raise divided
    if email := _email_column(frame):
        for first, *later in again:
            if other := next((names[r] for r in later if not _alike(names[first], names[r])), None):
                replies = [
                    frame.answer("one agent", column=frame.naming("agent", [email])),
                    frame.answer("two", column=frame.naming("ignore", [email])),
                ]
                cause = f"{quote(names[first])} and {quote(other)} gave one address"
                raise frame.question(cause, replies)
    elif not stamp_column(frame):
        lines = frame.lines
        faults = [
            (lines[row], f"agent {quote(names[row])} comes again, after line {lines[first]}")
            for first, row, *_ in again
        ]
        long = frame.answer("a row for each agent and item", shape="long")
        offers = (f"for {r.meaning} use {r.typed}" for r in [numbered, *[long] * is_common])
        raise frame.refusal(faults, f"keep one, or {', or '.join(offers)}")


def _alike(first: str, second: str) -> bool:
    """As `Ada L.` and `ada lovelace` are. Numbers that a form gives its responses say nothing."""
    pairs = zip(words_of(first), words_of(second), strict=False)
    return first.isdecimal() or all(a.startswith(b) or b.startswith(a) for a, b in pairs)


def _told_apart(
    frame: Frame, names: Sequence[str], addresses: dict[int, str], latest: dict[int, int]
) -> dict[str, int]:
    """People of one name get their addresses added to it."""
    seen: dict[str, int] = {}
    namesakes = {names[row] for row in addresses if seen.setdefault(names[row], row) != row}
    if namesakes:
        frame.note(f"agents that share a name are told apart by address: {some(sorted(namesakes))}")
    return {
        f"{names[row]} ({address})" if names[row] in namesakes else names[row]: latest.get(row, row)
        for row, address in addresses.items()
    }


def stamp_column(frame: Frame) -> Column | None:
    """The time of submission. Dates without a time of day, if spread out, may be birthdays."""
    stamps = (
        column
        for column in frame.columns
        if column.is_titled("stamp") or (column.kind == "date" and _are_stamps(column.sample))
    )
    return next((c for c in stamps if c not in frame.chosen.get("ignore", ())), None)


def _are_stamps(cells: Sequence[str]) -> bool:
    months = ([12 * year + month for year, month, *_ in read.values()] for read in moments(cells))
    return bool(re.search(r"[ T]\d\d?[:.]\d\d", cells[0])) or any(
        len(each) > 3 and max(each) - min(each) <= 1 for each in months
    )


def latest_row(frame: Frame, stamp: Column | None, rows: Sequence[int]) -> int:
    """By the timestamps where they settle it, and else by the order of the rows."""
    cells = [stamp.cells[row] for row in rows] if stamp else []
    readings = moments([*cells, *stamp.sample]) if stamp else []
    latest = {
        max(zip(map(read.__getitem__, cells), rows, strict=True))[1]
        for read in readings
        if read.keys() >= {*cells}
    }
    return latest.pop() if len(latest) == 1 else rows[-1]


def turns_of(frame: Frame, rows: dict[str, int]) -> dict[str, int] | None:
    """Each agent's number of turns, from the column that the options name."""
    for column in frame.chosen.get("picks", ())[:1]:
        numbers = frame.numerals.read(column.cells)
        counts = {agent: numbers.get(column.cells[row]) for agent, row in rows.items()}
        if faults := [
            (
                frame.lines[rows[agent]],
                f"{quote(column.cells[rows[agent]])} under {column} is no count",
            )
            for agent, count in counts.items()
            if count is None or not 0 <= count <= sizes.MAX_TURNS or count != int(count)
        ]:
            raise frame.refusal(faults, "give each agent a whole number of picks")
        return {agent: int(count or 0) for agent, count in counts.items()}
    return None


def seat_ranks_of(frame: Frame, rows: dict[str, int], is_falling: bool) -> dict[str, int] | None:
    """Each agent's place by the column that the options name, from 0, and equal for ties."""
    for column in frame.chosen.get("order", ())[:1]:
        cells = {agent: column.cells[row] for agent, row in rows.items()}
        keys = _sort_keys(frame, column)
        if faults := [
            (frame.lines[rows[agent]], f"{quote(cell)} under {column} is not a {column.kind}")
            for agent, cell in cells.items()
            if cell not in keys and not is_blank(cell)
        ]:
            raise frame.refusal(faults, "correct it, or leave it empty to seat the agent last")
        ordered = sorted(
            {keys[cell] for cell in cells.values() if cell in keys}, reverse=is_falling
        )
        places = {key: place for place, key in enumerate(ordered)}
        if blank := [agent for agent, cell in cells.items() if cell not in keys]:
            frame.note(f"agents with nothing under {column} are seated last: {some(blank)}")
        if column.kind not in ("number", "date"):
            first = sorted({*cells.values()} & keys.keys(), key=lambda cell: places[keys[cell]])
            frame.note(f"{column} holds text, so agents are seated by its spelling: {some(first)}")
        return {a: places[keys[cell]] if cell in keys else len(places) for a, cell in cells.items()}
    return None


def _sort_keys(frame: Frame, column: Column) -> dict[str, Any]:
    cells = [cell for cell in column.cells if not is_blank(cell)]
    if column.kind == "date":
        return _in_time(frame, column, moments(cells))
    if column.kind == "number" and column.mostly(is_numeral):
        return {cell: n for cell, n in frame.numerals.read(cells).items() if n is not None}
    # Year 10 comes after Year 9.
    return {c: re.sub("[0-9]+", lambda digits: digits[0].zfill(30), c.casefold()) for c in cells}


def _in_time(frame: Frame, column: Column, readings: list[dict[str, Moment]]) -> dict[str, Moment]:
    """1/2/2026 may have its day or its month first. A form's rows are in order of time."""
    if len({tuple(sorted(read, key=read.__getitem__)) for read in readings}) > 1:
        readings = [read for read in readings if all(a <= b for a, b in pairwise(read.values()))]
    if not readings:
        cause = f"the dates under {column} may have the day or the month first"
        raise frame.refusal([(frame.lines[0], cause)], "write them as 2026-01-31")
    return readings[0]
