"""Allocations that are kept as their differences from one draft.

Two whole allocations for each of 900 students would take over a gigabyte.
"""

from array import array
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from seqalloc.model.instance import Instance
from seqalloc.model.simulation import Allocation, Pick

Changes = Mapping[int, str | None]
"""Items by turn, counted from 0. None is a pass."""

_VARIANTS_KEPT = 4  # built in full: the two of one answer, for two readers


class BaseRun:
    """One run of a draft, by turn and by agent."""

    def __init__(self, instance: Instance, allocation: Allocation) -> None:
        self.order, self.allocation = instance.order, allocation
        self.history = history_of(allocation)
        self.turns_of: dict[str, list[int]] = {agent: [] for agent in instance.agents}
        for turn, agent in enumerate(self.order):
            self.turns_of[agent].append(turn)
        self._places = {agent: place for place, agent in enumerate(instance.agents)}
        self._last_built: deque[tuple[Variant, Allocation]] = deque(maxlen=_VARIANTS_KEPT)

    def changed(self, changes: Changes) -> Allocation:
        return Variant(self, changes) if changes else self.allocation

    def adopted(self, allocation: Allocation) -> Allocation:
        """The same against this run. A variant must be one of this draft, or of its copy."""
        if isinstance(allocation, Variant):
            is_own = allocation.base is self.allocation
            return allocation if is_own else self.changed(allocation.changes)
        return self.changed(self.changes_in(allocation))

    def changes_in(self, allocation: Allocation) -> Changes:
        if allocation is self.allocation:
            return {}
        if isinstance(allocation, Variant) and allocation.base is self.allocation:
            return allocation.changes
        pairs = enumerate(zip(self.history, history_of(allocation), strict=True))
        return {turn: after for turn, (before, after) in pairs if before != after}

    def bundle_of(self, agent: str, changes: Changes) -> tuple[str, ...]:
        items = (changes.get(turn, self.history[turn]) for turn in self.turns_of[agent])
        return tuple(item for item in items if item is not None)

    def built(self, variant: "Variant") -> Allocation:
        for known, allocation in self._last_built.copy():
            if known is variant:
                return allocation
        changes, plain = variant.changes, self.allocation
        picks: list[Pick | None] = [None] * len(self.order)
        for pick in plain.picks:
            picks[pick.turn - 1] = pick
        for turn, item in changes.items():
            picks[turn] = None if item is None else Pick(turn + 1, self.order[turn], item)
        affected = {self.order[turn] for turn in changes}
        allocation = Allocation(
            tuple(filter(None, picks)),
            {**plain.bundles, **{agent: self.bundle_of(agent, changes) for agent in affected}},
            tuple(turn for turn, pick in enumerate(picks, 1) if pick is None),
        )
        self._last_built.append((variant, allocation))
        return allocation

    def bundles_that_differ(
        self, first: Allocation, second: Allocation
    ) -> Iterable[tuple[str, Sequence[str], Sequence[str]]]:
        """The agents that have a pick changed in either, in order, each with its two bundles."""
        before, after = self.changes_in(first), self.changes_in(second)
        affected = {self.order[turn] for turn in (*before, *after)}
        for agent in sorted(affected, key=self._places.__getitem__):
            held = self.bundle_of(agent, before) if before else self.allocation.bundles[agent]
            yield agent, held, self.bundle_of(agent, after)


class Variant(Allocation):
    """An allocation that is built when it is read, and equals the plain one."""

    _base_run: BaseRun
    _turns: Sequence[int]
    _items: Sequence[str | None]

    def __init__(self, base_run: BaseRun, changes: Changes) -> None:
        vars(self).update(
            _base_run=base_run, _turns=array("i", changes), _items=(*changes.values(),)
        )

    @property
    def base(self) -> Allocation:
        return self._base_run.allocation

    @property
    def changes(self) -> Changes:
        return dict(zip(self._turns, self._items, strict=True))

    def bundle_of(self, agent: str) -> tuple[str, ...]:
        return self._base_run.bundle_of(agent, self.changes)

    def __getattr__(self, name: str) -> Any:
        if name not in ("picks", "bundles", "passes"):
            raise AttributeError(name)
        return getattr(self._base_run.built(self), name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Allocation) and (self.picks, self.bundles, self.passes) == (
            other.picks,
            other.bundles,
            other.passes,
        )


def history_of(allocation: Allocation) -> list[str | None]:
    """The item of each turn."""
    history: list[str | None] = [None] * (len(allocation.picks) + len(allocation.passes))
    for turn, _, item in allocation.picks:
        history[turn - 1] = item
    return history
