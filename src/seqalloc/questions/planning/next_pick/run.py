"""`seqalloc.next_pick`."""

import threading
from collections.abc import Callable
from functools import partial

from seqalloc.base.budget import Budget, Progress
from seqalloc.base.checks import as_count
from seqalloc.base.errors import InputError
from seqalloc.model.instance import Instance
from seqalloc.questions.planning.next_pick.advice import Advice
from seqalloc.questions.planning.plan.run import DEFAULT_TIME_LIMIT

DEFAULT_CANDIDATES = 5
_MOST_CANDIDATES = 50


def next_pick(
    instance: Instance,
    agent: str | int,
    *,
    candidates: int = DEFAULT_CANDIDATES,
    seed: int = 0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Advice:
    """The best few items for the agent's next turn, given the picks in `instance.taken`.

    It does a fixed amount of work, about half a second's; the time limit, Ctrl-C and `stop` only
    cut that short. The answer does not depend on `threads`.

    >>> draft = Instance(
    ...     order="2121",
    ...     values={"1": {"a": 10, "b": 9, "c": 1, "d": 12}},
    ...     market={item: {"mean": mean, "sd": 1} for item, mean in zip("dbca", (1, 2, 4, 9))},
    ...     taken=["d"],
    ... )
    >>> for option in next_pick(draft, "1", candidates=2).candidates:
    ...     print(option.item, round(option.expected_utility), round(option.chance_to_last, 1))
    b 19 0.1
    a 12 1.0
    """
    budget = Budget.of(time_limit, threads=threads, progress=progress, stop=stop)
    count = as_count(candidates, "the number of candidates", ())
    if not 1 <= count <= _MOST_CANDIDATES:
        raise InputError(f"the number of candidates is {count}", f"give 1 to {_MOST_CANDIDATES}")
    from seqalloc.questions.planning.next_pick.candidates import advise
    from seqalloc.questions.planning.session import Session

    return Session(instance, agent, budget, seed, "next").run(partial(advise, count=count))
