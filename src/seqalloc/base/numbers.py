"""Exact numbers. A float stands for the decimal that it prints as, so 0.1 + 0.2 equals 0.3."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from seqalloc.base.errors import InputError, quote

Exact = int | Fraction
Number = int | float | Decimal | Fraction

# Python refuses to print integers of over 4,300 digits.
MAX_DIGITS = 4000
_TOO_LARGE = 10**MAX_DIGITS
_LARGEST_FLOAT = 10**308


def checked_number(value: object, what: str, key: tuple[str, ...] = ()) -> Number:
    """`value` as a plain, finite Python number."""
    number: Number
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{what} is {quote(value)}, not a number", "give a number", key=key)
    if isinstance(value, numbers.Integral):
        number = int(value)
    elif isinstance(value, Decimal | Fraction):
        number = value
    else:
        number = float(str(value))  # by its text, so that a float32 0.1 stays 0.1
    if isinstance(number, float | Decimal):
        decimal = Decimal(number) if isinstance(number, float) else number
        if not decimal.is_finite():
            raise InputError(f"{what} is {decimal}", "give a finite number", key=key)
        too_long = len(decimal.as_tuple().digits) + abs(decimal.adjusted()) > MAX_DIGITS
    else:
        too_long = abs(number) >= _TOO_LARGE
    if too_long:
        raise InputError(f"{what} has over {MAX_DIGITS:,} digits", "scale it down", key=key)
    return number


def exact(number: Number) -> Exact:
    """
    >>> exact(0.1) + exact(0.2) == exact(0.3), exact(2.0)
    (True, 2)
    """
    if isinstance(number, int):
        return number
    fraction = Fraction(Decimal(repr(number)) if isinstance(number, float) else number)
    return fraction.numerator if fraction.denominator == 1 else fraction


def plain(number: Exact) -> int | float:
    """The nearest number that JSON can hold."""
    if number.denominator == 1 or not -_LARGEST_FLOAT < number < _LARGEST_FLOAT:
        return round(number)
    return float(number)


def common_denominator(values: Iterable[Exact]) -> int:
    """The least factor that makes every value whole."""
    return math.lcm(*{value.denominator for value in values})


def show(number: Exact | float) -> str:
    """A number for people to read.

    >>> show(1234567), show(Fraction(232778, 100)), show(2**200)
    ('1,234,567', '2,327.78', '1.606938e+60')
    """
    value = number if isinstance(number, float) else plain(number)
    if abs(value) >= 10**18:
        return f"{Decimal(value):.6e}"
    return f"{value:,}" if isinstance(value, int) else f"{value:,.10g}"
