"""Putting reported picks at their turns, after those that a draft has."""

from collections.abc import Sequence

from seqalloc.base.errors import InputError, flag, quote
from seqalloc.formats.picks.reported import ReportedPick
from seqalloc.model.instance import Instance
from seqalloc.model.turns import team_count


class PickHistory:
    """A draft's `taken`, `keepers` and `order`, as reported picks extend them."""

    def __init__(self, draft: Instance) -> None:
        self.taken, self.keepers = list(draft.taken), dict(draft.keepers)
        self.order = list(draft.order)
        self._seats = draft.order[: team_count(draft.order)]

    @property
    def _next_turn(self) -> int:
        return len(self.taken) + 1

    def keep(self, turn: int, item: str) -> None:
        if self.keepers.setdefault(turn, item) != item:
            raise InputError(f"turn {turn} is given two keepers", "keep one")

    def add(self, picks: Sequence[ReportedPick]) -> None:
        """Numbered picks must be in order. Those that are called keepers may lie ahead."""
        for pick in picks:
            self._prepare(pick)
        chosen = [pick.turn or 0 for pick in picks if not pick.is_keeper]
        last_chosen = max(chosen, default=0)
        for pick in picks:
            if pick.turn is None:
                self._append(pick)
                continue
            while self._next_turn < pick.turn and self._next_turn in self.keepers:
                self.taken.append(self.keepers[self._next_turn])
            is_keeper_ahead = pick.turn > max(last_chosen, self._next_turn)
            if not is_keeper_ahead:
                self._put(pick, pick.turn)

    def _prepare(self, pick: ReportedPick) -> None:
        if pick.turn is None:
            return
        if not 1 <= pick.turn <= len(self.order):
            cause = f"this is pick {pick.turn:,}, and the draft has {len(self.order):,} turns"
            raise InputError(cause, f"check {flag('agents')} and {flag('rounds')}", line=pick.line)
        if pick.is_keeper and pick.item:
            self.keep(pick.turn, pick.item)
        if pick.owner is not None:
            if not 1 <= pick.owner <= len(self._seats):
                cause = f"this pick went to seat {pick.owner}, of {len(self._seats)}"
                raise InputError(cause, f"check {flag('agents')}", line=pick.line)
            self.order[pick.turn - 1] = self._seats[pick.owner - 1]

    def _append(self, pick: ReportedPick) -> None:
        while self.keepers.get(self._next_turn, pick.item) != pick.item:  # they need not be listed
            self.taken.append(self.keepers[self._next_turn])
        if self._next_turn > len(self.order):
            cause = f"the draft is over before this pick, as it has {len(self.order):,} turns"
            raise InputError(cause, f"check {flag('agents')} and {flag('rounds')}", line=pick.line)
        self.taken.append(pick.item)

    def _put(self, pick: ReportedPick, turn: int) -> None:
        if turn > self._next_turn:
            cause = f"pick {self._next_turn} is missing before pick {turn}"
            keeper = flag("keeper", f"{self._next_turn}=ITEM")
            raise InputError(cause, f"add its row, or {keeper} if it was kept", line=pick.line)
        if turn == self._next_turn:
            self.taken.append(self.keepers.get(turn, pick.item))
        recorded = self.taken[turn - 1]
        if pick.item not in (None, recorded):
            shown = "a pass" if recorded is None else quote(recorded)
            cause = f"pick {turn} is {quote(pick.item)} here, and {shown} in the draft"
            raise InputError(cause, "correct one", line=pick.line)
