"""Values that are too large for 64 bits, in coarser units."""

import numpy as np

from seqalloc.engine.wide.worth import Worth


def unit_for(worth: Worth, turns: int) -> int:
    """The least power of two in which no sum of the search overflows."""
    largest = max(map(abs, [*worth.bench, *(worth.bench + worth.bonus)]), default=0)
    longest_sum = 8 * (turns + len(worth.held) + worth.shapes.shape[1] + 2)
    return 1 << max(0, int(largest * longest_sum).bit_length() - 62)


def rounded_up(worth: Worth, unit: int) -> Worth:
    bench, bonus = (
        (-(-amounts // unit)).astype(np.int64) for amounts in (worth.bench, worth.bonus)
    )
    return worth._replace(bench=bench, bonus=bonus)


def rounded_against(
    worth: Worth, unit: int, bundle: list[int], value: int
) -> tuple[Worth, int] | None:
    """Round down what the bundle earns and all else up; also give the bundle's rounded worth.

    No other bundle loses ground to it by this, so if it is still best, it is best exactly.
    None if the rounding would reorder the items, or if no shape gives the bundle's `value`.
    """
    items = sorted([*bundle, *worth.held.tolist()])

    def starters_under(shape: list[int]) -> list[int]:
        by_group = ([item for item in items if worth.group[item] == g] for g in range(len(shape)))
        return [
            item for members, count in zip(by_group, shape, strict=True) for item in members[:count]
        ]

    starters = max(map(starters_under, worth.shapes.tolist()), key=lambda s: sum(worth.bonus[s]))
    if sum(worth.bench[items]) + sum(worth.bonus[starters]) != value:
        return None
    rounded = rounded_up(worth, unit)
    rounded.bench[items] = worth.bench[items] // unit
    rounded.bonus[starters] = worth.bonus[starters] // unit
    if (np.diff(rounded.bench) > 0).any() or (np.diff(rounded.bonus) > 0).any():
        return None
    return rounded, int(rounded.bench[items].sum() + rounded.bonus[starters].sum())
