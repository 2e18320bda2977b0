"""What the build asks for and ships. `.ci/installed` runs real installs."""

import tomllib
from pathlib import Path

import pytest
from packaging.tags import Tag

hatch_build = pytest.importorskip("hatch_build")

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


@pytest.fixture
def hook(monkeypatch):
    monkeypatch.delenv("SEQALLOC_NO_COMPILE", raising=False)
    return hatch_build.KernelHook(str(ROOT), {}, None, None, "", "wheel")


@pytest.mark.parametrize(
    ("abi", "platform", "is_asked_for"),
    [
        ("cp311", "win_amd64", True),
        ("cp313", "macosx_12_0_arm64", True),
        ("cp312", "win_arm64", True),
        ("cp311", "win_arm64", False),
        ("cp312", "macosx_12_0_x86_64", False),
        ("cp312", "musllinux_1_2_x86_64", False),
        ("cp312", "manylinux_2_17_x86_64", False),
        ("cp320", "win_amd64", False),
    ],
)
def test_numba_is_asked_for_only_where_it_has_a_wheel(
    hook, monkeypatch, abi, platform, is_asked_for
):
    monkeypatch.setattr(hatch_build, "sys_tags", lambda: [Tag(abi, abi, platform)])
    assert (hatch_build.NUMBA in hook.dependencies()) == is_asked_for
    assert not any("numba" in each for each in PYPROJECT["build-system"]["requires"])
    monkeypatch.setenv("SEQALLOC_NO_COMPILE", "1")
    assert hook.dependencies() == []


def test_a_build_whose_compiler_fails_gives_a_pure_wheel(hook, monkeypatch, capsys):
    monkeypatch.setattr("seqalloc.engine.native.libraries.current", lambda _: None)
    monkeypatch.setattr("seqalloc.engine.native.libraries.BUILDER", "no_such_compiler")
    build_data = {"force_include": {}}
    hook.initialize("standard", build_data)
    assert build_data == {"force_include": {}}
    assert "plain Python" in "".join(capsys.readouterr())


def test_every_pin_of_numba_is_the_same():
    extras = PYPROJECT["project"]["optional-dependencies"].values()
    pins = {each.partition(";")[0] for extra in extras for each in extra if "numba" in each}
    assert pins == {hatch_build.NUMBA}
