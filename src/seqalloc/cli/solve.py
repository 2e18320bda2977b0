"""`seqalloc solve`: what to report, and what it gains."""

from pathlib import Path
from typing import Annotated, Any

import typer

from seqalloc.base.budget import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT
from seqalloc.base.errors import InputError
from seqalloc.cli.advice import print_explanation, print_ranking, print_turns
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.search_options import (
    AgentOption,
    JsonOption,
    MemoryLimitOption,
    RankingOutputOption,
    ThreadsOption,
    TimeLimitOption,
    progress_display,
    stop_on_interrupt,
)
from seqalloc.cli.terminal import print_json, say, tell
from seqalloc.formats.common.writing import write_atomically
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.questions import solve as solving
from seqalloc.questions.better import better_than_truth
from seqalloc.questions.explain import explain


@with_draft_options
def solve(
    draft: DraftOptions,
    agent: AgentOption,
    method: Annotated[
        str, typer.Option("--method", metavar="NAME", help=f"One of {', '.join(solving.METHODS)}.")
    ] = "auto",
    with_reasons: Annotated[
        bool, typer.Option("--explain", help="Say who threatens each pick, and what can wait.")
    ] = False,
    first_gain: Annotated[
        bool, typer.Option("--better-than-truth", help="Stop at the first gain over the truth.")
    ] = False,
    output: RankingOutputOption = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with the draft board.")
    ] = None,
    as_json: JsonOption = False,
    time_limit: TimeLimitOption = DEFAULT_TIME_LIMIT,
    memory_limit: MemoryLimitOption = DEFAULT_MEMORY_LIMIT,
    threads: ThreadsOption = None,
) -> None:
    """Find the ranking that gets an agent the most, and prove that none does better."""
    if first_gain and method != "auto":
        raise InputError("--better-than-truth works only with method 'auto'", "drop --method")
    _check_outputs(draft, output, report)
    instance = draft.load(agent)
    with progress_display() as progress, stop_on_interrupt() as stop:
        limits: dict[str, Any] = {
            "time_limit": time_limit,
            "memory_limit": memory_limit,
            "threads": threads,
            "progress": progress,
            "stop": stop,
        }
        improvement = better_than_truth(instance, agent, **limits) if first_gain else None
        result = (
            improvement.result if improvement else solving.solve(instance, agent, method, **limits)
        )
        limits["time_limit"] = max(0, time_limit - result.seconds)
        explanation = explain(instance, result, **limits) if with_reasons else None

    answer = improvement or result
    try:
        if as_json:
            extra = {"explanation": explanation.to_dict()} if explanation else {}
            print_json({**answer.to_dict(), **extra})
        else:
            _print_summary(answer.summary())
            print_turns(instance, result)
            print_ranking(result.ranking, instance.truthful_ranking(result.agent))
            if explanation:
                print_explanation(instance, explanation)
    finally:  # a closed pipe must not lose the files, nor a failed write the answer
        _write_outputs(draft, instance, result, output, report)


def _print_summary(summary: str) -> None:
    gain, _, proof = summary.rpartition("\n")
    say(gain, "bold")
    say(proof)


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
