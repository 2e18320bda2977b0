"""Telling the columns of ranks or values from other numbers beside them, such as a year."""

from collections.abc import Callable, Sequence
from itertools import product
from statistics import median

from seqalloc.formats.tables.cells.columns import Column, runs_of
from seqalloc.formats.tables.detect.headers import are_named_alike, is_about, is_titled, names_seats
from seqalloc.formats.tables.detect.regularity import (
    REGULAR,
    Lists,
    across,
    are_approvals,
    budgets,
    down,
    is_permutation,
    permutations,
)
from seqalloc.formats.tables.layout import Shape

_MOST_STRAYS = 3  # at either end
_TOP_OF_RATINGS = 10


def without_strays(columns: list[Column], shape: Shape) -> list[list[Column]]:
    """The columns that belong together. Two answers mean that it is not clear."""
    if shape.arrangement == "by-column":
        core, columns = _agents_among(columns, shape.kind)
        return [columns] if core == columns else [core, columns]
    rows = across(columns)
    if are_approvals(rows):
        return [columns]
    has_constant = any(len(c.counts) == 1 and c.fullness == 1 for c in (columns[0], columns[-1]))
    for kind, fit in (("ranks", permutations), ("values", budgets)):
        core, before, after = _most_regular(columns, rows, fit)
        if after > REGULAR and core == columns and (kind == "ranks" or not has_constant):
            return [columns]
        if after > REGULAR and core != columns and len(rows) > 3:
            is_clear = before < 1 - REGULAR and kind == shape.kind
            is_clear &= kind == "ranks" or len(rows) > 5  # a few sums may agree by chance
            return [core] if is_clear else [core, columns]
    core = _alike(columns)
    return [columns] if core == columns else [core, columns]


def _agents_among(columns: list[Column], kind: str) -> tuple[list[Column], list[Column]]:
    """The columns that surely are agents, and those that may be."""
    facts = [c for c in columns if names_seats(c.title) or is_titled(c, "adp", "id", "trait")]
    columns = [column for column in columns if column not in facts] or columns
    lists = {column: down([column])[0] for column in columns[:100]}
    regular = [c for c, own in lists.items() if kind == "ranks" and is_permutation(own)]
    if kind == "values" and budgets(list(lists.values())) > REGULAR:
        sums = {column: sum(filter(None, own)) for column, own in lists.items()}
        budget = median(sums.values())
        regular = [c for c in columns if budget / 2 < sums.get(c, budget) < 2 * budget]
    return regular if 2 * len(regular) > len(columns) else _alike(columns), columns


def _most_regular(
    columns: list[Column], rows: Lists, fit: Callable[[Lists], float]
) -> tuple[list[Column], float, float]:
    """The columns that fit best less a few at the ends or one within; the old and new fit."""
    count, before = len(columns), fit(rows)
    if before > 0.9 or count > 200:
        return columns, before, before
    ends = product(range(_MOST_STRAYS + 1), repeat=2)
    trials = [list(range(left, count - right)) for left, right in ends]
    trials += [[i for i in range(count) if i != out] for out in range(1, count - 1) if count < 30]
    scored = [
        (round(fit([[row[i] for i in kept] for row in rows[:30]]), 1), len(kept), kept)
        for kept in trials
        if len(kept) >= max(2, count / 3)
    ]
    after, _, kept = max(scored, default=(0, 0, []))
    if after < before + 0.25:
        return columns, before, before
    return [columns[index] for index in kept], before, after


def _alike(columns: list[Column]) -> list[Column]:
    """Without the columns at the ends that stand apart by place, header, scale or decimals."""
    main = max(runs_of(columns), key=len)
    core = main if 2 * len(main) > len(columns) > 2 else columns
    for end in (0, -1) * _MOST_STRAYS:
        rest = core[1:] if end == 0 else core[:-1]
        if rest[1:] and _stands_apart(core[end], rest[:100]):
            core = rest
    return core


def _stands_apart(column: Column, others: Sequence[Column]) -> bool:
    """Items differ in worth, so size alone tells only where the others share one scale."""
    if is_about(column, "trait", "count", "stamp", "points", "rank", "id"):
        return True
    own, filled = column.numbers, [other for other in others if other.numbers]
    if not filled or not column.title:
        return False
    is_unlike = not are_named_alike([column, *others])
    tops = [max(other.numbers) for other in filled]
    if len(own) < 4 or column.counts_rows:  # which values on a wide scale seldom do by chance
        is_first = column.counts_rows and column.index == 0
        return is_first and is_unlike and min(max(tops), 9) ** len(own[:9]) > 50
    usual, is_one_scale = median(tops), max(tops) < 1.5 * min(tops)
    has_decimals = sum(number % 1 > 0 for number in own) > len(own) / 2
    return (
        (min(own) > 3 * usual > 0 and usual <= _TOP_OF_RATINGS)
        or (min(own) > 100 * usual > 0 and usual <= 100)
        or (min(own) > 0 and 6 * max(own) < usual and is_one_scale and is_unlike)
        or (has_decimals and 3 * sum(other.is_whole for other in filled) >= 2 * len(filled))
    )
