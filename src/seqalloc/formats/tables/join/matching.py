"""Pairing the rows of one table with the items of another, without ever merging namesakes."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from seqalloc.base.errors import InputError
from seqalloc.formats.content import blaming
from seqalloc.formats.names import Spelling, spelling_of, words_of
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.cells.columns import AS_A_RULE, COUPLE, FEW, MOST
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, read_table
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.text.source import read_source
from seqalloc.sports.players import (
    are_one_team,
    is_team_defence,
    share_a_position,
    sides_of,
    split_side,
)
from seqalloc.sports.spellings import team_key

Aliases = Sequence[tuple[str, str]]
_Namesakes = tuple[dict[int, Entry], dict[int, Entry]]  # the items and the rows of one name

_MOST_NAMESAKES = 50
_ALIKE = 88  # of 100, by the letters that two names share: about one slip in eight
_RELATED = 68  # enough for Mitch and Mitchell, which also start alike
_SHORT_NAME = 7  # letters, in which two slips make another name
_ALL_BUT_EQUAL = 95  # which outweighs another position or team
_BY_ID = (math.inf, True)  # the likeness of rows with one id


def aliases_of(options: Options) -> Aliases:
    """Pairs of names that mean one item, in either order. Further cells are remarks."""
    if not (given := options.get("aliases")):
        return []
    source = read_source(given)
    if not (text := source.text(encoding_for(source, options))).strip():
        return []
    with blaming(source.name):
        table = read_table(source.name, text)
    pairs: list[tuple[str, str]] = []
    for line, row in zip(table.lines, table.rows, strict=True):
        first, *others = filter(None, row)
        if others and not first.startswith("# "):
            pairs.append((first, others[0]))
        elif not first.startswith("#") and (pairs or line == table.lines[-1]):  # else a title
            cause, remedy = "an alias needs two names", "write them with a comma between"
            raise InputError(cause, remedy, file=source.name, line=line)
    return pairs


def _spelling(entry: Entry) -> Spelling:
    if is_team_defence(entry.group, entry.team):
        return Spelling(team_key(entry.team))
    return spelling_of(entry.name)


def team_agreement(item: Entry, row: Entry) -> int:
    """1 if the teams are the same, -1 if they differ, and 0 if one is not known."""
    if not (team_key(item.team) and team_key(row.team)):
        return 0
    return 1 if are_one_team(item.team, row.team) else -1


def position_agreement(item: Entry, row: Entry) -> int:
    if not (item.positions and row.positions):
        return 0
    return 1 if share_a_position(item.positions, row.positions) else -1


def _likeness(item: Entry, row: Entry, trusts_ids: bool) -> tuple[float, bool] | None:
    """How well two rows of one name fit; None if they are different items."""
    team, position = team_agreement(item, row), position_agreement(item, row)
    first, second = _spelling(item), _spelling(row)
    if trusts_ids and item.identifier and row.identifier:
        return _BY_ID if item.identifier == row.identifier else None
    if not first.agrees_with(second) or (position < 0 and team <= 0):
        return None
    return team + position, first == second


def pair_up(
    items: Sequence[Entry], rows: Sequence[Entry], aliases: Aliases, is_one_to_one: bool = True
) -> dict[int, int]:
    """For each row that has one, the index of its item."""
    pairs = dict(aliased_pairs(items, rows, aliases))
    paired_items = set(pairs.values()) if is_one_to_one else set()
    by_key: dict[str, _Namesakes] = defaultdict(lambda: ({}, {}))
    for index, item in enumerate(items):
        if index not in paired_items:
            by_key[_spelling(item).key][0][index] = item
    for index, row in enumerate(rows):
        if index not in pairs:
            by_key[_spelling(row).key][1][index] = row
    alike = [each for each in by_key.values() if all(0 < len(s) <= _MOST_NAMESAKES for s in each)]
    trusts_ids = not _have_foreign_ids(alike, min(len(items), len(rows)))
    if not is_one_to_one:
        alike = [(own, {index: row}) for own, others in alike for index, row in others.items()]
    for own, others in alike:
        pairs.update(_clear_pairs(own, others, trusts_ids))
    return pairs | dict(_two_way_pairs(items, rows, pairs)) if is_one_to_one else pairs


def _have_foreign_ids(alike: Sequence[_Namesakes], size: int) -> bool:
    """Ids keep namesakes apart, unless the tables list the same items under two sites' ids."""
    pairs = [pair for own, others in alike for pair in product(own.values(), others.values())]
    pairs = [(item, row) for item, row in pairs if item.identifier and row.identifier]
    agreeing = {_spelling(row).key for item, row in pairs if item.identifier == row.identifier}
    differing = [(item, row) for item, row in pairs if _spelling(row).key not in agreeing]
    if len(differing) >= COUPLE and len(differing) > MOST * size:
        return True
    teams = [team_agreement(item, row) for item, row in differing]
    are_same_players = sum(teams) > 1 or (len(teams) >= COUPLE and not any(teams))
    return are_same_players and len(agreeing) < FEW * len(differing)


def _two_way_pairs(
    items: Sequence[Entry], rows: Sequence[Entry], pairs: Mapping[int, int]
) -> Iterator[tuple[int, int]]:
    """`Oak (Batter)` is the `Oak` of a hitter's position, or in a table of hitters."""
    paired = set(pairs.values())
    open_items = {n: split_side(item.name) for n, item in enumerate(items) if n not in paired}
    open_rows = {n: split_side(row.name) for n, row in enumerate(rows) if n not in pairs}
    if not any(side for _, side in (*open_items.values(), *open_rows.values())):
        return
    usual = Counter(side for item in paired for side in sides_of(items[item].positions[:1]))
    table_sides = {side for side, count in usual.items() if count > AS_A_RULE * usual.total()}
    by_key = defaultdict(list)
    for item, (name, side) in open_items.items():
        by_key[spelling_of(name).key].append((item, side))
    for row, (name, row_side) in open_rows.items():
        sides = sides_of([row_side]) or sides_of(rows[row].positions) or table_sides
        fitting = [
            item
            for item, side in by_key[spelling_of(name).key]
            if (side or row_side) and item not in paired
            if sides & (sides_of([side]) or sides_of(items[item].positions) or sides)
        ]
        if len(fitting) == 1:
            paired.add(fitting[0])
            yield row, fitting[0]


def _clear_pairs(
    items: dict[int, Entry], rows: dict[int, Entry], trusts_ids: bool
) -> Iterator[tuple[int, int]]:
    """Among entries of one name, the rows and items that fit each other better than any other."""
    fits = {
        (row, item): likeness
        for row in rows
        for item in items
        if (likeness := _likeness(items[item], rows[row], trusts_ids)) is not None
    }
    for (row, item), likeness in fits.items():
        rivals = [(row, other) for other in items if other != item]
        rivals += [(other, item) for other in rows if other != row]
        is_doubtful = rivals and likeness[0] < 0
        if not is_doubtful and all(fits[pair] < likeness for pair in rivals if pair in fits):
            yield row, item


def aliased_pairs(
    items: Sequence[Entry], rows: Sequence[Entry], aliases: Aliases
) -> Iterator[tuple[int, int]]:
    """An alias gives an entry's name, or its description where it has namesakes."""

    def indexed(entries: Sequence[Entry]) -> dict[Spelling, list[int]]:
        found = defaultdict(list)
        for index, entry in enumerate(entries if aliases else ()):
            for spelling in {spelling_of(entry.name), spelling_of(entry.description)}:
                found[spelling].append(index)
        return found

    item_index, row_index = indexed(items), indexed(rows)
    for names in aliases:
        for row_name, item_name in (names, names[::-1]):
            found = row_index[spelling_of(row_name)], item_index[spelling_of(item_name)]
            if len(found[0]) == len(found[1]) == 1:
                yield found[0][0], found[1][0]
                break


def near_misses(
    items: Sequence[Entry], rows: Sequence[Entry], is_typed: bool = False
) -> Iterator[tuple[Entry, Entry]]:
    """Unpaired items and rows that may be the same: like names, or a surname and a team.

    A name that `is_typed` may also be a letter or two off, or only a part of the item's.
    """
    from rapidfuzz import fuzz, process

    names = [_Name.of(item) for item in items[:LARGE_SAMPLE]]
    keys, by_surname = [name.key for name in names], defaultdict(list)
    for index, name in enumerate(names):
        by_surname[name.surname].append(index)
    for row in map(_Name.of, rows[:LARGE_SAMPLE]):
        cutoff = 0 if is_typed else _ALIKE
        close = process.extract(row.key, keys, scorer=fuzz.ratio, score_cutoff=cutoff, limit=None)
        indexes = {index for _, _, index in close}.union(
            by_surname[row.surname] if row.surname else ()
        )
        scores = {
            n: _score(names[n], row, fuzz.ratio(row.key, keys[n]), is_typed)
            for n in sorted(indexes)
        }
        if max(scores.values(), default=0) >= _ALIKE:
            yield items[max(scores, key=scores.__getitem__)], row.entry


class _Name(NamedTuple):
    entry: Entry
    key: str
    surname: str

    @classmethod
    def of(cls, entry: Entry) -> "_Name":
        name = split_side(entry.name)[0]
        spelling = spelling_of(name)
        words = [word for word in words_of(name) if word != spelling.suffix]
        return cls(entry, spelling.key[:SAMPLE], words[-1] if len(words) > 1 else "")


def _score(item: _Name, row: _Name, score: float, is_typed: bool) -> float:
    """The `score` of their letters, with as much as makes them alike for each further sign."""
    has_surname = row.surname != "" and row.surname == item.surname
    if not (has_surname or is_typed):
        return score
    position, team = (
        position_agreement(item.entry, row.entry),
        team_agreement(item.entry, row.entry),
    )
    if is_typed and min(position, team) < 0 and score < _ALL_BUT_EQUAL:
        return 0
    is_short_form = item.key[:COUPLE] == row.key[:COUPLE] and score >= _RELATED
    signs = [has_surname and position >= 0 and (team > 0 or is_short_form)]
    if is_typed:
        from rapidfuzz.distance import OSA

        signs.append(OSA.distance(row.key, item.key) <= (2 if len(row.key) > _SHORT_NAME else 1))
        signs.append(row.key in (item.surname, item.key[:1] + item.surname) and item.surname != "")
    return score + _ALIKE * signs.count(True)
