"""What a reader hands over, before the options are applied to it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from seqalloc.model.errors import InputError
from seqalloc.model.shapes import Key


@dataclass(frozen=True)
class Content:
    """The arguments of an Instance, as the input gives them."""

    file: str
    arguments: dict[str, Any]
    line_of: Callable[[Key], int | None] = lambda key: None
    """The line of a fault that the model finds in the arguments."""
    capacities: Mapping[str, int] | None = None
    """The most turns that each agent may have."""
    is_item_table: bool = False
    followed: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The rankings of agents, yet to be seated, that follow a column of the table."""


@contextmanager
def blaming(file: str, line_of: Callable[[Key], int | None] = lambda key: None) -> Iterator[None]:
    """Give the refusals raised inside a file and a line, where they have none."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        error.line = error.line or line_of(error.key)
        raise
