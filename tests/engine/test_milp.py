"""The integer model against exhaustive search, and the engine against it on larger drafts."""

import random
import threading

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, solve
from seqalloc.model.passes import never_passes
from seqalloc.model.rules import Board
from tests.drafts import best_utility, scattered_draft, seeds
from tests.engine.test_priced import OTHER_RULES, ROSTER_RULES, can_lose_by_picking, roster_draft

SMALL = Instance(order="1221", rankings={"1": [*"abcd"], "2": [*"bcad"]}, groups={"a": "X"})


@settings(max_examples=300)
@given(seeds)
def test_it_proves_the_optimum_unless_a_pass_may_spare_a_loss(seed):
    draft = roster_draft(random.Random(seed))
    result = solve(draft, "1", "milp")
    assert result.utility <= best_utility(draft, "1") <= result.upper_bound
    if never_passes(Board(draft), "1") or not can_lose_by_picking(draft):
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(200))
def test_the_engine_agrees_on_large_drafts(seed):
    """Six or seven agents and ten rounds. Every other draft has a lineup."""
    rng = random.Random(seed)
    rules = [rule for rule in OTHER_RULES if rng.random() < 0.2]
    if seed % 2:
        rules += ["lineup", *(rule for rule in ROSTER_RULES if rng.random() < 0.6)]
    draft = scattered_draft(rng, rng.choice([6, 6, 7]), 10, rng.choice([0, 5, 30]), rules, lowest=0)
    engine, model = (solve(draft, "1", method, time_limit=None) for method in ("auto", "milp"))
    assert engine.utility == engine.upper_bound == model.utility == model.upper_bound


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        ({"seats": 2}, "seats"),
        ({"clashes": [["a", "b"]]}, "clashes"),
        ({"limits": {"*": {"X": [0, 1]}}}, "limits on opponents"),
        ({"shared_seats": {"o": {"items": ["a", "b"], "seats": 1}}}, "shared_seats"),
        ({"values": {"1": {"a": 10**9, "b": 1}}}, "too large"),
        ({"values": {"1": {"a": 0.123456789012, "b": 1}}}, "too many digits"),
    ],
)
def test_it_refuses_by_name(rule, name):
    with pytest.raises(InputError, match=name):
        solve(SMALL.replace(**rule), "1", "milp")


def test_a_limit_gives_a_true_bound():
    draft = scattered_draft(random.Random(1), 6, 10, lowest=0)
    best, stopped = solve(draft, "1").utility, threading.Event()
    stopped.set()
    limits = {"time": {"time_limit": 0}, "memory": {"memory_limit": 2000}}
    for cause, limit in {**limits, "interrupt": {"stop": stopped}}.items():
        result = solve(draft, "1", "milp", **limit)
        assert result.stopped_by == cause
        assert result.utility <= best <= result.upper_bound


def test_ctrl_c_ends_highs_with_an_answer(monkeypatch):
    def press_ctrl_c(progress):
        raise KeyboardInterrupt

    monkeypatch.setattr("seqalloc.milp.search._SECONDS_BETWEEN_LOOKS", 0)
    draft = scattered_draft(random.Random(1), 8, 16, lowest=0)
    result = solve(draft, "1", "milp", progress=press_ctrl_c)
    assert result.stopped_by == "interrupt"
    assert result.utility <= solve(draft, "1").utility <= result.upper_bound
