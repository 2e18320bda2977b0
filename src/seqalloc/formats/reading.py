"""Telling what kind of file each input is."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from seqalloc.base.errors import InputError
from seqalloc.formats.common.content import Content, blaming
from seqalloc.formats.common.options import Options
from seqalloc.formats.common.source import Source
from seqalloc.formats.documents import preflib
from seqalloc.formats.documents.instance_json import read_json

if TYPE_CHECKING:
    from seqalloc.formats.tables.table import Table

_JSON_START = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{"\]])')
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_content(sources: Sequence[Source], options: Options) -> Content:
    opened = [open_source(source, options) for source in sources]
    if len(opened) == 1 and isinstance(opened[0], Content):
        if options.get("shape") or options.get("column") or options.get("follow"):
            raise InputError(
                "this is not a table",
                "leave out --shape, --column and --follow",
                file=opened[0].file,
            )
        return opened[0]
    from seqalloc.formats.tables.combining import combine

    return combine(opened, options)


def is_workbook(source: Source) -> bool:
    return source.data.startswith(_WORKBOOK_STARTS)


def open_source(source: Source, options: Options) -> "Content | Table":
    """By the name's ending where that says JSON or PrefLib, and else by the content."""
    with blaming(source.name):
        if is_workbook(source):
            from seqalloc.formats.tables.workbook import read_workbook

            return read_workbook(source, options.get("sheet"))
        text = source.text(options.get("encoding"))
        if not text.strip():
            raise InputError("the file is empty", "give one that holds a draft")
        if source.suffix == ".json" or _JSON_START.match(text):
            return read_json(source.name, text)
        if source.suffix[1:] in preflib.KINDS or (
            source.suffix not in (".csv", ".tsv") and preflib.looks_like_preflib(text)
        ):
            return preflib.read_preflib(source.name, text, source.suffix)
        if text.lstrip()[:9].lower().startswith(("<!doctype", "<html", "<?xml")):
            raise InputError("this is a web page or XML, not a table", "download the CSV itself")
        from seqalloc.formats.tables.table import read_table

        return read_table(source.name, text)
