"""Refusals and notes about input."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_MOST_NAMES_LISTED = 12
_LONGEST_QUOTE = 80
_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class InputError(ValueError):
    """Input that is refused. Its text is one line: file, line, cause and remedy.

    `key` is the path to the fault in the instance format, such as `("rankings", "2", "x")`,
    from which a reader can find the line.

    >>> print(InputError("no agents", "add a ranking", file="draft.json", line=3))
    draft.json, line 3: no agents; add a ranking
    """

    def __init__(
        self,
        cause: str,
        remedy: str = "",
        *,
        file: str | None = None,
        line: int | None = None,
        key: tuple[str, ...] = (),
    ) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.line = line
        self.key = key

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else ""]))
        return (f"{place}: " if place else "") + "; ".join(filter(None, [self.cause, self.remedy]))


class InputWarning(UserWarning):
    """Something that was assumed about accepted input, or that looks wrong in it."""


def note(message: str) -> None:
    """Tell the user something about their input. The command prints it to standard error."""
    notes = _collected.get()
    if notes is None:
        warnings.warn(message, InputWarning, stacklevel=2)
    else:
        notes.append(message)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Gather this thread's notes in a list. Catching warnings would affect every thread."""
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        yield notes
    finally:
        _collected.reset(token)


def quote(value: object) -> str:
    """User text, made short and safe for a one-line message."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name most like `name`, whatever the letter case, if any is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=cutoff)
    return by_folded[close[0]] if close else None


def unknown(
    kind: str, name: str, known: Iterable[str], where: str = "", key: tuple[str, ...] = ()
) -> InputError:
    """The error for a name that is not among `known`.

    >>> print(unknown("item", "aple", ["apple", "pear"], "the ranking of agent '2'"))
    unknown item 'aple' in the ranking of agent '2'; did you mean 'apple'?
    """
    names = list(known)
    match = nearest(name, names)
    if match is not None:
        remedy = f"did you mean {quote(match)}?"
    elif names:
        more = ", ..." if len(names) > _MOST_NAMES_LISTED else ""
        remedy = f"use one of {', '.join(map(quote, names[:_MOST_NAMES_LISTED]))}{more}"
    else:
        remedy = f"no {kind} is defined"
    cause = f"unknown {kind} {quote(name)}" + (f" in {where}" if where else "")
    return InputError(cause, remedy, key=(*key, name))
