"""The guides' commands run, and print what the guides show, with `...` for what is left out."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize("guide", ["course-draft.md", "fantasy-draft.md"])
def test_a_guides_commands(guide, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8").replace("\\\n", "")
    steps = re.findall(r"^\$ seqalloc (.*)\n((?:(?!\$|```).*\n)*)", text, re.MULTILINE)
    assert len(steps) >= 4
    for command, shown in steps:
        arguments = shlex.split(command)
        result = run(*arguments)
        assert result.status == 0, result.err
        assert doctest.OutputChecker().check_output(shown or "...", result.out, doctest.ELLIPSIS), (
            result.out
        )
        if arguments[-2] in ("-o", "--output"):
            assert Path(arguments[-1]).stat().st_size
