"""Slips, questions and the options that settle them."""

import json

import pandas as pd
import pytest

from seqalloc.formats.inspection import inspect_input
from seqalloc.formats.question import Question
from seqalloc.formats.text.source import Source
from tests.formats.test_as_saved import workbook_of

pytestmark = pytest.mark.usefixtures("flags")

LISTS = {
    "Ada": ("Kiln", "Loom", "Forge"),
    "Bo": ("Loom", "Kiln", "Press"),
    "Cy": ("Forge", "Press", "Kiln"),
    "Di": ("Press", "Loom", "Forge"),
    "Ed": ("Kiln", "Forge", "Loom"),
}
PLACES = {"Ada": (1, 2, 3), "Bo": (2, 1, 3), "Cy": (3, 1, 2), "Di": (3, 2, 1), "Ed": (1, 3, 2)}


def table(header, rows=LISTS, more=""):
    """Each agent's name, its row, and then one of the texts that `|` separates in `more`."""
    extra = more.split("|") if more else [None] * len(rows)
    lines = (
        [a, *row, *[x] * (x is not None)] for (a, row), x in zip(rows.items(), extra, strict=True)
    )
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)]) + "\n"


CHOICES = table("Name,Choice 1,Choice 2,Choice 3")


@pytest.mark.parametrize(
    "text",
    [
        table("Nimi,Toive 1,Toive 2,Toive 3"),
        table("Name,Top choice,2nd choice,3rd choice"),
        table("Name,Erstwunsch,Zweitwunsch,Notfalls"),
        table("Kid,Dream,Next,Then,Teacher", more="Oak|Elm|Oak|Elm|Oak"),
        table("Name,a,b,c,Given", more="Kiln|Kiln|Forge|Loom|Loom"),
        table("Id,Your choices,,\n,First,Second,Third"),
        table("Q1,Q2_1,Q2_2,Q2_3\nYour name,Pick - 1st,Pick - 2nd,Pick - 3rd"),
        "Wer,Liste\n"
        + "".join(f'{a},"1. {x}\n2. {y}\n3. {z}"\n' for a, (x, y, z) in LISTS.items()),
        "".join(f"{agent}:  {'  '.join(row)}\n" for agent, row in LISTS.items()),
    ],
)
def test_choices_are_found_by_what_they_hold(read, text):
    assert read(text).rankings == LISTS


def test_a_choice_that_few_share_keeps_its_place(read):
    text = "Nimi,Toive 1,Toive 2,Toive 3\nA,x,p,y\nB,y,q,x\nC,x,r,y\nD,y,s,x\n"
    assert read(text).rankings["A"] == ("x", "p", "y")


def test_a_column_against_items_is_asked_about(read):
    text = table("Name,Choice 1,Choice 2,Which do you not want?")
    assert "use --column 'choices=#2-#3'; for" in read.refusal(text)
    assert read(text, column="choices=#2-#3").rankings["Ada"] == ("Kiln", "Loom")


@pytest.mark.parametrize(
    "column",
    [
        "choices=#2-#3",
        "choices=#2,#3",
        "choices=Choice 1..Choice 2",
        "choices=choice1, Choice 2",
        {"choices": ["Choice 1", "Choice 2"]},
        "ignore=#4-",
        {"ignore": "Choice 3"},
    ],
)
def test_columns_are_chosen_or_ignored_by_header_number_or_range(read, column):
    assert read(CHOICES, column=column).rankings["Bo"] == ("Loom", "Kiln")


def test_an_option_is_aimed_at_one_file(read):
    tables = "Name,ADP,X\nOak,1,7\nElm,2,8\n", "Name,FPTS,X\nOak,9,1\nElm,5,2\n"
    draft = read(*tables, column="more1:points=X")
    assert (draft.points, draft.market["Elm"].mean) == ({"Oak": 1, "Elm": 2}, 2)
    assert read(*tables, column="draft.csv:adp=X").market["Elm"].mean == 8
    assert "'other', which is no input" in read.refusal(*tables, column="other:adp=X")
    assert "unknown column 'FPTS'" in read.refusal(*tables, column="draft:points=FPTS")
    marks = "Name;ADP\nOak;1.250\n", "Name;FPTS\nOak;1.250\n"
    draft = read(*marks, decimal=["point", "more1:comma"])
    assert (draft.market["Oak"].mean, draft.points["Oak"]) == (1.25, 1250)


def test_rows_and_the_header_can_be_named(read):
    assert read(CHOICES, where="Name!=bo").agents == ("Ada", "Cy", "Di", "Ed")
    assert read(CHOICES, where={"Choice 1": "Kiln"}).agents == ("Ada", "Ed")
    assert "did you mean 'Ada'" in read.refusal(CHOICES, where="Name=Adaa")
    text = "Wer,101,102\nA,10,20\nB,5,50\n"
    assert read(text, header=1).values["B"] == {"101": 5, "102": 50}
    assert read(text, header=0).agents == ("Wer", "A", "B")


def test_sheets_are_joined_or_asked_about(read):
    choices = [row.split(",") for row in CHOICES.split("\n")]
    rooms = [["Kurssi", "Paikat", "Huone"], ["Kiln", 2, "A"], ["Loom", 3, "B"], ["Forge", 4, "C"]]
    book = workbook_of(rooms, choices)
    assert "use --sheet Sheet --sheet Sheet1" in read.refusal(book)
    draft = read(book, sheet=["Sheet", "Sheet1"], column="Sheet:seats=Paikat")
    assert (draft.rankings, draft.seats) == (LISTS, {"Kiln": 2, "Loom": 3, "Forge": 4})
    assert "have 1 seat: 'Press'" in read.notes


@pytest.mark.parametrize(
    ("question", "best"),
    [("Order these", "a"), ("Rank them (3 = favourite)", "c"), ("Rank: higher is better", None)],
)
def test_a_question_says_which_end_is_best(read, question, best):
    text = table("Name," + ",".join(f"{question} [{item}]" for item in "abc"), PLACES)
    if best:
        assert read(text).ranking_of("Ada")[0] == best
    else:
        assert "could be ranks or values" in read.refusal(text)


def test_a_stray_number_is_left_out_or_asked_about(read):
    text = table("Name,a,b,c,Vuosi", PLACES, "2|3|1|1|2")
    assert read(text, shape="ranks").items == ("a", "b", "c")
    bids = {agent: (7 * a, 11 * b + a, 5 * c) for agent, (a, b, c) in PLACES.items()}
    text = table("Name,a,b,c,Tulot", bids, "21000|48000|30500|61000|25000")
    assert "use --column 'values=#2-#4'" in read.refusal(text)


def test_a_row_unlike_the_others_may_give_the_seats(read):
    text = table("Name,a,b,c\nPaikat,2,2,5", PLACES)
    assert "--column seats=Paikat" in read.refusal(text, shape="ranks")
    assert read(text, shape="ranks", column="seats=Paikat").seats == {"a": 2, "b": 2, "c": 5}
    assert len(read(text, shape="ranks", column="seats=").agents) == 6
    assert len(read(table("Name,a,b,c\nMax,1,2,3", PLACES), shape="ranks").agents) == 6


def test_the_latest_submission_counts_whatever_the_rows_order(read):
    text = (
        "Time,Name,1st,2nd\n14/1/2026 9:00,Ada,a,b\n2/1/2026 1:00 PM,ada,b,a\n3/1/2026 8:00,Bo,b,a"
    )
    assert read(text).rankings == {"Ada": ("a", "b"), "Bo": ("b", "a")}
    assert "line 3: replaced by a later submission of 'Ada'" in read.notes


def test_addresses_tell_namesakes_apart(read):
    draft = read("Name,Email,1st,2nd\nAda,a@x.org,a,b\nAda,b@x.org,b,a\nBo,c@x.org,a,b\n")
    assert draft.agents == ("Ada (a@x.org)", "Ada (b@x.org)", "Bo")


def test_a_word_that_only_fills_up_lists_is_no_item(read):
    draft = read("Name,1st,2nd,3rd\nA,x,Ei,Ei\nB,y,Ei,Ei\nC,x,y,Ei\nD,y,x,NA\n")
    assert draft.items == ("x", "y")
    assert "read as no choice: 'Ei', 'NA'" in read.notes


def test_a_refusal_lists_its_bad_lines(read):
    rows = "".join(f"A{n},{n * n},{n}{'xyzuvw'[n]},20\n" for n in range(6)) + "".join(
        f"B{n},{n},5,20\n" for n in range(9)
    )
    message = read.refusal("Name,a,b,c\n" + rows, shape="values")
    assert "line 2: '0x'" in message
    assert "line 5: '3u'" in message
    assert "and more at lines 6, 7" in message


def test_a_column_gives_turns_or_seats_the_agents(read):
    text = table("Name,Choice 1,Choice 2,Choice 3,X", more="2|1|1|0|1")
    assert read(text, column="picks=X", order="snake").order == ("Ada", "Bo", "Cy", "Ed", "Ada")
    for cells, order_by, first in (
        ("3|10||7|1", "X:desc", "Bo Di Ada Ed Cy"),
        ("Year 10|Year 9|year 11|Year 12|Year 13", "x", "Bo Ada Cy Di Ed"),
        ("13/1/2026|2/2/2026|1/2/2026|5/1/2026|9/3/2025", "X", "Ed Di Ada Cy Bo"),
    ):
        text = table("Name,Choice 1,Choice 2,Choice 3,X", more=cells)
        assert read(text, order="linear", rounds=1, order_by=order_by).order == tuple(first.split())
    text = table("Name,Choice 1,Choice 2,Choice 3,X", more="2/1/26|1/2/26|3/1/26|1/1/26|1/1/26")
    assert "the day or the month first" in read.refusal(text, order="linear", order_by="X")
    text = table("Name,Choice 1,Choice 2,Choice 3,X", more="2|two|1|1|1")
    assert "line 3: 'two'" in read.refusal(text, order="linear", column="picks=X")
    assert "line 3: 'two'" in read.refusal(text, order="linear", order_by="X")


def test_a_dataframe_keeps_its_labels(read):
    frame = pd.DataFrame([[9, 5], [1, 20], [8, 30]], index=[2, 3, 1], columns=[101, 102])
    assert read.paths(frame).values == {
        "2": {"101": 9, "102": 5},
        "3": {"101": 1, "102": 20},
        "1": {"101": 8, "102": 30},
    }
    assert read.paths(frame.reset_index(drop=True)).values["3"] == {"101": 8, "102": 30}
    assert read.paths(frame.set_axis([0, 1], axis=1)).values["1"] == {"1": 8, "2": 30}
    players = pd.DataFrame({"Who": ["Oak", "Elm", "Ash"], "ADP": [1, 2, 3], "X": [9, 7, 5]})
    assert read.paths(players[1:], column={"points": "X"}).points == {"Elm": 7, "Ash": 5}


def test_an_option_is_aimed_at_one_of_two_dataframes(read):
    frames = [pd.DataFrame({"Player": ["Oak"], "ADP": [1], "X": [x]}) for x in (7, 9)]
    assert read.paths(*frames, column="the DataFrame 2:points=X").points == {"Oak": 9}


def test_too_many_items_are_refused_before_they_are_built(read, monkeypatch):
    monkeypatch.setattr("seqalloc.base.sizes.MAX_ITEMS", 2)
    monkeypatch.setattr("seqalloc.formats.tables.read.item_table.bare_entries", None)
    assert "3 items are more than the limit" in read.refusal("Player,ADP\nA,1\nB,2\nC,3\n")


def test_a_large_file_is_read_as_a_small_one_is(read):
    text = "agent,item,value\n" + "".join(f"a{n // 9}, i{n % 9},{n}.5\n" for n in range(900))
    assert read(text) == read(text + ",,\n") == read(text + "a99,i8,899.5,,\n")
    assert "line 902" in read.refusal(text + "a0,i0,7\n")


def test_inspect_shows_roles_rows_and_what_did_not_match(run, tmp_path):
    paths = tmp_path / "choices.csv", tmp_path / "courses.csv"
    paths[0].write_text(table("Name,Choice 1,Choice 2,Choice 3,Year", more="1|2|1|2|1"))
    paths[1].write_text("Course,Seats\nKiln,2\nLoom,3\nForge,1\nEasel,4\n")
    choices, courses = json.loads(run("inspect", *paths, "--json").out)["files"]
    assert [c["role"] for c in choices["columns"]] == ["agent", *["choices"] * 3, "ignored"]
    assert choices["rows"][0] == {"agent": "Ada", "ranking": "Kiln > Loom > Forge"}
    assert (choices["unmatched"], courses["unmatched"]) == (["Press"], ["Easel"])
    assert "In all: 5 agents, 5 items, 11 seats" in run("inspect", *paths).out


def test_inspect_gives_a_question_with_the_columns(run, tmp_path):
    text = table("Name,a,b,c", PLACES)
    found = inspect_input([Source("a.csv", text.encode())], {})
    assert isinstance(found.refusal, Question)
    answers = [answer["options"] for answer in found.to_dict()["answers"]]
    assert answers == [{"shape": ["ranks"]}, {"shape": ["values"]}]
    (tmp_path / "a.csv").write_text(text)
    result = run("inspect", tmp_path / "a.csv")
    assert (result.status, "#4" in result.out, "--shape ranks" in result.err) == (2, True, True)


def test_one_address_under_two_names_is_asked_about(read):
    text = "Name,Email,1st,2nd\nAda L.,a@x.org,a,b\nBo,b@x.org,b,a\n{},A@x.org,b,a\n"
    assert read(text.format("ada lime")).rankings == {"Ada L.": ("b", "a"), "Bo": ("b", "a")}
    assert "for two, use --column ignore=Email" in read.refusal(text.format("Cy L."))
    assert len(read(text.format("Cy L."), column="ignore=Email").agents) == 3


def test_a_row_for_each_agent_and_day_is_asked_about(read):
    rows = [f"{a},{day},{x},{y}" for a, (x, y, _) in LISTS.items() for day in ("mon", "tue", "wed")]
    text = "\n".join(["Student,Day,1st,2nd", *rows])
    assert "use --where Day=mon" in read.refusal(text)
    assert read(text, where="Day=mon").agents == tuple(LISTS)


def test_a_count_beside_values_is_asked_about(read):
    text = "name,slots,a,b,c\nA,2,2,-5,1\nB,1,-5,1,2\n"
    assert "use --column 'values=#3-#5'" in read.refusal(text)
    assert read(text, column="picks=slots", order="snake").order == ("A", "B", "A")


def test_answers_on_a_scale_of_words_are_no_choices(read):
    text = "Name,a,b,c,d\nA,Gut,Gut,Nie,Gut\nB,Nie,Gut,Nie,Nie\nC,Gut,Nie,Nie,Gut\n"
    assert "--scale Gut=N --scale Nie=N" in read.refusal(text)
    assert read(text, scale={"gut": 1, "Nie": -2}).values["B"] == {
        "a": -2,
        "b": 1,
        "c": -2,
        "d": -2,
    }
    assert "'Nie' for item 'c' is not a number" in read.refusal(
        text.replace("B,Nie", "B,Gut", 1).replace("Nie,Nie", "Gut,Gut"), scale="Gut=1"
    )
    assert "WORD=VALUE" in read.refusal(text, scale="Gut=N")
