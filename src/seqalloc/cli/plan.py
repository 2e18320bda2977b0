"""`seqalloc plan`: what to report when the others' rankings, or the lottery, are not known."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import InputError, quote
from seqalloc.cli.draft_options import DraftOptions, draft_command
from seqalloc.cli.grids import print_grid
from seqalloc.cli.lottery import (
    before_lottery_option,
    before_the_lottery,
    note_one_lottery,
    priority_of,
)
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    agent_option,
    json_option,
    ranking_output_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import Columns, print_json, say, say_summary, tell
from seqalloc.formats.names import ItemFinder
from seqalloc.formats.options import malformed
from seqalloc.model.instance import Instance
from seqalloc.model.results import DRAFTERS
from seqalloc.questions.lottery.results import LotteryPlan
from seqalloc.questions.lottery.run import plan_before_lottery
from seqalloc.questions.planning.next_pick.advice import percent
from seqalloc.questions.planning.plan import run as planning
from seqalloc.questions.planning.plan.result import Plan, with_interval
from seqalloc.report.lottery import chances_grid

_RANKING_SHOWN = 30
_ITEM_AND_VALUE = re.compile(r"(?P<item>[^=]+)=\s*(?P<value>[-+]?\d+(\.\d+)?)\s*(,\s*|$)")


@draft_command
@agent_option
@before_lottery_option
@click.option(
    "--my-list",
    metavar="ITEM,...",
    help="Before the lottery: an agent's true list, even if new.",
)
@click.option("--my-values", metavar="ITEM=N,...", help="The same with values. Others are worth 0.")
@click.option("--like", metavar="AGENT", help="A new agent has this one's turns and priority.")
@ranking_output_option
@json_option
@time_limit_option(planning.DEFAULT_TIME_LIMIT)
@threads_option
def command(
    draft: DraftOptions,
    agent: str,
    before_lottery: bool,
    my_list: str | None,
    my_values: str | None,
    like: str | None,
    output: Path | None,
    as_json: bool,
    time_limit: float,
    threads: int | None,
) -> None:
    """Find a ranking that does well on average, against a market or before a lottery."""
    if output:
        draft.check_output(output)
    has_own_preferences = any(typed is not None for typed in (my_list, my_values, like))
    found: Plan | LotteryPlan
    if before_lottery:
        instance, order = before_the_lottery(draft, None if has_own_preferences else agent)
        own = _own_preferences(instance, my_list, my_values)
        priority = priority_of(draft, instance)
        with stop_on_interrupt() as stop:
            limits: dict[str, Any] = {"seed": draft.seed, "time_limit": time_limit, "stop": stop}
            found = plan_before_lottery(
                instance, agent, order, priority=priority, like=like, **own, **limits
            )
    elif has_own_preferences:
        raise InputError(
            "--my-list, --my-values and --like are for a plan before the lottery",
            "add --before-lottery, or put the agent's row in the file",
        )
    else:
        instance = draft.load(agent)
        found = _plan_for_one_order(draft, instance, agent, time_limit, threads)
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


def _plan_for_one_order(
    draft: DraftOptions, instance: Instance, agent: str, time_limit: float, threads: int | None
) -> Plan:
    note_one_lottery(draft, instance)
    with progress_display() as progress, stop_on_interrupt() as stop:
        return planning.plan(
            instance,
            agent,
            time_limit=time_limit,
            seed=draft.seed,
            threads=threads,
            progress=progress,
            stop=stop,
        )


def _own_preferences(
    instance: Instance, my_list: str | None, my_values: str | None
) -> dict[str, Any]:
    """The typed list and values, with the items' names as the draft has them."""
    finder, own = ItemFinder(instance.items), dict[str, Any]()
    if my_list is not None:
        own["my_list"] = [finder.find(name, "--my-list") for name in finder.split(my_list)]
    if my_values is not None:
        own["my_values"] = _typed_values(finder, my_values)
    return own


def _typed_values(finder: ItemFinder, typed: str) -> dict[str, Decimal]:
    values, position = {}, 0
    while position < len(typed):
        entry = _ITEM_AND_VALUE.match(typed, position)
        if entry is None:
            raise malformed("my_values", typed, "ITEM=5,ITEM=2.5")
        item = finder.find(entry["item"].strip(), "--my-values")
        if item in values:
            raise InputError(f"--my-values gives {quote(item)} twice", "keep one")
        values[item], position = Decimal(entry["value"]), entry.end()
    return values


def _print_plan(found: Plan | LotteryPlan) -> None:
    say_summary(found.summary())
    if isinstance(found, LotteryPlan):
        print_grid(chances_grid(found))
    else:
        if found.samples:
            _print_strategies(found)
        _print_likely_picks(found)
    say()
    more = len(found.ranking) - _RANKING_SHOWN
    rest = f", and {more:,} more, which --output FILE writes" if more > 0 else ""
    which = "this" if found.beats_truth else "the true"
    say(f"Report {which} ranking: {', '.join(found.ranking[:_RANKING_SHOWN])}{rest}")


def _print_likely_picks(found: Plan) -> None:
    if found.likely_picks:
        grid = Columns("Turn", "Likely picks", numeric=(0,))
        for turn, chances in found.likely_picks:
            picks = ", ".join(f"{item} ({percent(chance)})" for item, chance in chances.items())
            grid.add_row(str(turn), picks or "(pass)")
        say()
        grid.print()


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
        f"{group} {_range(least, most)}"
        for group, (least, most) in instance.limits[agent].items()
        if in_use is None or group in in_use
    ]
    if ranges:
        say(f"The list relies on these roster limits: {', '.join(ranges)}.")


def _range(least: int, most: int | None) -> str:
    if most is None:
        return f"{least}+"
    return f"{least}" if most == least else f"{least}-{most}"
