"""`inspect --save-layout` and `--layout`."""

import json
from pathlib import Path

import openpyxl
import pytest

from seqalloc.formats.text.source import Source

pytestmark = pytest.mark.usefixtures("flags")

STORED = Path(__file__).with_name("layout-1.json")
ANSWERS = "Name;Year;Kiln;Loom\nAda;2;Yes;Never\nBo;1;Maybe;Yes\nCy;3;Yes;Yes\n"
STUDIOS = "Studios 2027\n\nRoom,Studio,Tops\n4,Kiln,2\n9,Loom,1\n"


def edited(table=0, **changes):
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    stored["tables"][table] |= changes
    return Source("layout.json", json.dumps(stored).encode())


def test_a_stored_layout_of_version_1_opens(read):
    draft = read(ANSWERS, STUDIOS, layout=STORED)
    assert draft.values == {"Ada": {"Kiln": 2}, "Bo": {"Kiln": 1, "Loom": 2}}
    assert (draft.seats.get("Kiln"), set(draft.banned["Ada"])) == (2, {"Loom"})


def test_nothing_is_detected(read, monkeypatch):
    for detector in ("with_preferences", "with_fact_layouts", "frame_with_header"):
        monkeypatch.setattr(f"seqalloc.formats.tables.combining.{detector}", None)
    assert read(STUDIOS, ANSWERS, layout=STORED).agents == ("Ada", "Bo")


def test_the_header_is_found_under_another_number_of_titles(read):
    assert (
        read("Spring\n" + ANSWERS, STUDIOS.partition("\n\n")[2], layout=STORED).seats["Kiln"] == 2
    )


@pytest.mark.parametrize(
    ("header", "difference"),
    [
        ("Name;Year;Kiln;Forge", "it lacks 'Loom', and has the new 'Forge'"),
        ("Name;Year;Kiln;Loom;Forge", "it has the new 'Forge'"),
        ("Name;Year;Loom;Kiln", "it has them in another order"),
    ],
)
def test_other_headers_are_refused_with_the_difference(read, header, difference):
    answers = ANSWERS.replace("Name;Year;Kiln;Loom", header)
    message = read.refusal(answers, STUDIOS, layout=STORED)
    assert f"draft.csv, line 1: the headers are not those of the layout: {difference};" in message


def test_options_go_before_the_layout(read):
    options = {"column": "seats=Room", "where": "Year!=1", "order_by": "Year:desc"}
    draft = read(ANSWERS, STUDIOS, layout=STORED, order="linear", rounds=1, **options)
    assert (draft.order, draft.seats["Loom"]) == (("Cy", "Ada"), 9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"colums": {}}, "did you mean 'columns'"),
        ({"columns": {"agnt": "Name"}}, "did you mean 'agent'"),
        ({"columns": {"agent": "Name"}}, "no column for 'values'"),
        ({"columns": {"values": ["Klin"]}}, "did you mean 'Kiln'"),
        ({"columns": {"values": [0]}}, "numbers from 1"),
        ({"columns": {"values": [9]}}, "unknown column '9'"),
        ({"shape": "values"}, "is not whole"),
        ({"start": "1"}, "give a whole number"),
        ({"headers": [1]}, "a list of texts"),
        ({"separator": ";;"}, "one character"),
        ({"scale": {"Yes": "much"}}, "WORD=VALUE"),
        ({"seats_row": "Places"}, "unknown row 'Places'"),
    ],
)
def test_a_slip_in_an_edited_layout_is_named(read, changes, message):
    assert message in read.refusal(ANSWERS, STUDIOS, layout=edited(**changes))


def test_other_files_are_refused(read):
    assert "it is for 2 tables" in read.refusal(ANSWERS, layout=STORED)
    for text, message in (('{"layout": 2}', "upgrade"), ('{"items": []}', "no layout")):
        assert message in read.refusal(ANSWERS, layout=Source("x.json", text.encode()))


def test_a_longer_list_without_a_header_is_not_cut_short(read, run, tmp_path):
    (table := tmp_path / "a.csv").write_text("Ada,fig,lime\nBo,lime,fig\nCy,fig,date\n")
    assert run("inspect", table, "--save-layout", tmp_path / "a.json").status == 0
    assert "further cells in #4" in read.refusal("Di,fig,lime,date\n", layout=tmp_path / "a.json")
    assert read("Di,fig\nEd,lime\n", layout=tmp_path / "a.json").rankings["Ed"] == ("lime",)


def test_a_workbooks_sheet_and_the_decimal_mark_are_kept(read, run, tmp_path):
    for name, adp in (("old", "1,5"), ("new", "1,250")):
        book = openpyxl.Workbook()
        book.active.append(["Read", "me"])
        sheet = book.create_sheet("Pool")
        for row in (["Player", "ADP"], ["Tall Oak", adp], ["Old Elm", "2"]):
            sheet.append(row)
        book.save(tmp_path / f"{name}.xlsx")
    layout = tmp_path / "layout.json"
    run("inspect", tmp_path / "old.xlsx", "--sheet", "Pool", "--save-layout", layout)
    assert read.paths(tmp_path / "new.xlsx", layout=layout).market["Tall Oak"].mean == 1.25


def test_an_input_is_not_overwritten(run, tmp_path):
    (table := tmp_path / "a.csv").write_text("Player,ADP\nOak,1\n")
    assert run("inspect", table, "--save-layout", table).status == 2
    assert table.read_text() == "Player,ADP\nOak,1\n"
