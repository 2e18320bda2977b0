"""`seqalloc convert`."""

import sys
from pathlib import Path

import click

from seqalloc.base.text import safe
from seqalloc.cli.draft_options import PATH, DraftOptions, draft_command
from seqalloc.cli.terminal import tell
from seqalloc.formats.files import FORMATS, format_of, text_of
from seqalloc.formats.text.writing import write_atomically


@draft_command
@click.option("--output", "-o", type=PATH, metavar="FILE", help="Default: standard output.")
@click.option(
    "--to", metavar="FORMAT", help=f"{', '.join(FORMATS)}. Default: by the output's name, or json."
)
@click.option("--agent", metavar="NAME", help="The agent whose values a table's points are.")
def command(draft: DraftOptions, output: Path | None, to: str | None, agent: str | None) -> None:
    """Write the input, with the options applied, as JSON, as PrefLib or for fairpyx."""
    chosen = to.lower().lstrip(".") if to else format_of(output or "")
    if output:
        draft.check_output(output)
    instance = draft.load(agent)
    text = text_of(instance, chosen, output.name if output else f"draft.{chosen}")
    if output:
        write_atomically(output, text, draft.inputs)
        tell(f"wrote {output}: {len(instance.agents):,} agents, {len(instance.items):,} items")
    elif sys.stdout.isatty():
        print(*map(safe, text.split("\n")), sep="\n", end="")
    else:
        sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
