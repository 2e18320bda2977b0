"""`seqalloc study`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from seqalloc.cli.draft_options import PATH
from seqalloc.cli.progress import progress_bar
from seqalloc.cli.search_options import (
    json_option,
    scheduler_option,
)
from seqalloc.cli.terminal import Columns, print_json, say, say_summary, tell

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

    folder = output or Path(f"{spec_file.stem}-results")
    try:
        with progress_bar("rows") as progress:
            study = run_study(
                spec_file, folder, workers=workers, scheduler=scheduler, progress=progress
            )
    except KeyboardInterrupt:
        tell(f"Interrupted. The rows so far are in {folder}; run the same command to resume.")
        raise
    if as_json:
        print_json(study.to_dict())
    else:
        say_summary(study.summary())
        _show(study.cells)


def _show(cells: Sequence["Cell"]) -> None:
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
