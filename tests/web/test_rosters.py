import io

from seqalloc import Instance, load
from seqalloc.sports.presets import SPORTS
from seqalloc.web.rosters import roster_view, standings

POINTS = {"a": 90, "b": 80, "c": 70, "d": 20, "e": -5, "f": 80}
SLOTS = [
    {"groups": ["PG"], "fallback": 30},
    ["SG"],
    {"groups": ["PG"], "weight": 0.25, "fallback": 40},
]


def league(**more):
    return Instance(
        order="123321",
        values={"1": POINTS},
        market={item: {"mean": place} for place, item in enumerate("edcbaf", 1)},
        groups={**dict.fromkeys("abcdf", "PG"), "e": "SG"},
        eligible={"a": ["SG"]},
        **more,
    )


def test_depth_slots_show_as_a_bench_and_a_second_position_starts():
    view = roster_view(league(lineup={"slots": SLOTS}), "1", list("abcd"))
    assert [slot["item"] for slot in view["slots"]] == ["b", "a"]
    assert (view["others"], view["shares"], view["utility"]) == (["c", "d"], [0.25, 0], 187.5)


def test_a_starter_below_his_fallback_still_shows_in_the_slot():
    view = roster_view(league(lineup={"slots": SLOTS}), "1", list("de"))
    assert ([slot["item"] for slot in view["slots"]], view["others"]) == (["d", "e"], [])


def test_every_team_is_scored_by_the_advised_agents_points():
    held = {"1": ["d", "e"], "2": ["b"], "3": ["f"]}
    rows = standings(league(lineup={"slots": [["PG"], ["SG"]]}), "1", held)
    assert [tuple(row.values()) for row in rows] == [
        ("2", 1, 80, ["SG"]),
        ("3", 1, 80, ["SG"]),
        ("1", 3, 20, []),
    ]


def test_a_baseball_roster_totals_its_starters_and_names_its_slots():
    positions = ["C", "1B", "2B", "3B", "SS", "OF", "DH", "SP", "RP", "P"] * 30
    rows = [f"Player {n},{each},{n},{41 - n / 2}" for n, each in enumerate(positions, 1)]
    table = io.StringIO("\n".join(["Player,Pos,ADP,Points", *rows]))
    view = roster_view(load(table, league="mlb", agent=1), "1", ["Player 2"])
    assert ",".join(slot["name"] for slot in view["slots"]) == SPORTS["mlb"].lineup
    assert view["starters_total"] == 40
