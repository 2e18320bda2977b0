"""`equilibrium`."""

import threading
from collections.abc import Callable

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Budget, Progress
from seqalloc.base.errors import unknown
from seqalloc.model.instance import Instance, require_order
from seqalloc.questions.equilibria.bluff import bluff_profile
from seqalloc.questions.equilibria.perfect import subgame_perfect
from seqalloc.questions.equilibria.result import Equilibrium

KINDS = {"bluff": bluff_profile, "subgame-perfect": subgame_perfect}


def equilibrium(
    instance: Instance,
    kind: str = "bluff",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Equilibrium:
    """What happens when every agent plays strategically.

    Under `bluff`, all report the order in which truthful play picks the items, and each agent's
    best response checks whether that is an equilibrium. Under `subgame-perfect`, agents pick in
    turn and foresee each other. That has no partial answer: what cannot finish within the limits
    is refused, and Ctrl-C or setting `stop` raises KeyboardInterrupt.

    >>> draft = Instance(order="1212", rankings=[list("abcd"), list("bcda")])
    >>> equilibrium(draft, kind="subgame-perfect").bundles
    {'1': ('b', 'a'), '2': ('c', 'd')}
    >>> bluff = equilibrium(draft, kind="bluff")
    >>> bluff.is_equilibrium, bluff.rankings["2"]
    (True, ('a', 'b', 'c', 'd'))
    """
    require_order(instance)
    if kind not in KINDS:
        raise unknown("kind", str(kind), KINDS)
    return KINDS[kind](instance, Budget.of(time_limit, memory_limit, threads, progress, stop))
