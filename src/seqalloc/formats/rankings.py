"""A ranking as a file: a plain list, or the input table in the form that draft sites take back."""

from collections.abc import Sequence
from typing import Unpack

from seqalloc.base.errors import collected_notes, note
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.reading import open_sources, with_own_names, with_stored_options
from seqalloc.formats.tables.cells.numerals import is_numeral
from seqalloc.formats.tables.cells.workbook import read_sheets
from seqalloc.formats.tables.combining import read_parts
from seqalloc.formats.tables.join.joining import join, listing_tables
from seqalloc.formats.tables.read.entries import Entry
from seqalloc.formats.tables.read.item_table import ItemTable
from seqalloc.formats.text.source import Source, lines_with_ends
from seqalloc.formats.text.writing import safe_cell, table_text

_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def ranking_file(
    ranking: Sequence[str], suffix: str, sources: Sequence[Source] = (), **options: Unpack[Options]
) -> bytes:
    """A list for `.txt`. For `.csv` and `.tsv`, the inputs' table of items with its rows reordered,
    or else a table of ranks. `options` are those that the inputs were loaded with.

    >>> ranking_file(["Elm", "=1+1"], ".csv")
    b"rank,item\\r\\n1,Elm\\r\\n2,'=1+1\\r\\n"
    """
    if suffix not in _DELIMITERS:
        text = "".join(" ".join(item.splitlines()) + "\n" for item in ranking)
    elif sources and (found := _table_of_items(sources, options)):
        return _reordered(*found, ranking, _DELIMITERS[suffix], with_stored_options(options))
    else:
        text = table_text([("rank", "item"), *enumerate(ranking, 1)], _DELIMITERS[suffix])
    return text.encode("utf-8", "backslashreplace")


def _table_of_items(
    sources: Sequence[Source], options: Options
) -> tuple[Source, ItemTable, dict[str, Entry]] | None:
    with collected_notes():  # said on loading
        options = with_stored_options(options)
        profile, tables, _ = read_parts(open_sources(sources, options), options)
        if profile or not tables:
            return None
        items = join(tables, options)
    table = listing_tables(tables)[0]
    if table.frame.layout.blocks:  # tables side by side share their lines
        return None
    if absent := sum(not item.lines for item in items.values()):
        note(f"{absent:,} items are not in {table.file}, and so not in the table written")
    names = (table.file, table.file.rpartition("[")[0])
    return next(source for source in with_own_names(sources) if source.name in names), table, items


def _reordered(
    source: Source,
    table: ItemTable,
    items: dict[str, Entry],
    ranking: Sequence[str],
    delimiter: str,
    options: Options,
) -> bytes:
    """Items' rows change places with each other. Every other line stays where it is."""
    ranked = [items[name] for name in dict.fromkeys([*ranking, *items]) if name in items]
    moved = [line for item in ranked for line in item.lines]
    arriving = dict(zip(sorted(moved), moved, strict=True))
    with collected_notes():
        if source.is_workbook:
            sheet = table.frame.table.sheet
            rows = read_sheets(source, [sheet])[sheet]
            rows = [rows[arriving.get(line, line) - 1] for line in range(1, len(rows) + 1)]
            return table_text(rows, delimiter, _safe_unless_numeral).encode()
        text, encoding = source.decode(encoding_for(source, options))
    lines = lines_with_ends(text)
    last_lines = table.frame.table.last_lines
    written, line = [], 1
    while line <= len(lines):
        other, last = arriving.get(line, line), last_lines.get(line, line)
        cells = "".join(lines[other - 1 : last_lines.get(other, other)]).rstrip("\r\n")
        written.append(cells + lines[last - 1][len(lines[last - 1].rstrip("\r\n")) :])
        line = last + 1
    return "".join(written).encode(encoding)


def _safe_unless_numeral(cell: str) -> str:
    return cell if is_numeral(cell) else safe_cell(cell)
