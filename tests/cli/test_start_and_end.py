import subprocess
import sys
from pathlib import Path

import pytest

from seqalloc.base.errors import flag
from seqalloc.base.shells import shell_quoted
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


def test_a_pattern_stands_for_its_files_as_in_a_shell(run, tmp_path):
    folder = tmp_path / "drafts [old]"
    folder.mkdir()
    (folder / "league-adp.csv").write_text("Player,ADP\nOak,1\nElm*,2\n")
    (folder / "league-points.csv").write_text("Player,Points\nOak,9\nElm*,7\n")
    options = ["--agents", 2, "--agent", 1]
    spelled = run("convert", *sorted(folder.iterdir()), *options)
    assert spelled.status == 0
    assert run("convert", folder / "league-*.cs?", *options).out == spelled.out
    assert "no file matches" in run("convert", folder / "course-*.csv").err


@pytest.mark.parametrize(
    ("platform", "variable", "suggested"),
    [
        ("linux", "PROMPT", "--column 'points=PPR Points'"),
        ("win32", "PROMPT", '--column "points=PPR Points"'),
        ("win32", "PSModulePath", '--column "points=PPR Points"'),
        ("win32", "MSYSTEM", "--column 'points=PPR Points'"),
    ],
)
def test_an_option_is_quoted_for_the_users_shell(flags, monkeypatch, platform, variable, suggested):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", platform)
        patch.setattr("os.environ", {variable: "set"})
        found = flag("column", "points=PPR Points")
    assert found == suggested


@pytest.mark.parametrize(
    ("text", "in_cmd", "in_powershell"),
    [
        ("points=FPTS", "points=FPTS", "points=FPTS"),
        ("1,2=ESPN", '"1,2=ESPN"', '"1,2=ESPN"'),
        ('the "best"', '"the ""best"""', '"the ""best"""'),
        ("Ja'Marr's $", "\"Ja'Marr's $\"", "'Ja''Marr''s $'"),
        ("my files\\", '"my files\\\\"', '"my files\\\\"'),
        ("", '""', '""'),
    ],
)
def test_quoting_on_windows(text, in_cmd, in_powershell):
    assert shell_quoted(text, "cmd") == in_cmd
    assert shell_quoted(text, "powershell") == in_powershell
