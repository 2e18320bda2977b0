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


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["kind"])
def test_a_file_is_read_rightly_or_gets_a_question_whose_answers_work(case, run, monkeypatch):
    monkeypatch.chdir(FOLDER)
    command = ["convert", *case["files"], *case["args"]]
    results = [run(*command)]
    if results[0].status:
        question = results[0].err.rpartition("error:")[2].strip()
        assert re.search(case.get("ask", "$^"), question, re.IGNORECASE), question
        answers = re.findall(r", use (--.*?)(?=; for |$)", question)
        results = [run(*command, *shlex.split(answer)) for answer in answers]
        assert results
        assert [result.err for result in results if result.status] == []
    elif "expect" not in case:
        assert re.search(case["note"], results[0].err)
    assert any(has_expected(result.out, case.get("expect", {})) for result in results)
