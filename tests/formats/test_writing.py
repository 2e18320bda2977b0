import csv
import io
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given

import seqalloc
from seqalloc.formats.rankings import ranking_file
from seqalloc.formats.text.source import Source
from seqalloc.formats.text.writing import safe_cell, write_atomically
from tests.drafts import seeds
from tests.formats.test_as_saved import workbook_of

pytestmark = pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")

TOP = 'My sheet\r\n"id";Player;ADP;Note\r\n'
ROWS = {"=Oak": '"007";=Oak; 1,50 ;"two\nlines"', "Élm": "8;Élm;2;", "Ash": '9;"Ash";;@x'}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@given(seed=seeds)
def test_the_input_table_is_reordered_with_its_bytes_unchanged(encoding, seed):
    def table(names):
        return (TOP + "\r\n".join(ROWS[name] for name in names)).encode(encoding)

    ranking = random.Random(seed).sample(list(ROWS), 3)
    written = ranking_file(ranking, ".csv", [Source("a.csv", table(ROWS))])
    assert written == table(ranking)
    assert list(seqalloc.load(Source("a.csv", written)).items) == ranking


def test_a_join_reorders_the_table_that_lists_the_items():
    sources = [
        Source("p.csv", b"Player,FPTS\nA,1\n"),
        Source("a.csv", b"Player,ADP\nA,1\nB,2\nB,2\n"),
    ]
    assert ranking_file(["B", "A"], ".csv", sources) == b"Player,ADP\nB,2\nB,2\nA,1\n"
    assert ranking_file(["B", "A"], ".txt", sources) == b"B\nA\n"


def test_a_workbook_comes_back_as_csv_without_formulas():
    data = workbook_of([["Player", "Points"], ["@Oak", -1.5], ["Elm", 2]])
    written = ranking_file(["Elm", "@Oak"], ".csv", [Source("a.xlsx", data)])
    assert written == b"Player,Points\r\nElm,2\r\n'@Oak,-1.5\r\n"


def test_a_composed_table_holds_no_formula_and_reads_back():
    names = ["=1+1", "+x", "-y", "@z", 'a,"b"', "007"]
    written = ranking_file(names, ".csv", [Source("a.json", b'{"items": ["a"]}')])
    assert all(row[1][0] not in "=+-@" for row in csv.reader(io.StringIO(written.decode())))
    assert list(seqalloc.load(Source("a.csv", written)).items) == names
    assert [safe_cell(text)[0] for text in (" =1", "\tx", "\rx")] == ["'"] * 3


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "draft.json"
    write_atomically(path, "old")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(seqalloc.InputError, match="No space left"):
        write_atomically(path, "new")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


PAUSED_WRITER = """
import os, sys
from seqalloc.formats.text.writing import write_atomically
os.fsync = lambda _: (print("writing", flush=True), sys.stdin.read())
write_atomically(sys.argv[1], "new")
"""


def test_the_next_write_removes_what_a_killed_one_left_but_spares_a_living_one(tmp_path):
    (tmp_path / ".seqalloc-mine.tmp").touch()
    command = [sys.executable, "-c", PAUSED_WRITER, tmp_path / "a.txt"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        write_atomically(tmp_path / "b.txt", "other")
        assert len(list(tmp_path.glob(".seqalloc-*.tmp"))) == 2
        writer.kill()
    write_atomically(tmp_path / "b.txt", "other")
    assert sorted(path.name for path in tmp_path.iterdir()) == [".seqalloc-mine.tmp", "b.txt"]


def test_a_write_whose_temporary_file_is_taken_away_starts_again(tmp_path, monkeypatch):
    def remove_temporary(temporary, _):
        monkeypatch.undo()
        temporary.unlink()
        raise FileNotFoundError

    monkeypatch.setattr(Path, "replace", remove_temporary)
    write_atomically(tmp_path / "a.txt", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def test_a_file_that_another_program_holds_is_to_be_closed(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(seqalloc.InputError, match="close it if it is open in Excel"):
        write_atomically(tmp_path / "a.csv", "new")
    assert list(tmp_path.iterdir()) == []


def test_convert_writes_json_and_preflib_but_never_over_an_input(run, tmp_path):
    table = tmp_path / "lists.csv"
    table.write_text("North,a,b\nSouth,b,a\n")
    printed = run("convert", table, "--order", "snake", "--seats", 2).out
    assert json.loads(printed)["order"] == ["North", "South", "South", "North"]
    assert "agents' names" in run("convert", table, "-o", tmp_path / "a.soc").err
    assert seqalloc.load(tmp_path / "a.soc").rankings["2"] == ("b", "a")
    (tmp_path / "link.json").symlink_to(table)
    for output in (
        tmp_path / "link.json",
        tmp_path,
        tmp_path / "no" / "a.json",
        tmp_path / "a.csv",
    ):
        assert run("convert", table, "-o", output).status == 2
    assert table.read_text() == "North,a,b\nSouth,b,a\n"


def test_standard_input_is_read_and_not_overwritten(tmp_path):
    path = tmp_path / "a.json"
    path.write_text("Player,ADP\nÉlm,1\n", encoding="utf-16")

    def convert(*options):
        command = [sys.executable, "-m", "seqalloc", "convert", "-", *options]
        with Path(path).open("rb") as file:
            return subprocess.run(command, stdin=file, capture_output=True)

    assert json.loads(convert().stdout)["items"] == ["Élm"]
    assert b"this is an input" in convert("-o", path).stderr
