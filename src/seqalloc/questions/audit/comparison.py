"""Audit one profile under several pick orders."""

import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Tally
from seqalloc.base.checks import as_count, as_names
from seqalloc.base.errors import InputError, quote
from seqalloc.base.estimates import Estimate, estimate, estimate_chance
from seqalloc.base.numbers import Exact, plain, show
from seqalloc.base.sizes import check_size
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import draw_order, random_order_name
from seqalloc.model.orders import pattern_name, within_capacities
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import Auditor

DEFAULT_DRAWS = 20
MAX_DRAWS = 100_000


class Measure(NamedTuple):
    """Something by which orders are compared."""

    label: str
    kind: Literal["share", "gain", "amount", "verdict"]
    of: Callable[[Audit], Exact]

    def over(self, draws: Sequence[Exact]) -> Estimate:
        if self.kind == "verdict":
            return estimate_chance([bool(draw) for draw in draws])
        lowest = None if self.kind == "amount" else 0
        return estimate(draws, lowest, 1 if self.kind == "share" else None)

    def show(self, number: Exact) -> str:
        if self.kind in ("share", "verdict"):
            return f"{float(number):.0%}"
        return f"{float(number):.2g}" if -1 < number < 1 else show(round(Fraction(number), 2))


def _share(count: int, found: Audit) -> Fraction:
    return Fraction(count, len(found.results))


MEASURES = {
    "share_can_gain": Measure("Agents that can gain", "share", lambda a: a.share_can_gain),
    "mean_gain": Measure("Mean gain", "gain", lambda a: a.mean_gain),
    "largest_gain": Measure("Largest gain", "gain", lambda a: a.largest_gain),
    "equilibrium": Measure("Proved equilibrium", "verdict", lambda a: int(bool(a.equilibrium))),
    "welfare": Measure("Welfare", "amount", lambda a: a.welfare),
    "lowest_utility": Measure("Lowest utility", "amount", lambda a: a.lowest_utility),
    "share_envious": Measure("Agents that envy", "share", lambda a: _share(a.envious_agents, a)),
    "ef1": Measure("EF1", "verdict", lambda a: int(a.ef1)),
    "share_proved": Measure("Agents proved", "share", lambda a: 1 - _share(len(a.unproved), a)),
}


@dataclass(frozen=True)
class OrderAudit:
    """One order of a comparison. For a random order, `audit` is that of the first draw."""

    name: str
    random: bool
    draws: int
    measures: Mapping[str, Estimate]
    audit: Audit = field(repr=False)

    @property
    def label(self) -> str:
        """What `audit` is the audit of."""
        return f"{self.name} (draw 1)" if self.random else self.name

    def shown(self, name: str) -> tuple[str, str]:
        """A measure and its interval, for people to read."""
        measure, (mean, low, high) = MEASURES[name], self.measures[name]
        if low is None or high is None:
            verdict = "yes" if mean else "no"
            return verdict if measure.kind == "verdict" else measure.show(mean), ""
        interval = f"{measure.show(low)} to {measure.show(high)}"
        return measure.show(mean), "" if low == high else interval

    def to_dict(self) -> dict[str, Any]:
        return {
            "order": self.name,
            "random": self.random,
            "draws": self.draws,
            "measures": {name: each.to_dict() for name, each in self.measures.items()},
            "turns": list(self.audit.instance.order),
            "gains": {agent: plain(result.gain) for agent, result in self.audit.results.items()},
        }


@dataclass(frozen=True)
class Comparison:
    """Pick orders side by side, as they were given."""

    orders: tuple[OrderAudit, ...]

    def summary(self) -> str:
        """Which order is hardest to game, and how sure that is."""
        return "\n".join(self.summary_lines())

    def summary_lines(self) -> list[str]:
        lines = [self._verdict()] if len(self.orders) > 1 else []
        lines += [
            f"The figures for {order.name} are means over {order.draws} draws, with 95% intervals."
            if order.draws > 1
            else f"The figures for {order.name} are those of a single draw."
            for order in self.orders
            if order.random
        ]
        if any(order.measures["share_proved"].mean < 1 for order in self.orders):
            lines.append("Some searches were cut short, so the true gains may be larger.")
        return lines

    def rows(self) -> Iterator[list[object]]:
        """A header, then a row for each order and agent."""
        for index, order in enumerate(self.orders):
            header, *rows = order.audit.rows()
            if not index:
                yield ["order", *header]
            yield from ([order.label, *row] for row in rows)

    def _verdict(self) -> str:
        gains = {order.name: order.measures["mean_gain"] for order in self.orders}
        least = min(gain.mean for gain in gains.values())
        best = [name for name, gain in gains.items() if gain.mean == least]
        if len(best) == len(gains):
            return "The mean gain is the same under every order."
        reach = max(gains[name].high or least for name in best)
        close = [
            name
            for name, gain in gains.items()
            if name not in best and (gain.mean if gain.low is None else gain.low) <= reach
        ]
        doubt = f" The draws do not tell that apart from {' and '.join(close)}." if close else ""
        return f"Hardest to game, by mean gain: {' and '.join(best)}.{doubt}"

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc audit --json` prints: the first order's audit, and `orders`."""
        return {
            **self.orders[0].audit.to_dict(),
            "orders": [order.to_dict() for order in self.orders],
        }


def compare_orders(
    instance: Instance,
    orders: Iterable[str] | Mapping[str, Sequence[str]],
    *,
    rounds: int | None = None,
    draws: int = DEFAULT_DRAWS,
    seed: int = 0,
    method: str = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Tally], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Audit the agents and rules of `instance` under each order.

    An order and `rounds` are as for `Instance`. An order may also be `random` (each round is
    shuffled anew) or `random-snake` and its like (the seats are shuffled once); these are averaged
    over `draws` draws from `seed`. `orders` may also map names to lists of turns; under a random
    name, the list says how many turns each agent gets. The other arguments are those of `audit`.

    >>> profile = Instance(rankings={"A": list("abcdef"), "B": list("bcadef")})
    >>> print(compare_orders(profile, ["linear", "snake"]).summary())
    Hardest to game, by mean gain: snake.
    """
    stop = stop or threading.Event()
    auditor = Auditor(method, time_limit, memory_limit, threads, scheduler, progress, stop)
    auditor.check(instance)
    draws = as_count(draws, "the number of draws", ())
    check_size("draws", draws, MAX_DRAWS)
    if not isinstance(orders, Mapping):
        orders = {text: _turns(instance, text, rounds) for text in as_names(orders, "'orders'", ())}
    if not (orders and draws):
        raise InputError("there is nothing to compare", "give at least one order and one draw")
    planned = (_plan(instance, text, tuple(turns), draws) for text, turns in orders.items())
    plans = {plan.name: plan for plan in planned}
    runs: list[_Plan] = []

    def drafts() -> Iterator[Instance]:
        for plan in plans.values():
            for draw in range(plan.draws):
                if not (draw and auditor.stop.is_set()):
                    runs.append(plan)
                    yield plan.draft_of(draw, seed)

    solve_count = len(instance.agents) * sum(plan.draws for plan in plans.values())
    with closing(auditor.audits(drafts(), solve_count)) as audits:
        for index, found in enumerate(audits):
            runs[index].add(found)
    return Comparison(tuple(plan.outcome() for plan in plans.values()))


@dataclass
class _Plan:
    """An order to audit, and what its draws have shown so far."""

    name: str
    draft: Instance
    random: bool
    draws: int
    first: Audit | None = None
    samples: dict[str, list[Exact]] = field(default_factory=dict)

    def draft_of(self, draw: int, seed: int) -> Instance:
        if not self.random:
            return self.draft
        counts = Counter(self.draft.order)
        rounds = max(counts.values(), default=0)
        turns = draw_order(self.name, self.draft.agents, rounds, f"{seed} {draw}")
        return _reordered(self.draft, within_capacities(turns, counts), self.name)

    def add(self, found: Audit) -> None:
        if self.first is None:
            self.first = found
        elif any(result.stopped_by == "interrupt" for result in found.results.values()):
            return
        for name, measure in MEASURES.items():
            self.samples.setdefault(name, []).append(measure.of(found))

    def outcome(self) -> OrderAudit:
        assert self.first is not None
        measures = {name: MEASURES[name].over(draws) for name, draws in self.samples.items()}
        return OrderAudit(
            self.name, self.random, len(self.samples["welfare"]), measures, self.first
        )


def _turns(instance: Instance, text: str, rounds: int | None) -> tuple[str, ...]:
    order = "linear" if random_order_name(text, instance.agents) else text
    return instance.replace(order=order, rounds=rounds, keepers=None, taken=None).order


def _plan(instance: Instance, text: str, turns: tuple[str, ...], draws: int) -> _Plan:
    lottery = random_order_name(text, instance.agents)
    name = lottery or pattern_name(text) or text.strip()
    played = len(instance.taken)
    if played and (lottery or turns[:played] != instance.order[:played]):
        raise InputError(
            f"the order {quote(name)} would hand the picks already made to other agents",
            "leave those picks out to compare orders",
        )
    return _Plan(name, _reordered(instance, turns, name), bool(lottery), draws if lottery else 1)


def _reordered(instance: Instance, turns: Sequence[str], name: str) -> Instance:
    """The draft under another order. A keeper that cost an agent its third turn still does."""
    turns_of = defaultdict(list)
    for turn, agent in enumerate(turns, start=1):
        turns_of[agent].append(turn)
    keepers = {}
    for turn, item in instance.keepers.items():
        agent = instance.order[turn - 1]
        earlier = instance.order[: turn - 1].count(agent)
        if earlier >= len(turns_of[agent]):
            raise InputError(
                f"the order {quote(name)} leaves {quote(agent)} no turn for keeper {quote(item)}",
                "give more rounds",
            )
        keepers[turns_of[agent][earlier]] = item
    return instance.replace(order=turns, keepers=keepers)
