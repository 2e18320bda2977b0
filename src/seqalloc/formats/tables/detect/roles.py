"""Giving columns their roles. Every detector has one form, and leaves its doubts to `assign`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from seqalloc.formats.question import Reply
from seqalloc.formats.tables.cells.columns import Column, listed
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import MOST_LISTED
from seqalloc.formats.tables.detect.headers import hinted, hints_of, is_titled

_WITHOUT = {"seats": "one seat each", "adp": "no ADP"}


class Doubt(NamedTuple):
    """Rival parts of a layout: each is a role with its columns, or with none."""

    cause: str
    rivals: Sequence[tuple[str, list[Column]]]


Finding = list[Column] | Doubt


def assign(frame: Frame, **detectors: Callable[[Frame], Finding]) -> Frame:
    """In turn, each role that is still open. A doubt becomes a question."""
    for role, detect in detectors.items():
        found = [] if role in frame.chosen else detect(frame)
        if isinstance(found, Doubt):
            raise frame.question(found.cause, *(_reply(frame, *rival) for rival in found.rivals))
        frame = frame.giving(**{role: found})
    return frame


def _reply(frame: Frame, role: str, columns: list[Column]) -> Reply:
    meaning = f"{role} in {listed(columns)}" if columns else _WITHOUT.get(role, f"no {role}")
    if role == "adp" and len(columns) > 1:
        meaning = "their mean"
    return frame.answer(meaning, column=frame.naming(role, *columns))


def first_hinted(role: str) -> Callable[[Frame], Finding]:
    return lambda frame: hinted(frame.free, role)[:1]


def any_of(role: str, cause: str, columns: Sequence[Column], *further: list[Column]) -> Finding:
    """No doubt unless there are columns."""
    rivals = [*([column] for column in columns[: MOST_LISTED - 1]), *further]
    return Doubt(cause, [(role, own) for own in rivals]) if columns else []


def only(role: str, columns: list[Column]) -> Finding:
    cause = f"the {role} could be in any of {listed(columns)}"
    return any_of(role, cause, columns) if len(columns) > 1 else columns


def titled_numbers(frame: Frame, role: str) -> Finding:
    """The surest column of numbers by its whole header. Several under one header must agree."""
    found = [c for c in hinted(frame.free, role) if is_titled(c, role)]
    found = [column for column in found if column.kind != "text" or column.numbers]
    twins = [c for c in found if hints_of(c.title)[role] == hints_of(found[0].title)[role]]
    return only(role, found[:1] + [column for column in twins if column.cells != found[0].cells])
