"""Asking which column has a role."""

from collections.abc import Sequence

from seqalloc.formats.question import Question
from seqalloc.formats.tables.cells.columns import Column, listed
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import MOST_LISTED
from seqalloc.formats.tables.detect.headers import hinted, hints, is_titled


def which(
    frame: Frame, role: str, columns: Sequence[Column], cause: str, none: str = ""
) -> Question:
    """`none` says what it means to have no such column, if that is allowed."""
    typed = [frame.naming(role, [column]) for column in columns[: MOST_LISTED - 1]]
    replies = [frame.answer(each.replace("=", " in ", 1), column=each) for each in typed]
    if none:
        replies.append(frame.answer(none, column=f"{role}="))
    return frame.question(cause, replies)


def only(frame: Frame, role: str, columns: Sequence[Column]) -> list[Column]:
    if len(columns) > 1:
        raise which(frame, role, columns, f"the {role} could be in any of {listed(columns)}")
    return list(columns)


def titled_numbers(frame: Frame, columns: Sequence[Column], role: str) -> list[Column]:
    """The surest column of numbers by its whole header. Several under one header must agree."""
    found = [c for c in hinted(columns, role) if is_titled(c, role)]
    if not (found := [column for column in found if column.kind != "text" or column.numbers]):
        return []
    twins = [column for column in found if hints(column)[role] == hints(found[0])[role]]
    return only(frame, role, [found[0], *(c for c in twins if c.cells != found[0].cells)])
