import csv
import json
import random
from collections import Counter

import openpyxl
import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from seqalloc import Instance, simulate
from seqalloc.formats.sheets import saving
from seqalloc.formats.sheets.allocation import AllocationSheet
from tests.drafts import random_mix, seeds

SCHOOL = {
    "order": ["A", "B", "C", "C", "B", "A"],
    "rankings": {"A": ["x", "y", "z"], "B": ["x", "z", "y"], "C": ["x"]},
    "seats": {"x": 1, "y": 3, "z": 1},
}


@pytest.fixture
def write(tmp_path):
    def write_draft(draft):
        (tmp_path / "draft.json").write_text(json.dumps(draft))
        return tmp_path / "draft.json"

    return write_draft


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_workbook_and_the_terminal_say_who_got_what(run, write, tmp_path):
    shown = run("simulate", write(SCHOOL), "--output", tmp_path / "out.xlsx")
    assert shown.out.splitlines()[:3] == [
        "1 of 3 agents (33%) got their first choice, and 2 (67%) their second.",
        "1 (33%) got too few items (none at all): 'C'.",
        "2 of 3 items filled, and 4 of 5 seats are taken.",
    ]
    book = {page.title: list(page.values) for page in openpyxl.load_workbook(tmp_path / "out.xlsx")}
    assert book["Picks"] == [
        ("turn", "round", "agent", "item", "rank"),
        (1, 1, "A", "x", 1),
        (2, 1, "B", "z", 2),
        (5, 2, "B", "y", 3),
        (6, 2, "A", "y", 2),
    ]
    assert book["Agents"][2:] == [("B", 2, 2, 2, "z", "y"), ("C", 3, 2, 0, None, None)]
    assert [row[:2] for row in book["Rosters"][1:]] == [
        (*pair,) for pair in ("xA", "yB", "yA", "zB")
    ]
    assert book["Seats"][1:] == [
        ("x", 1, 1, 0, 3, 1, 1),
        ("z", 1, 1, 0, 0, 2, 1),
        ("y", 3, 2, 1, 0, None, None),
    ]


@settings(max_examples=200)
@given(seeds)
def test_ranks_and_counts_follow_their_definitions(seed):
    draft = random_mix(random.Random(seed))
    sheet, values = AllocationSheet(draft, simulate(draft)), draft.values_of("1")

    def rank(agent, item):
        if agent == "1":
            return 1 + sum(value > values[item] for value in values.values())
        ranking = draft.ranking_of(agent)
        return ranking.index(item) + 1 if item in ranking else None

    assert [pick.rank for pick in sheet.picks] == [rank(p.agent, p.item) for p in sheet.picks]
    assert sum(each.picks for each in sheet.choices) == len(sheet.picks)
    assert sheet.agents_with("1st") == len({p.agent for p in sheet.picks if p.rank == 1})
    for row in sheet.uptake:
        assert row.first_choices == sum(rank(agent, row.item) == 1 for agent in set(draft.order))
    assert sheet.shortfalls == Counter(draft.order) - Counter(p.agent for p in sheet.picks)


def test_names_stay_text(run, write, tmp_path):
    names = [
        "=1+1",
        "007",
        "{=A1}",
        "mailto:a",
        "<r><t>x</t></r>",
        "_x0041_",
        "李",
        "a\x1b[2Jb\x9b",
    ]
    path = write({"order": names, "rankings": dict.fromkeys(names, names)})
    shown = [*names[:-1], r"a\x1b[2Jb\x9b"]
    printed = run("simulate", path).out + run("simulate", path, "-o", tmp_path / "out.xlsx").out
    picks = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_name("Picks").to_python()
    assert [row[2:4] for row in picks[1:]] == [[name, name] for name in shown]
    cells = [c for page in openpyxl.load_workbook(tmp_path / "out.xlsx") for r in page for c in r]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    printed += run("audit", path, "--csv", tmp_path / "audit.csv").out
    run("simulate", path, "-o", tmp_path / "out.csv")
    for name in ("out.csv", "audit.csv"):
        assert [row["agent"] for row in rows_of(tmp_path / name)] == ["'=1+1", *shown[1:]]
    assert "\x1b" not in printed


def test_a_drawn_seed_is_recorded_in_the_workbook(run, write, tmp_path):
    typed = ["simulate", write(SCHOOL), "--order", "random-snake", "--json"]
    first = run(*typed, "-o", tmp_path / "out.xlsx")
    *_, (line,) = openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"].values
    seed = line.removesuffix(".").split()[-1]
    assert f"--seed {seed};" in first.err and run(*typed, "--seed", seed).out == first.out


@pytest.mark.parametrize("name", ["out.xls", "out.json", "draft.json", "no/out.csv"])
def test_an_output_that_cannot_be_is_refused_first(run, write, tmp_path, name):
    refused = run("simulate", write(SCHOOL), "--output", tmp_path / name)
    assert (refused.status, refused.out) == (2, "")
    assert [path.name for path in tmp_path.iterdir()] == ["draft.json"]


def test_a_name_too_long_for_a_cell_is_not_cut(run, write, tmp_path):
    draft = write({"order": ["A"], "rankings": {"A": ["x" * 40_000]}})
    refused = run("simulate", draft, "--output", tmp_path / "out.xlsx")
    assert refused.status == 2 and "write .csv" in refused.err
    assert not (tmp_path / "out.xlsx").exists()


def test_a_long_draft_is_summed_up(run, write):
    draft = Instance(rankings=[range(40)] * 500, seats=30, order="snake", rounds=2)
    out = run("simulate", write(draft.to_dict())).out
    assert out.startswith("30 of 500 agents (6%)") and len(out.splitlines()) < 40


@pytest.mark.parametrize(
    ("name", "options", "placed"),
    [
        ("matching", {"order": "linear", "order_by": "rank"}, 97),
        ("ucl", {"order": "linear"}, 18),
    ],
)
def test_published_sheets_go_to_an_allocation_in_one_command(
    run, shared, tmp_path, name, options, placed
):
    files = sorted(shared.glob(f"data/courses/{name}_*.csv"))
    flags = [
        part for key, value in options.items() for part in (f"--{key.replace('_', '-')}", value)
    ]
    assert run("simulate", *files, *flags, "--rounds", 1, "-o", tmp_path / "out.csv").status == 0
    projects, students = (
        list(csv.reader(f.read_text("utf-8-sig").splitlines()))[1:] for f in files
    )
    if name == "matching":
        students = [[id, *rest] for id, _, *rest in sorted(students, key=lambda row: int(row[1]))]
    left, expected = Counter({project: int(seats) for project, seats, _ in projects}), []
    for student, *choices in students:
        for rank, project in enumerate(dict.fromkeys(filter(None, choices)), start=1):
            if left[project]:
                left[project] -= 1
                expected.append((student, project, str(rank)))
                break
    rows = rows_of(tmp_path / "out.csv")
    assert [(row["agent"], row["item"], row["rank"]) for row in rows] == expected
    assert len(rows) == placed


def test_assigned_seats_are_marked_and_the_unplaced_are_told_why(run, write, tmp_path):
    draft = write({**SCHOOL, "minimum_sizes": {"y": 3}})
    assert "Below the minimum: 'y' (2 of 3).\n--fill assigns" in run("simulate", draft).out
    assert json.loads(run("simulate", draft, "--json").out)["below_minimum"] == {"y": 1}
    cancelling = run("simulate", draft, "--cancel-small", "--json")
    assert json.loads(cancelling.out)["cancelled"] == ["y"]
    too_few = run("simulate", draft, "--seats", 2)
    assert too_few.err.startswith("error: item 'y' has a minimum of 3, above its seats (2)")
    shown = run("simulate", draft, "--fill", "-o", tmp_path / "out.xlsx").out
    assert "1 (33%) got a seat by assignment: 'C'" in shown and "No item is below" in shown
    book = {page.title: list(page.values) for page in openpyxl.load_workbook(tmp_path / "out.xlsx")}
    assert book["Picks"][-2:] == [
        (6, 2, "A", "y", 2, "drafted"),
        (None, None, "C", "y", None, "assigned"),
    ]
    assert ("y", "C", None, None, "assigned") in book["Rosters"]
    assert book["Unplaced"][1:] == [("C", 1, "every item is full")]
    answer = json.loads(run("simulate", draft, "--fill", "--json").out)
    assert answer["assigned"] == [{"agent": "C", "item": "y"}] and answer["bundles"]["C"] == ["y"]


def test_too_many_rows_are_refused_before_the_draft_is_run(run, write, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_MOST_ROWS", 6)
    assert run("simulate", write(SCHOOL), "-o", tmp_path / "fits.xlsx").status == 0
    assert run("simulate", write(SCHOOL), "--fill", "-o", tmp_path / "out.csv").status == 0
    monkeypatch.setattr(saving, "_MOST_ROWS", 5)
    monkeypatch.delattr("seqalloc.model.simulation.simulate")
    refused = run("simulate", write(SCHOOL), "--fill", "-o", tmp_path / "out.xlsx")
    assert refused.status == 2 and "up to 6 rows, and a sheet holds 5; write .csv" in refused.err


@pytest.mark.parametrize(("name", "is_noted"), [("Zoë", True), ("Zoe", False)])
def test_csv_stays_plain_utf_8_and_accents_get_a_note(run, write, tmp_path, name, is_noted):
    draft = write({"order": [name], "rankings": {name: ["x"]}})
    assert ("Excel" in run("simulate", draft, "-o", tmp_path / "out.csv").err) == is_noted
    assert [(row["turn"], row["agent"]) for row in rows_of(tmp_path / "out.csv")] == [("1", name)]


def test_the_first_note_counts_unwanted_picks_and_never_bans_them(run, tmp_path):
    path = tmp_path / "tas.csv"
    path.write_text("TA,Mon,Tue,Wed\nAnn,Yes,No,No\nBo,Yes,No,No\nCy,Yes,Yes,No\n")
    typed = ["simulate", path, "--order", "linear", "--rounds", 1, "--json"]
    typed += ["--scale", "Yes=1", "--scale", "No=0"]
    plain, banning = run(*typed), run(*typed, "--never", "No")
    assert plain.err.splitlines()[0] == (
        "note: 2 of 3 picks are items that the agent may not want (2 rated 'No'); "
        "--never No bans such items"
    )
    assert json.loads(plain.out)["bundles"] == {"Ann": ["Mon"], "Bo": ["Tue"], "Cy": ["Wed"]}
    assert json.loads(banning.out)["bundles"] == {"Ann": ["Mon"], "Bo": [], "Cy": ["Tue"]}
    assert "may not want" not in banning.err
