"""Agents' lists and numbers, once a table's shape is known, as the arguments of an Instance."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import countOf
from typing import Any, NamedTuple

from seqalloc.base import sizes
from seqalloc.base.errors import InputError, note, quote
from seqalloc.base.numbers import Number
from seqalloc.formats.common.names import Spelling, spelling_of
from seqalloc.formats.tables.numerals import Numerals
from seqalloc.formats.tables.surveys import place_in
from seqalloc.formats.tables.table import Table

_NO_CHOICE = ("-", "–", "—", "--")


class Record(NamedTuple):
    """One agent's cells, and the line of each."""

    agent: str
    line: int
    cells: Sequence[str]
    lines: Sequence[int] = ()

    def line_at(self, index: int) -> int:
        return self.lines[index] if self.lines else self.line


@dataclass(frozen=True)
class Profile:
    """A table's records. `items` heads the cells where they hold numbers."""

    table: Table
    how: str
    records: Sequence[Record]
    items: Sequence[str] = ()

    def refusal(self, line: int, cause: str, remedy: str) -> InputError:
        return InputError(cause, remedy, file=self.table.file, line=line)

    def arguments(self, kind: str, items: Iterable[str], **given: Any) -> dict[str, Any]:
        agents, items = [record.agent for record in self.records], list(items)
        self._note_look_alikes(items)
        note(
            f"{self.table.file}: read as {kind} of {len(items):,} items by {len(agents):,} agents, "
            f"{self.how}; --shape and --column override this"
        )
        return {"items": items, "agents": agents, **given}

    def _note_look_alikes(self, items: Sequence[str]) -> None:
        first: dict[Spelling, str] = {}
        for item in items:
            if (other := first.setdefault(spelling_of(item), item)) != item:
                note(f"{self.table.file}: {quote(other)} and {quote(item)} are taken as two items")
                return


def _checked(profile: Profile) -> Profile:
    if not any(any(record.cells) for record in profile.records):
        raise profile.refusal(
            profile.table.rows[0].line,
            "no preferences were found",
            "see docs/files.md for the shapes of tables",
        )
    sizes.check_size("agents", len(profile.records), sizes.MAX_AGENTS)
    lines: dict[str, int] = {}
    for agent, line, *_ in profile.records:
        if not agent:
            raise profile.refusal(
                line, "an agent has no name", "name it, or number all with --column agent="
            )
        if agent in lines:
            raise profile.refusal(
                line,
                f"agent {quote(agent)} comes again, after line {lines[agent]}",
                "keep one, or tell them apart with --column agent=HEADER",
            )
        lines[agent] = line
    return profile


def from_lists(profile: Profile) -> dict[str, Any]:
    """Each record lists items, best first."""
    rankings = {}
    for record in _checked(profile).records:
        ranking = [cell for cell in record.cells if cell and cell not in _NO_CHOICE]
        if len(set(ranking)) < len(ranking):
            item = Counter(ranking).most_common(1)[0][0]
            again = record.cells.index(item, record.cells.index(item) + 1)
            cause = f"item {quote(item)} is repeated in the ranking of {quote(record.agent)}"
            raise profile.refusal(record.line_at(again), cause, "list it once")
        rankings[record.agent] = ranking
    if respelled := one_case(profile.table, rankings.values()):
        rankings = {
            agent: [respelled.get(item, item) for item in row] for agent, row in rankings.items()
        }
    items = dict.fromkeys(chain.from_iterable(rankings.values()))
    return profile.arguments("rankings", items, rankings=rankings)


def one_case(table: Table, lists: Collection[Sequence[str]]) -> dict[str, str]:
    """The first spelling of names that differ in letter case alone, unless a list has both."""
    first: dict[str, str] = {}
    names = dict.fromkeys(chain.from_iterable(lists))
    others = {
        name: first[name.casefold()]
        for name in names
        if first.setdefault(name.casefold(), name) != name
    }
    if not others or any(
        len({others.get(name, name) for name in row}) < len(set(row)) for row in lists
    ):
        return {}
    other, kept = next(iter(others.items()))
    note(f"{table.file}: letter case was ignored, so that {quote(other)} is {quote(kept)}")
    return others


def from_numbers(profile: Profile, kind: str, numerals: Numerals) -> dict[str, Any]:
    """Each record has a rank or a value for each item. Without `kind`, the cells must tell."""
    sizes.check_size(
        "agent-item pairs", len(profile.records) * len(profile.items), sizes.MAX_RANKED
    )
    rows, has_places = _numbers(_checked(profile), numerals, kind)
    kind = kind or ("ranks" if has_places else _kind_of(profile, rows))
    if kind == "ranks":
        return profile.arguments(kind, profile.items, rankings=_rankings(profile, rows))
    if blanks := len(rows) * len(profile.items) - sum(map(len, rows)):
        note(f"{profile.table.file}: missing values count as 0 ({blanks:,})")
    values = {record.agent: row for record, row in zip(profile.records, rows, strict=True)}
    return profile.arguments(kind, profile.items, values=values)


def _numbers(
    profile: Profile, numerals: Numerals, kind: str
) -> tuple[list[dict[str, Number]], bool]:
    """Each agent's numbers by item, and whether any was written as a place, such as `2nd`."""
    if numerals.are_plain([record.cells for record in profile.records]):
        return [_plain_numbers(profile.items, record.cells) for record in profile.records], False
    cells = dict.fromkeys(chain.from_iterable(record.cells for record in profile.records))
    numbers = numerals.read(cells)
    words = [cell for cell in cells if cell not in numbers]
    for word in words:
        numbers[word] = None if kind == "values" else place_in(word)
        if numbers[word] is None:
            record = next(record for record in profile.records if word in record.cells)
            index = record.cells.index(word)
            raise profile.refusal(
                record.line_at(index),
                f"{quote(word)} for item {quote(profile.items[index])} is not a number",
                "correct it, or leave it empty",
            )
    rows = [
        {
            item: number
            for item, cell in zip(profile.items, record.cells, strict=True)
            if (number := numbers[cell]) is not None
        }
        for record in profile.records
    ]
    return rows, bool(words)


def _plain_numbers(items: Sequence[str], cells: Sequence[str]) -> dict[str, Number]:
    pairs = zip(items, cells, strict=True)
    return {item: float(cell) if "." in cell else int(cell) for item, cell in pairs if cell}


def _could_be_ranks(rows: Sequence[Collection[Number]], count: int) -> bool:
    """Whether half the rows hold only places among `count`. Zeros and ones are approvals."""
    places = {step / 2 for step in range(2 * count + 1)}
    fitting = [row for row in rows if row and places.issuperset(row)]
    return 2 * len(fitting) >= sum(map(bool, rows)) and any(max(row) > 1 for row in fitting)


def _kind_of(profile: Profile, rows: Sequence[Mapping[str, Number]]) -> str:
    sample = [row.values() for row in rows[:1000]]
    remedy = "say which with --shape ranks (1 is best) or --shape values (more is better)"
    is_doubtful = _could_be_ranks(sample, len(profile.items))
    if not is_doubtful and len(rows) <= 1000:
        across = [{row[item] for row in rows if item in row} for item in profile.items]
        is_doubtful = len(rows) > 2 and all(seen == set(range(1, len(rows) + 1)) for seen in across)
    if is_doubtful:
        raise profile.refusal(
            profile.records[0].line, "the numbers could be ranks or values", remedy
        )
    return "values"


def _rankings(profile: Profile, rows: Sequence[Mapping[str, Number]]) -> dict[str, list[str]]:
    is_complete = all(len(row) == len(profile.items) for row in rows)
    least = 0 if is_complete and all(countOf(row.values(), 0) == 1 for row in rows) else 1
    rankings, tied = {}, 0
    for record, row in zip(profile.records, rows, strict=True):
        ranking = rankings[record.agent] = sorted(row, key=row.__getitem__)
        if ranking and row[ranking[0]] < least:
            raise profile.refusal(
                record.line_at(profile.items.index(ranking[0])),
                f"the rank of {quote(ranking[0])} is {row[ranking[0]]}",
                "count from 1, and leave unranked items empty",
            )
        tied += len(set(row.values())) < len(row)
    if tied:
        note(f"{profile.table.file}: ties in {tied:,} rankings were broken by item order")
    return rankings
