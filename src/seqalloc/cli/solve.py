"""`seqalloc solve`: what to report, and what it gains."""

from pathlib import Path
from typing import Any

import click

from seqalloc.base.errors import InputError
from seqalloc.cli.advice import print_explanation, print_ranking, print_turns
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.lottery import note_one_lottery
from seqalloc.cli.progress import progress_display
from seqalloc.cli.search_options import (
    agent_option,
    json_option,
    memory_limit_option,
    ranking_output_option,
    stop_on_interrupt,
    threads_option,
    time_limit_option,
)
from seqalloc.cli.terminal import print_json, say_summary, tell
from seqalloc.formats.text.writing import write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.questions.solve import run as solving


@draft_command
@agent_option
@click.option("--method", default="auto", metavar="NAME", help=f"{', '.join(solving.METHODS)}.")
@click.option("--explain", "with_reasons", is_flag=True, help="Say who threatens each pick.")
@click.option("--better-than-truth", "first_gain", is_flag=True, help="Stop at the first gain.")
@ranking_output_option
@click.option("--report", type=PATH, metavar="FILE.html", help="Write a page with the draft board.")
@json_option
@time_limit_option()
@memory_limit_option
@threads_option
def command(
    draft: DraftOptions,
    agent: str,
    method: str,
    with_reasons: bool,
    first_gain: bool,
    output: Path | None,
    report: Path | None,
    as_json: bool,
    time_limit: float,
    memory_limit: int,
    threads: int | None,
) -> None:
    """Find the ranking that gets an agent the most, and prove that none does better."""
    if first_gain and method != "auto":
        raise InputError("--better-than-truth works only with method 'auto'", "drop --method")
    _check_outputs(draft, output, report)
    instance = draft.load(agent)
    note_one_lottery(draft, instance)
    with progress_display() as progress, stop_on_interrupt() as stop:
        limits: dict[str, Any] = {
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "threads": threads,
            "progress": progress,
            "stop": stop,
        }
        improvement = explanation = None
        if first_gain:
            from seqalloc.questions.better import better_than_truth

            improvement = better_than_truth(instance, agent, **limits)
            result = improvement.result
        else:
            result = solving.solve(instance, agent, method, **limits)
        if with_reasons:
            from seqalloc.questions.explain.run import explain

            limits["time_limit"] = max(0, time_limit - result.seconds)
            explanation = explain(instance, result, **limits)

    answer = improvement or result
    try:
        if as_json:
            extra = {"explanation": explanation.to_dict()} if explanation else {}
            print_json({**answer.to_dict(), **extra})
        else:
            say_summary(answer.summary())
            print_turns(instance, result)
            print_ranking(result.ranking, instance.truthful_ranking(result.agent))
            if explanation:
                print_explanation(instance, explanation)
    finally:  # a closed pipe must not lose the files, nor a failed write the answer
        _write_outputs(draft, instance, result, output, report)


def _check_outputs(draft: DraftOptions, output: Path | None, report: Path | None) -> None:
    """Refuse now what would otherwise fail after the search."""
    if output and report and output.resolve() == report.resolve():
        raise InputError("--output and --report name the same file", "give each its own")
    if output:
        draft.check_output(output)
    if report:
        draft.check_output(report)
        import seqalloc.report.pages  # noqa: F401 (refuses if the extra is missing)


def _write_outputs(
    draft: DraftOptions,
    instance: Instance,
    result: Result,
    output: Path | None,
    report: Path | None,
) -> None:
    if output:
        draft.write_ranking(output, result.ranking)
        tell(f"Wrote the ranking to {output}")
    if report:
        from seqalloc.report.pages import solve_page

        page = solve_page(instance, result, source=draft.files[0].name)
        write_atomically(report, page, draft.inputs)
        tell(f"Wrote the report to {report}")
