import csv
import json
from pathlib import Path

import pytest

from seqalloc import Instance, audit, save

SCRIPT = "<script>alert(1)</script>"


@pytest.fixture
def draft(tmp_path):
    """The paper's Example 1, in which agent 1 wins b and gives up d, under awkward names."""
    name = {"b": "=1+1", "d": SCRIPT}
    lists = {"1": "abcde", "@2": "cbeda", "[red]3": "ebdca"}
    rankings = {agent: [name.get(item, item) for item in items] for agent, items in lists.items()}
    path = tmp_path / "draft.json"
    path.write_text(json.dumps({"order": ["1", "[red]3", "@2", "@2", "1"], "rankings": rankings}))
    return path


def test_json_has_a_solve_answer_for_each_agent(run, draft):
    answer = json.loads(run("audit", draft, "--json").out)
    assert len(answer["agents"]) == 3
    for row in answer["agents"]:
        alone = json.loads(run("solve", draft, "--agent", row["agent"], "--json").out)
        del alone["seconds"]
        assert {key: row[key] for key in alone} == alone
    assert answer["summary"]["can_gain"] == ["1"]
    assert answer["summary"]["equilibrium"] is False


def test_people_read_who_gains_and_who_loses_what(run, draft):
    out = run("audit", draft).out
    assert out.startswith("1 of 3 agents (33%) can gain")
    assert "@2 loses =1+1 (-2)" in out
    assert "[red]3" in out


def test_with_several_orders_agents_is_the_first(run, draft):
    orders = ["--order", "linear", "--order", "random", "--draws", 5, "--rounds", 2, "--seed", 0]
    answer = json.loads(run("audit", draft, *orders, "--json").out)
    alone = json.loads(run("audit", draft, "--order", "linear", "--rounds", 2, "--json").out)
    assert [row["picks"] for row in answer["agents"]] == [row["picks"] for row in alone["agents"]]
    assert [(each["order"], each["draws"]) for each in answer["orders"]] == [
        ("linear", 1),
        ("random", 5),
    ]
    welfare = answer["orders"][1]["measures"]["welfare"]
    assert welfare["low"] < welfare["mean"] < welfare["high"]
    assert "95% intervals" in run("audit", draft, *orders).out


def test_a_random_order_alone_needs_no_other(run, draft):
    answer = json.loads(run("audit", draft, "--order", "random", "--rounds", 1, "--json").out)
    first_draw = answer["orders"][0]["turns"]
    assert [pick["agent"] for pick in answer["agents"][0]["picks"]] == first_draw


def test_every_order_keeps_to_the_capacities_of_a_fairpyx_file(run, tmp_path):
    values = {agent: {"x": 4, "y": 3, "z": 2, "w": 1} for agent in "AB"}
    courses = {"valuations": values, "agent_capacities": {"A": 3, "B": 1}, "item_capacities": 2}
    (tmp_path / "courses.json").write_text(json.dumps(courses))
    orders = ["--order", "random", "--order", "snake", "--order", "linear"]
    answer = json.loads(run("audit", tmp_path / "courses.json", *orders, "--json").out)
    assert [sorted(order["turns"]) for order in answer["orders"]] == [list("AAAB")] * 3


def test_a_table_of_items_is_audited_as_solve_reads_it(run, tmp_path):
    (tmp_path / "items.csv").write_text("Player,ADP,Points\nA,1,5\nB,2,8\nC,3,1\nD,4,9\nE,5,2")
    options = [tmp_path / "items.csv", "--agents", 2, "--order", "linear", "--json"]
    answer = json.loads(run("audit", *options).out)
    assert answer["summary"]["can_gain"]
    for row in answer["agents"]:
        alone = json.loads(run("solve", *options, "--agent", row["agent"]).out)
        assert all(row[key] == alone[key] for key in ("truthful_utility", "utility", "ranking"))


def test_the_exported_table_has_no_formulas(run, draft, tmp_path):
    assert run("audit", draft, "--csv", tmp_path / "audit.csv").status == 0
    rows = list(csv.DictReader((tmp_path / "audit.csv").read_text().splitlines()))
    first = next(row for row in rows if row["agent"] == "1")
    assert (first["gain"], first["wins"], first["gives_up"]) == ("2", "'=1+1", SCRIPT)
    assert first["losers"] == "'@2"
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())


@pytest.mark.parametrize("option", ["--csv", "--report"])
def test_an_input_is_never_overwritten(run, draft, option):
    before = draft.read_bytes()
    refused = run("audit", draft, option, draft)
    assert (refused.status, refused.out, draft.read_bytes()) == (2, "", before)


def test_rows_equal_solve_on_a_table_whose_points_are_rescored(run):
    files = [
        Path(__file__).parents[2] / f"examples/league-{name}.csv" for name in ("adp", "points")
    ]
    options = [
        *files,
        "--agents",
        4,
        "--order",
        "snake",
        "--rounds",
        5,
        "--values",
        "borda",
        "--json",
    ]
    row = json.loads(run("audit", *options).out)["agents"][1]
    alone = json.loads(run("solve", *options, "--agent", 2).out)
    assert (row["utility"], row["ranking"]) == (alone["utility"], alone["ranking"])


@pytest.mark.parametrize("option", ["--json", "--brief"])
def test_a_school_is_printed_short_and_its_json_is_whole(run, tmp_path, option):
    rankings = [[(seat + step * (1 + seat % 2)) % 7 for step in range(7)] for seat in range(60)]
    draft = Instance(rankings=rankings, order="snake", rounds=3, seats=24)
    save(draft, tmp_path / "school.json")
    printed = json.loads(run("audit", tmp_path / "school.json", option).out)
    expected = audit(draft).to_dict(brief=option == "--brief")
    for row in printed["agents"] + expected["agents"]:
        del row["seconds"]
    assert printed == expected
    assert len(run("audit", tmp_path / "school.json").out.splitlines()) < 35
