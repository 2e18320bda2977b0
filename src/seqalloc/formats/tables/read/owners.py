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
from seqalloc.formats.tables.read.counts import counts_in
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of

_SEVERAL = re.compile(r" ?[,;/&+] ?| and ")


class Owners(NamedTuple):
    frame: Frame
    names: list[str]
    caps: dict[str, int]
    report: FileReport


def read_owners(frame: Frame) -> Owners:
    rows: dict[str, int] = {}
    for row, name in enumerate(joined_cells(frame.chosen["owner"])):
        if name and rows.setdefault(name, row) != row:
            fault = frame.lines[row], f"owner {quote(name)} comes twice"
            raise frame.refusal([fault], "keep one row")
    cells = [frame.chosen["seats"][0].cells[row] for row in rows.values()]
    caps = counts_in(frame, "seats", rows, cells, (frame.lines[row] for row in rows.values()))
    if uncapped := [name for name in rows if name not in caps]:
        frame.note(f"owners whose seats are not given have no cap: {some(uncapped)}")
    shown = [{"owner": name, "seats": str(cap)} for name, cap in islice(caps.items(), ROWS_SHOWN)]
    report = report_of(frame, f"the caps of {len(caps):,} owners", shown, {"owners": len(caps)})
    return Owners(frame, list(rows), caps, report)


def shared_seats(owners: Owners, owner_of: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    """The Instance's argument. `owner_of` has each item's cell under the column of owners.

    A refusal has that cell as its key.
    """
    finder = ItemFinder(owners.names)
    items: dict[str, list[str]] = {owner: [] for owner in owners.names}
    for item, cell in owner_of.items():
        if len(found := finder.matches(cell)) == 1:
            items[found[0]].append(item)
        elif len(parts := _SEVERAL.split(cell)) > 1 and any(map(finder.matches, parts)):
            error = two_owners(item, parts)
            raise InputError(error.cause, error.remedy, key=(cell,))
        else:
            error = unknown("owner", cell, owners.names, f"the row of {quote(item)}")
            remedy = f"give it a row in {owners.frame.table.label}, or {error.remedy}"
            raise InputError(error.cause, remedy, key=(cell,))
    owners.report.unmatched.extend(
        owner for owner, own in items.items() if not own and owners.caps.get(owner)
    )
    return {
        name: {"items": items[name], "seats": cap}
        for name, cap in owners.caps.items()
        if items[name]
    }


def two_owners(item: str, owners: Sequence[str]) -> InputError:
    return InputError(
        f"item {quote(item)} has more than one owner: {some(owners)}",
        "keep the one against whose seats it counts",
    )
