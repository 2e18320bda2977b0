import itertools
import random
from types import SimpleNamespace

import pytest

from seqalloc import InputError, solve
from seqalloc.base import budget
from seqalloc.base.budget import Budget
from seqalloc.engine import choice, status
from tests.drafts import scattered_draft


@pytest.fixture(
    params=[(20, ()), (12, ["own limits", "lineup"]), (12, ["own limits", "lineup", "limits"])],
    ids=["plain", "priced", "wide"],
)
def draft(request):
    rounds, rules = request.param
    return scattered_draft(random.Random(3), agents=5, rounds=rounds, rules=rules, lowest=0)


@pytest.mark.parametrize("cause", ["time", "memory"])
def test_a_limit_gives_an_answer_and_a_true_bound(draft, cause):
    result = solve(draft, "1", **{f"{cause}_limit": 0})
    assert (result.status, result.stopped_by) == ("limit", cause)
    assert result.utility <= solve(draft, "1").utility <= result.upper_bound


def test_a_time_limit_above_zero_ends_the_search_on_time(draft, monkeypatch):
    looks = itertools.count()  # each look at the clock takes a second
    monkeypatch.setattr(budget, "time", SimpleNamespace(perf_counter=lambda: next(looks)))
    full = solve(draft, "1", time_limit=None)
    cut = solve(draft, "1", time_limit=full.seconds // 4)
    assert (full.status, cut.stopped_by) == ("optimal", "time")
    assert 0 < full.seconds // 4 <= cut.seconds < full.seconds
    assert cut.utility <= full.utility <= cut.upper_bound


def test_a_memory_limit_above_zero_ends_the_search(draft):
    assert solve(draft, "1", memory_limit=2000).stopped_by == "memory"
    assert solve(draft, "1", memory_limit=2**29).status == "optimal"


@pytest.mark.parametrize("method", ["opt", "dominated", "exhaustive"])
def test_the_methods_of_the_paper_keep_their_limits(method, monkeypatch):
    draft = scattered_draft(random.Random(3), agents=6, rounds=30, lowest=0)
    looks = itertools.count()
    monkeypatch.setattr(budget, "time", SimpleNamespace(perf_counter=lambda: next(looks)))
    cut = solve(draft, "1", method, time_limit=5)
    assert (cut.stopped_by, cut.seconds < 10) == ("time", True)
    assert solve(draft, "1", method, time_limit=10**5, memory_limit=2000).stopped_by == "memory"


def test_ctrl_c_gives_an_answer(draft, monkeypatch):
    def press_ctrl_c(progress):
        raise KeyboardInterrupt

    best = solve(draft, "1").utility
    monkeypatch.setattr(status, "_SECONDS_BETWEEN_REPORTS", 0)
    result = solve(draft, "1", progress=press_ctrl_c)
    assert (result.status, result.stopped_by) == ("limit", "interrupt")
    assert result.utility <= best <= result.upper_bound


def test_good_enough_stops_before_the_proof(draft):
    full = solve(draft, "1")
    finding = choice.best_response(draft, "1", Budget(), good_enough=full.truthful_utility)
    assert finding.strategy
    assert finding.states < full.states
    assert finding.upper_bound >= full.utility


@pytest.mark.parametrize(
    "limit", [{"time_limit": float("nan")}, {"memory_limit": -1}, {"threads": 0}]
)
def test_senseless_limits_are_refused(draft, limit):
    with pytest.raises(InputError):
        solve(draft, "1", **limit)
