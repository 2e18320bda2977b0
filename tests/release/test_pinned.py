"""Each released commit has a folder here, with its surface and with files that it wrote."""

import inspect
import json
import shutil
from pathlib import Path

import httpx
import pytest

import seqalloc
from tests.release import surface
from tests.web.driving import Server

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def pinned(request, tmp_path, monkeypatch):
    """A release's surface, with a copy of its files as the current folder."""
    shutil.copytree(request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return json.loads(Path("surface.json").read_text())


def takes_every_call(now, then):
    """Old parameters keep their kinds, defaults and places, and new ones are optional."""
    kept = [each for each in then if each[1] != "VAR_KEYWORD"]
    placed = [each for each in kept if each[1] != "KEYWORD_ONLY"]
    added = [each for each in now if each not in then]
    return (
        now[: len(placed)] == placed
        and all(each in now for each in kept)
        and all(default or kind.startswith("VAR_") for _, kind, default in added)
    )


def test_python_names_and_signatures(pinned):
    now = surface.python_names()
    assert not pinned["python"].keys() - now.keys()
    signatures = {name: then for name, then in pinned["python"].items() if then is not None}
    assert not [name for name, then in signatures.items() if not takes_every_call(now[name], then)]


def test_flags(pinned):
    now = surface.flags()
    for command, flags in pinned["flags"].items():
        assert flags.items() <= now[command].items(), command


def test_load_takes_each_draft_flag(pinned):
    shared = pinned["flags"]["convert"].keys() - {"--help", "--output", "-o", "--to"}
    unset = {flag[2:].replace("-", "_"): None for flag in shared}
    inspect.signature(seqalloc.load).bind("instance.json", **unset)
    assert seqalloc.load("instance.json", **unset) == seqalloc.load("instance.json")


@pytest.mark.parametrize(("part", "keys"), [("json", "json_keys"), ("routes", "route_keys")])
def test_json_keys(pinned, part, keys):
    surface.write_inputs()
    now = getattr(surface, keys)()
    for question, then in pinned[part].items():
        assert not set(then) - set(now[question]), question


def test_a_stored_instance_opens_whole_and_is_written_back_unchanged(pinned):
    draft = seqalloc.load("instance.json")
    seqalloc.save(draft, "again.json")
    assert Path("again.json").read_text() == Path("instance.json").read_text()
    answer = json.loads(Path("instance-answer.json").read_text())
    assert seqalloc.solve(draft, answer["agent"]).to_dict()["utility"] == answer["utility"]


def test_a_half_finished_study_is_resumed_to_the_same_table(pinned, run):
    assert run("study", "study.toml", "--workers", 1).status == 0
    assert Path("study-results/results.csv").read_text() == Path("study-whole.csv").read_text()


@pytest.mark.parametrize("is_alone", [True, False], ids=["saved file", "first command"])
def test_a_served_draft_is_resumed_with_its_setup(pinned, is_alone):
    before = json.loads(Path("served-state.json").read_text())
    arguments = ["served.json"] if is_alone else Path("served-command.txt").read_text().split()
    with Server(".", *arguments) as server, httpx.Client(trust_env=False, timeout=60) as client:
        state = client.get(f"{server.url}api/draft").json()
        assert (state["files"], state["league"]) == (before["files"], before["league"])
        for key in ("agent", "agents", "order", "taken", "waivers"):
            assert state["draft"][key] == before["draft"][key]
        undone = client.post(f"{server.url}api/undo", json={"revision": state["revision"]}).json()
    assert undone["draft"]["taken"] == before["draft"]["taken"][:-1]
    assert "Stranger" not in seqalloc.load("served.json").items
