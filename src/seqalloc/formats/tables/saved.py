"""Layouts as JSON, which a person can edit. docs/files.md describes the keys."""

import json
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, replace
from itertools import chain, product
from pathlib import PurePath
from typing import Any, NamedTuple, cast

from seqalloc.base.errors import InputError, flag, quote, some, unknown
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.options import Options, entries
from seqalloc.formats.tables.cells.body import titles_of
from seqalloc.formats.tables.cells.columns import listed
from seqalloc.formats.tables.cells.frame import Frame, frame_of, stacked
from seqalloc.formats.tables.cells.table import NO_DELIMITER, TOP_ROWS, Table, split_at_spaces, tidy
from seqalloc.formats.tables.layout import LOG, PREFERENCE_ROLES, ROLES, Layout, Shape, parse_shape
from seqalloc.formats.tables.stated import scale_entry
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import read_source

VERSION = 1

_KEPT_OPTIONS = ("overlap", "encoding")
_TABLE_KEYS: dict[str, type] = {
    **dict.fromkeys(("file", "sheet", "separator", "shape", "decimal"), str),
    **dict.fromkeys(("list_separator", "seats_row"), str),
    **dict.fromkeys(("start", "header_rows"), int),
    **dict.fromkeys(("worst_first", "adp_in_rounds"), bool),
    **dict.fromkeys(("headers", "where", "never", "blocks"), list),
    **dict.fromkeys(("columns", "scale"), dict),
}
_TYPE_NAMES = {str: "a text", int: "a whole number", bool: "true or false", list: "a list of texts"}
_NEEDED_ROLES = {
    "items": ["name"],
    "owners": ["owner", "seats"],
    "roll": ["agent"],
    "board": ["name"],
}


class SavedTable(NamedTuple):
    """`headers` has an empty text for each column without one."""

    file: str
    sheet: str
    separator: str
    headers: Sequence[str]
    layout: Layout


class SavedLayout(NamedTuple):
    """`options` are those that are about all the inputs together."""

    file: str
    tables: Sequence[SavedTable]
    log: SavedTable | None
    options: Mapping[str, list[str]]

    def tables_for(self, file: str) -> Sequence[SavedTable]:
        """Those that were saved from a file of this name, or else all."""
        return [each for each in self.tables if each.file == PurePath(file).name] or self.tables


def stored_form(frame: Frame) -> dict[str, Any]:
    """A table's part of the JSON. A column goes by its header where no other has the same."""
    table, layout = frame.table, frame.layout
    headers = _headers_at(table, layout)
    if not layout.blocks:
        headers += [""] * (len(frame.columns) - len(headers))
    uses = Counter(column.title for column in frame.columns)
    stored = {
        "file": _file_name(table),
        "sheet": table.sheet,
        "separator": table.delimiter.replace(NO_DELIMITER, ""),
        "headers": headers,
        **{each.name: getattr(layout, each.name) for each in fields(layout)},
        "shape": str(layout.shape),
        "decimal": frame.numerals.decimal,
        "columns": {
            role: [c.title if c.title and uses[c.title] == 1 else c.index + 1 for c in columns]
            for role, columns in frame.chosen.items()
            if role in ROLES and role != "ignore" and columns
        },
    }
    return {key: value for key, value in stored.items() if value or key == "header_rows"}


def _file_name(table: Table) -> str:
    return PurePath(table.file.removesuffix(f"[{table.sheet}]")).name


def layout_text(reports: Sequence[FileReport], options: Options) -> str:
    if not (tables := [report.layout for report in reports if report.layout]):
        raise InputError("there is no table whose layout could be saved", "give one")
    given: Mapping[str, Any] = with_saved_options(options)
    kept = {name: entries(given[name]) for name in _KEPT_OPTIONS if given.get(name)}
    stored = {"layout": VERSION, **kept, "tables": tables}
    return json.dumps(stored, indent=2, ensure_ascii=False) + "\n"


def with_saved_options(options: Options) -> Options:
    saved = saved_layout(options)
    kept = {n: v for n, v in (saved.options if saved else {}).items() if not options.get(n)}
    return cast(Options, {**options, **kept})


def saved_layout(options: Options) -> SavedLayout | None:
    if (file := options.get("layout")) is None:
        return None
    source = read_source(file)
    text = source.text(None)
    with blaming(source.name, lambda key: json_text.line_of(text, key)):
        stored = json_text.parse(text)
        if not isinstance(stored, dict) or type(stored.get("layout")) is not int:
            raise InputError("this is no layout", "write one with `seqalloc inspect --save-layout`")
        if stored["layout"] != VERSION:
            cause = f"this layout has version {stored['layout']}, and seqalloc reads {VERSION}"
            raise InputError(cause, "upgrade seqalloc", key=("layout",))
        if strange := stored.keys() - {"layout", "tables", *_KEPT_OPTIONS}:
            raise unknown("key", min(strange), ("layout", "tables", *_KEPT_OPTIONS))
        listed = stored.get("tables")
        if not (isinstance(listed, list) and all(isinstance(each, dict) for each in listed)):
            raise InputError("'tables' must be a list of objects", "give one for each table")
        tables = list(map(_saved_table, listed))
    logs = [each for each in tables if each.layout.shape.kind in ("log", "board")]
    return SavedLayout(
        source.name,
        [each for each in tables if each not in logs],
        next(iter(logs), None),
        {name: entries(stored[name]) for name in _KEPT_OPTIONS if name in stored},
    )


def _saved_table(stored: dict[str, Any]) -> SavedTable:
    for key, value in stored.items():
        if (kind := _TABLE_KEYS.get(key)) is None:
            raise unknown("key", key, _TABLE_KEYS, "a table")
        texts = value if isinstance(value, list) else []
        if type(value) is not kind or not all(isinstance(text, str) for text in texts):
            raise InputError(
                f"{quote(key)} is {quote(value)}", f"give {_TYPE_NAMES.get(kind, 'an object')}"
            )
    if len(separator := stored.get("separator", "")) > 1:
        raise InputError(f"the separator {quote(separator)} is not one character", "correct it")
    parts = {each.name: stored[each.name] for each in fields(Layout) if each.name in stored}
    parts["shape"] = shape = parse_shape(stored.get("shape", ""))
    parts["columns"] = {role: _names(role, own) for role, own in stored.get("columns", {}).items()}
    parts["scale"] = dict(map(scale_entry, entries(stored.get("scale"))))
    parts["header_rows"] = max(0, stored.get("header_rows", 1))
    if not shape.kind or (shape.kind in (*PREFERENCE_ROLES, "board") and not shape.arrangement):
        raise InputError(
            f"the shape {quote(str(shape))} is not whole", "give one such as ranks-by-row"
        )
    names = stored.get("file", ""), stored.get("sheet", ""), separator
    return SavedTable(*names, list(map(tidy, stored.get("headers", ()))), Layout(**parts))


def _names(role: str, given: Any) -> list[str | int]:
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    names = given if isinstance(given, list) else [given]
    if not all(type(name) is str or (type(name) is int and name > 0) for name in names):
        raise InputError(f"{quote(role)} is {quote(given)}", "give headers, or numbers from 1")
    return names


def _headers_at(table: Table, layout: Layout) -> list[str]:
    start = table.lines.index(layout.start)
    return _trimmed(titles_of(table.rows[start : start + (layout.header_rows or 0)]))


def _trimmed(headers: Sequence[str]) -> list[str]:
    width = max((index + 1 for index, header in enumerate(headers) if header), default=0)
    return [str(header) for header in headers[:width]]


def paired_with(saved: SavedLayout, tables: Sequence[Table]) -> list[SavedTable]:
    """Each table's layout: one with its headers, and of those one saved from a file of its name."""
    if len(tables) != len(saved.tables):
        cause = f"it is for {len(saved.tables)} tables ({some(t.file for t in saved.tables)})"
        raise InputError(f"{cause}, and not {len(tables)}", "give those", file=saved.file)

    def likeness(index: int, own: int) -> tuple[bool, int, bool, bool, bool]:
        table, each = tables[index], saved.tables[own]
        top = set(chain.from_iterable(table.rows[:TOP_ROWS]))
        has_headers = any(each.headers) and _located(table, each) is not None
        shared = len(top.intersection(filter(None, each.headers)))
        is_named = (_file_name(table), table.sheet) == (each.file, each.sheet)
        return (
            has_headers,
            0 if has_headers else shared,
            is_named,
            table.sheet == each.sheet,
            index == own,
        )

    pairs: dict[int, int] = {}
    everyone = product(range(len(tables)), repeat=2)
    for index, own in sorted(everyone, key=lambda pair: likeness(*pair), reverse=True):
        if index not in pairs and own not in pairs.values():
            pairs[index] = own
    return [saved.tables[pairs[index]] for index in range(len(tables))]


def _located(table: Table, saved: SavedTable) -> Layout | None:
    """The layout, starting where its headers are. The number of titles may have changed."""
    lines = sorted(table.lines[:TOP_ROWS], key=lambda line: line != saved.layout.start)
    if saved.layout.start in table.lines[TOP_ROWS:]:
        lines.insert(0, saved.layout.start or 0)
    layouts = (replace(saved.layout, start=line) for line in lines)
    return next(
        (own for own in layouts if _headers_at(table, own) == _trimmed(saved.headers)), None
    )


def saved_frame(
    table: Table, saved: SavedTable, stated: Layout, elsewhere: Collection[str] = frozenset()
) -> Frame:
    """The table as its saved layout reads it. What the options state goes before that."""
    if saved.separator == " ":
        table = split_at_spaces(table)
    if (layout := _located(table, saved)) is None:
        raise _other_headers(table, saved)
    given = {name: getattr(stated, name) for name in ("decimal", "where", "scale", "never")}
    layout = replace(layout, **{name: value for name, value in given.items() if value})
    frame = frame_of(table, layout, elsewhere)
    if more := [column for column in frame.columns[len(saved.headers) :] if column.sample]:
        raise _refusal(table, frame.top_line, f"it has further cells in {listed(more)}")
    whole = stacked(frame)
    for name in chain.from_iterable(layout.columns.values()):
        is_known = isinstance(name, int) and name <= len(saved.headers)  # lists may be shorter
        if not (is_known or whole.columns_called(name)):
            raise unknown("column", str(name), filter(None, saved.headers), "the layout")
    typed = replace(whole, layout=stated).chosen
    ignored = set(typed.get("ignore", ()))
    columns = {
        role: [column.index + 1 for column in own if column not in ignored]
        for role, own in (whole.chosen | typed).items()
    }
    _check_roles(layout.shape, columns)
    return replace(frame, layout=replace(layout, columns=columns))


def _check_roles(shape: Shape, columns: Mapping[str, Sequence[int]]) -> None:
    needed = list(_NEEDED_ROLES.get(shape.kind, ()))
    if shape.kind in PREFERENCE_ROLES and shape.arrangement == "long":
        needed += ["agent", "name"]
    if shape.kind in PREFERENCE_ROLES and shape != Shape("rankings", "long"):
        needed.append(PREFERENCE_ROLES[shape.kind])
    if shape == LOG and not columns.get("id"):
        needed.append("name")
    if missing := [role for role in needed if not columns.get(role)]:
        raise InputError(f"the layout gives no column for {some(missing)}", "add it to 'columns'")


def _other_headers(table: Table, saved: SavedTable) -> InputError:
    wanted = _trimmed(saved.headers)
    rows = {n: _headers_at(table, replace(saved.layout, start=n)) for n in table.lines[:TOP_ROWS]}
    line = max(rows, key=lambda each: len({*rows[each]} & {*wanted}))
    own, old = Counter(rows[line]), Counter(wanted)
    differences = {"lacks": old - own, "has the new": own - old}
    said = [f"{verb} {some(headers)}" for verb, headers in differences.items() if headers]
    return _refusal(table, line, f"it {', and '.join(said) or 'has them in another order'}")


def _refusal(table: Table, line: int, difference: str) -> InputError:
    cause = f"the headers are not those of the layout: {difference}"
    remedy = f"correct either, or leave out {flag('layout')}"
    return InputError(cause, remedy, file=table.file, line=line)
