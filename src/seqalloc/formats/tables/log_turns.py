"""The turn of each row in a draft's log."""

import re
from collections.abc import Sequence
from itertools import permutations

from seqalloc.base.errors import flag, quote
from seqalloc.formats.tables.agents.respondents import stamp_column
from seqalloc.formats.tables.cells.columns import Column, hinted, listed
from seqalloc.formats.tables.cells.dates import moments
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import rough_number
from seqalloc.formats.tables.cells.words import header_words
from seqalloc.model.instance import Instance

_ROUND_AND_PICK = re.compile(r"\D{0,8}([0-9]{1,3})\D{1,10}([0-9]{1,2})")
_TRIMMINGS = re.compile(r"^#|(?<=[0-9])(?:st|nd|rd|th|[eºª°])$")


def turns_in(
    frame: Frame, names: Sequence[Column], draft: Instance
) -> tuple[list[int], list[Column]]:
    """The turns, and the columns that give them. Both are empty if only the rows' order does."""
    if frame.chosen.get("turn") == []:
        return [], []
    seats = len(draft.agents)
    free = [column for column in frame.free if column not in names]
    rounds = [c for c in frame.chosen.get("round", hinted(free, "round")) if _whole(c)][:1]
    slots = [c for c in free if _is_slot(c, seats)][:1]
    titled = [c for c in frame.chosen.get("turn", hinted(free, "turn")) if c not in rounds + slots]
    unnamed = [column for column in free if not column.hints and "turn" not in frame.chosen]
    numbered = {c: turns for c in titled if (turns := _numbers(c, rounds, seats))}
    numbered |= {c: turns for c in unnamed if (turns := _dotted(c, seats))}
    if not numbered and rounds and slots:
        numbered = {slots[0]: _by_slot(_whole(rounds[0]), _whole(slots[0]), draft)}
    for column, turns in numbered.items():
        if len(set(turns)) == len(turns):
            _check_slots(frame, turns, slots, draft)
            return turns, [*rounds, column]
    are_distinct = len({*zip(*(c.cells for c in names), strict=True)}) == len(frame.lines)
    for column, turns in numbered.items():
        if are_distinct and all(turn == row % seats + 1 for row, turn in enumerate(turns)):
            return list(range(1, len(turns) + 1)), [column]  # it starts again in each round
        cause = f"{column} has a number more than once, as in a log of several drafts"
        raise frame.repeated([*rounds, column], cause)
    if "turn" in frame.chosen or any(c.mostly(_is_whole) for c in titled):
        faults = [
            (line, f"{quote(cell)} under {titled[0]} is no pick number")
            for line, cell in zip(frame.lines, titled[0].cells, strict=True)
            if not _is_whole(cell)
        ]
        raise frame.refusal(
            faults, f"correct it, or use the rows' order with {flag('column', 'turn=')}"
        )
    return _by_content(frame, names, rounds, [c for c in free if c not in rounds + slots], seats)


def _is_whole(cell: str) -> bool:
    number = rough_number(_TRIMMINGS.sub("", cell))
    return number is not None and 0 <= number < 10**9 and number % 1 == 0


def _whole(column: Column) -> list[int]:
    if not all(map(_is_whole, column.cells)):
        return []
    return [int(rough_number(_TRIMMINGS.sub("", cell)) or 0) for cell in column.cells]


def _is_slot(column: Column, seats: int) -> bool:
    """A team's place in the first round."""
    is_worded = {"slot", "order", "seat"} & {*header_words(column.title)}
    return bool(is_worded and (slots := _whole(column)) and 0 < min(slots) <= max(slots) <= seats)


def _numbers(column: Column, rounds: Sequence[Column], seats: int) -> list[int]:
    """Numbers that start again in each round are places within it."""
    numbers = _whole(column)
    if numbers and rounds and max(numbers) <= seats:
        return [(r - 1) * seats + n for r, n in zip(_whole(rounds[0]), numbers, strict=True)]
    return [n + 1 for n in numbers] if 0 in numbers else numbers or _dotted(column, seats)


def _dotted(column: Column, seats: int) -> list[int]:
    """`2.03` is the third pick of round 2. Beside it, a spreadsheet has made `2.1` of `2.10`."""
    found = [each for each in map(_ROUND_AND_PICK.fullmatch, column.cells) if each]
    is_padded = any(each[2].startswith("0") for each in found)
    places = [(int(f[1]), 10 if is_padded and f[2] == "1" else int(f[2])) for f in found]
    fits = len(found) == len(column.cells) and all(0 < place <= seats for _, place in places)
    return [(round_ - 1) * seats + place for round_, place in places] if fits else []


def _by_slot(rounds: Sequence[int], slots: Sequence[int], draft: Instance) -> list[int]:
    seats = len(draft.agents)
    turns = {((turn - 1) // seats + 1, agent): turn for turn, agent in enumerate(draft.order, 1)}
    pairs = zip(rounds, slots, strict=True)
    return [turns.get((r, draft.order[slot - 1]), (r - 1) * seats + slot) for r, slot in pairs]


def _check_slots(
    frame: Frame, turns: Sequence[int], slots: Sequence[Column], draft: Instance
) -> None:
    for column in slots:
        rows = zip(frame.lines, turns, _whole(column), strict=True)
        owners = dict(enumerate(draft.order, 1))
        if lines := [n for n, turn, slot in rows if owners.get(turn, "") != owners.get(slot)]:
            check = f"check {flag('agents')} and {flag('order')}"
            frame.note(f"{column} names another seat than the draft's order does; {check}", lines)


def _by_content(
    frame: Frame,
    names: Sequence[Column],
    rounds: Sequence[Column],
    free: Sequence[Column],
    seats: int,
) -> tuple[list[int], list[Column]]:
    """Under an unknown header, pick numbers are those from 1 to the number of rows."""
    counters = {
        tuple(turns): column
        for column in reversed(free)
        if sorted(turns := _numbers(column, rounds, seats)) == [*range(1, len(frame.lines) + 1)]
    }
    if len(counters) > 1:
        raise frame.which("turn", list(counters.values()), "the pick numbers are not clear")
    for found, column in counters.items():
        return list(found), [column]
    if len(frame.lines) > 1.5 * len({*zip(*(c.cells for c in names), strict=True)}) > 2 * seats:
        raise frame.repeated(names, "most names come again, as in a log of several drafts")
    _ask_about_unnamed(
        frame, [c for c in free if _whole(c) and not c.is_about("adp", "rank")], seats
    )
    if (stamp := stamp_column(frame)) and (turns := _by_time(stamp)) != sorted(turns):
        frame.note(f"the picks were put in the order of {stamp}")
        return turns, [stamp]
    if rounds and sorted(_whole(rounds[0])) != _whole(rounds[0]):
        cause = "the rows are not in the order of their rounds, and no column numbers the picks"
        raise frame.refusal(
            [(frame.lines[0], cause)], f"name one with {flag('column', 'turn=HEADER')}"
        )
    return [], []


def _by_time(stamp: Column) -> list[int]:
    """Empty unless each row has a moment of its own."""
    for read in moments(stamp.cells):
        if len(set(read.values())) == len(stamp.cells):
            turns = {cell: turn for turn, cell in enumerate(sorted(read, key=read.__getitem__), 1)}
            return [turns[cell] for cell in stamp.cells]
    return []


def _ask_about_unnamed(frame: Frame, columns: Sequence[Column], seats: int) -> None:
    """Columns that nearly number the picks, alone or as round and place, in another order."""
    count = len(frame.lines)
    pairs = permutations(columns[:10], 2)
    for *rounds, column in [*([each] for each in columns), *pairs] if count > 3 else ():
        turns, leading = _numbers(column, rounds, seats), _whole((*rounds, column)[0])
        fits = len(set(turns)) == count and min(turns) == 1 and max(turns) <= 1.2 * count + 1
        if fits and leading != sorted(leading) and (not rounds or max(_whole(column)) <= seats):
            typed = [frame.naming("turn", [column]), *(frame.naming("round", [c]) for c in rounds)]
            replies = [
                frame.answer("that order", column=typed),
                frame.answer("the rows' order", column="turn="),
            ]
            raise frame.question(f"{listed([*rounds, column])} may order the picks", replies)
