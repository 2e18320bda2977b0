"""Who the rows of a table are: their names and second submissions."""

from collections import Counter
from collections.abc import Sequence

from seqalloc.base import sizes
from seqalloc.base.errors import quote, some
from seqalloc.formats.names import words_of
from seqalloc.formats.tables.cells.columns import HANDFUL, MOST, Column, joined_cells
from seqalloc.formats.tables.cells.dates import moments
from seqalloc.formats.tables.cells.frame import Frame


def named_rows(frame: Frame, answers: Sequence[Column] = ()) -> dict[str, int]:
    """Each agent's row. A later submission takes the place of the first."""
    sizes.check_size("agents", len(frame.lines), sizes.MAX_AGENTS)
    if not (labels := frame.chosen.get("agent")):
        return {str(row + 1): row for row in range(len(frame.lines))}
    names = joined_cells(labels)
    _check_nameless(frame, names, answers)
    email = frame.column("email")
    is_form = email or frame.column("timestamp")
    people: dict[tuple[str, str], list[int]] = {}
    for row, name in enumerate(names):
        if name and email and "@" in email.cells[row]:
            people.setdefault((email.cells[row].casefold(), ""), []).append(row)
        elif name:
            key = " ".join(words_of(name)) if is_form else name
            people.setdefault(("", key or name), []).append(row)
    again = [rows for rows in people.values() if len(rows) > 1]
    if again:
        _check_are_submissions(frame, names, again)
    latest = {rows[0]: latest_row(frame, rows) for rows in again}
    if dropped := [frame.lines[row] for rows in again for row in rows if row != latest[rows[0]]]:
        who = some(names[row] for row in latest)
        frame.note(f"replaced by a later submission of {who}", sorted(dropped))
    return _told_apart(frame, names, {rows[0]: key[0] for key, rows in people.items()}, latest)


def _check_nameless(frame: Frame, names: Sequence[str], answers: Sequence[Column]) -> None:
    nameless = [row for row, name in enumerate(names) if not name]
    if answered := [
        row for row in nameless if not answers or any(column.cells[row] for column in answers)
    ]:
        raise frame.refusal(
            [(frame.lines[row], "an agent has no name") for row in answered],
            f"name it, or number all with {frame.option('column', 'agent=')}",
        )
    if nameless:
        lines = [frame.lines[row] for row in nameless]
        frame.note("skipped, as there is neither a name nor an answer", lines, minor=True)


def _check_are_submissions(
    frame: Frame, names: Sequence[str], again: Sequence[Sequence[int]]
) -> None:
    """`again` has the rows of each agent that has several."""
    numbered = frame.answer("an agent in each row", column="agent=")
    is_common = len(names) > HANDFUL and sum(map(len, again)) > MOST * len(names)
    cause = "most agents have several rows"
    if is_common and (divided := frame.divided(frame.chosen["agent"], cause, numbered)):
        raise divided
    if email := frame.column("email"):
        for first, *later in again:
            if other := next((names[r] for r in later if not _alike(names[first], names[r])), None):
                replies = [
                    frame.answer("one agent", column=frame.naming("agent", [email])),
                    frame.answer("two", column=frame.naming("ignore", [email])),
                ]
                cause = f"{quote(names[first])} and {quote(other)} gave one address"
                raise frame.question(cause, replies)
    elif not frame.column("timestamp"):
        lines = frame.lines
        faults = [
            (lines[row], f"agent {quote(names[row])} comes again, after line {lines[first]}")
            for first, row, *_ in again
        ]
        replies = [numbered]
        if is_common:
            replies.append(frame.answer("a row for each agent and item", shape="long"))
        offers = ", or ".join(f"for {reply.meaning} use {reply.typed}" for reply in replies)
        raise frame.refusal(faults, f"keep one, or {offers}")


def _alike(first: str, second: str) -> bool:
    """As `Ada L.` and `ada lovelace` are. Numbers that a form gives its responses say nothing."""
    pairs = zip(words_of(first), words_of(second), strict=False)
    return first.isdecimal() or all(a.startswith(b) or b.startswith(a) for a, b in pairs)


def _told_apart(
    frame: Frame, names: Sequence[str], addresses: dict[int, str], latest: dict[int, int]
) -> dict[str, int]:
    """People of one name get their addresses added to it."""
    namesakes = {name for name, count in Counter(names[r] for r in addresses).items() if count > 1}
    if namesakes:
        frame.note(f"agents that share a name are told apart by address: {some(sorted(namesakes))}")
    return {
        f"{names[row]} ({address})" if names[row] in namesakes else names[row]: latest.get(row, row)
        for row, address in addresses.items()
    }


def latest_row(frame: Frame, rows: Sequence[int]) -> int:
    """By the timestamps where they settle it, and else by the order of the rows."""
    if not (stamp := frame.column("timestamp")):
        return rows[-1]
    cells = [stamp.cells[row] for row in rows]
    latest = {
        max(zip(map(read.__getitem__, cells), rows, strict=True))[1]
        for read in moments([*cells, *stamp.sample])
        if read.keys() >= {*cells}
    }
    return latest.pop() if len(latest) == 1 else rows[-1]
