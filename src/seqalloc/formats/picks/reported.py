"""A pick as it was reported, once its name is settled."""

from typing import NamedTuple

PASS = "-"
NEW = "+"
"""Before a name, this says that it is no misspelling, but from outside the pool."""


class ReportedPick(NamedTuple):
    """`item` is None for a pass, and `turn` where only the order of the picks is known."""

    item: str | None
    turn: int | None = None
    line: int | None = None
    is_unlisted: bool = False
    group: str | None = None
    """That of an unlisted item."""
    is_keeper: bool = False
    owner: int | None = None
    """The seat, from 1, that had traded for the pick."""
