"""Means of seeded draws, with 95% confidence intervals."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from seqalloc.base.numbers import Exact, exact, plain

_CONFIDENCE = 0.95
_NORMAL_QUANTILE = 1.959964  # 95% of a normal law is within so many deviations
_BISECTIONS = 50  # as many as a float has bits
_MOST_FREEDOM = 1000  # beyond this, Student's t moves by about a thousandth


class Estimate(NamedTuple):
    """A mean and the ends of its interval, which are None where there was only one draw."""

    mean: Exact
    low: Exact | None = None
    high: Exact | None = None

    def to_dict(self) -> dict[str, int | float | None]:
        return {name: None if end is None else plain(end) for name, end in self._asdict().items()}


def estimate(
    draws: Sequence[Exact | float], lowest: int | None = None, highest: int | None = None
) -> Estimate:
    """Student's t interval, cut to the range that the quantity can have.

    >>> [round(float(end), 2) for end in estimate([4, 5, 6, 9])]
    [6.0, 2.56, 9.44]
    """
    values = [exact(draw) for draw in draws]
    mean = exact(Fraction(sum(values), len(values)))
    if len(values) == 1:
        return Estimate(mean)
    # Deviations are scaled first, as lexicographic utilities overflow a float.
    scale = max(max(values) - mean, mean - min(values)) or 1
    squares = math.fsum(float((value - mean) / scale) ** 2 for value in values)
    freedom = len(values) - 1
    error = math.sqrt(squares / freedom / len(values))
    margin = scale * Fraction(_student_t(min(freedom, _MOST_FREEDOM)) * error)
    low, high = exact(mean - margin), exact(mean + margin)
    if lowest is not None and low < lowest:
        low = lowest
    if highest is not None and high > highest:
        high = highest
    return Estimate(mean, low, high)


def estimate_chance(outcomes: Sequence[bool]) -> Estimate:
    """Wilson's interval, which keeps its width where every draw came out the same.

    >>> [round(float(end), 3) for end in estimate_chance([False] * 20)]
    [0.0, 0.0, 0.161]
    """
    count, successes = len(outcomes), sum(outcomes)
    mean = exact(Fraction(successes, count))
    if count == 1:
        return Estimate(mean)
    z = _NORMAL_QUANTILE
    centre = (successes + z**2 / 2) / (count + z**2)
    margin = z * math.sqrt(successes * (count - successes) / count + z**2 / 4) / (count + z**2)
    low, high = (exact(round(end, 12)) for end in (centre - margin, centre + margin))
    return Estimate(mean, low, high)


@cache
def _student_t(freedom: int) -> float:
    """The two-sided critical value, by bisection. It is not worth a dependency on SciPy.

    >>> [round(_student_t(freedom), 3) for freedom in (1, 2, 19, 1000)]
    [12.706, 4.303, 2.093, 1.962]
    """
    low, high = 0.0, math.pi / 2
    for _ in range(_BISECTIONS):
        angle = (low + high) / 2
        low, high = (angle, high) if _mass_within(angle, freedom) < _CONFIDENCE else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _mass_within(angle: float, freedom: int) -> float:
    """P(|T| < sqrt(freedom) tan(angle)): the share of the integral of cos^(freedom - 1)."""
    sine, cosine = math.sin(angle), math.cos(angle)
    first = (freedom - 1) % 2
    part, whole = (sine, 1.0) if first else (angle, math.pi / 2)
    for power in range(first + 2, freedom, 2):
        part = (cosine ** (power - 1) * sine + (power - 1) * part) / power
        whole *= (power - 1) / power
    return part / whole
