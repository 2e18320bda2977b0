"""Picks that are fixed or already made: --keeper, --taken and --taken-file."""

import re
from collections.abc import Mapping
from typing import Any

from seqalloc.base.errors import InputError, flag, note, quote, some
from seqalloc.formats.content import blaming
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, entries, malformed
from seqalloc.formats.picks.placing import PickHistory
from seqalloc.formats.picks.unlisted import adding_unlisted, unlisted_among
from seqalloc.formats.text.source import read_source
from seqalloc.model.instance import Instance, require_order


def typed_picks(
    draft: Instance,
    options: Options,
    teams: Mapping[str, str] | None = None,
    ids: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """The arguments that the options change. Typed picks follow those that the draft has.

    `teams` and `ids` have those of the items, by which a log may tell them apart.
    """
    if not (options.get("keeper") or options.get("taken") or options.get("taken_file")):
        return {}
    require_order(draft)
    history, finder = PickHistory(draft), ItemFinder(draft.items)
    for entry in entries(options.get("keeper")):
        history.keep(*_keeper(draft, finder, entry))
    unlisted = _add_picks(history, draft, options, teams or {}, ids)
    if unlisted:
        note(f"picks that are not among the items fill their places at 0: {some(unlisted)}")
    changes = {"keepers": history.keepers, "taken": history.taken}
    traded = {"order": history.order} if tuple(history.order) != draft.order else {}
    return {**adding_unlisted(draft, unlisted), **changes, **traded}


def _add_picks(
    history: PickHistory,
    draft: Instance,
    options: Options,
    teams: Mapping[str, str],
    ids: Mapping[str, str] | None,
) -> dict[str, str | None]:
    """Returns the picks from outside the pool, with their groups."""
    if not (options.get("taken") or options.get("taken_file")):
        return {}
    from seqalloc.formats.picks.pool import Pool
    from seqalloc.formats.picks.reading import read_log, read_names

    unlisted: dict[str, str | None] = {}
    if file := options.get("taken_file"):
        source = read_source(file)
        picks, report = read_log(source, draft, teams, options, ids)
        if picks:
            note(report.summary, minor=True)
        with blaming(source.name):
            history.add(picks)
        unlisted |= unlisted_among(picks)
    if typed := entries(options.get("taken")):
        picks = read_names(Pool(draft, teams, options), typed)
        history.add(picks)
        unlisted |= unlisted_among(picks)
    return unlisted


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
    return turn, finder.find(typed[3], flag("keeper"))
