"""A study's grid, read from TOML."""

import math
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, product
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

from seqalloc.base import sizes
from seqalloc.base.budget import DEFAULT_TIME_LIMIT
from seqalloc.base.checks import as_count, check_keys
from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.model.lottery import RANDOM_ORDERS, random_order_name
from seqalloc.model.orders import PATTERNS, pattern_name
from seqalloc.model.scoring import checked_scoring
from seqalloc.study.profiles import MODELS, Model, Parameter, Sample

FORMAT = 1
MAX_SPEC_BYTES = 2**20
MAX_CELLS = 100_000
MAX_ROWS = 10**9
_KEYS = (
    "format",
    "seed",
    "samples",
    "models",
    "agents",
    "items",
    "rounds",
    "orders",
    "scorings",
    "time_limit",
    "memory_limit_mib",
)
_DEFAULTS = {
    "seed": 0,
    "samples": 100,
    "models": "impartial",
    "orders": "snake",
    "scorings": "borda",
    "time_limit": DEFAULT_TIME_LIMIT,
    "memory_limit_mib": 1024,
}
_TIME_LIMIT = Parameter("time_limit", 0, 1e9)

Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Spec:
    seed: int
    samples: int
    models: tuple[Model, ...]
    agents: tuple[int, ...]
    items: tuple[int, ...]
    rounds: tuple[int, ...]
    orders: tuple[str, ...]
    scorings: tuple[str, ...]
    time_limit: float
    memory_limit_mib: int

    def sizes(self) -> Iterator[tuple[int, int, int | None]]:
        """Agents, items and rounds. Without items, there are as many as turns."""
        if self.items:
            for agents, rounds, items in product(self.agents, self.rounds or [None], self.items):
                yield agents, items, rounds
        else:
            for agents, rounds in product(self.agents, self.rounds):
                yield agents, agents * rounds, rounds

    def profiles(self) -> Iterator[Sample]:
        """Sample by sample, so that a partial table covers every cell and more samples add on."""
        for sample in range(1, self.samples + 1):
            for model, size in product(self.models, self.sizes()):
                yield Sample(model, *size, sample, self.seed)

    @property
    def row_count(self) -> int:
        seats = sum(agents for agents, _, _ in self.sizes())
        return self.samples * len(self.models) * seats * len(self.orders) * len(self.scorings)


def read_spec(path: Path) -> Spec:
    text = _text_of(path)
    try:
        return checked_spec(tomllib.loads(text))
    except InputError as error:
        error.file, error.line = str(path), _line_of(error.key, text)
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not TOML: {error}", "correct it", file=str(path)) from None


def _text_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SPEC_BYTES + 1)
        if len(data) > MAX_SPEC_BYTES:
            raise InputError("this is over 1 MiB", "give a study's spec", file=str(path))
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        cause, remedy = f"cannot read it ({error.strerror})", "check the path"
    except UnicodeDecodeError:
        cause, remedy = "this is not UTF-8 text", "save it as UTF-8"
    raise InputError(cause, remedy, file=str(path))


def _line_of(key: tuple[str, ...], text: str) -> int | None:
    """The line that has the key's last part, reading on from each part to the next."""
    found = None
    for part in key:
        pattern = re.compile(rf"^[^#\n]*?(?<!\w){re.escape(part)}(?!\w)", re.MULTILINE)
        if match := pattern.search(text, found or 0):
            found = match.start()
    return None if found is None else text.count("\n", 0, found) + 1


def checked_spec(data: Mapping[str, Any]) -> Spec:
    check_keys(data, _KEYS, "the spec", ())
    if data.get("format", FORMAT) != FORMAT:
        cause = f"the spec has format {quote(data['format'])}, not {FORMAT}"
        raise InputError(cause, "upgrade seqalloc", key=("format",))
    if "agents" not in data or not ("items" in data or "rounds" in data):
        raise InputError("the drafts have no size", "give 'agents', and 'items' or 'rounds'")
    given = {**_DEFAULTS, **data}
    spec = Spec(
        seed=as_count(given["seed"], "'seed'", ("seed",)),
        samples=_positive(given["samples"], "samples"),
        models=tuple(dict.fromkeys(chain.from_iterable(_axis(given, "models", _models)))),
        agents=_axis(given, "agents", lambda count: _positive(count, "agents")),
        items=_axis(given, "items", lambda count: _positive(count, "items")),
        rounds=_axis(given, "rounds", lambda count: _positive(count, "rounds")),
        orders=_axis(given, "orders", _order),
        scorings=_axis(given, "scorings", _scoring),
        time_limit=_number(given["time_limit"], _TIME_LIMIT),
        memory_limit_mib=_positive(given["memory_limit_mib"], "memory_limit_mib"),
    )
    _check_sizes(spec)
    return spec


def _axis(data: Mapping[str, Any], key: str, check: Callable[[Any], Entry]) -> tuple[Entry, ...]:
    """The distinct entries of a list. A single entry needs no brackets."""
    if key not in data:
        return ()
    entries = data[key].tolist() if hasattr(data[key], "tolist") else data[key]
    entries = entries if isinstance(entries, list | tuple | range) else [entries]
    if not entries:
        raise InputError(f"'{key}' is empty", "give one entry or more", key=(key,))
    return tuple(dict.fromkeys(map(check, entries)))


def _positive(value: object, key: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(
            f"'{key}' has {quote(value)}", "give a whole number, 1 or more", key=(key,)
        )
    return int(value)


def _number(value: Any, parameter: Parameter) -> float:
    name, lowest, highest, whole = parameter
    is_of_kind = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not is_of_kind or not lowest <= value <= highest:
        remedy = f"give a {'whole ' if whole else ''}number from {lowest} to {highest:,.0f}"
        raise InputError(f"'{name}' has {quote(value)}", remedy, key=(name,))
    return int(value) if whole else float(value)


def _order(text: object) -> str:
    name = isinstance(text, str) and (pattern_name(text) or random_order_name(text))
    if not name:
        raise unknown("order", str(text), [*PATTERNS, *RANDOM_ORDERS], key=("orders",))
    return name


def _scoring(name: object) -> str:
    try:
        return checked_scoring(name, 1)
    except InputError as error:
        error.key = ("scorings",)
        raise


def _models(entry: object) -> tuple[Model, ...]:
    """A model for each value of the entry's parameter."""
    table = entry if isinstance(entry, Mapping) else {"name": entry}
    name = table.get("name")
    if not isinstance(name, str):
        raise InputError("a model has no name", 'write {name = "impartial"}', key=("models",))
    if name not in MODELS:
        raise unknown("model", name, MODELS, key=("models",))
    parameter = MODELS[name]
    allowed = ["name"] if parameter is None else ["name", parameter.name]
    check_keys(table, allowed, f"model {quote(name)}", ("models", name))
    if parameter is None:
        return (Model(name),)
    if parameter.name not in table:
        remedy = f'write {{name = "{name}", {parameter.name} = ...}}'
        raise InputError(f"model {quote(name)} needs a parameter", remedy, key=("models", name))
    return _axis(table, parameter.name, lambda value: Model(name, _number(value, parameter)))


def _check_sizes(spec: Spec) -> None:
    axes = (spec.models, spec.agents, spec.items, spec.rounds, spec.orders, spec.scorings)
    sizes.check_size("cells", math.prod(len(axis) or 1 for axis in axes), MAX_CELLS)
    for agents, items, rounds in spec.sizes():
        sizes.check_size("agents", agents, sizes.MAX_AGENTS)
        sizes.check_size("items", items, sizes.MAX_ITEMS)
        sizes.check_size("turns", agents * (rounds or 0), sizes.MAX_TURNS)
        sizes.check_size("agent-item pairs", agents * items, sizes.MAX_RANKED)
        for scoring in spec.scorings:
            checked_scoring(scoring, items)
    sizes.check_size("rows", spec.row_count, MAX_ROWS)
