"""`seqalloc simulate`: how the draft goes when everyone follows a ranking."""

from typing import Annotated

import typer

from seqalloc.base.errors import InputError
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.search_options import JsonOption
from seqalloc.cli.terminal import cell, console, print_json, say, table
from seqalloc.formats.common.names import ItemFinder
from seqalloc.model import simulation
from seqalloc.model.instance import Instance
from seqalloc.model.simulation import Allocation


@with_draft_options
def simulate(
    draft: DraftOptions,
    agent: Annotated[
        str | None,
        typer.Option(
            "--agent", metavar="NAME", help="An agent that reports all items, truthfully."
        ),
    ] = None,
    first: Annotated[
        list[str] | None,
        typer.Option(metavar="ITEM", help="An item that --agent ranks first. Repeat it, in order."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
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
    turns = table("Turn", "Agent", "Pick", numeric=(0,))
    for turn, agent in enumerate(instance.order, start=1):
        turns.add_row(cell(str(turn)), cell(agent), cell(items.get(turn, "(pass)")))
    bundles = table("Agent", "Bundle")
    for agent, bundle in allocation.bundles.items():
        bundles.add_row(cell(agent), cell(", ".join(bundle) or "(nothing)"))
    console().print(turns)
    say()
    console().print(bundles)
