import subprocess
import sys
from pathlib import Path

import pytest

from seqalloc.cli.terminal import Columns

EXAMPLE = str(Path(__file__).parents[2] / "examples/garden-club.json")
INTERRUPTED_IMPORT = """
import sys
class Interrupting:
    def find_spec(name, *_):
        if name in ("click", "numpy", "seqalloc.base.errors"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupting)
from seqalloc.cli.app import main
main()
"""


def test_ctrl_c_during_the_imports_gives_no_traceback():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED_IMPORT, "--help"], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [["simulate"], ["simulate", "--json"], ["convert"]])
def test_a_full_disk_on_standard_output_is_said_in_a_line(arguments):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "seqalloc", *arguments, EXAMPLE]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "error: cannot write the output: No space left on device\n"


@pytest.mark.parametrize("arguments", [[], ["solv"], ["solve"], ["solve", EXAMPLE, "--agnt", 1]])
def test_a_wrong_command_line_has_status_2(run, arguments):
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert "Usage:" in done.err


def test_a_table_aligns_wide_letters_and_shows_control_codes(capsys):
    grid = Columns("Name", "N", numeric=(1,))
    grid.add_row("数学数", "10")
    grid.add_row("a\x1b", "5")
    grid.print()
    assert capsys.readouterr().out == "Name     N\n数学数  10\na\\x1b    5\n"
