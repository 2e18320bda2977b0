import json
from pathlib import Path

import pytest

from seqalloc.formats.rankings import ranking_file
from seqalloc.formats.text.source import read_source
from tests.formats.digests import digest

pytestmark = pytest.mark.usefixtures("flags")

PINNED = json.loads(Path(__file__).with_name("real_digests.json").read_text(encoding="utf-8"))
"""The drafts that release 2468a3a made of the real tables."""
PROJECTIONS = [f"fp_proj_2025_{part}.csv" for part in ("qb", "flx", "dst")]


@pytest.mark.parametrize(
    ("name", "agents", "items"),
    [
        ("preflib/00009-00000001.soc", 146, 9),
        ("preflib/00009-00000001-old-format.soc", 146, 9),
        ("preflib/00011-00000001.soc", 5, 240),
        ("preflib/00015-00000001.soc", 4, 240),
        ("preflib/00015-00000034.soc", 4, 55),
        ("preflib/00032-00000004.toi", 15, 12),
        ("preflib/00038-00000001.soi", 35, 61),
        ("preflib/00038-00000001.toc", 35, 61),
        ("preflib/00039-00000001.cat", 31, 54),
        ("preflib/00041-00000001.soc", 130, 885),
        ("preflib/00046-00000003.soc", 19, 200),
        ("courses/ariel_5783_input.json", 26, 23),
    ],
)
def test_profiles(read, shared, name, agents, items):
    draft = read.paths(shared / "data" / name)
    assert (len(draft.agents), len(draft.items)) == (agents, items)


@pytest.mark.parametrize("pin", PINNED, ids=lambda pin: "+".join(pin["files"]))
def test_a_table_gives_the_pinned_draft_and_so_does_its_layout(read, run, shared, tmp_path, pin):
    paths, layout = [shared / "data" / name for name in pin["files"]], tmp_path / "layout.json"
    assert digest(read.paths(*paths, column=pin.get("column"))) == pin["digest"]
    columns = [f"--column={entry}" for entry in pin.get("column", ())]
    assert run("inspect", *paths, *columns, "--save-layout", layout).status == 0
    assert digest(read.paths(*paths, layout=layout)) == pin["digest"]


def test_a_two_way_player_gets_the_points_of_his_own_side(read, shared):
    paths = [shared / "data/drafts" / f"{n}.csv" for n in ("fp_mlb_adp_2024", "fangraphs_auction")]
    draft = read.paths(*paths, column="points=Dollars")
    assert round(float(draft.points["Shohei Ohtani (Batter)"])) == 49
    assert "Shohei Ohtani (Pitcher)" not in draft.points
    assert "Shohei Ohtani" not in draft.items


@pytest.mark.parametrize(
    ("name", "header", "item", "points"),
    [
        ("fangraphs_auction.csv", "Dollars", "Aaron Judge", 43.92),
        ("nhl_projections.csv", "PTS", "Connor McDavid", 120),
    ],
)
def test_a_statistic_is_not_taken_for_points_unasked(read, shared, name, header, item, points):
    path = shared / "data/drafts" / name
    assert f"use --column points={header}" in read.refusal(path.read_bytes())
    assert round(float(read.paths(path, column={"points": header}).points[item]), 2) == points


@pytest.mark.parametrize(
    ("names", "agents", "items"),
    [
        (("matching_students", "matching_projects"), 100, 70),
        (("ucl_capacities", "ucl_preferences"), 20, 28),
    ],
)
def test_choices_and_capacities(read, shared, names, agents, items):
    draft = read.paths(*(shared / f"data/courses/{name}.csv" for name in names))
    assert (len(draft.agents), len(draft.items)) == (agents, items)
    assert "have 1 seat" not in read.notes


def test_a_log_of_drafts_is_not_taken_for_a_table_of_items(read, shared):
    assert "a log of drafts" in read.refusal(
        (shared / "data/drafts/underdog_drafts_2022.csv").read_bytes()
    )


def test_adp_joined_to_three_projections_solves(read, run, shared):
    paths = [shared / "data/drafts" / name for name in ("fp_adp_2025.csv", *PROJECTIONS)]
    draft = read.paths(*paths, agents=1)
    top = [item for item in draft.ranking_of("1")[:200] if draft.groups[item] != "K"]
    assert len(top) == 185
    assert all(item in draft.points for item in top)
    assert "worth 0, the earliest first: 'Brandon Aubrey'" in read.notes
    assert "lines 452, 480, 694, 823, 955: " in read.notes
    solved = run(
        "solve",
        *paths,
        *("--agents", 12, "--agent", 10, "--order", "snake", "--rounds", 16, "--json"),
    )
    assert len(json.loads(solved.out)["bundle"]) == 16


def test_the_sites_file_comes_back_with_its_rows_reordered(read, shared):
    source = read_source(shared / "data/drafts/underdog_mlb_rankings.csv")
    written = ranking_file(read.paths(source).items[::-1], ".csv", [source])
    header, *rows = source.data.decode().splitlines()
    assert written.decode().splitlines() == [header, *rows[::-1]]
