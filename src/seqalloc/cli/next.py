"""`seqalloc next`: what to take, given the picks so far."""

import click

from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    agent_option,
    json_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, print_json, say
from seqalloc.model.results import briefly
from seqalloc.questions.planning.next_pick import run as advising
from seqalloc.questions.planning.next_pick.advice import Advice, percent
from seqalloc.questions.planning.plan.result import roughly
from seqalloc.questions.planning.plan.run import DEFAULT_TIME_LIMIT


@draft_command
@agent_option
@click.option(
    "--candidates", default=advising.DEFAULT_CANDIDATES, metavar="N", help="How many items to show."
)
@json_option
@time_limit_option(DEFAULT_TIME_LIMIT)
@threads_option
def command(
    draft: DraftOptions,
    agent: str,
    candidates: int,
    as_json: bool,
    time_limit: float,
    threads: int | None,
) -> None:
    """Advise on an agent's next pick, given the picks so far (--taken)."""
    instance = draft.load(agent)
    with progress_display() as progress, stop_on_interrupt() as stop:
        advice = advising.next_pick(
            instance,
            agent,
            candidates=candidates,
            time_limit=time_limit,
            seed=draft.seed,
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
        say(
            f"These are estimates, from {advice.samples:,} samples of the others. "
            "They take the projected values to be right."
        )
    if advice.stopped_by:
        say("The work was cut short, so better picks may have been missed.")


def _print_candidates(advice: Advice) -> None:
    there = [] if advice.on_turn else [f"There at turn {advice.turn}"]
    later = [f"Lasts to turn {advice.following_turn}"] if advice.following_turn else []
    grid = Columns("Item", "Value", "Final utility", *there, *later, numeric=(1, 2, 3, 4))
    for each in advice.candidates:
        chances = [None if advice.on_turn else each.chance_available, each.chance_to_last]
        grid.add_row(
            each.item + (f" ({each.group})" if each.group else ""),
            briefly(each.value),
            roughly(each.expected_utility),
            *(percent(chance) for chance in chances if chance is not None),
        )
    grid.print()
