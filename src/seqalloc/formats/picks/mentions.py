"""Finding a player among other words, as in `Team 4 selects B. Elm (WR - KC)`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import dropwhile, takewhile
from typing import NamedTuple

from seqalloc.base.errors import InputError, quote
from seqalloc.formats.names import (
    ItemFinder,
    given_and_family,
    spelling_of,
    without_brackets,
    words_of,
)
from seqalloc.sports.positions import is_position, positions_in
from seqalloc.sports.spellings import defence_of, is_defence, is_team, position_key, team_key

_LONGEST_LINE = 300
_MOST_WORDS_A_NAME = 6
_LONGEST_CODE = 3  # of a team; longer spellings are names
_INITIAL = re.compile(r"(?:[^\W\d]\.|[A-Z]) ")
_CLOSE_INITIAL = re.compile(r"\b([A-Z]\.)(?=[A-Z][a-z'])")
_BETWEEN_PHRASES = re.compile(r"[,;:|/()\[\]\t•·→]|-?>|\s[-–—]\s|\s\s|\b(?:to )?Team [0-9]+\b")
_PHRASE_ENDS = " ,;:|/([\t•·-–—"
_POSSESSIVE = re.compile(r"['’]s\b")
_FIGURE = re.compile(r"[#$]?[0-9.]+(?:st|nd|rd|th)?|[Bb]ye|BYE|ADP")
_PICKING = re.compile(
    r"(?i)(?:auto-?)?(?:select|draft|pick)(?:s|ed)?|takes?|took|chooses?|chose|grabs"
)
_GOING_TO = re.compile(
    r"(?i)(?:(?:(?:is|was) )?(?:selected|drafted|picked|taken|chosen) by|(?:goes|went) to)\b"
)
_STATUS = re.compile(r"Q|O|IR|NA|IL[0-9]{0,2}|OUT|PUP|DTD|SSPD|SUSP?")  # injured or suspended


class Mention(NamedTuple):
    """The items that a name fits, and what the words after it say of the player."""

    items: Sequence[str]
    is_full_name: bool
    positions: tuple[str, ...] = ()
    team: str = ""


class _Name(NamedTuple):
    text: str
    items: Sequence[str]
    before: list[str]
    after: list[str]
    """The other words of its phrase."""
    later: list[str]
    """The words of the later phrases."""


class MentionFinder:
    """`aliases` are pairs of names for one item. `groups` and `teams` are those of the pool."""

    def __init__(
        self,
        items: Sequence[str],
        aliases: Iterable[tuple[str, str]],
        groups: Iterable[str],
        teams: Iterable[str],
    ) -> None:
        self._items, self._finder, self._aliases = items, ItemFinder(items), list(aliases)
        self._groups = set(map(position_key, groups))
        self._teams = set(map(team_key, teams)) - {""}
        self._knows_all_teams = bool(self._teams) and all(map(is_team, self._teams))  # the NFL's

    @cached_property
    def _by_alias(self) -> Mapping[str, list[str]]:
        pairs = [*self._aliases, *((second, first) for first, second in self._aliases)]
        found = {spelling_of(alias).key: self._finder.matches(name) for alias, name in pairs}
        return {key: items for key, items in found.items() if items}

    @cached_property
    def _by_short_name(self) -> Mapping[tuple[str, ...], list[str]]:
        """Bo Elm Jr. is under B. Elm and Elm, with and without his suffix."""
        found = defaultdict(list)
        for item in self._items:
            name = without_brackets(item)
            given, family = given_and_family(name)
            if not (given and family) or defence_of(name):
                continue
            bare = family[:-1] if spelling_of(name).suffix else family
            for words in {tuple(family), tuple(bare)}:
                found[words].append(item)
                found[given[0], *words].append(item)
        return found

    def named(self, name: str) -> list[str]:
        """The items with this full name, or this alias."""
        return self._finder.matches(name) or self._by_alias.get(spelling_of(name).key, [])

    def mention_in(self, text: str) -> Mention | None:
        """The one player whom the text reports as picked."""
        text = _CLOSE_INITIAL.sub(r"\1 ", text)
        if items := self._by_short_name.get(tuple(words_of(text))):
            return Mention(items, False)
        phrases = _phrases(text)
        names = list(self._names_in(phrases))
        players = [name for name in names if not defence_of(name.text)]
        picked = [name for name in players if self._is_pick(name)]
        if len(picked or players) > 1:
            raise InputError(f"{quote(text)} names more than one player", "give each a line")
        if picked:
            [name] = picked
            details = takewhile(self._is_detail, [*name.after, *name.later])
            called = _called_so(name.items, text)
            return Mention(called, bool(self.named(name.text)), *self._details_in(details))
        whole_name, positions, team = self.split_details(text)  # as in `Elm, Bo KC WR`
        if not defence_of(whole_name) and (items := self._fitting([whole_name])):
            return Mention(items, bool(self.named(whole_name)), positions, team)
        # Beside a player, a team's name is his team. It is a defence only where that is said.
        defences = {item for name in names if defence_of(name.text) for item in name.items}
        if len(defences) == 1 and any(is_defence(word) for words in phrases for word in words):
            return Mention(list(defences), True)
        return None

    def split_details(self, text: str) -> tuple[str, tuple[str, ...], str]:
        """The name, positions and team in a text such as `Bo Elm (WR KC)`, for a stranger."""
        words = [word for phrase in _phrases(text) for word in phrase]
        details = list(takewhile(self._is_code, reversed(words[1:])))[::-1]
        if not details:
            return " ".join(text.split()), (), ""
        name = _shortened(text)
        for word in reversed(details):
            name = name[: name.rindex(word)]
        return " ".join(name.rstrip(_PHRASE_ENDS).split()), *self._details_in(details)

    def name_within(self, text: str) -> str | None:
        """A player's name, if the text has one and more."""
        names = (name.text for name in self._names_in(_phrases(_POSSESSIVE.sub("", text))))
        return next((name for name in names if name != text and not defence_of(name)), None)

    def is_details(self, text: str) -> bool:
        """Whether the text is all codes, as `WR - KC` is."""
        words = [word for phrase in _phrases(text) for word in phrase]
        return any(map(self._is_position, words)) and all(map(self._is_code, words))

    def _details_in(self, words: Iterable[str]) -> tuple[tuple[str, ...], str]:
        positions: list[str] = []
        teams = []
        for word in words:
            if self._is_team(word):
                teams.append(word)
            elif self._is_position(word):
                positions += positions_in(word)
        return tuple(positions), next(iter(teams), "")

    def _names_in(self, phrases: Sequence[list[str]]) -> Iterator[_Name]:
        """From left to right, the longest runs of words that are names."""
        for index, words in enumerate(phrases):
            later = [word for phrase in phrases[index + 1 :] for word in phrase]
            start = 0
            while start < len(words):
                ends = range(min(len(words), start + _MOST_WORDS_A_NAME), start, -1)
                end = next((end for end in ends if self._fitting(words[start:end])), start + 1)
                if items := self._fitting(words[start:end]):
                    yield _Name(
                        " ".join(words[start:end]), items, words[:start], words[end:], later
                    )
                start = end

    def _fitting(self, words: Sequence[str]) -> list[str]:
        """Among other words, a family name needs its initial, and a number is no name."""
        name = " ".join(words)
        if name.isdecimal():
            return []
        if items := self.named(name):
            return items
        return self._by_short_name.get(tuple(words_of(name)), []) if _INITIAL.match(name) else []

    def _is_pick(self, name: _Name) -> bool:
        """Whether the name is a player's, and no part of a team's, as in `Bo Elm Fan Club`."""
        return self._has_codes(name) or self._follows_verb(name) or self._stands_apart(name)

    def _has_codes(self, name: _Name) -> bool:
        """As in `Bo Elm (WR - KC)`."""
        following = [*name.after, *name.later]
        details = takewhile(lambda word: word.isupper() or self._is_detail(word), following)
        return any(map(self._is_code, details))

    def _follows_verb(self, name: _Name) -> bool:
        """As in `selects wide receiver Bo Elm`. After `by`, a name is the team's."""
        for word in reversed(name.before):
            if _PICKING.fullmatch(word):
                return True
            if word == "by" or not (word.islower() or self._is_code(word)):
                break
        return False

    def _stands_apart(self, name: _Name) -> bool:
        rest = " ".join(dropwhile(self._is_detail, name.after))
        ends_phrase = not rest or bool(_GOING_TO.match(rest))
        return ends_phrase and all(map(self._is_detail, name.before))

    def _is_detail(self, word: str) -> bool:
        may_be_team = not self._knows_all_teams and word.isupper() and len(word) == _LONGEST_CODE
        is_remark = bool(_FIGURE.fullmatch(word) or _STATUS.fullmatch(word))
        return may_be_team or is_remark or self._is_position(word) or self._is_team(word)

    def _is_code(self, word: str) -> bool:
        return word.isupper() and (self._is_position(word) or self._is_team(word))

    def _is_position(self, word: str) -> bool:
        return position_key(word) in self._groups or is_position(word)

    def _is_team(self, word: str) -> bool:
        return team_key(word) in self._teams or is_team(word)


def _called_so(namesakes: Sequence[str], text: str) -> Sequence[str]:
    """Those whose whole name is in the text, such as `Bo Elm (Pitcher)`; or else all."""
    in_full = [item for item in namesakes if item != without_brackets(item) and item in text]
    return in_full or namesakes


def _shortened(text: str) -> str:
    """The part that is read. The slash of D/ST parts no phrases."""
    return re.sub(r"(?i)\bD/ST\b", "DST", text[:_LONGEST_LINE])


def _phrases(text: str) -> list[list[str]]:
    parts = _BETWEEN_PHRASES.split(_shortened(text))
    return [part.split() for part in parts if part.strip()]
