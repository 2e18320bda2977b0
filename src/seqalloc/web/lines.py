"""The picks in pasted text: a log, or lines from a draft room such as `2.05 Bo Elm WR KC`."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from seqalloc.base.errors import InputError, collected_notes, flag, nearest, quote
from seqalloc.base.sizes import check_size
from seqalloc.formats.names import ItemFinder, spelling_of, words_of
from seqalloc.formats.options import File
from seqalloc.formats.question import Question
from seqalloc.formats.tables.cells.columns import Column
from seqalloc.formats.tables.logs import NEW, PASS, LoggedPick, read_log
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance
from seqalloc.sports.depth import groups_of
from seqalloc.sports.football import defence_of, position_key

LONGEST_NEW_NAME = 200
_MOST_LINES = 2_000
_LONGEST_LINE = 300
_MOST_WORDS_A_NAME = 6
_MOST_SUGGESTIONS = 5
_INITIAL = re.compile(r"[^\W\d]\. ")
_HEADING = re.compile(r"(?i)\W*round\s*[0-9]+\W*")
_NUMBER = re.compile(r"(?i)(?:pick\s*)?#?([0-9]{1,5})(?:\.([0-9]{1,3}))?[.):,]?\s+(?=\S)")


def is_log(text: str) -> bool:
    """Whether this is JSON or a table with a header, as `taken_file` takes."""
    first = text.lstrip().partition("\n")[0][:_LONGEST_LINE]
    titles = (Column(0, cell.strip(' "'), (), 0) for cell in re.split(r"[,;\t|]", first))
    return bool(re.match(r"\s*\[\s*\{", text)) or any(
        each.is_titled("name", "turn") and not re.search("[0-9]", each.title) for each in titles
    )


def read_pasted_log(
    instance: Instance, text: str, teams: Mapping[str, str], aliases: File
) -> tuple[list[LoggedPick], list[InputError]]:
    """The picks made, and a refusal for each keeper ahead that the draft does not know."""
    source = Source("the pasted log", text.encode("utf-8", "backslashreplace"))
    try:
        with collected_notes():
            picks = read_log(source, instance, teams, {"aliases": aliases}).picks
    except Question as question:  # its answers are options, which a paste has none of
        remedy = f"cut it down, or give it under League as {flag('taken_file')}"
        raise InputError(question.cause, remedy, line=question.line) from None
    last = max((pick.turn or 0 for pick in picks if pick.item and not pick.is_keeper), default=0)
    return [pick for pick in picks if (pick.turn or 0) <= last], [
        InputError(
            f"{quote(item)} is kept at pick {turn}", f"add it as {flag('keeper')}", line=line
        )
        for turn, item, line, *_ in picks
        if item and turn and turn > last and instance.keepers.get(turn) != item
    ]


def read_lines(instance: Instance, text: str) -> tuple[list[LoggedPick], list[InputError]]:
    """The picks, and a refusal for each line in which there is not just one."""
    reader, lines = _LineReader(instance), split_lines(text)
    check_size("pasted lines", len(lines), _MOST_LINES)
    picks: list[LoggedPick] = []
    unread: list[InputError] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        try:
            picks += reader.picks_in(number, line)
        except InputError as error:
            if not error.remedy and len(unread) < _MOST_SUGGESTIONS:
                near = nearest(line, instance.items)
                error.remedy = f"did you mean {quote(near)}?" if near else ""
            unread.append(InputError(error.cause, error.remedy, line=number))
    return picks, unread


def unlisted_pick(instance: Instance, name: str, group: str) -> tuple[str, str | None]:
    """A tidy name that the draft lacks, and its group as the draft spells it."""
    name, group = " ".join(name.split()), group.strip()
    if not 0 < len(name) <= LONGEST_NEW_NAME:
        raise InputError(f"a name needs 1 to {LONGEST_NEW_NAME} characters")
    if listed := ItemFinder(instance.items).matches(name):
        raise InputError(
            f"{quote(listed[0])} is in the list",
            "pick it there, or tell a namesake apart by adding its team",
        )
    alike = (each for each in instance.groups.values() if position_key(each) == position_key(group))
    return name, next(alike, group) or None


class _LineReader:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._finder = ItemFinder(instance.items)

    @cached_property
    def _by_short_name(self) -> dict[tuple[str, ...], list[str]]:
        """Bo Elm Jr. is under B. Elm and Elm, with and without his suffix."""
        found = defaultdict(list)
        for item in self._instance.items:
            name = item.partition(" (")[0]
            given, *rest = words_of(name) or [""]
            if rest and not defence_of(name):
                for family in {tuple(rest), tuple(rest[:-1] if spelling_of(name).suffix else rest)}:
                    found[family].append(item)
                    found[given[0], *family].append(item)
        return found

    def _matches(self, name: str) -> list[str]:
        """Among other words, a family name needs its initial."""
        short = tuple(words_of(name)) if _INITIAL.match(name) else ()
        return self._finder.matches(name) or self._by_short_name.get(short, [])

    def picks_in(self, number: int, line: str) -> list[LoggedPick]:
        if len(whole := self._finder.matches(line)) == 1:
            return [LoggedPick(None, whole[0], number)]
        if not line or _HEADING.fullmatch(line):
            return []
        listed = [self._finder.matches(part) for part in self._finder.split(line)]
        if listed[1:] and all(len(found) == 1 for found in listed) and not _has_team(line):
            return [LoggedPick(None, item, number) for [item] in listed]
        pick, rest = self._numbered(line)
        if rest == PASS:
            return [LoggedPick(pick, None, number)]
        if not rest.startswith(NEW):
            return [LoggedPick(pick, self._item_in(rest), number)]
        name, group = rest[1:].rsplit(",", 1) if "," in rest else (rest[1:], "")
        if known := self._finder.matches(name):
            return [LoggedPick(pick, self._one_of(known, rest), number)]
        name, known_group = unlisted_pick(self._instance, name, group)
        return [LoggedPick(pick, name, number, is_unlisted=True, group=known_group)]

    def _numbered(self, line: str) -> tuple[int | None, str]:
        """`14.` is the fourteenth pick, and `2.05` the fifth of round 2."""
        if not (found := _NUMBER.match(line)):
            return None, line
        first, teams = int(found[1]), len(set(self._instance.order))
        return (first - 1) * teams + int(found[2]) if found[2] else first, line[found.end() :]

    def _item_in(self, text: str) -> str:
        """The longest name among the words. A team alone stands for its defence only if said."""
        if found := self._finder.matches(text) or self._by_short_name.get(tuple(words_of(text))):
            return self._one_of(found, text)
        words = re.findall(r"[^\s,;:|/()\[\]]+", text[:_LONGEST_LINE].replace("D/ST", "DST"))
        names: list[list[str]] = []
        defences: list[str] = []
        while words:
            runs = range(min(len(words), _MOST_WORDS_A_NAME), 0, -1)
            size = next((n for n in runs if self._matches(" ".join(words[:n]))), 1)
            name, words = " ".join(words[:size]), words[size:]
            if defence_of(name):
                defences += self._finder.matches(name)
            elif (found := self._matches(name)) and not name.isdecimal():
                names.append(found)
        if not names and "DST" in _positions_in(text):
            names = [[item] for item in dict.fromkeys(defences)]
        if not names:
            raise InputError(f"no one in the list is named in {quote(text)}")
        if names[1:]:
            raise InputError(f"{quote(text)} names more than one player", "give each a line")
        return self._one_of(names[0], text)

    def _one_of(self, namesakes: list[str], text: str) -> str:
        """Namesakes are told apart by the words in their brackets, or by their positions."""
        words, positions = set(words_of(text.replace(",", " "))), _positions_in(text)

        def fit(item: str) -> int:
            own = set(words_of(item.replace(",", " ")))
            return len(own & words) + len(positions & set(groups_of(self._instance, item)))

        most = max(map(fit, namesakes))
        best = [item for item in namesakes if fit(item) == most]
        if best[1:]:
            choices = " or ".join(map(quote, best[:_MOST_SUGGESTIONS]))
            raise InputError(f"{quote(text)} fits {len(best)} players", f"write {choices}")
        return best[0]


def _positions_in(text: str) -> set[str]:
    return set(map(position_key, re.findall(r"(?i)D/ST|\w+", text)))


def _has_team(line: str) -> bool:
    """In `Bo Elm, KC`, the team's code is not a second pick."""
    return any(defence_of(part) for part in line.split(","))
