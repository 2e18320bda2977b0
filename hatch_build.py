"""Compiles the kernels when a wheel is built, or when a clone is installed.

Where that cannot be done the install goes on, and they run as plain Python.
"""

import compileall
import importlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags, sys_tags

# engine/native/compiler.py leans on private details of Numba. pyproject.toml has the same pins.
NUMBA = "numba==0.68.*"
ZIG = "ziglang>=0.13,<0.18"

# Anywhere else, installing that Numba would need a C++ compiler and LLVM.
_NUMBA_PYTHONS = ("cp311", "cp312", "cp313", "cp314", "cp314t", "cp315")
_NUMBA_PLATFORMS = (
    "manylinux_2_27_x86_64",
    "manylinux_2_27_aarch64",
    "macosx_12_0_arm64",
    "win_amd64",
)
_NUMBA_PYTHONS_FOR_WINDOWS_ON_ARM = ("cp312", "cp313", "cp314")

# `make wheels` sets it to each platform's tag in turn.
_WHEEL_PLATFORM = "SEQALLOC_WHEEL_PLATFORM"


def has_numba_wheel(abi: str, platform: str) -> bool:
    if platform == "win_arm64":
        return abi in _NUMBA_PYTHONS_FOR_WINDOWS_ON_ARM
    return abi in _NUMBA_PYTHONS and platform in _NUMBA_PLATFORMS


class KernelHook(BuildHookInterface[Any]):
    def _native(self, module: str) -> ModuleType:
        sys.path.insert(0, str(Path(self.root, "src")))
        return importlib.import_module(f"seqalloc.engine.native.{module}")

    def dependencies(self) -> list[str]:
        if _WHEEL_PLATFORM in os.environ:
            return [NUMBA, ZIG]
        if self._native("libraries").is_switched_off():
            return []
        if not any(has_numba_wheel(tag.abi, tag.platform) for tag in sys_tags()):
            return []
        return [NUMBA] if self._native("targets").has_own_linker() else [NUMBA, ZIG]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if platform := os.environ.get(_WHEEL_PLATFORM):
            files = self._built_for(platform)
        else:
            files, platform = self._built_here(), next(iter(platform_tags()))
        if version == "editable":  # pip does this only for the files of a wheel
            compileall.compile_dir(Path(self.root, "src"), quiet=1)
        elif files:
            for file in files:
                build_data["force_include"][str(file)] = f"seqalloc/engine/native/built/{file.name}"
            # The libraries use no Python, so one wheel serves every version.
            build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def _built_here(self) -> list[Path]:
        if self._native("libraries").is_switched_off():
            return []
        builder = self._native("build")
        try:
            builder.build_all()
        except (ModuleNotFoundError, subprocess.CalledProcessError, OSError) as error:
            self.app.display_warning(f"seqalloc will run as plain Python, which is slow: {error}")
        return list(builder.shipped_files())

    def _built_for(self, platform: str) -> list[Path]:
        """A wheel for others is never uncompiled, so here a failure ends the build."""
        self._scratch = tempfile.TemporaryDirectory()  # lasts until the wheel is written
        folder = Path(self._scratch.name)
        self._native("build").build_for(self._native("targets").WHEEL_TARGETS[platform], folder)
        return sorted(folder.iterdir())
