"""`seqalloc next`: what to take, given the picks so far."""

from typing import Annotated

import typer

from seqalloc.base.numbers import show
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.plan import SeedOption
from seqalloc.cli.search_options import (
    AgentOption,
    JsonOption,
    ThreadsOption,
    TimeLimitOption,
    progress_display,
    stop_on_interrupt,
)
from seqalloc.cli.terminal import cell, console, print_json, say, table
from seqalloc.questions.planning.next_pick import run as advising
from seqalloc.questions.planning.next_pick.advice import Advice, percent
from seqalloc.questions.planning.plan.result import roughly
from seqalloc.questions.planning.plan.run import DEFAULT_TIME_LIMIT


@with_draft_options
def next_pick(
    draft: DraftOptions,
    agent: AgentOption,
    candidates: Annotated[
        int, typer.Option(metavar="N", help="How many items to show.")
    ] = advising.DEFAULT_CANDIDATES,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    seed: SeedOption = 0,
    threads: ThreadsOption = None,
) -> None:
    """Advise on an agent's next pick, given the picks so far (--taken)."""
    instance = draft.load(agent)
    with progress_display() as progress, stop_on_interrupt() as stop:
        advice = advising.next_pick(
            instance,
            agent,
            candidates=candidates,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            progress=progress,
            stop=stop,
        )
    if as_json:
        print_json(advice.to_dict())
        return
    say(advice.summary(), "bold")
    if advice.candidates:
        say()
        _print_candidates(advice)
        say()
    if advice.bundle:
        say(f"Held: {', '.join(advice.bundle)}")
    if advice.samples:
        say(f"These are estimates, from {advice.samples:,} samples of the others.")
    if advice.stopped_by:
        say("The work was cut short, so better picks may have been missed.")


def _print_candidates(advice: Advice) -> None:
    there = [] if advice.on_turn else [f"There at turn {advice.turn}"]
    later = [f"Lasts to turn {advice.following_turn}"] if advice.following_turn else []
    grid = table("Item", "Value", "Final utility", *there, *later, numeric=(1, 2, 3, 4))
    for each in advice.candidates:
        chances = [None if advice.on_turn else each.chance_available, each.chance_to_last]
        grid.add_row(
            cell(each.item + (f" ({each.group})" if each.group else "")),
            cell(show(each.value)),
            cell(roughly(each.expected_utility)),
            *(cell(percent(chance)) for chance in chances if chance is not None),
        )
    console().print(grid)
