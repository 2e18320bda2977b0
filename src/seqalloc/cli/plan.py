"""`seqalloc plan`: what to report when the others' rankings are not known."""

from typing import Annotated

import typer

from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.search_options import (
    AgentOption,
    JsonOption,
    RankingOutputOption,
    ThreadsOption,
    TimeLimitOption,
    progress_display,
    stop_on_interrupt,
)
from seqalloc.cli.terminal import cell, console, print_json, say, table, tell
from seqalloc.questions.planning.next_pick.advice import percent
from seqalloc.questions.planning.plan import run as planning
from seqalloc.questions.planning.plan.result import Plan, with_interval

_RANKING_SHOWN = 30

SeedOption = Annotated[int, typer.Option(metavar="N", help="Chooses the samples.")]


@with_draft_options
def plan(
    draft: DraftOptions,
    agent: AgentOption,
    output: RankingOutputOption = None,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = planning.DEFAULT_TIME_LIMIT,
    seed: SeedOption = 0,
    threads: ThreadsOption = None,
) -> None:
    """Find a ranking that does well on average, when only the market is known of the others."""
    if output:
        draft.check_output(output)
    instance = draft.load(agent)
    with progress_display() as progress, stop_on_interrupt() as stop:
        found = planning.plan(
            instance,
            agent,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            progress=progress,
            stop=stop,
        )
    try:
        if as_json:
            print_json(found.to_dict())
        else:
            _print_plan(found)
    finally:  # a closed pipe must not lose the file, nor a failed write the answer
        if output:
            draft.write_ranking(output, found.ranking)
            tell(f"Wrote the ranking to {output}")


def _print_plan(found: Plan) -> None:
    for number, line in enumerate(found.summary().split("\n")):
        say(line, "" if number else "bold")
    if found.samples:
        _print_strategies(found)
    if found.likely_picks:
        grid = table("Turn", "Likely picks", numeric=(0,))
        for turn, chances in found.likely_picks:
            picks = ", ".join(f"{item} ({percent(chance)})" for item, chance in chances.items())
            grid.add_row(cell(str(turn)), cell(picks or "(pass)"))
        say()
        console().print(grid)
    say()
    more = len(found.ranking) - _RANKING_SHOWN
    rest = f", and {more:,} more, which --output FILE writes" if more > 0 else ""
    which = "this" if found.beats_truth else "the true"
    say(f"Report {which} ranking: {', '.join(found.ranking[:_RANKING_SHOWN])}{rest}")


def _print_strategies(found: Plan) -> None:
    strategies = {
        "Clairvoyant, at most" if found.unproved else "Clairvoyant": found.clairvoyant,
        "This plan": found.planned if found.beats_truth else None,
        "The truth": found.truthful,
        "The market's order": found.market,
    }
    grid = table("Strategy", "Expected utility (95% interval)", numeric=(1,))
    for name, estimate in strategies.items():
        if estimate:
            grid.add_row(cell(name), cell(with_interval(estimate)))
    say()
    console().print(grid)
