"""Picks that are fixed or already made: --keeper, --taken and --taken-file."""

import re
from collections.abc import Iterator
from typing import Any

from seqalloc.formats.headers import WORDS, column_for, columns_with
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import Options, entries
from seqalloc.formats.source import Source, read_source, split_lines
from seqalloc.formats.table import read_table, tidy
from seqalloc.formats.typed_rules import malformed
from seqalloc.model.errors import InputError, quote
from seqalloc.model.instance import Instance, require_order

PASS = "-"


def typed_picks(draft: Instance, options: Options) -> dict[str, Any]:
    """The arguments that the options change. Typed picks follow those that the draft has."""
    if not (options.keeper or options.taken or options.taken_file):
        return {}
    require_order(draft)
    finder = ItemFinder(draft.items)
    keepers = dict(draft.keepers)
    for entry in entries(options.keeper):
        turn, item = _keeper(draft, finder, entry)
        if keepers.setdefault(turn, item) != item:
            raise InputError(f"turn {turn} is given two keepers", "keep one")
    picks = (
        list(_picks_in(read_source(options.taken_file), finder, options))
        if options.taken_file
        else []
    )
    for entry in entries(options.taken):
        picks += [_pick(finder, name, "--taken") for name in finder.split(entry)]
    taken = list(draft.taken)
    for pick in picks:
        while (kept := keepers.get(len(taken) + 1, pick)) != pick:  # keepers need not be typed
            taken.append(kept)
        taken.append(pick)
    return {"keepers": keepers, "taken": taken}


def _keeper(draft: Instance, finder: ItemFinder, entry: str) -> tuple[int, str]:
    typed = re.fullmatch(r"(?:([^=]+):)?\s*([0-9]{1,9})\s*=(.+)", entry)
    if not typed:
        raise malformed("--keeper", entry, "TURN=ITEM, or as AGENT:ROUND=ITEM")
    turn = int(typed[2])
    if typed[1]:
        agent = draft.agent_named(typed[1].strip())
        turns = [number for number, owner in enumerate(draft.order, 1) if owner == agent]
        if not 1 <= turn <= len(turns):
            raise InputError(
                f"agent {quote(agent)} has no round {turn}", f"give a round from 1 to {len(turns)}"
            )
        turn = turns[turn - 1]
    return turn, finder.find(typed[3], "--keeper")


def _pick(finder: ItemFinder, name: str, where: str) -> str | None:
    return None if name == PASS and not finder.matches(name) else finder.find(name, where)


def _picks_in(source: Source, finder: ItemFinder, options: Options) -> Iterator[str | None]:
    line = None
    try:
        for line, name in _names_in(source.name, source.text(options.encoding), finder):  # noqa: B007
            yield _pick(finder, name, "the picks")
    except InputError as error:
        error.file, error.line = source.name, error.line or line
        raise


def _names_in(file: str, text: str, finder: ItemFinder) -> list[tuple[int, str]]:
    """The names in a list with one a line, or in a table's column of names, with their lines."""
    lines = [(n, line) for n, line in enumerate(split_lines(text), 1) if tidy(line)]
    if lines and not finder.matches(tidy(lines[0][1])):
        table = read_table(file, text)
        header = table.rows[0]
        if (column := column_for(header, "name", {})) is not None:
            return [(row.line, row.cell(column) or PASS) for row in table.below(header)]
        if len(columns := columns_with(header, WORDS["first"] + WORDS["last"])) == 2:
            return [(row.line, " ".join(map(row.cell, columns))) for row in table.below(header)]
    return [(number, line if finder.matches(line) else tidy(line)) for number, line in lines]
