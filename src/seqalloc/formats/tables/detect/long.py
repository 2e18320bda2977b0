"""Readings in which each row is an agent and an item, with a value or a rank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from seqalloc.formats.tables.amounts import AS_A_RULE, COUPLE, FEW_ROWS, NEARLY_ALL, recur
from seqalloc.formats.tables.cells.columns import Column, number_in
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import LARGE_SAMPLE, SMALL_SAMPLE, TOP_ROWS
from seqalloc.formats.tables.cells.words import place_in, stem_of
from seqalloc.formats.tables.detect import headers
from seqalloc.formats.tables.detect.headers import hinted, is_about, is_titled
from seqalloc.formats.tables.detect.identities import holds_positions
from seqalloc.formats.tables.detect.readings import Reading, Support, first_that_holds
from seqalloc.formats.tables.detect.regularity import Lists, budgets, could_be_ranks, permutations
from seqalloc.formats.tables.layout import Shape

_KIND_OF_ROLE = {"ranks": "ranks", "values": "values", "points": "values", "rank": "ranks"}


def long_readings(frame: Frame) -> Iterator[Reading]:
    for support, agent, item in _pairs(frame):
        others = _about_pairs(frame, agent, item)
        if not (
            numbers := _numbers(frame, [c for c in frame.free if c not in (agent, item)], others)
        ):
            most = Support.POSSIBLE if others and support < Support.CERTAIN else support
            yield Reading(min(support, most), Shape("rankings", "long"), (), (agent, item))
        for column, said in numbers.items():
            may_rank = could_be_ranks(_lists(agent, column), len(set(item.cells)))
            fitting = [said] if said else ["ranks", "values"] if may_rank else ["values"]
            for kind in ("ranks", "values"):
                own = support if kind in fitting else Support.UNLIKELY
                yield Reading(own, Shape(kind, "long"), [column], (agent, item))


def _rows(first: Column, second: Column) -> list[tuple[str, str]]:
    return list(islice(zip(first.cells, second.cells, strict=True), LARGE_SAMPLE))


def _lists(owner: Column, numbers: Column) -> Lists:
    lists = defaultdict(list)
    for name, cell in _rows(owner, numbers):
        lists[name].append(number_in(cell))
    return list(lists.values())


def _follows(column: Column, owner: Column) -> bool:
    """Whether a column is a fact about the names in another: an agent's year, an item's room."""
    rows = _rows(owner, column)
    return NEARLY_ALL * len(set(rows)) < len(dict(rows)) < len(rows)


def _about_pairs(frame: Frame, *pair: Column) -> list[Column]:
    """The columns that are about neither the agent alone, the item alone, nor the row."""
    return [
        column
        for column in frame.free[:TOP_ROWS]
        if column not in pair and column.kind not in ("date", "empty") and not column.counts_rows
        if not (is_about(column, "id", "remark", "stamp") or any(_follows(column, c) for c in pair))
    ]


def _numbers(frame: Frame, rest: Sequence[Column], varying: Sequence[Column]) -> dict[Column, str]:
    """The columns that may hold the preferences, each with the kind that its words say."""
    numeric = [column for column in rest if column.kind == "number"]
    said = [(c, kind) for role, kind in _KIND_OF_ROLE.items() if (c := frame.column(role))]
    said += [(column, "values") for column in hinted(numeric, "points")]
    said += [
        (c, "ranks")
        for c in numeric
        if is_titled(c, "rank") or "rank" in headers.header_words(c.title)
    ]
    unnamed = [column for column in numeric if column in varying or len(rest) == 1]
    found = list(filter(headers.speaks_of_choice, numeric)) or unnamed
    return dict(said[:1]) or {c: "ranks" if c.mostly(place_in) else "" for c in found}


def _pairs(frame: Frame) -> Iterator[tuple[Support, Column, Column]]:
    """Columns for the agent and the item: names recur in them, and pairs of names do not."""
    free, is_stated = frame.free, frame.layout.shape.arrangement == "long"
    agents = (frame.chosen.get("agent") or hinted(free, "agent"))[:1]
    items = (frame.chosen.get("name") or [c for c in hinted(free, "item") if not stem_of(c.title)])[
        :1
    ]
    is_about_items = not agents and any(is_about(column, "adp", "seats") for column in free)
    has_choices = len([column for column in free if place_in(column.title) is not None]) > 1

    def recurs(column: Column) -> bool:
        return is_stated or recur(list(column.counts.elements())) or recur(column.cells)

    if frame.column("agent") and frame.column("name"):
        yield Support.CERTAIN, agents[0], items[0]
    elif len(free) > TOP_ROWS or is_about_items or has_choices:
        return
    elif agents and items and agents != items:
        if len(free) <= COUPLE or recurs(agents[0]):
            yield Support.SURE, agents[0], items[0]
    else:
        names = [*agents, *items]
        for column in sorted(filter(_may_hold_names, free), key=lambda each: each.kind == "number"):
            if recurs(column) and not any(_follows(column, name) for name in names):
                names.append(column)
        for pair in islice(combinations(sorted(names, key=lambda c: c.index), 2), SMALL_SAMPLE):
            if {*agents, *items} <= {*pair} and all(map(recurs, pair)) and _is_pair(free, *pair):
                others = _about_pairs(frame, *pair)
                is_owned = not (agents or items) and _owns(pair[1], pair[0], others)
                agent, item = (
                    pair[::-1] if pair[1] in agents or pair[0] in items or is_owned else pair
                )
                yield _support(agent, item, others), agent, item


def _may_hold_names(column: Column) -> bool:
    is_figure = holds_positions(column) or is_titled(column, "rank", "points", "trait")
    is_name = column.kind in ("text", "email") or column.is_whole
    return is_name and column.fullness > AS_A_RULE and not is_figure


def _is_pair(free: Sequence[Column], *pair: Column) -> bool:
    """Rows are distinct pairs, but for slips in counted lists. Like headers are choices."""
    are_choices = headers.are_named_alike(pair) and not headers.are_named_alike(free)
    numeric = [column for column in free if column.kind == "number" and column not in pair]
    is_ranked = any(permutations(_lists(owner, c)) > AS_A_RULE for c in numeric for owner in pair)
    rows = _rows(*pair)
    return not are_choices and len(set(rows)) >= (AS_A_RULE if is_ranked else NEARLY_ALL) * len(
        rows
    )


def _owns(owner: Column, other: Column, columns: Sequence[Column]) -> bool:
    """Whether some numbers count up, or fill a budget, for each name in `owner` alone."""
    return len(owner.counts) > 2 and any(
        fit(_lists(owner, column)) > AS_A_RULE > fit(_lists(other, column))
        for column in columns
        for fit in (permutations, budgets)
    )


def _support(agent: Column, item: Column, others: Sequence[Column]) -> Support:
    """`others` vary with the pair. Columns that name the same things are choices, as a rule."""
    numeric = [column for column in others if column.kind == "number"]
    is_explained = len(others) == len(numeric) <= 1
    is_named = any(is_about(column, "rank", "points") for column in numeric)
    ends_in_numbers = numeric and numeric[0].index > max(agent.index, item.index)
    has_own_names = any(is_about(c, "name") and c.variety == c.fullness == 1 for c in others)
    has_codes, are_peers = "number" in (agent.kind, item.kind), agent.share(item.counts)
    is_long = len(agent.cells) >= FEW_ROWS and len(numeric) <= COUPLE
    return first_that_holds(
        (has_own_names or (has_codes and not ends_in_numbers), Support.UNLIKELY),
        (has_codes and is_explained and item.kind == "text", Support.SURE),
        (has_codes, Support.LIKELY if is_long and (is_explained or is_named) else Support.UNLIKELY),
        (are_peers, Support.LIKELY if is_explained and numeric else Support.UNLIKELY),
        (is_explained or is_named, Support.SURE),
        (numeric, Support.POSSIBLE),
    )
