"""Pick orders: the named patterns, and orders spelled out."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, nearest, quote
from seqalloc.base.sizes import MAX_TURNS, check_size

# Whether a round, counted from 0, runs from the last seat to the first.
PATTERNS: dict[str, Callable[[int], bool]] = {
    "linear": lambda index: False,
    "snake": lambda index: index % 2 == 1,
    "third-round-reversal": lambda index: index == 1 or (index > 1 and index % 2 == 0),
    "balanced": lambda index: index.bit_count() % 2 == 1,
}
_ALIASES = {"round-robin": "linear", "3rr": "third-round-reversal", "thue-morse": "balanced"}


def pattern_name(text: str) -> str | None:
    """The key of `PATTERNS` that `text` names, if any."""
    name = re.sub(r"[\s_]+", "-", text.strip().lower())
    name = _ALIASES.get(name, name)
    return name if name in PATTERNS else None


def make_order(text: str, agents: Sequence[str], rounds: int = 1) -> tuple[str, ...]:
    """The agent of each turn, from a pattern's name or from an order spelled out.

    >>> "".join(make_order("balanced", ["A", "B"], 4))
    'ABBABAAB'
    >>> make_order("Ann, Bo, Bo", ["Ann", "Bo"])
    ('Ann', 'Bo', 'Bo')
    """
    name = pattern_name(text)
    if name and not agents:
        raise InputError(f"a {name} order needs agents", f"say how many with {flag('agents')}")
    seats = tuple(agents) if name else _spelled_out(text, agents)
    return Rounds(name or "linear", seats, rounds).order()


class Rounds(NamedTuple):
    """An order as a pattern, the agents of its first round, and the number of rounds."""

    pattern: str
    seats: tuple[str, ...]
    length: int

    def order(self) -> tuple[str, ...]:
        check_size("turns", len(self.seats) * self.length, MAX_TURNS)
        runs_backward = PATTERNS[self.pattern]
        turns: list[str] = []
        for index in range(self.length if self.seats else 0):
            turns.extend(reversed(self.seats) if runs_backward(index) else self.seats)
        return tuple(turns)


def rounds_of(order: tuple[str, ...]) -> Rounds:
    """The first pattern that gives this order. Any other order is one long round.

    >>> rounds_of(tuple("211221")), rounds_of(tuple("121")).length
    (Rounds(pattern='snake', seats=('2', '1'), length=3), 1)
    """
    seats = tuple(dict.fromkeys(order))
    guesses = (Rounds(name, seats, len(order) // max(1, len(seats))) for name in PATTERNS)
    return next((each for each in guesses if each.order() == order), Rounds("linear", order, 1))


def _spelled_out(text: str, agents: Sequence[str]) -> tuple[str, ...]:
    text = text.strip()
    known = set(agents)
    if "," in text:
        return tuple(name.strip() for name in text.rstrip(",").split(","))
    if text in known:
        return (text,)
    if len(text.split()) > 1:
        return tuple(text.split())
    if text.isdecimal() and any(name.isdecimal() and len(name) > 1 for name in agents):
        raise InputError(
            f"the order {quote(text)} can be read in several ways, as some agents have two digits",
            "put commas between the agents",
            key=("order",),
        )
    if text.isdecimal() or (text and known.issuperset(text)):
        return tuple(text)
    match = nearest(text, [*PATTERNS, *agents])
    raise InputError(
        f"unknown order {quote(text)}",
        f"did you mean {quote(match)}?"
        if match
        else f"use {', '.join(PATTERNS)}, or the agents' names with commas between them",
        key=("order",),
    )


def within_capacities(order: Sequence[str], capacities: Mapping[str, int]) -> list[str]:
    """The order without the turns that would take an agent over its capacity.

    >>> "".join(within_capacities("ABBAAB", {"A": 3, "B": 1}))
    'ABAA'
    """
    had: Counter[str] = Counter()
    turns = []
    for agent in order:
        had[agent] += 1
        if had[agent] <= capacities[agent]:
            turns.append(agent)
    return turns
