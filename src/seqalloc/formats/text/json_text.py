"""JSON with exact decimals, no repeated keys, and a line for every fault."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate
from typing import Any

from seqalloc.base.checks import Key
from seqalloc.base.errors import InputError, note, quote
from seqalloc.base.numbers import MAX_DIGITS, plain
from seqalloc.formats.text.source import line_at

MAX_NESTING = 20

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_TOKEN = re.compile(rf'({_STRING}|[^\s"\[\]{{}},:]++)(\s*+:)?|([\[\]{{}}])', re.DOTALL)
_ALL_BUT_BRACKETS = re.compile(rf'(?:{_STRING}|[^"\[\]{{}}]++)++', re.DOTALL)
_NUMERAL_MASK = bytes.maketrans(b"123456789.E", b"0000000000e")


class _RepeatedKeyError(Exception):
    pass


def parse(text: str) -> Any:
    brackets = _ALL_BUT_BRACKETS.sub("", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MAX_NESTING for depth in depths):
        raise InputError(f"the JSON is nested over {MAX_NESTING} deep", "a draft needs 4 levels")
    read_decimal = float if has_only_short_decimals(text) else exact_decimal
    try:
        return json.loads(text, parse_float=read_decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"broken JSON: {error.msg.removesuffix(' at').lower()} at column {error.colno}",
            "check the commas, quotes and brackets there",
            line=line_at(text, error.pos),
        ) from None
    except _RepeatedKeyError as error:
        name = error.args[0]
        raise InputError(
            f"the key {quote(name)} is repeated", "give it once", line=_line_of_repeat(text, name)
        ) from None
    except (ValueError, ArithmeticError):
        raise InputError(f"a number has over {MAX_DIGITS:,} digits", "scale it down") from None


def has_only_short_decimals(text: str) -> bool:
    """Whether floats are sure to keep every number in the text. This is quick to check."""
    masked = text.encode("ascii", "replace").translate(_NUMERAL_MASK)
    return b"0" * 17 not in masked and b"0e" not in masked


def exact_decimal(text: str) -> float | Decimal:
    """A float where it prints as the same decimal, which is how the model reads floats.

    >>> exact_decimal("0.1"), exact_decimal("0.10000000000000000001")
    (0.1, Decimal('0.10000000000000000001'))
    """
    number = float(text)
    if len(text) <= 16 and 1e-300 < abs(number) < 1e300:
        return number
    return number if Decimal(repr(number)) == Decimal(text) else Decimal(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        unseen = set(mapping)
        for name, _ in pairs:
            if name not in unseen:
                raise _RepeatedKeyError(name)
            unseen.remove(name)
    return mapping


def _paths(text: str) -> Iterator[tuple[Key, int]]:
    """The path and offset of each key, and of each name or number under a key."""
    parents: list[Key] = [()]
    current: Key = ()
    for token in _TOKEN.finditer(text):
        word, colon, bracket = token.groups()
        if bracket in ("[", "{"):
            parents.append(current)
            continue
        if bracket:
            parents.pop()
        else:
            name = json.loads(word) if word.startswith('"') else word
            path = (*(parents[-1] if colon else current), name)
            yield path, token.start()
        current = path if colon else parents[-1]


def _line_of_repeat(text: str, name: str) -> int | None:
    seen = set()
    for path, offset in _paths(text):
        if path[-1] == name and (token := _TOKEN.match(text, offset)) and token[2]:
            if path in seen:
                return line_at(text, offset)
            seen.add(path)
    return None


def line_of(text: str, key: Key) -> int | None:
    """The line of as much of `key` as is there. A doubled last name means its second mention."""
    depth, found = 0, None
    for path, offset in _paths(text):
        is_deeper = len(path) > depth and path == key[: len(path)]
        if is_deeper or (len(path) == depth and (*path, path[-1]) == key):
            depth, found = depth + 1 if len(path) == depth else len(path), offset
    return None if found is None else line_at(text, found)


def dumps(data: dict[str, Any]) -> str:
    """A line for each key, and for each entry of a mapping under it, and for each weighted slot."""

    def block(mapping: dict[str, Any], indent: str) -> str:
        lines = [
            f"{indent}  {_inline(name)}: "
            + (block(value, "  ") if isinstance(value, dict) and not indent else listed(value))
            for name, value in mapping.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    def listed(value: Any) -> str:
        if isinstance(value, list) and any(isinstance(entry, dict) for entry in value):
            return "[\n      " + ",\n      ".join(map(_inline, value)) + "\n    ]"
        return _inline(value)

    return block(data, "") + "\n"


def _inline(value: Any) -> str:
    if isinstance(value, Decimal | Fraction):
        return _decimal_text(value)
    try:
        return json.dumps(value, ensure_ascii=False)
    except TypeError:  # it holds a Decimal or a Fraction
        if isinstance(value, list):
            return "[" + ", ".join(map(_inline, value)) + "]"
        entries = (f"{_inline(name)}: {_inline(entry)}" for name, entry in value.items())
        return "{" + ", ".join(entries) + "}"


def _decimal_text(number: Decimal | Fraction) -> str:
    if isinstance(number, Decimal):
        return str(number)
    with localcontext(prec=MAX_DIGITS):
        decimal = Decimal(number.numerator) / number.denominator
    if decimal == number:
        return str(decimal)
    note("a fraction that has no exact decimal was written as the nearest float")
    return repr(plain(number))
