"""The instance format: a JSON object whose keys are the arguments of Instance."""

import inspect
from dataclasses import replace
from functools import partial

from seqalloc.base.errors import InputError, quote, unknown
from seqalloc.formats.content import Content, blaming
from seqalloc.formats.documents import fairpyx
from seqalloc.formats.text import json_text
from seqalloc.model.instance import Instance

VERSION = 3
KEYS = ("format", *inspect.signature(Instance).parameters)


def read_json(file: str, text: str) -> Content:
    data = json_text.parse(text)
    if not isinstance(data, dict):
        raise InputError("the JSON is not an object", 'write {"order": ..., "rankings": ...}')
    line_of = partial(json_text.line_of, text)
    if "valuations" in data and not {"format", "order", "rankings", "values"} & data.keys():
        with blaming(file, line_of):
            content = fairpyx.read_fairpyx(file, data)
        return replace(content, line_of=lambda key: line_of(fairpyx.key_in_file(key)))
    version = data.pop("format", VERSION)
    if type(version) is int and version > VERSION:
        raise InputError(
            f"the file has format {quote(version)}, and this release reads up to {VERSION}",
            "upgrade seqalloc",
            line=line_of(("format",)),
        )
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        raise InputError(
            f"unknown format {quote(version)}", f"write 1 to {VERSION}", line=line_of(("format",))
        )
    for name in data:
        if name not in KEYS:
            error = unknown("key", name, KEYS)
            raise InputError(error.cause, error.remedy, line=line_of((name,)))
    return Content(
        file, {name: entry for name, entry in data.items() if entry is not None}, line_of
    )


def write_json(instance: Instance) -> str:
    """In the lowest format that holds the draft, so that older releases read all they can."""
    return json_text.dumps({"format": _lowest_format(instance), **instance.to_dict()})


def _lowest_format(instance: Instance) -> int:
    if instance.shared_seats or instance.minimum_sizes or instance.cancelled or instance.withdrawn:
        return 3
    has_weighted_slots = instance.lineup is not None and not instance.lineup.is_plain
    if has_weighted_slots or instance.eligible or instance.my_limits:
        return 2
    return 1
