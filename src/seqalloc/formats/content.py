"""What a reader hands over, before the options are applied to it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from seqalloc.base.checks import Key
from seqalloc.base.errors import InputError
from seqalloc.model.instance import Instance
from seqalloc.model.orders import pattern_name


class ColumnReport(NamedTuple):
    """`number` counts from 1. `holds` is number, text, date, email or empty."""

    number: int
    header: str
    role: str
    holds: str


class FileReport(NamedTuple):
    """How one input was read. `unmatched` has its names that the other inputs lack."""

    file: str
    reading: str
    columns: Sequence[ColumnReport]
    rows: Sequence[Mapping[str, str]]
    counts: Mapping[str, int]
    unmatched: list[str]
    summary: str = ""
    """The same in one line, for a note."""
    layout: Mapping[str, Any] = MappingProxyType({})
    """A table's layout, as it is saved."""


@dataclass(frozen=True)
class Content:
    """The arguments of an Instance, as the input gives them."""

    file: str
    arguments: dict[str, Any]
    line_of: Callable[[Key], int | None] = lambda key: None
    """The line of a fault that the model finds in the arguments."""
    capacities: Mapping[str, int] | None = None
    """The most turns that each agent may have."""
    seat_ranks: Mapping[str, int] | None = None
    """Each agent's place by the column that seats them: from 0, and equal for ties."""
    is_item_table: bool = False
    followed: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The rankings of agents, yet to be seated, that follow a column of the table."""
    teams: Mapping[str, str] = field(default_factory=dict)
    """Each item's team in the real world."""
    owners: Mapping[str, str] = field(default_factory=dict)
    """Each item's owner, as its table writes it."""
    ids: Mapping[str, str] = field(default_factory=dict)
    """Each item's id in its table, by which a log may name it."""
    answer_against: Callable[[str, str], str | None] | None = None
    """For an agent and an item: its answer, as `--never` takes it, if that may mean "never"."""
    near_misses: Sequence[tuple[str, str]] = ()
    """A row that matched no item, and the item that it is like: a line for `--aliases`."""
    reports: Sequence[FileReport] = ()


@contextmanager
def blaming(file: str, line_of: Callable[[Key], int | None] = lambda key: None) -> Iterator[None]:
    """Give the refusals raised inside a file and a line, where they have none."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        error.line = error.line or line_of(error.key)
        raise


def without_turns(arguments: dict[str, Any]) -> Instance:
    """The file's items, agents and preferences, which hold whatever the order will be."""
    later = ["rounds", "keepers", "taken"]
    if is_pattern(arguments.get("order")):
        later.append("order")
    profile = {name: value for name, value in arguments.items() if name not in later}
    if not any(name in profile for name in ("agents", "order", "rankings", "values")):
        profile.update(limits=None, banned=None)  # their agents are yet to be seated
    return Instance(**profile)


def is_pattern(order: object) -> bool:
    return isinstance(order, str) and pattern_name(order) is not None
