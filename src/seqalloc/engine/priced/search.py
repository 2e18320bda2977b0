"""The tree of branch and price, and the rounds of pricing at each node."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from seqalloc.engine.plain.opponents import PlainOpponents
from seqalloc.engine.plain.search import PlainSearch, SearchStage
from seqalloc.engine.priced.master import Master, Mixture
from seqalloc.engine.priced.prices import PARTS, Pricer, Surpluses
from seqalloc.engine.priced.roles import Roles
from seqalloc.engine.status import SearchStatus, Stop

# The master's duals swing widely. Averaging them with the best prices so far saves rounds; from
# 50 to 85 percent does about equally well.
_PERCENT_OF_BEST_PRICES = 70
# A bundle that took this many states to find is also tried as a strategy, in case time runs out.
# The replay then adds little to the round.
_STATES_WORTH_A_REPLAY = 20_000
_LEAST_SHARE = 1e-6  # of an item in a mixture; less is HiGHS's rounding

Replay = Callable[[Sequence[int]], tuple[int, list[int]]]
"""What a strategy earns on the plain simulator, and the items that it gets."""


@dataclass
class PricedNode:
    """The bundles that hold or lack some items. None of them earns more than `bound`."""

    bound: int
    holds: Mapping[int, bool]
    prices: Sequence[int]
    """The best so far."""


class _Round(NamedTuple):
    has_new_bundle: bool
    estimate: int
    """The bound that the prices give if the best bundle was found."""


class PricedSearch:
    """The status's strategy is a whole bundle throughout. Items go by the opponents' numbers.

    A node is closed by its bound alone. One whose bound stays above the incumbent, with nothing to
    branch on, is left open, and the search then ends without a proof. That takes a loss that the
    agent cannot avoid, or a tie too near for floating point.
    """

    def __init__(
        self, opponents: PlainOpponents, roles: Roles, status: SearchStatus, replay: Replay
    ) -> None:
        self._opponents, self._roles, self._status, self._replay = opponents, roles, status, replay
        self._pricer = Pricer(roles)
        self._master = Master(roles, self._pricer.largest)
        self._bundles: list[list[int]] = []
        self._waiting: list[PricedNode] = []
        self._left_open = status.value
        # Enough to close a node whose held items cannot all be had.
        self._bonus = (status.bound - status.value + 2 * self._pricer.largest) * PARTS
        # Progress is the outer search's to report.
        self._inner_budget = replace(status.budget, progress=lambda _: status.report())

    @property
    def _cutoff(self) -> int:
        """A node whose bound is no higher cannot change the answer."""
        return max(self._status.value, self._left_open)

    def run(self) -> None:
        """Dive by holding items, which finds incumbents, and then go on from the best bound."""
        self._add_bundle(self._status.strategy)
        self._waiting = [PricedNode(self._status.bound, {}, [0 for _ in self._roles.capacities])]
        while self._waiting:
            node = self._waiting.pop()
            item = self._item_to_branch_on(node)
            if item is None:
                self._left_open = max(self._left_open, node.bound)
                self._waiting = [each for each in self._waiting if each.bound > self._cutoff]
                self._waiting.sort(key=lambda each: each.bound)
            else:
                for is_held in (False, True):
                    self._waiting.append(replace(node, holds={**node.holds, item: is_held}))

    def _item_to_branch_on(self, node: PricedNode) -> int | None:
        """Add bundles and lower the node's bound for as long as the master can use any."""
        self._master.set_bonuses(self._bonuses(node))
        best = self._price(node, node.prices, must_prove=False).estimate
        while node.bound > self._cutoff and (mixture := self._master.solve()):
            held_in_part = self._held_in_part(node, mixture)
            if not held_in_part:
                self._try_as_strategy(mixture)
            averaged = _averaged(node.prices, mixture.prices)
            for prices, must_prove in ((averaged, False), (mixture.prices, True)):
                has_new_bundle, estimate = self._price(node, prices, must_prove)
                if estimate < best:
                    best, node.prices = estimate, prices
                if has_new_bundle or node.bound <= self._cutoff:
                    break
            else:
                self._try_as_strategy(mixture)
                return max(held_in_part, key=held_in_part.__getitem__, default=None)
        return None

    def _held_in_part(self, node: PricedNode, mixture: Mixture) -> dict[int, float]:
        """Such items, each with how much earning its share leaves in doubt."""
        return {
            item: min(share, 1 - share) * self._pricer.importance[item]
            for item, share in mixture.shares.items()
            if _LEAST_SHARE < share < 1 - _LEAST_SHARE and item not in node.holds
        }

    def _bonuses(self, node: PricedNode) -> dict[int, int]:
        return {item: self._bonus if held else -self._bonus for item, held in node.holds.items()}

    def _surpluses(self, node: PricedNode, prices: Sequence[int]) -> Surpluses:
        """Those under the node's decisions, which change no total of a bundle that keeps them.

        A held item gets a bonus that the fixed part pays back, and one that is lacking a penalty.
        Tested by `test_each_nodes_bound_is_true`.
        """
        fixed, of_item = self._pricer.surpluses(prices)
        for item, bonus in self._bonuses(node).items():
            of_item[item] += bonus
            if node.holds[item]:
                fixed -= bonus
        return Surpluses(fixed, of_item)

    def _price(self, node: PricedNode, prices: Sequence[int], must_prove: bool) -> _Round:
        """Look for a bundle with more surplus than those known, and bound the node.

        Proving that there is none can take long, which only the master's own prices are worth.
        """
        surpluses = self._surpluses(node, prices)
        known = max(map(surpluses.total, self._bundles))
        closes_the_node = (self._cutoff + 1) * PARTS - 1 - surpluses.fixed
        floor = max(known, closes_the_node)
        largest = heapq.nlargest(self._opponents.own_turns, surpluses.of_item)
        ceiling = sum(surplus for surplus in largest if surplus > 0)

        inner = SearchStatus(self._inner_budget, floor, max(floor, ceiling), to_utility=int)

        def search() -> None:
            for stage in PlainSearch(self._opponents, surpluses.of_item, inner).stages():
                if inner.value > floor or (stage is SearchStage.FIRST_SWEEP and not must_prove):
                    return

        cause = inner.run(search)
        node.bound = min(node.bound, (surpluses.fixed + inner.bound) // PARTS)

        self._status.states += inner.states
        bounds = [each.bound for each in (node, *self._waiting)]
        self._status.tighten(max(self._left_open, *bounds))
        if cause:
            raise Stop(cause)
        self._status.checkpoint()
        if inner.value > floor:
            self._add_bundle(inner.strategy)
            if inner.states >= _STATES_WORTH_A_REPLAY:
                self._status.offer(*self._replay(inner.strategy))
        return _Round(inner.value > floor, surpluses.fixed + inner.value)

    def _add_bundle(self, strategy: Sequence[int]) -> None:
        bundle = [item for item in strategy if self._roles.of_item[item]]
        self._bundles.append(bundle)
        self._master.add_bundle(bundle)

    def _try_as_strategy(self, mixture: Mixture) -> None:
        """Replay the mixture's main bundle, less the items that have no role.

        Where no item is held in part, that earns all that the mixture does.
        """
        shares = mixture.shares
        main = max(self._bundles, key=lambda bundle: sum(shares.get(item, 0) for item in bundle))
        strategy = [item for item in main if shares.get(item, 0) > _LEAST_SHARE]
        self._status.offer(*self._replay(strategy))


def _averaged(best: Sequence[int], latest: Sequence[int]) -> list[int]:
    return [
        new + (old - new) * _PERCENT_OF_BEST_PRICES // 100
        for old, new in zip(best, latest, strict=True)
    ]
