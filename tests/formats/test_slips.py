"""Rarer slips and doubts, with the answers that settle them."""

import pytest

from seqalloc.formats.text.source import Source

WISHES = "Name,Choice 1,Choice 2\nAda,a,b\nBo,b,c\nCy,c,a"
POOL = "Player,Pos,ADP\nAl Oak,RB,1\nBo Elm,WR,2\nCy Fir,QB,3\nDi Ash,TE,4"


def test_a_long_table_with_spellings_and_a_later_bid(read):
    draft = read(
        "Time,agent,item,value\n1/9/26 9:30,Ada,Kiln,70\n1/9/26 9:00,Ada,Kiln,10\n"
        "1/9/26 9:00,Ada,Loom,20\n1/9/26 9:10,Bo,kiln,35\n1/9/26 9:10,Bo,Loom,45"
    )
    assert draft.values == {"Ada": {"Kiln": 70, "Loom": 20}, "Bo": {"Kiln": 35, "Loom": 45}}


def test_a_long_tables_columns_may_all_be_named(read):
    text = "x,y,z\n9,a,Ada\n30,b,Ada\n12,a,Bo\n7,b,Bo"
    draft = read(text, column=["agent=z", "name=y", "values=x"])
    assert draft.values["Bo"] == {"a": 12, "b": 7}


def test_zeros_and_counted_words_among_ranks(read):
    assert read("Name,a,b,c\nAda,0,1,0\nBo,2,0,1", shape="ranks").rankings["Bo"] == ("c", "a")
    text = "Name,a,b\nAda,Toive 2,Toive 1\nBo,Toive 1,Toive 2\nCy,Toive 1,Toive 2"
    assert read(text, shape="ranks").rankings["Ada"] == ("b", "a")


def test_rows_that_may_be_sections(read):
    courses = "Course,Teacher,Seats\na,Oak,2\na,Elm,3\nb,Oak,2\nc,Fir,4"
    assert "may be sections" in read.refusal(WISHES, courses)
    assert read(WISHES, courses, overlap="add").seats["a"] == 5
    assert read(WISHES, courses, overlap="first").seats["a"] == 2


def test_a_table_that_names_no_ranked_item(read):
    assert "no column names the items" in read.refusal(WISHES, "Course,Seats\nxx,2\nyy,3")


def test_a_nameless_defence_under_a_short_position(read):
    pool = "Player,Pos,Team,ADP\nAl Oak,RB,DET,1\nSeattle Seahawks,DST,SEA,2"
    points = "Player,Pos,Team,FPTS\nAl Oak,RB,DET,200\n,D,SEA,110"
    assert read(pool, points, agents=2, order="snake").points["Seattle Seahawks"] == 110


@pytest.mark.parametrize(
    ("log", "cause", "answer"),
    [
        ("Pick,Player\n1,Al Oak\nx,Bo Elm\n3,Cy Fir", "is no pick number", "turn="),
        (
            "u,v,Player\n1,3,Al Oak\n2,1,Bo Elm\n3,2,Cy Fir",
            "the turn could be in any of",
            "log:turn=u",
        ),
        ("Round,Player\n2,Al Oak\n1,Bo Elm\n1,Cy Fir", "not in the order", "turn="),
    ],
)
def test_a_logs_order_in_doubt(read, log, cause, answer):
    options = {"agents": 2, "order": "snake", "taken_file": Source("log.csv", log.encode())}
    assert cause in read.refusal(POOL, **options)
    assert read(POOL, column=answer, **options).taken == ("Al Oak", "Bo Elm", "Cy Fir")


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_cell_that_is_too_long(read, quote):
    assert "line 5: a cell is too long" in read.refusal(
        f"{WISHES}\nDi,a,{quote}{'b' * 10**6}{quote}"
    )
