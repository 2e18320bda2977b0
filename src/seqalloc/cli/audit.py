"""`seqalloc audit`."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT
from seqalloc.base.errors import InputError
from seqalloc.base.numbers import show
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.progress_bar import SchedulerOption, progress_bar
from seqalloc.cli.search_options import (
    JsonOption,
    MemoryLimitOption,
    ThreadsOption,
    stop_on_interrupt,
)
from seqalloc.cli.terminal import cell, console, print_json, say, table
from seqalloc.formats.common.writing import table_text, write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.questions.audit.comparison import DEFAULT_DRAWS, MEASURES, Comparison, compare_orders
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import audit as audit_draft
from seqalloc.report.phrases import gain_of, losers_of, proof_of


@with_draft_options
def audit(
    draft: DraftOptions,
    draws: Annotated[
        int, typer.Option(metavar="N", help="Draws of each random order.")
    ] = DEFAULT_DRAWS,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of those draws.")] = 0,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with boards and charts.")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write a table with a row per agent.")
    ] = None,
    as_json: JsonOption = False,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The longest search for any one agent.")
    ] = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = DEFAULT_MEMORY_LIMIT,
    threads: ThreadsOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Who can gain by lying, how much, and at whose cost.

    Repeat --order to compare orders. It may also be random (each round is shuffled) or
    random-snake, random-linear, ... (the seats are shuffled).
    """
    _check_outputs(draft, report, csv)
    if report:
        from seqalloc.report.pages import audit_page
    orders = draft.order or []
    is_comparison = len(orders) > 1 or any(map(random_order_name, orders))
    instance = _profile(draft, orders) if is_comparison else draft.load()
    turns = {order: _turns(draft, order) for order in orders if is_comparison}
    limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
    # A cluster's searches cannot be asked for what they have, so there Ctrl-C just ends the run.
    interrupts = stop_on_interrupt() if scheduler is None else nullcontext()
    with progress_bar("best responses") as progress, interrupts as stop:
        limits.update(threads=threads, scheduler=scheduler, progress=progress, stop=stop)
        answer = (
            compare_orders(instance, turns, draws=draws, seed=seed, **limits)
            if turns
            else audit_draft(instance, **limits)
        )
    try:
        if report:
            write_atomically(report, audit_page(answer, draft.files[0].name), draft.inputs)
        if csv:
            write_atomically(csv, table_text(answer.rows()), draft.inputs)
    finally:  # a file that cannot be written must not cost the answer
        if as_json:
            print_json(answer.to_dict())
        elif isinstance(answer, Comparison):
            _show_comparison(answer)
        else:
            _show_audit(answer)


def _check_outputs(draft: DraftOptions, report: Path | None, csv: Path | None) -> None:
    for path in filter(None, (report, csv)):
        draft.check_output(path)
    if report and csv and report.resolve() == csv.resolve():
        raise InputError("--report and --csv name one file", "give each its own")


def _profile(draft: DraftOptions, orders: list[str]) -> Instance:
    """The draft under the first fixed order, which says whose the keepers and picks are."""
    fixed = next((order for order in orders if not random_order_name(order)), None)
    if fixed is None and not (draft.keeper or draft.taken or draft.taken_file):
        return replace(draft, order=None, rounds=None).load()
    return draft.load(order=fixed or "linear")


def _turns(draft: DraftOptions, order: str) -> tuple[str, ...]:
    """The turns as `solve` would have them, within any capacities that the file gives."""
    return draft.load(order="linear" if random_order_name(order) else order).order


def _show_audit(found: Audit) -> None:
    for index, line in enumerate(found.summary_lines()):
        say(line, style="" if index else "bold")
    grid = table("Agent", "Truth", "Best", "Gain", "Proved", "Who loses what", numeric=(1, 2, 3))
    for agent, result in found.results.items():
        grid.add_row(
            cell(agent),
            cell(show(result.truthful_utility)),
            cell(show(result.utility)),
            cell(gain_of(result), style="bold" if result.gain else ""),
            cell(proof_of(result)),
            cell(losers_of(found.effects(agent))),
        )
    say()
    console().print(grid)


def _show_comparison(comparison: Comparison) -> None:
    for line in comparison.summary_lines():
        say(line)
    orders = comparison.orders
    grid = table("", *(order.name for order in orders), numeric=tuple(range(1, len(orders) + 1)))
    for name, measure in MEASURES.items():
        means, intervals = zip(*(order.shown(name) for order in orders), strict=True)
        grid.add_row(cell(measure.label), *map(cell, means))
        if any(intervals):
            grid.add_row(cell(""), *(cell(text and f"({text})", "dim") for text in intervals))
    say()
    console().print(grid)
    say()
    say(f"Under {orders[0].label}:", style="bold underline")
    _show_audit(orders[0].audit)
