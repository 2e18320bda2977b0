"""`seqalloc convert`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from seqalloc.base.text import safe
from seqalloc.cli.draft_options import DraftOptions, with_draft_options
from seqalloc.cli.terminal import tell
from seqalloc.formats.common.writing import write_atomically
from seqalloc.formats.files import FORMATS, format_of, text_of


@with_draft_options
def convert(
    draft: DraftOptions,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: standard output."),
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT", help=f"{', '.join(FORMATS)}. Default: by the output's name, or json."
        ),
    ] = None,
    agent: Annotated[
        str | None, typer.Option(metavar="A", help="The agent whose values a table's points are.")
    ] = None,
) -> None:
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
