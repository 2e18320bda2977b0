"""Pairing the rows of one table with the items of another, without ever merging namesakes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from seqalloc.base.errors import InputError
from seqalloc.formats.content import blaming
from seqalloc.formats.names import Spelling, spelling_of, words_of
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.tables.cells.table import read_table
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.text.source import read_source
from seqalloc.sports.football import team_key
from seqalloc.sports.players import are_one_team, is_team_defence, share_a_position

Aliases = Sequence[tuple[str, str]]

_MOST_NAMESAKES = 50
_MOST_SUGGESTIONS = 2000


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


def _likeness(item: Entry, row: Entry, trusts_ids: bool) -> tuple[int, bool] | None:
    """How well two rows of one name fit; None if they are different items."""
    team, position = team_agreement(item, row), position_agreement(item, row)
    first, second = _spelling(item), _spelling(row)
    if trusts_ids and item.identifier and row.identifier:
        return (3, True) if item.identifier == row.identifier else None
    if not first.agrees_with(second) or (position < 0 and team <= 0):
        return None
    return team + position, first == second


def pair_up(
    items: Sequence[Entry], rows: Sequence[Entry], aliases: Aliases, is_one_to_one: bool = True
) -> dict[int, int]:
    """For each row that has one, the index of its item.

    Ids keep rows apart, unless the tables list the same items under ids of different sites.
    """
    aliased = dict(_aliased(items, rows, aliases))
    paired_items = set(aliased.values()) if is_one_to_one else set()
    by_key: dict[str, tuple[dict[int, Entry], dict[int, Entry]]] = defaultdict(lambda: ({}, {}))
    for index, item in enumerate(items):
        if index not in paired_items:
            by_key[_spelling(item).key][0][index] = item
    for index, row in enumerate(rows):
        if index not in aliased:
            by_key[_spelling(row).key][1][index] = row
    alike = [each for each in by_key.values() if all(0 < len(s) <= _MOST_NAMESAKES for s in each)]
    ids = [
        [{entry.identifier for entry in side.values()} - {""} for side in each] for each in alike
    ]
    differing = sum(bool(first and second and not first & second) for first, second in ids)
    trusts_ids = differing < 3 or 2 * differing <= min(len(items), len(rows))
    if not is_one_to_one:
        alike = [(own, {index: row}) for own, others in alike for index, row in others.items()]
    return aliased | {
        r: i for own, others in alike for r, i in _clear_pairs(own, others, trusts_ids)
    }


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


def near_misses(
    items: Sequence[Entry], rows: Sequence[Entry], is_typed: bool = False
) -> Iterator[tuple[Entry, Entry]]:
    """Unpaired items and rows that may be the same: like names, or a surname and a team.

    A name that `is_typed` may also be a letter or two off, or only a part of the item's.
    """
    from rapidfuzz import fuzz
    from rapidfuzz.distance import OSA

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
            if surname and surname == item_surname and position_agreement(item, row) >= 0:
                team = team_agreement(item, row)
                score += 50 if team > 0 else 20 if key[:3] == item_key[:3] else 0
            if is_typed and position_agreement(item, row) >= 0 <= team_agreement(item, row):
                is_slip = OSA.distance(key, item_key) <= 1 + (len(key) > 7)
                is_part = key == item_surname or (
                    surname == item_surname != "" and key == item_key[0] + surname
                )
                score += 88 * (is_slip or is_part)
            elif is_typed and score < 95:
                continue
            if score >= 88 and score > best_score:
                best, best_score = item, score
        if best:
            yield best, row
