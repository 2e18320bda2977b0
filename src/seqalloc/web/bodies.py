"""The bodies of requests. Each change to the draft names the revision that its sender saw."""

import csv
import io

from pydantic import Field

from seqalloc.formats.names import ItemFinder
from seqalloc.formats.picks.unlisted import LONGEST_NEW_NAME, new_item
from seqalloc.formats.tables.join.matching import aliases_of
from seqalloc.web.league import Message, Setup, Upload
from seqalloc.web.live import LiveDraft
from seqalloc.web.pasting import Paste
from seqalloc.web.room import State

_LONGEST_PASTE = 500_000
_ALIASES_FILE = "same-names.csv"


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
            name, group = new_item(draft.instance, self.item or "", self.group)
            return draft.with_pick(name, self.turn, {name: group})
        finder = ItemFinder(draft.instance.items)
        item = None if self.item is None else finder.find(self.item, "the pick")
        return draft.with_pick(item, self.turn)


class NewPicks(Change):
    text: str = Field(max_length=_LONGEST_PASTE)
    skip_unread: bool = False

    def read_in(self, state: State) -> Paste:
        aliases = state.setup.options.get("aliases")
        return Paste.of(state.require_draft(), self.text, state.facts, aliases)


class NewAlias(Message):
    """Two names that mean one item, and the file of such pairs that they are added to."""

    names: tuple[str, str]
    aliases: Upload | None = None
    encoding: list[str] | str | None = None

    def extended(self) -> Upload:
        given = self.aliases.source if self.aliases else None
        pairs = [*aliases_of({"aliases": given, "encoding": self.encoding}), self.names]
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(pairs)
        data = text.getvalue().encode("utf-8-sig", "backslashreplace")
        return Upload(name=_ALIASES_FILE, data=data)


class MockSwitch(Change):
    on: bool = True
