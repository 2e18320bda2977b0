"""Files as spreadsheets and people save them give the clean file's draft, or a clear refusal."""

import contextlib
import csv
import io
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc.formats.text import source
from tests.drafts import seeds

pytestmark = pytest.mark.usefixtures("flags")

SAMPLES = {
    "items": [
        ["Player", "Pos", "ADP", "Points"],
        ["Piñón, Jr.", "QB", 1.5, 1250.5],
        ["NA", "RB", 2.25, -4.5],
        ["007", "RB", "", 1200],
    ],
    "values": [["Agent", "Café", "NA", "007"], ["North", 1200.5, 30, 7.25], ["Süd", 15, 2500, -3]],
    "long": [
        ["Agent", "Item", "Value"],
        ["North", "Café", 1.5],
        ["North", "NA", 2000],
        ["Süd", "NA", 7],
    ],
    "choices": [["Name", "1st choice", "2nd choice"], ["North", "Café", "NA"], ["Süd", "007", ""]],
    "columns": [
        ["North", "Süd", "East"],
        ["Café", "NA", "NA"],
        ["NA", "007", "Café"],
        ["007", "Café", ""],
    ],
}


def text_of(rows, number=str, **dialect):
    text = io.StringIO()
    cells = ([cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows)
    csv.writer(text, **dialect).writerows(cells)
    return text.getvalue()


def workbook_of(*sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def continental(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


WAYS = {
    **{
        name: lambda rows, name=name: text_of(rows).encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman")
    },
    "tabs": lambda rows: text_of(rows, delimiter="\t"),
    "bars": lambda rows: text_of(rows, delimiter="|"),
    "decimal commas": lambda rows: text_of(rows, continental, delimiter=";"),
    "stated separator": lambda rows: "sep=;\n" + text_of(rows, delimiter=";"),
    "thousands": lambda rows: text_of(rows, "{:,}".format),
    "spaced thousands": lambda rows: text_of(rows, lambda n: continental(n).replace(".", "\u202f")),
    "true minus": lambda rows: text_of(rows, lambda number: str(number).replace("-", "−")),
    "old line ends": lambda rows: text_of(rows, lineterminator="\r"),
    "padded quotes": lambda rows: text_of(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "titles": lambda rows: text_of([["Draft, week 1"], [], *rows]),
    "empty rows and cells": lambda rows: text_of(
        [r for row in rows for r in ([*row, "", ""], [""] * 3)]
    ),
    "empty first column": lambda rows: text_of([["", *row] for row in rows]),
    "repeated header": lambda rows: text_of([*rows[:2], rows[0], *rows[2:]]),
    "decomposed accents": lambda rows: text_of(rows).replace("é", "e\u0301", 1),
    "workbook": workbook_of,
    "workbook with a cover": lambda rows: workbook_of([["Read me"]], [["Title"], [], *rows]),
    "workbook with a margin": lambda rows: workbook_of([[], *([None, *row] for row in rows)]),
}


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.parametrize("way", WAYS)
def test_a_saved_file_gives_the_clean_draft(read, sample, way):
    assert read(WAYS[way](SAMPLES[sample])) == read(text_of(SAMPLES[sample]))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Piñón Añejo", "Crème Brûlée", "O’Pine"]),
        ("cp1252", ["Größe", "Smørrebrød", "Açaí"]),
        ("cp1250", ["Żółta Łódź", "Świętość", "Gęś Łąka"]),
        ("cp1251", ["Высшая алгебра", "История искусства", "Рисование"]),
    ],
)
def test_a_code_page_is_found_and_named(read, encoding, names):
    data = text_of([["Item", "Points"], *([name, 1] for name in names)]).encode(encoding)
    assert list(read(data).items) == names
    assert f"read as {encoding}" in read.notes
    assert list(read(data, encoding=encoding).items) == names
    assert "line 2: the text is not valid utf-8" in read.refusal(data, encoding="utf-8")
    assert "unknown encoding" in read.refusal(data, encoding="klingon")


def test_a_mark_that_could_mean_two_things_is_asked_about(read):
    text = "Item;Points\nOak;1.250\nElm;980\n"
    assert "line 2: '1.250' may have a decimal mark or a thousands" in read.refusal(text)
    assert read(text, decimal="comma").points["Oak"] == 1250
    assert read(text, decimal="point").points["Oak"] == 1.25
    assert read("Item;Points;ADP\nOak;1.250;1,5\n").points["Oak"] == 1250
    assert "another decimal mark" in read.refusal("Item;Points\nOak;1,5\nElm;2.5\n")


def test_a_sheet_can_be_named(read):
    data = workbook_of(SAMPLES["values"], SAMPLES["items"])
    assert read(data).agents == ("North", "Süd")
    assert "and not 'Sheet1'" in read.notes
    assert read(data, sheet="Sheet1").items[1] == "NA"
    assert "unknown sheet" in read.refusal(data, sheet="Other")


def with_members(data, change):
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return changed.getvalue()


def test_workbooks_that_inflate_are_refused(read, monkeypatch):
    data = workbook_of(SAMPLES["values"])
    far_corner = with_members(data, lambda xml: xml.replace(b'r="D3"', b'r="XFD1048576"'))
    assert "cells are more than the limit" in read.refusal(far_corner)
    monkeypatch.setattr("seqalloc.formats.tables.cells.workbook.MAX_FILE_BYTES", 10**5)
    padded = with_members(data, lambda xml: xml + b" " * 10**5)
    assert "unpacked bytes are more than the limit" in read.refusal(padded)
    assert "not an xlsx workbook" in read.refusal(data[:500])


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(source.MAX_FILE_BYTES + 1)
    with pytest.raises(seqalloc.InputError, match="over the limit of 256 MiB"):
        seqalloc.load(tmp_path / "huge.csv")


FILES = [
    *((f"{name}.csv", text_of(rows).encode()) for name, rows in SAMPLES.items()),
    ("a.xlsx", workbook_of(SAMPLES["items"])),
    ("a.json", Path(__file__).with_name("format-1.json").read_bytes()),
    (
        "a.json",
        b'{"valuations": {"A": {"x": 2}, "B": [1]}, '
        b'"item_conflicts": {"x": ["0"]}, "agent_capacities": 1}',
    ),
    ("a.toi", b"# NUMBER ALTERNATIVES: 2\n# NUMBER VOTERS: 3\n2: {1,2}\n1: 2\n"),
    ("a.soc", b"2\n1,a\n2,b\n3,3,2\n2,1,2\n1,2,1\n"),
]
SCRAPS = [
    *re.findall(rb".", b',;"\t\r{}[]:#-.019\0\xff\xe9 ', re.DOTALL),
    b"\n",
    b"",
    b"null",
    b"1e999",
    b"9" * 30,
]


def damaged(rng, data):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(data))
        scrap = rng.choice([*SCRAPS, data[rng.randint(0, len(data)) :][:20]])
        data = data[:start] + scrap + data[start + rng.choice([0, 1, 1, 5, 30, 10**4]) :]
    return data


@pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")
@settings(max_examples=1000)
@given(seeds)
def test_damaged_bytes_give_a_draft_or_a_refusal(seed):
    rng = random.Random(seed)
    name, data = rng.choice(FILES)
    if name == "a.xlsx" and rng.random() < 0.7:
        data = with_members(data, lambda xml: damaged(rng, xml) if b"<row" in xml else xml)
    else:
        data = damaged(rng, data)
    shape = rng.choice([None, None, None, "items", "rankings", "ranks", "values-by-column", "long"])
    with contextlib.suppress(seqalloc.InputError):
        draft = seqalloc.load(source.Source(name, data), shape=shape if "csv" in name else None)
        assert isinstance(draft, seqalloc.Instance)
