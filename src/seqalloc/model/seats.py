"""Checks for how many agents an item takes: seats, owners' caps, minimums and cancellations."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from seqalloc.base.checks import as_count, as_mapping, as_name_set, check_keys, check_known
from seqalloc.base.errors import InputError, quote
from seqalloc.model.constraints import Known


class Cap(NamedTuple):
    """An owner's items, and the most copies of them that go in all."""

    items: tuple[str, ...]
    seats: int


def checked_seats(seats: object, items: Known, cancelled: Iterable[str]) -> dict[str, int]:
    """Copies by item, for the items that do not have exactly one. A cancelled item has none."""
    if seats is not None and not isinstance(seats, Iterable):
        seats = dict.fromkeys(items, as_count(seats, "the number of seats", ("seats",)))
    counts = _counts_by_item(seats, items, "seats", "the number of seats")
    counts.update(dict.fromkeys(cancelled, 0))
    return {item: count for item, count in counts.items() if count != 1}


def checked_cancelled(cancelled: object, items: Known) -> tuple[str, ...]:
    key = ("cancelled",)
    names = as_name_set(() if cancelled is None else cancelled, "'cancelled'", key)
    check_known(names, items, "item", "'cancelled'", key)
    return names


def checked_minimum_sizes(
    sizes: object, items: Known, seats: Mapping[str, int], cancelled: tuple[str, ...]
) -> dict[str, int]:
    """The fewest agents that an item needs, for the items that need any."""
    minimums = _counts_by_item(sizes, items, "minimum_sizes", "the minimum size")
    for item, minimum in minimums.items():
        copies = seats.get(item, 1)
        if minimum > copies and item not in cancelled:
            raise InputError(
                f"item {quote(item)} has a minimum of {minimum:,}, above its seats ({copies:,})",
                "lower the minimum or add seats",
                key=("minimum_sizes", item),
            )
    return {item: minimum for item, minimum in minimums.items() if minimum > 0}


def _counts_by_item(counts: object, items: Known, name: str, what: str) -> dict[str, int]:
    given = as_mapping(counts, f"'{name}'", (name,))
    check_known(given, items, "item", f"'{name}'", (name,))
    return {
        item: as_count(count, f"{what} of {quote(item)}", (name, item))
        for item, count in given.items()
    }


def checked_shared_seats(shared_seats: object, items: Known) -> dict[str, Cap]:
    caps: dict[str, Cap] = {}
    owner_of: dict[str, str] = {}
    for owner, entry in as_mapping(shared_seats, "'shared_seats'", ("shared_seats",)).items():
        caps[owner] = _checked_cap(owner, entry, items)
        for item in caps[owner].items:
            if item in owner_of:
                raise InputError(
                    f"item {quote(item)} has two owners, "
                    f"{quote(owner_of[item])} and {quote(owner)}",
                    "list it under one of them",
                    key=("shared_seats", owner, "items", item),
                )
            owner_of[item] = owner
    return caps


def _checked_cap(owner: str, entry: object, items: Known) -> Cap:
    key, where = ("shared_seats", owner), f"the shared seats of {quote(owner)}"
    fields = entry._asdict() if isinstance(entry, Cap) else as_mapping(entry, where, key)
    check_keys(fields, Cap._fields, where, key)
    for name in Cap._fields:
        if name not in fields:
            remedy = 'write {"items": ["a", "b"], "seats": 3}'
            raise InputError(f"{where} lack the key '{name}'", remedy, key=key)
    names = as_name_set(fields["items"], f"'items' in {where}", (*key, "items"))
    check_known(names, items, "item", where, (*key, "items"))
    return Cap(names, as_count(fields["seats"], f"'seats' in {where}", (*key, "seats")))
