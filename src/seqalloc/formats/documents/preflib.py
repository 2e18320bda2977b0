"""PrefLib's ordinal and categorical files, in the present layout and that before September 2022."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from seqalloc.base import sizes
from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.formats.content import Content
from seqalloc.formats.text.source import split_lines

KINDS = ("soc", "soi", "toc", "toi", "cat")

_HEADER = re.compile(r"#\s*+([^:]*+):(.*)")
_BALLOT = re.compile(r"([0-9]{1,30})\s*+(?:[:,](.*))?")
_PLACE = r"(?:\{[^{}]*+\}|[^{},]++)"
_PLACES = re.compile(rf"\s*+{_PLACE}(?:\s*+,\s*+{_PLACE})*+\s*+")
_OLD_START = re.compile(r"\s*+[0-9]++\s*[\r\n]\s*[01]\s*,")
_NEW_START = re.compile(r"^#\s*(NUMBER ALTERNATIVES|DATA TYPE)\s*:", re.IGNORECASE)
_START_LENGTH = 5000  # characters, in which a header has surely stated its counts
_EVERY_VOTER = 10**30  # above any count that a line can state

Lines = Iterator[tuple[int, str]]


class _Stated(NamedTuple):
    number: int
    line: int


@dataclass
class _Header:
    kind: str
    names: dict[str, str] = field(default_factory=dict)
    counts: dict[str, _Stated] = field(default_factory=dict)

    def state(self, what: str, text: str, line: int) -> None:
        if not re.fullmatch(r"[0-9]{1,30}", text.strip()):
            raise InputError(
                f"the number of {what} is {quote(text.strip())}", "give a whole number", line=line
            )
        if self.counts.setdefault(what, _Stated(int(text), line)).number != int(text):
            raise InputError(f"the number of {what} is given twice", "keep one", line=line)

    def name(self, number: str, name: str, line: int) -> None:
        if not re.fullmatch(r"[0-9]{1,9}", number) or number in self.names:
            raise InputError(
                f"{quote(number)} is not a new alternative's number",
                "number the alternatives 1, 2, 3, ..., as many as the header states",
                line=line,
            )
        self.names[number] = name.strip() or number

    def check(self, what: str, found: int) -> None:
        stated = self.counts.get(what)
        if stated and stated.number != found:
            raise InputError(
                f"the header states {stated.number:,} {what}, but the file has {found:,}",
                "correct the count, or fetch the whole file again",
                line=stated.line,
            )


def looks_like_preflib(text: str) -> bool:
    lines = split_lines(text[:_START_LENGTH])
    return bool(_OLD_START.match(text)) or any(_NEW_START.match(line.strip()) for line in lines)


def read_preflib(file: str, text: str, suffix: str, agents: object = None) -> Content:
    """A ranking for each voter, with ties broken by item order.

    `agents` is the option. Voters after the last one that it names are checked, but not kept.
    """
    stripped = ((number, line.strip()) for number, line in enumerate(split_lines(text), 1))
    lines = [(number, line) for number, line in stripped if line]
    header = _Header(suffix[1:] if suffix[1:] in KINDS else "toi")
    read_header = _read_old_header if lines[0][1].isdecimal() else _read_header
    ballots = list(read_header(header, iter(lines)))
    names = _item_names(file, header)
    places = {name: place for place, name in enumerate(names.values())}
    rankings: list[tuple[str, ...]] = []
    tied, voters, wanted = 0, 0, _last_wanted(agents)
    for number, line in ballots:
        try:
            count, ranking, has_tie = _read_ballot(line, header, names, places)
            voters += count
            count = min(count, wanted - len(rankings))
            _check_size(len(rankings) + count, len(names))
        except InputError as error:
            raise InputError(error.cause, error.remedy, line=number) from None
        rankings += [ranking] * count
        if has_tie:
            tied += count
    header.check("voters", voters)
    header.check("unique orders", len(ballots))
    if not rankings:
        raise InputError("the file has no voters", "add lines such as '1: 2, 1, 3'")
    if tied:
        note(f"{file}: ties in {tied:,} of {len(rankings):,} rankings were broken by item order")
    by_agent = {str(seat): ranking for seat, ranking in enumerate(rankings, 1)}
    return Content(file, {"items": list(places), "agents": list(by_agent), "rankings": by_agent})


def _last_wanted(agents: Any) -> int:
    listed = agents if isinstance(agents, Collection) and not isinstance(agents, str) else [agents]
    names = [name.strip() for each in listed for name in str(each).split(",")]
    if names and all(re.fullmatch(r"[1-9][0-9]{0,17}", name) for name in names):
        return max(map(int, names))
    return _EVERY_VOTER


def _check_size(voters: int, items: int) -> None:
    try:
        sizes.check_size("agents", voters, sizes.MAX_AGENTS)
        sizes.check_size("agent-item pairs", voters * items, sizes.MAX_RANKED)
    except InputError as error:
        raise InputError(error.cause, f"keep the first few, as in {flag('agents', 12)}") from None


def _read_header(header: _Header, lines: Lines) -> Lines:
    """Fill in the header, and yield the other lines."""
    for number, line in lines:
        if not line.startswith("#"):
            yield number, line
        elif entry := _HEADER.fullmatch(line):
            key, value = " ".join(entry[1].lower().split()), entry[2].strip()
            if key == "data type":
                header.kind = value.lower()
                if header.kind not in KINDS:
                    remedy = f"give one of {', '.join(KINDS)}"
                    raise InputError(f"the data type is {quote(value)}", remedy, line=number)
            elif key.startswith("alternative name "):
                header.name(key.removeprefix("alternative name "), value, number)
            elif key in ("number alternatives", "number voters", "number categories"):
                header.state(key.removeprefix("number "), value, number)
            elif key in ("number unique orders", "number unique preferences"):
                header.state("unique orders", value, number)


def _read_old_header(header: _Header, lines: Lines) -> Lines:
    number, line = next(lines)
    header.state("alternatives", line, number)
    for number, line in lines:
        if len(header.names) < header.counts["alternatives"].number:
            alternative, _, name = line.partition(",")
            header.name(alternative.strip(), name, number)
            continue
        totals = line.split(",")
        if len(totals) != 3:
            raise InputError(
                f"expected 'voters, sum of counts, unique orders', not {quote(line)}",
                "check the number of alternatives on the first line",
                line=number,
            )
        for what, total in zip(("voters", "voters", "unique orders"), totals, strict=True):
            header.state(what, total, number)
        break
    return lines


def _item_names(file: str, header: _Header) -> dict[str, str]:
    """Each alternative's name by its number, in the order of the numbers."""
    if not header.names:
        if "alternatives" not in header.counts:
            raise InputError("there is no PrefLib header", "add '# NUMBER ALTERNATIVES: 5'", line=1)
        count = header.counts["alternatives"].number
        sizes.check_size("items", count, sizes.MAX_ITEMS)
        return {str(number): str(number) for number in range(1, count + 1)}
    header.check("alternatives", len(header.names))
    names = dict(sorted(header.names.items(), key=lambda entry: int(entry[0])))
    while shared := {name for name, count in Counter(names.values()).items() if count > 1}:
        note(f"{file}: alternatives that share a name, such as {quote(min(shared))}, got numbers")
        names = {key: f"{name} ({key})" if name in shared else name for key, name in names.items()}
    return names


def _read_ballot(
    line: str, header: _Header, names: dict[str, str], places: dict[str, int]
) -> tuple[int, tuple[str, ...], bool]:
    """A line's multiplicity, its ranking, and whether it had a tie."""
    ballot = _BALLOT.fullmatch(line)
    body = (ballot[2] or "").strip() if ballot else ""
    has_braces = "{" in body or "}" in body
    if not ballot or (has_braces and not _PLACES.fullmatch(body)):
        raise InputError(f"stray text {quote(line)}", "write a line such as '3: 1, {4, 3}, 2'")
    if has_braces or header.kind == "cat":
        tiers = [
            _named(tier.strip("{}"), names) for tier in re.findall(_PLACE, "".join(body.split()))
        ]
        has_tie = any(len(tier) > 1 for tier in tiers)
        ranking = tuple(chain.from_iterable(sorted(tier, key=places.__getitem__) for tier in tiers))
        if re.search(r"[0-9]\s+[0-9]", body):
            raise InputError(f"a comma is missing in {quote(line)}", "put one between the numbers")
        if header.kind == "cat":
            header.check("categories", len(tiers))
    else:
        ranking, has_tie = _named(body, names), False
    if len(set(ranking)) < len(ranking):
        repeated = Counter(ranking).most_common(1)[0][0]
        raise InputError(f"item {quote(repeated)} is repeated", "list it once")
    if has_tie and header.kind in ("soc", "soi"):
        raise InputError(f"a {header.kind} file cannot have ties", "make its data type toc or toi")
    if len(ranking) < len(names) and header.kind in ("soc", "toc"):
        raise InputError(
            f"a {header.kind} line ranks all {len(names):,} items, but this has {len(ranking):,}",
            f"complete it, or make the data type {header.kind[:2]}i",
        )
    return int(ballot[1]), ranking, has_tie


def _named(numbers: str, names: dict[str, str]) -> tuple[str, ...]:
    try:
        return tuple(map(names.__getitem__, map(str.strip, numbers.split(",")))) if numbers else ()
    except KeyError as error:
        raise InputError(
            f"unknown alternative {quote(error.args[0])}",
            f"use the numbers {next(iter(names), 1)} to {next(reversed(names), 0)}",
        ) from None
