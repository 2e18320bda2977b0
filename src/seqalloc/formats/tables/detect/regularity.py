"""What the numbers of agents have in common: places that count up, or a budget."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from seqalloc.formats.tables.cells.columns import Column, rank_in

Lists = Sequence[Sequence[float | None]]

REGULAR = 0.7
"""With this share of the agents, a regularity is the rule."""


def is_permutation(numbers: Sequence[float | None]) -> bool:
    given = sorted(number for number in numbers if number is not None)
    return (
        bool(given) and given[0] in (0, 1) and all(n == given[0] + i for i, n in enumerate(given))
    )


def permutations(lists: Lists) -> float:
    """The share of lists that count up from 0 or 1."""
    filled = [each for each in lists if any(number is not None for number in each)]
    return sum(map(is_permutation, filled)) / max(1, len(filled))


def are_approvals(lists: Lists) -> bool:
    """Zeros and ones, which count up or have one sum by chance."""
    return all(number in (0, 1, None) for each in lists for number in each)


def budgets(lists: Lists) -> float:
    """The share of lists that have the commonest sum."""
    if are_approvals(lists):
        return 0
    sums = Counter(round(sum(filter(None, each)), 1) for each in lists if any(each))
    return max(sums.values(), default=0) / max(2, sums.total())


def could_be_ranks(lists: Lists, count: int) -> bool:
    """Whether half the lists hold only places among `count`. Zeros and ones are approvals."""
    filled = list(filter(None, ([n for n in each if n is not None] for each in lists)))
    fitting = [each for each in filled if all(0 <= n <= count and n % 0.5 == 0 for n in each)]
    return 2 * len(fitting) >= len(filled) and any(max(each) > 1 for each in fitting)


def across(columns: Sequence[Column]) -> Lists:
    """The numbers of the first rows."""
    rows = zip(*(column.cells for column in columns), strict=True)
    return [[*map(rank_in, row)] for row in islice(rows, max(5, min(60, 6000 // len(columns))))]


def down(columns: Sequence[Column]) -> Lists:
    """The numbers of the first columns. Those of a tall table are cut short."""
    return [[*map(rank_in, c.cells[: 500 if len(c.cells) <= 500 else 20])] for c in columns[:20]]
