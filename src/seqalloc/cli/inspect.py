"""`seqalloc inspect`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import some
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.terminal import Columns, print_json, say, tell
from seqalloc.formats.content import ColumnReport, FileReport
from seqalloc.formats.inspection import inspect_input
from seqalloc.formats.tables.saved import layout_text
from seqalloc.formats.text.writing import write_atomically

_LONGEST_CELL = 70


@draft_command
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with nothing cut short.")
@click.option(
    "--save-layout",
    type=PATH,
    metavar="FILE.json",
    help="Store how the tables were read, for --layout.",
)
def command(draft: DraftOptions, as_json: bool, save_layout: Path | None) -> None:
    """Show how the input is read: each column's role, the first rows, and what did not match."""
    options: Any = {**draft.options, "order": draft.order}
    if save_layout:
        draft.check_output(save_layout)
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
    if save_layout:
        write_atomically(save_layout, layout_text(found.files, options), draft.inputs)


def _print_file(report: FileReport) -> None:
    say(f"{report.file}: {report.reading}", "bold")
    if report.columns:
        columns = Columns("Column", "Header", "Holds", "Role")
        for run in _runs(report.columns):
            ends = dict.fromkeys([run[0], run[-1]])
            columns.add_row(
                "-".join(f"#{column.number}" for column in ends),
                _short(" to ".join(column.header for column in ends if column.header)),
                ", ".join(dict.fromkeys(column.holds for column in run)),
                run[0].role,
                style="dim" if run[0].role == "ignored" else "",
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


def _runs(columns: Sequence[ColumnReport]) -> Iterator[list[ColumnReport]]:
    """Three or more neighbours of one role share a line."""
    for _, neighbours in groupby(columns, key=lambda column: column.role or column.number):
        run = list(neighbours)
        yield from [run] if len(run) > 2 else ([column] for column in run)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."
