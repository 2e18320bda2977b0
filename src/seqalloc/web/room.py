"""The draft that every tab shares. A real change is made once, and only if it reached the disk."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from seqalloc.base.errors import InputError, flag
from seqalloc.model.instance import Instance, require_order
from seqalloc.web.league import ItemFacts, Loaded, Setup
from seqalloc.web.live import LiveDraft
from seqalloc.web.mock import Mock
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
    facts: ItemFacts = field(default_factory=ItemFacts)
    mock: Mock | None = None
    """If set, `draft` is the mock draft."""
    revision: str = field(default_factory=_new_revision)

    def require_draft(self) -> LiveDraft:
        if self.draft is None:
            raise InputError("there is no draft yet", "load a file and set the league")
        return self.draft

    @property
    def real(self) -> LiveDraft | None:
        return self.mock.real if self.mock else self.draft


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
            loaded = typed.load()
            if loaded.instance.has_order and typed.league.agent is not None:
                self._begin(typed, loaded, LiveDraft(loaded.instance, typed.league.agent))
            else:
                self.state = State(typed, loaded.notes)

    def at(self, revision: str) -> State:
        state = self.state
        if state.revision != revision:
            raise StaleError
        return state

    def change(self, revision: str, edit: Callable[[LiveDraft], LiveDraft]) -> State:
        with self._lock:
            state = self.at(revision)
            draft = edit(state.require_draft())
            if state.mock:
                return self._move_to(state.mock.advanced(draft), state.mock)
            self.store.save(draft.instance)
            return self._move_to(draft, None)

    def undo(self, revision: str) -> State:
        mock = self.at(revision).mock
        return self.change(revision, mock.undone if mock else LiveDraft.undone)

    def set_mock(self, revision: str, is_on: bool) -> State:
        """Begin a new mock draft from the real picks, or return to those."""
        with self._lock:
            state = self.at(revision)
            real = state.real or state.require_draft()
            if not is_on:
                return self._move_to(real, None)
            seed = state.setup.league.seed
            mock = Mock(real, secrets.randbits(32) if seed is None else seed)
            return self._move_to(mock.advanced(real), mock)

    def _move_to(self, draft: LiveDraft, mock: Mock | None) -> State:
        self.state = replace(self.state, draft=draft, mock=mock, revision=_new_revision())
        return self.state

    def start(self, revision: str, setup: Setup, keep_picks: bool) -> State:
        """Begin a draft, from no picks or from those of the present one."""
        with self._lock:
            state = self.at(revision)
            earlier = state.real
            setup = setup.seeded(state.setup.league.seed if keep_picks else None)
            loaded = setup.load()
            instance = loaded.instance
            require_order(instance)
            if (agent := setup.league.agent) is None:
                raise InputError("no seat is chosen", "say which seat is yours")
            if keep_picks and earlier:
                listed = set(instance.items)
                unlisted = {k: group for k, group in earlier.unlisted.items() if k not in listed}
                draft = LiveDraft(instance, agent, earlier.instance.taken, unlisted)
            else:
                draft = LiveDraft(instance, agent)
            self._begin(setup, loaded, draft)
            return self.state

    def _begin(self, setup: Setup, loaded: Loaded, draft: LiveDraft) -> None:
        origin = Origin(command=self._command, setup=setup)
        notes = loaded.notes
        if kept := self.store.begin(origin, draft.instance):
            notes = (f"The earlier draft is kept as {kept.name}.", *notes)
        self.state = State(setup, notes, draft, loaded.facts)


def _resumed(setup: Setup, saved: Instance) -> State:
    try:
        start, notes, facts = setup.load()
    except InputError as error:  # a later release may read the files more strictly
        start, notes, facts = saved, (str(error),), ItemFacts()
    return State(setup, notes, LiveDraft.resumed(start, setup.league.agent or "", saved), facts)
