"""`seqalloc study`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from seqalloc.base.errors import InputError
from seqalloc.base.extras import require
from seqalloc.cli.draft_options import PATH
from seqalloc.cli.progress import progress_bar
from seqalloc.cli.search_options import (
    json_option,
    scheduler_option,
)
from seqalloc.cli.terminal import Columns, print_json, say, tell
from seqalloc.formats.common.writing import table_text, write_atomically

if TYPE_CHECKING:
    from seqalloc.study.summary import Cell

_MOST_CELLS_SHOWN = 40


@click.command
@click.argument("spec_file", type=PATH, metavar="SPEC.toml")
@click.option("--output", type=PATH, metavar="FOLDER", help="Default: SPEC-results.")
@click.option("--workers", type=int, metavar="N", help="Local processes. Default: all cores.")
@scheduler_option
@json_option
def command(
    spec_file: Path, output: Path | None, workers: int | None, scheduler: str | None, as_json: bool
) -> None:
    """What lying gains over a grid of sampled profiles. Run it again to resume."""
    from seqalloc.study.run import run_study
    from seqalloc.study.spec import read_spec

    if workers is not None and workers < 1:
        raise InputError(f"the number of workers is {workers}", "give 1 or more")
    spec = read_spec(spec_file)
    require("study", "matplotlib")
    folder = output or Path(f"{spec_file.stem}-results")
    try:
        with progress_bar("rows") as progress:
            cells = run_study(spec, folder, workers, scheduler, progress)
    except KeyboardInterrupt:
        tell(f"Interrupted. The rows so far are in {folder}; run the same command to resume.")
        raise
    written = _write_summaries(cells, folder, spec_file)
    if as_json:
        rows = [each.to_dict() for each in cells]
        print_json({"folder": str(folder), "rows": spec.row_count, "cells": rows})
    else:
        say(
            f"{spec.row_count:,} rows are in {folder / 'results.csv'}, beside {', '.join(written)}."
        )
        _show(cells)


def _write_summaries(cells: Sequence["Cell"], folder: Path, spec_file: Path) -> list[str]:
    from seqalloc.study.plots import study_plots

    rows = [each.to_dict() for each in cells]
    summary = table_text([rows[0], *(row.values() for row in rows)])
    files: dict[str, str | bytes] = {"summary.csv": summary, **study_plots(cells)}
    for name, content in files.items():
        write_atomically(folder / name, content, [spec_file])
    return list(files)


def _show(cells: Sequence["Cell"]) -> None:
    worst = min(each.worst_ratio for each in cells)
    say(f"At worst the truth gets {worst:.1%} of the best utility.", style="bold")
    if unproved := sum(each.unproved for each in cells):
        say(f"{unproved:,} rows are not proved, so the true gains may be larger.")
    if len(cells) > _MOST_CELLS_SHOWN:
        return
    headers = ("Model", "Draft", "Order", "Scoring", "Can gain", "Mean ratio", "Worst")
    grid = Columns(*headers, numeric=(4, 5, 6))
    for each in cells:
        texts = (
            f"{each.model} {each.parameter}".strip(),
            f"{each.agents}x{each.rounds}, {each.items} items",
            each.order,
            each.scoring,
            f"{float(each.share_can_gain.mean):.1%}",
            f"{float(each.mean_ratio.mean):.2%}",
            f"{each.worst_ratio:.1%}",
        )
        grid.add_row(*texts)
    say()
    grid.print()
