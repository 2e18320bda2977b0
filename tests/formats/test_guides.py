"""The guides' commands run, and print what the guides show, with `...` for what is left out."""

import csv
import doctest
import random
import re
import shlex
import shutil
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from seqalloc import load, simulate
from seqalloc.model.dropouts import below_minimum

ROOT = Path(__file__).resolve().parents[2]
GUIDES = ["../README.md", "course-draft.md", "equilibria.md", "fantasy-draft.md", "solving.md"]


def steps_of(guide):
    """Each command, and what it is shown to print."""
    text = (ROOT / "docs" / guide).read_text(encoding="utf-8").replace("\\\n", "")
    return re.findall(r"^\$ seqalloc (.*)\n((?:(?!\$|```).*\n)*)", text, re.MULTILINE)


@pytest.mark.parametrize("guide", GUIDES)
def test_a_guides_commands(guide, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    steps = steps_of(guide)
    assert len(steps) >= 2
    for command, shown in steps:
        arguments = shlex.split(command)
        result = run(*arguments)
        assert result.status == 0, result.err
        assert doctest.OutputChecker().check_output(shown or "...", result.out, doctest.ELLIPSIS), (
            result.out
        )
        if arguments[-2] in ("-o", "--output"):
            assert Path(arguments[-1]).stat().st_size


def test_the_projects_are_published_within_every_rule_of_their_sheets(run, tmp_path, monkeypatch):
    def sheet(name):
        with (ROOT / "examples" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            return {next(iter(row.values())): row for row in csv.DictReader(file)}

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    (command,) = (command for command, _ in steps_of("course-draft.md") if "--fill" in command)
    assert run(*shlex.split(command)).status == 0
    _, *picks = openpyxl.load_workbook("projects.xlsx")["Picks"].values
    projects, ratings, roll = sheet("projects"), sheet("projects-ratings"), sheet("projects-roll")

    placed = {student: project for _, _, student, project, _, _ in picks}
    assert len(picks) == len(placed) and roll.keys() - placed.keys() == {"S02", "S05"}
    assert {student for _, _, student, *_, how in picks if how == "assigned"} == {"S09", "S20"}
    assert all(ratings[each][placed[each]] != "0" for each in placed.keys() & ratings.keys())
    sizes = Counter(placed.values())
    assert projects.keys() - sizes.keys() == {"Old Maps"}
    for project, size in sizes.items():
        assert int(projects[project]["Minimum"]) <= size <= int(projects[project]["Seats"])
    loads = Counter(projects[project]["Supervisor"] for project in placed.values())
    for supervisor, row in sheet("projects-supervisors").items():
        assert loads[supervisor] <= int(row["Seats"])

    lots, years = random.Random("2027 0"), ["Senior", "Junior", "Sophomore"]
    line = sorted({**ratings, **roll}, key=lambda student: lots.random())
    line.sort(key=lambda student: years.index(roll[student]["Year"]))
    line.remove("S05")
    assert all(line[turn - 1] == student for turn, _, student, *_ in picks if turn)

    # With no picks to keep, filling is a largest matching: the optimiser of the guide.
    options = shlex.split(command.replace("simulate", "convert").partition(" --fill")[0])
    assert run(*options, "-o", "projects.json").status == 0
    draft = load("projects.json")
    matched = simulate(draft.replace(rankings=dict.fromkeys(draft.agents, ())), fill=True)
    assert len(matched.assigned) == 23
    assert not below_minimum(draft, matched)
