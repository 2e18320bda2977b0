"""The built libraries, one for each module of kernels. None is run if it is stale or damaged."""

import ctypes
import json
import threading
import zlib
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
BUILT = Path(__file__).with_name("built")

_lock = threading.Lock()
_loaded: dict[str, ctypes.CDLL] = {}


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


def load(module: str) -> ctypes.CDLL:
    with _lock:
        if module not in _loaded:
            _loaded[module] = ctypes.CDLL(str(current(module) or _rebuilt(module)))
        return _loaded[module]


def _rebuilt(module: str) -> Path:
    import subprocess
    import sys

    from seqalloc.base.errors import InputError

    print("seqalloc: the compiled search is out of date; rebuilding it", file=sys.stderr)
    command = [sys.executable, "-m", "seqalloc.engine.native.build", module]
    built = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if library := current(module):
        return library
    reason = built.stderr.strip().rpartition("\n")[2]
    raise InputError(
        f"the compiled search is out of date or damaged, and was not rebuilt ({reason})",
        "install seqalloc again, or in a clone run make kernels",
    )
