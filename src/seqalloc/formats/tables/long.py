"""Readings in which each row is an agent and an item, with a value or a rank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from seqalloc.formats.tables.columns import Column, hinted, number_in
from seqalloc.formats.tables.frame import Frame
from seqalloc.formats.tables.matrices import could_be_ranks, is_permutation
from seqalloc.formats.tables.readings import Reading, Support
from seqalloc.formats.tables.respondents import is_bookkeeping
from seqalloc.formats.tables.wishes import Shape
from seqalloc.formats.tables.words import SPEAKS_OF_CHOICE, folded

_SAMPLE = 5000
_WIDEST = 30


def long_readings(frame: Frame) -> Iterator[Reading]:
    if len(frame.free) > _WIDEST and "name" not in frame.chosen:
        return
    for support, agent, item in _pairs(frame):
        rest = [c for c in frame.free if c not in (agent, item) and c.kind == "number"]
        numbers = _numbers(frame, rest)
        if not numbers and (len(frame.free) <= 2 or support > Support.LIKELY):
            is_alone = all(is_bookkeeping(c) for c in frame.free if c not in (agent, item))
            yield Reading(Support(support * is_alone), Shape("rankings", "long"), (), (agent, item))
        for column, said in numbers:
            is_doubtful = not said and could_be_ranks(_lists(agent, column), len(set(item.cells)))
            for kind in ("ranks", "values"):
                fits = kind == said or (not said and (is_doubtful or kind == "values"))
                yield Reading(Support(support * fits), Shape(kind, "long"), [column], (agent, item))


def _numbers(frame: Frame, columns: Sequence[Column]) -> list[tuple[Column, str]]:
    """The columns that may hold the preferences, each with the kind that its header says."""
    for role, kind in (("ranks",) * 2, ("values",) * 2, ("points", "values"), ("rank", "ranks")):
        if frame.chosen.get(role):
            return [(frame.chosen[role][0], kind)]
    columns = [c for c in columns if not is_bookkeeping(c) and "id" not in c.hints]
    said = [(column, "values") for column in hinted(columns, "points")[:1]]
    said += [(column, "ranks") for column in hinted(columns, "rank")[:1]]
    worded = [column for column in columns if SPEAKS_OF_CHOICE.search(folded(column.title))]
    plain = [column for column in columns if "trait" not in column.hints]
    return said[:1] or [(column, "") for column in worded or plain or columns]


def _lists(owner: Column, numbers: Column) -> list[list[float | None]]:
    lists = defaultdict(list)
    for name, cell in islice(zip(owner.cells, numbers.cells, strict=True), _SAMPLE):
        lists[name].append(number_in(cell))
    return list(lists.values())


def _recurs(column: Column) -> bool:
    return bool(column.sample) and (
        column.variety <= 0.75 or len(set(column.cells)) <= 0.75 * len(column.cells)
    )


def _pairs(frame: Frame) -> Iterator[tuple[Support, Column, Column]]:
    """Columns for the agent and the item: names recur in them, and pairs do not."""
    free, is_stated = frame.free, frame.wishes.shape.layout == "long"
    agents = frame.chosen.get("agent") or hinted(free, "agent")
    items = frame.chosen.get("name") or hinted(free, "item")
    if frame.chosen.get("agent") and frame.chosen.get("name"):
        yield Support.CERTAIN, agents[0], items[0]
        return
    if any("adp" in column.hints for column in free) and not frame.chosen.get("agent"):
        return
    if agents and items and agents[0] is not items[0]:
        if _recurs(agents[0]) or (len(free) <= 3 and not any(map(_is_choice, free))) or is_stated:
            yield Support.SURE, agents[0], items[0]
        return
    names = [
        column
        for column in dict.fromkeys([*agents[:1], *items[:1], *free])
        if column.kind in ("text", "email") or column.is_whole or column in (*agents, *items)
        if (is_stated or _recurs(column)) and not column.holds_positions
        if not (_is_choice(column) or column.is_titled("rank", "points", "section", "seats"))
    ]
    names.sort(key=lambda column: column.index)
    for first, second in islice(combinations(names, 2), 10):
        if second in agents or first in items or _counts_within(second, first, free):
            first, second = second, first
        pairs = list(islice(zip(first.cells, second.cells, strict=True), _SAMPLE))
        are_apart = first.kind == "number" or not first.counts.keys() & second.counts.keys()
        are_named = all(column in (first, second) for column in (*agents[:1], *items[:1]))
        if len(set(pairs)) < 0.9 * len(pairs) or not are_named:
            continue
        others = [c for c in free if c not in (first, second) and not is_bookkeeping(c)]
        is_whole_table = len(others) <= 1 and all(
            c.index > second.index for c in others if not (agents or items)
        )
        is_text = "number" not in (first.kind, second.kind) or len(pairs) > 7 or is_stated
        fits = is_whole_table and is_text and (are_apart or bool(others))
        is_headed = bool(items) and first.is_titled("identity") and len(set(pairs)) == len(pairs)
        is_text_pair = "number" not in (first.kind, second.kind)
        yield (
            Support(2 if is_headed or (fits and is_text_pair and are_apart) else fits),
            first,
            second,
        )


def _is_choice(column: Column) -> bool:
    return (
        column.kind != "number"
        and any(map(str.isdecimal, column.title))
        and bool(SPEAKS_OF_CHOICE.search(folded(column.title)))
    )


def _counts_within(owner: Column, other: Column, columns: Sequence[Column]) -> bool:
    """Whether some numbers count up for each name in `owner`, and not for those in `other`."""
    return any(
        all(map(is_permutation, _lists(owner, column)))
        and not all(map(is_permutation, _lists(other, column)))
        for column in columns
        if column.is_whole and column not in (owner, other)
    )
