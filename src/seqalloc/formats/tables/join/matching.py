"""Pairing the rows of one table with the items of another, without ever merging namesakes."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from seqalloc.base.errors import InputError
from seqalloc.formats.content import blaming
from seqalloc.formats.names import Spelling, spelling_of, words_of
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW, MOST
from seqalloc.formats.tables.cells.delimited import read_table
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.text.source import read_source
from seqalloc.sports import players
from seqalloc.sports.spellings import team_key

Aliases = Sequence[tuple[str, str]]
_Pair = tuple[int, int]  # a row and an item

_MOST_NAMESAKES = 50
_ALIKE = 88  # of 100, by the letters that two names share: about one slip in eight
_RELATED = 68  # enough for Mitch and Mitchell, which also start alike
_SHORT_NAME = 7  # letters, in which two slips make another name
_ALL_BUT_EQUAL = 95  # which outweighs another position or team
_BY_ID = (math.inf, True)  # the likeness of rows with one id
_UNFIT = (-math.inf, False)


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
    for line, row in zip(table.lines, table.top(len(table.lines)), strict=True):
        first, *others = filter(None, row)
        if others and not first.startswith("# "):
            pairs.append((first, others[0]))
        elif not first.startswith("#") and (pairs or line == table.lines[-1]):  # else a title
            cause, remedy = "an alias needs two names", "write them with a comma between"
            raise InputError(cause, remedy, file=source.name, line=line)
    return pairs


def _spelling(entry: Entry) -> Spelling:
    if players.is_team_defence(entry.group, entry.team):
        return Spelling(team_key(entry.team))
    return spelling_of(entry.name)


def team_agreement(item: Entry, row: Entry) -> int:
    """1 if the teams are the same, -1 if they differ, and 0 if one is not known."""
    if not (team_key(item.team) and team_key(row.team)):
        return 0
    return 1 if players.are_one_team(item.team, row.team) else -1


def position_agreement(item: Entry, row: Entry) -> int:
    if not (item.positions and row.positions):
        return 0
    return 1 if players.share_a_position(item.positions, row.positions) else -1


def _likeness(item: Entry, row: Entry, trusts_ids: bool, stays: bool) -> tuple[float, bool] | None:
    """How well two rows of one name fit; None if they are different items."""
    if trusts_ids and item.identifier and row.identifier:
        return _BY_ID if item.identifier == row.identifier else None
    team, position = team_agreement(item, row), position_agreement(item, row)
    is_another = (position < 0 and team <= 0) or (team < 0 and stays)
    if is_another or not _spelling(item).agrees_with(_spelling(row)):
        return None
    return team + position, _spelling(item) == _spelling(row)


def pair_up(
    items: Sequence[Entry],
    rows: Sequence[Entry],
    aliases: Aliases,
    is_one_to_one: bool = True,
    staying: Collection[int] = (),
) -> dict[int, int]:
    """For each row that has one, the index of its item. Those `staying` have not changed teams."""
    pairs = dict(_aliased_pairs(items, rows, aliases))
    taken = set(pairs.values()) if is_one_to_one else set()
    namesakes = defaultdict(list)
    for index in set(range(len(items))) - taken:
        namesakes[_spelling(items[index]).key].append(index)
    candidates = [
        (row, item)
        for row in range(len(rows))
        if row not in pairs and len(own := namesakes[_spelling(rows[row]).key]) <= _MOST_NAMESAKES
        for item in own
    ]
    alike = [(items[item], rows[row]) for row, item in candidates]
    trusts_ids = not _have_foreign_ids(alike, min(len(items), len(rows)))
    fits = {(r, i): _likeness(items[i], rows[r], trusts_ids, i in staying) for r, i in candidates}
    clear = _clear_best(fits, side=0)
    if not is_one_to_one:
        return pairs | dict(clear)
    pairs |= dict(sorted(clear & _clear_best(fits, side=1)))
    return pairs | dict(_two_way_pairs(items, rows, pairs))


def _clear_best(fits: Mapping[_Pair, tuple[float, bool] | None], side: int) -> set[_Pair]:
    """The pairs that fit better than any other of their row (side 0), or of their item (side 1)."""
    rivals, best = defaultdict(list), set()
    for pair, fit in fits.items():
        rivals[pair[side]].append((fit or _UNFIT, pair))
    for own in rivals.values():
        *others, (fit, pair) = sorted(own)
        if fits[pair] and not (others and (others[-1][0] == fit or fit[0] < 0)):
            best.add(pair)
    return best


def _have_foreign_ids(alike: Sequence[tuple[Entry, Entry]], size: int) -> bool:
    """Ids keep namesakes apart, unless the tables list the same items under two sites' ids."""
    pairs = [(item, row) for item, row in alike if item.identifier and row.identifier]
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
    open_items = {
        n: players.split_side(item.name) for n, item in enumerate(items) if n not in paired
    }
    open_rows = {n: players.split_side(row.name) for n, row in enumerate(rows) if n not in pairs}
    if not any(side for _, side in (*open_items.values(), *open_rows.values())):
        return
    usual = Counter(side for item in paired for side in players.sides_of(items[item].positions[:1]))
    table_sides = {side for side, count in usual.items() if count > AS_A_RULE * usual.total()}
    by_key = defaultdict(list)
    for item, (name, side) in open_items.items():
        by_key[spelling_of(name).key].append((item, side))
    for row, (name, row_side) in open_rows.items():
        sides = players.sides_of([row_side]) or players.sides_of(rows[row].positions) or table_sides
        fitting = [
            item
            for item, side in by_key[spelling_of(name).key]
            if (side or row_side) and item not in paired
            if sides
            & (players.sides_of([side]) or players.sides_of(items[item].positions) or sides)
        ]
        if len(fitting) == 1:
            paired.add(fitting[0])
            yield row, fitting[0]


def _aliased_pairs(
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
        name = players.split_side(entry.name)[0]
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
