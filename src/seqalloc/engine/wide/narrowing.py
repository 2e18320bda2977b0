"""Leaving out the items that cannot matter. A table of players lists far more than are drafted."""

from collections.abc import Sequence

import numpy as np

from seqalloc.engine.arrays import Ints, SmallInts
from seqalloc.engine.rules import NONE
from seqalloc.engine.wide.timeline import Timeline, list_opponents, open_list
from seqalloc.engine.wide.worth import Worth


def items_that_matter(timeline: Timeline, worth: Worth, also: Sequence[int]) -> Ints:
    """Those that an opponent may pick, and enough others of each kind for all the agent's turns.

    There must be no clashes. An opponent then gets past an item of a group that it may take only
    after a pick of that item, so it reads no more of a group than there are picks in it. Any other
    item can be swapped for a better one of its kind, which no opponent notices.

    Test: `test_narrowing_keeps_the_opponents_picks_and_a_best_bundle`.
    """
    start, turns = timeline.start, timeline.turns_before[-1]
    picks_in_group = np.minimum(start.room, start.turns_left[:, None]).sum(axis=0)
    picks_in_group = np.minimum(picks_in_group, len(timeline.picker) + turns)
    matters = np.zeros(len(start.copies), np.bool_)
    for opponent in list_opponents(timeline):
        ranking = open_list(timeline, start, opponent)
        matters[_first_of_each(ranking, timeline.rules.group, picks_in_group)] = True
    is_uncontested = (start.copies > 0) & ~start.closed[timeline.own] & ~matters
    uncontested = worth.by_kind[is_uncontested[worth.by_kind]]
    matters[_first_of_each(uncontested, worth.kind, np.full(len(worth.quota), turns))] = True
    matters[[*also, *worth.held]] = True
    return np.flatnonzero(matters)


def _first_of_each(items: Ints, label: Ints | SmallInts, counts: Ints) -> Ints:
    """For each label, the first `counts[label]` of the items that have it."""
    items = items[np.argsort(label[items], kind="stable")]
    labels = label[items]
    earlier_with_label = np.arange(len(items)) - np.searchsorted(labels, labels)
    return np.compress(earlier_with_label < counts[labels], items)


def narrowed(timeline: Timeline, worth: Worth, kept: Ints) -> tuple[Timeline, Worth]:
    """The same with only the `kept` items, numbered in their order. There are no clashes."""
    rules, start = timeline.rules, timeline.start
    number = np.full(len(rules.group) + 1, NONE, np.int32)  # NONE is the last index, and so stays
    number[kept] = np.arange(len(kept))

    def renumbered(rows: Ints | SmallInts, length: int) -> SmallInts:
        order = np.argsort(number[rows] == NONE, kind="stable")[..., :length]
        return np.take_along_axis(number[rows], order, -1)

    kind, by_kind = worth.kind[kept], renumbered(worth.by_kind, len(kept)).astype(np.int64)
    no_clashes = rules.clash_starts[: len(kept) + 1]
    return (
        timeline._replace(
            rules=rules._replace(group=rules.group[kept], clash_starts=no_clashes),
            start=start._replace(copies=start.copies[kept], closed=start.closed.take(kept, axis=1)),
            truth=renumbered(timeline.truth, len(kept)),
            rankings=renumbered(timeline.rankings, len(kept) + 1),
        ),
        worth._replace(
            amounts=worth.amounts[kept],
            held=number[worth.held].astype(np.int64),
            kind=kind,
            by_kind=by_kind,
            position=np.argsort(by_kind),
            kind_starts=np.searchsorted(kind[by_kind], np.arange(len(worth.kind_starts))),
        ),
    )
