"""Refusals and notes about input."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from seqalloc.base.shells import shell_quoted

_MOST_NAMES_LISTED = 12
_LONGEST_QUOTE = 80
_LONGEST_COMPARED = 200  # comparing takes quadratic time
_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)
_held: ContextVar["list[Note] | None"] = ContextVar("held notes", default=None)
_names_flags = ContextVar("names flags", default=False)
_OWN_MODULES = ("seqalloc.", "contextlib", "functools")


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
        line = f"line {self.line}" if self.line else ""
        place = ", ".join(filter(None, [self.file, line]))
        message = "; ".join(filter(None, [self.cause, self.remedy]))
        return f"{place}: {message}" if place else message


class InputWarning(UserWarning):
    """Something that was assumed about accepted input, or that looks wrong in it."""


class UncompiledWarning(RuntimeWarning):
    """The search runs as plain Python, which is slow."""


class Note(NamedTuple):
    is_minor: bool
    is_urgent: bool
    message: str


def note(message: str, *, minor: bool = False, urgent: bool = False) -> None:
    """Tell the user something about their input.

    A `minor` note cannot change an answer, and an `urgent` one surely does.
    """
    if (held := _held.get()) is not None:
        held.append(Note(minor, urgent, message))
    elif (notes := _collected.get()) is not None:
        notes.append(message)
    else:
        warnings.warn(message, InputWarning, stacklevel=_levels_to_caller())


def _place_of(held: Note) -> tuple[bool, bool]:
    """Urgent notes go first, and minor ones last."""
    return not held.is_urgent, held.is_minor


def _levels_to_caller() -> int:
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OWN_MODULES):
        frame, level = frame.f_back, level + 1
    return level


@contextmanager
def minor_notes_last() -> Iterator[None]:
    """Hold the notes made inside, and then give each once. A refusal drops the minor ones."""
    held: list[Note] = []
    is_refused = True
    try:
        with _setting(_held, held):
            yield
        is_refused = False
    finally:
        ordered = sorted(dict.fromkeys(held), key=_place_of)
        for is_minor, is_urgent, message in ordered:
            if not (is_minor and is_refused):
                note(message, minor=is_minor, urgent=is_urgent)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Gather this thread's notes in a list. Catching warnings would affect every thread."""
    notes: list[str] = []
    with _setting(_collected, notes), _setting(_held, None):
        yield notes


def naming_flags() -> AbstractContextManager[None]:
    """Inside, messages name the command's flags, and not Python's arguments."""
    return _setting(_names_flags, True)


@contextmanager
def _setting(variable: ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def flag(option: str, *values: object) -> str:
    """An option, as this user would write it. Several values repeat it.

    >>> flag("my_limit"), flag("rounds", 3), flag("column", "name=Full name")
    ('my_limit=', 'rounds=3', "column='name=Full name'")
    >>> with naming_flags():
    ...     flag("my_limit"), flag("rounds", 3), flag("column", "name=Full name")
    ('--my-limit', '--rounds 3', "--column 'name=Full name'")
    """
    if not _names_flags.get():
        if not values:
            return f"{option}="
        return f"{option}={list(values) if len(values) > 1 else values[0]!r}"
    name = "--" + option.replace("_", "-")
    typed = [f"{name} {shell_quoted(str(value))}" for value in values if value is not True]
    return " ".join(typed) or name


def some(names: Iterable[object], most: int = 5) -> str:
    """Users' names for a message, cut short.

    >>> some("abcd", most=2)
    "'a', 'b' and 2 more"
    """
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(map(quote, listed[:most])) + more


def quote(value: object) -> str:
    """User text, made short and safe for a one-line message."""
    text = repr(value).replace("\n", " ")
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name most like `name`, whatever the letter case, if any is close."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold()[:_LONGEST_COMPARED]
    close = difflib.get_close_matches(folded, by_folded, n=1, cutoff=cutoff)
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
