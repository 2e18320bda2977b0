"""What a reader hands over, before the options are applied to it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from seqalloc.model.shapes import Key


@dataclass(frozen=True)
class Content:
    """The arguments of an Instance, as a file gives them."""

    file: str
    arguments: dict[str, Any]
    line_of: Callable[[Key], int | None] = lambda key: None
    """The line of a fault that the model finds in the arguments."""
    capacities: Mapping[str, int] | None = None
    """The most turns that each agent may have."""
    is_item_table: bool = False
