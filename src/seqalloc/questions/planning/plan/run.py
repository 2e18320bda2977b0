"""`seqalloc.plan`."""

import threading
from collections.abc import Callable

from seqalloc.base.budget import Budget, Progress
from seqalloc.model.instance import Instance
from seqalloc.questions.planning.plan.result import Plan

DEFAULT_TIME_LIMIT = 10.0


def plan(
    instance: Instance,
    agent: str | int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Search for the ranking with the best expected utility against draws from the market.

    The time limit sizes the work and covers all of it. Ctrl-C and setting `stop` end
    it with an answer. The answer does not depend on `threads`. Unless the plan beats the truth on
    fresh samples, the truthful ranking is returned.

    Agent 2 is likely to want b, and a will keep:

    >>> draft = Instance(
    ...     order="121",
    ...     values={"1": {"a": 10, "b": 9, "c": 1}},
    ...     market={item: {"mean": mean, "sd": 1} for item, mean in zip("bca", (1, 3, 9))},
    ... )
    >>> found = plan(draft, "1")
    >>> found.ranking, round(found.expected_utility), round(found.truthful.mean)
    (('b', 'a', 'c'), 19, 12)
    """
    budget = Budget.of(time_limit, threads=threads, progress=progress, stop=stop)
    from seqalloc.questions.planning.plan.scoring import make_plan
    from seqalloc.questions.planning.session import Session

    return Session(instance, agent, budget, seed).run(make_plan)
