"""Build a wheel for each platform into dist/, on one Linux machine, and check them."""

import ast
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lief
from packaging.metadata import Metadata

from seqalloc.base.version import __version__
from seqalloc.engine.native.libraries import checksum, kernel_modules
from seqalloc.engine.native.targets import EXPORT_PREFIX, WHEEL_TARGETS, BuildTarget

PROJECT = Path(__file__).resolve().parents[1]

_MEMORY = {"memcpy", "memmove", "memset"}
# What every system of the kind has, and where. On Linux no library is named.
_SYSTEM_SYMBOLS = {
    "linux": _MEMORY,
    "macos": {*_MEMORY, "bzero", "memset_pattern16", "chkstk_darwin", "dyld_stub_binder"},
    "windows": {*_MEMORY, "chkstk"},
}
_SYSTEM_LIBRARIES = {
    "linux": set(),
    "macos": {"/usr/lib/libSystem.B.dylib"},
    "windows": {"ntdll.dll"},
}
_LINKERS_OWN_EXPORTS = {"mh_dylib_header", "dso_handle"}
_FORMATS = {"linux": lief.ELF.Binary, "macos": lief.MachO.Binary, "windows": lief.PE.Binary}
_CPUS = {"x86_64": lief.Header.ARCHITECTURES.X86_64, "aarch64": lief.Header.ARCHITECTURES.ARM64}


def wheel_for(platform: str) -> Path:
    return PROJECT / "dist" / f"seqalloc-{__version__}-py3-none-{platform}.whl"


def build(platform: str) -> None:
    """The first build compiles whatever is out of date, and the others only link."""
    wheel_for(platform).unlink(missing_ok=True)
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target", "wheel"],
        env={**os.environ, "SEQALLOC_WHEEL_PLATFORM": platform},
        cwd=PROJECT,
        check=True,
    )


def faults_of(wheel: Path, platform: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
        yield from _metadata_faults(next(Path(folder).glob("*.dist-info")), platform)
        for module in kernel_modules():
            for fault in _module_faults(Path(folder), module, platform):
                yield f"{module}: {fault}"
    if WHEEL_TARGETS[platform].system == "linux":
        yield from _manylinux_faults(wheel, platform)


def _metadata_faults(folder: Path, platform: str) -> Iterator[str]:
    Metadata.from_email((folder / "METADATA").read_bytes(), validate=True)  # as PyPI does
    lines = (folder / "WHEEL").read_text().splitlines()
    for line in (f"Tag: py3-none-{platform}", "Root-Is-Purelib: false"):
        if line not in lines:
            yield f"WHEEL lacks {line!r}"


def _manylinux_faults(wheel: Path, platform: str) -> Iterator[str]:
    command = [sys.executable, "-m", "auditwheel", "show", "--json", wheel]
    found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    if _oldest_system(found["overall_tag"]) > _oldest_system(platform):
        yield f"auditwheel allows only {found['overall_tag']}"


def _oldest_system(platform: str) -> tuple[int, int]:
    """The version of glibc or of macOS in a tag."""
    _, major, minor, *_ = platform.split("_")
    return int(major), int(minor)


def _module_faults(root: Path, module: str, platform: str) -> Iterator[str]:
    package, target = root / "seqalloc", WHEEL_TARGETS[platform]
    built = package / "engine/native/built"
    record = json.loads((built / f"{module}.json").read_bytes())
    for name, expected in record["checksums"].items():
        if checksum(package / name) != expected:
            yield f"{name} is not as its record says"

    library = lief.parse(built / record["library"])
    if not _is_for(library, target):
        yield "it is for another platform"
        return
    source = root.joinpath(*module.split(".")).with_suffix(".py")
    exports = _names(library.exported_functions) - _LINKERS_OWN_EXPORTS
    if exports != {EXPORT_PREFIX + name for name in _kernels_in(source)}:
        yield f"it exports {sorted(exports)}"
    if missing := _undefined_symbols(library) - _SYSTEM_SYMBOLS[target.system]:
        yield f"it needs the symbols {sorted(missing)}"
    needed = set(library.abstract.libraries) - {f"@rpath/{record['library']}"}
    if missing := needed - _SYSTEM_LIBRARIES[target.system]:
        yield f"it needs the libraries {sorted(missing)}"
    if target.system == "macos":
        yield from _macos_faults(library, platform)


def _macos_faults(library: Any, platform: str) -> Iterator[str]:
    oldest = tuple(library.build_version.minos[:2])
    if oldest > _oldest_system(platform):
        yield f"it needs macOS {oldest}"
    if WHEEL_TARGETS[platform].cpu == "aarch64" and not library.has_code_signature:
        yield "it has no signature, without which Apple's CPUs run nothing"


def _is_for(library: Any, target: BuildTarget) -> bool:
    if not isinstance(library, _FORMATS[target.system]):
        return False
    return bool(library.abstract.header.architecture == _CPUS[target.cpu])


def _undefined_symbols(library: Any) -> set[str]:
    if isinstance(library, lief.PE.Binary):
        return _names(library.imported_functions)
    if isinstance(library, lief.ELF.Binary):  # linked alone, it cannot tell functions from data
        return _names(symbol for symbol in library.dynamic_symbols if symbol.shndx == 0) - {""}
    return _names(library.imported_symbols)


def _names(symbols: Any) -> set[str]:
    """Without the underscores that each platform puts first."""
    return {symbol.name.lstrip("_") for symbol in symbols}


def _kernels_in(source: Path) -> list[str]:
    return [
        node.name
        for node in ast.parse(source.read_bytes()).body
        if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list)
    ]


def main() -> None:
    lief.logging.disable()
    for platform in WHEEL_TARGETS:
        build(platform)
        wheel = wheel_for(platform)
        if faults := list(faults_of(wheel, platform)):
            wheel.unlink()
            sys.exit("\n".join([f"{wheel.name} is not fit to ship:", *faults]))


if __name__ == "__main__":
    main()
