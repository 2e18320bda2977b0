"""Picks that are fixed or already made: --keeper, --taken and --taken-file."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from seqalloc.base.errors import InputError, flag, note, quote, some
from seqalloc.formats.content import blaming
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, entries, malformed
from seqalloc.formats.text.source import read_source
from seqalloc.model.instance import Instance, require_order

if TYPE_CHECKING:
    from seqalloc.formats.tables.logs import LoggedPick

PASS = "-"


def typed_picks(
    draft: Instance, options: Options, teams: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """The arguments that the options change. Typed picks follow those that the draft has.

    `teams` has the items' real-world teams, by which a log tells namesakes apart.
    """
    if not (options.get("keeper") or options.get("taken") or options.get("taken_file")):
        return {}
    require_order(draft)
    finder = ItemFinder(draft.items)
    keepers, taken, changes = dict(draft.keepers), list(draft.taken), {}
    for entry in entries(options.get("keeper")):
        _keep(keepers, *_keeper(draft, finder, entry))
    if file := options.get("taken_file"):
        from seqalloc.formats.tables.logs import read_log

        source = read_source(file)
        picks, report = read_log(source, draft, teams or {}, options)
        if picks:
            note(report.summary, minor=True)
        with blaming(source.name):
            _lay(picks, taken, keepers, len(draft.order))
        changes = _with_unlisted(draft, source.name, picks)
    for entry in entries(options.get("taken")):
        for name in finder.split(entry):
            is_pass = name == PASS and not finder.matches(name)
            _append(taken, keepers, None if is_pass else finder.find(name, flag("taken")))
    return {**changes, "keepers": keepers, "taken": taken}


def _keep(keepers: dict[int, str], turn: int, item: str) -> None:
    if keepers.setdefault(turn, item) != item:
        raise InputError(f"turn {turn} is given two keepers", "keep one")


def _append(taken: list[str | None], keepers: Mapping[int, str], pick: str | None) -> None:
    while (kept := keepers.get(len(taken) + 1, pick)) != pick:  # keepers need not be typed
        taken.append(kept)
    taken.append(pick)


def _lay(
    picks: "Sequence[LoggedPick]", taken: list[str | None], keepers: dict[int, str], turns: int
) -> None:
    """Add a log's picks at their turns. Those that it calls keepers may lie ahead."""
    picks = list(picks)
    while picks and picks[-1].turn and picks[-1].item is None:  # turns that are yet to be played
        picks.pop()
    for pick in picks:
        if pick.turn and pick.turn > turns:
            cause = f"this is pick {pick.turn:,}, and the draft has {turns:,} turns"
            raise InputError(cause, f"check {flag('agents')} and {flag('rounds')}", line=pick.line)
        if pick.turn and pick.is_keeper and pick.item:
            _keep(keepers, pick.turn, pick.item)
    last = max((pick.turn or 0 for pick in picks if pick.item and not pick.is_keeper), default=0)
    for turn, item, line, *_ in picks:
        if turn is None:
            _append(taken, keepers, item)
            continue
        while len(taken) + 1 < turn and len(taken) + 1 in keepers:
            taken.append(keepers[len(taken) + 1])
        if turn > last and (item is None or turn > len(taken) + 1):
            continue
        if turn > len(taken) + 1:
            cause = f"pick {len(taken) + 1} is missing before pick {turn}"
            keeper = flag("keeper", f"{len(taken) + 1}=ITEM")
            raise InputError(cause, f"add its row, or {keeper} if it was kept", line=line)
        fixed = taken[turn - 1] if turn <= len(taken) else keepers.get(turn, item)
        if item is not None and fixed != item:
            cause = f"pick {turn} is {quote(item)} here, and {quote(fixed)} in the draft"
            raise InputError(cause, "correct one", line=line)
        taken[turn - 1 : turn] = [fixed]


def _with_unlisted(draft: Instance, file: str, picks: "Sequence[LoggedPick]") -> dict[str, Any]:
    """Picks from outside the pool have no price, and are worth nothing."""
    unlisted = {pick.item: pick.group for pick in picks if pick.is_unlisted and pick.item}
    if not unlisted:
        return {}
    note(f"{file}: picks that are not among the items fill their places at 0: {some(unlisted)}")
    return {
        "items": (*draft.items, *unlisted),
        "groups": {**draft.groups, **{item: group for item, group in unlisted.items() if group}},
    }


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
