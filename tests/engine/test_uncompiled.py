"""Kernels as plain Python give the answers of compiled ones, and can be stopped."""

import random
import threading
from typing import Annotated, NamedTuple
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc.engine.arrays import Flags, Indices, Ints, SmallInts
from seqalloc.engine.native import uncompiled
from seqalloc.engine.native.declare import Kernel, kernel, slowdown
from tests.drafts import best_utility, league_draft, random_mix, scattered_draft, seeds

pytestmark = pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")


def as_plain_python():
    return mock.patch.object(Kernel, "entry", property(lambda _: None))


class Cells(NamedTuple):
    words: Annotated[Ints, "2 2"]
    small: Annotated[SmallInts, "_"]
    unsigned: Annotated[Indices, "_"]
    flags: Annotated[Flags, "_"]


@kernel
def add_flags(cells: Cells) -> int:
    return cells.flags[0] + cells.flags[1]


@kernel
def mix_types(cells: Cells) -> tuple[int, int, int]:
    cells.words[0, 0] |= 1 << 63
    cells.words[1][1:][0] = 2**64 + 5
    cells.words.flat[1] = cells.small[0] * cells.small[0]
    cells.small[0] = 2**31
    return cells.unsigned[0] - 1, add_flags(cells), len(cells.words[:, 0])


def test_cells_are_read_as_64_bits_and_cut_when_stored():
    small, unsigned = np.array([2**20], np.int32), np.zeros(1, np.uint32)
    cells = Cells(np.zeros((2, 2), np.int64), small, unsigned, np.ones(2, np.bool_))
    with as_plain_python():
        assert mix_types(cells) == (-1, 2, 2)
        assert slowdown(mix_types) > 1
        with pytest.raises(TypeError, match=r"cells\.small must be"):
            mix_types(cells._replace(small=unsigned))
    assert cells.words.tolist() == [[-(2**63), 2**40], [0, 5]]
    assert cells.small.tolist() == [-(2**31)]


def both_ways(question):
    """The answer, which must be the same compiled and uncompiled but for its timings."""

    def untimed(entry):
        if isinstance(entry, dict):
            return {key: untimed(value) for key, value in entry.items() if key != "seconds"}
        return list(map(untimed, entry)) if isinstance(entry, list) else entry

    expected = question()
    with as_plain_python():
        found = question()
    assert untimed(found.to_dict()) == untimed(expected.to_dict())
    return found


@settings(max_examples=150)
@given(seeds)
def test_any_mix_of_rules_against_exhaustive_search(seed):
    draft = random_mix(random.Random(seed))
    result = both_ways(lambda: seqalloc.solve(draft, "1"))
    assert (result.status, result.utility) == ("optimal", best_utility(draft, "1"))


@pytest.mark.parametrize("rules", [(), ("lineup",), ("limits",), ("seats",), ("clashes",)])
@settings(max_examples=2)
@given(seed=seeds)
def test_drafts_whose_items_fill_more_than_a_word(rules, seed):
    draft = scattered_draft(random.Random(seed), agents=12, rounds=6, rules=rules)
    both_ways(lambda: seqalloc.solve(draft, "1", time_limit=None))


@settings(max_examples=15)
@given(seeds)
def test_leagues_with_limits_on_everyone(seed):
    draft = league_draft(random.Random(seed))
    both_ways(lambda: seqalloc.solve(draft, "1", time_limit=None))


@settings(max_examples=10)
@given(seeds)
def test_audits_and_equilibria(seed):
    rng = random.Random(seed)
    school = scattered_draft(rng, agents=6, rounds=2, rules=("seats",))
    both_ways(lambda: seqalloc.audit(school))
    rankings = [rng.sample("abcdefg", 7) for _ in range(3)]
    game = seqalloc.Instance(order="123321", rankings=rankings)
    both_ways(lambda: seqalloc.equilibrium(game, kind="subgame-perfect"))


@settings(max_examples=5)
@given(seeds)
def test_a_plan_before_the_lottery(seed):
    rng = random.Random(seed)
    rankings = [rng.sample("abcdef", 6) for _ in range(3)]
    draft = seqalloc.Instance(order="snake", rankings=rankings)
    both_ways(lambda: seqalloc.plan_before_lottery(draft, "1", "random-snake", time_limit=None))


def test_sampled_advice_takes_first_what_will_not_last():
    means = {"d": 1, "b": 2, "c": 4, "a": 9}
    draft = seqalloc.Instance(
        order="2121",
        values={"1": {"a": 10, "b": 9, "c": 1, "d": 12}},
        market={item: {"mean": mean, "sd": 1} for item, mean in means.items()},
        taken=["d"],
    )
    with as_plain_python():
        advice = seqalloc.next_pick(draft, "1", candidates=2)
    assert [candidate.item for candidate in advice.candidates] == ["b", "a"]


@pytest.mark.parametrize("rules", [(), ("lineup",), ("limits",)])
def test_a_long_search_looks_at_its_limits_between_short_calls(rules, monkeypatch):
    """Work is counted in cells read, of which plain Python reads some millions a second."""
    draft = scattered_draft(random.Random(1), agents=12, rounds=25, rules=rules, lowest=0)
    stop, reads, longest_call = threading.Event(), 0, 0
    read_cell, run_kernel = uncompiled._VectorView.__getitem__, uncompiled.run

    def counted_read(view, index):
        nonlocal reads
        reads += 1
        return read_cell(view, index)

    def counted_call(*arguments):
        nonlocal longest_call
        before = reads
        result = run_kernel(*arguments)
        longest_call = max(longest_call, reads - before)
        if reads > 3_000_000:
            stop.set()
        return result

    monkeypatch.setattr(uncompiled._VectorView, "__getitem__", counted_read)
    monkeypatch.setattr(uncompiled, "run", counted_call)
    with as_plain_python():
        result = seqalloc.solve(draft, "1", time_limit=None, threads=1, stop=stop)
    assert result.stopped_by == "interrupt"
    assert result.truthful_utility <= result.utility <= result.upper_bound
    assert longest_call < 2_000_000
