"""What people put in and around the rows of items: headings, blocks, and teams in names."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain

from seqalloc.base.errors import some
from seqalloc.formats.names import spelling_of
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.words import HEADING, counter_in
from seqalloc.sports.football import is_team
from seqalloc.sports.positions import is_position, position_called

_TEAM = r"(?P<team>(?!II+\b|IV\b)[A-Z]{2,3})"
_POSITIONS = r"(?P<positions>[1-3A-Z][A-Z/,0-9]{0,30})"
# What sites put after a name: team and bye; team and positions, in brackets or not.
_TAILS = [
    re.compile(rf"(?P<name>.+?){tail}")
    for tail in (
        rf"(?: {_TEAM})? \([0-9]*\)(?: O)?(?P<positions>)",
        rf" ?\((?P<team>[A-Z][A-Za-z]{{1,2}})(?: ?[-–,] ?| ){_POSITIONS}\)(?: [A-Z0-9]{{1,5}})?",
        rf" \({_POSITIONS}(?: ?[-–,] ?| ){_TEAM}\)",
        rf",? (?P<team>(?!II+\b|IV\b)[A-Z]{{2,3}}|[A-Z][a-z]{{2}}(?=,| -))(?: -|,)? {_POSITIONS}",
        rf",? {_POSITIONS}(?: [-|•])? {_TEAM}",
        rf"(?: \(|(?<=[a-z.]),? (?=[A-Z]+$)){_TEAM}\)?(?P<positions>)",
    )
]


def split_names(
    names: Sequence[str], teams: Sequence[str], positions: Sequence[str]
) -> tuple[Sequence[str], Sequence[str], Sequence[str]]:
    """Where most names end alike, as in `Tall Oak DEN (9)`, the ending is no part of the name."""

    def parts(tail: re.Pattern[str], name: str) -> re.Match[str] | None:
        found = tail.fullmatch(name) if len(name) < 100 else None
        if found and tail is _TAILS[3] and found["team"].istitle() and not is_team(found["team"]):
            return None  # a short surname
        if found and tail is _TAILS[-1]:
            is_no_team = is_position(found["team"]) and not is_team(found["team"])
            return None if is_no_team or any(teams[:100]) else found
        return (
            found if found and (not found["positions"] or is_position(found["positions"])) else None
        )

    counts = {tail: sum(bool(parts(tail, name)) for name in names[:100]) for tail in _TAILS}
    tail = max(counts, key=counts.__getitem__)
    if 2 * counts[tail] < len(names[:100]):
        return names, teams, positions
    found = [parts(tail, name) for name in names]
    return (
        [each["name"] if each else name for each, name in zip(found, names, strict=True)],
        [team or (each and each["team"]) or "" for each, team in zip(found, teams, strict=True)],
        [
            own or (each and each["positions"]) or ""
            for each, own in zip(found, positions, strict=True)
        ],
    )


def without_headings(frame: Frame, names: Sequence[Column], known: Collection[str]) -> list[int]:
    """The rows but for lone cells such as `Tier 2`. A lone name is an item that lacks figures."""
    columns = [column for column in frame.columns if any(column.cells)]
    rows = zip(*(column.cells for column in columns), strict=True)
    lone = {
        row: next(filter(None, cells))
        for row, cells in enumerate(rows)
        if cells.count("") == len(cells) - 1 > 0 or _is_banner(cells)
    }
    if not lone:
        return list(range(len(frame.lines)))
    full = [row for row in range(min(1000, len(frame.lines))) if row not in lone]
    always = sum(
        all(column.cells[row] for row in full) for column in columns if column not in names
    )
    stems = Counter((counter_in(names[0].cells[row]) or ("",))[0] for row in full)

    def is_heading(row: int, text: str) -> bool:
        if not any(column.cells[row] for column in names):
            return True
        counter = counter_in(text)
        is_counted = bool(
            counter and re.fullmatch(r"\W*\w+ #\W*", counter[0]) and not stems[counter[0]]
        )
        is_odd = (
            is_counted
            or HEADING.fullmatch(text.lower())
            or position_called(text)
            or (always > 1 and len(full) > 2)
        )
        return bool(is_odd) and spelling_of(text).key not in known

    headings = {row: text for row, text in lone.items() if is_heading(row, text)}
    if headings:
        lines = [frame.lines[row] for row in headings]
        frame.note(f"skipped, as a heading is no item: {some(headings.values())}", lines)
    return [row for row in range(len(frame.lines)) if row not in headings]


def _is_banner(cells: Sequence[str]) -> bool:
    """A heading that a merged cell has spread over its row, or that has dashes beside it."""
    texts = {*cells} - {"", "-"}
    return bool(len(texts) == 1 < len(cells) and HEADING.fullmatch(texts.pop().lower()))


def blocks_of(frame: Frame) -> list[list[Column]]:
    """Tables side by side: each starts with its names, and has the headers of the first."""
    columns = [column for column in frame.columns[:300] if column.title or column.sample]
    for count in range(min(12, len(columns) // 2), 1, -1):
        width, rest = divmod(len(columns), count)
        blocks = [columns[start : start + width] for start in range(0, width * count, width)]
        alike = list(zip(*blocks, strict=True))
        names = [each for each in alike if all(c.kind == "text" and c.variety > 0.9 for c in each)]
        titled = [each for each in alike if len({c.title for c in each}) == 1 and each[0].title]
        are_apart = any(not each[0].counts.keys() & each[1].counts.keys() for each in names)
        if not rest and are_apart and titled and len(titled) >= width - 1:
            return blocks
    return []


def stacked(frame: Frame) -> Frame:
    """Tables side by side as one. A position that heads a table becomes a column."""
    if "name" in frame.chosen or not (blocks := blocks_of(frame)):
        return frame
    titles = [column.title for column in blocks[0]]
    cells = [list(chain.from_iterable(c.cells for c in each)) for each in zip(*blocks, strict=True)]
    kept = [any(row) for row in zip(*cells, strict=True)]
    headings = [
        [
            *(frame.headings[c.index] for c in block if c.index < len(frame.headings)),
            *(c.title for c in block),
        ]
        for block in blocks
    ]
    positions = [next(filter(None, map(position_called, each)), "") for each in headings]
    if all(positions):
        titles, cells = [*titles, "Position"], [*cells, [p for p in positions for _ in frame.lines]]
    frame.note(f"{len(blocks)} tables side by side were read as one")
    return frame.holding(titles, cells, [*frame.lines] * len(blocks)).keeping(kept)
