"""The built libraries, one for each module of kernels. None is run if it is stale or damaged."""

import ctypes
import json
import os
import re
import sys
import threading
import warnings
import zlib
from importlib.util import find_spec
from pathlib import Path

from seqalloc.base.errors import UncompiledWarning

PACKAGE = Path(__file__).resolve().parents[2]
BUILT = Path(__file__).with_name("built")
BUILDER = "seqalloc.engine.native.build"
NO_COMPILE = "SEQALLOC_NO_COMPILE"

_lock = threading.Lock()
_loaded: dict[str, ctypes.CDLL | None] = {}
_has_warned = threading.Event()


class _Unusable(Exception):
    """Why a library cannot be run, and how to mend that."""


def is_switched_off() -> bool:
    return os.environ.get(NO_COMPILE, "") not in ("", "0")


def kernel_modules() -> list[str]:
    return [
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        for path in sorted(PACKAGE.rglob("*.py"))
        if re.search(rb"\n@kernel\b", path.read_bytes())
    ]


def checksum(path: Path) -> int:
    return zlib.crc32(path.read_bytes())


def record_of(module: str) -> Path:
    """The file that names a module's library, and has the checksums of it and of its sources."""
    return BUILT / f"{module}.json"


def current(module: str) -> Path | None:
    """The module's library, if it is whole and was built from the present source."""
    try:
        record = json.loads(record_of(module).read_bytes())
        if all(checksum(PACKAGE / name) == built for name, built in record["checksums"].items()):
            return BUILT / str(record["library"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass
    return None


def load(module: str) -> ctypes.CDLL | None:
    """The module's library. Without one, its kernels run as plain Python, and a note says so."""
    with _lock:
        if module not in _loaded:
            try:
                _loaded[module] = _open(module, may_rebuild=_can_rebuild())
            except _Unusable as unusable:
                _loaded[module] = None
                _warn_once(str(unusable))
        return _loaded[module]


def why_uncompiled(*, may_rebuild: bool = False) -> str | None:
    """The cause and the remedy, if any kernel would run as plain Python."""
    try:
        for module in kernel_modules():
            _open(module, may_rebuild)
    except _Unusable as unusable:
        return str(unusable)
    return None


def prepare_for_workers() -> None:
    """Rebuild, or give the note, once here rather than in each worker process."""
    if reason := why_uncompiled(may_rebuild=_can_rebuild()):
        _warn_once(reason)


def _warn_once(reason: str) -> None:
    if not _has_warned.is_set():
        _has_warned.set()
        message = f"the search runs as plain Python, which is slow, as {reason}"
        warnings.warn(message, UncompiledWarning, stacklevel=1)


def _open(module: str, may_rebuild: bool) -> ctypes.CDLL:
    if is_switched_off():
        raise _Unusable(f"{NO_COMPILE} is set; unset it, and install seqalloc again if need be")
    library = current(module)
    if library is None and may_rebuild:
        library = _rebuilt(module)
    if library is None:
        raise _Unusable(_why_absent(module))
    try:
        return ctypes.CDLL(str(library))
    except OSError as error:
        cause = str(error).removeprefix(f"{library}: ")
        raise _Unusable(
            f"its compiled form in {BUILT} will not load ({cause}); "
            "install seqalloc again, on a disk from which programs may run"
        ) from None


def _why_absent(module: str) -> str:
    if record_of(module).exists():
        remedy = "run python tasks.py kernels" if _is_clone() else "install seqalloc again"
        return f"its compiled form is missing, damaged or out of date; {remedy}"
    return (
        "it was not compiled when seqalloc was installed; "
        f"install it from a wheel, or again without {NO_COMPILE} (see docs/install.md)"
    )


def _is_clone() -> bool:
    return (PACKAGE.parents[1] / "hatch_build.py").exists()


def _can_rebuild() -> bool:
    """Only a developer's clone is rebuilt on use: a user would wait minutes past a time limit."""
    return _is_clone() and find_spec("numba") is not None


def _rebuilt(module: str) -> Path:
    import subprocess

    print("seqalloc: the compiled search is out of date; rebuilding it", file=sys.stderr)
    command = [sys.executable, "-m", BUILDER, module]
    built = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if library := current(module):
        return library
    last_line = built.stderr.strip().rpartition("\n")[2]
    raise _Unusable(
        f"rebuilding {module} failed ({last_line}); run python tasks.py kernels to see why"
    )
