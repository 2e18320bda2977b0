"""`seqalloc equilibrium`."""

from typing import Any

import click

from seqalloc.base.numbers import show
from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    json_option,
    memory_limit_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, listed, print_json, say, say_summary
from seqalloc.questions.equilibria.result import Equilibrium
from seqalloc.questions.equilibria.run import KINDS, equilibrium
from seqalloc.report.phrases import signed


@draft_command
@click.option("--kind", default="bluff", metavar="KIND", help=f"{' (default) or '.join(KINDS)}.")
@json_option
@time_limit_option(text="The most for all the work.")
@memory_limit_option
@threads_option
def command(draft: DraftOptions, kind: str, as_json: bool, **limits: Any) -> None:
    """Show what happens when every agent plays strategically."""
    instance = draft.load()
    with progress_display() as progress, stop_on_interrupt() as stop:
        found = equilibrium(instance, kind, progress=progress, stop=stop, **limits)
    if as_json:
        print_json(found.to_dict())
        return
    say_summary(found.summary())
    _print_outcome(found)
    if found.rankings is not None:
        picked = dict.fromkeys(pick.item for pick in found.truthful.allocation.picks)
        say()
        say(f"All report {listed(picked)}, then the rest in their own order.")
    for best in found.deviations:
        held = found.bundles[best.agent]
        say(
            f"Agent {best.agent} gets {show(best.utility)} by ranking {listed(best.bundle)} first, "
            f"and so wins {listed(item for item in best.bundle if item not in held)}."
        )


def _print_outcome(found: Equilibrium) -> None:
    headers = "Agent", "Truthful", "Utility", "Change", "Bundle", "No longer gets"
    grid = Columns(*headers, numeric=(1, 2, 3))
    for agent, change in found.changes.items():
        bundle = set(found.bundles[agent])
        lost = [item for item in found.truthful.allocation.bundles[agent] if item not in bundle]
        grid.add_row(
            agent,
            show(found.truthful.utilities[agent]),
            show(found.utilities[agent]),
            signed(change),
            listed(found.bundles[agent]),
            listed(lost) if lost else "",
        )
    say()
    grid.print()
