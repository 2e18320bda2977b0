"""Whether a finished draft is plausible. It does not matter here how its tables were read."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import PurePath
from typing import NamedTuple

from seqalloc.base.errors import flag, note, some
from seqalloc.formats.content import ColumnReport, Content, FileReport
from seqalloc.formats.options import Options, entries
from seqalloc.formats.question import Question, Reply
from seqalloc.formats.tables.amounts import COUPLE, FEW, HANDFUL, MOST, NEARLY_ALL, share_of
from seqalloc.formats.tables.cells.columns import rank_correlation
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SAMPLE, SMALL_SAMPLE
from seqalloc.formats.tables.cells.words import CHOICE, counter_in, folded, place_in
from seqalloc.formats.tables.layout import BY_ROW

_EARLY = 100  # picks by ADP: about those that a roster's starters come from
_BRACKETS = {"[": "]", "{": "}", "(": ")"}


class Doubt(NamedTuple):
    """`remedy` and `replies` say what may be meant. A draft that `is_odd` only gets a note."""

    file: str
    cause: str
    remedy: str = ""
    replies: Sequence[Reply] = ()
    is_odd: bool = False


def check(content: Content, options: Options) -> None:
    """Ask about the first thing that is implausible, unless the user has settled the reading."""
    is_settled = options.get("accept") or options.get("layout") is not None
    for doubt in _doubts(content, options):
        cause = "; ".join(filter(None, [doubt.cause, doubt.remedy]))
        if not (doubt.is_odd or is_settled):
            replies = [*doubt.replies, Reply("the draft as it was read", {"accept": [True]})]
            raise Question(cause, replies, doubt.file)
        note(f"{PurePath(doubt.file).name}: {cause}", urgent=True)


def _doubts(content: Content, options: Options) -> Iterator[Doubt]:
    stated = " ".join(entries(options.get("column")) + entries(options.get("shape")))
    if "choices=" not in stated and "rankings" not in stated:
        yield from _lists_of_labels(content)
        yield from _place_of_its_own(content)
    yield from _number_among_names(content)
    yield from _unrelated_tables(content)
    yield from _broken_groups(content)
    if content.is_item_table and content.arguments.keys() >= {"market", "points"}:
        yield from _unmatched_points(content, is_advised=options.get("agent") is not None)
        yield from _points_against_market(content)


def _choice_columns(content: Content) -> list[ColumnReport]:
    """Where each row is an agent's list, its columns in order."""
    report = content.reports[0]
    if report.layout.get("shape") != str(BY_ROW):
        return []
    called = {name: column for column in report.columns for name in (column.header, column.number)}
    return [called[name] for name in report.layout["columns"]["choices"] if name in called]


def _aim(content: Content) -> str:
    return f"{PurePath(content.file).name}:" if len(content.reports) > 1 else ""


def _lists_of_labels(content: Content) -> Iterator[Doubt]:
    """Items such as `Ranked #2`, under headers that do not count, are ranks of those headers."""
    columns, items = _choice_columns(content), content.arguments.get("items", ())
    if len(columns) < 2 or not all(c.header and place_in(c.header) is None for c in columns):
        return
    places = [counter_in(item) for item in items if re.search(rf"\b{CHOICE}", folded(item))]
    fitting = [place for place in places if place and place[1] <= len(columns)]
    if len(fitting) > MOST * len(items):
        reply = Reply("ranks of the headers", {"shape": [f"{_aim(content)}ranks"]})
        yield Doubt(content.file, f"the items would be {some(items, COUPLE)}", replies=[reply])


def _place_of_its_own(content: Content) -> Iterator[Doubt]:
    """Choices draw on one set of items. Given names in the place of a first choice do not."""
    columns = _choice_columns(content)
    lists = list(filter(None, islice(content.arguments.get("rankings", {}).values(), LARGE_SAMPLE)))
    if not COUPLE <= len(columns) <= SAMPLE or len(lists) <= HANDFUL:
        return
    places = [[own[n] for own in lists if n < len(own)] for n in range(len(columns))]
    counts = Counter(chain.from_iterable(map(set, places)))

    def shared(items: Iterable[str]) -> float:
        return share_of(lambda item: counts[item] > 1, items)

    are_varied = [len(set(items)) > MOST * len(lists) for items in places]
    apart = [
        n for n, items in enumerate(places) if are_varied[n] and 1 - shared(items) > NEARLY_ALL
    ]
    rest = [n for n in range(len(columns)) if n not in apart]
    if apart and shared(item for n in rest for item in places[n]) > NEARLY_ALL:
        choices = ",".join(f"#{columns[n].number}" for n in rest)
        reply = Reply("the other columns alone", {"column": [f"{_aim(content)}choices={choices}"]})
        cause = f"choice {apart[0] + 1} names items that no other does: {some(places[apart[0]], 2)}"
        yield Doubt(content.file, cause, replies=[reply])


def _number_among_names(content: Content) -> Iterator[Doubt]:
    """A lone number that is no one's first choice, such as 999, may stand for no choice."""
    items, lists = content.arguments.get("items", ()), content.arguments.get("rankings", {})
    numbers = list(filter(str.isdecimal, items))
    if len(numbers) != 1 or len(items) <= COUPLE or not _choice_columns(content):
        return
    if not any(own and own[0] in numbers for own in lists.values()):
        cause = f"{some(numbers)} is the only item that is a number"
        yield Doubt(content.file, cause, "if it means no choice, empty its cells", is_odd=True)


def _unrelated_tables(content: Content) -> Iterator[Doubt]:
    """A table beside the preferences is about the items that are ranked, or their owners."""
    first, *others = content.reports
    for report in others if "agents" in first.counts else ():
        if "owners" in report.counts and report.unmatched:
            cause = f"unknown owner {some(report.unmatched)}, who has no item"
            yield Doubt(report.file, cause, "correct the name")
        rows = report.counts.get("items", 0)
        matched = rows - len(report.unmatched)
        if rows and matched < MOST * rows and matched <= FEW * first.counts["items"]:
            cause = f"almost no column names the items of {PurePath(first.file).name}"
            yield Doubt(report.file, f"{cause}: no one ranked {some(report.unmatched, 2)}")


def _broken_groups(content: Content) -> Iterator[Doubt]:
    groups = dict.fromkeys(content.arguments.get("groups", {}).values())
    if broken := [g for g in groups if any(g.count(a) != g.count(b) for a, b in _BRACKETS.items())]:
        is_rare = len(broken) <= MOST * len(groups)
        remedy = "write several positions as RB/WR"
        yield Doubt(content.file, f"the groups would be {some(broken, 2)}", remedy, is_odd=is_rare)


def _unmatched_points(content: Content, is_advised: bool) -> Iterator[Doubt]:
    """An early pick without points is worth 0, so advice would pass it over."""
    market, points = content.arguments["market"], content.arguments["points"]
    early = sorted(market, key=lambda item: market[item]["mean"])[:_EARLY]
    lacking = [item for item in early if item not in points]
    alike = {_bare(item): row for row, item in content.near_misses}
    missed = [item for item in lacking if _bare(item) in alike]
    remedy = f"list the names that are one item in {flag('aliases')}"
    if missed:
        groups = content.arguments.get("groups", {})
        scored = {(_bare(item), groups.get(item)) for item in points}
        is_twin = any(scored & {(_bare(i), None), (_bare(i), groups.get(i))} for i in missed)
        pairs = some(f"{alike[_bare(item)]}, {item}" for item in missed)
        is_odd = not is_twin and len(missed) <= max(COUPLE, FEW * len(early))
        cause = f"early picks have no points, but rows with points are like them: {pairs}"
        yield Doubt(content.file, cause, remedy, is_odd=is_odd)
    if len(lacking) > FEW * len(early):
        left_over = [_share_left_over(report) for report in content.reports]
        misleads = is_advised and len(lacking) > MOST * len(early) and any(left_over)
        is_implausible = misleads or max(left_over) > NEARLY_ALL
        cause = (
            f"{len(lacking)} of the first {len(early)} by ADP have no points: {some(lacking, 2)}"
        )
        remedy = f"add their projections, or {remedy}"
        yield Doubt(content.file, cause, remedy, is_odd=not is_implausible)


def _share_left_over(report: FileReport) -> float:
    """Of a table's rows with points, those that matched no item."""
    if report.unmatched and any(column.role == "points" for column in report.columns):
        return len(report.unmatched) / report.counts["items"]
    return 0


def _bare(item: str) -> str:
    """Without the position and team that tell namesakes apart."""
    return item.partition(" (")[0]


def _points_against_market(content: Content) -> Iterator[Doubt]:
    market, points = content.arguments["market"], content.arguments["points"]
    pairs = [(price["mean"], points[item]) for item, price in market.items() if item in points]
    if len(pairs) >= SMALL_SAMPLE and rank_correlation(pairs[:LARGE_SAMPLE]) > MOST:
        cause = "the later an item goes, the more points it has, as if those were a rank"
        remedy = f"see {flag('column', 'points=HEADER')}"
        yield Doubt(content.file, cause, remedy, is_odd=True)
