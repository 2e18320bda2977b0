"""`seqalloc audit`."""

import json
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import click

from seqalloc.base.errors import InputError, collected_notes, note
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.grids import print_grid
from seqalloc.cli.progress import progress_bar
from seqalloc.cli.search_options import (
    json_option,
    memory_limit_option,
    scheduler_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, Styled, print_json, say, tell
from seqalloc.formats.options import Options
from seqalloc.formats.reading import read_content
from seqalloc.formats.text.writing import table_text, write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.questions.audit.comparison import (
    DEFAULT_DRAWS,
    Comparison,
    compare_orders,
    is_one_draft,
    measures_shown,
)
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import audit as audit_draft
from seqalloc.report.gains import gains_grid, stakes_grid
from seqalloc.report.saving import save_report

_NEED_AN_ORDER = ("order_by", "keeper", "taken", "taken_file")
_MOST_AGENTS_PRINTED = 50
_MOST_PICKS_INDENTED = 1_000_000
_LARGEST_PRINTED = 10


@draft_command
@click.option("--draws", default=DEFAULT_DRAWS, metavar="N", help="Draws of each random order.")
@click.option(
    "--report", type=PATH, metavar="FILE.html", help="Write a page with boards and charts."
)
@click.option("--csv", type=PATH, metavar="FILE.csv", help="Write a table with a row per agent.")
@json_option
@click.option("--brief", is_flag=True, help="Print JSON without each agent's whole draft.")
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
    brief: bool,
    time_limit: float,
    memory_limit: int,
    threads: int | None,
    scheduler: str | None,
) -> None:
    """Who can gain by lying, how much, and at whose cost.

    Repeat --order to compare orders. It may also be random (each round is shuffled) or
    random-snake, random-linear, ... (the seats are shuffled). With --seed N --draws 1, that is
    the audit of the one lottery that simulate draws from that seed.
    """
    _check_outputs(draft, report, csv)
    draft = replace(draft, typed={**draft.typed, "seed": draft.seed})  # an audit is no lottery
    orders = list(draft.orders)
    is_comparison = len(orders) > 1 or any(map(random_order_name, orders))
    instance = _profile(draft, orders) if is_comparison else draft.load()
    turns = {order: _turns(draft, order) for order in orders if is_comparison}
    priority = _priority(draft, instance) if is_comparison else None
    turn_count = len(next(iter(turns.values()), instance.order))
    if as_json and not brief and len(instance.agents) * turn_count > _MOST_PICKS_INDENTED:
        note("the JSON holds a whole draft for each agent; --brief leaves those out")
    limits: dict[str, Any] = {"time_limit": time_limit, "memory_limit": memory_limit}
    # A cluster's searches cannot be asked for what they have, so there Ctrl-C just ends the run.
    interrupts = stop_on_interrupt() if scheduler is None else nullcontext()
    with progress_bar("best responses") as progress, interrupts as stop:
        limits.update(threads=threads, scheduler=scheduler, progress=progress, stop=stop)
        answer = (
            compare_orders(
                instance, turns, draws=draws, seed=draft.seed, priority=priority, **limits
            )
            if turns
            else audit_draft(instance, **limits)
        )
    try:
        if report:
            source = ", ".join(file.name for file in draft.files)
            save_report(answer, report, source=source)
            tell(f"Wrote the report to {report}")
        if csv:
            write_atomically(csv, table_text(answer.rows()), draft.inputs)
            tell(f"Wrote the table to {csv}")
    finally:  # a file that cannot be written must not cost the answer
        if as_json or brief:
            _print_json(answer.to_dict(brief))
        elif isinstance(answer, Comparison):
            _show_comparison(answer)
        else:
            _show_audit(answer)


def _check_outputs(draft: DraftOptions, report: Path | None, csv: Path | None) -> None:
    for path in filter(None, (report, csv)):
        draft.check_output(path)
    if report and csv and report.resolve() == csv.resolve():
        raise InputError("--report and --csv name one file", "give each its own")
    if report:
        import seqalloc.report.pages  # noqa: F401 (refuses if the extra is missing)


def _profile(draft: DraftOptions, orders: list[str]) -> Instance:
    """The draft under the first fixed order, which says whose the keepers and picks are."""
    fixed = next((order for order in orders if not random_order_name(order)), None)
    if fixed is None and not draft.typed.keys() & _NEED_AN_ORDER:
        return draft.load(order=None, rounds=None)
    return draft.load(order=fixed or orders[0])


def _turns(draft: DraftOptions, order: str) -> tuple[str, ...]:
    """The turns as `solve` would have them. Of a lottery's, only each agent's number counts."""
    if not random_order_name(order):
        return draft.load(order=order).order
    with collected_notes():
        return draft.load(order="linear", **dict.fromkeys(_NEED_AN_ORDER)).order


def _priority(draft: DraftOptions, instance: Instance) -> dict[str, float] | None:
    if "order_by" not in draft.typed:
        return None
    with collected_notes():  # loading has made them all
        ranks = read_content(draft.sources, cast(Options, draft.options)).seat_ranks
    return {agent: ranks[agent] for agent in instance.agents} if ranks else None


def _print_json(answer: dict[str, Any]) -> None:
    """A large answer goes out an agent a line, which takes little time and no more memory."""
    agents = answer["agents"]
    if len(agents) <= _MOST_AGENTS_PRINTED and (
        sum(len(agent.get("picks", ())) for agent in agents) <= _MOST_PICKS_INDENTED
    ):
        print_json(answer)
        return
    print('{"agents": [')
    for left, agent in enumerate(agents, start=1 - len(agents)):
        print(json.dumps(agent, allow_nan=False), end=",\n" if left else "\n],\n")
    del answer["agents"]
    print(json.dumps(answer, indent=2, allow_nan=False).removeprefix("{\n"))


def _show_audit(found: Audit) -> None:
    for index, line in enumerate(found.summary_lines()):
        say(line, style="" if index else "bold")
    if len(found.results) <= _MOST_AGENTS_PRINTED:
        print_grid(gains_grid(found))
    else:
        print_grid(gains_grid(found, _LARGEST_PRINTED), "The largest gains (--csv has all)")
    print_grid(stakes_grid(found, _LARGEST_PRINTED), "The items that the gains turn on")


def _show_comparison(comparison: Comparison) -> None:
    for line in comparison.summary_lines():
        say(line)
    orders = comparison.orders
    if is_one_draft(comparison):
        _show_audit(orders[0].audit)
        return
    grid = Columns("", *(order.name for order in orders), numeric=tuple(range(1, len(orders) + 1)))
    for name, measure in measures_shown(comparison).items():
        means, intervals = zip(*(order.shown(name) for order in orders), strict=True)
        grid.add_row(measure.label, *means)
        if any(intervals):
            grid.add_row("", *(Styled(text and f"({text})", "dim") for text in intervals))
    say()
    grid.print()
    say()
    say(f"Under {orders[0].label}:", style="heading")
    _show_audit(orders[0].audit)
