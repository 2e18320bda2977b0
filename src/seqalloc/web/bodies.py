"""The requests that change the draft. Each names the revision that its sender saw."""

from pydantic import Field

from seqalloc.formats.names import ItemFinder
from seqalloc.web.league import Message, Setup
from seqalloc.web.lines import LONGEST_NEW_NAME, is_log, read_lines, read_pasted_log, unlisted_pick
from seqalloc.web.live import LiveDraft
from seqalloc.web.pasting import Paste
from seqalloc.web.room import State

_LONGEST_PASTE = 500_000


class Change(Message):
    revision: str


class NewDraft(Change, Setup):
    keep_picks: bool = False


class NewPick(Change):
    item: str | None
    turn: int | None = None
    unlisted: bool = False
    group: str = Field(default="", max_length=LONGEST_NEW_NAME)

    def made_in(self, draft: LiveDraft) -> LiveDraft:
        if self.unlisted:
            name, group = unlisted_pick(draft.instance, self.item or "", self.group)
            return draft.with_pick(name, self.turn, {name: group})
        finder = ItemFinder(draft.instance.items)
        item = None if self.item is None else finder.find(self.item, "the pick")
        return draft.with_pick(item, self.turn)


class NewPicks(Change):
    text: str = Field(max_length=_LONGEST_PASTE)
    skip_unread: bool = False

    def read_in(self, state: State) -> Paste:
        draft = state.require_draft()
        if is_log(self.text):
            aliases = state.setup.options.get("aliases")
            return Paste.of(
                draft, *read_pasted_log(draft.instance, self.text, state.teams, aliases)
            )
        return Paste.of(draft, *read_lines(draft.instance, self.text))


class MockSwitch(Change):
    on: bool = True
