"""`seqalloc audit`."""

import json
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import InputError, collected_notes, note
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.grids import print_grid
from seqalloc.cli.lottery import before_lottery_option, before_the_lottery, priority_of
from seqalloc.cli.progress import progress_bar
from seqalloc.cli.search_options import (
    json_option,
    memory_limit_option,
    scheduler_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, Styled, print_json, say, say_summary, tell
from seqalloc.formats.text.writing import table_text, write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.model.turns import round_count
from seqalloc.questions.audit.comparison import (
    DEFAULT_DRAWS,
    Comparison,
    compare_orders,
    is_one_draft,
    measures_shown,
)
from seqalloc.questions.audit.findings import Audit
from seqalloc.questions.audit.run import audit as audit_draft
from seqalloc.questions.lottery.results import LotteryAudit
from seqalloc.questions.lottery.run import audit_before_lottery
from seqalloc.report.gains import gains_grid, stakes_grid
from seqalloc.report.lottery import expected_gains_grid, raised_items_grid
from seqalloc.report.saving import save_report

_SEAT_OR_FILL_TURNS = ("order_by", "keeper", "taken", "taken_file", "cancel_small")
_NEED_AN_ORDER = (*_SEAT_OR_FILL_TURNS, "withdraw")
_MOST_AGENTS_PRINTED = 50
_MOST_PICKS_INDENTED = 1_000_000
_LARGEST_PRINTED = 10


@draft_command
@before_lottery_option
@click.option(
    "--draws",
    type=int,
    metavar="N",
    help=f"Draws of each random order. Default: {DEFAULT_DRAWS}; before the lottery, 200 or more.",
)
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
    before_lottery: bool,
    draws: int | None,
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
    the audit of the one lottery that simulate draws from that seed. With --before-lottery,
    each agent hands in one list for all the draws.
    """
    _check_outputs(draft, report, csv)
    draft = replace(draft, typed={**draft.typed, "seed": draft.seed})  # an audit is no lottery
    question: Callable[..., Audit | Comparison | LotteryAudit]
    if before_lottery:
        question = _question_before_lottery(draft, draws)
    else:
        draws = DEFAULT_DRAWS if draws is None else draws
        question = _question_of_orders(draft, draws, prints_drafts=as_json and not brief)
    # A cluster's searches cannot be asked for what they have, so there Ctrl-C just ends the run.
    interrupts = stop_on_interrupt() if scheduler is None else nullcontext()
    unit = "plans" if before_lottery else "best responses"
    with progress_bar(unit) as progress, interrupts as stop:
        limits: dict[str, Any] = {"time_limit": time_limit, "threads": threads}
        if not before_lottery:  # whose memory is fixed by the size of the draft
            limits["memory_limit"] = memory_limit
        answer = question(scheduler=scheduler, progress=progress, stop=stop, **limits)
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
        elif isinstance(answer, LotteryAudit):
            _show_lottery_audit(answer)
        elif isinstance(answer, Comparison):
            _show_comparison(answer)
        else:
            _show_audit(answer)


def _question_of_orders(
    draft: DraftOptions, draws: int, prints_drafts: bool
) -> Callable[..., Audit | Comparison]:
    """The audit of the one order, or the comparison of several, given all but its limits."""
    orders = list(draft.orders)
    question: Callable[..., Audit | Comparison]
    if len(orders) > 1 or any(map(random_order_name, orders)):
        instance = _profile(draft, orders)
        turns = {order: _turns(draft, order) for order in orders}
        turn_count, priority = len(turns[orders[0]]), priority_of(draft, instance)
        can_lying_pay = round_count(turns[orders[0]]) > 1
        if can_lying_pay and any(map(random_order_name, orders)):
            note(
                "each gain is that of an agent who knows the lottery; "
                "if lists are handed in first, add --before-lottery"
            )
        question = partial(
            compare_orders, instance, turns, draws=draws, seed=draft.seed, priority=priority
        )
    else:
        instance = draft.load()
        turn_count, question = len(instance.order), partial(audit_draft, instance)
    if prints_drafts and len(instance.agents) * turn_count > _MOST_PICKS_INDENTED:
        note("the JSON holds a whole draft for each agent; --brief leaves those out")
    return question


def _question_before_lottery(draft: DraftOptions, draws: int | None) -> Callable[..., LotteryAudit]:
    if len(draft.orders) > 1:
        raise InputError("--before-lottery takes one order", "audit each in a run of its own")
    instance, order = before_the_lottery(draft)
    priority = priority_of(draft, instance)
    return partial(
        audit_before_lottery, instance, order, priority=priority, draws=draws, seed=draft.seed
    )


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
        return draft.load(order="linear", **dict.fromkeys(_SEAT_OR_FILL_TURNS)).order


def _print_json(answer: dict[str, Any]) -> None:
    """A large answer goes out an agent a line, which takes little time and no more memory."""
    agents = answer["agents"]
    picks = sum(len(agent.get("picks", ())) for agent in agents)
    if len(agents) <= _MOST_AGENTS_PRINTED and picks <= _MOST_PICKS_INDENTED:
        print_json(answer)
        return
    print('{"agents": [')
    for number, agent in enumerate(agents, start=1):
        ending = ",\n" if number < len(agents) else "\n],\n"
        print(json.dumps(agent, allow_nan=False), end=ending)
    del answer["agents"]
    print(json.dumps(answer, indent=2, allow_nan=False).removeprefix("{\n"))


def _show_audit(found: Audit) -> None:
    say_summary(found.summary())
    if len(found.results) <= _MOST_AGENTS_PRINTED:
        print_grid(gains_grid(found))
    else:
        print_grid(gains_grid(found, _LARGEST_PRINTED), "The largest gains (--csv has all)")
    print_grid(stakes_grid(found, _LARGEST_PRINTED), "The items that the gains turn on")


def _show_lottery_audit(found: LotteryAudit) -> None:
    say_summary(found.summary())
    gains = expected_gains_grid(found, _LARGEST_PRINTED)
    print_grid(gains, "The largest expected gains (--csv has all)")
    print_grid(raised_items_grid(found, _LARGEST_PRINTED), "The items worth ranking too high")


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
