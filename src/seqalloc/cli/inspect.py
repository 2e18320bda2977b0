"""`seqalloc inspect`."""

from itertools import groupby
from typing import Any

import click

from seqalloc.base.errors import some
from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.terminal import Columns, print_json, say, tell
from seqalloc.formats.content import FileReport
from seqalloc.formats.inspection import inspect_input

_LONGEST_CELL = 70


@draft_command
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with nothing cut short.")
def command(draft: DraftOptions, as_json: bool) -> None:
    """Show how the input is read: each column's role, the first rows, and what did not match."""
    options: Any = {**draft.options, "order": draft.order}
    found = inspect_input(draft.sources, options)
    if as_json:
        print_json(found.to_dict())
    else:
        for report in found.files:
            _print_file(report)
        if found.counts:
            say("In all: " + ", ".join(f"{n:,} {what}" for what, n in found.counts.items()))
        for message in found.notes:
            tell(f"note: {message}")
    if found.refusal:
        raise found.refusal


def _print_file(report: FileReport) -> None:
    say(f"{report.file}: {report.reading}", "bold")
    if report.columns:
        columns = Columns("Column", "Header", "Holds", "Role")
        for role, run in groupby(report.columns, key=lambda c: c.role or c.number):
            first, *others = run
            for each in [[first, *others]] if others[1:] else [[c] for c in (first, *others)]:
                ends = dict.fromkeys([each[0], each[-1]])
                columns.add_row(
                    "-".join(f"#{column.number}" for column in ends),
                    _short(" to ".join(column.header for column in ends if column.header)),
                    ", ".join(dict.fromkeys(column.holds for column in each)),
                    first.role,
                    style="dim" if role == "ignored" else "",
                )
        columns.print()
        say()
    if report.rows:
        keys = list(dict.fromkeys(key for row in report.rows for key in row))
        rows = Columns(*keys)
        for row in report.rows:
            rows.add_row(*(_short(row.get(key, "")) for key in keys))
        rows.print()
    if report.unmatched:
        say(f"Not matched in the other inputs: {some(report.unmatched, 10)}")
    say()


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."
