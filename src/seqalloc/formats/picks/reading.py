"""The three ways in which picks arrive: typed names, pasted lines, and a log."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, nearest, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.content import FileReport, blaming
from seqalloc.formats.options import Options, encoding_for
from seqalloc.formats.picks.lines import has_headings, rows_in
from seqalloc.formats.picks.pool import Identified, Pool
from seqalloc.formats.picks.reported import NEW, ReportedPick
from seqalloc.formats.tables.detect.log import is_log_header
from seqalloc.formats.tables.logs import log_rows
from seqalloc.formats.tables.read.log import LogRow
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance

_MOST_LINES = 2_000
_MOST_COMMAS = 20_000  # each may part two names, or lie within one
_LONGEST_HEADER = 300
_MOST_SUGGESTIONS = 5  # each costs a pass over all the names
_MOST_FAULTS_LISTED = 4
_JSON_START = re.compile(r'\s*(?:\[\s*\{|\{\s*")')


class PickLog(NamedTuple):
    """The picks are in order. They have turns if the log numbers them."""

    picks: list[ReportedPick]
    report: FileReport


def read_names(pool: Pool, entries: Iterable[str]) -> list[ReportedPick]:
    """Names with commas between them. One that the pool lacks is refused, unless it has a `+`."""
    names = [name for entry in entries for name in pool.finder.split(entry)]
    found = pool.identify([LogRow(None, name, (), "", 0) for name in names])
    if found.faults:
        raise found.faults[0]
    if found.strangers:
        error = unknown("item", found.strangers[0][0].item or "", pool.draft.items, flag("taken"))
        remedy = f"{error.remedy} (write {NEW} before a name from outside the pool)"
        raise InputError(error.cause, remedy)
    return found.picks


def read_lines(pool: Pool, text: str) -> tuple[list[ReportedPick], list[InputError]]:
    """The picks in lines from a draft room, and a refusal for each line that has not just one."""
    lines = [line.strip() for line in split_lines(text)]
    check_size("pasted lines", len(lines), _MOST_LINES)
    check_size("pasted commas", text.count(","), _MOST_COMMAS)
    found = pool.identify(rows_in(pool, lines))
    unread = list(found.faults)
    for index, (pick, entry) in enumerate(found.strangers):
        cause = f"no one in the list is picked in {quote(lines[entry.lines[0] - 1])}"
        remedy = _suggestion(pool, entry.name) if index < _MOST_SUGGESTIONS else ""
        unread.append(InputError(cause, remedy, line=pick.line))
    return found.picks, sorted(unread, key=lambda fault: fault.line or 0)


def _suggestion(pool: Pool, name: str) -> str:
    if pool.finder.matches(name):
        return f"the listed {quote(name)} has another position, so write {NEW} before a namesake"
    near = nearest(name, pool.draft.items)
    return f"did you mean {quote(near)}?" if near else ""


def is_log(text: str) -> bool:
    """Whether pasted text is JSON or a table with a header, and not lines from a draft room."""
    first = text.lstrip().partition("\n")[0][:_LONGEST_HEADER]
    titles = (cell.strip(' "') for cell in re.split(r"[,;\t|]", first))
    is_headed = any(is_log_header(title) for title in titles if not re.search("[0-9]", title))
    return is_headed or bool(_JSON_START.match(text))


def read_log(
    source: Source,
    draft: Instance,
    teams: Mapping[str, str],
    options: Options,
    ids: Mapping[str, str] | None = None,
) -> PickLog:
    """A name that the pool lacks is a pick from outside it, unless it looks like a misspelling.

    `teams` and `ids` have those of the draft's items, where they are known.
    """
    pool = Pool(draft, teams, options, ids=ids or {})
    with blaming(source.name):
        lines = _room_lines(source, pool, options)
    if lines:
        rows = rows_in(pool, lines)
        _check_numbers(source.name, rows)
        reading = f"a log of {len(rows):,} picks"
        summary = f"{source.name}: read as {reading}"
        report = FileReport(source.name, reading, [], [], {"picks": len(rows)}, [], summary)
    else:
        rows, report = log_rows(source, draft, pool.entries, options)
    found = pool.identify(rows)
    if found.faults:
        raise _refusal(source.name, found.faults)
    _check_strangers(source.name, pool, found)
    picks = [*found.picks, *(pick for pick, _ in found.strangers)]
    picks.sort(key=lambda pick: (pick.turn or 0, pick.line))
    report.unmatched.extend(pick.item or "" for pick in picks if pick.is_unlisted)
    return PickLog(_without_blanks_ahead(picks), report)


def _room_lines(source: Source, pool: Pool, options: Options) -> list[str]:
    """The file's lines, if they were copied from a draft room, and are no table or plain list."""
    if source.is_workbook:
        return []
    lines = [line.strip() for line in split_lines(source.text(encoding_for(source, options)))]
    if len(lines) > _MOST_LINES or not has_headings(pool, lines):
        return []
    return [] if any(map(is_log, lines)) else lines


def _check_numbers(file: str, rows: Sequence[LogRow]) -> None:
    unnumbered = [row for row in rows if row.turn is None]
    if 0 < len(unnumbered) < len(rows):
        cause = f"{quote(unnumbered[0].name)} has no pick number, and others have"
        raise InputError(cause, "add one, or delete the line", file=file, line=unnumbered[0].line)


def _check_strangers(file: str, pool: Pool, found: Identified) -> None:
    remedy = f"correct it, list it in {flag('aliases')}, or write {NEW} before a new name"
    causes = {
        row.lines[0]: f"{quote(row.name)} has other words around {quote(name)}"
        for _, row in found.strangers
        if (name := pool.name_within(row.name))
    }
    for item, row in pool.lookalikes(found):
        causes[row.lines[0]] = f"unknown item {quote(row.name)}, which is like {quote(item.name)}"
    if causes:
        faults = [InputError(causes[line], remedy, line=line) for line in sorted(causes)]
        raise _refusal(file, faults)
    nameless = [entry for _, entry in found.strangers if not pool.finder.matches(entry.name)]
    if len(nameless) > len(found.picks) + 1:  # one alone may be the first pick
        cause = f"unknown item {quote(nameless[0].name)} in the picks, like most of them"
        raise InputError(cause, "check the file", file=file, line=nameless[0].lines[0])


def _refusal(file: str, faults: Sequence[InputError]) -> InputError:
    first, *others = faults[:_MOST_FAULTS_LISTED]
    causes = [first.cause, *(f"line {fault.line}: {fault.cause}" for fault in others)]
    if len(faults) > _MOST_FAULTS_LISTED:
        causes.append(f"and {len(faults) - _MOST_FAULTS_LISTED:,} more")
    return InputError("; ".join(causes), first.remedy, file=file, line=first.line)


def _without_blanks_ahead(picks: Sequence[ReportedPick]) -> list[ReportedPick]:
    """A numbered row without a name is a pass if a later pick was made, and else yet to come."""
    made = [pick.turn or 0 for pick in picks if pick.item and not pick.is_keeper]
    last = max(made, default=0)
    return [pick for pick in picks if pick.item or (pick.turn or 0) <= last]
