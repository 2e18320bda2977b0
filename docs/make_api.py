"""Write docs/api.md from the docstrings: `python docs/make_api.py`."""

import dataclasses
import inspect
import re
from functools import cached_property
from pathlib import Path

import seqalloc
import seqalloc.paper

PAGE = Path(__file__).with_name("api.md")
TOP = """# API reference

`python docs/make_api.py` writes this page from the docstrings. Start with
[the Python guide](python.md).
"""


def call_of(name: str, function: object) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def text_of(documented: object) -> str:
    text = re.sub(r"(?m)^>>> .*(\n.+)*", "```pycon\n\\g<0>\n```", inspect.getdoc(documented) or "")
    prose, title, options = text.partition("Options:\n")
    return prose + title + re.sub(r"(?m)^(\w+):", r"- `\1`:", options)


def members_of(kind: type) -> list[str]:
    is_record = dataclasses.is_dataclass(kind)
    names = (
        [f.name for f in dataclasses.fields(kind)] if is_record else getattr(kind, "_fields", [])
    )
    fields = [f"`{name}`" for name in names if not name.startswith("_")]
    lines = [f"- Fields: {', '.join(fields)}"] if fields else []
    for name, member in inspect.getmembers(kind):
        is_method = inspect.isfunction(member)
        if not name.startswith("_") and (
            is_method or isinstance(member, property | cached_property)
        ):
            gist = " ".join((inspect.getdoc(member) or "").partition("\n\n")[0].split())
            lines.append(f"- `{call_of(name, member) if is_method else name}` {gist}".rstrip())
    return lines


def entry_of(name: str, public: object) -> str:
    is_class = inspect.isclass(public)
    parts = [f"### {name}"]
    if not is_class or public is seqalloc.Instance:
        parts.append(f"`{call_of(name, public)}`")
    parts.append(text_of(public))
    parts.append("\n".join(members_of(public)) if is_class else "")
    return "\n\n".join(filter(None, parts)) + "\n"


def page() -> str:
    parts = [TOP]
    for module in seqalloc, seqalloc.paper:
        parts.append(f"## {module.__name__}\n")
        names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
        parts += [entry_of(name, getattr(module, name)) for name in names]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
