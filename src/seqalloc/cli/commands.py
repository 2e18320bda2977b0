"""The subcommands. Only the one that is asked for is imported."""

import importlib
import io
import sys
import warnings

import click

from seqalloc.base.errors import InputError, InputWarning, naming_flags, unknown
from seqalloc.base.version import __version__
from seqalloc.cli.terminal import say, tell

# Each is a module of this package that has a `command`.
COMMANDS = (
    "solve",
    "simulate",
    "reach",
    "plan",
    "next",
    "audit",
    "equilibrium",
    "coalition",
    "study",
    "inspect",
    "convert",
    "serve",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(str(unknown("command", cmd_name, COMMANDS)))
        found: click.Command = importlib.import_module(f"seqalloc.cli.{cmd_name}").command
        found.name = cmd_name
        return found


def _show_version(context: click.Context, _: click.Parameter, is_asked: bool) -> None:
    if not is_asked:
        return
    from seqalloc.engine.native.libraries import why_uncompiled

    reason = why_uncompiled()
    say(f"seqalloc {__version__}")
    say(f"kernels: plain Python, as {reason}" if reason else "kernels: compiled")
    context.exit()


@click.group(cls=_Commands, context_settings={"max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the search is compiled.",
)
def _seqalloc() -> None:
    """What to report in a draft, and how much anyone can gain by not telling the truth."""


def run(arguments: list[str]) -> int:
    """The exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), naming_flags():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
        try:
            with _seqalloc.make_context("seqalloc", list(arguments)) as context:
                _seqalloc.invoke(context)
        except click.exceptions.Exit as end:
            return end.exit_code
        except click.ClickException as error:
            error.show()
            return 2
        except InputError as error:
            tell(f"error: {error}")
            return 2
    return 0
