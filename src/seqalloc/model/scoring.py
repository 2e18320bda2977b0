"""Values that come from a ranking alone."""

import re
from collections.abc import Sequence

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.base.numbers import MAX_DIGITS
from seqalloc.base.sizes import check_size

_BITS_PER_DIGIT = 3  # rounded down


def checked_scoring(name: object, item_count: int) -> str:
    """The scheme's standard name: `borda`, `lexicographic` or `top-K`."""
    if not isinstance(name, str):
        raise InputError(f"the scoring {quote(name)} is not a name", "use borda", key=("scoring",))
    text = name.strip().lower()
    if approval := re.fullmatch(r"(?:top|approval)[-:= ]?([0-9]{1,9})", text):
        return f"top-{int(approval[1])}"
    if text in ("lex", "lexicographic"):
        check_size("items with lexicographic values", item_count, MAX_DIGITS * _BITS_PER_DIGIT)
        return "lexicographic"
    if text == "borda":
        return text
    raise unknown("scoring", name, ["borda", "lexicographic", "top-5"], key=("scoring",))


def score(scheme: str, ranking: Sequence[str], item_count: int) -> dict[str, int]:
    """The value of each ranked item.

    >>> [list(score(name, "abc", 3).values()) for name in ("borda", "lexicographic", "top-2")]
    [[3, 2, 1], [4, 2, 1], [1, 1, 0]]
    """
    if scheme == "borda":
        return {item: item_count - place for place, item in enumerate(ranking)}
    if scheme == "lexicographic":
        return {item: 1 << (item_count - 1 - place) for place, item in enumerate(ranking)}
    approved = int(scheme.removeprefix("top-"))
    return {item: 1 if place < approved else 0 for place, item in enumerate(ranking)}
