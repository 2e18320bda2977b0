import io

import numpy as np
import pandas as pd
import pytest

import seqalloc

pytestmark = pytest.mark.usefixtures("flags")

NORTH, SOUTH, EAST = ("fig", "date", "lime"), ("date", "lime", "fig"), ("fig", "lime", "date")
NAMED = {"North": NORTH, "South": SOUTH, "East": EAST}
NUMBERED = {"1": NORTH, "2": SOUTH, "3": EAST}
ROWS = "North,fig,date,lime\nSouth,date,lime,fig\nEast,fig,lime,date\n"
COLUMNS = "fig,date,fig\ndate,lime,lime\nlime,fig,date\n"
RANKS = "North,1,2,3\nSouth,3,1,2\nEast,1,3,2\n"
VALUES = "North,9,5.5,0\nSouth,-1,20,3\nEast,8,1,2\n"
LONG = [(agent, item, place) for agent, row in NAMED.items() for place, item in enumerate(row, 1)]


def stamped(text, stamp="2025-03-01 10:15:00,"):
    return "".join(stamp + line for line in text.splitlines(keepends=True))


def rankings(draft):
    return {agent: draft.ranking_of(agent) for agent in draft.agents}


SHAPES = {
    "rows": ROWS,
    "rows under a header": "Name,a,b,c\n" + ROWS,
    "rows under a title with a comma": "Fruit, 2025\nName,a,b,c\n"
    + ROWS
    + "\nSource: a form, 2025",
    "rows under a short header": "student,ranking\n" + ROWS,
    "rows under numbers": "agent,1,2,3\n" + ROWS,
    "rows under unknown words": "Wer,erste,zweite,dritte\n" + ROWS,
    "choices": "Timestamp,What is your name?,1st choice,2nd choice,3rd choice\n" + stamped(ROWS),
    "choices in a grid": "Zeit,Name,Rank [First choice],Rank [Second choice],Rank [Third choice]\n"
    + stamped(ROWS),
    "choices out of order": "choice_2,email,choice_1,why?,choice_3\n"
    "date,North,fig,,lime\nlime,South,date,tasty,fig\nlime,East,fig,,date\n",
    "a dated form in other words": "Tijdstempel,Name,a,b,c\n" + stamped(ROWS, "1/3/2025 9:15,"),
    "one cell each": "ID,Start time,Email,Name,Rank the fruit\n"
    "1,3/1/25,anonymous,North,fig;date;lime;\n"
    "2,3/1/25,anonymous,South,date;lime;fig;\n3,3/1/25,anonymous,East,fig;lime;date;\n",
    "one cell each, no header": "North,fig > date > lime\n"
    "South,date > lime > fig\nEast,fig>lime>date",
    "one quoted cell each": 'name,ranking\nNorth,"fig, date, lime"\n'
    'South,"date, lime, fig"\nEast,"fig,lime,date"',
    "columns": "North,South,East\n" + COLUMNS,
    "columns with places": "Rank,North,South,East\n"
    "1,fig,date,fig\n2,date,lime,lime\n3,lime,fig,date",
    "values": "Student,fig,date,lime\n" + VALUES,
    "values, blank corner": ",fig,date,lime\n" + VALUES,
    "values, unknown corner": "Wer,fig,date,lime\n" + VALUES,
    "values with a title, totals and remarks": "Bids,2025\n\nName,fig,date,lime,Total,Why\n"
    "North,9,5.5,0,14.5,ripe\nSouth,-1,20,3,22,\nEast,8,1,2,11,\nTotal,16,26.5,5,47.5,\n",
    "values by column": "Item,North,South,East\nfig,9,-1,8\ndate,5.5,20,1\nlime,0,3,2\n",
    "ranks that a question asks for": "Timestamp,Name,Year,"
    "Rank these [fig],Rank these [date],Rank these [lime]\n"
    + stamped(RANKS.replace("th,", "th,2,").replace("st,", "st,4,")),
    "places as cells": "Name,fig,date,lime\nNorth,1st choice,2nd choice,3rd choice\n"
    "South,3rd choice,1st choice,2nd choice\nEast,1st choice,3rd choice,2nd choice\n",
    "three header rows": "StartDate,Progress,Q1,Q2_1,Q2_2,Q2_3\n"
    "Start Date,Progress,Your name,"
    "Rank the fruit - fig,Rank the fruit - date,Rank the fruit - lime\n"
    '"{""ImportId"":""startDate""}",x,x,x,x,x\n' + stamped(RANKS, "2025-03-01,100,"),
    "two header rows": "Respondent ID,Collector ID,Start Date,Name,Rank the fruit,,\n"
    ",,,Open-Ended Response,fig,date,lime\n" + stamped(RANKS, "1,2,2025-03-01,"),
    "long values": "agent,item,value\n" + "".join(f"{a},{i},{4 - p}\n" for a, i, p in LONG),
    "long ranks": "Rank,Course,Name\n" + "".join(f"{p},{i},{a}\n" for a, i, p in LONG),
    "long, no header": "".join(f"{a},{i},{90 - p}\n" for a, i, p in LONG),
    "long, unknown header": "wer,was,wie\n" + "".join(f"{a},{i},{90 - p}\n" for a, i, p in LONG),
    "long, in order": "student,course\n" + "".join(f"{a},{i}\n" for a, i, _ in LONG),
    "mixed letter case": "Name,1st,2nd,3rd\n" + ROWS.replace("East,fig", "East,FIG"),
    "a repeated header": "Name,fig,date,lime\n"
    + VALUES.replace("East", "Name,fig,date,lime\nEast"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_usual_shapes_are_told_apart(read, shape):
    assert rankings(read(SHAPES[shape])) == NAMED
    assert "3 items by 3 agents" in read.notes


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("fig,date,lime\ndate,lime,fig\nfig,lime,date\n", {}),
        (COLUMNS, {}),
        ("Timestamp,1st,2nd,3rd\n" + stamped("fig,date,lime\ndate,lime,fig\nfig,lime,date\n"), {}),
        ("fig,date,lime\n9,5,0\n-1,20,3\n8,1,2\n", {}),
        ("fig,date,lime\n0,1,2\n2,0,1\n0,2,1\n", {"shape": "ranks"}),
        ("Name,1st,2nd,3rd\n" + ROWS, {"column": "agent="}),
    ],
)
def test_agents_without_names_are_numbered(read, text, options):
    assert rankings(read(text, **options)) == NUMBERED


def test_ranks_or_values_is_asked_and_not_guessed(read):
    text = "Name,fig,date,lime\n" + RANKS
    for doubtful in (
        text,
        text.replace("East,1,3", "East,1,33"),
        text.replace("North,1", "North,2"),
    ):
        assert "could be ranks or values" in read.refusal(doubtful)
    assert rankings(read(text, shape="ranks")) == NAMED
    assert read(text, shape="values").values["South"] == {"fig": 3, "date": 1, "lime": 2}


def test_ranks_by_column(read):
    text = ",North,South,East\nfig,1,3,1\ndate,2,1,3\nlime,3,2,2\n"
    assert "ranks or values" in read.refusal(text)
    assert (
        rankings(read(text, shape="ranks"))
        == rankings(read(text, shape="ranks-by-column"))
        == NAMED
    )


def test_rows_or_columns_is_asked_where_both_fit(read):
    text = "a,b,c\nc,a,b\nb,c,a\n"
    assert "--shape rankings-by-row" in read.refusal(text)
    assert read(text, shape="rankings-by-row").rankings["1"] == ("a", "b", "c")
    assert read(text, shape="rankings-by-column").rankings["1"] == ("a", "c", "b")
    assert read("X,Y\na,c\nb,d", shape="rankings-by-column").rankings["X"] == ("a", "b")


def test_names_that_look_like_numbers_or_blanks_stay_names(read):
    assert read("agent,007,NA,1.50\nNA,9,8,7\n007,1,20,3\n").items == ("007", "NA", "1.50")
    draft = read("id,choice 1,choice 2\n007,NA,010\n7,10,010\n")
    assert draft.rankings == {"007": ("NA", "010"), "7": ("10", "010")}


def test_numbers_that_are_identifiers_or_percentages(read):
    draft = read("Matrikel,a,b\n123456,10%,90%\n223344,55%,45%\n")
    assert draft.values == {"123456": {"a": 10, "b": 90}, "223344": {"a": 55, "b": 45}}


def test_blank_and_tied_ranks(read):
    draft = read("Name,a,b,c\nX,2,,1\nY,2,1,1\n", shape="ranks")
    assert draft.rankings == {"X": ("c", "a"), "Y": ("b", "c", "a")}
    assert "broken by item order" in read.notes


def test_a_short_row_and_look_alike_items_are_noted(read):
    read("Name,fig,date,lime\n" + VALUES.replace("-1,20", "20"))
    assert "line 3" in read.notes
    read(ROWS.replace("East,fig", "East,fig!"))
    assert "'fig' and 'fig!' are taken as two items" in read.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS + "North,fig\n", "line 4: agent 'North' comes again, after line 1"),
        ("Name,fig,date,lime\n" + VALUES + "West,1,x,2\n", "line 5: 'x' for item 'date' is not"),
        ("Name,fig,date,lime\n" + VALUES + "West,1,inf,2\n", "line 5: 'inf'"),
        ("Name,fig,date,lime\n" + VALUES + "West,1,5,2,3\n", "line 5: this row has 5 cells"),
        ("Name,fig,fig,lime\n" + VALUES, "line 1: item 'fig' comes twice"),
        ("agent,item,value\nA,x,1\nA,x,2\n", "line 3: agent 'A' has item 'x' again"),
        ('Name,fig,date\n"North,1,20\nSouth,30,4\n', "line 2: a quotation mark is out of place"),
        ("Wer,101,102\nA,10,20\nB,5,50\n", "'Wer' could be a header or an agent"),
        ("North,South\na,c\nb,d\n", "shape is not clear"),
        ("Name,1st choice,2nd choice\n", "the table has one row"),
        ("some words\nand more\n", "the table has one column"),
        ("<!DOCTYPE html><html>a,b\nc,d", "a web page"),
    ],
)
def test_damage_is_refused_with_its_line(read, text, message):
    assert message in read.refusal(text)


def test_a_table_of_items_gives_a_profile_its_seats_and_groups(read):
    draft = read(ROWS, "Course,Category,Capacity\nFIG,sweet,2\nDate,sweet,3\nplum,sour,1\n")
    assert draft.seats == {"fig": 2, "date": 3}
    assert draft.groups == {"fig": "sweet", "date": "sweet", "plum": "sour"}
    assert "no one ranked them: 'plum'" in read.notes
    assert "in no table have 1 seat: 'lime'" in read.notes
    assert "hold agents' preferences" in read.refusal(ROWS, ROWS)


def test_dataframes_open_files_and_arrays(read):
    frame = pd.DataFrame([[9, 5.5, 0], [-1, 20, 3], [8, None, 2]], list(NAMED), list(NORTH))
    assert rankings(read.paths(frame)) == NAMED
    assert rankings(read.paths(frame.reset_index(drop=True))) == NUMBERED
    assert rankings(read.paths(pd.DataFrame({a: list(row) for a, row in NAMED.items()}))) == NAMED
    assert read.paths(pd.DataFrame(np.array([[9, 7], [3, 8]]))).values["2"] == {"1": 3, "2": 8}
    players = pd.DataFrame({"ADP": [2.5, 1], "Points": [9, 7]}, ["oak", "elm"])
    assert read.paths(players).points == {"oak": 9, "elm": 7}
    assert rankings(read.paths(io.StringIO(ROWS))) == NAMED
    with pytest.raises(seqalloc.InputError, match="use Instance"):
        seqalloc.load(np.eye(2))


def test_long_lists_that_seldom_meet(read):
    lists = {f"a{n}": tuple(f"i{(k + 7 * n) % 400}" for k in range(300)) for n in range(1, 4)}
    assert read("\n".join(",".join([a, *row]) for a, row in lists.items())).rankings == lists
