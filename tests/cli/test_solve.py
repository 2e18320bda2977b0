import csv
import json
import os
import signal
import subprocess
import sys

import pytest

import seqalloc
from seqalloc import Instance, load, save, simulate, solve
from seqalloc.questions.solve.run import METHODS
from tests.paper.examples import EXAMPLE_1, crowded_draft

COMMAND = [sys.executable, "-m", "seqalloc"]


@pytest.fixture
def file_of(tmp_path):
    def write(draft):
        save(draft, tmp_path / "draft.json")
        return tmp_path / "draft.json"

    return write


@pytest.fixture
def example(file_of):
    return file_of(EXAMPLE_1)


def rows(text):
    return [line.split() for line in text.splitlines()]


def test_the_gain_comes_first_then_the_turns_then_the_ranking(run, example):
    answer = run("solve", example, "--agent", 1)
    lines = answer.out.splitlines()
    assert answer.status == 0
    assert lines[0] == "Agent 1 gains 2 (+28.6%): 9 against 7 for the truth."
    assert ["1", "a", "5", "b", "4", "changed"] in rows(answer.out)
    assert lines[-1] == "Report this ranking: b, a, c, d, e"


def test_says_when_the_truth_is_best(run, example):
    assert run("solve", example, "--agent", 3).out.startswith("The truth is already best")
    assert json.loads(run("solve", example, "--agent", 3, "--json").out)["ranking"] == list("ebdca")


def test_the_head_shown_of_a_long_ranking_gets_the_best(run, file_of):
    draft = crowded_draft(4, 8)
    line = run("solve", file_of(draft), "--agent", 2).out.splitlines()[-1]
    *head, rest = line.removeprefix("Report this ranking: ").split(", ")
    assert rest == "then the rest in their true order."
    assert tuple(dict.fromkeys([*head, *draft.ranking_of("2")])) == solve(draft, "2").ranking


@pytest.mark.parametrize("method", METHODS)
def test_json_is_the_librarys_answer(run, example, method):
    printed = json.loads(run("solve", example, "--agent", 1, "--method", method, "--json").out)
    assert {**printed, "seconds": 0} == {**solve(EXAMPLE_1, "1", method).to_dict(), "seconds": 0}


def test_reference_cases_are_proved(run, shared):
    table = (shared / "cases" / "expected.tsv").read_text().splitlines()
    cases = [row for row in csv.DictReader(table, delimiter="\t") if "/hard-" not in row["file"]]
    assert len(cases) >= 16
    for row in cases:
        answer = json.loads(
            run("solve", shared / row["file"], *row["options"].split(), "--json").out
        )
        found = answer["status"], answer["utility"], answer["truthful_utility"]
        assert found == ("optimal", int(row["best"]), int(row["truthful"])), row["file"]


def test_explain(run, example):
    text = run("solve", example, "--agent", 1, "--explain").out
    assert "agent 2 takes it at turn 4" in text
    assert "Crucial policy: 32121" in text
    answer = json.loads(run("solve", example, "--agent", 1, "--explain", "--json").out)
    assert answer["explanation"]["crucial_turns"] == [3, 5]


def test_wider_rules_show_in_the_table(run, file_of):
    draft = EXAMPLE_1.replace(
        order="1322111",
        groups={"a": "X", "b": "X"},
        lineup={"slots": [["X"]], "bench": 0.5},
        taken=["b"],
        keepers={5: "a"},
    )
    text = run("solve", file_of(draft), "--agent", 1, "--explain").out
    assert ["1", "b", "(X)", "4", "taken"] in rows(text)
    assert ["5", "a", "(X)", "5", "keeper"] in rows(text)
    assert ["7", "(pass)"] in rows(text)
    assert "Starters: a. The rest count 0.5 times" in text


@pytest.mark.parametrize(("agent", "exists"), [(1, True), (3, False)])
def test_better_than_truth(run, example, agent, exists):
    answer = run("solve", example, "--agent", agent, "--better-than-truth", "--json")
    assert json.loads(answer.out)["better_than_truth"] is exists


def test_writes_the_ranking_and_the_report(run, example, tmp_path):
    ranking, page = tmp_path / "ranking.txt", tmp_path / "page.html"
    answer = run("solve", example, "--agent", 1, "--json", "--output", ranking, "--report", page)
    assert ranking.read_text().split() == json.loads(answer.out)["ranking"]
    assert "</html>" in page.read_text()


@pytest.mark.parametrize("option", ["--output", "--report"])
@pytest.mark.parametrize("target", ["draft.json", "missing/out.txt", "."])
def test_bad_outputs_are_refused_before_the_search(run, example, option, target):
    answer = run("solve", example, "--agent", 1, option, example.parent / target)
    assert (answer.status, answer.out) == (2, "")
    assert load(example) == EXAMPLE_1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"order": ["Anna"], "rankings": {"Anna": ["a"]}}', "did you mean 'Anna'"),
        ('{"items": ["pear"], "order": ["Ana"], "rankings": {"Ana": ["peer"]}}', "mean 'pear'"),
        ('{"order": ["Ana"], "rankings": {"Ana": ["a", "a"]}}', "'a' is repeated"),
        ('{"order": ["Ana"], "values": {"Ana": {"a": NaN}}}', "NaN"),
        ('{"order": ["Ana"], ', "line 1"),
        ("", "empty"),
        ('{"rankings": {"Ana": ["a"]}}', "order"),
    ],
)
def test_bad_files_get_one_line(run, tmp_path, content, cause):
    (tmp_path / "bad.json").write_text(content)
    answer = run("solve", tmp_path / "bad.json", "--agent", "Ana")
    assert (answer.status, answer.out, answer.err.count("\n")) == (2, "", 1)
    assert cause in answer.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--method opts", "did you mean 'opt'"),
        ("--method opt --seats 2", "do not cover seats"),
        ("--method opt --better-than-truth", "only with method 'auto'"),
        ("--time-limit -1", "time limit"),
        ("--time-limit nan", "time limit"),
        ("--memory-limit lots", "memory limit is 'lots'"),
        ("--threads 0", "threads"),
        ("--output same.html --report same.html", "same file"),
    ],
)
def test_bad_options_are_refused(run, example, options, cause):
    answer = run("solve", example, "--agent", 1, *options.split())
    assert (answer.status, answer.out) == (2, "")
    assert cause in answer.err


@pytest.mark.parametrize(
    "command", ["solve --explain", "simulate", "reach --item a --item [red]b\x1b[2J"]
)
def test_names_stay_text(run, file_of, command):
    name = "[red]b\x1b[2J"
    draft = Instance(order="121", rankings={"1": ["a", name, "c"], "2": [name, "c", "a"]})
    text = run(*command.split(), file_of(draft), "--agent", 1).out
    assert "[red]b\\x1b[2J" in text
    assert "\x1b" not in text


def test_simulate(run, example):
    assert json.loads(run("simulate", example, "--json").out) == simulate(EXAMPLE_1).to_dict()
    assert ["1", "a,", "d"] in rows(run("simulate", example).out)
    assert ["1", "b,", "a"] in rows(run("simulate", example, "--agent", 1, "--first", "b").out)
    assert run("simulate", example, "--first", "b").status == 2


def test_reach(run, example):
    asking = ["reach", example, "--agent", 1, "--item"]
    yes = json.loads(run(*asking, "a", "--item", "B", "--json").out)
    assert (yes["reachable"], yes["ranking"][:2]) == (True, ["b", "a"])
    no = run(*asking, "b", "--item", "c")
    assert no.status == 0
    assert no.out.startswith("No")
    assert "b: agent 2 takes it at turn 3" in no.out
    assert run(*asking, "z").status == 2


def test_version(run):
    assert run("--version").out.splitlines()[0] == f"seqalloc {seqalloc.__version__}"


@pytest.mark.parametrize("arguments", ["--help", "simulate draft.json"])
def test_light_commands_import_nothing_heavy(example, arguments):
    finished = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "seqalloc", *arguments.split()],
        cwd=example.parent,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numba", "numpy", "matplotlib", "fastapi"}


def test_the_answer_does_not_depend_on_the_hash_seed(file_of):
    path = file_of(crowded_draft(5, 6).with_scoring("top-12"))

    def answer(seed):
        printed = subprocess.check_output(
            [*COMMAND, "solve", path, "--agent", "3", "--explain", "--json"],
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        return {**json.loads(printed), "seconds": 0}

    assert answer("1") == answer("2")


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_a_long_search_shows_progress_and_ctrl_c_gets_an_answer(file_of):
    arguments = ["solve", file_of(crowded_draft(12, 40)), "--agent", "6", "--method", "dominated"]
    with subprocess.Popen(
        [*COMMAND, *arguments, "--json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert "searching for" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["status"], answer["stopped_by"]) == (0, "limit", "interrupt")
