"""Small made-up files, one for each kind of misreading. Their right readings are model-labelled."""

import io
import json
import re
import shlex
from pathlib import Path

import pytest

import seqalloc

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])


def has_expected(text, expected):
    stored, draft = json.loads(text), seqalloc.load(io.StringIO(text))
    found = {
        "agents": len(draft.agents),
        "items": len(draft.items),
        "taken": list(draft.taken),
        "rankings": stored.get("rankings", {}),
        "groups": draft.groups,
        "points": stored.get("points", {}),
        "adp": {item: float(price.mean) for item, price in draft.market.items()},
        "seats": {item: draft.seats.get(item, 1) for item in draft.items},
    }
    return all(
        wanted.items() <= found[key].items() if isinstance(wanted, dict) else found[key] == wanted
        for key, wanted in expected.items()
    )


def readings(case, run):
    """The options that are added, and the result: of the case, or of each answer it is offered."""
    command = ["convert", *case["files"], *case["args"]]
    if not (result := run(*command)).status:
        assert not case.get("must_ask")
        return [([], result)]
    question = result.err.rpartition("error:")[2].strip()
    assert re.search(case.get("ask", "$^"), question, re.IGNORECASE), question
    offered = re.findall(r", use (--.*?)(?=; for |$)", question)
    answers = map(shlex.split, offered or [case["answer"]])
    return [(answer, run(*command, *answer)) for answer in answers]


def test_a_file_is_read_rightly_or_gets_a_question_whose_answers_work(case, run, monkeypatch):
    monkeypatch.chdir(FOLDER)
    results = [result for _, result in readings(case, run)]
    assert case["expect"]
    assert [result.err for result in results if result.status] == []
    right = [result for result in results if has_expected(result.out, case["expect"])]
    assert right
    assert re.search(case.get("note", ""), right[0].err)


def test_a_saved_layout_gives_the_same_draft_with_no_answer(case, run, monkeypatch, tmp_path):
    monkeypatch.chdir(FOLDER)
    layout, inputs = tmp_path / "layout.json", [*case["files"], *case["args"]]
    for answer, result in readings(case, run):
        saving = run("inspect", *inputs, *answer, "--save-layout", layout)
        if case["kind"] == "many-voters":  # PrefLib has no layout
            assert "no table" in saving.err
        else:
            again = run(
                "convert", *inputs, *shlex.split(case.get("answer", "")), "--layout", layout
            )
            assert again.out == result.out
