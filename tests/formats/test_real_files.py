import json

import pytest

from seqalloc.formats.rankings import ranking_file
from seqalloc.formats.text.source import read_source

pytestmark = pytest.mark.usefixtures("flags")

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


@pytest.mark.parametrize(
    ("name", "items", "with_adp", "with_points"),
    [
        ("fantop_players.csv", 820, 820, 820),
        ("ffanalytics_2022.csv", 460, 243, 460),  # 477 rows, of which 17 repeat another
        ("fp_adp_2025.csv", 975, 975, 0),
        ("fp_adp_2026.csv", 343, 343, 0),
        ("fp_kickers_2025.csv", 36, 0, 36),
        ("fp_proj_2026_flx.csv", 435, 0, 435),
        ("fp_proj_2026_qb.csv", 82, 0, 82),
        ("fp_mlb_adp_2024.csv", 593, 593, 0),
        ("espn_nba_adp.csv", 940, 940, 0),
        ("fpl_players_2024.csv", 800, 0, 800),
        ("fp_ecr_2022.csv", 453, 453, 0),
        ("fp_proj_2025_dst.csv", 32, 0, 32),
        ("fp_proj_2025_flx.csv", 573, 0, 573),
        ("fp_proj_2025_qb.csv", 104, 0, 104),
        ("underdog_mlb_rankings.csv", 599, 116, 599),
    ],
)
def test_tables_of_items(read, shared, name, items, with_adp, with_points):
    draft = read.paths(shared / "data/drafts" / name, agents=12, order="snake", rounds=16)
    assert (len(draft.items), len(draft.market), len(draft.points)) == (
        items,
        with_adp,
        with_points,
    )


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
