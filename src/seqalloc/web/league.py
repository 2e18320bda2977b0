"""The files and options that a draft starts from, as they are sent and as they are kept."""

import base64
import hashlib
import secrets
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, cast

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, create_model

from seqalloc.base.collector import collector_paused
from seqalloc.base.errors import InputError, collected_notes, flag, minor_notes_last, some
from seqalloc.base.sizes import check_size
from seqalloc.formats.building import build
from seqalloc.formats.options import OPTIONS, Options
from seqalloc.formats.reading import read_content
from seqalloc.formats.text.source import Source
from seqalloc.model.instance import Instance
from seqalloc.model.lottery import random_order_name

MAX_FILES = 32
MAX_ITEMS_SHOWN = 50_000
MAX_TURNS_SHOWN = 20_000
_MOST_SEATS_NAMED = 20
_ONCE_SINGLE = ("shape", "sheet", "encoding", "decimal")


def _from_base64(data: object) -> object:
    return base64.b64decode(data, validate=True) if isinstance(data, str) else data


def _as_digested(name: str, value: Any) -> object:
    """Saved drafts hold digests from when some options could not be repeated."""
    if isinstance(value, Source):
        return value.data
    if name in _ONCE_SINGLE and isinstance(value, list) and len(value) == 1:
        return value[0]
    return value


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

FILE_OPTIONS = [name for name, option in OPTIONS.items() if option.kind == "file"]

if TYPE_CHECKING:

    class League(Message):
        def __init__(self, **options: Any) -> None: ...
        def __getattr__(self, name: str) -> Any: ...

    class _FileOptions(Message): ...

else:
    League = create_model(
        "League",
        __base__=Message,
        __doc__="The options of `seqalloc.load`, without those that name a file.",
        **{name: _TYPES[option.kind] for name, option in OPTIONS.items() if option.kind != "file"},
    )
    _FileOptions = create_model(
        "_FileOptions", __base__=Message, **dict.fromkeys(FILE_OPTIONS, (Upload | None, None))
    )


class Setup(_FileOptions):
    files: list[Upload] = Field(default=[], max_length=MAX_FILES)
    league: League = League()

    @property
    def sources(self) -> list[Source]:
        if not self.files:
            raise InputError("there is no file yet", "choose one")
        return [upload.source for upload in self.files]

    @property
    def file_options(self) -> dict[str, Upload]:
        return {name: upload for name in FILE_OPTIONS if (upload := getattr(self, name))}

    @property
    def options(self) -> Options:
        """The options of `seqalloc.load` that are set."""
        files = {name: upload.source for name, upload in self.file_options.items()}
        return cast(Options, {**self.league.model_dump(exclude_defaults=True), **files})

    def over(self, earlier: "Setup") -> "Setup":
        """This setup, with the earlier one's files if it brings none."""
        base = self if self.files else earlier
        named = {**base.file_options, **self.file_options}
        return Setup(files=base.files, league=self.league, **named)

    @property
    def is_lottery(self) -> bool:
        return bool(random_order_name(self.league.order or ""))

    def seeded(self, seed: int | None = None) -> "Setup":
        """A random order needs a seed, or each reading of the setup would draw it anew."""
        if not self.is_lottery or self.league.seed is not None:
            return self
        drawn = secrets.randbelow(10**6) if seed is None else seed
        return self.model_copy(update={"league": self.league.model_copy(update={"seed": drawn})})

    def digests(self) -> list[str]:
        """One for the files' content, then one for the options, each only if there are any."""
        parts = [
            [upload.data for upload in self.files],
            sorted((name, _as_digested(name, value)) for name, value in self.options.items()),
        ]
        return [hashlib.sha256(ascii(part).encode()).hexdigest() for part in parts if part]

    def load(self) -> "Loaded":
        """As `seqalloc.load`, but `my_limits` stay soft, as no real pick is bound by them."""
        with collected_notes() as notes, collector_paused(), minor_notes_last():
            content = read_content(self.sources, self.options)
            instance = build(content, self.options, soft_limits=True)
        check_size("items on the page", len(instance.items), MAX_ITEMS_SHOWN)
        check_size("turns on the page", len(instance.order), MAX_TURNS_SHOWN)
        if self.is_lottery:
            first = some(dict.fromkeys(instance.order), most=_MOST_SEATS_NAMED)
            notes.insert(0, f"the lottery, with {flag('seed', self.league.seed)}, drew {first}")
        has_points = bool(content.arguments.get("points") or content.arguments.get("values"))
        return Loaded(instance, tuple(notes), ItemFacts(content.teams, content.ids, has_points))


class ItemFacts(NamedTuple):
    """What the files say of the items, and an instance has no place for."""

    teams: Mapping[str, str] = MappingProxyType({})
    ids: Mapping[str, str] = MappingProxyType({})
    has_points: bool = True


class Loaded(NamedTuple):
    """The draft, and what was assumed in reading it."""

    instance: Instance
    notes: tuple[str, ...]
    facts: ItemFacts
