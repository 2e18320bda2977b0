"""What a group can get when its members plan together and trade afterwards."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from seqalloc.base.answers import Answer
from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Progress, StopCause
from seqalloc.base.checks import as_distinct_names
from seqalloc.base.errors import InputError
from seqalloc.base.numbers import Exact, exact, plain, show
from seqalloc.model.draft import binding_caps
from seqalloc.model.instance import Instance, require_order
from seqalloc.model.simulation import Allocation, simulate
from seqalloc.questions.equilibria.covered import has_seats, refuse_rules
from seqalloc.questions.solve.run import bare_solve

Bundles = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class Coalition(Answer):
    """Utilities are sums over the members.

    `utility` comes from reporting `rankings` and trading, `truthful_utility` from the truth and
    trading, and `untraded_utility` from the truth alone. `bundles` are held after the trades.
    """

    members: tuple[str, ...]
    utility: Exact
    upper_bound: Exact
    truthful_utility: Exact
    untraded_utility: Exact
    rankings: Bundles = field(repr=False)
    allocation: Allocation = field(repr=False)
    bundles: Bundles = field(repr=False)
    utilities: Mapping[str, Exact] = field(repr=False)
    truthful_bundles: Bundles = field(repr=False)
    stopped_by: StopCause | None = None

    @property
    def status(self) -> Literal["optimal", "limit"]:
        return "optimal" if self.utility == self.upper_bound else "limit"

    @property
    def gain(self) -> Exact:
        """What lying adds to trading."""
        return exact(self.utility - self.truthful_utility)

    def summary(self) -> str:
        by_trading = show(exact(self.truthful_utility - self.untraded_utility))
        proof = (
            "Proved: no rankings do better."
            if self.status == "optimal"
            else f"Not proved. No rankings get more than {show(self.upper_bound)}."
        )
        return (
            f"Together the members get {show(self.utility)}, against "
            f"{show(self.truthful_utility)} for the truth and trading.\n"
            f"The truth alone gets {show(self.untraded_utility)}; trading adds {by_trading}, and "
            f"lying {show(self.gain)}.\n{proof}"
        )

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each member."""
        yield ["agent", "utility", "picks", "ends_with"]
        for member, bundle in self.bundles.items():
            picks = "; ".join(self.allocation.bundles[member])
            yield [member, plain(self.utilities[member]), picks, "; ".join(bundle)]

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc coalition --json` prints."""
        figures = "utility", "upper_bound", "truthful_utility", "untraded_utility", "gain"
        lists = "rankings", "bundles", "truthful_bundles"
        return {
            "members": list(self.members),
            "status": self.status,
            "stopped_by": self.stopped_by,
            **{name: plain(getattr(self, name)) for name in figures},
            **{name: {a: list(row) for a, row in getattr(self, name).items()} for name in lists},
            "utilities": {member: plain(utility) for member, utility in self.utilities.items()},
            "picks": self.allocation.to_dict()["picks"],
        }


def coalition(
    instance: Instance,
    members: Iterable[str | int],
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Coalition:
    """Find the rankings that get the members the most in sum, while the others follow their own.

    Afterwards each item goes to the member that values it most. The limits are those of `solve`.

    >>> draft = Instance(order="123123", rankings=[list("abcdef"), list("efbadc"), list("cfedab")])
    >>> found = coalition(draft, ["1", "2"])
    >>> found.status, found.truthful_utility, found.utility
    ('optimal', 22, 22)
    """
    require_order(instance)
    names = tuple(map(instance.agent_named, as_distinct_names(members, "agent", "the members", ())))
    if not names:
        raise InputError("the coalition has no members", "name two or more agents")
    refuse_rules(
        "the members cannot be treated as one agent",
        {
            "seats": has_seats(instance),
            "shared_seats": binding_caps(instance),
            "limits on a member": instance.my_limits or any(map(instance.limits_of, names)),
            "clashes": instance.clashes,
            "bans on a member": instance.banned.keys() & names,
            "a lineup": instance.lineup,
        },
    )
    values = {member: instance.values_of(member) for member in names}
    best = bare_solve(
        _merged(instance, values),
        names[0],
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        progress=progress,
        stop=stop,
    )

    def worth(bundles: Bundles) -> Exact:
        return exact(sum(instance.utility(member, bundles[member]) for member in names))

    rankings = {member: instance.truthful_ranking(member) for member in names}
    allocation = truthful = simulate(instance, rankings)
    traded = _traded(truthful, values)
    if best.utility > worth(traded):
        heads: dict[str, list[str]] = {agent: [] for agent in instance.agents}
        for turn, _, item in best.picks:
            heads[instance.order[turn - 1]].append(item)
        rankings = {a: tuple(dict.fromkeys((*heads[a], *truth))) for a, truth in rankings.items()}
        allocation = simulate(instance, rankings)
    bundles = _traded(allocation, values)
    if not best.utility <= worth(bundles) <= best.upper_bound:
        raise RuntimeError("the members' replay differs from the search; please report this")
    return Coalition(
        members=names,
        utility=worth(bundles),
        upper_bound=best.upper_bound,
        truthful_utility=worth(traded),
        untraded_utility=worth(truthful.bundles),
        rankings=rankings,
        allocation=allocation,
        bundles=bundles,
        utilities={member: instance.utility(member, bundles[member]) for member in names},
        truthful_bundles=traded,
        stopped_by=best.stopped_by if worth(bundles) < best.upper_bound else None,
    )


def _merged(instance: Instance, values: Mapping[str, Mapping[str, Exact]]) -> Instance:
    """The first member has every member's turns, and values each item at their maximum."""
    first = next(iter(values))
    highest = {item: max(row[item] for row in values.values()) for item in instance.items}
    return instance.replace(
        order=[first if agent in values else agent for agent in instance.order],
        rankings={agent: row for agent, row in instance.rankings.items() if agent != first},
        values={**instance.values, first: highest},
    )


def _traded(allocation: Allocation, values: Mapping[str, Mapping[str, Exact]]) -> Bundles:
    """An item stays with its picker unless another member values it more."""
    bundles: dict[str, list[str]] = {member: [] for member in values}
    for _, picker, item in allocation.picks:
        if picker in values:
            bids = {member: values[member][item] for member in (picker, *values)}
            bundles[max(bids, key=bids.__getitem__)].append(item)
    return {member: tuple(items) for member, items in bundles.items()}
