"""From each agent's cells to its ranking or values, with the slips that people make."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from operator import countOf
from typing import Any
from unicodedata import normalize

from seqalloc.base.errors import InputError, flag, quote, some
from seqalloc.base.numbers import Number
from seqalloc.formats.tables.cells.columns import COUPLE, MOST, key_of, leading_number, number_in
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.numerals import is_numeral, plain_numbers
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE
from seqalloc.formats.tables.cells.words import (
    MAY_BE_NO_CHOICE,
    NO_CHOICE,
    SHORT_NO_CHOICE,
    SPEAKS_OF_LAST,
    counter_in,
    folded,
    place_in,
)
from seqalloc.formats.tables.layout import BLANK
from seqalloc.formats.tables.read.bans import banned_by_answer

FILL_HINT = "`simulate --fill` places them"


@dataclass(frozen=True)
class Preferences:
    """`rows` has each agent's row, and `facts` further arguments of the Instance."""

    items: Sequence[str]
    by_agent: Mapping[str, Any]
    rows: dict[str, int] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)
    owners: Mapping[str, str] = field(default_factory=dict)


def from_lists(frame: Frame, given: Mapping[str, tuple[int, Sequence[str]]]) -> Preferences:
    """Each agent has a line, and cells that name items, best first."""
    if set(frame.layout.never) - {BLANK}:
        remedy = f"to ban what an agent did not list, use {flag('never', BLANK)}"
        raise InputError(f"{flag('never')} needs ratings, and these are lists", remedy)
    lists = {agent: list(filter(None, cells)) for agent, (_, cells) in given.items()}
    if marks := _placeholders(frame, lists.values()):
        are_signs = not any(map(str.isalnum, "".join(marks)))
        frame.note(f"read as no choice: {some(marks)}", minor=are_signs)
        lists = {agent: [c for c in cells if c not in marks] for agent, cells in lists.items()}
    if respelled := one_spelling(frame, lists.values()):
        lists = {agent: [respelled.get(c, c) for c in cells] for agent, cells in lists.items()}
    if again := [agent for agent, cells in lists.items() if len(set(cells)) < len(cells)]:
        lines = list(dict.fromkeys(given[agent][0] for agent in again))
        frame.note(f"a repeated choice keeps its first mention, for {some(again)}", lines)
        lists |= {agent: list(dict.fromkeys(lists[agent])) for agent in again}
    if empty := [agent for agent, cells in lists.items() if not cells]:
        frame.note(f"agents that chose nothing get nothing: {some(empty)}; {FILL_HINT}")
    return Preferences(list(dict.fromkeys(chain.from_iterable(lists.values()))), lists)


def _placeholders(frame: Frame, lists: Collection[Sequence[str]]) -> list[str]:
    """Words such as `N/A`. The less a word says so itself, the more its use must show it."""
    names = list(dict.fromkeys(chain.from_iterable(lists)))
    unlisted = [name for name in names if key_of(name) not in frame.elsewhere]
    marks = {name for name in unlisted if NO_CHOICE.fullmatch(folded(name))}
    suspects = {name for name in unlisted if MAY_BE_NO_CHOICE.fullmatch(folded(name))}
    doubled = {cells[-1] for cells in lists if len(cells) > 2 and cells[-1] == cells[-2]}
    if "1" in names and "0" not in doubled:  # the items are numbered, perhaps from 0
        suspects.discard("0")
    last = Counter(cells[-1] for cells in lists if cells)
    fillers = suspects | {name for name in doubled.intersection(unlisted) if last[name] > 1}
    if fillers := fillers - marks:
        fillers -= {cells[0] for cells in lists if cells}
        has_codes = any(len(name) <= 2 for name in set(names) - suspects - marks)
        if not has_codes:
            marks |= {name for name in fillers if SHORT_NO_CHOICE.fullmatch(folded(name))}
        ends = fillers | marks
        marks |= fillers - {
            a for cells in lists for a, after in pairwise(cells) if after not in ends
        }
    return [name for name in unlisted if name in marks]


def one_spelling(frame: Frame, lists: Collection[Sequence[str]]) -> dict[str, str]:
    """For `kiln` and `Kiln.` beside `Kiln`, unless lists hold both; and `7` for `7.0`."""
    names = dict.fromkeys(chain.from_iterable(lists))
    plain = {
        name: normalize("NFKC", name).removesuffix(".")
        for name in names
        if not name[:1].isdecimal()
    }
    first: dict[str, str] = {}
    for name in sorted(plain, key=lambda name: plain[name] != name):
        first.setdefault(plain[name].casefold(), name)
    kept = {name: first[plain[name].casefold()] for name in plain}
    numerals = list(filter(is_numeral, names))
    if all(key_of(name).isdecimal() for name in numerals):
        kept |= {name: key_of(name) for name in numerals}
    others = {name: spelling for name, spelling in kept.items() if name != spelling}
    if not others:
        return {}
    affected = [row for row in lists if not others.keys().isdisjoint(row)]
    both = [row for row in affected if len({others.get(name, name) for name in row}) < len({*row})]
    is_one_slip = len(both) == 1 and len(lists) > 2
    if len(both) > MOST * len(affected) and not is_one_slip:
        return {}
    other, spelling = next(iter(others.items()))
    frame.note(f"spellings were made alike, so that {quote(other)} is {quote(spelling)}")
    return others


def from_numbers(
    frame: Frame,
    kind: str,
    items: Sequence[str],
    given: Mapping[str, tuple[Sequence[str], Sequence[str]]],
    line_of: Callable[[str, str], int],
) -> Preferences:
    """Each agent has some items, and a cell with a rank or a value for each."""
    if frame.numerals.are_plain([cells for _, cells in given.values()]):
        rows = {agent: plain_numbers(*own) for agent, own in given.items()}
    else:
        rows = _numbers(frame, kind, given, line_of)
    banned = banned_by_answer(frame, given)
    if kind == "ranks":
        for agent, own in banned.items():
            rows[agent] = {item: rank for item, rank in rows[agent].items() if item not in own}
        return Preferences(items, _rankings(frame, items, rows, line_of), facts={"banned": banned})
    blanks = len(rows) * len(items) - sum(map(len, rows.values()))
    if blanks and not frame.layout.never:
        frame.note(f"missing values count as 0 ({blanks:,})")
    return Preferences(items, rows, facts={"banned": banned})


def _numbers(
    frame: Frame,
    kind: str,
    given: Mapping[str, tuple[Sequence[str], Sequence[str]]],
    line_of: Callable[[str, str], int],
) -> dict[str, dict[str, Number]]:
    cells = dict.fromkeys(chain.from_iterable(own for _, own in given.values()))
    numbers = frame.numerals.read(cells)
    words = [cell for cell in cells if cell not in numbers]
    numbers |= _numbers_in_words(frame, kind, words)
    if marks := [word for word in words if word in numbers and numbers[word] is None]:
        rows = [own for _, own in given.values()]
        places = {mark: _place_of(mark, rows, numbers) for mark in marks if kind == "ranks"}
        for mark in filter(places.get, marks):
            frame.note(f"{quote(mark)} was read as rank {places[mark]}")
        if unplaced := [mark for mark in marks if not places.get(mark)]:
            frame.note(f"read as no {kind[:-1]}: {some(unplaced)}")
        numbers |= places
    if len(numbers.keys() & cells) < len(cells):
        faults = [
            (line_of(agent, item), f"{quote(cell)} for item {quote(item)} is not a number")
            for agent, own in given.items()
            for item, cell in zip(*own, strict=True)
            if cell not in numbers
        ]
        remedy = f"correct it, or drop its column with {flag('column', 'ignore=HEADER')}"
        unread = [cell for cell in cells if cell not in numbers]
        if len(unread) <= COUPLE and not any(map(str.isdecimal, "".join(unread))):
            worth = frame.option("scale", f"{unread[0]}=N")
            remedy = f"use {flag('never', unread[0])} to ban such items, or {worth}; or {remedy}"
        raise frame.refusal(faults, remedy)
    return {
        agent: {
            item: n for item, cell in zip(*own, strict=True) if (n := numbers[cell]) is not None
        }
        for agent, own in given.items()
    }


def _numbers_in_words(frame: Frame, kind: str, words: Sequence[str]) -> dict[str, Number | None]:
    """Labels such as `2nd choice` or `5 (best)`; and among ranks, a few words for "not ranked"."""
    found: dict[str, Number | None] = {}
    counted = {word: counter for word in words[:LARGE_SAMPLE] if (counter := counter_in(word))}
    stems = Counter(stem for stem, _ in counted.values())
    for word in words:
        if not is_numeral(word) and (number := number_in(word)) is not None:
            found[word] = int(number)
        elif (number := leading_number(word)) is not None:
            found[word] = number
        elif word in counted and stems[counted[word][0]] > 1 and not is_numeral(word):
            found[word] = counted[word][1]
    if label := next((word for word in found if place_in(word) is None), None):
        frame.note(f"labels were read as their numbers: {quote(label)} is {found[label]}")
    marks = [word for word in words if word not in found and not any(map(str.isdecimal, word))]
    if kind != "ranks" or len(marks) > COUPLE:  # too many to mean "not ranked"
        marks = [word for word in marks if NO_CHOICE.fullmatch(folded(word))]
    marks = [word for word in marks if len(word) > 1 or len(words) == 1 or not word.isalpha()]
    return found | dict.fromkeys(marks)


def _place_of(
    word: str, rows: Sequence[Sequence[str]], numbers: Mapping[str, Number | None]
) -> int | None:
    """`Top choice` stands where the rows that have it skip a place. `Last choice` says its own."""
    own = [row for row in rows if word in row]
    if any(countOf(row, word) > 1 for row in own) or NO_CHOICE.fullmatch(folded(word)):
        return None
    if SPEAKS_OF_LAST.search(folded(word)):
        return max(map(len, rows))
    given = [{numbers.get(cell) or 0 for cell in row} for row in own]
    gaps = {
        tuple(n for n in range(1, len(own[0])) if n not in each and n < max(each)) for each in given
    }
    if len(gaps) > 1 or len(gap := gaps.pop()) != 1:
        return None
    is_in_use = any(numbers.get(cell) == gap[0] for row in rows for cell in row)
    return None if is_in_use else gap[0]


def _rankings(
    frame: Frame,
    items: Sequence[str],
    rows: Mapping[str, Mapping[str, Number]],
    line_of: Callable[[str, str], int],
) -> dict[str, list[str]]:
    """Ranks count from 0 if each agent has one 0. Zeros beside ranks from 1 are no ranks."""
    zeros = [countOf(row.values(), 0) for row in rows.values() if row]
    is_complete = all(len(row) == len(items) for row in rows.values())
    if any(zeros) and (max(zeros) > 1 or sum(zeros) <= MOST * len(zeros)):
        frame.note("a rank of 0 was read as not ranked")
        rows = {agent: {item: n for item, n in row.items() if n} for agent, row in rows.items()}
    least = 0 if is_complete and all(count == 1 for count in zeros) else 1
    places = {item: place for place, item in enumerate(items)}
    rankings, tied, faults = {}, [], []
    for agent, row in rows.items():
        is_tied = len(set(row.values())) < len(row)
        if is_tied:
            tied.append(agent)
        in_order = sorted(row, key=places.__getitem__) if is_tied else row
        ranking = rankings[agent] = sorted(in_order, key=row.__getitem__)
        if ranking and row[best := ranking[0]] < least:
            faults.append((line_of(agent, best), f"the rank of {quote(best)} is {row[best]}"))
    if faults:
        raise frame.refusal(faults, "count from 1, and leave unranked items empty")
    if tied:
        frame.note(f"tied ranks were broken by item order, for {some(tied)}")
    if frame.layout.worst_first:
        frame.note("the highest rank was read as the best, as the question says")
        return {agent: ranking[::-1] for agent, ranking in rankings.items()}
    return rankings
