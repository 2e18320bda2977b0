"""`load` and `save`: from files and options to an Instance, and back."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seqalloc.formats import preflib, seating
from seqalloc.formats.content import Content
from seqalloc.formats.instance_json import read_json, write_json
from seqalloc.formats.options import Options
from seqalloc.formats.source import read_source
from seqalloc.formats.writing import PathName, write_atomically
from seqalloc.model.errors import InputError
from seqalloc.model.instance import Instance


def load(path: Any, *more: Any, **options: Any) -> Instance:
    """Read a draft."""
    chosen = Options(**options)
    source = read_source(path)
    text = source.text(chosen.encoding)
    with _blaming(Content(source.name, {})):
        if not text.strip():
            raise InputError("the file is empty", "give a draft")
        if source.suffix[1:] in preflib.KINDS:
            content = preflib.read_preflib(source.name, text, source.suffix)
        else:
            content = read_json(source.name, text)
    with _blaming(content):
        profile = seating.without_turns(content.arguments)
    arguments = {**content.arguments, **seating.seating(content.arguments, profile, chosen)}
    with _blaming(content):
        instance = Instance(**arguments)
    return instance.with_scoring(chosen.values) if chosen.values else instance


@contextmanager
def _blaming(content: Content) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.file = content.file
        error.line = error.line or content.line_of(error.key)
        raise


def save(instance: Instance, path: PathName) -> None:
    """Write a draft atomically."""
    write_atomically(Path(path), write_json(instance))
