"""Build the libraries that are out of date: `python -m seqalloc.engine.native.build [MODULE]`."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from seqalloc.engine.native import libraries
from seqalloc.engine.native.libraries import BUILT, PACKAGE, checksum
from seqalloc.engine.native.targets import BuildTarget, host_target, write_library

# These are loaded with every kernel, but what a library computes does not depend on them.
_NO_SOURCES = (
    "seqalloc.base",
    "seqalloc.base.errors",
    "seqalloc.base.shells",
    "seqalloc.base.version",
    "seqalloc.engine.native.libraries",
    "seqalloc.engine.native.targets",
    "seqalloc.engine.native.uncompiled",
)


def build_all() -> None:
    _build_apart(name for name in libraries.kernel_modules() if not libraries.current(name))


def shipped_files() -> list[Path]:
    """The libraries that are up to date, and their records."""
    files = []
    for module in libraries.kernel_modules():
        if library := libraries.current(module):
            files += [library, libraries.record_of(module)]
    return files


def build_for(target: BuildTarget, folder: Path) -> None:
    """Write another platform's libraries and records to `folder`, from this one's compilation."""
    modules = libraries.kernel_modules()
    _build_apart(name for name in modules if not _has_current_bitcode(name))
    for module in modules:
        built = json.loads(libraries.record_of(module).read_bytes())
        del built["checksums"][_name_in_package(BUILT / built["library"])]
        _store(module, _bitcode_of(module).read_bytes(), built["checksums"], target, folder)


def _build_apart(modules: Iterable[str]) -> None:
    """On all cores, each module in a process of its own."""
    modules = sorted(modules, key=_import_count, reverse=True)
    if modules and find_spec("numba") is None:
        raise ModuleNotFoundError("compiling the kernels needs Numba, which is not installed")
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *sys.path])}

    def run_builder(module: str) -> None:
        command = [sys.executable, "-m", libraries.BUILDER, module]
        subprocess.run(command, env=environment, check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(run_builder, modules))


def _import_count(module: str) -> int:
    """A module that imports much takes long, and so should start first."""
    source = PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")
    return source.read_bytes().count(b"\nfrom seqalloc")


def _bitcode_of(module: str) -> Path:
    return BUILT / f"{module}.bc"


def _has_current_bitcode(module: str) -> bool:
    if not (libraries.current(module) and _bitcode_of(module).exists()):
        return False
    record = json.loads(libraries.record_of(module).read_bytes())
    return bool(record.get("bitcode") == checksum(_bitcode_of(module)))


def _name_in_package(path: Path) -> str:
    return path.resolve().relative_to(PACKAGE).as_posix()


def build(module: str) -> None:
    """Needs a fresh process, in which the modules loaded are those that the kernels depend on."""
    target = host_target()
    baseline = "x86-64" if target.cpu == "x86_64" else "generic"
    os.environ.update(NUMBA_CPU_NAME=baseline, NUMBA_CPU_FEATURES="")
    from seqalloc.engine.native import compiler

    importlib.import_module(module)
    sources = {
        _name_in_package(Path(loaded.__file__)): checksum(Path(loaded.__file__))
        for name, loaded in sys.modules.items()
        if name.startswith("seqalloc.") and name not in _NO_SOURCES and loaded.__file__
    }
    bitcode = compiler.optimised_bitcode(_unwrap_kernels(module))
    BUILT.mkdir(exist_ok=True)
    _bitcode_of(module).write_bytes(bitcode)
    _store(module, bitcode, sources, target, BUILT)


def _unwrap_kernels(module: str) -> list[Callable[..., Any]]:
    """Make every kernel a plain function, which other kernels can call. Return the module's own."""
    from seqalloc.engine.native.declare import Kernel

    own = []
    for name, loaded in list(sys.modules.items()):
        if not name.startswith("seqalloc."):
            continue
        for key, value in vars(loaded).items():
            if isinstance(value, Kernel):
                setattr(loaded, key, value.in_python)
                if name == module and value.__module__ == module:
                    own.append(value.in_python)
    return own


def _store(
    module: str, bitcode: bytes, sources: dict[str, int], target: BuildTarget, folder: Path
) -> None:
    """Each file arrives in one step, and the record last, so that builds may run side by side."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        library = Path(scratch, f"{module}{target.suffix}")
        write_library(bitcode, target, library)
        checksums = {**sources, _name_in_package(BUILT / library.name): checksum(library)}
        contents = {
            "library": library.name,
            "checksums": checksums,
            "bitcode": checksum(_bitcode_of(module)),
        }
        record = Path(scratch, libraries.record_of(module).name)
        record.write_text(json.dumps(contents))
        for finished in (library, record):
            finished.replace(folder / finished.name)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        build(sys.argv[1])
    else:
        try:
            build_all()
        except (ModuleNotFoundError, subprocess.CalledProcessError) as error:
            sys.exit(str(error))
