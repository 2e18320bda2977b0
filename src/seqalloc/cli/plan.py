"""`seqalloc plan`: what to report when the others' rankings are not known."""

from pathlib import Path

from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    agent_option,
    json_option,
    ranking_output_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, print_json, say, tell
from seqalloc.model.instance import Instance
from seqalloc.model.results import DRAFTERS
from seqalloc.questions.planning.next_pick.advice import percent
from seqalloc.questions.planning.plan import run as planning
from seqalloc.questions.planning.plan.result import Plan, with_interval

_RANKING_SHOWN = 30


@draft_command
@agent_option
@ranking_output_option
@json_option
@time_limit_option(planning.DEFAULT_TIME_LIMIT)
@threads_option
def command(
    draft: DraftOptions,
    agent: str,
    output: Path | None,
    as_json: bool,
    time_limit: float,
    threads: int | None,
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
            seed=draft.seed,
            threads=threads,
            progress=progress,
            stop=stop,
        )
    try:
        if as_json:
            print_json(found.to_dict())
        else:
            _print_plan(found)
            _print_limits(instance, found.agent)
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
        grid = Columns("Turn", "Likely picks", numeric=(0,))
        for turn, chances in found.likely_picks:
            picks = ", ".join(f"{item} ({percent(chance)})" for item, chance in chances.items())
            grid.add_row(str(turn), picks or "(pass)")
        say()
        grid.print()
    say()
    more = len(found.ranking) - _RANKING_SHOWN
    rest = f", and {more:,} more, which --output FILE writes" if more > 0 else ""
    which = "this" if found.beats_truth else "the true"
    say(f"Report {which} ranking: {', '.join(found.ranking[:_RANKING_SHOWN])}{rest}")


def _print_strategies(found: Plan) -> None:
    strategies = {
        "Clairvoyant, at most" if found.unproved else "Clairvoyant": found.clairvoyant,
        "This plan": found.planned if found.beats_truth else None,
        "The market's order": found.market,
        **{DRAFTERS[name].capitalize(): each for name, each in found.baselines.items()},
        "The truth": found.truthful,
    }
    grid = Columns("Strategy", "Expected utility (95% interval)", numeric=(1,))
    for name, estimate in strategies.items():
        if estimate:
            grid.add_row(name, with_interval(estimate))
    say()
    grid.print()


def _print_limits(instance: Instance, agent: str) -> None:
    """A list cannot see its roster, so an autodrafter needs these too."""
    if agent not in instance.limits:
        return
    in_use = (
        {group for slot in instance.lineup.slots for group in slot} if instance.lineup else None
    )
    ranges = [
        f"{group} {least}{'+' if most is None else '' if most == least else f'-{most}'}"
        for group, (least, most) in instance.limits[agent].items()
        if in_use is None or group in in_use
    ]
    if ranges:
        say(f"The list relies on these roster limits: {', '.join(ranges)}.")
