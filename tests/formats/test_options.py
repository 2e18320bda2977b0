import json
from fractions import Fraction

import pytest

from seqalloc.formats.text.source import Source

PLAYERS = """\
Player,Pos,ADP,Points
Tall Oak,QB,1,90
"Elm, Jr.",RB,2,80
Añil Ash,RB,3,70
Fir,WR,4,60
Yew: Old,WR,5,50
Bay,D/ST,6,40
"""
PROFILE = "North,a,b,c\nSouth,b,c,a\nEast,a,c,b\n"


@pytest.fixture
def league(read):
    def load(refused=False, **options):
        options = {"agents": 2, "order": "snake", "rounds": 3, **options}
        return (read.refusal if refused else read)(PLAYERS, **options)

    return load


def test_agents_order_and_rounds(read):
    assert not read(PROFILE).has_order
    assert read(PROFILE, agents=2, order="snake", rounds=2).order == (
        "North",
        "South",
        "South",
        "North",
    )
    assert read(PROFILE, agents="East,North", order="linear").order == ("East", "North") * 2
    assert read(PROFILE, order="East, East, North").order == ("East", "East", "North")
    assert len(read(PROFILE, order="linear", seats=2).order) == 6
    assert read(PLAYERS, order="1221").agents == ("1", "2")
    assert read(PLAYERS, agents="Red,Blue", agent="Blue").values.keys() == {"Blue"}


def test_options_override_a_json_draft(read):
    data = {"order": "snake", "rounds": 1, "rankings": {agent: ["a", "b"] for agent in "123"}}
    text = json.dumps({**data, "banned": {"3": ["a"]}})
    assert read(text, rounds=2, agents=2).order == tuple("1221")
    assert read(text, order="31").order == tuple("31")
    spelled = json.dumps({**data, "order": list("3121"), "rounds": None})
    assert read(spelled, agents=2).order == tuple("121")
    assert "rounds= needs a pattern" in read.refusal(spelled, rounds=2)
    market = (
        '{"market": {"a": {"mean": 1}}, "order": "snake", "taken": ["a"], "banned": {"2": ["a"]}}'
    )
    assert read(market, agents=2).order == ("1", "2")


def test_an_option_at_fault_does_not_blame_the_file(read):
    assert read.refusal(PROFILE, order="snak") == "unknown order 'snak'; did you mean 'snake'?"
    assert read.refusal(PROFILE, agents=4).startswith("agents=4 is too many: the file has 3")
    assert read.refusal(PROFILE, order="snake", rounds=10**9).startswith("3,000,000,000 turns")
    assert "did you mean 'North'" in read.refusal(PROFILE, agent="Nort")
    assert "limit of 100,000" in read.refusal(PLAYERS, agents=10**9)


def test_values_come_from_the_ranking_under_a_scheme(read, league):
    assert read(PROFILE, values="lexicographic").values_of("South") == {"a": 1, "b": 4, "c": 2}
    assert list(league(agent=1, values="top-2").values_of("1").values()) == [1, 1, 0, 0, 0, 0]


def test_seats(league):
    seats = league(seats=["fir=1,Elm, Jr.=0", "2"]).seats
    assert (seats["Bay"], seats["Elm, Jr."], seats.get("Fir", 1)) == (2, 0, 1)


def test_limits_for_all_for_one_and_for_the_advised(league):
    draft = league(agents=3, agent=2, limit=["3:RB=-1,WR=1+", "qb=0-1,DST=0"], my_limit="QB=1")
    assert draft.limits == {
        "*": {"QB": (0, 1), "D/ST": (0, 0)},
        "3": {"QB": (0, 1), "D/ST": (0, 0), "RB": (0, 1), "WR": (1, None)},
        "2": {"QB": (1, 1), "D/ST": (0, 0)},
    }


def test_lineup_clashes_and_bans(league):
    draft = league(
        lineup="qb, RB/WR,FLEX,DEF",
        bench=0.1,
        clash="Fir,Elm, Jr.,bay",
        ban=["Yew: Old", "2:Fir,anil ash"],
    )
    assert draft.lineup.slots == (("QB",), ("RB", "WR"), ("RB", "WR"), ("D/ST",))
    assert draft.lineup.bench == Fraction(1, 10)
    assert draft.clashes == (("Fir", "Elm, Jr."), ("Fir", "Bay"), ("Elm, Jr.", "Bay"))
    assert draft.banned == {"1": ("Yew: Old",), "2": ("Yew: Old", "Fir", "Añil Ash")}


def test_picks_and_keepers(league):
    draft = league(keeper=["2=Bay", "1:3=fir"], taken=["tall oak", "-,Elm, Jr."])
    assert draft.keepers == {2: "Bay", 5: "Fir"}
    assert draft.taken == ("Tall Oak", "Bay", None, "Elm, Jr.")
    for text in ("Elm, Jr.\r\n\r\nFIR\r\n", 'Pick,Player\n1,"Elm, Jr."\n2,Fir\n'):
        assert league(taken_file=Source("p", text.encode()), taken="Bay").taken == (
            "Elm, Jr.",
            "Fir",
            "Bay",
        )


def test_a_namesake_must_be_told_apart(read):
    text = "Player,Pos,ADP\nOak,QB,1\nOak,RB,2\n"
    assert "write 'Oak (QB)' or 'Oak (RB)'" in read.refusal(text, order="12", taken="Oak")
    assert read(text, order="12", taken="oak rb").taken == ("Oak (RB)",)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limit": "QB"}, "cannot read --limit 'QB'"),
        ({"limit": "QB=-"}, "cannot read --limit"),
        ({"limit": "QB=2-1"}, "minimum of 2, above its maximum of 1"),
        ({"limit": "QB=0-1,QB=1"}, "two different limits"),
        ({"limit": "TE=1"}, "unknown group 'TE'"),
        ({"limit": "9:QB=1"}, "unknown agent '9'"),
        ({"limit": "QB=2"}, "every agent needs 2 of group 'QB', which has 1"),
        ({"limit": "RB=2,WR=2"}, "add up to 4, but it has 3 turns"),
        ({"my_limit": "QB=1"}, "--my-limit needs an advised agent"),
        ({"bench": 0.5}, "--bench needs a lineup"),
        ({"lineup": "QB", "bench": 2}, "the bench weight is 2"),
        ({"seats": "many"}, "cannot read --seats"),
        ({"clash": "Fir"}, "two or more items"),
        ({"ban": "Firr"}, "did you mean 'Fir'"),
        ({"keeper": "Fir"}, "TURN=ITEM"),
        ({"keeper": "1:4=Fir"}, "has no round 4"),
        ({"keeper": ["1=Fir", "1=Bay"]}, "two keepers"),
        ({"taken": "Fir,Fir"}, "'Fir' was not open to agent '2' at turn 2"),
        ({"taken": "Fir", "order": None, "rounds": None}, "there is no pick order"),
        ({"taken_file": Source("p.txt", b"Fir\nBey\n")}, "p.txt, line 2: unknown item 'Bey'"),
        ({"shape": "square"}, "unknown shape"),
    ],
)
def test_mistakes_are_refused_by_name(flags, league, options, message):
    assert message in league(refused=True, **options)


def test_a_files_unmeetable_rule_is_noted(read):
    data = {
        "order": "1",
        "rankings": {"1": ["a"]},
        "groups": {"a": "X"},
        "limits": {"1": {"X": [2, 2]}},
    }
    assert read(json.dumps(data)).limits_of("1")["X"] == (2, 2)
    assert "needs 2 of group 'X', which has 1" in read.notes


@pytest.mark.parametrize(
    ("native", "typed"),
    [
        ({"limit": {"QB": (0, 1), "RB": 1}}, {"limit": "QB=0-1,RB=1"}),
        ({"limit": {"RB": [1, None]}}, {"limit": "RB=1-"}),
        ({"limit": {"*": {"QB": "0-1"}, 2: {"RB": (1, 2)}}}, {"limit": ["QB=0-1", "2:RB=1-2"]}),
        ({"my_limit": {"WR": (1, 1)}, "agent": 2}, {"my_limit": "WR=1", "agent": 2}),
        ({"lineup": ["QB", ["RB", "WR"], ("FLEX",)]}, {"lineup": "QB,RB/WR,FLEX"}),
        ({"clash": [("Elm, Jr.", "Fir")]}, {"clash": "Elm, Jr.,Fir"}),
        ({"ban": {1: ["Elm, Jr.", "Bay"], "*": "Fir"}}, {"ban": ["1:Elm, Jr.,Bay", "Fir"]}),
        ({"seats": {"Elm, Jr.": 2}}, {"seats": "Elm, Jr.=2"}),
    ],
)
def test_rules_may_be_lists_and_dicts(league, native, typed):
    assert league(**native) == league(**typed) != league(agent=native.get("agent"))


@pytest.mark.parametrize(
    "options",
    [{"limit": {"QB": (1, 2, 3)}}, {"lineup": 3}, {"clash": [("Fir",)]}, {"ban": {"9": ["Fir"]}}],
)
def test_lists_and_dicts_of_the_wrong_shape_are_refused(league, options):
    assert league(refused=True, **options)
