"""`load` and `save`: from files and options to an Instance, and back."""

import inspect
from pathlib import Path
from typing import Any, Unpack, cast

from seqalloc.base.checks import as_mapping
from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import InputError, flag, minor_notes_last, note, unknown
from seqalloc.base.labelled import as_pandas, is_keyed
from seqalloc.formats.building import build
from seqalloc.formats.documents.fairpyx import to_fairpyx
from seqalloc.formats.documents.instance_json import write_json
from seqalloc.formats.options import OPTIONS, Options
from seqalloc.formats.reading import read_content
from seqalloc.formats.text import json_text
from seqalloc.formats.text.source import Source, read_source
from seqalloc.formats.text.writing import PathName, write_atomically
from seqalloc.model.instance import Instance, require_instance

FORMATS = ("json", "fairpyx", "soc", "soi", "toc", "toi")
_SEQUENCES = ("agents", "order", "lineup", "clash", "taken")  # a Series lists these in its cells


def load(path: Any, *more: Any, **options: Unpack[Options]) -> Instance:
    """Read a draft from JSON, PrefLib or tables, as docs/files.md describes.

    Each input is a path, `-` for standard input, an open file, a DataFrame or an instance of
    preflibtools. Several tables are joined by name. The options are those of the commands
    (docs/options.md), with `_` for `-`, and a list or a dict where one is repeated. What had to be
    assumed is said in an `InputWarning`.

    >>> import io
    >>> table = io.StringIO("Player,Pos,ADP,Points\\nOak,RB,1,90\\nElm,QB,2.5,120\\nAsh,RB,3,70")
    >>> draft = load(table, agents=2, order="snake", rounds=1, agent=2, limit="QB=0-1")
    >>> draft.ranking_of("1"), draft.ranking_of("2")
    (('Oak', 'Elm', 'Ash'), ('Elm', 'Oak', 'Ash'))
    """
    if strange := options.keys() - OPTIONS.keys():
        raise TypeError(f"load() got an {unknown('argument', min(strange), OPTIONS)}")
    options = cast(Options, {name: _plain(name, value) for name, value in options.items()})
    inputs = [*path, *more] if isinstance(path, list | tuple) else [path, *more]
    if not inputs:
        raise InputError("there is no input", "give a file")
    sources = list(map(_source, inputs))
    with collector_paused(), minor_notes_last():
        return build(read_content(sources, options), options)


def _source(readable: Any) -> Source:
    if not hasattr(readable, "alternatives_name"):
        return read_source(readable)
    from seqalloc.formats.documents.preflib_writing import preflibtools_source

    return preflibtools_source(readable)


def _plain(name: str, option: Any) -> Any:
    """An array as a list, a Series as a dict by its labels, and a pass as it would be typed."""
    if OPTIONS[name].kind == "file":
        is_read_often = name == "layout" and option is not None
        return read_source(option) if is_read_often else option
    if (labelled := as_pandas(option)) is not None:
        if labelled.ndim == 2 and name != "clash":
            raise InputError(f"{flag(name)} is a DataFrame", "give a dict, a list or a Series")
        is_by_label = is_keyed(labelled) and name not in _SEQUENCES
        option = as_mapping(labelled, flag(name), ()) if is_by_label else labelled.to_numpy()
    if getattr(option, "ndim", 0):
        option = option.tolist()
    if name == "taken" and isinstance(option, list | tuple):
        return ["-" if pick is None else pick for pick in option]
    return option


def _show_options() -> None:
    """Editors read the options from the annotation, and `help` from here."""
    path, more, _ = inspect.signature(load).parameters.values()
    named = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in OPTIONS
    ]
    vars(load)["__signature__"] = inspect.Signature(
        [path, more, *named], return_annotation=Instance
    )
    lines = (f"\n    {name}: {option.help}" for name, option in OPTIONS.items())
    load.__doc__ = f"{(load.__doc__ or '').rstrip()}\n\n    Options:\n{''.join(lines)}\n"


_show_options()


def save(instance: Instance, path: PathName) -> None:
    """Write a draft atomically: as PrefLib if the name ends as PrefLib's do, else as JSON."""
    require_instance(instance)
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
    from seqalloc.formats.documents.preflib_writing import write_preflib

    text = write_preflib(instance, name, format)
    lost = [key for key in instance.to_dict() if key not in ("items", "agents", "rankings")]
    if instance.agents != tuple(str(seat + 1) for seat in range(len(instance.agents))):
        lost.append("the agents' names")
    if lost:
        note(f"PrefLib holds rankings alone, so this was left out: {', '.join(lost)}")
    return text
