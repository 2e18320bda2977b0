"""One reader of picks: --taken, a file and a paste must agree."""

import io

import pytest

from seqalloc import InputError, load
from seqalloc.web.league import ItemFacts
from seqalloc.web.live import LiveDraft
from seqalloc.web.pasting import Paste

pytestmark = pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")

POOL = """Player,Team,Pos,ADP
Case Birch,CIN,RB,1
Amon-Bo St. Birch,DET,WR,2
Bo Rowan,ATL,RB,3
Bram Rowan Jr.,WAS,RB,4
Jo Box,BUF,QB,5
Denver Broncos,DEN,DST,6
Kit Fig,KC,TE,7
Lee Oak,SF,WR,8
A.J. Birch,PHI,WR,9
"""
TEAMS = {line.split(",")[0]: line.split(",")[1] for line in POOL.splitlines()[1:]}


def draft_of(pool=POOL, **options):
    return load(io.StringIO(pool), agents=2, order="snake", rounds=3, **options)


def typed(text):
    return draft_of(taken=text)


def filed(text):
    return draft_of(taken_file=io.StringIO(text))


def pasted(text):
    start = LiveDraft(draft_of(), "1")
    return Paste.of(start, text, ItemFacts(TEAMS)).made_in(start, skip_unread=False).instance


every_way = pytest.mark.parametrize("reading", [typed, filed, pasted])


@every_way
@pytest.mark.parametrize(
    ("text", "item"),
    [
        ("case birch", "Case Birch"),
        ("A. St. Birch", "Amon-Bo St. Birch"),
        ("A. Birch", "A.J. Birch"),
        ("B. Rowan RB - ATL", "Bo Rowan"),
        ("B. Rowan (WAS)", "Bram Rowan Jr."),
        ("Team 2 selects Kit Fig", "Kit Fig"),
        ("Broncos D/ST", "Denver Broncos"),
    ],
)
def test_a_name_is_found_alike(reading, text, item):
    assert reading(text).taken == (item,)


@every_way
def test_a_short_name_of_two_players_is_refused(reading):
    with pytest.raises(InputError, match="'Bo Rowan' or 'Bram Rowan Jr"):
        reading("B. Rowan")


@every_way
def test_a_pick_from_outside_the_pool_counts_0_and_shifts_no_value(reading):
    draft = reading("+Zed Pine WR")
    assert (draft.taken, draft.groups["Zed Pine"]) == (("Zed Pine",), "WR")
    for agent in draft.agents:
        assert draft.values_of(agent) == {**draft_of().values_of(agent), "Zed Pine": 0}
    assert not draft.rankings  # the others still follow the market, and are sampled


def test_an_agents_own_list_keeps_its_scores_beside_an_unlisted_pick():
    lists = "Agent,1st choice,2nd choice,3rd choice\nAnn,Oak,Elm,Ash\nBo,Elm,Ash,Oak\n"
    draft = load(io.StringIO(lists), order="snake", taken="+Pine")
    assert draft.values_of("Bo") == {"Elm": 3, "Ash": 2, "Oak": 1, "Pine": 0}


@every_way
def test_a_namesake_at_another_position_is_not_the_listed_player(reading):
    assert reading("+Jo Box LB").taken == ("Jo Box (LB)",)


def test_namesakes_are_told_apart_by_their_brackets():
    pool = POOL + "Al Yew (Runner),KC,RB,10\nAl Yew (Passer),KC,QB,11\n"
    assert draft_of(pool, taken="Al Yew (Passer) KC").taken == ("Al Yew (Passer)",)


def test_a_teams_name_is_no_pick():
    log = "Kit Fig / KC TE\nR1, P1 - Lee Oak\nJo Box / BUF QB\nR1, P2 - Case Birch Fan Club"
    assert pasted(log).taken == ("Kit Fig", "Jo Box")
    assert pasted("Case Birch Fan Club selects Lee Oak").taken == ("Lee Oak",)
    assert pasted("R1, P1 - Case Birch").taken == ("Case Birch",)
    for line in (
        "R1, P1 - Case Birch Fan Club",
        "I Love Case Birch",
        "Case Birch FC",
        "Jo Box 4 MVP",
        "Jo Box Top QB Club",
    ):
        with pytest.raises(InputError, match="no one in the list is picked"):
            pasted(line)


def test_outside_a_sport_a_name_is_not_looked_for_among_other_words():
    with pytest.raises(InputError, match="unknown item 'Algebra 2'"):
        draft_of("Name,ADP\nAlgebra,1\nBotany,2", taken="Algebra 2")


def test_an_alias_holds_for_typed_names_too(tmp_path):
    aliases = tmp_path / "aliases.csv"
    aliases.write_text("Hollywood Oak,Lee Oak\n")
    assert draft_of(taken="Hollywood Oak WR", aliases=aliases).taken == ("Lee Oak",)


@every_way
@pytest.mark.parametrize(
    ("text", "item"),
    [
        ("A.St. Birch", "Amon-Bo St. Birch"),
        ("B.Rowan RB ATL", "Bo Rowan"),
        ("B Rowan RB WAS", "Bram Rowan Jr."),
        ("Kit Fig Q", "Kit Fig"),
        ("Kit Fig was drafted by Team Jo Box", "Kit Fig"),
    ],
)
def test_other_sites_ways_to_write_a_pick(reading, text, item):
    assert reading(text).taken == (item,)


@pytest.mark.parametrize("reading", [filed, pasted])
@pytest.mark.parametrize(
    "text",
    [
        "Kit Fig\nJo Box\nRowan, Bo ATL RB",
        "Round 1\nKit Fig\nJo Box\n\nRound 2\nBo Rowan",
        "ROUND 1\n1. Kit Fig\n2. Jo Box\nROUND 2\n1. Bo Rowan",
        "Round 1\n1. Kit Fig\n2. Jo Box\nRound 2\n3. Bo Rowan",
        "Kit Fig / KC TE\nR1, P1 - Ann\nJo Box\nR1, P2 - Lee Oak\nBo Rowan\nR2, P1 - Lee Oak",
        "Kit Fig\nRound 1, Pick 1 - Lee Oak\nJo Box\nRd 1 Pk 2\nBo Rowan\nRound 2 Pick 1: Bo",
        "R1, P1 - Lee Oak FC\nKit Fig\nR1, P2 - Bo\nJo Box\nR2, P1 - Bo\nBo Rowan",
        "Round 1\nK. Fig\nTE - KC\nJ. Box\nQB - BUF\nB. Rowan\nRB - ATL",
        "Round 1, Pick 1: Kit Fig\nRound 1, Pick 2: Jo Box\nRound 2, Pick 1: Bo Rowan",
    ],
)
def test_a_draft_rooms_text_is_read_alike_from_a_file(reading, text):
    assert reading(text).taken == ("Kit Fig", "Jo Box", "Bo Rowan")


def test_a_pick_on_a_captions_line_is_not_dropped_for_the_line_under_it():
    assert pasted("R1, P1 - Kit Fig\nJo Box").taken == ("Kit Fig", "Jo Box")


@pytest.mark.parametrize("line", ["Lee Oak for Ann", "The Lee Oak Experience", "Lee Oak's Army"])
def test_stray_words_around_a_listed_name_make_no_unlisted_pick(line):
    with pytest.raises(InputError, match=r"line 3: .* has other words around 'Lee Oak'"):
        filed(f"Kit Fig\nJo Box\n{line}")
    assert filed(f"Kit Fig\nJo Box\n+{line}").taken[-1] == line


def test_a_stranger_may_have_a_teams_place_in_his_name():
    assert filed("Kit Fig\nJo Box\nDenver Pine TE").taken[-1] == "Denver Pine"


def test_a_title_does_not_take_the_first_picks_number():
    text = "Draft results\nRound 1, Pick 1: Kit Fig\nRound 1, Pick 2: Jo Box"
    with pytest.raises(InputError, match="line 1: 'Draft results' has no pick number"):
        filed(text)
    paste = Paste.of(LiveDraft(draft_of(), "1"), text, ItemFacts(TEAMS))
    assert paste.picks == {1: "Kit Fig", 2: "Jo Box"}
    assert [fault.line for fault in paste.unread] == [1]


@pytest.mark.parametrize(
    "line",
    [
        "1.01 Team 1 Lee Oak",
        "1. Lee Oak to Team 1",
        "1. Lee Oak goes to Top Dogs",
        "1.01 Top Dogs Lee Oak (WR - SF)",
        "1.01 Top Dogs Lee Oak, SF",
        "1. Lee Oak SF Top Dogs",
        "• Lee Oak • WR",
        "1st Lee Oak -> Top Dogs",
        "Lee Oak Bye 9",
        "Top Dogs auto-drafted Lee Oak with the first pick",
        "Jo Box Fan Club selects WR Lee Oak",
        "Top Dogs select wide receiver Lee Oak",
    ],
)
def test_a_line_that_plainly_reports_a_pick_is_one(line):
    assert pasted(line).taken == ("Lee Oak",)
