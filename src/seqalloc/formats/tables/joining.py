"""One list of items from one or more tables, such as ADP from one and points from several."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from seqalloc.base.errors import InputError, note
from seqalloc.base.numbers import Number
from seqalloc.formats.common.football import position_key
from seqalloc.formats.tables.items import Entry, ItemTable
from seqalloc.formats.tables.matching import Aliases, near_misses, pair_up, team_agreement


def listing_tables(tables: Sequence[ItemTable]) -> Sequence[ItemTable]:
    """The tables that say which items there are. The others only add to those items."""
    with_adp = [table for table in tables if table.has("adp")]
    with_ranks = [table for table in tables if table.has("rank") and not table.has("points")]
    return with_adp or with_ranks or tables


def join(tables: Sequence[ItemTable], aliases: Aliases) -> dict[str, Entry]:
    """Each item by its name. An item's `lines` are those of the first listing table."""
    first, *more = listing = listing_tables(tables)
    items = [replace(entry, numbers=dict(entry.numbers)) for entry in first.entries]
    for table in more:
        unmatched = absorb(items, table, aliases)
        _suggest(items, unmatched)
        items += [replace(entry, numbers=dict(entry.numbers), lines=[]) for entry in unmatched]
    others = [table for table in tables if not any(table is other for other in listing)]
    if any(table.has("points") for table in others) and any(t.has("points") for t in listing):
        note(f"the points in {first.table.file} are not used, as other tables give points")
        for item in items:
            item.numbers.pop("points", None)
    extend(items, others, aliases)
    named = _by_distinct_name(items)
    if any(table.has("points") for table in others) and not figures(named, "points"):
        raise InputError(
            f"no row with points matches an item of {first.table.file}",
            "check the columns of names, or give an --aliases file",
        )
    if more and figures(named, "points"):  # each table counts its ranks from 1
        for item in items:
            item.numbers.pop("rank", None)
    _note_gaps(named)
    return named


def extend(items: list[Entry], tables: Sequence[ItemTable], aliases: Aliases) -> None:
    """Add what the tables know to the items, and list the rows that match no item."""
    left_out = []
    for table in tables:
        if unmatched := absorb(items, table, aliases):
            listed = ", ".join(entry.description for entry in unmatched)
            note(f"{table.table.file}: rows that match no item are left out: {listed}")
            left_out += unmatched
    _suggest([item for item in items if not {"points", "seats"} & item.numbers.keys()], left_out)


def absorb(items: list[Entry], table: ItemTable, aliases: Aliases) -> list[Entry]:
    """Fill the items' gaps from a table. Returns the rows that match none."""
    pairs = pair_up(items, table.entries, aliases)
    moved, overruled = [], []
    for index, row in enumerate(table.entries):
        if index not in pairs:
            continue
        item = items[pairs[index]]
        if team_agreement(item, row) < 0:
            moved.append(f"{item.name} ({item.team}/{row.team})")
        if any(item.numbers.get(role, number) != number for role, number in _figures(row)):
            overruled.append(item.description)
        item.numbers = {**row.numbers, **item.numbers}
        item.group = item.group or row.group
    if moved:
        note(f"{table.table.file}: matched although the team differs: {', '.join(moved)}")
    if overruled:
        note(f"{table.table.file}: an earlier table's figures stand for {', '.join(overruled)}")
    return [row for index, row in enumerate(table.entries) if index not in pairs]


def _figures(row: Entry) -> list[tuple[str, Number]]:
    return [(role, number) for role, number in row.numbers.items() if role != "rank"]


def _suggest(items: Sequence[Entry], rows: Sequence[Entry]) -> None:
    if rows and (misses := list(near_misses(items, rows))):
        listed = "; ".join(f"{row.description}, {item.description}" for item, row in misses)
        note(f"not matched, but alike; put those that are one item in an --aliases file: {listed}")


def _by_distinct_name(items: Sequence[Entry]) -> dict[str, Entry]:
    """Namesakes are called by position and team as well, and failing that by a number."""
    counts = Counter(item.name for item in items)
    named: dict[str, Entry] = {}
    uses: Counter[str] = Counter()
    for item in items:
        name = wanted = item.description if counts[item.name] > 1 else item.name
        while name in named:
            uses[wanted] += 1
            name = f"{wanted} #{uses[wanted] + 1}"
        named[name] = item
    if namesakes := [name for name, item in named.items() if name != item.name]:
        note(f"items that share a name are kept apart as: {', '.join(namesakes)}")
    return named


def _note_gaps(items: dict[str, Entry]) -> None:
    if picks := figures(items, "adp") or figures(items, "rank"):
        if len(picks) < len(items):
            note(f"items without an ADP rank last: {len(items) - len(picks):,} of {len(items):,}")
    elif figures(items, "points"):
        note("there is no ADP, so every agent ranks by points")
    if 0 < len(points := figures(items, "points")) < len(items):
        lacking = [name for name in items if name not in points]
        lacking.sort(key=lambda name: float(picks.get(name, math.inf)))
        note(f"items without points are worth 0 ({len(lacking):,}): {', '.join(lacking)}")


def figures(items: dict[str, Entry], role: str) -> dict[str, Number]:
    return {name: item.numbers[role] for name, item in items.items() if role in item.numbers}


def item_arguments(items: dict[str, Entry], raw_spread: bool) -> dict[str, Any]:
    """What the items give of an Instance's arguments."""
    picks = figures(items, "adp") or figures(items, "rank")
    spreads = figures(items, "spread")
    key = "sd" if raw_spread else "spread"
    spellings: dict[str, str] = {}
    arguments = {
        "items": list(items),
        "market": {name: {"mean": pick, key: spreads.get(name)} for name, pick in picks.items()},
        "points": figures(items, "points"),
        "seats": figures(items, "seats"),
        "groups": {
            name: spellings.setdefault(position_key(item.group), item.group)
            for name, item in items.items()
            if item.group
        },
    }
    return {name: value for name, value in arguments.items() if value}
