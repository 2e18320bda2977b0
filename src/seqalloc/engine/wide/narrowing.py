"""Leaving out the items that cannot matter. A table of players lists far more than are drafted."""

from collections.abc import Sequence

import numpy as np

from seqalloc.engine.arrays import Ints, SmallInts
from seqalloc.engine.wide.world import NONE, Rules, World
from seqalloc.engine.wide.worth import Worth


def items_that_matter(rules: Rules, start: World, worth: Worth, also: Sequence[int]) -> Ints:
    """Those that an opponent may pick, and enough others of each kind for all the agent's turns.

    Without clashes, an opponent passes over an open item only when a pick in its group used it up.
    """
    picks = np.minimum(start.room, start.turns_left[:, None]).sum(axis=0)
    picks = np.minimum(picks, len(rules.picker) + rules.turns_before[-1])
    matters = np.zeros(len(rules.group), np.bool_)
    for opponent in list_opponents(rules):
        items = open_list(rules, start, opponent)
        matters[_first_of_each(items, rules.group, picks)] = True
    others = worth.by_kind[
        ((start.copies > 0) & ~start.closed[rules.own] & ~matters)[worth.by_kind]
    ]
    enough = np.full(len(worth.quota), rules.turns_before[-1])
    matters[_first_of_each(others, worth.kind, enough)] = True
    matters[[*also, *worth.held]] = True
    return np.flatnonzero(matters)


def list_opponents(rules: Rules) -> list[int]:
    return list(np.flatnonzero(np.bincount(rules.picker)).tolist())


def open_list(rules: Rules, start: World, agent: int) -> Ints:
    row = rules.truth if agent == rules.own else rules.lists[agent]
    items = row[row != NONE].astype(np.int64)
    return np.compress((start.copies[items] > 0) & ~start.closed[agent, items], items)


def _first_of_each(items: Ints, label: Ints | SmallInts, counts: Ints) -> Ints:
    items = items[np.argsort(label[items], kind="stable")]
    labels = label[items]
    return np.compress(
        np.arange(len(items)) - np.searchsorted(labels, labels) < counts[labels], items
    )


def narrowed(rules: Rules, start: World, worth: Worth, kept: Ints) -> tuple[Rules, World, Worth]:
    """The same with only the `kept` items, numbered in their order. There are no clashes."""
    number = np.full(len(rules.group) + 1, NONE, np.int32)  # NONE is the last index, and so stays
    number[kept] = np.arange(len(kept))

    def renumbered(rows: Ints | SmallInts, length: int) -> SmallInts:
        order = np.argsort(number[rows] == NONE, kind="stable")[..., :length]
        return np.take_along_axis(number[rows], order, -1)

    kind, by_kind = worth.kind[kept], renumbered(worth.by_kind, len(kept)).astype(np.int64)
    return (
        rules._replace(
            truth=renumbered(rules.truth, len(kept)),
            lists=renumbered(rules.lists, len(kept) + 1),
            group=rules.group[kept],
            clash_starts=rules.clash_starts[: len(kept) + 1],
        ),
        start._replace(copies=start.copies[kept], closed=start.closed.take(kept, axis=1)),
        worth._replace(
            amounts=worth.amounts[kept],
            held=number[worth.held].astype(np.int64),
            kind=kind,
            by_kind=by_kind,
            position=np.argsort(by_kind),
            kind_starts=np.searchsorted(kind[by_kind], np.arange(len(worth.kind_starts))),
            is_keen=worth.is_keen[kept],
        ),
    )
