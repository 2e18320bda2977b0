"""Picks that are fixed or already made: --keeper, --taken and --taken-file."""

import re
from collections.abc import Iterator
from typing import Any

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.common.content import blaming
from seqalloc.formats.common.names import ItemFinder
from seqalloc.formats.common.options import Options, entries, malformed
from seqalloc.formats.common.source import Source, read_source
from seqalloc.model.instance import Instance, require_order

PASS = "-"


def typed_picks(draft: Instance, options: Options) -> dict[str, Any]:
    """The arguments that the options change. Typed picks follow those that the draft has."""
    if not (options.get("keeper") or options.get("taken") or options.get("taken_file")):
        return {}
    require_order(draft)
    finder = ItemFinder(draft.items)
    keepers = dict(draft.keepers)
    for entry in entries(options.get("keeper")):
        turn, item = _keeper(draft, finder, entry)
        if keepers.setdefault(turn, item) != item:
            raise InputError(f"turn {turn} is given two keepers", "keep one")
    picks = (
        list(_picks_in(read_source(options["taken_file"] or ""), finder, options))
        if options.get("taken_file")
        else []
    )
    for entry in entries(options.get("taken")):
        picks += [_pick(finder, name, "--taken") for name in finder.split(entry)]
    taken = list(draft.taken)
    for pick in picks:
        while (kept := keepers.get(len(taken) + 1, pick)) != pick:  # keepers need not be typed
            taken.append(kept)
        taken.append(pick)
    return {"keepers": keepers, "taken": taken}


def _keeper(draft: Instance, finder: ItemFinder, entry: str) -> tuple[int, str]:
    typed = re.fullmatch(r"(?:([^=]+):)?\s*([0-9]{1,9})\s*=(.+)", entry)
    if not typed:
        raise malformed("keeper", entry, "TURN=ITEM, or as AGENT:ROUND=ITEM")
    turn = int(typed[2])
    if typed[1]:
        agent = draft.agent_named(typed[1].strip())
        turns = [number for number, owner in enumerate(draft.order, 1) if owner == agent]
        if not 1 <= turn <= len(turns):
            raise InputError(
                f"agent {quote(agent)} has no round {turn}", f"give a round from 1 to {len(turns)}"
            )
        turn = turns[turn - 1]
    return turn, finder.find(typed[3], "--keeper")


def _pick(finder: ItemFinder, name: str, where: str) -> str | None:
    return None if name == PASS and not finder.matches(name) else finder.find(name, where)


def _picks_in(source: Source, finder: ItemFinder, options: Options) -> Iterator[str | None]:
    from seqalloc.formats.tables.picks import names_in

    with blaming(source.name):
        names = names_in(source.name, source.text(options.get("encoding")), finder)
    for line, name in names:
        try:
            yield _pick(finder, name or PASS, "the picks")
        except InputError as error:
            raise InputError(error.cause, error.remedy, file=source.name, line=line) from None
