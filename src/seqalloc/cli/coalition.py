"""`seqalloc coalition`."""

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
from seqalloc.questions.equilibria.coalition import coalition


@draft_command
@click.option(
    "--agent", "members", multiple=True, required=True, metavar="NAME", help="A member. Repeat it."
)
@json_option
@time_limit_option()
@memory_limit_option
@threads_option
def command(draft: DraftOptions, members: tuple[str, ...], as_json: bool, **limits: Any) -> None:
    """Find the most that a group gets by planning and trading."""
    instance = draft.load()
    with progress_display() as progress, stop_on_interrupt() as stop:
        found = coalition(instance, members, progress=progress, stop=stop, **limits)
    if as_json:
        print_json(found.to_dict())
        return
    say_summary(found.summary())
    grid = Columns("Member", "Utility", "Picks", "Ends with", numeric=(1,))
    for member, bundle in found.bundles.items():
        picks = listed(found.allocation.bundles[member])
        grid.add_row(member, show(found.utilities[member]), picks, listed(bundle))
    say()
    grid.print()
    say()
    how = "its picks first, then the rest in their true order" if found.gain else "the truth"
    say(f"Each member reports {how}.")
