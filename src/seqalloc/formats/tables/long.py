"""Long tables: a row for each agent and item, with a value or a rank."""

from collections import defaultdict
from typing import Any, NamedTuple

from seqalloc.base import sizes
from seqalloc.base.errors import quote
from seqalloc.formats.tables.headers import WORDS, Chosen, column_for, columns_with
from seqalloc.formats.tables.numerals import Numerals, is_numeral
from seqalloc.formats.tables.profiles import Profile, Record, from_lists, from_numbers, one_case
from seqalloc.formats.tables.shapes import Shape
from seqalloc.formats.tables.surveys import agent_columns
from seqalloc.formats.tables.table import MAX_TITLE_ROWS, SAMPLE, Row, Table, column_of

_KINDS = {"points": "values", "rank": "ranks"}
_EITHER_KIND = ("preference", "priority", "choice", "weight", "order")


class LongColumns(NamedTuple):
    header: Row | None
    agent: int
    item: int
    number: int | None
    kind: str = ""


def find_long_columns(table: Table, chosen: Chosen, shape: Shape) -> LongColumns | None:
    if shape.layout not in ("", "long"):
        return None
    for header in table.rows[:MAX_TITLE_ROWS]:
        if found := _by_header(table, header, chosen):
            return found
    rows = [row for row in table.rows[: 100 * SAMPLE] if row.filled > 1]
    has_three = rows and all(row.width <= 3 for row in rows) and is_numeral(rows[-1].cell(2))
    has_pairs = has_three and _repeats(rows, 0) and not is_numeral(rows[-1].cell(1))
    is_about_items = has_pairs and columns_with(rows[0], WORDS["position"] + WORDS["adp"])
    if (has_three and shape.layout) or (has_pairs and not is_about_items):
        top = rows[0]
        kinds = (kind for role, kind in _KINDS.items() if column_for(top, role, chosen) == 2)
        return LongColumns(None if is_numeral(top.cell(2)) else top, 0, 1, 2, next(kinds, ""))
    if shape.layout:
        raise table.refusal(
            table.rows[0],
            "the columns of a long table were not found",
            "name them with --column agent=HEADER, item=HEADER, and value=HEADER or rank=HEADER",
        )
    return None


def _by_header(table: Table, header: Row, chosen: Chosen) -> LongColumns | None:
    item = column_for(header, "name", chosen)
    if item is None or (column_for(header, "adp", chosen) is not None and "agent" not in chosen):
        return None
    rows = table.below(header, 100 * SAMPLE)
    agent = column_for(header, "agent", chosen)
    if agent is None and _repeats(rows, item):
        agent = next(iter(agent_columns(header, rows, chosen)), None)
        agent = agent if agent is not None and _repeats(rows, agent) else None
    if agent is None or agent == item:
        return None
    if header.filled > 3 and len({row.cell(agent) for row in rows}) == len(rows) > 1:
        return None
    for role in sorted(_KINDS, key=lambda role: role not in chosen):
        if (number := column_for(header, role, chosen)) is not None:
            return LongColumns(header, agent, item, number, _KINDS[role])
    if either := columns_with(header, _EITHER_KIND):
        return LongColumns(header, agent, item, either[0])
    return LongColumns(header, agent, item, None) if header.filled == 2 else None


def _repeats(rows: list[Row], column: int) -> bool:
    return len({row.cell(column) for row in rows}) <= 0.75 * len(rows)


def read_long(
    table: Table, columns: LongColumns, shape: Shape, numerals: Numerals
) -> dict[str, Any]:
    header, number = columns.header, columns.number
    items, by_agent = _rows_by_pair(table, columns)
    sizes.check_size("agent-item pairs", len(by_agent) * len(items), sizes.MAX_RANKED)
    how = "a row for each pair"
    if header:
        used = (header.cell(column) for column in (columns.agent, columns.item, number))
        how += f" in {', '.join(map(quote, filter(None, used)))}"
    records, absent = [], Row(0, [], 0)
    for agent, found in by_agent.items():
        first = next(iter(found.values()))
        if number is None:
            records.append(Record(agent, first.line, list(found)))
        else:
            rows = [found.get(item, absent) for item in items]
            cells, lines = column_of(rows, number), [row.line for row in rows]
            records.append(Record(agent, first.line, cells, lines))
    if number is None:
        return from_lists(Profile(table, how, records))
    kind = "ranks" if shape.kind == "rankings" else shape.kind or columns.kind
    return from_numbers(Profile(table, how, records, items), kind, numerals)


def _rows_by_pair(
    table: Table, columns: LongColumns
) -> tuple[list[str], dict[str, dict[str, Row]]]:
    """The items in order of appearance, and each agent's row for each of its items."""
    header = columns.header
    rows = table.below(header) if header else table.without_titles().rows
    agents, items = column_of(rows, columns.agent), column_of(rows, columns.item)
    agents, items = _in_one_case(table, agents, items), _in_one_case(table, items, agents)
    by_agent: dict[str, dict[str, Row]] = defaultdict(dict)
    width = len(header.cells) if header else 3
    for row, agent, item in zip(rows, agents, items, strict=True):
        if not (agent and item) or (len(row.cells) > width and row.width > width):
            cause = "this row does not fit the others"
            raise table.refusal(row, cause, "give an agent, an item and a number")
        if (first := by_agent[agent].setdefault(item, row)) is not row:
            cause = f"agent {quote(agent)} has item {quote(item)} again, after line {first.line}"
            raise table.refusal(row, cause, "keep one")
    return list(dict.fromkeys(items)), by_agent


def _in_one_case(table: Table, names: list[str], partners: list[str]) -> list[str]:
    if len(set(map(str.casefold, distinct := set(names)))) == len(distinct):
        return names
    by_partner: dict[str, list[str]] = {}
    for name, partner in zip(names, partners, strict=True):
        by_partner.setdefault(partner, []).append(name)
    respelled = one_case(table, by_partner.values())
    return [respelled.get(name, name) for name in names]
