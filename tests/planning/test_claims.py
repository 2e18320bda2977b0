"""What is printed beside a gain: what it rests on, and no digits that mean nothing."""

import re

import pytest

from tests.markets import league


@pytest.fixture
def players(tmp_path):
    draft, path = league(agents=4, rounds=4), tmp_path / "players.csv"
    rows = [
        f"{item},{draft.groups[item]},{price.mean},{draft.points[item] / 7}"
        for item, price in draft.market.items()
    ]
    path.write_text("\n".join(["Player,Pos,ADP,Points", *rows]))
    return path


@pytest.mark.parametrize(
    ("command", "caveat"),
    [
        ("solve", "holds only if the projected values are right"),
        ("plan", "cover the draft's luck, not errors in the projected values"),
        ("next", "take the projected values to be right"),
    ],
)
def test_a_gain_comes_with_what_it_rests_on(run, players, command, caveat):
    draft = ["--agents", 4, "--order", "snake", "--rounds", 4, "--lineup", "QB,RB,WR"]
    printed = run(command, players, *draft, "--agent", 2, "--time-limit", 1).out
    assert caveat in " ".join(printed.split())
    assert not re.search(r"[1-9][0-9]*\.[0-9]{4}", printed)
