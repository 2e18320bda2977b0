"""Compiles the kernels when a wheel is built, or when a clone is installed."""

import compileall
import importlib
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface[Any]):
    def _builder(self) -> ModuleType:
        sys.path.insert(0, str(Path(self.root, "src")))
        return importlib.import_module("seqalloc.engine.native.build")

    def dependencies(self) -> list[str]:
        return [] if self._builder().has_linker() else ["ziglang>=0.13"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        built = self._builder().build_all()
        if version == "editable":  # pip does this only for the files of a wheel
            compileall.compile_dir(Path(self.root, "src"), quiet=1)
        else:
            build_data["artifacts"] += [path.relative_to(self.root).as_posix() for path in built]
            build_data.update(pure_python=False, tag=f"py3-none-{_platform_tag()}")


def _platform_tag() -> str:
    """The libraries use no Python, so one wheel serves every version. They have one CPU's code."""
    name = sysconfig.get_platform()
    if sys.platform == "darwin":
        import platform

        name = f"macosx-{platform.mac_ver()[0].split('.')[0]}.0-{platform.machine()}"
    return name.replace("-", "_").replace(".", "_")
