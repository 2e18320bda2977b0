"""The files and options that a draft starts from, as they are sent and as they are kept."""

import base64
import hashlib
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, create_model

from seqalloc.base.errors import InputError, collected_notes, naming_flags
from seqalloc.base.sizes import check_size
from seqalloc.formats.common.options import OPTIONS
from seqalloc.formats.common.source import Source
from seqalloc.formats.files import load
from seqalloc.model.instance import Instance

MAX_FILES = 32
MAX_ITEMS_SHOWN = 50_000
MAX_TURNS_SHOWN = 20_000


def _from_base64(data: object) -> object:
    return base64.b64decode(data, validate=True) if isinstance(data, str) else data


class Message(BaseModel):
    """JSON with no keys but those declared."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Upload(Message):
    """A file's content. Its name is only shown, and never opened."""

    name: str
    data: Annotated[
        bytes,
        BeforeValidator(_from_base64),
        PlainSerializer(lambda data: base64.b64encode(data).decode(), when_used="json"),
    ]

    @property
    def source(self) -> Source:
        return Source(self.name, self.data)


_TYPES: dict[str, Any] = {
    "text": (str | None, None),
    "list": (list[str] | str | None, None),
    "int": (int | None, None),
    "float": (float | None, None),
    "switch": (bool, False),
}

if TYPE_CHECKING:

    class League(Message):
        def __init__(self, **options: Any) -> None: ...
        def __getattr__(self, name: str) -> Any: ...

else:
    League = create_model(
        "League",
        __base__=Message,
        __doc__="The options of `seqalloc.load`, without those that name a file.",
        **{name: _TYPES[option.kind] for name, option in OPTIONS.items() if option.kind != "file"},
    )


class Setup(Message):
    files: list[Upload] = Field(default=[], max_length=MAX_FILES)
    aliases: Upload | None = None
    taken_file: Upload | None = None
    league: League = League()

    @property
    def sources(self) -> list[Source]:
        return [upload.source for upload in self.files]

    @property
    def options(self) -> dict[str, Any]:
        """The options of `seqalloc.load` that are set."""
        named = {"aliases": self.aliases, "taken_file": self.taken_file}
        files = {name: upload.source for name, upload in named.items() if upload}
        return {**self.league.model_dump(exclude_defaults=True), **files}

    def over(self, earlier: "Setup") -> "Setup":
        """This setup, with the earlier one's files if it brings none."""
        files = self if self.files else earlier
        return Setup(
            files=files.files,
            aliases=self.aliases or files.aliases,
            taken_file=self.taken_file or files.taken_file,
            league=self.league,
        )

    def digests(self) -> list[str]:
        """One for the files' content, then one for the options, each only if there are any."""
        parts = [
            [upload.data for upload in self.files],
            sorted(
                (name, getattr(option, "data", option)) for name, option in self.options.items()
            ),
        ]
        return [hashlib.sha256(ascii(part).encode()).hexdigest() for part in parts if part]

    def load(self) -> tuple[Instance, list[str]]:
        """The draft, and what was assumed in reading it."""
        if not self.files:
            raise InputError("there is no file yet", "choose one")
        with collected_notes() as notes, naming_flags():
            instance = load(*self.sources, **self.options)
        check_size("items on the page", len(instance.items), MAX_ITEMS_SHOWN)
        check_size("turns on the page", len(instance.order), MAX_TURNS_SHOWN)
        return instance, list(dict.fromkeys(notes))
