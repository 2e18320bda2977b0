"""`seqalloc simulate`: how the draft goes when everyone follows a ranking."""

from collections import Counter
from pathlib import Path

import click

from seqalloc.base.errors import InputError, note
from seqalloc.base.version import __version__
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.grids import print_grid
from seqalloc.cli.lottery import with_seed
from seqalloc.cli.search_options import json_option
from seqalloc.cli.terminal import Columns, print_json, say, tell
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.sheets.allocation import AllocationSheet
from seqalloc.formats.sheets.saving import check_length, check_sheet, save_sheet
from seqalloc.model import simulation
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name
from seqalloc.report.grids import Grid, choices_grid, full_items_grid

_MOST_TURNS_PRINTED = 400
_MOST_ROWS_PRINTED = 20


@draft_command
@click.option("--agent", metavar="NAME", help="An agent that reports all items, truthfully.")
@click.option(
    "--first",
    multiple=True,
    metavar="ITEM",
    help="An item that --agent ranks first. Repeat it, in order.",
)
@click.option(
    "--fill", is_flag=True, help="After the draft, assign open seats to those who lack items."
)
@click.option(
    "--output",
    "-o",
    type=PATH,
    metavar="FILE",
    help="Write the allocation: .csv for a row per pick, .xlsx also for rosters and seats.",
)
@json_option
def command(
    draft: DraftOptions,
    agent: str | None,
    first: tuple[str, ...],
    fill: bool,
    output: Path | None,
    as_json: bool,
) -> None:
    """Run the draft, and show who gets what."""
    if first and agent is None:
        raise InputError("--first needs an agent", "name one with --agent")
    if output:
        check_sheet(output, draft.inputs)
    draft = with_seed(draft)
    instance = draft.load(agent)
    if output:
        check_length(instance, output, fill)
        _note_assumed_rounds(draft, instance)
    reports = {}
    if agent is not None:
        finder = ItemFinder(instance.items)
        head = tuple(finder.find(item, "--first") for item in first or ())
        reports[agent] = tuple(dict.fromkeys(head + instance.truthful_ranking(agent)))
    sheet = AllocationSheet(instance, simulation.simulate(instance, reports, fill=fill))
    try:
        if output:
            save_sheet(sheet, output, draft.inputs, _origin(draft, instance))
            tell(f"Wrote the allocation to {output}")
    finally:  # a file that cannot be written must not cost the answer
        if as_json:
            print_json(sheet.to_dict())
        else:
            _show(sheet, is_saved=output is not None)


def _note_assumed_rounds(draft: DraftOptions, instance: Instance) -> None:
    turns = set(Counter(instance.order).values())
    is_assumed = draft.order and "rounds" not in draft.typed and not instance.market
    if is_assumed and len(turns) == 1 and (count := turns.pop()) > 1:
        note(f"each agent has {count:,} turns; --rounds 1 gives each one item")


def _origin(draft: DraftOptions, instance: Instance) -> list[str]:
    lines = [f"Made by seqalloc {__version__} from {', '.join(file.name for file in draft.files)}."]
    if draft.order:
        lottery = f", by the lottery of seed {draft.seed}" if random_order_name(draft.order) else ""
        column = f", seated by {draft.typed['order_by']}" if "order_by" in draft.typed else ""
        lines.append(f"Order: {draft.order[:200]}{column}{lottery}.")
    if instance.withdrawn:
        lines.append(f"Withdrawn once the order was drawn: {', '.join(instance.withdrawn)}.")
    return lines


def _show(sheet: AllocationSheet, is_saved: bool) -> None:
    instance = sheet.instance
    is_short = len(instance.order) <= _MOST_TURNS_PRINTED
    if is_short and not is_saved:
        _print_turns(sheet)
        if instance.market:  # a market's order is no one's choice
            return
        say()
    headline, *details = sheet.summary_lines()
    say(headline, style="bold")
    for line in details:
        say(line)
    _print_unplaced(sheet)
    print_grid(choices_grid(sheet))
    if is_saved or not is_short or instance.seats:
        full = full_items_grid(sheet)
        is_cut = len(full.rows) > _MOST_ROWS_PRINTED
        title = f"The first {_MOST_ROWS_PRINTED} items to fill" if is_cut else ""
        print_grid(full._replace(rows=full.rows[:_MOST_ROWS_PRINTED]), title)
    if not (is_short or is_saved):
        say()
        say("The draft is too long to print. --output FILE.xlsx or FILE.csv writes every pick.")


def _print_unplaced(sheet: AllocationSheet) -> None:
    free = {row.item for row in sheet.uptake if row.filled < row.seats}
    could_help = any(free.difference(sheet.instance.ranking_of(each)) for each in sheet.shortfalls)
    if could_help and not sheet.allocation.is_filled:
        say("--fill assigns open seats to those with too few items.")
    unplaced = sheet.allocation.unplaced
    rows = [[agent, str(missing), why] for agent, missing, why in unplaced[:_MOST_ROWS_PRINTED]]
    title = ""
    if len(unplaced) > len(rows):
        title = f"The first {len(rows)} of them (a workbook and --json have all)"
    print_grid(Grid(["Unplaced", "Lacks", "Why"], rows, (1,)), title)


def _print_turns(sheet: AllocationSheet) -> None:
    items = {pick.turn: pick.item for pick in sheet.allocation.picks}
    turns = Columns("Turn", "Agent", "Pick", numeric=(0,))
    for turn, agent in enumerate(sheet.instance.order, start=1):
        turns.add_row(str(turn), agent, items.get(turn, "(pass)"))
    for agent, item in sheet.allocation.assigned:
        turns.add_row("", agent, f"{item} (assigned)")
    bundles = Columns("Agent", "Bundle")
    for agent, bundle in sheet.allocation.bundles.items():
        bundles.add_row(agent, ", ".join(bundle) or "(nothing)")
    turns.print()
    say()
    bundles.print()
