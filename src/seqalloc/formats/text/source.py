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
_HEAD_BYTES = 4096
_LEAST_SHARE_OF_ZEROS = 1 / 8  # of the bytes: a quarter of the characters are ASCII
_MOST_SHARE_OF_STRAY_ZEROS = 1 / 32
_VALID_PER_DAMAGED_BYTE = 2  # valid UTF-8 seldom arises by chance
_SAMPLE_LINES = 2000  # ample to tell code pages apart, and quick
_SAMPLE_BYTES = 100_000
_MOST_MESS = 0.5  # on charset-normalizer's scale; a table of names is messier than prose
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
        if utf_16 := _unmarked_utf_16(self.data[:_HEAD_BYTES]):
            return utf_16
        if self.data.isascii() or b"\0" in self.data:
            return "utf-8"
        text = self.data.decode("utf-8", "surrogateescape")
        invalid = len(self.data) - len(text.encode("utf-8", "ignore"))
        valid = len(self.data) - len(self.data.decode("ascii", "ignore")) - invalid
        return "utf-8" if valid >= _VALID_PER_DAMAGED_BYTE * invalid else self._code_page()

    def _code_page(self) -> str:
        lines = [line for line in self.data.splitlines() if not line.isascii()]
        sample = b"\n".join(dict.fromkeys(lines[:_SAMPLE_LINES]))[:_SAMPLE_BYTES]
        page = _other_script(sample) or min(_LATIN_PAGES, key=lambda page: _oddities(sample, page))
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", sample.decode(page, "replace"))
        note(
            f"{self.name} is not UTF-8 and was read as {page}, which gives "
            f"{quote(word[0] if word else '')}; if that is wrong, use {flag('encoding')}"
        )
        return page


def _unmarked_utf_16(head: bytes) -> str | None:
    """In UTF-16, each ASCII character has a zero byte, always on the same side."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    has_many_zeros = max(even, odd) > _LEAST_SHARE_OF_ZEROS * len(head)
    are_on_one_side = min(even, odd) < _MOST_SHARE_OF_STRAY_ZEROS * len(head)
    if not (has_many_zeros and are_on_one_side):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _other_script(sample: bytes) -> str | None:
    """Statistics of letters tell scripts apart well, though not a few accents in Latin text."""
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}", sample):
        return None
    from charset_normalizer import from_bytes

    pages = [*_OTHER_PAGES, *_LATIN_PAGES]
    best = from_bytes(sample, cp_isolation=pages, threshold=_MOST_MESS).best()
    return best.encoding if best and best.encoding in _OTHER_PAGES else None


def _oddities(sample: bytes, page: str) -> int:
    """How often a reading puts a symbol, a dash or a capital where a word would have none."""
    text = f" {sample.decode(page, 'replace')} "
    count = 0
    for found in re.finditer(r"[^\0-\x7f]", text):
        before, mark, after = list(text[found.start() - 1 : found.end() + 1])
        if _is_odd(before, mark, after):
            count += 1
    return count


def _is_odd(before: str, mark: str, after: str) -> bool:
    if mark in "’´":  # apostrophes
        return False
    if mark in "Ÿƒˆªº":  # letters that names hardly have
        return True
    if mark.isalpha():
        return mark.isupper() and before.islower()
    if mark in "‘“”–—\xa0«»®™…°":  # these may touch a word, but not split one
        return before.isalpha() and (after.isalpha() or after in "–—")
    return before.isalpha() or after.isalpha()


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
        remedy = "check the path"
        if isinstance(error, PermissionError) and os.path.isfile(path):  # noqa: PTH113
            remedy = "close it if it is open in Excel or another program, or check who may read it"
        raise InputError(f"cannot read it: {error.strerror}", remedy, file=name) from None


def _frame_text(frame: Any) -> tuple[str, int]:
    """A pandas DataFrame as CSV, without the labels that pandas made up, and its header's line."""
    if frame.columns.nlevels > 1 or frame.index.nlevels > 1:
        raise InputError("the DataFrame has labels of several levels", "flatten them")
    has_index, titles = is_keyed(frame), frame.columns.tolist()
    if titles != list(range(len(titles))):
        return str(frame.to_csv(index=has_index)), 1
    if not has_index:
        return str(frame.to_csv(index=False, header=False)), 0
    return str(frame.to_csv(header=[str(title + 1) for title in titles])), 1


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
