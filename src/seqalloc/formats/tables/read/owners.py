"""A table of owners, such as supervisors, and the most seats that each fills in all."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from seqalloc.base.errors import InputError, quote, some, unknown
from seqalloc.formats.content import FileReport
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.tables.cells.columns import joined_cells
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.read.counts import required_counts
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of

_SEVERAL = re.compile(r" ?[,;/&+] ?| and ")


class Owners(NamedTuple):
    frame: Frame
    rows: dict[str, int]
    caps: dict[str, int]
    report: FileReport


def read_owners(frame: Frame) -> Owners:
    rows: dict[str, int] = {}
    for row, name in enumerate(joined_cells(frame.chosen["owner"])):
        if name and rows.setdefault(name, row) != row:
            fault = frame.lines[row], f"owner {quote(name)} comes twice"
            raise frame.refusal([fault], "keep one row")
    caps = required_counts(frame, "seats", rows) or {}
    shown = [{"owner": name, "seats": str(cap)} for name, cap in islice(caps.items(), ROWS_SHOWN)]
    report = report_of(frame, f"the seats of {len(caps):,} owners", shown, {"owners": len(caps)})
    return Owners(frame, rows, caps, report)


def shared_seats(owners: Owners, owner_of: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    """The Instance's argument. `owner_of` has each item's cell under the column of owners."""
    finder = ItemFinder(owners.caps)
    items: dict[str, list[str]] = {owner: [] for owner in owners.caps}
    for item, cell in owner_of.items():
        if len(found := finder.matches(cell)) == 1:
            items[found[0]].append(item)
        elif len(parts := _SEVERAL.split(cell)) > 1 and any(map(finder.matches, parts)):
            raise two_owners(item, parts)
        else:
            error = unknown("owner", cell, owners.caps, f"the row of {quote(item)}")
            remedy = f"give it a row in {owners.frame.table.label}, or {error.remedy}"
            raise InputError(error.cause, remedy)
    owners.report.unmatched.extend(owner for owner, own in items.items() if not own)
    return {name: {"items": own, "seats": owners.caps[name]} for name, own in items.items() if own}


def two_owners(item: str, owners: Sequence[str]) -> InputError:
    return InputError(
        f"item {quote(item)} has more than one owner: {some(owners)}",
        "keep the one against whose seats it counts",
    )
