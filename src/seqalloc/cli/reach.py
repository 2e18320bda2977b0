"""`seqalloc reach`: can an agent get all of some items?"""

from typing import Annotated

import typer

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT
from seqalloc.cli.advice import print_ranking
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.search_options import (
    AgentOption,
    JsonOption,
    MemoryLimitOption,
    ThreadsOption,
    TimeLimitOption,
    progress_display,
    stop_on_interrupt,
)
from seqalloc.cli.terminal import print_json, say
from seqalloc.formats.common.names import ItemFinder
from seqalloc.questions import reach as reaching


@with_draft_options
def reach(
    draft: DraftOptions,
    agent: AgentOption,
    items: Annotated[
        list[str], typer.Option("--item", metavar="ITEM", help="A wanted item. Repeat it for more.")
    ],
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = DEFAULT_MEMORY_LIMIT,
    threads: ThreadsOption = None,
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
