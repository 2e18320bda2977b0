"""A file of the picks so far."""

from seqalloc.formats.common.names import ItemFinder
from seqalloc.formats.common.source import split_lines
from seqalloc.formats.tables.headers import WORDS, column_for, columns_with
from seqalloc.formats.tables.table import read_table, tidy


def names_in(file: str, text: str, finder: ItemFinder) -> list[tuple[int, str]]:
    """The names in a list with one a line, or in a table's column of names, with their lines."""
    lines = [(n, line) for n, line in enumerate(split_lines(text), 1) if tidy(line)]
    if lines and not finder.matches(tidy(lines[0][1])):
        table = read_table(file, text)
        header = table.rows[0]
        if (column := column_for(header, "name", {})) is not None:
            return [(row.line, row.cell(column)) for row in table.below(header)]
        if len(columns := columns_with(header, WORDS["first"] + WORDS["last"])) == 2:
            return [(row.line, " ".join(map(row.cell, columns))) for row in table.below(header)]
    return [(number, line if finder.matches(line) else tidy(line)) for number, line in lines]
