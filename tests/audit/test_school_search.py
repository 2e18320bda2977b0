"""The search over sets, and each of its steps, against exhaustive search."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from seqalloc import Instance, audit, simulate, solve
from seqalloc.engine import choice
from seqalloc.engine.encoding import Encoding
from seqalloc.engine.replay.replayer import Replayer
from seqalloc.engine.school import adapter, deadlines, search
from seqalloc.engine.wide import adapter as wide
from seqalloc.model.rules import Board
from tests.audit.test_shared_draft import school, with_my_limits
from tests.drafts import best_utility, random_draft, reachable_bundles, seeds

RULES = ("short lists", "limits", "own limits", "clashes", "banned", "keepers", "taken")


def crowded(rng):
    """Enough agents and seats for an item to have a copy for sure, or only maybe."""
    items = [f"g{index}" for index in range(rng.randint(4, 9))]
    agents = rng.randint(3, 9)
    noise, density = rng.choice([1, 3, 50]), rng.choice([0, 0.15, 0.3])
    limits = {group: [low := rng.choice([0, 0, 1]), low + rng.randint(0, 2)] for group in "XY"}
    return Instance(
        items=items,
        order=rng.choice(["snake", "linear"]),
        rounds=rng.randint(2, 3),
        rankings=[sorted(items, key=lambda i: rng.gauss(int(i[1:]), noise)) for _ in range(agents)],
        seats={item: rng.randint(1, agents * 2 // 3) for item in items},
        groups={item: "XYZ"[index % 3] for index, item in enumerate(items)},
        limits={"*": limits} if rng.random() < 0.3 else None,
        clashes=[pair for pair in combinations(items, 2) if rng.random() < density],
    )


def any_draft(rng):
    if rng.random() < 0.6:
        return crowded(rng)
    return random_draft(rng, ["seats", *(r for r in RULES if rng.random() < 0.4)], 7, 5)


def tools(draft, agent):
    """A replay, and the agent's search with its deadlines set."""
    replayer = Replayer(Encoding(draft))
    replay = replayer.replay_for(replayer.encoding, agent)
    found = adapter.SchoolSearch(replayer).search_for(agent, [*draft.values_of(agent).values()])
    search.set_deadlines(replay, found, draft.agents.index(agent))
    return replay, found


def last_turns_with_a_copy(draft, agent):
    """[item]: the last of the agent's turns, from 1, at which some report finds a copy."""
    last, boards = dict.fromkeys(draft.items, 0), [(Board(draft), 1)]
    while boards:
        board, turn = boards.pop()
        if not board.turns_left[agent]:
            continue
        while board.keeper or board.agent != agent:
            board.play(board.keeper or board.first_open(board.agent, draft.ranking_of(board.agent)))
        for item in filter(board.copies_left.get, draft.items):
            last[item] = max(last[item], turn)
        for item in board.open_items(agent) or [None]:
            boards.append((board.copy(), turn + 1))
            boards[-1][0].play(item)
    return last


@pytest.mark.parametrize("most_paths", [2, 64])
@settings(max_examples=200)
@given(seeds)
def test_no_report_finds_an_item_after_its_deadline(most_paths, seed):
    rng = random.Random(seed)
    draft = any_draft(rng)
    agent = rng.choice(draft.agents)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deadlines, "_MOST_PATHS", most_paths)
        _, found = tools(draft, agent)
    last = last_turns_with_a_copy(draft, agent)
    for item, deadline in zip(draft.items, found.deadline, strict=True):
        assert deadline >= min(last[item], len(draft.items))


@settings(max_examples=200)
@given(seeds)
def test_no_reachable_set_agrees_with_a_conflict(seed):
    rng = random.Random(seed)
    draft = any_draft(rng)
    agent = rng.choice(draft.agents)
    replay, found = tools(draft, agent)
    board, reachable = Board(draft), reachable_bundles(draft, agent)
    free = board.open_items(agent)
    for chosen in map(set, combinations(free, min(len(free), board.turns_left[agent]))):
        found.chosen[:] = [item in chosen for item in draft.items]
        size = search.find_conflict(replay, found, draft.agents.index(agent))
        listed = [draft.items[item] for item in found.conflict if item >= 0]
        if size:
            conflict = set(listed[:size])
            assert all(bundle & conflict != chosen & conflict for bundle in reachable)
        else:
            report = [item for item in listed if item in chosen]
            assert chosen <= set(simulate(draft, {agent: report}).bundles[agent])


@settings(max_examples=200)
@given(seeds)
def test_a_bound_holds_for_every_set_that_keeps_the_decisions(seed):
    rng = random.Random(seed)
    draft = any_draft(rng)
    agent = rng.choice(draft.agents)
    replay, found = tools(draft, agent)
    held, values = set(Board(draft).held[agent]), draft.values_of(agent)
    for bundle in reachable_bundles(draft, agent):
        picks = bundle - held
        kept = [search.HELD if item in picks else search.LEFT_OUT for item in draft.items]
        found.decision[:] = np.where([rng.random() < 0.3 for _ in kept], kept, search.UNDECIDED)
        bound = search._bound(replay, found, draft.agents.index(agent))
        assert bound >= sum(values[item] for item in picks)


@settings(max_examples=300)
@given(seeds)
def test_the_school_search_finds_the_best_set(seed):
    rng = random.Random(seed)
    draft = any_draft(rng)
    agent = rng.choice(draft.agents)
    encoding, best = Encoding(draft), best_utility(draft, agent)
    truth = simulate(draft, {agent: draft.truthful_ranking(agent)}).bundles[agent]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(adapter, "_NODES_PER_TURN", 2**15)
        finding = adapter.SchoolSearch(Replayer(encoding)).best_response(encoding, agent, truth)
    if finding is None:
        assert min(draft.values_of(agent).values()) < 0
    else:
        report = list(dict.fromkeys([*finding.strategy, *draft.truthful_ranking(agent)]))
        bundle = simulate(draft, {agent: report}).bundles[agent]
        assert draft.utility(agent, bundle) == finding.upper_bound == best


@pytest.mark.parametrize("nodes_per_turn", [0, 2**15])
@settings(max_examples=60)
@given(seeds)
def test_an_audit_is_exact_whether_or_not_the_school_search_settles_it(nodes_per_turn, seed):
    rng = random.Random(seed)
    draft = any_draft(rng)
    draft = with_my_limits(rng, draft) if rng.random() < 0.5 else draft
    scale = rng.choice([1, Fraction(1, 4), 10**20])
    draft = draft.replace(values={"1": {item: rng.randint(-2, 9) * scale for item in draft.items}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "_SMALLEST_SCHOOL", 0)
        patch.setattr(adapter, "_NODES_PER_TURN", nodes_per_turn)
        found = audit(draft, threads=2)
    for agent, result in found.results.items():
        assert result.status == "optimal"
        assert result.utility == best_utility(draft.advising(agent), agent)
        assert result.allocation == simulate(draft, {agent: result.ranking})


@pytest.mark.parametrize("has_clashes", [False, True])
def test_a_school_gets_the_gains_of_the_wide_search_without_it(has_clashes, monkeypatch):
    draft = school(90) if has_clashes else school(90).replace(clashes=None)
    with monkeypatch.context() as patch:
        patch.setattr(choice, "_SMALLEST_SCHOOL", 1000)
        best = {agent: solve(draft, agent).utility for agent in draft.agents}
    monkeypatch.delattr(wide, "best_response_from")
    found = audit(draft, threads=2)
    assert {agent: result.utility for agent, result in found.results.items()} == best
    assert found.can_gain and not found.unproved


@pytest.mark.parametrize("rules", [{}, {"clashes": None}, {"limits": {"1": {"X": [0, 1]}}}])
def test_of_equally_good_lists_a_schools_audit_gives_that_of_solve(rules):
    draft = school(70)
    stars = {
        agent: {item: 3 - place // 4 for place, item in enumerate(draft.ranking_of(agent))}
        for agent in draft.agents
    }
    groups = {item: "XY"[index % 2] for index, item in enumerate(draft.items)}
    draft = draft.replace(rankings=None, values=stars, groups=groups, **rules)
    found = audit(draft, threads=2)
    assert found.can_gain
    for agent, result in found.results.items():
        assert result.ranking == solve(draft, agent).ranking
