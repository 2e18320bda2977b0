"""Pairing the rows of one table with the items of another, without ever merging namesakes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from seqalloc.formats.common.content import blaming
from seqalloc.formats.common.football import position_key, team_key
from seqalloc.formats.common.names import Spelling, spelling_of, words_of
from seqalloc.formats.common.source import Source
from seqalloc.formats.tables.items import Entry
from seqalloc.formats.tables.table import read_table

Aliases = Sequence[tuple[str, str]]

_MOST_NAMESAKES = 50
_MOST_SUGGESTIONS = 2000


def read_aliases(source: Source, encoding: str | None) -> Aliases:
    """Pairs of names that mean one item, in either order. Further cells are remarks."""
    text = source.text(encoding)
    if not text.strip():
        return []
    with blaming(source.name):
        table = read_table(source.name, text).without_titles()
    pairs = []
    for row in table.rows:
        first, *others = filter(None, row.cells)
        if others:
            pairs.append((first, others[0]))
        elif not first.startswith("#"):
            raise table.refusal(row, "an alias needs two names", "write them with a comma between")
    return pairs


def _spelling(entry: Entry) -> Spelling:
    if position_key(entry.group) == "DST" and team_key(entry.team):
        return Spelling(team_key(entry.team))
    return spelling_of(entry.name)


def _agreement(first: str, second: str) -> int:
    """1 if two details are the same, -1 if they differ, and 0 if one is not known."""
    return 0 if not (first and second) else 1 if first == second else -1


def team_agreement(item: Entry, row: Entry) -> int:
    return _agreement(team_key(item.team), team_key(row.team))


def _position_agreement(item: Entry, row: Entry) -> int:
    return _agreement(position_key(item.group), position_key(row.group))


def _likeness(item: Entry, row: Entry) -> tuple[int, bool] | None:
    """How well two rows of one name fit; None if they are different items."""
    team, position = team_agreement(item, row), _position_agreement(item, row)
    first, second = _spelling(item), _spelling(row)
    if not first.agrees_with(second) or (position < 0 and team <= 0):
        return None
    return team + position, first == second


def pair_up(items: Sequence[Entry], rows: Sequence[Entry], aliases: Aliases) -> dict[int, int]:
    """For each row that has one, the index of its item."""
    pairs = dict(_aliased(items, rows, aliases))
    paired_items = set(pairs.values())
    by_key: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for index, item in enumerate(items):
        if index not in paired_items:
            by_key[_spelling(item).key][0].append(index)
    for index, row in enumerate(rows):
        if index not in pairs:
            by_key[_spelling(row).key][1].append(index)
    for item_indexes, row_indexes in by_key.values():
        if max(len(item_indexes), len(row_indexes)) <= _MOST_NAMESAKES:
            pairs.update(
                _clear_pairs({i: items[i] for i in item_indexes}, {i: rows[i] for i in row_indexes})
            )
    return pairs


def _clear_pairs(items: dict[int, Entry], rows: dict[int, Entry]) -> Iterator[tuple[int, int]]:
    """Among entries of one name, the rows and items that fit each other better than any other."""
    fits = {
        (row, item): likeness
        for row in rows
        for item in items
        if (likeness := _likeness(items[item], rows[row])) is not None
    }
    for (row, item), likeness in fits.items():
        rivals = [(row, other) for other in items if other != item]
        rivals += [(other, item) for other in rows if other != row]
        is_doubtful = rivals and likeness[0] < 0
        if not is_doubtful and all(fits[pair] < likeness for pair in rivals if pair in fits):
            yield row, item


def _aliased(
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


def near_misses(items: Sequence[Entry], rows: Sequence[Entry]) -> Iterator[tuple[Entry, Entry]]:
    """Unpaired items and rows that may be the same: like names, or a surname and a team."""
    from rapidfuzz import fuzz

    def named(entries: Sequence[Entry]) -> list[tuple[Entry, str, str]]:
        found = []
        for entry in entries[:_MOST_SUGGESTIONS]:
            spelling = spelling_of(entry.name)
            words = [word for word in words_of(entry.name) if word != spelling.suffix]
            found.append((entry, spelling.key[:100], words[-1] if len(words) > 1 else ""))
        return found

    candidates = named(items)
    for row, key, surname in named(rows):
        best, best_score = None, 0.0
        for item, item_key, item_surname in candidates:
            score = fuzz.ratio(key, item_key)
            if surname and surname == item_surname and _position_agreement(item, row) >= 0:
                team = team_agreement(item, row)
                score += 50 if team > 0 else 20 if key[:3] == item_key[:3] else 0
            if score >= 88 and score > best_score:
                best, best_score = item, score
        if best:
            yield best, row
