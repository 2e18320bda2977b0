"""From a module's optimised LLVM code to a shared library, for this platform or another."""

import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

EXPORT_PREFIX = "seqalloc_"
_OLDEST_MACOS = "11.0"
_SUFFIXES = {"linux": ".so", "macos": ".dylib", "windows": ".dll"}
_OBJECT = "kernels.o"

# All that kernels call is in a library that every Windows process has loaded, so they need no C
# runtime. Code that uses floats must still find the runtime's mark of that.
_WINDOWS_IMPORTS = "LIBRARY ntdll.dll\nEXPORTS\nmemcpy\nmemmove\nmemset\n__chkstk\n"
_WINDOWS_FLOAT_MARK = "@_fltused = global i32 0"


@dataclass(frozen=True)
class BuildTarget:
    system: Literal["linux", "macos", "windows"]
    cpu: str

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self.system]

    @property
    def triple(self) -> str:
        """LLVM's name for it."""
        if self.system == "macos":
            return f"{self.cpu}-apple-macosx{_OLDEST_MACOS}"
        if self.system == "windows":
            return f"{self.cpu}-pc-windows-msvc"
        return f"{self.cpu}-unknown-linux-gnu"


WHEEL_TARGETS = {
    "manylinux_2_17_x86_64": BuildTarget("linux", "x86_64"),
    "manylinux_2_17_aarch64": BuildTarget("linux", "aarch64"),
    "win_amd64": BuildTarget("windows", "x86_64"),
    "macosx_11_0_x86_64": BuildTarget("macos", "x86_64"),
    "macosx_11_0_arm64": BuildTarget("macos", "aarch64"),
}
"""By the platform tag of the wheel."""


def host_target() -> BuildTarget:
    """That of this process, which under an emulator is not that of the machine."""
    from llvmlite import binding as llvm

    cpu = llvm.get_process_triple().partition("-")[0].replace("arm64", "aarch64")
    if sys.platform == "win32":
        return BuildTarget("windows", cpu)
    if sys.platform == "darwin":
        return BuildTarget("macos", cpu)
    return BuildTarget("linux", cpu)


def has_own_linker() -> bool:
    """Without one, the build needs the ziglang package, which links for every platform."""
    return sys.platform == "linux" and shutil.which("ld") is not None


def machine_for(target: BuildTarget) -> Any:
    """LLVM's code generator for the target's baseline CPU."""
    from llvmlite import binding as llvm

    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    return llvm.Target.from_triple(target.triple).create_target_machine(
        opt=3, reloc="pic", codemodel="small"
    )


def write_library(bitcode: bytes, target: BuildTarget, library: Path) -> None:
    """It leaves other files beside `library`, so give it a folder of its own."""
    folder = library.parent
    (folder / _OBJECT).write_bytes(_object_file(bitcode, target))
    if target.system == "windows":
        (folder / "system.def").write_text(_WINDOWS_IMPORTS)
    for command in _link_commands(target, library.name):
        subprocess.run(command, cwd=folder, check=True)


def _object_file(bitcode: bytes, target: BuildTarget) -> bytes:
    """The targets agree on the sizes of all types, so one optimised module serves them all."""
    from llvmlite import binding as llvm

    machine, module = machine_for(target), llvm.parse_bitcode(bitcode)
    module.triple, module.data_layout = target.triple, str(machine.target_data)
    if target.system == "windows":
        module.link_in(llvm.parse_assembly(_WINDOWS_FLOAT_MARK))
        for function in module.functions:
            if function.name.startswith(EXPORT_PREFIX):
                function.storage_class = "dllexport"
    return bytes(machine.emit_object(module))


def _link_commands(target: BuildTarget, name: str) -> list[list[str]]:
    zig = [sys.executable, "-m", "ziglang"]
    if target.system == "windows":
        cpu = "arm64" if target.cpu == "aarch64" else "i386:x86-64"
        bare = ["-noentry", "-nodefaultlib", "-timestamp:0"]
        return [
            [*zig, "dlltool", "-m", cpu, "-d", "system.def", "-l", "system.lib"],
            [*zig, "lld-link", "-dll", *bare, f"-out:{name}", _OBJECT, "system.lib"],
        ]
    if target.system == "macos":
        system = f"{target.cpu}-macos.{_OLDEST_MACOS}"
        linker = [*zig, "cc", "-target", system, "-s", "-install_name", f"@rpath/{name}"]
    else:
        # No C library is named: memset and its like come from the one that Python has loaded.
        program = ["ld"] if has_own_linker() and target == host_target() else [*zig, "ld.lld"]
        linker = [*program, "-z", "noexecstack", "--strip-all"]
    return [[*linker, "-shared", "-o", name, _OBJECT]]
