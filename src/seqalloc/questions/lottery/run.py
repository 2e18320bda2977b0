"""`seqalloc.plan_before_lottery` and `seqalloc.audit_before_lottery`."""

import math
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from seqalloc.base.budget import DEFAULT_TIME_LIMIT, Budget, Tally, local_cores
from seqalloc.base.checks import as_count
from seqalloc.base.errors import InputError, flag, quote
from seqalloc.base.sizes import check_size
from seqalloc.model.draft import refuse_shared_seats
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.lottery import random_order_name
from seqalloc.questions.audit.comparison import MAX_DRAWS, priority_ranks
from seqalloc.questions.audit.findings import participants_of
from seqalloc.questions.lottery.newcomer import with_own_preferences
from seqalloc.questions.lottery.results import LotteryAudit, LotteryPlan
from seqalloc.questions.planning.plan.run import DEFAULT_TIME_LIMIT as PLAN_TIME_LIMIT

if TYPE_CHECKING:
    from seqalloc.questions.lottery.draws import Lottery
    from seqalloc.questions.lottery.search import LotteryEffort, Scored

# Each job plays the truthful lotteries anew, so there are few: enough to show progress.
_JOBS, _JOBS_PER_WORKER = 16, 2
_FEWEST_AGENTS_IN_A_JOB = 20
_MOST_PICKS_IN_A_JOB = 2**23  # which it holds until it has scored all its lotteries


def plan_before_lottery(
    instance: Instance,
    agent: str | int,
    order: str = "random-snake",
    *,
    priority: Mapping[str, float] | None = None,
    my_list: Iterable[str | int] | None = None,
    my_values: Mapping[Any, Any] | None = None,
    like: str | int | None = None,
    seed: int = 0,
    time_limit: float | None = PLAN_TIME_LIMIT,
    stop: threading.Event | None = None,
) -> LotteryPlan:
    """Search for the one ranking with the best mean utility over all draws of a random `order`.

    Of the instance's own order, only each agent's number of turns counts, and which of them its
    keepers cost. With `priority`, a number for each agent, the lowest go first, and the lot decides
    between equals. Unless the plan beats the truth on fresh lotteries, the truth is returned.

    `my_list` and `my_values` give the agent's own preferences. An agent that the instance lacks is
    then added, with the turns and the priority of the agent that it is `like`.

    Bo wants b, and a will keep:

    >>> draft = Instance(rankings={"Ann": list("abcd"), "Bo": list("bcda")}, order="snake")
    >>> found = plan_before_lottery(draft, "Ann", "random-linear")
    >>> found.ranking, found.expected_utility, found.expected_gain
    (('b', 'c', 'a', 'd'), 6.5, 1.0)
    """
    budget = Budget.of(time_limit, stop=stop)
    from seqalloc.questions.lottery.search import LotteryEffort, LotterySearch

    lottery = _lottery(instance, order, priority, seed)
    instance, ranks = with_own_preferences(instance, agent, my_list, my_values, lottery.ranks, like)
    _refuse_caps(instance)  # one may bind only with a new agent's turns
    agent = instance.agent_named(agent)
    lottery = lottery._replace(instance=instance.advising(agent), ranks=ranks)
    (scored,) = LotterySearch(lottery, [agent], LotteryEffort.of(instance, 1), budget).run()
    return scored.plan


def audit_before_lottery(
    instance: Instance,
    order: str = "random-snake",
    *,
    priority: Mapping[str, float] | None = None,
    draws: int | None = None,
    seed: int = 0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: threading.Event | None = None,
) -> LotteryAudit:
    """Make every agent's `plan_before_lottery`, on local threads or on a Dask cluster.

    `draws` is the number of lotteries that score the plans; by default 200 to 2,000, by the size of
    the draft. The time limit is for each agent. The answer does not depend on `threads`.

    >>> draft = Instance(rankings={"Ann": list("abcd"), "Bo": list("bcda")}, order="snake")
    >>> audit_before_lottery(draft, "random-linear").can_gain
    ('Ann',)
    """
    from seqalloc.base import workers
    from seqalloc.questions.lottery.search import LotteryEffort, estimate_of

    seconds_each = Budget.of(time_limit, threads=threads).time_limit
    lottery = _lottery(instance, order, priority, seed)
    effort = LotteryEffort.of(instance, len(instance.agents), _checked_draws(draws))
    search = partial(_search, lottery=lottery, effort=effort, seconds_each=seconds_each)
    if scheduler is None:
        stop = stop or threading.Event()
        search = partial(search, stop=stop)
        opened = workers.local_threads(threads or local_cores(), stop)
    else:
        opened = workers.dask_cluster(scheduler)
    found: list[Scored] = []
    with opened as pool:
        for _, answers in pool.in_order(search, _jobs(instance, effort, pool.count)):
            found += answers
            if progress:
                progress(Tally(len(found), len(instance.agents)))
    batches = zip(*(each.batch_gains for each in found), strict=True)
    count = len(participants_of(instance))
    mean_gain = estimate_of(math.fsum(gains) / count for gains in batches)
    return LotteryAudit(instance, {each.plan.agent: each.plan for each in found}, mean_gain)


def _lottery(
    instance: Instance, order: str, priority: Mapping[str, float] | None, seed: int
) -> "Lottery":
    from seqalloc.questions.lottery.draws import Lottery

    require_order(instance)
    name = random_order_name(order) if isinstance(order, str) else None
    if name is None:
        remedy = f"give one such as {flag('order', 'random-snake')}"
        raise InputError(f"the order {quote(order)} has no lottery", remedy)
    if not (participants_of(instance) and instance.items):
        raise InputError("the draft has no agents, or no items", "give at least one of each")
    if instance.taken:
        raise InputError(
            "picks have been made, so the lottery has been drawn",
            "leave those picks out, or ask about that one lottery",
        )
    _refuse_caps(instance)
    ranks = None if priority is None else priority_ranks(instance, priority)
    return Lottery(instance, name, ranks, as_count(seed, "the seed", ()))


def _refuse_caps(instance: Instance) -> None:
    refuse_shared_seats(
        instance,
        "advice before the lottery",
        "with one turn each, the truth is best in every lottery; with more, leave the caps out",
    )


def _checked_draws(draws: int | None) -> int | None:
    if draws is None:
        return None
    if not as_count(draws, "the number of draws", ()):
        raise InputError("there are no draws to score on", "give 1 or more")
    check_size("draws", draws, MAX_DRAWS)
    return int(draws)


def _jobs(instance: Instance, effort: "LotteryEffort", workers: int) -> list[Sequence[str]]:
    agents = instance.agents
    if instance.my_limits:  # they bind one agent at a time
        return [[agent] for agent in agents]
    size = math.ceil(len(agents) / max(_JOBS, _JOBS_PER_WORKER * workers))
    picks_each = effort.scored * math.ceil(max(len(instance.order), 1) / len(agents))
    size = max(1, min(max(size, _FEWEST_AGENTS_IN_A_JOB), _MOST_PICKS_IN_A_JOB // picks_each))
    return [agents[start : start + size] for start in range(0, len(agents), size)]


def _search(
    agents: Sequence[str],
    lottery: "Lottery",
    effort: "LotteryEffort",
    seconds_each: float,
    stop: threading.Event | None = None,
) -> list["Scored"]:
    from seqalloc.questions.lottery.search import LotterySearch

    budget = Budget(seconds_each * len(agents), stop=stop)
    lottery = lottery._replace(instance=lottery.instance.advising(*agents))
    return LotterySearch(lottery, agents, effort, budget).run()
