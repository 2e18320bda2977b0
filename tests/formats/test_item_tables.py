import pytest

from seqalloc.formats.text.source import Source
from seqalloc.model.preferences import Price

pytestmark = pytest.mark.usefixtures("flags")

PLAYERS = "Player,Pos,ADP,Std Dev,Points\nOak,rb1,1.5,0.5,90\nElm,QB12,,,120\nAsh,D/ST,3,1,-7.25\n"


def test_a_table_gives_the_market_groups_and_the_advised_agents_values(read):
    draft = read(PLAYERS, agents=2, order="snake", rounds=1)
    assert draft.market == {"Oak": Price(1.5, spread=0.5), "Ash": Price(3, spread=1)}
    assert draft.groups == {"Oak": "RB", "Elm": "QB", "Ash": "D/ST"}
    assert draft.points == {"Oak": 90, "Elm": 120, "Ash": -7.25}
    assert draft.ranking_of("1") == ("Oak", "Ash", "Elm")
    assert (
        "name 'Player'; position 'Pos'; adp 'ADP'; spread 'Std Dev'; points 'Points'" in read.notes
    )
    advised = read(PLAYERS, agents=2, agent=2, raw_spread=True)
    assert (advised.values, advised.points) == ({"2": draft.points}, {})
    assert advised.market["Oak"] == Price(1.5, sd=0.5)
    assert "--agents 12" in read.refusal(PLAYERS, agent=2)


@pytest.mark.parametrize(
    "text",
    [
        "NAME,AVG PICK,PROJ\nTall Oak,2,9\nOld Elm,1,7",
        "first_name,last_name,adp_ppr,fantasy_points_ppr\nTall,Oak,2,9\nOld,Elm,1,7",
        "Rank,Player Team (Bye),AVG,MISC FPTS\n7,Tall Oak SF (9),2,9\n8,Old Elm,1,7",
        "ADP,Overall,Name,Points\n1.02,2,Tall Oak,9\n1.01,1,Old Elm,7",
        "Name,AVG,PTS,FPTS,ADP\nTall Oak,.301,30,9,2\nOld Elm,.250,20,7,1",
        "Name,AVG,Rank,Points\nTall Oak,.301,2,9\nOld Elm,.250,1,7",
        "Player,ESPN,Yahoo,Points\nTall Oak,1,3,9\nOld Elm,,1,7",
        "Spieler,ADP,Value\nTall Oak,2,$9\nOld Elm,1,$7",
        "Sheet\n,,2025,\nPlayer,ADP,FPTS,FPTS/G\nTall Oak,2,9,1\nOld Elm,1,7,1\n\nSource: a site",
        ",Player,ADP,Points\nTier 1\n,Tall Oak,2,9\nTier 2\n,Old Elm,1,7\n,Total,3,16",
    ],
)
def test_other_sites_headers(read, text):
    draft = read(text)
    assert draft.market == {"Tall Oak": Price(2), "Old Elm": Price(1)}
    assert draft.points == {"Tall Oak": 9, "Old Elm": 7}


def test_columns_can_be_chosen_and_must_be_where_two_fit(read):
    text = "Who,When,PPR Points,Std Points,Half Points\nOak,2,9,8,6\nElm,1,7,5,4\n"
    options = {"column": ["name=Who", "adp=when"]}
    assert "use --column 'points=Half Points'" in read.refusal(text, **options)
    assert read(text, column={"name": "Who", "adp": "When", "points": "#4"}).points["Oak"] == 8
    assert "did you mean 'When'" in read.refusal(text, column="adp=Whenn")
    assert "unknown role" in read.refusal(text, column="pionts=When")
    assert "use --column 'points=#3'" in read.refusal("Player,FPTS,FPTS\nOak,1,2\n")
    assert read(PLAYERS, column="spread=").market["Oak"] == Price(1.5)
    assert "no column of ADP or points" in read.refusal("Player,Pos,Age\nOak,RB,23\n")


def test_an_opponent_can_follow_one_site(read):
    text = "Player,ESPN,Sleeper,AVG\nOak,1,,1\nElm,3,2,2.5\nAsh,2,1,1.5\nFir,,,0\n"
    draft = read(text, agents=3, follow="2,3=sleeper")
    assert draft.ranking_of("1") == ("Oak", "Ash", "Elm", "Fir")
    assert draft.ranking_of("2") == draft.ranking_of("3") == ("Ash", "Elm", "Oak", "Fir")
    assert "unknown agent '4'" in read.refusal(text, agents=3, follow="4=ESPN")


def test_damaged_rows_are_refused_or_if_rare_left_out_by_line(read):
    for row in (
        "Bad, Row,RB,4,1,50",
        "Bad,RB,soon,1,50",
        "Bad,RB,4,-1,50",
        ",RB,4,1,5",
        "Bad,4,1,50",
    ):
        assert "line 5: " in read.refusal(PLAYERS + row)
        many = "".join(f"P{number},WR,{number + 9},1,5\n" for number in range(100))
        assert len(read(PLAYERS + row + "\n" + many).items) == 103
        assert "line 5: left out" in read.notes


def test_namesakes_stay_apart_and_repeats_count_once(read):
    draft = read("Player,Team,Pos,ADP\nA,X,QB,1\nA,Y,RB,2\nB,X,K,3\nB,X,K,3\nC,X,K,4\nC,X,K,5\n")
    assert draft.items == ("A (QB X)", "A (RB Y)", "B", "C")
    assert "line 7: rows that repeat an item differ in their figures" in read.notes
    assert read("Player,Pos,ADP\nC,K,4\nC,K,5\n").items == ("C (K)", "C (K) #2")


@pytest.mark.parametrize(
    ("listed", "projected"),
    [
        ("A.B. Oak,DEN,WR", "AB Oak,DEN,WR"),
        ("Tall Oak Jr.,DEN,WR", "TALL OAK,DEN,"),
        ("Tall Oak,JAC,WR", "Tall Oak III,JAX,WR"),
        ("Tall Oak V,,WR", '"Oak, Tall",DEN,WR'),
        ("Tall Oak-Elm,DEN,WR", "Tall Oak Elm,DEN,WR"),
        ("Tåll O’Pine,DEN,WR", "Tall O'Pine,DEN,WR"),
        ("Tall Oak,DEN,WR", "Tall Oak,SF,WR"),
        ("Tall Oak,DEN,TE", "Tall Oak,DEN,QB"),
        ("Denver Broncos,DST,DST3", "Broncos D/ST,,"),
        ("Denver Defense,DEN,DEF", "Broncos,DEN,DST"),
        ("Los Angeles,LAR,DEF", "LA Rams,,"),
        ("SF DST,,", "San Francisco 49ers,,"),
    ],
)
def test_spellings_that_are_one_item(read, listed, projected):
    draft = read(f"Player,Team,Pos,ADP\n{listed},1\n", f"Player,Team,Pos,FPTS\n{projected},9\n")
    assert list(draft.points.values()) == [9]
    assert len(draft.items) == 1


@pytest.mark.parametrize(
    ("listed", "projected"),
    [
        ("Tall Oak Jr.,DEN,WR", "Tall Oak Sr.,DEN,WR"),
        ("Tall Oak,DEN,WR", "Tall Oak,SF,LB"),
        ("Mitch Oak,DEN,QB", "Mitchell Oak,DEN,QB"),
        ("New York Jets,,DST", "New York Giants,,DST"),
        ("Calculus II,,", "Calculus,,"),
        ("Unit 1.1,,", "Unit 11,,"),
        ("C++,,", "C#,,"),
    ],
)
def test_spellings_that_are_not_assumed_to_be(read, listed, projected):
    tables = f"Player,Team,Pos,ADP\n{listed},1\n", f"Player,Team,Pos,FPTS\n{projected},9\n"
    assert "no row with points matches" in read.refusal(*tables)
    assert read(*(table + "Fir,,,2" for table in tables)).points == {"Fir": 2}
    assert f"left out: '{projected.split(',')[0]}" in read.notes
    assert listed.split(",")[0] in read.notes.partition("worth 0")[2]


def test_namesakes_are_joined_by_team_or_position_or_not_at_all(read):
    listed = "Player,Team,Pos,ADP\nA B,X,QB,1\nA B,Y,LB,2\nC D,X,WR,3\nC D,Y,WR,4\n"
    draft = read(
        listed, "Player,Team,FPTS\nA B,Y,5\nC D,Z,6\n", "Player,Pos,FPTS\nA B,QB,7\nC D,WR,8\n"
    )
    assert draft.points == {"A B (QB X)": 7, "A B (LB Y)": 5}
    assert "earliest first: 'C D (WR X)', 'C D (WR Y)'" in read.notes


def test_a_near_miss_is_suggested_and_an_alias_settles_it(read):
    tables = "Player,Pos,ADP\nMitch Oak,QB,1\nElm,K,2\n", "Player,FPTS\nMitchell Oak,9\nElm,1\n"
    assert read(*tables).points == {"Elm": 1}
    assert "--aliases: 'Mitchell Oak, Mitch Oak (QB)'" in read.notes
    for text in (b"alias,name\nMitchell Oak,Mitch Oak\n", b"mitch oak;Mitchell Oak"):
        assert read(*tables, aliases=Source("a.csv", text)).points == {"Mitch Oak": 9, "Elm": 1}
    assert "a.csv, line 2: an alias needs two" in read.refusal(
        *tables, aliases=Source("a.csv", b"x,y\nz")
    )


def test_the_table_with_adp_lists_the_items_and_tables_alike_are_stacked(read):
    backs, kickers = "Rank,Player,FPTS\n1,Oak,9\n", "Rank,Player,FPTS\n1,Elm,7\n"
    assert read(backs, kickers).points == {"Oak": 9, "Elm": 7}
    assert not read(backs, kickers).market
    draft = read(backs, "Player,ADP,Points\nElm,1,50\nOak,2,60\n", kickers)
    assert (draft.items, draft.points) == (("Elm", "Oak"), {"Elm": 7, "Oak": 9})
    assert "the points in more1.csv are not used" in read.notes


def test_further_positions_are_eligible(read):
    draft = read('Player,Pos,ADP\nOak,"PG,SG OUT",1\nElm,1B/OF/DH,2\nAsh,C,3\n')
    assert draft.groups == {"Oak": "PG", "Elm": "1B", "Ash": "C"}
    assert draft.eligible == {"Oak": ("SG",), "Elm": ("OF", "DH")}
    assert read("Player,Eka,Toka,ADP\nOak,PG,SG,1\nElm,SF,,2\n").eligible == {"Oak": ("SG",)}


@pytest.mark.parametrize("tail", [" DEN (9)", " (DEN - WR)", " (WR, DEN)", ", DEN WR", " DEN"])
def test_a_team_after_every_name_is_no_part_of_it(read, tail):
    listed = f'Player,ADP\n"Tall Oak{tail}",1\n"Old Elm{tail}",2\n'
    assert read(listed, "Player,FPTS\nTall Oak,9\n").points == {"Tall Oak": 9}


def test_ids_keep_rows_apart_unless_they_are_of_two_sites(read):
    rows = "Player,Id,ADP\nOak,11,1\nElm,12,2\nAsh,13,3\n"
    assert read(rows, "Player,Id,FPTS\nOak,11,9\nElm,92,8\nAsh,13,7\n").points == {
        "Oak": 9,
        "Ash": 7,
    }
    assert len(read(rows, "Player,Id,FPTS\nOak,91,9\nElm,92,8\nAsh,93,7\n").points) == 3


def test_the_row_of_the_same_team_is_preferred(read):
    others = "Player,Team,FPTS\nOak,TEX,1\n", "Player,Team,FPTS\nOak,Kansas City Royals,9\n"
    assert read("Player,Team,ADP\nOak,KCR,1\n", *others).points == {"Oak": 9}


def test_the_market_that_is_used_is_named_or_asked_for(read):
    market, projections = "Player,ADP\nOak,1\nElm,2\n", "Player,FPTS,ADP\nOak,9,7\nElm,8,6\n"
    assert read(market, projections).market["Oak"] == Price(1)
    assert "the ADP of draft.csv is used" in read.notes
    assert "use --column draft:adp=;" in read.refusal(projections, market)
    assert read(projections, market, column="draft:adp=").market["Oak"] == Price(1)


def test_points_for_a_name_that_comes_twice_are_asked_about(read):
    tables = "Player,Pos,ADP\nOak,K,1\nElm,K,2\nOak,K,3\n", "Player,FPTS\nOak,9\nElm,8\n"
    assert "--overlap first" in read.refusal(*tables)
    assert read(*tables, overlap="first").points == {"Oak": 9, "Elm": 8}
    assert len(read(*tables, overlap="apart").items) == 3


def test_tables_side_by_side_are_stacked(read):
    draft = read("QB,Pts,,RB,Pts\nTall Oak,9,,Old Elm,8\nRed Ash,6,,,\n")
    assert draft.points == {"Tall Oak": 9, "Red Ash": 6, "Old Elm": 8}
    assert draft.groups["Old Elm"] == "RB"
