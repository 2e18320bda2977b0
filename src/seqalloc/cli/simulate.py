"""`seqalloc simulate`: how the draft goes when everyone follows a ranking."""

import click

from seqalloc.base.errors import InputError
from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.search_options import (
    json_option,
)
from seqalloc.cli.terminal import Columns, print_json, say
from seqalloc.formats.common.names import ItemFinder
from seqalloc.model import simulation
from seqalloc.model.instance import Instance
from seqalloc.model.simulation import Allocation


@draft_command
@click.option("--agent", metavar="NAME", help="An agent that reports all items, truthfully.")
@click.option(
    "--first",
    multiple=True,
    metavar="ITEM",
    help="An item that --agent ranks first. Repeat it, in order.",
)
@json_option
def command(draft: DraftOptions, agent: str | None, first: tuple[str, ...], as_json: bool) -> None:
    """Run the draft, and show who gets what."""
    if first and agent is None:
        raise InputError("--first needs an agent", "name one with --agent")
    instance = draft.load(agent)
    reports = {}
    if agent is not None:
        finder = ItemFinder(instance.items)
        head = tuple(finder.find(item, "--first") for item in first or ())
        reports[agent] = tuple(dict.fromkeys(head + instance.truthful_ranking(agent)))
    allocation = simulation.simulate(instance, reports)
    if as_json:
        print_json(allocation.to_dict())
    else:
        _print_allocation(instance, allocation)


def _print_allocation(instance: Instance, allocation: Allocation) -> None:
    items = {pick.turn: pick.item for pick in allocation.picks}
    turns = Columns("Turn", "Agent", "Pick", numeric=(0,))
    for turn, agent in enumerate(instance.order, start=1):
        turns.add_row(str(turn), agent, items.get(turn, "(pass)"))
    bundles = Columns("Agent", "Bundle")
    for agent, bundle in allocation.bundles.items():
        bundles.add_row(agent, ", ".join(bundle) or "(nothing)")
    turns.print()
    say()
    bundles.print()
