"""Shares of the agents, for people to read."""

from seqalloc.base.numbers import Exact


def percent(share: Exact) -> str:
    """A whole percentage, which is 0% only for no one and 100% only for all.

    >>> from fractions import Fraction
    >>> [percent(Fraction(count, 900)) for count in (0, 1, 200, 899, 900)]
    ['0%', '<1%', '22%', '>99%', '100%']
    """
    text = f"{float(share):.0%}"
    if text == "0%" and share > 0:
        return "<1%"
    if text == "100%" and share < 1:
        return ">99%"
    return text
