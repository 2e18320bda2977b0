"""PrefLib text, from a draft or from one of preflibtools' instances."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import groupby
from pathlib import PurePath
from typing import Any

from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance


def write_preflib(instance: Instance, name: str, kind: str) -> str:
    """The agents' rankings. Those that are equal share a line, as the format demands."""
    rankings = [instance.ranking_of(agent) for agent in instance.agents]
    if not rankings:
        raise InputError("there are no agents to write", f"say how many with {flag('agents')}")
    if kind in ("soc", "toc") and any(len(row) < len(instance.items) for row in rankings):
        raise InputError(f"a {kind} file needs complete rankings", f"write a .{kind[:2]}i file")
    numbers = {item: str(number) for number, item in enumerate(instance.items, 1)}
    counts = Counter(rankings)
    runs_of_equals = sum(1 for _ in groupby(rankings))
    if len(counts) < runs_of_equals:
        note("PrefLib puts equal rankings together, so the agents come back in another order")
    orders = {",".join(map(numbers.__getitem__, row)): count for row, count in counts.items()}
    return _text(name, kind, instance.items, orders)


def preflibtools_source(instance: Any) -> Source:
    """An OrdinalInstance or a CategoricalInstance, as the file that it stands for."""
    if not hasattr(instance, "multiplicity"):
        raise InputError("this PrefLib instance has no rankings", "give an ordinal one")
    numbers = {key: str(number) for number, key in enumerate(instance.alternatives_name, 1)}
    orders: Counter[str] = Counter()
    for tiers, count in instance.multiplicity.items():
        listed = (",".join(numbers.get(key, str(key)) for key in tier) for tier in tiers if tier)
        orders[",".join(f"{{{tier}}}" for tier in listed)] += count
    names = [str(name).strip() for name in instance.alternatives_name.values()]
    name = instance.file_name or "the PrefLib instance"
    return Source(name, _text(name, "toi", names, orders).encode())


def _text(name: str, kind: str, items: Iterable[str], orders: Mapping[str, int]) -> str:
    names = {f"ALTERNATIVE NAME {number}": item for number, item in enumerate(items, 1)}
    for item in names.values():
        if item != item.strip() or len(split_lines(item)) > 1 or "\0" in item:
            raise InputError(f"PrefLib cannot hold the name {quote(item)}", "write a .json file")
    name = " ".join(name.split())
    header = {
        "FILE NAME": name,
        "TITLE": PurePath(name).stem,
        "DESCRIPTION": "",
        "DATA TYPE": kind,
        "MODIFICATION TYPE": "induced",
        "RELATES TO": "",
        "RELATED FILES": "",
        "PUBLICATION DATE": date.today(),
        "MODIFICATION DATE": date.today(),
        "NUMBER ALTERNATIVES": len(names),
        "NUMBER VOTERS": sum(orders.values()),
        "NUMBER UNIQUE ORDERS": len(orders),
        **names,
    }
    lines = [f"# {key}: {value}" for key, value in header.items()]
    return "\n".join(lines + [f"{count}: {order}" for order, count in orders.items()]) + "\n"
