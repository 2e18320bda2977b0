"""A lineup and the agent's own limits as roles for items, and capacities that the roles use up.

A *role* says where an item sits, in a slot or on the bench, and whether its pick meets a minimum or
uses a spare turn. A bundle keeps the rules exactly when its items can take roles within all the
capacities, and its utility is then the most that such roles earn.

Put any price of 0 or more on each capacity. An item's *surplus* is what it earns in its best role,
less the prices of what that role uses. No bundle uses more than there is, so

    utility <= the price of all the capacities + the sum of the bundle's surpluses.

The right side is additive, so the plain search can maximise it. Every proof of the priced search
rests on that and on nothing else. Tested by `test_any_prices_bound_every_bundle`.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from seqalloc.base.numbers import Exact, common_denominator, exact
from seqalloc.engine.plain.opponents import closed_items
from seqalloc.model.lineup import Lineup
from seqalloc.model.passes import never_passes
from seqalloc.model.rules import Board

Uses = tuple[int, ...]
"""Numbers of capacities. One unit of each is used."""

_ALL_ON_THE_BENCH = Lineup((), bench=1)


class Role(NamedTuple):
    earning: int
    uses: Uses


class _SlotKind(NamedTuple):
    """Equal slots share one capacity."""

    groups: frozenset[str]
    weight: Exact
    fallback: Exact


class Roles:
    """Earnings are whole numbers, of which `scale` make one of utility above `base`.

    `of_item` goes by the places in `items`. An item that may not be picked has no roles. Those of
    `of_held` are for the items that the agent has already, and earn what a slot adds to the bench.
    """

    def __init__(self, board: Board, agent: str, items: Sequence[str]) -> None:
        self._draft = draft = board.instance
        self.capacities: list[int] = []
        lineup = draft.lineup or _ALL_ON_THE_BENCH
        slots = Counter(
            _SlotKind(frozenset(groups), weight, fallback)
            for groups, weight, fallback in zip(
                lineup.slots, lineup.weights, lineup.fallbacks, strict=True
            )
        )
        values, closed, held = draft.values_of(agent), closed_items(board, agent), board.held[agent]

        value_scale = common_denominator([*values.values(), *lineup.fallbacks])
        weight_scale = common_denominator([lineup.bench, *lineup.weights])
        self.scale = value_scale * weight_scale
        self._values = {item: _times(value, value_scale) for item, value in values.items()}
        self._bench = _times(lineup.bench, weight_scale)
        self._slots = {
            self._new_capacity(count): _SlotKind(
                groups, _times(weight, weight_scale), _times(fallback, value_scale)
            )
            for (groups, weight, fallback), count in slots.items()
        }
        self._add_limits(board, agent)

        # The search may leave a turn unused. If the agent cannot, a bonus makes every pick pay.
        worst_loss = -self._bench * min(map(self._values.__getitem__, items), default=0)
        bonus = worst_loss if worst_loss > 0 and never_passes(board, agent) else 0
        self.base = (
            sum(count * slot.weight * slot.fallback for slot, count in slots.items())
            + lineup.bench * sum(values[item] for item in held)
            - Fraction(bonus * board.turns_left[agent], self.scale)
        )
        self.of_held = [self._seats(item) for item in held]
        self.of_item = [[] if item in closed else self._roles(item, bonus) for item in items]

    def _new_capacity(self, size: int) -> int:
        self.capacities.append(size)
        return len(self.capacities) - 1

    def _add_limits(self, board: Board, agent: str) -> None:
        """The rules never ask that a minimum is met. They only keep turns back for it.

        So a pick either counts towards its group's minimum, or uses one of the spare turns.
        """
        held = Counter(map(self._draft.groups.get, board.held[agent]))
        limits = self._draft.limits_of(agent)
        unmet = {group: max(0, limit.minimum - held[group]) for group, limit in limits.items()}
        spare_turns = max(0, board.turns_left[agent] - sum(unmet.values()))
        self._spare: Uses = (self._new_capacity(spare_turns),) if any(unmet.values()) else ()
        self._ways_to_pick: dict[str | None, list[Uses]] = {}
        for group, (_, maximum) in limits.items():
            room = () if maximum is None else (self._new_capacity(maximum - held[group]),)
            self._ways_to_pick[group] = [room + self._spare]
            if unmet[group]:
                self._ways_to_pick[group].append((*room, self._new_capacity(unmet[group])))

    def _seats(self, item: str) -> list[Role]:
        """The bench and each slot that is better, with what they add to the bench."""
        value = self._values[item]
        groups = {self._draft.groups.get(item), *self._draft.eligible.get(item, ())}
        seats = [Role(0, ())]
        for capacity, slot in self._slots.items():
            if not slot.groups.isdisjoint(groups):
                gain = int(slot.weight * (value - slot.fallback)) - self._bench * value
                if gain > 0:
                    seats.append(Role(gain, (capacity,)))
        return seats

    def _roles(self, item: str, bonus: int) -> list[Role]:
        on_bench = self._bench * self._values[item] + bonus
        ways = self._ways_to_pick.get(self._draft.groups.get(item), [self._spare])
        return [
            Role(on_bench + seat.earning, seat.uses + way)
            for seat in self._seats(item)
            for way in ways
        ]

    def to_utility(self, earning: int) -> Exact:
        return exact(self.base + Fraction(earning, self.scale))

    def to_earning(self, utility: Exact) -> int:
        return int((utility - self.base) * self.scale // 1)


def _times(number: Exact, scale: int) -> int:
    """For a scale that makes the number whole. Fractions multiply slowly."""
    return number.numerator * (scale // number.denominator)
