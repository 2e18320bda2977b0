"""Telling what kind of file each input is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from seqalloc.base.errors import InputError, flag
from seqalloc.formats.content import Content, blaming
from seqalloc.formats.documents import preflib
from seqalloc.formats.documents.instance_json import read_json
from seqalloc.formats.options import Options, aimed_at, encoding_for, names_of_file
from seqalloc.formats.text.source import Source

if TYPE_CHECKING:
    from seqalloc.formats.tables.cells.table import Table

_FOR_TABLES = ("shape", "column", "where", "scale", "follow", "order_by", "layout")
_FOR_LOGS = ("shape", "column", "where", "layout")
_JSON_START = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{"\]])')


def read_content(sources: Sequence[Source], options: Options) -> Content:
    content = read_unchecked(sources, options)
    if content.reports:
        from seqalloc.formats.tables.check import check

        check(content, options)
    return content


def read_unchecked(sources: Sequence[Source], options: Options) -> Content:
    options = with_stored_options(options)
    opened = open_sources(sources, options)
    if len(opened) == 1 and isinstance(opened[0], Content):
        for option in _FOR_TABLES:
            is_for_log = options.get("taken_file") and option in _FOR_LOGS
            if options.get(option) not in (None, "", [], (), {}) and not is_for_log:
                raise InputError(
                    "this is not a table", f"leave out {flag(option)}", file=opened[0].file
                )
        return opened[0]
    from seqalloc.formats.tables.combining import combine

    return combine(opened, options)


def with_stored_options(options: Options) -> Options:
    """With those that a saved layout holds."""
    if options.get("layout") is None:
        return options
    from seqalloc.formats.tables.saved import with_saved_options

    return with_saved_options(options)


def with_own_names(sources: Sequence[Source]) -> list[Source]:
    """Two DataFrames become `the DataFrame` and `the DataFrame 2`, so that options can be aimed."""
    names = [source.name for source in sources]
    earlier = (names[:index].count(name) for index, name in enumerate(names))
    return [
        replace(source, name=f"{source.name} {count + 1}")
        if count and not source.suffix
        else source
        for source, count in zip(sources, earlier, strict=True)
    ]


def open_sources(sources: Sequence[Source], options: Options) -> "list[Content | Table]":
    """A workbook may give several tables."""
    opened: list[Content | Table] = []
    for source in (sources := with_own_names(sources)):
        with blaming(source.name):
            if source.is_workbook:
                opened += _open_workbook(source, sources, options)
            else:
                opened.append(_open_text(source, options))
    return opened


def _open_workbook(source: Source, sources: Sequence[Source], options: Options) -> "list[Table]":
    from seqalloc.formats.tables.cells.workbook import read_workbook
    from seqalloc.formats.tables.detect.inputs import useful_sheets
    from seqalloc.formats.tables.saved import saved_layouts

    others = [name for each in sources if each is not source for name in names_of_file(each.name)]
    general, aimed = aimed_at(options.get("sheet"), names_of_file(source.name), others)
    wanted = aimed or general
    if not wanted and (saved := saved_layouts(options, source.name)):
        stored = list(dict.fromkeys(layout.sheet for layout in saved))
        return read_workbook(source, stored, may_lack=True)[: len(stored)]
    sheets = read_workbook(source, wanted)
    return useful_sheets(source.name, sheets) if len(sheets) > 1 and not wanted else sheets


def _open_text(source: Source, options: Options) -> "Content | Table":
    """By the name's ending where that says JSON or PrefLib, and else by the content."""
    text = source.text(encoding_for(source, options))
    if not text.strip():
        raise InputError("the file is empty", "give one that holds a draft")
    if source.suffix == ".json" or _JSON_START.match(text):
        return read_json(source.name, text)
    if source.suffix[1:] in preflib.KINDS or (
        source.suffix not in (".csv", ".tsv") and preflib.looks_like_preflib(text)
    ):
        return preflib.read_preflib(source.name, text, source.suffix, options.get("agents"))
    if text.lstrip()[:9].lower().startswith(("<!doctype", "<html", "<?xml")):
        raise InputError("this is a web page or XML, not a table", "download the CSV itself")
    from seqalloc.formats.tables.cells.delimited import read_table
    from seqalloc.formats.tables.saved import saved_layouts

    separators = [layout.separator for layout in saved_layouts(options, source.name)]
    return replace(read_table(source.name, text, separators), header_line=source.header_line)
