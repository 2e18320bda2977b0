"""Readings in which each row is an agent and an item, with a value or a rank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from seqalloc.formats.tables.cells.columns import (
    AS_A_RULE,
    COUPLE,
    FEW_ROWS,
    NEARLY_ALL,
    Column,
    number_in,
    recur,
)
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SMALL_SAMPLE, TOP_ROWS
from seqalloc.formats.tables.cells.words import place_in, stem_of
from seqalloc.formats.tables.detect.headers import (
    are_named_alike,
    header_words,
    hinted,
    is_about,
    is_titled,
    speaks_of_choice,
)
from seqalloc.formats.tables.detect.identities import holds_positions
from seqalloc.formats.tables.detect.readings import Reading, Support
from seqalloc.formats.tables.detect.regularity import Lists, budgets, could_be_ranks, permutations
from seqalloc.formats.tables.layout import Shape

_KIND_OF_ROLE = {"ranks": "ranks", "values": "values", "points": "values", "rank": "ranks"}
_MOST_PAIRS = 15  # of columns that are tried


def long_readings(frame: Frame) -> Iterator[Reading]:
    for support, agent, item in _pairs(frame):
        others = _about_pairs(frame, agent, item)
        numbers = _numbers(
            frame, [column for column in frame.free if column not in (agent, item)], others
        )
        if not numbers:
            is_partial = others and support < Support.CERTAIN
            support = min(support, Support.POSSIBLE) if is_partial else support
            yield Reading(support, Shape("rankings", "long"), (), (agent, item))
        for column, said in numbers:
            is_doubtful = not said and could_be_ranks(_lists(agent, column), len(set(item.cells)))
            for kind in ("ranks", "values"):
                fits = kind == said or (not said and (is_doubtful or kind == "values"))
                shape = Shape(kind, "long")
                yield Reading(support if fits else Support.UNLIKELY, shape, [column], (agent, item))


def _follows(column: Column, owner: Column) -> bool:
    """Whether a column is a fact about the names in another: an agent's year, an item's room."""
    pairs = set(islice(zip(owner.cells, column.cells, strict=True), LARGE_SAMPLE))
    names = len({name for name, _ in pairs})
    rows = min(LARGE_SAMPLE, len(owner.cells))
    return NEARLY_ALL * len(pairs) < names < rows


def _is_about_row(column: Column) -> bool:
    return column.kind in ("date", "empty") or is_about(column, "id", "remark", "stamp")


def _about_pairs(frame: Frame, agent: Column, item: Column) -> list[Column]:
    """The columns that are neither about the agent alone nor about the item alone."""
    return [
        column
        for column in frame.free[:TOP_ROWS]
        if column not in (agent, item) and not _is_about_row(column) and not column.counts_rows
        if not (_follows(column, agent) or _follows(column, item))
    ]


def _numbers(
    frame: Frame, rest: Sequence[Column], varying: Sequence[Column]
) -> list[tuple[Column, str]]:
    """The columns that may hold the preferences, each with the kind that its header says."""
    for role, kind in _KIND_OF_ROLE.items():
        if frame.chosen.get(role):
            return [(frame.chosen[role][0], kind)]
    numeric = [column for column in rest if column.kind == "number"]
    said = [(column, "values") for column in hinted(numeric, "points")]
    said += [(column, "ranks") for column in numeric if _says_rank(column)]
    worded = [column for column in numeric if speaks_of_choice(column)]
    unnamed = [column for column in numeric if column in varying or len(rest) == 1]
    return said[:1] or [
        (column, "ranks" if any(map(place_in, column.sample[:SMALL_SAMPLE])) else "")
        for column in worded or unnamed
    ]


def _says_rank(column: Column) -> bool:
    return is_titled(column, "rank") or "rank" in header_words(column.title)


def _lists(owner: Column, numbers: Column) -> Lists:
    lists = defaultdict(list)
    for name, cell in islice(zip(owner.cells, numbers.cells, strict=True), LARGE_SAMPLE):
        lists[name].append(number_in(cell))
    return list(lists.values())


def _recurs(column: Column) -> bool:
    return bool(column.sample) and (recur(list(column.counts.elements())) or recur(column.cells))


def _pairs(frame: Frame) -> Iterator[tuple[Support, Column, Column]]:
    """Columns for the agent and the item: names recur in them, and pairs of names do not."""
    free, is_stated = frame.free, frame.layout.shape.arrangement == "long"
    agents = frame.chosen.get("agent") or hinted(free, "agent")[:1]
    if frame.column("agent") and (item := frame.column("name")):
        yield Support.CERTAIN, agents[0], item
        return
    is_about_items = not agents and any(is_about(column, "adp", "seats") for column in free)
    has_choices = len([column for column in free if place_in(column.title) is not None]) > 1
    if len(free) > TOP_ROWS or is_about_items or has_choices:
        return
    items = (frame.chosen.get("name") or [c for c in hinted(free, "item") if not stem_of(c.title)])[
        :1
    ]
    if agents and items and agents != items:
        if is_stated or len(free) <= COUPLE or _recurs(agents[0]):
            yield Support.SURE, agents[0], items[0]
        return
    names = [*agents, *items]
    for column in sorted(filter(_may_hold_names, free), key=lambda each: each.kind == "number"):
        if (is_stated or _recurs(column)) and not any(_follows(column, name) for name in names):
            names.append(column)
    for pair in islice(combinations(sorted(names, key=lambda c: c.index), 2), _MOST_PAIRS):
        is_allowed = {*agents, *items} <= {*pair} and (is_stated or all(map(_recurs, pair)))
        if is_allowed and _is_pair(free, *pair):
            first, second = pair
            others = _about_pairs(frame, first, second)
            is_open = not agents and not items
            if second in agents or first in items or (is_open and _owns(second, first, others)):
                first, second = second, first
            yield _support(first, second, others), first, second


def _may_hold_names(column: Column) -> bool:
    is_figure = holds_positions(column) or is_titled(column, "rank", "points", "trait")
    is_name = column.kind in ("text", "email") or column.is_whole
    return is_name and column.fullness > AS_A_RULE and not is_figure


def _is_pair(free: Sequence[Column], first: Column, second: Column) -> bool:
    """Rows are distinct pairs. Two headers of one pattern are two choices."""
    if are_named_alike([first, second]) and not are_named_alike(free):
        return False
    pairs = list(islice(zip(first.cells, second.cells, strict=True), LARGE_SAMPLE))
    distinct = len(set(pairs)) / len(pairs)
    return distinct >= NEARLY_ALL or (distinct >= AS_A_RULE and _is_ranked(free, first, second))


def _is_ranked(columns: Sequence[Column], *pair: Column) -> bool:
    """Whether a third column counts the rows of each name, so that repeated pairs are slips."""
    numeric = [column for column in columns if column.kind == "number" and column not in pair]
    return any(permutations(_lists(owner, c)) > AS_A_RULE for c in numeric for owner in pair)


def _support(agent: Column, item: Column, others: Sequence[Column]) -> Support:
    """`others` vary with the pair. Columns that name the same things are choices, as a rule."""
    numeric = [column for column in others if column.kind == "number"]
    is_named = any(is_about(column, "rank", "points") for column in numeric)
    is_explained = len(others) == len(numeric) <= 1
    if any(is_about(c, "name") and c.variety == 1 and c.fullness == 1 for c in others):
        return Support.UNLIKELY  # each row has a name of its own
    if "number" in (agent.kind, item.kind):
        is_last = all(column.index > max(agent.index, item.index) for column in numeric)
        if is_explained and numeric and is_last and item.kind == "text":
            return Support.SURE
        fits = (
            (is_explained or is_named)
            and 0 < len(numeric) <= COUPLE
            and is_last
            and len(agent.cells) >= FEW_ROWS
        )
        return Support.LIKELY if fits else Support.UNLIKELY
    if agent.counts.keys() & item.counts.keys():
        return Support.LIKELY if is_explained and numeric else Support.UNLIKELY
    if is_explained or is_named:
        return Support.SURE
    return Support.POSSIBLE if numeric else Support.UNLIKELY


def _owns(owner: Column, other: Column, columns: Sequence[Column]) -> bool:
    """Whether some numbers count up, or fill a budget, for each name in `owner` alone."""
    return len(owner.counts) > 2 and any(
        fit(_lists(owner, column)) > AS_A_RULE > fit(_lists(other, column))
        for column in columns
        for fit in (permutations, budgets)
        if column.kind == "number"
    )
