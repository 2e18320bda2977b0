"""Layouts as JSON, which a person can edit. docs/files.md describes the keys."""

import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product
from pathlib import PurePath
from typing import Any, cast

from seqalloc.base.errors import InputError, flag, quote, some, unknown
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.options import Options, entries
from seqalloc.formats.tables.cells.body import frame_of, stacked, titles_in
from seqalloc.formats.tables.cells.columns import listed
from seqalloc.formats.tables.cells.delimited import NO_DELIMITER
from seqalloc.formats.tables.cells.frame import Frame
from seqalloc.formats.tables.cells.table import TOP_ROWS, Table, split_at_spaces, tidy
from seqalloc.formats.tables.layout import NEEDED_ROLES, ROLES, Layout, parse_shape
from seqalloc.formats.tables.stated import scale_entry
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import read_source

VERSION = 1

_KEPT_OPTIONS = ("overlap", "encoding")
_EXAMPLE = json.loads(json.dumps(vars(Layout(start=1, header_rows=1)) | {"shape": ""}))
_TYPE_NAMES = {str: "a text", int: "a whole number", bool: "true or false", list: "a list of texts"}


def stored_form(frame: Frame) -> dict[str, Any]:
    """A table's part of the JSON. A column goes by its header where no other has the same."""
    table, headers = frame.table, _trimmed(titles_in(frame.table, frame.layout))
    if not frame.layout.blocks:
        headers += [""] * (len(frame.columns) - len(headers))
    uses = Counter(column.title for column in frame.columns)
    stored = vars(frame.layout) | {
        "file": _file_name(table),
        "sheet": table.sheet,
        "separator": table.delimiter.replace(NO_DELIMITER, ""),
        "headers": headers,
        "shape": str(frame.layout.shape),
        "decimal": frame.numerals.decimal,
        "columns": {
            role: [c.title if c.title and uses[c.title] == 1 else c.index + 1 for c in columns]
            for role, columns in frame.chosen.items()
            if role in ROLES and role != "ignore" and columns
        },
    }
    return {key: value for key, value in stored.items() if value or key == "header_rows"}


def layout_text(reports: Sequence[FileReport], options: Options) -> str:
    if not (tables := [report.layout for report in reports if report.layout]):
        raise InputError("there is no table whose layout could be saved", "give one")
    given: Mapping[str, Any] = with_saved_options(options)
    kept = {name: entries(given[name]) for name in _KEPT_OPTIONS if given.get(name)}
    stored = {"layout": VERSION, **kept, "tables": tables}
    return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"


def with_saved_options(options: Options) -> Options:
    stored = _stored(options)
    kept = {n: entries(stored[n]) for n in _KEPT_OPTIONS if n in stored and not options.get(n)}
    return cast(Options, {**options, **kept})


def saved_layouts(options: Options, file: str = "", of_log: bool = False) -> list[Layout]:
    """Those that were saved from a file of this name, or else all."""
    layouts = [each for each in _stored(options)["tables"] if each.shape.is_log == of_log]
    return [each for each in layouts if each.file == PurePath(file).name != ""] or layouts


def _stored(options: Options) -> dict[str, Any]:
    if (file := options.get("layout")) is None:
        return {"tables": []}
    source, keys = read_source(file), ("layout", "tables", *_KEPT_OPTIONS)
    text = source.text(None)
    with blaming(source.name, lambda key: json_text.line_of(text, key)):
        stored = json_text.parse(text)
        if not isinstance(stored, dict) or type(stored.get("layout")) is not int:
            raise InputError("this is no layout", "write one with `seqalloc inspect --save-layout`")
        if stored["layout"] != VERSION:
            cause = f"this layout has version {stored['layout']}, and seqalloc reads {VERSION}"
            raise InputError(cause, "upgrade seqalloc", key=("layout",))
        if strange := stored.keys() - set(keys):
            raise unknown("key", min(strange), keys)
        tables = stored.get("tables")
        if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
            raise InputError("'tables' must be a list of objects", "give one for each table")
        return stored | {"tables": list(map(_layout_in, tables))}


def _layout_in(stored: dict[str, Any]) -> Layout:
    for key, value in stored.items():
        if key not in _EXAMPLE:
            raise unknown("key", key, _EXAMPLE, "a table")
        kind, texts = type(_EXAMPLE[key]), value if isinstance(value, list) else []
        if type(value) is not kind or not all(isinstance(text, str) for text in texts):
            remedy = f"give {_TYPE_NAMES.get(kind, 'an object')}"
            raise InputError(f"{quote(key)} is {quote(value)}", remedy)
    if len(separator := stored.get("separator", "")) > 1:
        raise InputError(f"the separator {quote(separator)} is not one character", "correct it")
    if str(shape := parse_shape(stored.get("shape", ""))) not in NEEDED_ROLES:
        raise InputError(f"the shape '{shape}' is not whole", "give one such as ranks-by-row")
    return replace(
        Layout(**stored),
        shape=shape,
        headers=list(map(tidy, stored.get("headers", ()))),
        header_rows=max(0, stored.get("header_rows", 1)),
        columns={role: _names(role, own) for role, own in stored.get("columns", {}).items()},
        scale=dict(map(scale_entry, entries(stored.get("scale")))),
    )


def _names(role: str, given: Any) -> list[str | int]:
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    names = given if isinstance(given, list) else [given]
    if not all(type(name) is str or (type(name) is int and name > 0) for name in names):
        raise InputError(f"{quote(role)} is {quote(given)}", "give headers, or numbers from 1")
    return names


def _file_name(table: Table) -> str:
    return PurePath(table.file.removesuffix(f"[{table.sheet}]")).name


def _trimmed(headers: Sequence[str]) -> list[str]:
    width = max((index + 1 for index, header in enumerate(headers) if header), default=0)
    return [str(header) for header in headers[:width]]


def _agreement(table: Table, layout: Layout) -> tuple[int, bool, bool]:
    """How many of its headers the table has where it starts, and whether just those."""
    own, saved = _trimmed(titles_in(table, layout)), _trimmed(layout.headers)
    return len({*own} & {*saved}), own == saved, layout.file == _file_name(table)


def _located(table: Table, layout: Layout) -> Layout:
    """The layout, starting where its headers are. The number of titles may have changed."""
    lines = [line for line in (layout.start, *table.lines[:TOP_ROWS]) if line in table.lines]
    moved = (replace(layout, start=line) for line in lines)
    return max(moved, key=lambda each: _agreement(table, each))


def paired_with(saved: Sequence[Layout], tables: Sequence[Table]) -> list[Layout]:
    """Each table's layout: one with its headers, and of those one saved from a file of its name."""
    if len(tables) != len(saved):
        cause = f"it is for {len(saved)} tables ({some(each.file for each in saved)})"
        raise InputError(f"{flag('layout')}: {cause}, and not {len(tables)}", "give those")

    def likeness(pair: tuple[int, ...]) -> tuple[int, ...]:
        table, layout = tables[pair[0]], saved[pair[1]]
        return *_agreement(table, _located(table, layout)), table.sheet == layout.sheet

    pairs: dict[int, int] = {}
    for index, own in sorted(product(range(len(tables)), repeat=2), key=likeness, reverse=True):
        if index not in pairs and own not in pairs.values():
            pairs[index] = own
    return [saved[pairs[index]] for index in range(len(tables))]


def saved_frame(table: Table, saved: Layout, stated: Layout, elsewhere: Collection[str]) -> Frame:
    """The table as its saved layout reads it. What the options state goes before that."""
    table = split_at_spaces(table) if saved.separator == " " else table
    given = {name: getattr(stated, name) for name in ("decimal", "where", "scale", "never")}
    layout = replace(_located(table, saved), **{name: own for name, own in given.items() if own})
    _check_headers(table, layout)
    frame = frame_of(table, layout, elsewhere)
    if more := [column for column in frame.columns[len(saved.headers) :] if column.sample]:
        cause = f"the layout does not know of the further cells in {listed(more)}"
        raise frame.refusal(cause, "add them to its 'headers' and 'columns'")
    whole = stacked(frame)
    for name in chain.from_iterable(layout.columns.values()):
        is_known = isinstance(name, int) and name <= len(saved.headers)  # lists may be shorter
        if not (is_known or whole.columns_called(name)):
            raise unknown("column", str(name), filter(None, saved.headers), "the layout")
    roles = whole.chosen | whole.having(columns=stated.columns).chosen
    ignored = set(roles.get("ignore", ()))
    roles = {role: [c for c in own if c not in ignored] for role, own in roles.items()}
    return frame.having(columns={}).giving(**roles).checked()


def _check_headers(table: Table, layout: Layout) -> None:
    own, saved = _trimmed(titles_in(table, layout)), _trimmed(layout.headers)
    if own == saved:
        return
    changes = {"lacks": Counter(saved) - Counter(own), "has the new": Counter(own) - Counter(saved)}
    said = ", and ".join(f"{verb} {some(headers)}" for verb, headers in changes.items() if headers)
    cause = f"the headers are not those of the layout: it {said or 'has them in another order'}"
    raise InputError(cause, f"correct either, or leave out {flag('layout')}", line=layout.start)
