"""`seqalloc audit`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import InputError
from seqalloc.base.numbers import show
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.progress import progress_bar
from seqalloc.cli.search_options import (
    json_option,
    memory_limit_option,
    scheduler_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, Styled, print_json, say
from seqalloc.formats.common.writing import table_text, write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.questions.audit.comparison import DEFAULT_DRAWS, MEASURES, Comparison, compare_orders
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import audit as audit_draft
from seqalloc.report.phrases import gain_of, losers_of, proof_of


@draft_command
@click.option("--draws", default=DEFAULT_DRAWS, metavar="N", help="Draws of each random order.")
@click.option(
    "--report", type=PATH, metavar="FILE.html", help="Write a page with boards and charts."
)
@click.option("--csv", type=PATH, metavar="FILE.csv", help="Write a table with a row per agent.")
@json_option
@time_limit_option(text="The longest search for any one agent.")
@memory_limit_option
@threads_option
@scheduler_option
def command(
    draft: DraftOptions,
    draws: int,
    report: Path | None,
    csv: Path | None,
    as_json: bool,
    time_limit: float,
    memory_limit: int,
    threads: int | None,
    scheduler: str | None,
) -> None:
    """Who can gain by lying, how much, and at whose cost.

    Repeat --order to compare orders. It may also be random (each round is shuffled) or
    random-snake, random-linear, ... (the seats are shuffled).
    """
    _check_outputs(draft, report, csv)
    if report:
        from seqalloc.report.pages import audit_page
    orders = list(draft.orders)
    is_comparison = len(orders) > 1 or any(map(random_order_name, orders))
    instance = _profile(draft, orders) if is_comparison else draft.load()
    turns = {order: _turns(draft, order) for order in orders if is_comparison}
    limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
    # A cluster's searches cannot be asked for what they have, so there Ctrl-C just ends the run.
    interrupts = stop_on_interrupt() if scheduler is None else nullcontext()
    with progress_bar("best responses") as progress, interrupts as stop:
        limits.update(threads=threads, scheduler=scheduler, progress=progress, stop=stop)
        answer = (
            compare_orders(instance, turns, draws=draws, seed=draft.seed, **limits)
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
    if fixed is None and not draft.typed.keys() & {"keeper", "taken", "taken_file"}:
        return draft.load(order=None, rounds=None)
    return draft.load(order=fixed or "linear")


def _turns(draft: DraftOptions, order: str) -> tuple[str, ...]:
    """The turns as `solve` would have them, within any capacities that the file gives."""
    return draft.load(order="linear" if random_order_name(order) else order).order


def _show_audit(found: Audit) -> None:
    for index, line in enumerate(found.summary_lines()):
        say(line, style="" if index else "bold")
    grid = Columns("Agent", "Truth", "Best", "Gain", "Proved", "Who loses what", numeric=(1, 2, 3))
    for agent, result in found.results.items():
        grid.add_row(
            agent,
            show(result.truthful_utility),
            show(result.utility),
            Styled(gain_of(result), style="bold" if result.gain else ""),
            proof_of(result),
            losers_of(found.effects(agent)),
        )
    say()
    grid.print()


def _show_comparison(comparison: Comparison) -> None:
    for line in comparison.summary_lines():
        say(line)
    orders = comparison.orders
    grid = Columns("", *(order.name for order in orders), numeric=tuple(range(1, len(orders) + 1)))
    for name, measure in MEASURES.items():
        means, intervals = zip(*(order.shown(name) for order in orders), strict=True)
        grid.add_row(measure.label, *means)
        if any(intervals):
            grid.add_row("", *(Styled(text and f"({text})", "dim") for text in intervals))
    say()
    grid.print()
    say()
    say(f"Under {orders[0].label}:", style="heading")
    _show_audit(orders[0].audit)
