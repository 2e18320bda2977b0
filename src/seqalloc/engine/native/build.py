"""Build the libraries that are out of date: `python -m seqalloc.engine.native.build [MODULE]`."""

import importlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from seqalloc.engine.native import libraries
from seqalloc.engine.native.libraries import BUILT, PACKAGE, checksum

_NAME = "seqalloc.engine.native.build"


def kernel_modules() -> list[str]:
    """Those with the most source beside them first, as they take longest."""
    paths = [
        path
        for path in sorted(PACKAGE.rglob("*.py"))
        if re.search(rb"^@kernel\b", path.read_bytes(), re.MULTILINE)
    ]
    paths.sort(key=lambda path: -path.read_bytes().count(b"\nfrom seqalloc"))
    return [".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) for path in paths]


def has_linker() -> bool:
    """Without one, the build needs the ziglang package, which links for every platform."""
    return sys.platform == "linux" and shutil.which("ld") is not None


def build_all() -> list[Path]:
    """Build on all cores, each module in a process of its own. Returns the files to ship."""
    modules = kernel_modules()
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *sys.path])}

    def build_apart(module: str) -> None:
        subprocess.run([sys.executable, "-m", _NAME, module], env=environment, check=True)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(build_apart, (name for name in modules if not libraries.current(name))))
    built = filter(None, map(libraries.current, modules))
    return [*built, *map(libraries.record_of, modules)]


def build(module: str) -> None:
    """Needs a fresh process, in which the modules loaded are those that the kernels depend on."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    os.environ.update(NUMBA_CPU_NAME="x86-64" if is_x86 else "generic", NUMBA_CPU_FEATURES="")
    from seqalloc.engine.native import compiler
    from seqalloc.engine.native.declare import Kernel

    importlib.import_module(module)
    sources, kernels = {}, []
    for name, loaded in list(sys.modules.items()):
        if name.startswith("seqalloc.") and loaded.__file__:
            path = Path(loaded.__file__).resolve()
            sources[path.relative_to(PACKAGE).as_posix()] = checksum(path)
            for key, value in vars(loaded).items():
                if isinstance(value, Kernel):
                    setattr(loaded, key, value.in_python)  # for other kernels to call
                    kernels += [value.in_python] * (name == module == value.__module__)
    _store(module, compiler.object_file(kernels), sources)


def _store(module: str, code: bytes, sources: dict[str, int]) -> None:
    """Each file arrives in one step, and the record last, so that builds may run side by side."""
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    library = BUILT / f"{module}{suffix}"
    BUILT.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=BUILT) as scratch:
        compiled, linked, record = (Path(scratch, name) for name in ("a.o", library.name, "a.json"))
        compiled.write_bytes(code)
        subprocess.run([*_linker(), "-shared", "-o", linked, compiled], check=True)
        checksums = {**sources, library.relative_to(PACKAGE).as_posix(): checksum(linked)}
        record.write_text(json.dumps({"library": library.name, "checksums": checksums}))
        linked.replace(library)
        record.replace(libraries.record_of(module))


def _linker() -> list[str]:
    if sys.platform != "linux":
        return [sys.executable, "-m", "ziglang", "cc"]
    linker = ["ld"] if has_linker() else [sys.executable, "-m", "ziglang", "ld.lld"]
    return [*linker, "-z", "noexecstack", "--strip-all"]


if __name__ == "__main__":
    if sys.argv[1:]:
        build(sys.argv[1])
    else:
        build_all()
