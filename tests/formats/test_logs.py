import csv
import json

import pytest

from seqalloc.formats.text.source import Source

pytestmark = pytest.mark.usefixtures("flags")

POOL = """Player,Pos,Team,ADP,FPTS
Tall Oak,RB,DET,1,9
Old Elm,WR,CIN,2,8
Red Ash,QB,BUF,3,7
Dark Fir,TE,LV,4,6
Grey Yew,RB,SF,5,5
Grey Yew,RB,DAL,6,4
"""
FOUR = ("Tall Oak", "Old Elm", "Red Ash", "Dark Fir")


@pytest.fixture
def log(read):
    def load(text, reader=read, **options):
        file = Source("log", text.replace(" / ", "\n").encode())
        return reader(POOL, agents=2, order="snake", rounds=3, taken_file=file, **options)

    load.refusal = lambda text, **options: load(text, read.refusal, **options)
    return load


def sleeper(*picks):
    keys = ("first_name", "last_name")
    return json.dumps(
        [
            {
                "pick_no": n,
                "is_keeper": kept,
                "metadata": dict(zip(keys, name.split(), strict=True)),
            }
            for n, name, kept in picks
        ]
    )


@pytest.mark.parametrize(
    "text",
    [
        "Pelaaja;Vuoro / Red Ash;3 / Tall Oak;1 / Dark Fir;4 / Old Elm;2",
        "Round,Pick,Team,Player / 2,1,B,Red Ash / 1,1,A,Tall Oak / 1,2,B,Old Elm / 2,2,A,Dark Fir",
        "round,draft_slot,name / 1,1,Tall Oak / 2,1,Dark Fir / 1,2,Old Elm / 2,2,Red Ash",
        "Sel,Who / 2.01,Red Ash / 1.01,Tall Oak / 2.02,Dark Fir / 1.02,Old Elm",
        "My league / Pick,Player / #2,Old Elm / #1,Tall Oak / #4,Dark Fir / #3,Red Ash",
        "2,Old Elm / 1,Tall Oak / 4,Dark Fir / 3,Red Ash",
        "2. Old Elm / 1. Tall Oak / 3. Red Ash / 4. Dark Fir",
        "Pick,Player / 1,Tall Oak / 2,Old Elm / 3,Red Ash / 4,Dark Fir / 5, / 6,",
        "Player / Tall Oak / Old Elm / Red Ash / Dark Fir",
        sleeper(*((n, FOUR[n - 1], None) for n in (4, 2, 1, 3))),
    ],
)
def test_picks_go_by_their_numbers(log, text):
    assert log(text).taken == FOUR


def test_namesakes_are_told_by_their_real_team(log):
    text = "Pick,Team,Player,NFL / 1,Sharks,Grey Yew,DAL / 2,Jets,Grey Yew,SF"
    assert log(text).taken == ("Grey Yew (RB DAL)", "Grey Yew (RB SF)")
    assert "line 2: 'Grey Yew' in the picks fits 2" in log.refusal("Pick,Player / 1,Grey Yew")


def test_a_pick_outside_the_pool_fills_its_place_at_0(log, read):
    draft = log("Pick,Player,Pos,Team / 1,Wee Box,K,CAR / 2,Old Elm,K,SEA / 3,Old Elm,WR,CIN")
    assert draft.taken == ("Wee Box", "Old Elm (K SEA)", "Old Elm")
    assert (draft.groups["Wee Box"], draft.values_of("1")["Wee Box"]) == ("K", 0)
    assert "fill their places at 0: 'Wee Box'" in read.notes


def test_a_likely_misspelling_is_refused_until_it_is_settled(log):
    assert "line 2: unknown item 'Old Elmm', which is like" in log.refusal("Tall Oak / Old Elmm")
    assert log("Tall Oak / +Old Elmm").taken == ("Tall Oak", "Old Elmm")
    assert log("Tall Oak / Old Elmm", aliases=Source("a", b"Old Elmm,Old Elm")).taken == FOUR[:2]
    assert "like most of them" in log.refusal("One / Two / Three")


def test_a_gap_needs_a_keeper(log):
    text = "Pick,Player / 1,Tall Oak / 3,Red Ash"
    assert "line 3: pick 2 is missing" in log.refusal(text)
    assert log(text, keeper="2=Old Elm").taken == FOUR[:3]
    assert "pick 3 is 'Red Ash' here" in log.refusal(text, keeper=["2=Old Elm", "3=Dark Fir"])
    assert "the draft has 6 turns" in log.refusal("Pick,Player / 7,Tall Oak")
    draft = log(sleeper((1, "Tall Oak", None), (5, "Old Elm", True)))
    assert (draft.taken, draft.keepers) == (("Tall Oak",), {5: "Old Elm"})


def test_one_of_several_drafts_must_be_chosen(log):
    text = "Draft,Pick,Player / a,1,Tall Oak / a,2,Old Elm / b,1,Old Elm / b,2,Red Ash"
    assert "use --where log:Draft=b" in log.refusal(text)
    assert log(text, where="log:Draft=b").taken == log(text, where="Draft=b").taken == FOUR[1:3]


def test_seats_that_do_not_fit_the_order_are_noted(log, read):
    log("pick,slot,name / 1,1,Tall Oak / 2,2,Old Elm / 3,1,Red Ash")
    assert "line 4: 'slot' names another seat" in read.notes


def test_a_real_log_is_its_own_pool(read, shared):
    path = shared / "data/drafts/underdog_drafts_2022.csv"
    with path.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["draft"] == "2"]
    rows.sort(key=lambda row: int(row["overall_pick_number"]))
    draft = read.paths(path, where="draft=2", taken_file=path, agents=12, order="snake")
    assert draft.taken == tuple(row["player_name"] for row in rows)
    assert "another seat" not in read.notes
