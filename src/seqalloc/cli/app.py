"""The `seqalloc` command: its subcommands, and how refusals and notes reach the user."""

import io
import sys
import warnings
from typing import Annotated

import typer

from seqalloc.cli.audit import audit
from seqalloc.cli.convert import convert
from seqalloc.cli.next import next_pick
from seqalloc.cli.plan import plan
from seqalloc.cli.reach import reach
from seqalloc.cli.serve import serve
from seqalloc.cli.simulate import simulate
from seqalloc.cli.solve import solve
from seqalloc.cli.study import study
from seqalloc.cli.terminal import say, tell
from seqalloc.model.errors import InputError, InputWarning

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"seqalloc {version('seqalloc')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """What to report in a draft, and how much anyone can gain by not telling the truth."""


app.command()(solve)
app.command()(simulate)
app.command()(reach)
app.command()(plan)
app.command("next")(next_pick)
app.command()(audit)
app.command()(study)
app.command()(convert)
app.command()(serve)


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Always ends in SystemExit: 0 for an answer, 2 for refused input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
        try:
            app(arguments, prog_name="seqalloc")
        except InputError as error:
            tell(f"error: {error}")
            sys.exit(2)
