"""The bytes of an input, read once and within a limit, and the text that they hold."""

import codecs
import io
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO, Any

from seqalloc.base.errors import InputError, flag, note, quote
from seqalloc.base.labelled import is_keyed

MAX_FILE_BYTES = 256 * 2**20

Readable = str | os.PathLike[str] | IO[Any]

# UTF-32 goes first, as its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# In order of preference, where several fit equally well.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = (
    "cp1251",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "cp874",
)
_LINE_END = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True)
class Source:
    """An input's name, for messages, and its content."""

    name: str
    data: bytes
    header_line: int | None = None
    """For a table made of a DataFrame: 1, or 0 if it has no header."""

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    def decode(self, encoding: str | None = None) -> tuple[str, str]:
        """The text, and its encoding. A byte-order mark stays, as the first character."""
        marked = next((name for mark, name in _MARKS.items() if self.data.startswith(mark)), None)
        encoding = marked or encoding or self._unmarked_encoding()
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {quote(encoding)}", "try utf-8 or cp1252") from None
        except UnicodeError as error:
            before = self.data[: getattr(error, "start", 0)].decode("latin-1")
            raise InputError(
                f"the text is not valid {encoding}",
                f"save the file as UTF-8, or name its encoding with {flag('encoding')}",
                file=self.name,
                line=line_at(before, len(before)),
            ) from None
        if "\0" in text:
            raise InputError(
                "this is not a text file", "give JSON, PrefLib, CSV or xlsx", file=self.name
            )
        return text, encoding

    def text(self, encoding: str | None = None) -> str:
        return self.decode(encoding)[0].lstrip("\ufeff").removesuffix("\x1a")

    def _unmarked_encoding(self) -> str:
        head = self.data[:4096]
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 8 > 4 * min(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        if self.data.isascii() or b"\0" in self.data:
            return "utf-8"
        text = self.data.decode("utf-8", "surrogateescape")
        invalid = len(self.data) - len(text.encode("utf-8", "ignore"))
        valid = len(self.data) - len(self.data.decode("ascii", "ignore")) - invalid
        # Valid sequences seldom arise by chance: with so many, this is UTF-8, if damaged.
        return "utf-8" if valid >= 2 * invalid else self._code_page()

    def _code_page(self) -> str:
        lines = [line for line in self.data.splitlines() if not line.isascii()]
        sample = b"\n".join(dict.fromkeys(lines[:2000]))[:100_000]
        page = _other_script(sample) or min(_LATIN_PAGES, key=lambda page: _oddities(sample, page))
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", sample.decode(page, "replace"))
        note(
            f"{self.name} is not UTF-8 and was read as {page}, which gives "
            f"{quote(word[0] if word else '')}; if that is wrong, use {flag('encoding')}"
        )
        return page


def _other_script(sample: bytes) -> str | None:
    """Statistics of letters tell scripts apart well, though not a few accents in Latin text."""
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}", sample):
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*_OTHER_PAGES, *_LATIN_PAGES], threshold=0.5).best()
    return best.encoding if best and best.encoding in _OTHER_PAGES else None


def _oddities(sample: bytes, page: str) -> int:
    """How often a reading puts a symbol, a dash or a capital where a word would have none."""
    text = f" {sample.decode(page, 'replace')} "
    count = 0
    for found in re.finditer(r"[^\0-\x7f]", text):
        before, mark, after = list(text[found.start() - 1 : found.end() + 1])
        if mark.isalpha():
            count += mark in "Ÿƒˆªº" or (mark.isupper() and before.islower())
        elif mark in "‘“”–—\xa0«»®™…°":
            count += before.isalpha() and (after.isalpha() or after in "–—")
        elif mark not in "’´":
            count += before.isalpha() or after.isalpha()
    return count


def read_source(readable: Readable | Source) -> Source:
    """Read a path, `-` for standard input, or an open file, or a DataFrame."""
    if isinstance(readable, Source):
        return readable
    header_line = None
    if isinstance(readable, str | os.PathLike):
        name = "standard input" if os.fspath(readable) == "-" else os.fspath(readable)
        data = _read_path(readable, name)
    elif hasattr(readable, "columns") and hasattr(readable, "to_csv"):
        name, (data, header_line) = "the DataFrame", _frame_text(readable)
    elif hasattr(readable, "write_csv"):  # Polars
        name, data, header_line = "the DataFrame", readable.write_csv(), 1
    elif hasattr(readable, "read"):
        name, data = str(getattr(readable, "name", "the input")), readable.read(MAX_FILE_BYTES + 1)
    else:
        raise InputError(f"{quote(readable)} is not a file", "give a path, or use Instance(...)")
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(name)
    return Source(
        name, data.encode("utf-8", "replace") if isinstance(data, str) else data, header_line
    )


def _read_path(path: str | os.PathLike[str], name: str) -> bytes | str:
    try:
        if os.fspath(path) == "-":
            return getattr(sys.stdin, "buffer", sys.stdin).read(MAX_FILE_BYTES + 1)
        if Path(path).stat().st_size > MAX_FILE_BYTES:
            raise _too_large(name)
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", "check the path", file=name) from None


def _frame_text(frame: Any) -> tuple[str, int]:
    """A pandas DataFrame as CSV, without the labels that pandas made up, and its header's line."""
    if frame.columns.nlevels > 1 or frame.index.nlevels > 1:
        raise InputError("the DataFrame has labels of several levels", "flatten them")
    has_index, titles = is_keyed(frame), frame.columns.tolist()
    if titles != list(range(len(titles))):
        return str(frame.to_csv(index=has_index)), 1
    header = has_index and [str(title + 1) for title in titles]
    return str(frame.to_csv(index=has_index, header=header)), int(has_index)


def _too_large(name: str) -> InputError:
    limit = f"{MAX_FILE_BYTES // 2**20} MiB"
    return InputError(f"the file is over the limit of {limit}", "cut it down", file=name)


def split_lines(text: str) -> list[str]:
    """Lines as an editor counts them; `str.splitlines` also breaks at form feeds and the like."""
    return _LINE_END.split(text)


def line_at(text: str, offset: int) -> int:
    return len(_LINE_END.findall(text, 0, offset)) + 1


def lines_with_ends(text: str) -> list[str]:
    return io.StringIO(text, newline="").readlines()
