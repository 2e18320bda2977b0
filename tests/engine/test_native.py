import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from seqalloc.engine.induction.layer import Cursor, Stage, settle_states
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


def test_a_library_that_is_stale_or_damaged_is_rebuilt_and_no_other(tmp_path):
    package = tmp_path / "src/seqalloc"
    (tmp_path / "hatch_build.py").touch()
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("built", "__pycache__"))
    (package / "whole.py").write_text(WHOLE)
    (package / "base/part.py").write_text(PART.format(1))

    def answer():
        done = subprocess.run(
            [sys.executable, "-B", "-c", "from seqalloc.whole import whole; print(whole(1))"],
            env={**os.environ, "PYTHONPATH": str(package.parent)},
            capture_output=True,
            text=True,
            check=True,
        )
        return int(done.stdout), "rebuilding" in done.stderr

    assert [answer(), answer()] == [(2, True), (2, False)]
    (package / "base/part.py").write_text(PART.format(5))
    assert answer() == (6, True)
    for path in sorted((package / "engine/native/built").glob("*.[js][so]*")):
        path.write_bytes(path.read_bytes()[:100])
        assert answer() == (6, True)
