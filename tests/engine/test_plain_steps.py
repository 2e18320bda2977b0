"""Each bound, merge and pruning rule of the plain search on its own, against exhaustive search."""

import random
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings

from seqalloc import solve
from seqalloc.base.budget import Budget
from seqalloc.engine import counting
from seqalloc.engine.plain import encoding, search, sweep
from seqalloc.engine.plain.chains import advance_chains
from seqalloc.engine.plain.deadlines import first_bound
from seqalloc.engine.plain.layers import advance, lay_out
from seqalloc.engine.plain.opponents import PlainOpponents
from seqalloc.engine.plain.states import GONE, REST, VALUE, row_length
from seqalloc.engine.status import SearchStatus
from seqalloc.model.rules import Board
from tests.drafts import best_utility, random_draft, reachable_bundles, scattered_draft, seeds

PLAIN_RULES = ("short lists", "keepers", "taken")


def small_draft(rng):
    rules = [rule for rule in PLAIN_RULES if rng.random() < 0.3]
    if rng.random() < 0.4:
        return random_draft(rng, rules, most_items=10)
    return scattered_draft(rng, rng.randint(2, 4), 4, rng.randint(0, 3), rules, lowest=0)


def search_of(draft):
    opponents = PlainOpponents(Board(draft), "1")
    assume(opponents.own_turns)
    values = [draft.values_of("1")[item] for item in opponents.items]
    status = SearchStatus(Budget(threads=1), -1, 2**60, int)
    return opponents, search.PlainSearch(opponents, values, status)


class Game:
    """Every line of play. A position is a step, a count of claims and the items gone."""

    def __init__(self, arrays):
        self.values, self.nothing = arrays.values.tolist(), len(arrays.values) - 1
        self.lists = arrays.lists[arrays.picker].tolist()
        self.turns_before = arrays.turns_before.tolist()
        self.rest = cache(self.rest)

    def moves(self, step, claims, gone):
        """The threatened item, whether it is claimed, and the next position."""
        item = next(item for item in self.lists[step] if item not in gone)
        after = gone | {item} - {self.nothing}
        yield item, False, (step + 1, claims, after)
        if item != self.nothing and claims < self.turns_before[step]:
            yield item, True, (step, claims + 1, after)

    def rest(self, step, claims, gone):
        """The most that the remaining turns add."""
        if step == len(self.lists):
            left = [value for item, value in enumerate(self.values) if item not in gone]
            return sum(left[: self.turns_before[-1] - claims])
        return max(
            (self.values[item] if is_claim else 0) + self.rest(*position)
            for item, is_claim, position in self.moves(step, claims, gone)
        )

    def best_picks(self):
        """The most that the agent's picks can be worth in each position, threatened or not."""
        best = layer = {(0, 0, frozenset()): 0}
        while layer:
            children = {}
            for (step, picks, gone), worth in layer.items():
                if step == len(self.lists):
                    continue
                _, _, after_step = next(self.moves(step, picks, gone))
                options = [(after_step, worth)]
                if picks < self.turns_before[step]:
                    options += [
                        ((step, picks + 1, gone | {item}), worth + self.values[item])
                        for item in set(range(self.nothing)) - gone
                    ]
                for child, total in options:
                    children[child] = max(total, children.get(child, 0))
            best, layer = best | children, children
        return best


def layers_of(plain, floor, refresh):
    """Each layer of an exact sweep: its states by position, and the best value finished so far."""
    sweeper = sweep.Sweeper(plain.draft, plain.scratch, plain.status)
    cells = sweeper.cell_count
    layers = sweeper.layers._replace(floor=floor, width=2**62, span=cells, refresh=refresh)
    layers.rows[0, 0] = 0
    layers.finals[:, VALUE] = -1
    depth = 0
    while room := lay_out(plain.draft, layers, depth):
        assert room <= layers.rows.shape[1]
        advance(plain.draft, layers, plain.scratch, depth, 0, cells, 0)
        states = {}
        for claims in range(cells):
            start = layers.starts[depth & 1, claims]
            for row in layers.rows[depth & 1, start:][: layers.sizes[depth & 1, claims]].tolist():
                gone = frozenset(item for item in range(len(plain.values)) if row[GONE] >> item & 1)
                assert (depth - claims, claims, gone) not in states
                states[depth - claims, claims, gone] = row
        yield states, layers.finals[:, VALUE].max()
        depth += 1


@settings(max_examples=150)
@given(seeds)
def test_claims_and_leftovers_get_what_the_best_ranking_does(seed):
    draft = small_draft(random.Random(seed))
    assume(min(draft.values_of("1").values()) >= 0)
    _, plain = search_of(draft)
    held = draft.utility("1", Board(draft).held["1"])
    assert held + Game(plain.draft).rest(0, 0, frozenset()) == best_utility(draft, "1")


@settings(max_examples=200)
@given(seeds)
def test_every_bundle_meets_the_deadlines(seed):
    """Both those of the run without claims and the counted ones, as each item has the earlier."""
    draft = small_draft(random.Random(seed))
    opponents, plain = search_of(draft)
    first_bound(plain.draft, plain.scratch)
    names = [opponents.items[item] for item in plain.by_value]
    deadline = dict(zip(names, plain.scratch.deadline.tolist(), strict=False))
    for bundle in reachable_bundles(draft, "1"):
        due = sorted(deadline[item] for item in bundle.difference(Board(draft).held["1"]))
        assert all(turn >= number for number, turn in enumerate(due, 1))


@pytest.mark.parametrize("refresh", [1, 3, 100])
@settings(max_examples=80)
@given(seed=seeds)
def test_each_states_bound_is_true(refresh, seed):
    """Whether it is priced for a whole cell, inherited, or the tighter of two that merged."""
    _, plain = search_of(small_draft(random.Random(seed)))
    game = Game(plain.draft)
    best_picks = game.best_picks()
    for states, _ in layers_of(plain, -1, refresh):
        for position, row in states.items():
            assert row[REST] >= game.rest(*position)
            assert row[VALUE] <= best_picks[position]


@pytest.mark.parametrize("refresh", [1, 3, 100])
@settings(max_examples=80)
@given(seed=seeds)
def test_no_layer_loses_the_best_line_of_play(refresh, seed):
    """With no beam to lean on, and the floor as high as it can be."""
    rng = random.Random(seed)
    _, plain = search_of(small_draft(rng))
    game = Game(plain.draft)
    best = game.rest(0, 0, frozenset())
    for states, finished in layers_of(plain, rng.choice([-1, best - 1]), refresh):
        alive = [row[VALUE] + game.rest(*position) for position, row in states.items()]
        assert max([finished, *alive]) == best
    assert finished == best


@settings(max_examples=100)
@given(seeds)
def test_a_chain_drops_only_a_state_that_another_beats(seed):
    """Items are numbered by falling value, so with these values no two sets of claims tie."""
    rng = random.Random(seed)
    _, plain = search_of(small_draft(rng))
    arrays = plain.draft._replace(values=np.append(2 ** np.arange(len(plain.values))[::-1], 0))
    game = Game(arrays)
    best_picks = game.best_picks()
    for _ in range(20):
        rows, position, worth = np.zeros((1, row_length(arrays)), np.int64), (0, 0, frozenset()), 0
        while (step := position[0]) < len(game.lists):
            item, is_claim, position = rng.choice(list(game.moves(*position)))
            worth += game.values[item] if is_claim else 0
            if not advance_chains(arrays, rows, 0, arrays.picker[step], item, is_claim):
                assert worth < best_picks[position]
                break


# Each sends small drafts down a path that only large ones take by default.
THRESHOLDS = {
    "small arrays": {(sweep, "_FIRST_CAPACITY"): 1},
    "short calls": {(sweep, "_WORK_PER_CALL"): 0},
    "coarse units": {(encoding, "_SUM_BITS"): 7},
    "no counted deadlines": {(counting, "_MOST_WORDS"): 0},
    "narrow beams": {
        (search, "TOO_SMALL_FOR_A_BEAM"): 0,
        (search, "FIRST_BEAM_WIDTH"): 1,
        (search, "_MOST_BEAM_REFRESHES"): 1,
    },
    "falling floors": {
        (search, "FIRST_SWEEP_STATES"): 0,
        (search, "_MOST_BEAM_STATES"): 1,
        (search, "_EXACT_REFRESH"): 1,
    },
}


@pytest.mark.parametrize("name", THRESHOLDS)
@settings(max_examples=60)
@given(seed=seeds)
def test_every_threshold_and_fallback(name, seed):
    """With rules, the priced search calls the plain one."""
    rng = random.Random(seed)
    draft = scattered_draft(rng, 3, 4, rules=rng.choice([[], [], ["own limits", "weights"]]))
    with pytest.MonkeyPatch.context() as patch:
        for (module, constant), value in THRESHOLDS[name].items():
            patch.setattr(module, constant, value)
        result = solve(draft, "1")
    assert (result.status, result.utility) == ("optimal", best_utility(draft, "1"))


@settings(max_examples=100)
@given(seeds)
def test_lexicographic_values(seed):
    draft = scattered_draft(random.Random(seed), 3, 4).with_scoring("lexicographic")
    result = solve(draft, "1")
    assert result.utility == result.upper_bound == best_utility(draft, "1")
    assert result.states == 0


def test_lexicographic_values_on_200_items_agree_with_the_sweeps(monkeypatch):
    draft = scattered_draft(random.Random(2), agents=4, rounds=10, spare=160)
    draft = draft.with_scoring("lexicographic")
    greedy = solve(draft, "1")
    monkeypatch.setattr(search, "_is_lexicographic", lambda values: False)
    swept = solve(draft, "1")
    assert greedy.status == swept.status == "optimal"
    assert greedy.utility == swept.utility > greedy.truthful_utility > 2**64


@settings(max_examples=60)
@given(seeds)
def test_the_papers_table_agrees_beyond_exhaustive_search(seed):
    rng = random.Random(seed)
    draft = scattered_draft(rng, agents=rng.randint(3, 5), rounds=8, spare=rng.choice([0, 40]))
    assert solve(draft, "1").upper_bound == solve(draft, "1", "opt").utility


@settings(max_examples=40)
@given(seeds)
def test_falling_floors_and_threads_change_no_answer(seed):
    draft = scattered_draft(random.Random(seed), agents=5, rounds=14)
    expected = solve(draft, "1")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "FIRST_BEAM_WIDTH", 1)
        patch.setattr(search, "FIRST_SWEEP_STATES", 0)
        patch.setattr(sweep, "_WORK_PER_CALL", 0)
        one, three = (solve(draft, "1", threads=threads) for threads in (1, 3))
    assert one == three
    assert (one.status, one.utility) == ("optimal", expected.utility)
