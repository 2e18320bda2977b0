"""One list of items from one or more tables, such as ADP from one and points from several."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from seqalloc.base.errors import InputError, flag, note, quote, some
from seqalloc.base.numbers import Number, exact, plain
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.cells.columns import FEW
from seqalloc.formats.tables.cells.meetings import clashes_of
from seqalloc.formats.tables.cells.table import MOST_LISTED
from seqalloc.formats.tables.join.matching import (
    Aliases,
    aliased_pairs,
    near_misses,
    pair_up,
    team_agreement,
)
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.item_table import ItemTable
from seqalloc.formats.tables.read.owners import two_owners
from seqalloc.sports.players import sides_of
from seqalloc.sports.presets import has_total_in_each_table, positions_with_points
from seqalloc.sports.spellings import position_key


def listing_tables(tables: Sequence[ItemTable]) -> Sequence[ItemTable]:
    """The tables that say which items there are. The others only add to those items."""
    with_adp = [table for table in tables if table.has("adp")]
    with_ranks = [table for table in tables if table.has("rank") and not table.has("points")]
    return with_adp or with_ranks or tables


def join(tables: Sequence[ItemTable], aliases: Aliases, overlap: str | None) -> dict[str, Entry]:
    """Each item by its name. An item's `lines` are those of the first listing table."""
    first, *more = listing = listing_tables(tables)
    others = [table for table in tables if not any(table is other for other in listing)]
    _check_one_market(tables, first)
    items = [replace(entry, numbers=dict(entry.numbers)) for entry in first.entries]
    for table in more:
        _stack(items, first, table, aliases, overlap)
    if any(table.has("points") for table in others) and any(t.has("points") for t in listing):
        note(f"the points in {first.label} are not used, as other tables give points")
        for item in items:
            item.numbers.pop("points", None)
    left_out = _extend(items, others, aliases, overlap)
    if overlap is None:
        _check_namesakes(items, left_out, first)
    _suggest(first, [item for item in items if "points" not in item.numbers], left_out)
    named = by_distinct_name(items)
    if any(table.has("points") for table in others) and not figures(named, "points"):
        raise InputError(
            f"no row with points matches an item of {first.file}",
            f"check the columns of names, or give a file of {flag('aliases')}",
        )
    if more and figures(named, "points"):  # each table counts its ranks from 1
        for item in items:
            item.numbers.pop("rank", None)
    lacking = _note_gaps(named)
    first.report.unmatched.extend(lacking if others else ())
    return named


def _stack(
    items: list[Entry], first: ItemTable, table: ItemTable, aliases: Aliases, overlap: str | None
) -> None:
    """Add a further listing table's items. One that shares few has another kind of them."""
    pairs = pair_up(items, table.entries, aliases)
    if len(pairs) <= FEW * len(table.entries):
        pairs = _without_moves(items, table.entries, pairs, aliases, pairs.values())
    elif table.has("adp"):
        option = first.frame.option("column", "adp=")
        note(f"the ADP of {first.label} is used before that of {table.label}; {option} drops it")
    _note_moved(_moved(items, table.entries, pairs))
    unmatched = _absorb(items, table, pairs, overlap)
    _suggest(table, items, unmatched)
    if table.has("points") and not first.has("points"):
        table.report.unmatched.extend(entry.description for entry in unmatched)
    items += [replace(entry, numbers=dict(entry.numbers), lines=[]) for entry in unmatched]


def _without_moves(
    items: Sequence[Entry],
    rows: Sequence[Entry],
    pairs: Mapping[int, int],
    aliases: Aliases,
    staying: Iterable[int],
) -> dict[int, int]:
    """For the items that are `staying`, a row of another team is a namesake's, unless ids agree."""
    fixed, aliased = set(staying), dict(aliased_pairs(items, rows, aliases))

    def may_be_one(item: Entry, row: Entry) -> bool:
        has_id = bool(item.identifier) and item.identifier == row.identifier
        return has_id or team_agreement(item, row) >= 0

    return {
        row: item
        for row, item in pairs.items()
        if item not in fixed or row in aliased or may_be_one(items[item], rows[row])
    }


def _check_one_market(tables: Sequence[ItemTable], first: ItemTable) -> None:
    """A table of a market alone was given for it, though the first has one beside its points."""
    for table in tables if first.has("points") and first.has("adp") else ():
        frame, market = table.frame, table.frame.chosen.get("adp") or table.frame.chosen.get("rank")
        if market and not table.has("points"):
            own = [] if frame.column("adp") else [frame.naming("adp", market)]
            others = [f"{each.frame.table.prefix}adp=" for each in tables if each.has("points")]
            replies = [
                Reply(
                    f"that of {table.file}",
                    {"column": [frame.table.prefix + c for c in own] + others},
                ),
                frame.answer(f"that of {first.file}", column=["adp=", "rank="]),
            ]
            raise frame.question(f"{market[0]} gives a market, and so does {first.file}", replies)


def _check_namesakes(items: Sequence[Entry], rows: Sequence[Entry], table: ItemTable) -> None:
    """Points for a name that two rows share, with nothing else to tell them apart by."""
    counts = Counter(item.description for item in items if not item.identifier)
    twice = {item.name: item for item in items if counts[item.description] > 1}
    if found := [twice[row.name] for row in rows if row.name in twice]:
        replies = [
            Reply("one item, with its first row's figures", {"overlap": ["first"]}),
            Reply("two items, neither with points", {"overlap": ["apart"]}),
        ]
        cause = f"two rows are alike but for their figures: {some(item.name for item in found)}"
        raise Question(cause, replies, table.file, next(iter(found[0].lines), None))


def _extend(
    items: list[Entry], tables: Sequence[ItemTable], aliases: Aliases, overlap: str | None
) -> list[Entry]:
    """Add what the tables know to the items. Returns the rows that match no item."""
    paired = [(table, pair_up(items, table.entries, aliases)) for table in tables]
    settled = {
        item
        for table, pairs in paired
        for row, item in pairs.items()
        if team_agreement(items[item], table.entries[row]) > 0
    }
    left_out, moved = [], []
    scored: dict[int, list[str]] = defaultdict(list)
    for table, pairs in paired:
        rows = table.entries
        pairs = _without_moves(items, rows, pairs, aliases, settled)
        moved += _moved(items, rows, pairs)
        for item, positions in _scored_positions(items, rows, pairs):
            if overlap == "add" or item not in scored:
                scored[item] += positions
        left_out += (unmatched := _absorb(items, table, pairs, overlap))
        table.report.unmatched.extend(entry.description for entry in unmatched)
    for item, positions in scored.items():
        items[item].positions = positions_with_points(items[item].positions, positions)
    _note_moved(moved)
    if left_out:
        note(f"rows that match no item are left out: {some(row.description for row in left_out)}")
    return left_out


def _scored_positions(
    items: Sequence[Entry], rows: Sequence[Entry], pairs: Mapping[int, int]
) -> Iterator[tuple[int, Iterable[str]]]:
    """The positions that each item's points are for. Those of a table's other items stand in."""
    single = (items[item].positions for item in pairs.values())
    usual = {own[0] for own in single if len(sides_of(own)) == 1}
    for row, item in pairs.items():
        if "points" in rows[row].numbers and len(sides_of(items[item].positions)) > 1:
            yield item, rows[row].positions or usual


def _moved(items: Sequence[Entry], rows: Sequence[Entry], pairs: Mapping[int, int]) -> list[str]:
    matched = ((items[item], rows[row]) for row, item in sorted(pairs.items()))
    return [f"{i.name} ({i.team}/{r.team})" for i, r in matched if team_agreement(i, r) < 0]


def _note_moved(moved: Sequence[str]) -> None:
    if moved:
        note(f"matched although the team differs: {some(moved)}")


def _absorb(
    items: list[Entry], table: ItemTable, pairs: Mapping[int, int], overlap: str | None
) -> list[Entry]:
    """Fill the items' gaps from a table. Returns the rows that match none."""
    matched = [(items[item], table.entries[row]) for row, item in sorted(pairs.items())]
    twice = [(item, row) for item, row in matched if "points" in item.numbers.keys() & row.numbers]
    differing = [(i, r) for i, r in twice if i.numbers["points"] != r.numbers["points"]]
    if differing and overlap is None and len(twice) <= FEW * len(table.entries):
        _ask_about_overlap(table, differing, items)
    if overlap == "add" and twice:
        for item, row in twice:
            total = exact(item.numbers["points"]) + exact(row.numbers["points"])
            item.numbers["points"] = plain(total)
        table.frame.note(
            f"points were added to an earlier table's for {some(i.name for i, _ in twice)}"
        )
    elif differing:
        table.frame.note(
            f"an earlier table's points stand for {some(i.description for i, _ in differing)}"
        )
    seated = [(item, row) for item, row in matched if "seats" in item.numbers.keys() & row.numbers]
    if overruled := [i.name for i, r in seated if i.numbers["seats"] != r.numbers["seats"]]:
        table.frame.note(f"an earlier table's seats stand for {some(overruled)}")
    for item, row in matched:
        item.numbers = {**row.numbers, **item.numbers}
        item.positions = item.positions or row.positions
        item.sections = item.sections or row.sections
        if item.owner and row.owner not in ("", item.owner):
            raise two_owners(item.name, [item.owner, row.owner])
        item.owner = item.owner or row.owner
        item.team, item.identifier = item.team or row.team, item.identifier or row.identifier
    return [row for index, row in enumerate(table.entries) if index not in pairs]


def _ask_about_overlap(
    table: ItemTable, pairs: Sequence[tuple[Entry, Entry]], items: Sequence[Entry]
) -> None:
    """A hitter who also pitches scores in both tables. In some sports, each has the total."""
    if not has_total_in_each_table(e.group for e in (*items, *table.entries) if e.group):
        answers = [
            Reply("the sum, as of hitting and pitching", {"overlap": ["add"]}),
            Reply("those of the earlier table", {"overlap": ["first"]}),
        ]
        cause = f"an earlier table also has points for {some(item.name for item, _ in pairs)}"
        raise Question(cause, answers, table.file, pairs[0][1].lines[0])


def _suggest(table: ItemTable, items: Sequence[Entry], rows: Sequence[Entry]) -> None:
    if rows and (misses := [(r.description, i.description) for i, r in near_misses(items, rows)]):
        table.near_misses.extend(misses)
        listed = some(map(", ".join, misses), 2 * MOST_LISTED)
        note(f"not matched, but alike; list those that are one item in {flag('aliases')}: {listed}")


def offer(
    file: str,
    names: Sequence[str],
    tables: Sequence[ItemTable],
    aliases: Aliases,
    overlap: str | None,
) -> dict[str, Entry]:
    """The items that agents rank, with what the tables know of them, and the tables' others."""
    items = [Entry(name) for name in names]
    ranked = list(items)
    for table in tables:
        pairs = pair_up(items, table.entries, aliases)
        if not pairs:
            remedy = f"name it with {table.frame.option('column', 'name=HEADER')}"
            remedy += f", or for a list of agents use {table.frame.option('shape', 'roll')}"
            cause = f"no column names the items of {file}, such as {quote(names[0])}"
            raise table.frame.refusal([(table.frame.header_line, cause)], remedy)
        for index in pairs.values():
            items[index].lines = [0]
        if unranked := _absorb(items, table, pairs, overlap):
            table.frame.note(
                f"on offer, though no one ranked them: {some(e.name for e in unranked)}"
            )
            _suggest(table, [item for item in ranked if not item.lines], unranked)
        table.report.unmatched.extend(entry.name for entry in unranked)
        items += [replace(entry, numbers=dict(entry.numbers)) for entry in unranked]
    has_seats = any(table.has("seats") for table in tables)
    if absent := [item.name for item in ranked if not item.lines]:
        seats = " have 1 seat" if has_seats else ""
        note(f"items of {file} that are in no table{seats}: {some(absent)}")
    if has_seats and (blank := [i.name for i in items if i.lines and "seats" not in i.numbers]):
        note(f"items whose seats are not given have 1: {some(blank)}")
    return {item.name: item for item in ranked} | by_distinct_name(items[len(ranked) :], names)


def by_distinct_name(items: Sequence[Entry], taken: Sequence[str] = ()) -> dict[str, Entry]:
    """Namesakes are called by position and team as well, and failing that by a number."""
    counts = Counter([*taken, *(item.name for item in items)])
    named: dict[str, Entry] = {}
    uses, used = Counter[str](), set(taken)
    for item in items:
        name = wanted = item.description if counts[item.name] > 1 else item.name
        while name in named or name in used:
            uses[wanted] += 1
            name = f"{wanted} #{uses[wanted] + 1}"
        named[name] = item
    if namesakes := [name for name, item in named.items() if name != item.name]:
        note(f"items that share a name are kept apart as: {some(namesakes)}", minor=True)
    return named


def _note_gaps(items: dict[str, Entry]) -> list[str]:
    """Returns the items without points, the earliest first."""
    if picks := figures(items, "adp") or figures(items, "rank"):
        if len(picks) < len(items):
            note(f"items without an ADP rank last: {len(items) - len(picks):,} of {len(items):,}")
    elif figures(items, "points"):
        note("there is no ADP, so every agent ranks by points")
    points = figures(items, "points")
    lacking = [name for name in items if name not in points] if points else []
    lacking.sort(key=lambda name: float(picks.get(name, math.inf)))
    if lacking:
        note(f"items without points are worth 0, the earliest first: {some(lacking)}")
    return lacking


def figures(items: dict[str, Entry], role: str) -> dict[str, Number]:
    return {name: item.numbers[role] for name, item in items.items() if role in item.numbers}


def item_arguments(items: dict[str, Entry], raw_spread: bool) -> dict[str, Any]:
    """What the items give of an Instance's arguments."""
    picks = figures(items, "adp") or figures(items, "rank")
    spreads = figures(items, "spread")
    key = "sd" if raw_spread else "spread"
    spellings: dict[str, str] = {}
    groups = {
        name: list(dict.fromkeys(spellings.setdefault(position_key(p), p) for p in item.positions))
        for name, item in items.items()
        if item.positions
    }
    arguments = {
        "items": list(items),
        "market": {name: {"mean": pick, key: spreads.get(name)} for name, pick in picks.items()},
        "points": figures(items, "points"),
        "seats": figures(items, "seats"),
        "minimum_sizes": figures(items, "minimum"),
        "groups": {name: own[0] for name, own in groups.items()},
        "eligible": {name: own[1:] for name, own in groups.items() if len(own) > 1},
        "clashes": list(clashes_of({name: item.sections for name, item in items.items()})),
    }
    return {name: value for name, value in arguments.items() if value}
