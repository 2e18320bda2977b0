"""`seqalloc reach`: can an agent get all of some items?"""

import click

from seqalloc.cli.advice import print_ranking
from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    agent_option,
    json_option,
    memory_limit_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import print_json, say
from seqalloc.formats.names import ItemFinder
from seqalloc.questions import reach as reaching


@draft_command
@agent_option
@click.option(
    "--item",
    "items",
    multiple=True,
    required=True,
    metavar="ITEM",
    help="A wanted item. Repeat it for more.",
)
@json_option
@time_limit_option()
@memory_limit_option
@threads_option
def command(
    draft: DraftOptions,
    agent: str,
    items: tuple[str, ...],
    as_json: bool,
    time_limit: float,
    memory_limit: int,
    threads: int | None,
) -> None:
    """Say whether some ranking gets an agent all the wanted items, and if not, why."""
    instance = draft.load(agent)
    finder = ItemFinder(instance.items)
    wanted = [finder.find(item, "--item") for item in items]
    with progress_display() as progress, stop_on_interrupt() as stop:
        answer = reaching.reach(
            instance,
            agent,
            wanted,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            progress=progress,
            stop=stop,
        )
    if as_json:
        print_json(answer.to_dict())
        return
    say(answer.summary(), "bold")
    if answer.ranking is not None:
        print_ranking(answer.ranking, instance.truthful_ranking(answer.agent))
        return
    say("An attempt to get them loses:")
    for loss in answer.lost:
        say(f"  {loss.item}: {loss.reason}")
