"""The requests that change the draft. Each names the revision that its sender saw."""

from pydantic import Field

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.common.names import ItemFinder
from seqalloc.web.league import Message, Setup
from seqalloc.web.live import LiveDraft

_LONGEST_NEW_NAME = 200


class Change(Message):
    revision: str


class NewDraft(Change, Setup):
    keep_picks: bool = False


class NewPick(Change):
    item: str | None
    turn: int | None = None
    unlisted: bool = False
    group: str = Field(default="", max_length=_LONGEST_NEW_NAME)

    def made_in(self, draft: LiveDraft) -> LiveDraft:
        finder = ItemFinder(draft.instance.items)
        if not self.unlisted:
            item = None if self.item is None else finder.find(self.item, "the pick")
            return draft.with_pick(item, self.turn)
        name, typed = " ".join((self.item or "").split()), self.group.strip()
        if not 0 < len(name) <= _LONGEST_NEW_NAME:
            raise InputError(f"a name needs 1 to {_LONGEST_NEW_NAME} characters")
        if listed := finder.matches(name):
            raise InputError(
                f"{quote(listed[0])} is in the list",
                "pick it there, or tell a namesake apart by adding its team",
            )
        alike = (g for g in draft.instance.groups.values() if g.casefold() == typed.casefold())
        return draft.with_pick(name, self.turn, {name: next(alike, typed) or None})
