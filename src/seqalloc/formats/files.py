"""`load` and `save`: from files and options to an Instance, and back."""

from pathlib import Path
from typing import Any, Unpack

from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import InputError, minor_notes_last, note, unknown
from seqalloc.formats.building import build
from seqalloc.formats.common import json_text
from seqalloc.formats.common.options import OPTIONS, Options
from seqalloc.formats.common.source import read_source
from seqalloc.formats.common.writing import PathName, write_atomically
from seqalloc.formats.documents import preflib
from seqalloc.formats.documents.fairpyx import to_fairpyx
from seqalloc.formats.documents.instance_json import write_json
from seqalloc.formats.reading import read_content
from seqalloc.model.instance import Instance

FORMATS = ("json", "fairpyx", "soc", "soi", "toc", "toi")


def load(path: Any, *more: Any, **options: Unpack[Options]) -> Instance:
    """Read a draft from JSON, PrefLib or tables, as docs/files.md describes.

    Each input is a path, `-` for standard input, an open file or a DataFrame. Several tables of
    items are joined by name. The options are those of the commands (docs/options.md), with `_` for
    `-` and a list where one is repeated. What had to be assumed is said in an `InputWarning`.

    >>> import io
    >>> table = io.StringIO("Player,Pos,ADP,Points\\nOak,RB,1,90\\nElm,QB,2.5,120\\nAsh,RB,3,70")
    >>> draft = load(table, agents=2, order="snake", rounds=1, agent=2, limit="QB=0-1")
    >>> draft.ranking_of("1"), draft.ranking_of("2")
    (('Oak', 'Elm', 'Ash'), ('Elm', 'Oak', 'Ash'))
    """
    if strange := options.keys() - OPTIONS.keys():
        raise TypeError(f"load() got an {unknown('argument', min(strange), OPTIONS)}")
    inputs = [*path, *more] if isinstance(path, list | tuple) else [path, *more]
    if not inputs:
        raise InputError("there is no input", "give a file")
    sources = [read_source(each) for each in inputs]
    with collector_paused(), minor_notes_last():
        return build(read_content(sources, options), options)


def save(instance: Instance, path: PathName) -> None:
    """Write a draft atomically: as PrefLib if the name ends as PrefLib's do, else as JSON."""
    write_atomically(path, text_of(instance, format_of(path), Path(path).name))


def format_of(path: PathName) -> str:
    suffix = Path(path).suffix.lower()[1:]
    if suffix in ("cat", "csv", "tsv"):
        raise InputError(f"a draft cannot be written as .{suffix}", "write .json, .soc or .soi")
    return suffix if suffix in FORMATS else "json"


def text_of(instance: Instance, format: str, name: str) -> str:
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    if format == "json":
        return write_json(instance)
    if format == "fairpyx":
        return json_text.dumps(to_fairpyx(instance))
    text = preflib.write_preflib(instance, name, format)
    lost = [key for key in instance.to_dict() if key not in ("items", "agents", "rankings")]
    if instance.agents != tuple(str(seat + 1) for seat in range(len(instance.agents))):
        lost.append("the agents' names")
    if lost:
        note(f"PrefLib holds rankings alone, so this was left out: {', '.join(lost)}")
    return text
