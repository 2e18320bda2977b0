"""The `seqalloc` command: its subcommands, and how refusals and notes reach the user."""

import atexit
import gc
import importlib
import io
import sys
import warnings
from typing import Annotated

import typer

from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import InputError, InputWarning, naming_flags
from seqalloc.cli.terminal import say, tell

# Each is a module of this package, with the function that runs it.
COMMANDS = {
    "solve": "solve",
    "simulate": "simulate",
    "reach": "reach",
    "plan": "plan",
    "next": "next_pick",
    "audit": "audit",
    "study": "study",
    "convert": "convert",
    "serve": "serve",
}


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"seqalloc {version('seqalloc')}")
        raise typer.Exit


def _root(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """What to report in a draft, and how much anyone can gain by not telling the truth."""


def _app(arguments: list[str]) -> typer.Typer:
    """Only the command that is asked for is imported, as start-up is most of a quick solve."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        with collector_paused():
            module = importlib.import_module(f"seqalloc.cli.{name}")
        app.command(name)(getattr(module, COMMANDS[name]))
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Always ends in SystemExit: 0 for an answer, 2 for refused input."""
    if arguments is None:
        arguments = sys.argv[1:]
        atexit.register(gc.freeze)  # spares a last search for cycles through all of Numba
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), naming_flags():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
        try:
            _app(arguments)(arguments, prog_name="seqalloc")
        except InputError as error:
            tell(f"error: {error}")
            sys.exit(2)
