"""Checks for what the agents want: rankings, values and the market."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from seqalloc.base.checks import Key, as_distinct_names, as_list, as_mapping, check_keys
from seqalloc.base.errors import InputError, quote
from seqalloc.base.labelled import as_pandas, is_keyed
from seqalloc.base.numbers import Number, checked_number

_LARGEST_PRICE = 1e15  # floats still tell whole numbers apart here


class Price(NamedTuple):
    """Where the market ranks an item; lower is earlier.

    `sd` is the noise of one agent's view. Tables give `spread` instead: the standard deviation of
    the pick at which the item goes, with `mean` as its average pick.
    """

    mean: float
    sd: float | None = None
    spread: float | None = None


def _is_indexed_by(entries: object, names: Sequence[str] | None) -> bool:
    """Whether an index of 0, 1, 2, ... holds names, after all."""
    labelled = as_pandas(entries)
    return labelled is not None and set(map(str, labelled.index)) <= set(names or ())


def _by_agent(rows: object, name: str, agents: Sequence[str] | None) -> dict[str, Any]:
    """A mapping by agent, from one or from an array with a row for each agent."""
    if rows is None or is_keyed(rows) or _is_indexed_by(rows, agents):
        return as_mapping(rows, f"'{name}'", (name,))
    table = as_list(rows, f"'{name}'", (name,))
    if agents is None:
        agents = [str(seat + 1) for seat in range(len(table))]
    if len(agents) != len(table):
        raise InputError(
            f"'{name}' has {len(table)} rows for {len(agents)} agents",
            "give one row for each agent",
            key=(name,),
        )
    return dict(zip(agents, table, strict=True))


def checked_rankings(rankings: object, agents: Sequence[str] | None) -> dict[str, tuple[str, ...]]:
    return {
        agent: checked_ranking(ranking, f"the ranking of agent {quote(agent)}", ("rankings", agent))
        for agent, ranking in _by_agent(rankings, "rankings", agents).items()
    }


def checked_ranking(ranking: object, where: str, key: Key) -> tuple[str, ...]:
    """Items, best first. A Series lists them in its cells, which may end in blanks."""
    if (labelled := as_pandas(ranking)) is not None and labelled.ndim == 1:
        cells, labels = labelled.dropna().tolist(), labelled.index.tolist()
        are_places = labels in (list(range(len(labels))), list(range(1, len(labels) + 1)))
        if cells and not are_places and not any(isinstance(cell, str) for cell in cells):
            raise InputError(
                f"{where} holds numbers under labels, which may be ranks or values",
                "list the items best first, or read a table with load(frame, shape='ranks')",
                key=key,
            )
        ranking = [int(c) if isinstance(c, float) and c.is_integer() else c for c in cells]
    return as_distinct_names(ranking, "item", where, key)


def checked_values(
    values: object, agents: Sequence[str] | None, items: Sequence[str] | None
) -> dict[str, dict[str, Number]]:
    return {
        agent: checked_item_values(
            row, items, f"the values of agent {quote(agent)}", ("values", agent)
        )
        for agent, row in _by_agent(values, "values", agents).items()
    }


def checked_item_values(
    row: object, items: Sequence[str] | None, where: str, key: Key
) -> dict[str, Number]:
    """Values by item, from a mapping or from a list in the order of `items`."""
    if is_keyed(row) or _is_indexed_by(row, items):
        values = as_mapping(row, where, key)
    else:
        cells = as_list(row, where, key)
        names = [str(index) for index in range(len(cells))] if items is None else items
        if len(names) != len(cells):
            raise InputError(
                f"{where} are {len(cells)} numbers for {len(names)} items",
                "give one for each item, or name the items",
                key=key,
            )
        values = dict(zip(names, cells, strict=True))
    if _are_ordinary(list(values.values())):
        return values
    return {
        item: checked_number(value, f"item {quote(item)} in {where}", (*key, item))
        for item, value in values.items()
    }


def _are_ordinary(cells: list[Any]) -> bool:
    """A quick pass for large profiles."""
    try:
        return set(map(type, cells)) <= {int, float} and all(map(math.isfinite, cells))
    except OverflowError:
        return False


def checked_market(market: object) -> dict[str, Price]:
    if (labelled := as_pandas(market)) is not None:
        table = labelled.to_frame("mean") if labelled.ndim == 1 else labelled
        rows = as_mapping(table, "'market'", ("market",))
        market = {item: row.dropna() for item, row in rows.items()}
    return {
        item: _checked_price(item, price)
        for item, price in as_mapping(market, "'market'", ("market",)).items()
    }


def _checked_price(item: str, price: object) -> Price:
    key = ("market", item)
    where = f"the market of item {quote(item)}"
    fields = price._asdict() if isinstance(price, Price) else as_mapping(price, where, key)
    check_keys(fields, Price._fields, where, key)
    if "mean" not in fields:
        raise InputError(f"{where} has no mean", 'write {"mean": 12.3, "sd": 4}', key=key)

    def field(name: str) -> float:
        number = checked_number(fields[name], f"the {name} in {where}", key)
        if not -_LARGEST_PRICE < number < _LARGEST_PRICE:
            raise InputError(f"the {name} in {where} is too large", "give a pick number", key=key)
        return float(number)

    noise = {name: field(name) for name in ("sd", "spread") if fields.get(name) is not None}
    if len(noise) > 1:
        raise InputError(f"{where} has both an sd and a spread", "give one of them", key=key)
    for name, size in noise.items():
        if size < 0:
            raise InputError(f"the {name} in {where} is negative", "give 0 or more", key=key)
    return Price(field("mean"), **noise)
