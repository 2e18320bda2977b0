"""A mock draft: a rehearsal that goes on from the real picks, and is never saved."""

from dataclasses import dataclass

from seqalloc.base.errors import InputError
from seqalloc.questions.planning.mock import sampled_picks
from seqalloc.web.live import LiveDraft


@dataclass(frozen=True)
class Mock:
    real: LiveDraft
    seed: int

    def advanced(self, draft: LiveDraft) -> LiveDraft:
        """The draft once the opponents have picked, up to the advised agent's turn."""
        picks = sampled_picks(draft.instance, draft.agent, self.seed)
        return draft.with_picks(dict(enumerate(picks, len(draft.instance.taken) + 1)))

    def last_own_turn(self, draft: LiveDraft) -> int | None:
        mocked = (turn for turn in draft.chosen_turns if turn > len(self.real.instance.taken))
        own = (turn for turn in mocked if draft.instance.order[turn - 1] == draft.agent)
        return max(own, default=None)

    def undone(self, draft: LiveDraft) -> LiveDraft:
        """An opponent's pick would only be made again, so this takes back the agent's own."""
        if (turn := self.last_own_turn(draft)) is None:
            raise InputError("there is no pick of yours to undo in this mock draft")
        return draft.before(turn)
