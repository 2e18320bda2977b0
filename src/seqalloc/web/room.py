"""The draft that every tab shares. A change is made once, and only if it reached the disk."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from seqalloc.base.errors import InputError, flag
from seqalloc.model.instance import Instance, require_order
from seqalloc.web.league import Setup
from seqalloc.web.live import LiveDraft
from seqalloc.web.store import Origin, Store


class StaleError(InputError):
    """A request about a state that has passed."""

    def __init__(self) -> None:
        super().__init__("the draft has changed since this was sent", "look at it and try again")


def _new_revision() -> str:
    """Random, so that neither an undo nor a restart can bring an old one back."""
    return secrets.token_hex(8)


@dataclass(frozen=True)
class State:
    setup: Setup
    notes: tuple[str, ...] = ()
    draft: LiveDraft | None = None
    revision: str = field(default_factory=_new_revision)

    def require_draft(self) -> LiveDraft:
        if self.draft is None:
            raise InputError("there is no draft yet", "load a file and set the league")
        return self.draft


class Room:
    """Resumes the store's draft if `typed`, the command's setup, is how it began."""

    def __init__(self, store: Store, typed: Setup) -> None:
        self.store = store
        self.state = State(typed)
        self._lock = threading.Lock()
        self._command = typed.digests()
        if saved := store.read():
            origin, instance = saved
            self.state = _resumed(origin.setup, instance)
            if origin.command[: len(self._command)] == self._command:
                self._command = origin.command
                return
            if self.state.require_draft().chosen_turns:
                raise store.refusal(
                    "this holds a draft that began with other files or options",
                    "resume it by giving it alone as FILE, "
                    f"or start another with {flag('save', 'FILE')}",
                )
        if typed.files:
            typed = typed.seeded()
            instance, notes = typed.load()
            if instance.has_order and typed.league.agent is not None:
                self._begin(typed, notes, LiveDraft(instance, typed.league.agent))
            else:
                self.state = State(typed, tuple(notes))

    def at(self, revision: str) -> State:
        state = self.state
        if state.revision != revision:
            raise StaleError
        return state

    def change(self, revision: str, edit: Callable[[LiveDraft], LiveDraft]) -> State:
        with self._lock:
            draft = edit(self.at(revision).require_draft())
            self.store.save(draft.instance)
            self.state = replace(self.state, draft=draft, revision=_new_revision())
            return self.state

    def start(self, revision: str, setup: Setup, keep_picks: bool) -> State:
        """Begin a draft, from no picks or from those of the present one."""
        with self._lock:
            state = self.at(revision)
            earlier = state.draft
            setup = setup.seeded(state.setup.league.seed if keep_picks else None)
            instance, notes = setup.load()
            require_order(instance)
            if (agent := setup.league.agent) is None:
                raise InputError("no seat is chosen", "say which seat is yours")
            if keep_picks and earlier:
                listed = set(instance.items)
                unlisted = {k: group for k, group in earlier.unlisted.items() if k not in listed}
                draft = LiveDraft(instance, agent, earlier.instance.taken, unlisted)
            else:
                draft = LiveDraft(instance, agent)
            self._begin(setup, notes, draft)
            return self.state

    def _begin(self, setup: Setup, notes: list[str], draft: LiveDraft) -> None:
        origin = Origin(command=self._command, setup=setup)
        if kept := self.store.begin(origin, draft.instance):
            notes = [f"The earlier draft is kept as {kept.name}.", *notes]
        self.state = State(setup, tuple(notes), draft)


def _resumed(setup: Setup, saved: Instance) -> State:
    try:
        start, notes = setup.load()
    except InputError as error:  # a later release may read the files more strictly
        start, notes = saved, [str(error)]
    return State(setup, tuple(notes), LiveDraft.resumed(start, setup.league.agent or "", saved))
