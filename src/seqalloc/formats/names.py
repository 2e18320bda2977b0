"""When two spellings name the same item."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.sports.spellings import defence_of

_MOST_PARTS_A_NAME = 4  # between commas, as in a course's title
_MOST_CHOICES_LISTED = 5
_SUFFIXES = ("jr", "sr", "ii", "iii", "iv", "v")
_UNDECOMPOSED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_LATIN_ACCENTS = re.compile("[\u0300-\u036f]")
_PUNCTUATION = re.compile(r"[!\"$%&'()*./:;<=>?@\[\\\]^`{|}~‘’“”´ʼ]")


class Spelling(NamedTuple):
    """What is left of a name without case, accents and punctuation; and its suffix, such as Jr."""

    key: str
    suffix: str = ""

    def agrees_with(self, other: "Spelling") -> bool:
        one_suffix = self.suffix == other.suffix or not (self.suffix and other.suffix)
        return self.key == other.key and one_suffix


def words_of(name: str) -> list[str]:
    """
    >>> words_of("Núñez-Ortiz Jr., D.K.")
    ['dk', 'nunez', 'ortiz', 'jr']
    """
    text = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", name.replace("´", "")).casefold())
    text = re.sub(r"(?<=\d)\W+(?=\d)", "·", text)  # 1.1 is not 11
    text = _PUNCTUATION.sub("", text).translate(_UNDECOMPOSED)
    parts = [re.findall(r"[^\s_‐-―-]+", part) for part in text.split(",")]
    if len(parts) == 2 and "".join(parts[1]) not in _SUFFIXES:
        family, given = parts
        has_late_suffix = len(given) > 1 and given[-1] in _SUFFIXES
        suffix = [given.pop()] if has_late_suffix else []
        parts = [given, family, suffix]
    return [word for part in parts for word in part]


def given_and_family(name: str) -> tuple[str, list[str]]:
    """The first given name, and the words after it.

    >>> given_and_family("Al-Bo St. Elm"), given_and_family("Elm, Bo")
    (('albo', ['st', 'elm']), ('bo', ['elm']))
    """
    words = words_of(name)
    first, _, _ = name.partition(" ")
    count = 1 if "," in name else len(words_of(first))
    return "".join(words[:count]), words[count:]


def spelling_of(name: str) -> Spelling:
    """
    >>> spelling_of("A.B. Oak-Elm III"), spelling_of("Broncos D/ST")
    (Spelling(key='aboakelm', suffix='iii'), Spelling(key='DEN', suffix=''))
    """
    if team := defence_of(name):
        return Spelling(team)
    words = words_of(name)
    suffix = words.pop() if len(words) > 2 and words[-1] in _SUFFIXES else ""
    return Spelling("".join(words) or name, suffix)


class ItemFinder:
    """Finds items as people type them."""

    def __init__(self, items: Iterable[str]) -> None:
        self._items = dict.fromkeys(items)

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        """Namesakes, such as `A (QB)` and `A (RB)`, are also found under their bare name."""
        found = defaultdict(list)
        for item in self._items:
            for key in {spelling_of(item).key, spelling_of(without_brackets(item)).key}:
                found[key].append(item)
        return found

    def matches(self, typed: str) -> list[str]:
        for text in (typed, typed.strip()):
            if text in self._items:
                return [text]
        spelling = spelling_of(typed)
        near = self._by_key.get(spelling.key, [])
        if same := [item for item in near if spelling_of(item) == spelling]:
            return same
        return [
            item
            for item in near
            if any(
                spelling.agrees_with(spelling_of(name)) for name in (item, without_brackets(item))
            )
        ]

    def find(self, typed: str, where: str) -> str:
        matches = self.matches(typed)
        if not matches:
            raise unknown("item", typed.strip(), self._items, where)
        if len(matches) > 1:
            raise InputError(
                f"{quote(typed.strip())} in {where} fits {len(matches)} items",
                f"write {' or '.join(map(quote, matches[:_MOST_CHOICES_LISTED]))}",
            )
        return matches[0]

    def split(self, typed: str) -> list[str]:
        """The parts of a list with commas, in which names may hold commas themselves."""
        pieces, parts = typed.split(","), []
        while pieces:
            counts = range(min(_MOST_PARTS_A_NAME, len(pieces)), 1, -1)
            runs = (",".join(pieces[:count]).strip() for count in counts)
            part = next((run for run in runs if self._is_one_name(run)), pieces[0].strip())
            parts.append(part)
            del pieces[: part.count(",") + 1]
        return [part for part in parts if part]

    def _is_one_name(self, run: str) -> bool:
        if run in self._items:
            return True
        is_list = all(piece.strip() in self._items for piece in run.split(","))
        return not is_list and any(item.count(",") == run.count(",") for item in self.matches(run))


def without_brackets(item: str) -> str:
    """A namesake's name, without the position and team that tell him apart."""
    return item.rpartition(" (")[0] if item.endswith(")") and " (" in item else item
