"""Telling numbers that name items, such as course 205, from ranks and values."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from seqalloc.formats.tables.cells.columns import AS_A_RULE, COUPLE, MOST, Column, key_of
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import SAMPLE
from seqalloc.formats.tables.cells.words import LONGEST_SCALE
from seqalloc.formats.tables.detect.headers import is_titled
from seqalloc.formats.tables.detect.readings import Support

SMALLEST_CODE = 100
"""Smaller numbers are likelier to be places or ratings."""

_BUDGETS = (50, 100, 200, 500, 1000)
_ROUND = 50  # bids are mostly multiples of this, and codes are not


def support_of_codes(
    frame: Frame,
    columns: Sequence[Column],
    rows: Sequence[Sequence[str]],
    repeats: float,
    is_series: bool,
) -> Support:
    """Codes recur, but not in a row. They are no places, and fill no budget.

    `rows` have the keys that are filled in, and `repeats` is the share of equal pairs in those.
    """
    counts = Counter(chain.from_iterable(column.counts.elements() for column in columns))
    if len(columns) < 2 or not all(re.fullmatch("[0-9]{1,18}", key) for key in counts):
        return Support.UNLIKELY
    codes, uses = set(map(int, counts)), counts.total()
    are_no_places = min(codes) > 0 and max(codes) > len(columns)
    are_listed = all(
        column.share(frame.elsewhere) == 1 and key_of(column.title) not in frame.elsewhere
        for column in columns
    )
    if are_listed and is_series and are_no_places:
        return Support.SURE
    by_chance = sum(count * (count - 1) for count in counts.values()) / uses**2
    if COUPLE * repeats > by_chance or is_titled(frame.free[0], "item"):
        return Support.UNLIKELY
    sums = {sum(int(key) for key in row if key in counts) for row in rows[:SAMPLE]}
    has_one_sum = len(sums) < COUPLE
    are_long = min(codes) >= SMALLEST_CODE and any(code % _ROUND for code in codes)
    if has_one_sum and min(sums) in _BUDGETS:
        fits = False
    elif is_series and are_long and len(codes) <= MOST * uses and not repeats:
        return Support.SURE
    elif is_series:
        fits = len(codes) <= AS_A_RULE * uses
    else:
        is_budget = has_one_sum and min(codes) < LONGEST_SCALE
        fits = are_no_places and len(codes) <= uses / COUPLE and not is_budget and not repeats
    if are_listed and min(codes) > 2 * len(columns):
        return Support.SURE if fits else Support.LIKELY
    return Support.LIKELY if fits else Support.UNLIKELY
