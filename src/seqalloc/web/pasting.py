"""Several picks at once. A paste may repeat those that are recorded already."""

from collections.abc import Sequence
from dataclasses import dataclass

from seqalloc.base.errors import InputError, collected_notes, quote
from seqalloc.formats.options import File, Options
from seqalloc.formats.picks.placing import PickHistory
from seqalloc.formats.picks.pool import Pool
from seqalloc.formats.picks.reading import is_log, read_lines, read_log
from seqalloc.formats.picks.reported import ReportedPick
from seqalloc.formats.picks.unlisted import unlisted_among
from seqalloc.formats.question import Question
from seqalloc.formats.text.source import Source
from seqalloc.model.instance import Instance
from seqalloc.model.turns import round_and_place, team_count
from seqalloc.web.league import ItemFacts
from seqalloc.web.live import LiveDraft

_MOST_FAULTS_LISTED = 3
_AS_FILE = "give it under League, as the file of picks so far"


@dataclass(frozen=True)
class Paste:
    """`picks` are the new ones, by turn. `known` counts those that are recorded already."""

    picks: dict[int, str | None]
    unlisted: dict[str, str | None]
    known: int
    unread: list[InputError]

    @classmethod
    def of(cls, draft: LiveDraft, text: str, facts: ItemFacts, aliases: File = None) -> "Paste":
        """Lines go by their pick numbers, if they have any, and else in order."""
        options: Options = {"aliases": aliases}
        if is_log(text):
            reported, unread = _read_log(draft.instance, text, facts, options)
        else:
            pool = Pool(draft.instance, facts.teams, options, is_previewed=True)
            reported, unread = read_lines(pool, text)
        try:
            picks = _new_picks(draft, reported)
        except InputError as error:  # a line that was not read may be the cause
            raise InputError(_listed([*unread[: _MOST_FAULTS_LISTED - 1], error])) from None
        return cls(picks, unlisted_among(reported), len(reported) - len(picks), unread)

    def made_in(self, draft: LiveDraft, skip_unread: bool) -> LiveDraft:
        if self.unread and not skip_unread:
            raise InputError(_listed(self.unread), "correct such lines, or skip them")
        if not self.picks:
            raise InputError("there is no new pick in this")
        return draft.with_picks(self.picks, self.unlisted)


def _read_log(
    instance: Instance, text: str, facts: ItemFacts, options: Options
) -> tuple[list[ReportedPick], list[InputError]]:
    """The picks made, and a refusal for each keeper ahead that the draft does not know."""
    source = Source("the pasted log", text.encode("utf-8", "backslashreplace"))
    try:
        with collected_notes():
            picks = read_log(source, instance, facts.teams, options, facts.ids).picks
    except Question as question:  # its answers are options, which a paste has none of
        raise InputError(
            question.cause, f"cut it down, or {_AS_FILE}", line=question.line
        ) from None
    last = max((pick.turn or 0 for pick in picks if not pick.is_keeper), default=0)
    made, unread = [], []
    for pick in picks:
        if pick.turn is None or pick.turn <= last:
            made.append(pick._replace(is_keeper=False))
        elif instance.keepers.get(pick.turn) != pick.item:
            cause = f"{quote(pick.item)} is kept at pick {pick.turn}"
            unread.append(InputError(cause, "add the keeper under League", line=pick.line))
    return made, unread


def _listed(faults: Sequence[InputError]) -> str:
    more = len(faults) - _MOST_FAULTS_LISTED
    shown = " | ".join(map(str, faults[:_MOST_FAULTS_LISTED]))
    return shown + (f" | and {more:,} more" if more > 0 else "")


def _new_picks(draft: LiveDraft, reported: Sequence[ReportedPick]) -> dict[int, str | None]:
    instance = draft.instance
    kept = {item for item in instance.keepers.values() if item not in instance.seats}
    picks = _numbered(draft, [pick for pick in reported if pick.item not in kept])
    history = PickHistory(instance)
    history.add(picks)
    if tuple(history.order) != instance.order:
        raise InputError("this log has traded picks, which change the order", _AS_FILE)
    open_turns = set(draft.open_turns)
    new = {pick.turn: pick for pick in picks if pick.turn and pick.turn in open_turns}
    first_lines: dict[str, int | None] = {}
    for pick in new.values():
        if pick.item and (gone := draft.why_gone(pick.item)):
            raise InputError(gone, line=pick.line)
        if pick.item and pick.item not in instance.seats:
            first = first_lines.setdefault(pick.item, pick.line)
            if first != pick.line:
                raise InputError(f"{quote(pick.item)} is on line {first} too", line=pick.line)
    return {turn: history.taken[turn - 1] for turn in new}


def _numbered(draft: LiveDraft, picks: Sequence[ReportedPick]) -> list[ReportedPick]:
    """The picks in order, each with its turn. Some sites count within the round."""
    teams, turns = team_count(draft.instance.order), _turns_in_order(draft, picks)
    pairs = list(zip(picks, turns, strict=False))
    are_in_order = all(
        pick.turn in (None, turn, round_and_place(turn, teams)[1]) for pick, turn in pairs
    )
    if are_in_order and len(pairs) == len(picks):
        return [pick._replace(turn=turn) for pick, turn in pairs]
    unnumbered = [pick for pick in picks if pick.turn is None]
    if are_in_order and unnumbered:
        raise InputError("the draft is over before this pick", line=picks[len(turns)].line)
    if unnumbered:
        cause = "this has no pick number, and others have"
        raise InputError(cause, "add one, or take the others' off", line=unnumbered[0].line)
    return sorted(picks, key=lambda pick: pick.turn or 0)


def _turns_in_order(draft: LiveDraft, picks: Sequence[ReportedPick]) -> list[int]:
    """The turns to come, after those of any recorded picks that the paste begins by repeating."""
    items, played = [pick.item for pick in picks], draft.chosen_turns
    recorded = [draft.instance.taken[turn - 1] for turn in played]
    if items and items[0] in recorded and draft.why_gone(items[0] or ""):
        start = recorded.index(items[0])
        if all(old == new for old, new in zip(recorded[start:], items, strict=False)):
            return played[start:] + draft.open_turns
    return draft.open_turns
