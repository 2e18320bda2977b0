"""Several picks at once: the turn of each line that was pasted."""

from collections.abc import Sequence
from dataclasses import dataclass

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.tables.logs import LoggedPick
from seqalloc.web.live import LiveDraft

_MOST_FAULTS_LISTED = 3


@dataclass(frozen=True)
class Paste:
    """`picks` are the new ones, by turn. `known` counts those that are recorded already."""

    picks: dict[int, str | None]
    unlisted: dict[str, str | None]
    known: int
    unread: list[InputError]

    @classmethod
    def of(cls, draft: LiveDraft, lines: Sequence[LoggedPick], unread: list[InputError]) -> "Paste":
        """Lines go by their pick numbers, if they have any, and else in order."""
        try:
            picks = _new_picks(draft, lines)
        except InputError as error:  # a line that was not read may be the cause
            raise InputError(_listed([*unread[: _MOST_FAULTS_LISTED - 1], error])) from None
        unlisted = {line.item: line.group for line in lines if line.item and line.is_unlisted}
        return cls(picks, unlisted, len(lines) - len(picks), unread)

    def made_in(self, draft: LiveDraft, skip_unread: bool) -> LiveDraft:
        if self.unread and not skip_unread:
            raise InputError(_listed(self.unread), "correct such lines, or skip them")
        if not self.picks:
            raise InputError("there is no new pick in this")
        return draft.with_picks(self.picks, self.unlisted)


def _listed(faults: Sequence[InputError]) -> str:
    more = len(faults) - _MOST_FAULTS_LISTED
    shown = " | ".join(map(str, faults[:_MOST_FAULTS_LISTED]))
    return shown + (f" | and {more:,} more" if more > 0 else "")


def _new_picks(draft: LiveDraft, lines: Sequence[LoggedPick]) -> dict[int, str | None]:
    kept = {item for item in draft.instance.keepers.values() if item not in draft.instance.seats}
    chosen = [line for line in lines if line.item not in kept]
    turns = _turns_in_order(draft, chosen)
    teams = len(set(draft.instance.order))
    if any(
        line.turn not in (None, turn, (turn - 1) % teams + 1)  # some sites count within the round
        for line, turn in zip(chosen, turns, strict=False)
    ) or (len(turns) < len(chosen) and chosen[-1].turn is not None):
        placed = _by_number(draft, chosen)
    elif len(turns) < len(chosen):
        raise InputError("the draft is over before this pick", line=chosen[len(turns)].line)
    else:
        placed = dict(zip(turns, chosen, strict=False))
    new = {turn: line for turn, line in placed.items() if turn > len(draft.instance.taken)}
    first_lines: dict[str, int] = {}
    for line in new.values():
        if line.item and (gone := draft.why_gone(line.item)):
            raise InputError(gone, line=line.line)
        if line.item and line.item not in draft.instance.seats:
            first = first_lines.setdefault(line.item, line.line)
            if first != line.line:
                raise InputError(f"{quote(line.item)} is on line {first} too", line=line.line)
    return {turn: line.item for turn, line in new.items()}


def _turns_in_order(draft: LiveDraft, lines: Sequence[LoggedPick]) -> list[int]:
    """The turns to come, after those of any recorded picks that the lines begin by repeating."""
    items, played = [line.item for line in lines], draft.chosen_turns
    recorded = [draft.instance.taken[turn - 1] for turn in played]
    if items and items[0] in recorded and draft.why_gone(items[0] or ""):
        start = recorded.index(items[0])
        if all(old == new for old, new in zip(recorded[start:], items, strict=False)):
            return played[start:] + draft.open_turns
    return draft.open_turns


def _by_number(draft: LiveDraft, lines: Sequence[LoggedPick]) -> dict[int, LoggedPick]:
    instance, remedy = draft.instance, "correct it, or take the numbers off the lines"
    settled = {**dict(enumerate(instance.taken, 1)), **instance.keepers}
    placed: dict[int, LoggedPick] = {}
    for line in lines:
        if line.turn is None:
            cause = "this has no pick number, and others have"
        elif not 1 <= line.turn <= len(instance.order):
            cause = f"the draft has no pick {line.turn}"
        elif (first := placed.setdefault(line.turn, line)) is not line:
            cause = f"pick {line.turn} is on line {first.line} too"
        elif (recorded := settled.get(line.turn, line.item)) != line.item:
            cause = f"pick {line.turn} is recorded as {quote(recorded) if recorded else 'a pass'}"
        else:
            continue
        raise InputError(cause, remedy, line=line.line)
    last = max(placed)
    if gaps := [turn for turn in draft.open_turns if turn < last and turn not in placed]:
        raise InputError(f"pick {gaps[0]} is missing", "add it")
    return dict(sorted(placed.items()))
