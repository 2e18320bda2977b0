"""The three ways in which picks arrive: typed names, pasted lines, and a log."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from seqalloc.base.errors import InputError, flag, nearest, quote, unknown
from seqalloc.base.sizes import check_size
from seqalloc.formats.content import FileReport
from seqalloc.formats.options import Options
from seqalloc.formats.picks.pool import Identified, Pool
from seqalloc.formats.picks.reported import NEW, ReportedPick
from seqalloc.formats.tables.logs import is_log_header, log_rows
from seqalloc.formats.tables.read.log import LogRow
from seqalloc.formats.text.source import Source, split_lines
from seqalloc.model.instance import Instance
from seqalloc.model.turns import team_count, turn_at
from seqalloc.sports.spellings import defence_of

_MOST_LINES = 2_000
_MOST_COMMAS = 20_000  # each may part two names, or lie within one
_LONGEST_HEADER = 300
_MOST_SUGGESTIONS = 5  # each costs a pass over all the names
_MOST_FAULTS_LISTED = 4
_JSON_START = re.compile(r'\s*(?:\[\s*\{|\{\s*")')
_HEADING = re.compile(r"(?i)\W*round\s*[0-9]+\W*")
_NUMBER = re.compile(r"(?i)(?:pick\s*)?#?([0-9]{1,5})(?:\.([0-9]{1,3}))?[.):,]?\s+(?=\S)")
_NEW_WITH_GROUP = re.compile(r"(\+.+),\s*([^,\s]+)")
_ROUND_AND_PICK = re.compile(r"(?i)R([0-9]{1,3}),?\s*P([0-9]{1,3})\b[\s:–—-]*")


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
    found = pool.identify(_rows_in(pool, lines))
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


def _rows_in(pool: Pool, lines: Sequence[str]) -> list[LogRow]:
    rows: list[LogRow] = []
    teams = team_count(pool.draft.order)
    for number, line in enumerate(lines, 1):
        if pool.finder.matches(line):
            rows.append(LogRow(None, line, (), "", number))
        elif not line or _HEADING.fullmatch(line):
            continue
        elif caption := _ROUND_AND_PICK.match(line):
            turn = turn_at(int(caption[1]), int(caption[2]), teams)
            if rows and rows[-1].turn is None:  # the line above has the player, and this the team
                rows[-1] = rows[-1]._replace(turn=turn)
            else:
                rows.append(_row(turn, line[caption.end() :] or line, number))
        else:
            rows += [_row(turn, text, number) for turn, text in _parts(pool, line, teams)]
    return rows


def _row(turn: int | None, text: str, line: int) -> LogRow:
    if new := _NEW_WITH_GROUP.fullmatch(text):
        return LogRow(turn, new[1], (new[2],), "", line)
    return LogRow(turn, text, (), "", line)


def _parts(pool: Pool, line: str, teams: int) -> Iterator[tuple[int | None, str]]:
    """`14.` is the fourteenth pick, and `2.05` the fifth of round 2. Commas may part names."""
    names = pool.finder.split(line)
    has_team = any(map(defence_of, names))  # in `Bo Elm, KC`, the team is no second pick
    if len(names) > 1 and not has_team and all(map(pool.finder.matches, names)):
        yield from ((None, name) for name in names)
    elif found := _NUMBER.match(line):
        turn = turn_at(int(found[1]), int(found[2]), teams) if found[2] else int(found[1])
        yield turn, line[found.end() :]
    else:
        yield None, line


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
    rows, report = log_rows(source, draft, teams, options, ids)
    pool = Pool(draft, teams, options)
    found = pool.identify(rows)
    if found.faults:
        raise _refusal(source.name, found.faults)
    _check_strangers(source.name, pool, found)
    picks = [*found.picks, *(pick for pick, _ in found.strangers)]
    picks.sort(key=lambda pick: (pick.turn or 0, pick.line))
    report.unmatched.extend(pick.item or "" for pick in picks if pick.is_unlisted)
    return PickLog(_without_blanks_ahead(picks), report)


def _check_strangers(file: str, pool: Pool, found: Identified) -> None:
    remedy = f"correct it, list it in {flag('aliases')}, or write {NEW} before a new name"
    faults = [
        InputError(
            f"unknown item {quote(row.name)}, which is like {quote(item.name)}",
            remedy,
            line=row.lines[0],
        )
        for item, row in pool.lookalikes(found)
    ]
    if faults:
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
