"""Pythons of other platforms, each with seqalloc installed from its wheel."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from llvmlite import binding as llvm

from scripts.wheels import wheel_for
from seqalloc.engine.native.targets import WHEEL_TARGETS, machine_for

_PYTHON_VERSION = "3.12"
_ARM_LIBRARIES = "/usr/aarch64-linux-gnu"
_WINE_SITECUSTOMIZE = "import _winapi\ndel _winapi.CopyFile2  # which wine 8 lacks\n"


@dataclass(frozen=True)
class Python:
    name: str
    command: list[str | Path]
    environment: dict[str, str] = field(default_factory=dict)

    def run(self, *arguments: str | Path, folder: Path) -> str:
        """Its output. Under wine, Python needs pipes for all three streams."""
        done = subprocess.run(
            [*self.command, *arguments],
            env={**os.environ, **self.environment},
            cwd=folder,
            input="",
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if done.returncode:
            sys.exit(f"{self.name}: {arguments} failed\n{done.stdout}{done.stderr}")
        return done.stdout


def linux(cache: Path) -> Python:
    """The reference, with the same versions of Python and NumPy as the others."""
    home = _conda_python(cache, "linux-64")
    _install("manylinux_2_17_x86_64", "x86_64-manylinux_2_28", _site_packages(home))
    return Python("Linux", [home / "bin/python"])


def arm(cache: Path) -> Python:
    home = _conda_python(cache, "linux-aarch64")
    _install("manylinux_2_17_aarch64", "aarch64-manylinux_2_28", _site_packages(home))
    more_libraries = f"LD_LIBRARY_PATH={home / 'lib'}"  # HiGHS needs zlib
    qemu = ["qemu-aarch64", "-L", _ARM_LIBRARIES, "-E", more_libraries]
    return Python("ARM", [*qemu, home / "bin/python"])


def windows(cache: Path) -> Python:
    home = _conda_python(cache, "win-64")
    environment = {
        "WINEPREFIX": str(cache / "wine"),
        "WINEDEBUG": "-all",
        # NumPy needs the real C runtime. The other two would have wine fetch Mono and Gecko.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=",
    }
    if not (cache / "wine").exists():
        Python("wine", ["wine"], environment).run("winecfg", "-v", "win10", folder=cache)
    _work_round_wine(home)
    _install("win_amd64", "x86_64-pc-windows-msvc", home / "Lib/site-packages")
    return Python("Windows", ["wine", home / "python.exe"], environment)


def _work_round_wine(home: Path) -> None:
    """These are faults of wine 8, and none of Windows."""
    shutil.rmtree(home / "lib", ignore_errors=True)  # it hides Lib
    (home / "DLLs/_wmi.pyd").unlink(missing_ok=True)  # it needs a call that wine lacks
    (home / "Lib/sitecustomize.py").write_text(_WINE_SITECUSTOMIZE)
    # Packages written in Rust ask this library for random bytes. An older call does the same.
    (home / "prng.def").write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    no_code = machine_for(WHEEL_TARGETS["win_amd64"]).emit_object(llvm.parse_assembly(""))
    (home / "prng.o").write_bytes(no_code)
    options = ["-dll", "-noentry", "-def:prng.def", "-out:bcryptprimitives.dll", "prng.o"]
    subprocess.run([sys.executable, "-m", "ziglang", "lld-link", *options], cwd=home, check=True)


def _conda_python(cache: Path, platform: str) -> Path:
    home = cache / platform
    if not home.exists():
        options = ["--yes", "--quiet", "--channel", "conda-forge", "--platform", platform]
        subprocess.run(
            ["micromamba", "create", *options, "--prefix", home, f"python={_PYTHON_VERSION}"],
            env={**os.environ, "CONDA_OVERRIDE_WIN": "10"},
            check=True,
        )
    return home


def _site_packages(home: Path) -> Path:
    return home / f"lib/python{_PYTHON_VERSION}/site-packages"


def _install(wheel_platform: str, uv_platform: str, folder: Path) -> None:
    """Only wheels are taken, so this also shows that the dependencies need no compiler."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--target", folder]
    command += ["--python-version", _PYTHON_VERSION, "--python-platform", uv_platform]
    command += ["--only-binary", ":all:", "--reinstall-package", "seqalloc"]
    subprocess.run([*command, wheel_for(wheel_platform), "loky"], check=True)
