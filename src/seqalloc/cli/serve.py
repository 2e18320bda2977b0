"""`seqalloc serve`: follow a live draft on a page."""

import re
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from seqalloc.base.errors import InputError, quote
from seqalloc.base.extras import require
from seqalloc.cli.draft_options import (
    PATH,
    DraftOptions,
    draft_command,
)
from seqalloc.cli.terminal import say, tell
from seqalloc.formats.text.source import read_source

if TYPE_CHECKING:
    from seqalloc.web.league import Setup

DEFAULT_PORT = 8642
_OLDEST_PYDANTIC = (2, 7)


@partial(draft_command, needs_file=False)
@click.option("--agent", metavar="NAME", help="Your seat. Default: ask.")
@click.option(
    "--save",
    type=PATH,
    metavar="FILE.json",
    help="Where the draft is kept. Default: NAME.draft.json, here.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"0 for any. Default: {DEFAULT_PORT}, if it is free.",
)
def command(draft: DraftOptions, agent: str | None, save: Path | None, port: int | None) -> None:
    """Follow a live draft on a page, with advice after every pick. Run it again to resume."""
    _require_libraries()
    from seqalloc.web import server
    from seqalloc.web.room import Room
    from seqalloc.web.store import Store

    typed, path = _setup_and_place(draft, agent, save)
    with (
        closing(Store(path)) as store,
        server.listen(DEFAULT_PORT if port is None else port, or_any=port is None) as listener,
    ):
        room = Room(store, typed)
        live = room.state.draft
        if live and agent not in (None, live.agent):
            raise store.refusal(
                f"this draft advises seat {quote(live.agent)}",
                "leave out --agent, and change the seat under League on the page",
            )
        for note in room.state.notes:
            tell(f"note: {note}")
        made = len(live.chosen_turns) if live else 0
        tell(f"Saving each pick in {path}" + (f", which has {made} so far" if made else ""))
        say(f"Open http://{server.HOST}:{listener.getsockname()[1]}/ (Ctrl-C stops the server)")
        server.run(room, listener)


def _require_libraries() -> None:
    require("serve", "fastapi", "starlette", "pydantic", "uvicorn", "filelock")
    from pydantic import VERSION

    if tuple(map(int, re.findall(r"[0-9]+", VERSION)[:2])) < _OLDEST_PYDANTIC:
        oldest = "{}.{}".format(*_OLDEST_PYDANTIC)
        raise InputError(
            f"this needs pydantic {oldest} or later, and {VERSION} is installed",
            f"run pip install 'pydantic>={oldest}'",
        )


def _setup_and_place(
    draft: DraftOptions, agent: str | None, save: Path | None
) -> tuple["Setup", Path]:
    """What the command asks for, and where to save it. A saved draft, given alone, is resumed."""
    from seqalloc.web.league import Setup
    from seqalloc.web.store import origin_path

    typed = _typed_setup(draft, agent)
    first = draft.files[0] if draft.files else None
    is_saved = first and origin_path(first.resolve()).is_file()
    is_alone = len(draft.files) == 1 and typed.options.keys() <= {"agent"}
    if first and is_saved and is_alone and (save or first).resolve() == first.resolve():
        return Setup(), first
    stem = first.stem if first and first.name != "-" else "seqalloc"
    path = save or Path(f"{stem}.draft.json")
    if path.suffix.lower() != ".json":
        raise InputError("the draft is saved as JSON", "end the name with .json", file=str(path))
    draft.check_output(path)
    draft.check_output(origin_path(path))
    return typed, path


def _typed_setup(draft: DraftOptions, agent: str | None) -> "Setup":
    from seqalloc.web.league import FILE_OPTIONS, League, Setup, Upload

    def upload(path: Path) -> Upload:
        source = read_source(path)
        return Upload(name=Path(source.name).name, data=source.data)

    options = {**draft.typed, "agent": agent, "order": draft.order}
    files = {name: upload(options.pop(name)) for name in FILE_OPTIONS if name in options}
    setup = Setup(files=list(map(upload, draft.files)), league=League(**options), **files)
    if setup.options and not setup.files:
        raise InputError("the draft's options need a FILE", "give one, or set them on the page")
    return setup
