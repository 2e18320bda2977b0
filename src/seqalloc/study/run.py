"""Run a study, or resume one."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from seqalloc.base.budget import Tally, local_cores
from seqalloc.base.extras import require
from seqalloc.questions import workers
from seqalloc.study.profiles import Sample
from seqalloc.study.rows import rows_of
from seqalloc.study.spec import Spec
from seqalloc.study.store import open_table, read_rows
from seqalloc.study.summary import Cell, summarise

# A batch is about a tenth of a second of easy drafts: long beside a message, short beside a run.
_BATCH_WORK = 5000
_WORK_PER_SOLVE = 30


def run_study(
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
            with (
                workers.local_processes(processes or local_cores())
                if scheduler is None
                else workers.dask_cluster(scheduler)
            ) as pool:
                batches = _batches(spec, table.row_count)
                for (first_row, _), rows in pool.in_order(partial(_rows_of_batch, spec), batches):
                    table.append(rows[table.row_count - first_row :])
                    report()
        return summarise(read_rows(folder))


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
