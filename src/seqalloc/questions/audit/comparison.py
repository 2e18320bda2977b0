"""Audit one profile under several pick orders."""

import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from seqalloc.base.answers import Answer
from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Tally
from seqalloc.base.checks import as_count, as_mapping, as_names
from seqalloc.base.errors import InputError, flag, quote, some
from seqalloc.base.estimates import Estimate, estimate, estimate_chance
from seqalloc.base.numbers import Exact, checked_number, plain, show
from seqalloc.base.sizes import check_size
from seqalloc.formats.sheets.allocation import AllocationSheet
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import draw_order, random_order_name
from seqalloc.model.orders import pattern_name, within_capacities
from seqalloc.model.shares import percent
from seqalloc.model.turns import round_count
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import Auditor

DEFAULT_DRAWS = 20
MAX_DRAWS = 100_000
_LARGE = 10_000  # from here on, decimals say nothing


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
            return percent(number)
        if -1 < number < 1:
            return f"{float(number):.2g}"
        decimals = 2 if -_LARGE < number < _LARGE else 0
        return show(round(Fraction(number), decimals))


def _share(count: int, found: Audit) -> Fraction:
    return Fraction(count, len(found.participants))


def _share_first_choice(found: Audit) -> Fraction:
    return _share(AllocationSheet(found.instance, found.allocation).agents_with("1st"), found)


def _share_short(found: Audit) -> Fraction:
    return _share(len(AllocationSheet(found.instance, found.allocation).shortfalls), found)


MEASURES = {
    "share_can_gain": Measure("Agents that can gain", "share", lambda a: a.share_can_gain),
    "mean_gain": Measure("Mean gain", "gain", lambda a: a.mean_gain),
    "largest_gain": Measure("Largest gain", "gain", lambda a: a.largest_gain),
    "equilibrium": Measure("Proved equilibrium", "verdict", lambda a: int(bool(a.equilibrium))),
    "share_first_choice": Measure("Got their first choice", "share", _share_first_choice),
    "share_short": Measure("Got too few items", "share", _share_short),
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
    seed: int | None = None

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
            "seed": self.seed,
            "measures": {name: each.to_dict() for name, each in self.measures.items()},
            "turns": list(self.audit.instance.order),
            "gains": {agent: plain(result.gain) for agent, result in self.audit.results.items()},
        }


@dataclass(frozen=True, repr=False)
class Comparison(Answer):
    """Pick orders side by side, as they were given."""

    orders: tuple[OrderAudit, ...]

    def __repr__(self) -> str:
        return f"<Comparison: {some((order.name for order in self.orders), most=2)}>"

    def summary(self) -> str:
        """Which order is hardest to game, and how sure that is."""
        alone = self.orders[0].audit.summary_lines() if is_one_draft(self) else []
        return "\n".join(self.summary_lines() + alone)

    def summary_lines(self) -> list[str]:
        lines = [self._verdict()] if len(self.orders) > 1 else []
        lotteries = [order for order in self.orders if order.random]
        for draws in dict.fromkeys(order.draws for order in lotteries):
            names = " and ".join(order.name for order in lotteries if order.draws == draws)
            seed = lotteries[0].seed
            lines.append(
                f"The figures for {names} are means over {draws} draws, with 95% intervals. "
                f"Draw 1 is the lottery of seed {seed}."
                if draws > 1
                else f"The figures for {names} are those of one lottery, of seed {seed}."
            )
        if self.orders[0].audit.instance.cancelled and not is_one_draft(self):
            lines.append("The same items stay cancelled under every order and in every draw.")
        if any(order.measures["share_proved"].mean < 1 for order in self.orders):
            lines.append("Some searches were cut short, so the true gains may be larger.")
        return lines

    def rows(self) -> Iterator[list[Any]]:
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

    def to_dict(self, brief: bool = False) -> dict[str, Any]:
        """What `seqalloc audit --json` prints: the first order's audit, and `orders`."""
        return {
            **self.orders[0].audit.to_dict(brief),
            "orders": [order.to_dict() for order in self.orders],
        }


def is_one_draft(comparison: Comparison) -> bool:
    return len(comparison.orders) == 1 and comparison.orders[0].draws == 1


def measures_shown(comparison: Comparison) -> dict[str, Measure]:
    """A market's order is no one's choice."""
    hidden = ("share_first_choice",) if comparison.orders[0].audit.instance.market else ()
    return {name: measure for name, measure in MEASURES.items() if name not in hidden}


def compare_orders(
    instance: Instance,
    orders: Iterable[str] | Mapping[str, Sequence[str]],
    *,
    rounds: int | None = None,
    draws: int = DEFAULT_DRAWS,
    seed: int = 0,
    priority: Mapping[str, float] | None = None,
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
    name, the list says how many turns each agent gets. The first draw is the lottery that `load`
    makes from that seed. With `priority`, a number for each agent, every draw seats the lowest
    first, and the lot decides only between equals. The other arguments are those of `audit`.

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
    lots = _Lots(draws, int(seed), None if priority is None else priority_ranks(instance, priority))
    planned = (_plan(instance, text, tuple(turns), lots) for text, turns in orders.items())
    plans = {plan.name: plan for plan in planned}
    runs: list[_Plan] = []

    def drafts() -> Iterator[Instance]:
        for plan in plans.values():
            for draw in range(plan.draws):
                if draw == 0 or not auditor.stop.is_set():
                    runs.append(plan)
                    yield plan.draft_of(draw)

    solve_count = len(instance.agents) * sum(plan.draws for plan in plans.values())
    with closing(auditor.audits(drafts(), solve_count)) as audits:
        for index, found in enumerate(audits):
            runs[index].add(found)
    return Comparison(tuple(plan.outcome() for plan in plans.values()))


class _Lots(NamedTuple):
    """How random orders are drawn."""

    draws: int
    seed: int
    ranks: Mapping[str, int] | None

    def turns(
        self, name: str, draft: Instance, draft_turns: Sequence[str], draw: int
    ) -> tuple[str, ...]:
        rounds = round_count(draft_turns)
        turns = draw_order(name, draft.agents, rounds, f"{self.seed} {draw}", self.ranks)
        return tuple(within_capacities(turns, Counter(draft_turns)))


def priority_ranks(instance: Instance, priority: Mapping[str, float]) -> dict[str, int]:
    """Each agent's place by its priority: from 0, and equal for ties."""
    numbers = {
        instance.agent_named(agent): checked_number(number, f"the priority of {quote(agent)}")
        for agent, number in as_mapping(priority, "'priority'", ()).items()
    }
    if missing := [agent for agent in instance.agents if agent not in numbers]:
        raise InputError(f"there is no priority for {some(missing)}", "give one for each agent")
    places = {number: place for place, number in enumerate(sorted(set(numbers.values())))}
    return {agent: places[number] for agent, number in numbers.items()}


@dataclass
class _Plan:
    """An order to audit, and what its draws have shown so far."""

    name: str
    draft: Instance
    turns: tuple[str, ...]
    lots: _Lots | None
    first: Audit | None = None
    samples: dict[str, list[Exact]] = field(default_factory=dict)

    @property
    def draws(self) -> int:
        return self.lots.draws if self.lots else 1

    def turns_of(self, draw: int) -> tuple[str, ...]:
        if self.lots is None:
            return self.turns
        return self.lots.turns(self.name, self.draft, self.turns, draw)

    def draft_of(self, draw: int) -> Instance:
        turns = self.turns_of(draw)
        return self.draft.replace(order=turns, keepers=_moved_keepers(self.draft, turns, self.name))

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
        draws, seed = len(self.samples["welfare"]), self.lots.seed if self.lots else None
        return OrderAudit(self.name, bool(self.lots), draws, measures, self.first, seed)


def _turns(instance: Instance, text: str, rounds: int | None) -> tuple[str, ...]:
    order = "linear" if random_order_name(text, instance.agents) else text
    return instance.replace(order=order, rounds=rounds, keepers=None, taken=None).order


def _plan(instance: Instance, text: str, turns: tuple[str, ...], lots: _Lots) -> _Plan:
    lottery = random_order_name(text, instance.agents)
    name = lottery or pattern_name(text) or text.strip()
    plan, played = _Plan(name, instance, turns, lots if lottery else None), len(instance.taken)
    if played and (plan.draws > 1 or plan.turns_of(0)[:played] != instance.order[:played]):
        alone = f", or audit the one lottery with {flag('draws', 1)}" if plan.draws > 1 else ""
        raise InputError(
            f"the order {quote(name)} would hand the picks already made to other agents",
            f"leave those picks out to compare orders{alone}",
        )
    plan.draft_of(0)  # refuses before any search
    return plan


def _moved_keepers(instance: Instance, turns: Sequence[str], name: str) -> dict[int, str]:
    """The keepers under another order. One that cost an agent its third turn still does."""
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
    return keepers
