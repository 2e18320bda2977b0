import math
import os
import random
import subprocess
import sys
from types import SimpleNamespace

import pytest

from seqalloc import InputError, solve
from seqalloc.base.budget import Budget
from seqalloc.engine import standing
from seqalloc.engine.wide.outlook import GapWatch
from seqalloc.questions import auto as tuned
from tests.drafts import scattered_draft


@pytest.fixture(params=[(20, ()), (12, ["own limits", "lineup"])], ids=["plain", "wide"])
def draft(request):
    rounds, rules = request.param
    return scattered_draft(random.Random(3), agents=5, rounds=rounds, rules=rules, lowest=0)


@pytest.mark.parametrize("cause", ["time", "memory"])
def test_a_limit_gives_an_answer_and_a_true_bound(draft, cause):
    result = solve(draft, "1", **{f"{cause}_limit": 0})
    assert (result.status, result.stopped_by) == ("limit", cause)
    assert result.utility <= solve(draft, "1").utility <= result.upper_bound


def test_ctrl_c_gives_an_answer(draft, monkeypatch):
    def press_ctrl_c(progress):
        raise KeyboardInterrupt

    best = solve(draft, "1").utility
    monkeypatch.setattr(standing, "_SECONDS_BETWEEN_REPORTS", 0)
    result = solve(draft, "1", progress=press_ctrl_c)
    assert (result.status, result.stopped_by) == ("limit", "interrupt")
    assert result.utility <= best <= result.upper_bound


def test_good_enough_stops_before_the_proof(draft):
    full = solve(draft, "1")
    finding = tuned.best_response(draft, "1", Budget(), good_enough=full.truthful_utility)
    assert finding.strategy
    assert finding.states < full.states
    assert finding.upper_bound >= full.utility


@pytest.mark.parametrize(
    "limit", [{"time_limit": float("nan")}, {"memory_limit": -1}, {"threads": 0}]
)
def test_senseless_limits_are_refused(draft, limit):
    with pytest.raises(InputError):
        solve(draft, "1", **limit)


def test_a_search_gives_up_only_when_its_gap_falls_too_slowly():
    def verdicts(gaps, time_limit):
        outlook = GapWatch()
        clocks = (SimpleNamespace(seconds=seconds, time_limit=time_limit) for seconds in (1, 3, 6))
        return list(map(outlook.is_hopeless, clocks, gaps))

    assert verdicts([900, 100, 95], time_limit=60) == [False, False, True]
    assert verdicts([900, 100, 80], time_limit=60) == [False, False, False]
    assert verdicts([900, 100, 100], time_limit=math.inf) == [False, False, False]


KERNEL = """
from seqalloc.engine.compiling import kernel, load_or_compile
from seqalloc.engine.wide.outlook import GapWatch
from seqalloc.base.budget import Budget
from part import part

@kernel
def whole(number):
    return part() + number

load_or_compile(whole, (1,), Budget(progress=lambda progress: print("compiling")))
print(whole(1))
"""
HELPER = "from seqalloc.engine.compiling import helper\n@helper\ndef part():\n    return {}\n"


def test_kernels_are_cached_with_nowhere_usual_to_write_and_follow_their_helpers(tmp_path):
    (tmp_path / "whole.py").write_text(KERNEL)
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in place of the folder stops even root
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    environment = {**os.environ, **homes, "TMPDIR": str(tmp_path), "NUMBA_CACHE_DIR": ""}

    def output(number):
        (tmp_path / "part.py").write_text(HELPER.format(number))
        command = [sys.executable, tmp_path / "whole.py"]
        return subprocess.check_output(command, env=environment, text=True).split()

    assert [output(1), output(1), output(5)] == [["compiling", "2"], ["2"], ["compiling", "6"]]
