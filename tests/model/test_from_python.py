"""The library as a notebook uses it."""

import inspect
import io
import pydoc
import random
import signal

import numpy as np
import pandas as pd
import pytest

import seqalloc
from seqalloc import InputError, Instance
from tests.drafts import scattered_draft

POINTS = pd.Series({"z": 9, "y": 3, "x": 2, "w": 1})
EXAMPLE = Instance(order="13221", rankings=[list("abcde"), list("cbeda"), list("ebdca")])


def test_a_series_keeps_its_labels():
    items = list("wxyz")
    assert Instance(items=items, points=POINTS).points == POINTS.to_dict()
    assert Instance(items=items, values=[POINTS]).values["1"] == POINTS.to_dict()
    assert Instance(items=items, values={"A": POINTS}).values["A"] == POINTS.to_dict()
    assert Instance(points=POINTS, seats=POINTS).seats == {"z": 9, "y": 3, "x": 2}
    assert Instance(points=POINTS, groups=pd.Series({"w": "QB"})).groups == {"w": "QB"}
    assert Instance(points=pd.Series([5, 7], index=[1, 0])).points == {"1": 5, "0": 7}
    assert Instance(rankings=pd.Series({"B": ["x"], "A": ["y"]})).rankings["A"] == ("y",)


def test_the_index_that_pandas_supplies_is_no_labels_unless_it_names_items():
    assert Instance(items=["w", "x"], points=pd.Series([5, 7])).points == {"w": 5, "x": 7}
    assert Instance(items=[1, 0], points=pd.Series([5, 7])).points == {"0": 5, "1": 7}
    assert Instance(values=pd.DataFrame([[5, 7]])) == Instance(values=np.array([[5, 7]]))


def test_frames_have_a_row_for_each_agent_or_item():
    big = 2**60 + 1
    values = pd.DataFrame({"x": [big, 2], "y": [0.5, 4.0]}, index=[2, 1])
    assert Instance(values=values).values == {
        "2": {"x": big, "y": 0.5},
        "1": {"x": 2, "y": 4},
    }
    lists = pd.DataFrame({"first": ["x", "y"], "second": ["y", None]}, index=["B", "A"])
    assert Instance(rankings=lists).rankings == {"B": ("x", "y"), "A": ("y",)}
    assert Instance(rankings=pd.DataFrame([[1, 0], [0, None]])).rankings["2"] == ("0",)
    market = pd.DataFrame({"mean": [2, 1], "sd": [0.5, None]}, index=["x", "y"])
    assert Instance(market=market).market == {"x": (2, 0.5, None), "y": (1, None, None)}
    assert Instance(market=market["mean"], agents=1).ranking_of("1") == ("y", "x")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rankings": pd.DataFrame({"x": [2], "y": [1]})}, "ranks or values"),
        ({"rankings": {"A": POINTS}}, "ranks or values"),
        ({"items": ["w"], "points": POINTS}, "unknown item 'z'"),
        ({"points": pd.Series([1, 2], index=["x", "x"])}, "repeated"),
        ({"values": pd.DataFrame({"x": [1.0, None]})}, "NaN"),
        ({"agents": ["A"], "values": pd.DataFrame({"x": [1]}, index=["B"])}, "unknown agent 'B'"),
    ],
)
def test_labels_that_cannot_be_kept_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(**arguments)


def test_the_options_of_load_keep_their_labels():
    def load(**options):
        text = '{"order": "121", "points": {"w": 1, "x": 2, "y": 3, "z": 4}, "groups": {"w": "G"}}'
        return seqalloc.load(io.StringIO(text), **options)

    assert load(seats=POINTS).seats == {"z": 9, "y": 3, "x": 2}
    assert load(keeper=pd.Series({2: "x"})).keepers == {2: "x"}
    assert load(limit=pd.Series({"G": 1})).limits["*"] == {"G": (1, 1)}
    assert load(taken=pd.Series(["x", "w"], index=[7, 3])).taken == ("x", "w")
    assert load(taken=np.array(["x", None, "w"])).taken == ("x", None, "w")
    assert load(clash=pd.DataFrame([["w", "x"]])).clashes == (("w", "x"),)
    ends = pd.DataFrame({"max": [2], "min": [1]}, index=["G"])
    assert load().replace(limits={"*": ends}).limits["*"] == {"G": (1, 2)}
    with pytest.raises(InputError, match="limit= is a DataFrame"):
        load(limit=ends)


def test_replace_keeps_the_pattern_or_the_rounds(tmp_path):
    def order(draft):
        return "".join(draft.order)

    snake = Instance(rankings=[range(20)] * 2, order="snake", rounds=3)
    seqalloc.save(snake, tmp_path / "snake.json")
    for draft in snake, snake.replace(scoring="top-3"), seqalloc.load(tmp_path / "snake.json"):
        assert order(draft.replace(order="linear")) == "121212"
        assert order(draft.replace(rounds=2)) == "1221"
    assert order(snake.replace(rounds=1).replace(rounds=4)) == "12211221"
    assert len(snake.replace(order="linear", rounds=None).order) == 20
    assert order(snake.replace(order="112", rounds=2).replace(rounds=3)) == "112112112"


QUESTIONS = {
    "solve": (1,),
    "better_than_truth": (1,),
    "reach": (1, ["a"]),
    "audit": (),
    "compare_orders": (["snake", "linear"],),
    "plan": (1,),
    "next_pick": (1,),
    "equilibrium": (),
    "coalition": ([1, 2],),
}


@pytest.mark.parametrize("name", [*QUESTIONS, "simulate", "to_fairpyx"])
def test_a_path_is_not_taken_for_an_instance(name):
    with pytest.raises(InputError, match=r"seqalloc\.load"):
        getattr(seqalloc, name)("draft.json", *QUESTIONS.get(name, ()))


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize("time_limit", [None, np.float32(5), np.int64(5)])
def test_every_question_takes_numpy_numbers_and_no_time_limit(name, time_limit):
    question = getattr(seqalloc, name)
    numbers = {"threads": np.int8(1), "memory_limit": np.int64(2**30), "seed": np.int64(3)}
    taken = {key: numbers[key] for key in numbers.keys() & inspect.signature(question).parameters}
    found = question(EXAMPLE, *QUESTIONS[name], time_limit=time_limit, **taken)
    plain = question(EXAMPLE, *QUESTIONS[name], **{key: int(n) for key, n in taken.items()})
    assert found.summary() == plain.summary()


@pytest.mark.parametrize("name", [*QUESTIONS, "simulate", "explain"])
def test_every_answer_prints_shows_and_becomes_a_frame(name):
    items = ["a", *(f"<b>{index}\x1b" for index in range(59))]
    draft = Instance(rankings=[items, items[1:] + items[:1], items[::-1]], order="snake")
    arguments = (seqalloc.solve(draft, 1),) if name == "explain" else QUESTIONS.get(name, ())
    answer = getattr(seqalloc, name)(draft, *arguments)
    header, *rows = answer.rows()
    frame = answer.to_pandas()
    assert (list(frame.columns), len(frame)) == (header, len(rows))
    assert str(answer) == answer.summary().replace("\x1b", "\\x1b")
    assert len(repr(answer)) < 300
    page = answer._repr_html_()
    assert "<table>" in page and "<b>" not in page and "\x1b" not in page


def test_an_unknown_item_is_refused_by_name():
    with pytest.raises(InputError, match="unknown item 'q'"):
        EXAMPLE.utility(1, ["a", "q"])


def test_a_note_points_at_the_callers_line_and_names_arguments():
    with pytest.warns(seqalloc.InputWarning, match=r"seed=\d+") as caught:
        seqalloc.load(io.StringIO('{"rankings": {"1": ["a"]}}'), order="random-snake")
    assert {each.filename for each in caught} == {__file__}


def test_help_shows_the_options_and_a_slip_gets_the_nearest():
    assert "my_limit: A roster limit" in pydoc.render_doc(seqalloc.load)
    assert "league" in inspect.signature(seqalloc.load).parameters
    with pytest.raises(TypeError, match="did you mean 'rounds'"):
        seqalloc.load("draft.json", round=3)


def test_ctrl_c_ends_a_loop_only_where_that_is_asked(monkeypatch):
    monkeypatch.setattr("seqalloc.engine.status._SECONDS_BETWEEN_REPORTS", 0)
    hard = scattered_draft(random.Random(3), agents=5, rounds=20, lowest=0)

    def loop():
        def press(progress):
            signal.raise_signal(signal.SIGINT)

        return [seqalloc.solve(hard, 1, progress=press).stopped_by for _ in range(2)]

    with pytest.raises(KeyboardInterrupt), seqalloc.interruptible():
        loop()
    assert loop() == ["interrupt", "interrupt"]


def test_every_public_name_is_there_with_a_docstring():
    for module in seqalloc, seqalloc.paper:
        assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []
    assert seqalloc.__version__[0].isdecimal()
