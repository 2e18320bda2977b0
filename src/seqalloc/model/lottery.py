"""Pick orders that are drawn by lot."""

import random
import re
from collections.abc import Mapping, Sequence

from seqalloc.base.errors import unknown
from seqalloc.model.orders import PATTERNS, make_order, pattern_name

RANDOM_ORDERS = ("random", *(f"random-{pattern}" for pattern in PATTERNS))


def random_order_name(text: str, agents: Sequence[str] = ()) -> str | None:
    """The member of `RANDOM_ORDERS` that `text` names, if any.

    >>> random_order_name("Random 3RR"), random_order_name("snake")
    ('random-third-round-reversal', None)
    """
    match = re.fullmatch(r"random(?:[-_\s]+([^,]*))?", text.strip().lower())
    if match is None or set(text.split()) <= set(agents):
        return None
    if match[1] is None:
        return "random"
    if pattern := pattern_name(match[1]):
        return f"random-{pattern}"
    raise unknown("order", text, RANDOM_ORDERS)


def draw_order(
    name: str, agents: Sequence[str], rounds: int, seed: str, ranks: Mapping[str, int] | None = None
) -> tuple[str, ...]:
    """`random` shuffles each round anew; `random-snake` and its like shuffle the seats once.

    With `ranks`, the lowest go first, and the lot decides only between equals.

    >>> "".join(draw_order("random-snake", "ABC", 2, seed="1"))
    'BCAACB'
    """
    rng = random.Random(seed)

    def seats() -> list[str]:
        drawn = shuffled(agents, rng)
        return sorted(drawn, key=ranks.__getitem__) if ranks else drawn

    if name == "random":
        return tuple(agent for _ in range(rounds) for agent in seats())
    return make_order(name.removeprefix("random-"), seats(), rounds)


def shuffled(names: Sequence[str], rng: random.Random) -> list[str]:
    # Python keeps the stream of random() the same in every version, but not that of shuffle().
    return sorted(names, key=lambda _: rng.random())
