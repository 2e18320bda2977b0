"""Run a study, or resume one."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from seqalloc.base import workers as pools
from seqalloc.base.answers import Answer
from seqalloc.base.budget import Tally, local_cores
from seqalloc.base.checks import as_count
from seqalloc.base.errors import InputError
from seqalloc.base.extras import require
from seqalloc.engine.native.libraries import prepare_for_workers
from seqalloc.formats.text.writing import PathName, table_text, write_atomically
from seqalloc.study.profiles import Sample
from seqalloc.study.rows import rows_of
from seqalloc.study.spec import Spec, checked_spec, read_spec
from seqalloc.study.store import TABLE, open_table, read_rows
from seqalloc.study.summary import Cell, summarise

# A batch is about a tenth of a second of easy drafts: long beside a message, short beside a run.
_BATCH_WORK = 5000
_WORK_PER_SOLVE = 30


@dataclass(frozen=True)
class Study(Answer):
    """A finished study. Its `folder` has results.csv, summary.csv and the plots."""

    folder: Path
    row_count: int
    cells: tuple[Cell, ...] = field(repr=False)

    def summary(self) -> str:
        worst = min(each.worst_ratio for each in self.cells)
        unproved = sum(each.unproved for each in self.cells)
        lines = [
            f"At worst the truth gets {worst:.1%} of the best utility.",
            f"{self.row_count:,} rows are in {self.folder / TABLE}, beside summary.csv and plots.",
        ]
        if unproved:
            lines.append(f"{unproved:,} rows are not proved, so the true gains may be larger.")
        return "\n".join(lines)

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each cell of the grid."""
        yield list(self.cells[0].to_dict())
        yield from (list(each.to_dict().values()) for each in self.cells)

    def to_dict(self) -> dict[str, Any]:
        """What `seqalloc study --json` prints."""
        cells = [each.to_dict() for each in self.cells]
        return {"folder": str(self.folder), "rows": self.row_count, "cells": cells}


def run_study(
    spec: Mapping[str, Any] | PathName,
    folder: PathName,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Tally], None] | None = None,
) -> Study:
    """Find every agent's best response over a grid of sampled profiles, or resume that.

    `spec` is a TOML file, or a dict with its keys (docs/studies.md). The work runs on `workers`
    local processes, or on the Dask cluster at `scheduler`. It needs the `study` extra.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     run_study({"agents": 2, "rounds": 3, "samples": 5}, folder, workers=1).row_count
    10
    """
    if workers is not None and not as_count(workers, "the number of workers", ()):
        raise InputError("the number of workers is 0", "give 1 or more")
    inputs = [] if isinstance(spec, Mapping) else [spec]
    grid = checked_spec(spec) if isinstance(spec, Mapping) else read_spec(Path(spec))
    require("study", "matplotlib")
    from seqalloc.study.plots import study_plots

    cells = fill_table(grid, Path(folder), workers, scheduler, progress)
    study = Study(Path(folder), grid.row_count, cells)
    files: dict[str, str | bytes] = {"summary.csv": table_text(study.rows()), **study_plots(cells)}
    for name, content in files.items():
        write_atomically(study.folder / name, content, inputs)
    return study


def fill_table(
    spec: Spec,
    folder: Path,
    processes: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Tally], None] | None = None,
) -> tuple[Cell, ...]:
    """Fill the table in `folder`, on local processes or a Dask cluster, and sum it up."""
    require("study", "prefsampling", "loky", "filelock")
    total = spec.row_count
    with open_table(folder, spec) as table:

        def report() -> None:
            if progress:
                progress(Tally(table.row_count, total))

        report()
        if table.row_count < total:
            with _workers(processes, scheduler) as pool:
                batches = _batches(spec, table.row_count)
                for (first_row, _), rows in pool.in_order(partial(_rows_of_batch, spec), batches):
                    table.append(rows[table.row_count - first_row :])
                    report()
        return summarise(read_rows(folder))


def _workers(processes: int | None, scheduler: str | None) -> AbstractContextManager[pools.Workers]:
    if scheduler is not None:
        return pools.dask_cluster(scheduler)
    prepare_for_workers()
    return pools.local_processes(int(processes or local_cores()))


def _rows_of_batch(spec: Spec, batch: tuple[int, list[Sample]]) -> list[tuple[str, ...]]:
    return rows_of(spec, batch[1])


def _batches(spec: Spec, rows_written: int) -> Iterator[tuple[int, list[Sample]]]:
    """The profiles that have rows missing, in batches, each with the index of its first row."""
    batch: list[Sample] = []
    first_row = next_row = work = 0
    for profile in spec.profiles():
        solves = profile.agents * len(spec.orders) * len(spec.scorings)
        next_row += solves
        if next_row <= rows_written:
            first_row = next_row
            continue
        batch.append(profile)
        work += solves * (_WORK_PER_SOLVE + profile.items)
        if work >= _BATCH_WORK:
            yield first_row, batch
            batch, first_row, work = [], next_row, 0
    if batch:
        yield first_row, batch
