"""The options of `load`, which are those of the commands."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.common.source import Readable, Source

# What would be typed after an option, or a list where the option is repeated.
Typed = str | Iterable[str] | None


@dataclass(frozen=True)
class Options:
    """docs/options.md describes each."""

    agent: str | int | None = None
    agents: int | str | Iterable[str] | None = None
    order: str | Iterable[str | int] | None = None
    rounds: int | None = None
    values: str | None = None

    seats: int | Typed = None
    limit: Typed = None
    my_limit: Typed = None
    lineup: str | None = None
    bench: float | None = None
    clash: Typed = None
    ban: Typed = None
    keeper: Typed = None
    taken: Typed = None
    taken_file: Readable | Source | None = None

    shape: str | None = None
    column: Typed = None
    follow: Typed = None
    aliases: Readable | Source | None = None
    raw_spread: bool = False
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


def entries(typed: Any) -> list[str]:
    """Each use of an option as text. A mapping stands for its `key=value` pairs."""
    if isinstance(typed, Mapping):
        return [f"{key}={value}" for key, value in typed.items()]
    if isinstance(typed, str) or not isinstance(typed, Iterable):
        typed = [] if typed is None else [typed]
    return [str(entry) for entry in typed]


def malformed(option: str, typed: str, example: str) -> InputError:
    return InputError(f"cannot read {option} {quote(typed)}", f"write it as {example}")
