"""docs/files.md and docs/options.md say what the product does."""

import doctest
import shlex
import shutil

from seqalloc.formats.options import OPTIONS
from seqalloc.formats.tables.layout import ROLES
from tests.formats.test_guides import ROOT, steps_of


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_commands_print_what_is_shown(run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    steps = steps_of("files.md")
    assert steps
    for command, shown in steps:
        result = run(*shlex.split(command))
        assert result.status == 0, result.err
        assert doctest.OutputChecker().check_output(shown or "...", result.out, doctest.ELLIPSIS)


def test_every_option_and_role_is_listed():
    flags = [f"--{name.replace('_', '-')}" for name in OPTIONS]
    assert [flag for flag in flags if flag not in page("options.md")] == []
    assert [role for role in ROLES if f"`{role}`" not in page("files.md")] == []
