"""What survey forms add to a table: timestamps, questions in headers, and `1st choice`."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from seqalloc.formats.tables.headers import (
    WORDS,
    Chosen,
    column_for,
    columns_with,
    header_words,
    plain_header,
    word_list,
)
from seqalloc.formats.tables.table import MAX_TITLE_ROWS, Row, Table

_TIMES = word_list("""
    timestamp starttime completiontime lastmodifiedtime startdate enddate recordeddate
    submittedat submitdate datesubmitted zeitstempel horodateur marcatemporal
""")
_IDENTITIES = word_list("""
    name fullname email emailaddress team teamname manager owner id respondentid responseid no
    nr number index unnamed0
""")
_REMARKS = word_list("""
    status ipaddress progress durationinseconds finished collectorid token total sum totalpoints
    quizfeedback comment comments notes remark remarks
""")

_ORDINALS = word_list("""
    first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
""")
_CHOICE = r"(?:choice|pref|preference|rank|ranking|pick|priority|wish)"
_ORDINAL = rf"([0-9]{{1,6}})(?:st|nd|rd|th)|({'|'.join(_ORDINALS)})"
_PLACES = (
    re.compile(rf"^(?:{_ORDINAL})$|^#([0-9]{{1,6}})$"),
    re.compile(rf"\b(?:{_ORDINAL}) ?(?:\w+ )?{_CHOICE}\b"),
    re.compile(rf"\b{_CHOICE} ?(?:no|number)?\W{{0,3}}([0-9]{{1,6}})\b"),
)
_DATE = re.compile(r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(?:[ T]\d.*)?")
_QUESTION = re.compile(r"(.*?) ?\[(.+)\]|(.+?) - (.+)")


def place_in(text: str) -> int | None:
    """The place in a ranking that a header or a cell speaks of.

    >>> [place_in(text) for text in ("2nd", "Your first choice?", "choice_3", "First name")]
    [2, 1, 3, None]
    """
    text = text[-200:].lower().replace("_", " ")
    text = text.rpartition("[")[2].removesuffix("]")
    for pattern in _PLACES:
        if found := pattern.search(text):
            word = next(filter(None, found.groups()))
            return int(word) if word.isdecimal() else _ORDINALS.index(word) + 1
    return None


def choice_columns(header: Row) -> list[int]:
    """The columns headed `1st choice`, `2nd choice` and so on, in that order."""
    by_place: dict[int, int] = {}
    for column, cell in enumerate(header.cells):
        if (place := place_in(cell)) is not None:
            by_place.setdefault(place, column)
    is_a_run = len(by_place) > 1 and min(by_place) <= 1
    return [by_place[place] for place in sorted(by_place)] if is_a_run else []


def is_survey(header: Row) -> bool:
    return bool(columns_with(header, _TIMES))


def agent_columns(
    header: Row, rows: Sequence[Row], chosen: Chosen, taken: Sequence[int] = ()
) -> list[int]:
    """The column that names the agents, or the two for their first and last names."""
    if "agent" in chosen:
        return [column for column in [column_for(header, "agent", chosen)] if column is not None]
    parts = columns_with(header, ["firstname", "lastname", "surname"])
    candidates = [[column] for column in columns_with(header, WORDS["agent"] + _IDENTITIES[:2])]
    candidates += [parts] if len(parts) == 2 else []
    candidates += [[column] for column in _asks_who(header) + columns_with(header, _IDENTITIES)]

    def are_named(columns: list[int]) -> bool:
        names = {row.cell(columns[0]).lower() for row in rows}
        return columns[0] not in taken and bool(names - {"", "anonymous"})

    return next(filter(are_named, candidates), [])


def _asks_who(header: Row) -> list[int]:
    return [
        column
        for column, cell in enumerate(header.cells[:20])
        if "[" not in cell
        and (words := header_words(cell)) & {"name", "id", "email", "number"}
        and words & {"your", "student", "team"}
    ]


def bookkeeping_columns(header: Row, rows: Sequence[Row]) -> set[int]:
    """Columns that are about the respondent or the form, and not about items."""
    words = [*_TIMES, *_IDENTITIES, *_REMARKS, *WORDS["agent"], "firstname", "lastname", "surname"]
    cells = enumerate(rows[0].cells) if rows else ()
    dates = (column for column, cell in cells if _DATE.fullmatch(cell))
    return {*columns_with(header, words), *_asks_who(header), *dates}


def subjects(header: Row, columns: Sequence[int]) -> dict[int, str]:
    """What each column is about: `A`, where the header is `Rank these [A]` or `Rank these - A`."""
    asked = {}
    for column in columns:
        if parts := _QUESTION.fullmatch(header.cell(column)[:1000]):
            asked[column] = (parts[1], parts[2]) if parts[2] else (parts[3], parts[4])
    question, count = (Counter(q for q, _ in asked.values()).most_common(1) or [("", 0)])[0]
    if count > 1 and (count == len(columns) or is_survey(header)):
        return {column: item.strip() for column, (q, item) in asked.items() if q == question}
    return {column: header.cell(column) for column in columns}


def asks_for_ranks(header: Row, columns: Sequence[int]) -> bool:
    return all(re.search(r"(?i)\brank\b.*(?:\[| - )", header.cell(c)[:1000]) for c in columns)


def with_one_header(table: Table) -> Table:
    """Qualtrics writes three header rows and SurveyMonkey two. Keep the one that people read."""
    rows = table.rows
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if index and row.cells[0].startswith('{"ImportId"'):
            return replace(table, rows=[rows[index - 1], *rows[index + 1 :]])
    if len(rows) > 2 and plain_header(rows[0].cell(1)) == "collectorid" and not rows[1].cell(1):
        cells, question = [], ""
        for column in range(max(len(rows[0].cells), len(rows[1].cells))):
            question, part = rows[0].cell(column) or question, rows[1].cell(column)
            cells.append(
                question
                if part in ("", "Response", "Open-Ended Response")
                else f"{question} [{part}]"
            )
        return replace(table, rows=[rows[0]._replace(cells=cells), *rows[2:]])
    return table
