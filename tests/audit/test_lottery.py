import csv
import json
import random

import pytest

from seqalloc import InputError, Instance, compare_orders

IDS = ["31", "7", "100", "12", "5", "64", "9"]
YEARS = dict(zip(IDS, [1, 2, 2, 1, 3, 2, 1], strict=True))


@pytest.fixture
def draft(tmp_path):
    rng = random.Random(0)
    with (tmp_path / "survey.csv").open("w", newline="") as file:
        rows = [[id, YEARS[id], 1 + int(id) % 3, *rng.sample("ABCDEF", 4)] for id in IDS]
        header = ["Student", "Year", "Needs", *(f"Choice {n}" for n in range(1, 5))]
        csv.writer(file).writerows([header, *rows])
    return [tmp_path / "survey.csv", "--seats", 3]


@pytest.mark.parametrize("order", ["random", "random-snake", "random-balanced"])
@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--rounds", 3, "--order-by", "Year:desc"],
        ["--column", "picks=Needs"],
        ["--agents", 5, "--rounds", 2, "--order-by", "Year", "--column", "picks=Needs"],
        ["--rounds", 2, "--keeper", "3=F"],
    ],
)
def test_the_first_draw_is_the_lottery_of_simulate(run, draft, order, options):
    typed = [*draft, "--order", order, "--seed", 11, *options]
    found = json.loads(run("audit", *typed, "--draws", 2, "--json").out)
    assert found["orders"][0]["turns"] == json.loads(run("convert", *typed).out)["order"]
    published = json.loads(run("simulate", *typed, "--json").out)["bundles"]
    for row in found["agents"]:
        assert row["truthful_bundle"][: len(published[row["agent"]])] == published[row["agent"]]


def test_the_lottery_is_the_one_that_the_guide_tells_anyone_to_repeat(run, draft):
    lots = random.Random("11 0")
    lines = [sorted(IDS, key=lambda _: lots.random()) for _ in range(2)]

    def order(*typed):
        return json.loads(run("convert", *draft, "--seed", 11, "--rounds", 2, *typed).out)["order"]

    assert order("--order", "random") == lines[0] + lines[1]
    line = sorted(lines[0], key=lambda id: -YEARS[id])
    assert order("--order", "random-snake", "--order-by", "Year:desc") == line + line[::-1]


def test_without_a_seed_an_audit_uses_seed_0(run, draft):
    typed = ["audit", *draft, "--order", "random", "--order", "random-snake", "--draws", 2]
    first = run(*typed, "--order-by", "Year")
    assert "seed 0" in first.out
    assert "drawn with" not in first.err and "ignored 'Year'" not in first.err
    assert run(*typed, "--order-by", "Year", "--seed", 0).out == first.out


def test_order_by_holds_in_every_draw(run, tmp_path):
    (tmp_path / "survey.csv").write_text(
        "Student,Year,Choice 1,Choice 2\nA,1,x,y\nB,2,x,z\nC,3,y,z\nD,4,z,x\n"
    )
    typed = ["audit", tmp_path / "survey.csv", "--order", "random-linear", "--seed", 1, "--brief"]

    def welfare(*more):
        return json.loads(run(*typed, *more).out)["orders"][0]["measures"]["welfare"]

    assert welfare()["low"] < welfare()["high"]
    assert welfare("--order-by", "Year") == {"mean": 8, "low": 8, "high": 8}


def test_one_lottery_is_shown_as_a_plain_audit_even_when_picks_are_made(run, draft):
    typed = ["audit", *draft, "--order", "random-snake", "--seed", 11, "--taken", "A,B"]
    out = run(*typed, "--draws", 1).out
    assert "one lottery, of seed 11" in out and "Mean gain" not in out
    assert "--draws 1" in run(*typed).err


def test_a_priority_must_cover_every_agent():
    profile = Instance(rankings={"A": ["x"], "B": ["x"]})
    with pytest.raises(InputError, match="no priority for 'B'"):
        compare_orders(profile, ["random"], priority={"A": 1})
