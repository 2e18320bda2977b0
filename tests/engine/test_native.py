import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from seqalloc.engine.induction.layer import Cursor, Stage, settle_states
from seqalloc.engine.native import libraries
from seqalloc.engine.native.libraries import PACKAGE


def arguments(**changes):
    """The last turn of one agent with two items, worth 3 and 5."""
    turn = Stage(
        mover=0,
        values=np.array([[3], [5]]),
        ranking=np.arange(2, dtype=np.uint32),
        binomials=np.zeros((3, 3), np.int64),
        later=np.zeros((1, 1, 3, 1), np.int64),
        sums=np.zeros((1, 1, 3, 1), np.int64),
        choices=np.zeros(1, np.int32),
    )
    return turn._replace(**changes), Cursor(np.array([2]), *np.zeros((2, 2), np.uint32)), 0, 1


def test_a_kernel_does_what_its_python_does():
    native, plain = arguments(), arguments()
    settle_states(*native)
    settle_states.in_python(*plain)
    assert native[0].sums.tolist() == plain[0].sums.tolist() == [[[[5], [5], [5]]]]


@pytest.mark.parametrize(
    "change",
    [
        {"values": np.array([[3.0], [5.0]])},
        {"values": np.array([[3], [5]], ">i8")},
        {"values": [[3], [5]]},
        {"values": np.array([3, 5])},
        {"values": np.array([[3], [5], [7]])},
        {"values": np.array([[3, 0], [5, 0]])[:, :1]},
        {"sums": np.zeros((1, 1, 2, 1), np.int64)},
        {"choices": np.frombuffer(bytes(4), np.int32)},
        {"mover": 2**63},
        {"mover": 0.5},
    ],
)
def test_a_wrong_type_or_shape_never_reaches_native_code(change):
    with pytest.raises((TypeError, ValueError), match=r"turn\.\w+ (must|has|is)"):
        settle_states(*arguments(**change))


WHOLE = """
from seqalloc.base.part import part
from seqalloc.engine.native.declare import kernel

@kernel
def whole(number: int) -> int:
    return part() + number
"""
PART = "from seqalloc.engine.native.declare import helper\n@helper\ndef part():\n    return {}\n"


needs_numba = pytest.mark.skipif(
    not find_spec("numba") or libraries.is_switched_off(), reason="needs Numba, and compiling"
)


@needs_numba
def test_every_kernel_is_compiled_where_it_can_be():
    assert libraries.why_uncompiled(may_rebuild=True) is None


def copy_of_package(folder, ignored=()):
    package = folder / "src/seqalloc"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__", *ignored))
    return package


def run_python(package, *arguments):
    return subprocess.run(
        [sys.executable, "-B", *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(package.parent)},
        capture_output=True,
        text=True,
        check=True,
    )


@needs_numba
def test_a_clone_rebuilds_a_library_that_is_stale_or_damaged_and_no_other(tmp_path):
    package = copy_of_package(tmp_path, ignored=["built"])
    (tmp_path / "hatch_build.py").touch()
    (package / "whole.py").write_text(WHOLE)
    (package / "base/part.py").write_text(PART.format(1))

    def answer():
        done = run_python(package, "-c", "from seqalloc.whole import whole; print(whole(1))")
        assert "plain Python" not in done.stderr
        return int(done.stdout), "rebuilding" in done.stderr

    assert [answer(), answer()] == [(2, True), (2, False)]
    (package / "base/part.py").write_text(PART.format(5))
    assert answer() == (6, True)
    for path in sorted((package / "engine/native/built").iterdir()):
        if path.suffix != ".bc":
            path.write_bytes(path.read_bytes()[:100])
            assert answer() == (6, True)


def remove(library, record):
    library.unlink()
    record.unlink()


def damage(library, _):
    library.write_bytes(b"no library")


def make_unloadable(library, record):
    """As on a disk from which no program may run: it is whole, and the system refuses it."""
    damage(library, record)
    contents = json.loads(record.read_bytes())
    contents["checksums"][f"engine/native/built/{library.name}"] = libraries.checksum(library)
    record.write_text(json.dumps(contents))


@needs_numba
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(remove, "was not compiled"), (damage, "damaged"), (make_unloadable, "will not load")],
)
def test_an_install_without_usable_libraries_answers_with_one_note(tmp_path, spoil, cause):
    libraries.why_uncompiled(may_rebuild=True)
    package = copy_of_package(tmp_path)
    assert run_python(package, "-m", "seqalloc", "--version").stdout.endswith(": compiled\n")
    for record in list((package / "engine/native/built").glob("*.json")):
        spoil(record.with_name(json.loads(record.read_bytes())["library"]), record)

    draft = PACKAGE.parents[1] / "examples/garden-club.json"
    done = run_python(package, "-m", "seqalloc", "solve", draft, "--agent", "Greta")
    assert "881 against 820" in done.stdout
    assert "Proved" in done.stdout
    (note,) = [line for line in done.stderr.splitlines() if not line.startswith("searching")]
    assert note.startswith("note: the search runs as plain Python, which is slow")
    assert cause in note
    assert "install" in note.partition(";")[2]
    assert cause in run_python(package, "-m", "seqalloc", "--version").stdout
