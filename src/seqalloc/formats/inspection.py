"""How the inputs were read, for `seqalloc inspect` and the page's preview."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import InputError, collected_notes, minor_notes_last
from seqalloc.formats.building import build
from seqalloc.formats.content import Content, FileReport, blaming, without_turns
from seqalloc.formats.options import Options
from seqalloc.formats.picks.reading import read_log
from seqalloc.formats.question import Question
from seqalloc.formats.reading import open_sources, read_unchecked
from seqalloc.formats.tables.check import check
from seqalloc.formats.tables.combining import frames_of
from seqalloc.formats.tables.read.reports import ROWS_SHOWN, report_of, shown_preferences, summaries
from seqalloc.formats.text.source import Source, read_source
from seqalloc.model.instance import Instance


@dataclass(frozen=True)
class Inspection:
    """If the input is refused, `refusal` says why. Columns that were not read have no roles."""

    files: Sequence[FileReport]
    counts: Mapping[str, int]
    teams: Mapping[str, str]
    notes: Sequence[str]
    refusal: InputError | None = None
    near_misses: Sequence[tuple[str, str]] = ()

    def to_dict(self) -> dict[str, Any]:
        answers = self.refusal.answers if isinstance(self.refusal, Question) else ()
        return {
            "files": [
                {
                    **file._asdict(),
                    "columns": [column._asdict() for column in file.columns],
                    "layout": dict(file.layout),
                }
                for file in self.files
            ],
            "counts": dict(self.counts),
            "teams": dict(self.teams),
            "notes": list(self.notes),
            "near_misses": list(map(list, self.near_misses)),
            "refusal": self.refusal and str(self.refusal),
            "answers": [answer._asdict() for answer in answers],
        }


def inspect_input(sources: Sequence[Source], options: Options) -> Inspection:
    """No agents or order are needed, unless a log of picks is among the options."""
    with collected_notes() as notes, collector_paused():
        try:
            with minor_notes_last():
                content = read_unchecked(sources, options)
                with blaming(content.file, content.line_of):
                    draft = without_turns(content.arguments)
                files = [*_document(content, draft), *content.reports, *_log(content, options)]
                doubt = _question_about(content, options)
        except InputError as refusal:
            return Inspection(_unread(sources, options), {}, {}, notes, refusal)
    notes = [message for message in notes if message not in summaries(content.reports)]
    counts = {
        "agents": len(draft.agents),
        "items": len(draft.items),
        "seats": sum(draft.seats.get(item, 1) for item in draft.items),
        "groups": len(set(draft.groups.values())),
        "clashes": len(draft.clashes),
        "items with an ADP": len(draft.market),
        "items with points": len(draft.points),
    }
    counts = {name: count for name, count in counts.items() if count}
    return Inspection(files, counts, content.teams, notes, doubt, content.near_misses)


def _question_about(content: Content, options: Options) -> Question | None:
    """A draft that looks misread is shown all the same, which helps to answer."""
    try:
        if content.reports:
            check(content, options)
    except Question as question:
        return question
    return None


def _document(content: Content, draft: Instance) -> list[FileReport]:
    """JSON and PrefLib have no columns to report."""
    if any(report.file == content.file for report in content.reports):
        return []
    given = islice({**draft.values, **draft.rankings}.items(), ROWS_SHOWN)
    rows = [shown_preferences(agent, row) for agent, row in given]
    counts = {"agents": len(draft.agents), "items": len(draft.items)}
    return [FileReport(content.file, "a draft", [], rows, counts, [])]


def _log(content: Content, options: Options) -> list[FileReport]:
    if not (file := options.get("taken_file")):
        return []
    with collected_notes():
        draft = build(content, options)
        pool = build(content, {**options, "taken_file": None, "taken": None})
    report = read_log(read_source(file), pool, content.teams, options, content.ids).report
    return [report._replace(counts={"picks": len(draft.taken)})]


def _unread(sources: Sequence[Source], options: Options) -> list[FileReport]:
    """The columns' numbers and first cells help to answer a question."""
    reports = []
    with collected_notes(), suppress(InputError):
        for frame in frames_of(
            open_sources(sources, {**options, "layout": None}),
            {**options, "column": None, "layout": None, "order_by": None},
        ):
            report = report_of(frame, "not read")
            columns = [column._replace(role="") for column in report.columns]
            rows = [
                {f"#{c.number}": frame.columns[c.number - 1].cells[row] for c in columns[:12]}
                for row in range(min(ROWS_SHOWN, len(frame.lines)))
            ]
            reports.append(report._replace(columns=columns, rows=rows))
    return reports
