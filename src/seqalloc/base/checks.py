"""Checks that turn loose Python data into names, lists and mappings."""

import numbers
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.base.labelled import as_pandas, entries_of

Key = tuple[str, ...]

_TOO_LARGE_A_COUNT = 10**18  # any smaller one fits 64 bits


def as_name(value: object, where: str, key: Key) -> str:
    """A name is text; a whole number stands for its digits."""
    if isinstance(value, str) and value:
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(int(value))
    raise InputError(f"{quote(value)} in {where} is not a name", "use text in quotes", key=key)


def as_list(value: Any, where: str, key: Key) -> list[Any]:
    if (labelled := as_pandas(value)) is not None:
        return entries_of(labelled)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{where} is {quote(value)}, not a list", "write it as [...]", key=key)
    is_view_of_dict = hasattr(value, "mapping")
    if isinstance(value, Set) and not is_view_of_dict:
        raise InputError(f"{where} is a set, which has no order", "use a list", key=key)
    return list(value)


def as_names(value: object, where: str, key: Key) -> tuple[str, ...]:
    entries = as_list(value, where, key)
    if set(map(type, entries)) <= {str} and all(entries):
        return tuple(entries)
    return tuple(as_name(entry, where, key) for entry in entries)


def as_name_set(value: object, where: str, key: Key) -> tuple[str, ...]:
    """Names whose order means nothing, each once."""
    if isinstance(value, Set):
        value = sorted(value, key=str)
    return tuple(dict.fromkeys(as_names(value, where, key)))


def as_distinct_names(value: object, kind: str, where: str, key: Key) -> tuple[str, ...]:
    names = as_names(value, where, key)
    if len(set(names)) < len(names):
        repeated = next(name for name, count in Counter(names).items() if count > 1)
        raise InputError(
            f"{kind} {quote(repeated)} is repeated in {where}",
            "list it once",
            key=(*key, repeated, repeated),
        )
    return names


def as_mapping(value: object, where: str, key: Key) -> dict[str, Any]:
    """A mapping by name. None stands for an empty one."""
    if value is None:
        return {}
    if type(value) is dict and set(map(type, value)) <= {str} and "" not in value:
        return value.copy()  # a quick pass for large profiles
    if (labelled := as_pandas(value)) is not None:
        labels = as_distinct_names(labelled.index.tolist(), "name", where, key)
        return dict(zip(labels, entries_of(labelled), strict=True))
    if not isinstance(value, Mapping):
        raise InputError(
            f"{where} is {quote(value)}, not a mapping", 'write it as {"name": ...}', key=key
        )
    return dict(
        zip(as_distinct_names(list(value), "name", where, key), value.values(), strict=True)
    )


def as_count(value: object, what: str, key: Key) -> int:
    is_number = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    number: Any = value
    is_in_range = is_number and not _is_nan(number) and 0 <= number < _TOO_LARGE_A_COUNT
    if is_in_range and number == int(number):
        return int(number)
    shown = value if isinstance(value, Decimal) else quote(value)
    raise InputError(f"{what} is {shown}", "give a whole number, 0 or more", key=key)


def _is_nan(number: Any) -> bool:
    return bool(number != number)


def check_known(
    names: Collection[str], known: Mapping[str, object], kind: str, where: str, key: Key
) -> None:
    if not all(map(known.__contains__, names)):
        raise unknown(kind, next(name for name in names if name not in known), known, where, key)


def check_keys(mapping: Collection[str], allowed: Iterable[str], where: str, key: Key) -> None:
    check_known(mapping, dict.fromkeys(allowed), "key", where, key)
