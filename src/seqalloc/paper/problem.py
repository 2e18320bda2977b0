"""The paper's instance I = (O, N, π, ≻), with the manipulator and its utility function u."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from seqalloc.base.errors import InputError, quote
from seqalloc.base.numbers import Exact, exact
from seqalloc.model.draft import binding_caps
from seqalloc.model.instance import Instance, require_order

Policy = tuple[str, ...]


@dataclass(frozen=True)
class Problem:
    """An instance of Best Response in the paper's model. Build one with `Problem.of`.

    `rankings` has the manipulator, whose ranking follows `values`, and each agent that has a turn.
    """

    manipulator: str
    policy: Policy
    rankings: Mapping[str, tuple[str, ...]]
    values: Mapping[str, Exact]

    @classmethod
    def of(cls, instance: Instance, agent: str | int) -> "Problem":
        """The problem of `agent`. Turns after the last item has gone are dropped.

        >>> draft = Instance(order="1212", rankings={"1": list("abc"), "2": list("bca")})
        >>> Problem.of(draft, "1").policy
        ('1', '2', '1')
        """
        require_order(instance)
        manipulator = instance.agent_named(agent)
        if rules := rules_beyond_paper(instance, manipulator):
            raise InputError(
                f"the paper's algorithms do not cover {' or '.join(rules)}",
                "use method 'auto', or 'exhaustive' on a small draft",
            )
        policy = instance.order[: len(instance.items)]
        values = instance.values_of(manipulator)
        by_value = sorted(instance.truthful_ranking(manipulator), key=lambda item: -values[item])
        pickers = set(policy)
        rankings = {name: instance.ranking_of(name) for name in instance.agents if name in pickers}
        return cls(manipulator, policy, {**rankings, manipulator: tuple(by_value)}, values)

    @property
    def non_manipulators(self) -> tuple[str, ...]:
        """The paper's agents 2 to n."""
        return tuple(agent for agent in self.rankings if agent != self.manipulator)

    def with_policy(self, policy: Iterable[str]) -> "Problem":
        """The same problem with its turns in another order, or with only some of them."""
        turns = tuple(policy)
        for agent in Counter(turns) - Counter(self.policy):
            raise InputError(
                f"the policy gives agent {quote(agent)} more turns than the problem does",
                "reorder or drop turns",
            )
        return replace(self, policy=turns)

    def utility(self, bundle: Iterable[str]) -> Exact:
        """What a bundle is worth to the manipulator."""
        return exact(sum(self.values[item] for item in bundle))


def rules_beyond_paper(instance: Instance, manipulator: str) -> list[str]:
    """The rules of the draft that the paper's model lacks."""
    others = set(instance.order) - {manipulator}
    in_use = {
        "seats": instance.seats,
        "shared_seats": binding_caps(instance),
        "limits": any(instance.limits.values()),
        "clashes": instance.clashes,
        "banned items": instance.banned,
        "a lineup": instance.lineup,
        "keepers": instance.keepers,
        "picks already taken": instance.taken,
        "rankings that leave items out": any(
            len(ranking) < len(instance.items)
            for agent, ranking in instance.rankings.items()
            if agent in others
        ),
    }
    return [rule for rule, used in in_use.items() if used]
