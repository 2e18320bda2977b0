"""Better Than Truth Response: is there any ranking that beats the truth?"""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from seqalloc.base.answers import Answer
from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Budget, Progress
from seqalloc.base.numbers import show
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.results import Result
from seqalloc.paper.truthful import truthful_utility
from seqalloc.questions.solve.run import replay


@dataclass(frozen=True)
class Improvement(Answer):
    """The first ranking found that beats the truth, in `result`; else the truth."""

    result: Result

    @property
    def exists(self) -> bool | None:
        """Whether some ranking beats the truth; None if a limit left that open."""
        if self.result.gain > 0:
            return True
        return False if self.result.status == "optimal" else None

    def summary(self) -> str:
        result = self.result
        if not self.exists or result.status == "optimal":
            return result.summary()
        gain = result.summary().rsplit("\n", 1)[0]
        bound = show(result.upper_bound)
        return f"{gain}\nThis is the first improvement found. No ranking gets more than {bound}."

    def rows(self) -> Iterator[list[Any]]:
        return self.result.rows()

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc solve --better-than-truth --json` prints."""
        return {"better_than_truth": self.exists, **self.result.to_dict()}


def better_than_truth(
    instance: Instance,
    agent: str | int,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Improvement:
    """Search as `solve` does, but stop at the first ranking that beats the truth.

    >>> draft = Instance(order="121", rankings={"1": list("abc"), "2": list("bca")})
    >>> answer = better_than_truth(draft, "1")
    >>> answer.exists, answer.result.bundle
    (True, ('b', 'a'))
    >>> better_than_truth(draft, "2").exists
    False
    """
    require_order(instance)
    agent = instance.agent_named(agent)
    instance = instance.advising(agent)
    from seqalloc.engine.choice import best_response  # late, as it loads NumPy

    budget = Budget.of(time_limit, memory_limit, threads, progress, stop)
    truth = truthful_utility(instance, agent)
    finding = best_response(instance, agent, budget, good_enough=truth)
    return Improvement(replay(instance, agent, "auto", finding, budget))
