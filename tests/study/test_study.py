import csv
import json
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from seqalloc import InputError
from seqalloc.base import workers
from seqalloc.study import rows
from seqalloc.study.profiles import MODELS, Model, Sample
from seqalloc.study.run import fill_table
from seqalloc.study.spec import checked_spec, read_spec
from seqalloc.study.store import open_table, read_rows
from tests.drafts import best_utility

TEXT = """
samples = 3
agents = [2, 3]
rounds = 2
orders = ["snake", "random"]
scorings = ["borda", "top-2"]
models = ["impartial", {name = "norm_mallows", norm_phi = [0.5, 1]}]
"""
SPEC = checked_spec(tomllib.loads(TEXT))


@pytest.fixture(autouse=True)
def threads_for_processes(monkeypatch):
    """Processes take seconds to start; test_study_at_scale.py has the real ones."""

    @contextmanager
    def threads(*_):
        with ThreadPoolExecutor(1) as executor:
            yield workers.Workers(executor, 1)

    monkeypatch.setattr(workers, "local_processes", threads)


def table_of(spec, folder):
    fill_table(spec, folder)
    return (folder / "results.csv").read_bytes()


def test_rows_are_the_optima_and_cells_their_means(tmp_path):
    cells = fill_table(SPEC, tmp_path)
    table = list(read_rows(tmp_path))
    drafts = [draft for profile in SPEC.profiles() for draft in rows.drafts_of(SPEC, profile)]
    optima = [best_utility(draft, agent) for draft in drafts for agent in draft.agents]
    assert [int(row["utility"]) for row in table] == optima
    assert len(table) == SPEC.row_count == 180
    assert len(cells) == 24
    assert any(cell.worst_ratio < 1 for cell in cells)
    for cell in cells:
        own = [
            int(row["truthful_utility"]) / int(row["utility"]) if row["utility"] != "0" else 1
            for row in table
            if all(row[name] == str(getattr(cell, name)) for name in rows.CELL_COLUMNS)
        ]
        assert cell.mean_ratio.mean == pytest.approx(sum(own) / len(own))
        assert cell.share_can_gain.mean == pytest.approx(sum(r < 1 for r in own) / len(own))
        assert cell.worst_ratio == pytest.approx(min(own))
        assert cell.worst_ratio >= 0.5


def test_a_cell_does_not_depend_on_the_rest_of_the_grid(tmp_path):
    whole = set(table_of(SPEC, tmp_path / "whole").splitlines())
    part = replace(SPEC, agents=(3,), orders=("random",), models=SPEC.models[1:2])
    assert set(table_of(part, tmp_path / "part").splitlines()) < whole
    reseeded = table_of(replace(part, seed=1), tmp_path / "reseeded").splitlines()
    assert whole.isdisjoint(reseeded[1:])


@pytest.mark.parametrize("name", MODELS)
def test_every_model_gives_seeded_rankings_at_the_ends_of_its_range(name):
    parameter = MODELS[name]
    for value in (parameter.lowest, parameter.highest) if parameter else (None,):
        for agents, items in ((1, 1), (2, 2), (5, 3), (3, 12)):
            profile = Sample(Model(name, value), agents, items, None, 1, 0)
            rankings = profile.rankings()
            assert [sorted(ranking) for ranking in rankings] == [list(range(items))] * agents
            assert rankings == profile.rankings()


def test_a_table_cut_at_any_byte_resumes_to_the_same_table(tmp_path):
    spec = replace(SPEC, samples=1, models=SPEC.models[:1])
    whole = table_of(spec, tmp_path)
    for size in (0, 5, whole.index(b"\n") + 1, *range(130, len(whole), 97), len(whole) - 1):
        (tmp_path / "results.csv").write_bytes(whole[:size])
        assert table_of(spec, tmp_path) == whole


def test_more_samples_add_rows_and_fewer_are_refused(tmp_path):
    fill_table(replace(SPEC, samples=1), tmp_path / "grown")
    assert table_of(SPEC, tmp_path / "grown") == table_of(SPEC, tmp_path / "fresh")
    with pytest.raises(InputError, match="more rows than the spec"):
        fill_table(replace(SPEC, samples=2), tmp_path / "grown")


@pytest.mark.parametrize("change", [{"seed": 1}, {"orders": ("snake",)}, {"time_limit": 1.0}])
def test_a_changed_spec_is_refused_and_changes_nothing(tmp_path, change):
    before = table_of(SPEC, tmp_path)
    with pytest.raises(InputError, match=f"started with other '{next(iter(change))}'"):
        fill_table(replace(SPEC, **change), tmp_path)
    assert (tmp_path / "results.csv").read_bytes() == before


@pytest.mark.parametrize(
    "damage", [lambda line: b"", lambda line: line[:-4] + b"\n", lambda line: b"\0" * 9 + line]
)
def test_an_edited_table_is_refused_with_its_line(tmp_path, damage):
    lines = table_of(SPEC, tmp_path).splitlines(keepends=True)
    edited = b"".join([*lines[:9], damage(lines[9]), *lines[10:]])
    (tmp_path / "results.csv").write_bytes(edited)
    with pytest.raises(InputError, match="line 10: this is not what the study wrote"):
        fill_table(SPEC, tmp_path)
    assert (tmp_path / "results.csv").read_bytes() == edited


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("results.csv", "mine", "holds other files"),
        ("study.json", '{"format": 2}', "upgrade seqalloc"),
        ("study.json", "{", "not what a study wrote"),
    ],
)
def test_a_folder_that_is_not_this_studys_is_left_alone(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        fill_table(SPEC, tmp_path)
    assert (tmp_path / name).read_text() == text


def test_two_runs_cannot_share_a_folder(tmp_path):
    with open_table(tmp_path, SPEC), pytest.raises(InputError, match="another study is writing"):
        fill_table(SPEC, tmp_path)


def test_an_interrupted_search_is_never_a_row(tmp_path, monkeypatch):
    solve = rows.solve
    monkeypatch.setattr(
        rows, "solve", lambda *given, **limits: replace(solve(*given), stopped_by="interrupt")
    )
    with pytest.raises(KeyboardInterrupt):
        fill_table(SPEC, tmp_path)
    assert list(read_rows(tmp_path)) == []


def test_the_command_writes_tables_and_plots(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.toml").write_text(TEXT, encoding="utf-8-sig")
    assert "180 rows" in run("study", "small.toml").out
    cells = json.loads(run("study", "small.toml", "--json").out)["cells"]
    summary = csv.DictReader(Path("small-results/summary.csv").read_text().splitlines())
    assert [float(row["mean_ratio"]) for row in summary] == [cell["mean_ratio"] for cell in cells]
    for name in ("ratio.png", "can-gain.png"):
        assert Path("small-results", name).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sampels = 3", "line 3: unknown key 'sampels' in the spec; did you mean 'samples'?"),
        ("samples = 0", "line 3: 'samples' has 0"),
        ("samples = 1_000_000_000_000", "rows are more than the limit"),
        ("rounds = 1_000_000_000", "turns are more than the limit"),
        ("rounds = []", "line 3: 'rounds' is empty"),
        ("time_limit = nan", "line 3: 'time_limit' has nan"),
        ("orders = ['snak']", "line 3: unknown order 'snak'; did you mean 'snake'?"),
        ("orders = ['=1+1']", "line 3: unknown order"),
        ("scorings = 'bord'", "line 3: unknown scoring"),
        ("models = ['malows']", "line 3: unknown model 'malows'; did you mean 'mallows'?"),
        ("models = ['urn']", "line 3: model 'urn' needs a parameter"),
        ("[[models]]\nname = 'mallows'\nphi = [0.5, 2]", "line 5: 'phi' has 2"),
        ("models = {name = 'identity', phi = 1}", "line 3: unknown key 'phi'"),
        ("format = 2", "line 3: the spec has format 2"),
        ("seed = ", "not TOML"),
    ],
)
def test_a_bad_spec_is_refused_before_anything_is_written(run, tmp_path, line, cause):
    (tmp_path / "spec.toml").write_text(f"agents = 2\nitems = 4\n{line}\n")
    refused = run("study", tmp_path / "spec.toml", "--output", tmp_path / "out")
    assert (refused.status, refused.out, refused.err.count("\n")) == (2, "", 1)
    assert cause in refused.err
    assert not (tmp_path / "out").exists()


def test_a_missing_extra_is_named(run, tmp_path, monkeypatch):
    monkeypatch.setattr("seqalloc.base.extras.find_spec", lambda module: None)
    (tmp_path / "spec.toml").write_text(TEXT)
    assert "pip install '.[study]'" in run("study", tmp_path / "spec.toml").err


def test_the_shipped_study_is_valid():
    spec = read_spec(Path(__file__).parents[2] / "examples/truth-gap.toml")
    assert len(spec.agents) > 1
