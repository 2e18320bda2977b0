import json
import random
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, coalition, equilibrium, save, simulate
from seqalloc.engine.induction import search
from seqalloc.model.rules import Board
from tests.drafts import random_draft, random_mix, reachable_bundles, seeds

PERFECT = "subgame-perfect"


def draft_of(order, *rankings, **rules):
    return Instance(order=order, rankings=[list(ranking) for ranking in rankings], **rules)


DILEMMA = draft_of("123123", "abcdef", "efbadc", "cfedab")


def letters(bundles):
    return ["".join(sorted(bundle)) for bundle in bundles.values()]


def valued_draft(rng, agents, rules=(), most_items=6):
    """Every agent has values: with ties or without, negative, fractional or very large."""
    draft = random_draft(rng, rules, most_items=most_items, most_agents=agents)
    unit = rng.choice([1, 1, Fraction(1, 7), 2**49, 10**40])
    low, high = rng.choice([(0, 2), (-5, 5), (1, 1000)])
    values = {
        agent: {
            item: unit * rng.randint(low, high) + rng.choice([0, 0, 0, 1]) for item in draft.items
        }
        for agent in draft.agents
    }
    return draft.replace(values=values, rankings=rng.choice([None, draft.rankings]))


def after(draft, picks):
    return draft.replace(taken=picks)


def perfect_plays(draft):
    """Every play that some subgame-perfect equilibrium gives, and the one of our tie-break."""
    values = {agent: draft.values_of(agent) for agent in draft.agents}

    def worth(agent, turn, rest):
        return sum(
            values[agent][i]
            for a, i in zip(draft.order[turn:], rest, strict=True)
            if a == agent and i
        )

    @cache
    def plays(turn, left):
        if turn == len(draft.order):
            return {()}, ()
        agent, fixed = draft.order[turn], draft.keepers.get(turn + 1)
        options = [fixed] if fixed else [i for i in draft.ranking_of(agent) if i in left] or [None]
        later = {item: plays(turn + 1, left - {item}) for item in options}
        every = {item: [(item, *rest) for rest in later[item][0]] for item in options}
        sure = max(min(worth(agent, turn, play) for play in row) for row in every.values())
        ours = max(((i, *later[i][1]) for i in options), key=lambda play: worth(agent, turn, play))
        return {p for row in every.values() for p in row if worth(agent, turn, p) >= sure}, ours

    board = Board(draft)
    left = frozenset(item for item in draft.items if board.copies_left[item])
    every, ours = plays(len(board.history), left)
    return {(*board.history, *play) for play in every}, (*board.history, *ours)


def check_perfect(draft):
    found = equilibrium(draft, PERFECT)
    items = {pick.turn: pick.item for pick in found.play.allocation.picks}
    play = tuple(items.get(turn + 1) for turn in range(len(draft.order)))
    every, ours = perfect_plays(draft)
    assert play in every
    if "equally good" in found.tie_break:
        assert play == ours
    if not found.may_have_others:
        for other in every:
            bundles = simulate(after(draft, other)).bundles
            assert {a: draft.utility(a, bundles[a]) for a in draft.agents} == found.utilities


@settings(max_examples=300)
@given(seeds)
def test_backward_induction_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_MOVES_A_CALL", rng.choice([1, 20, 10**6]))
        check_perfect(valued_draft(rng, 4, rng.choice([(), (), ("keepers", "taken")])))


@settings(max_examples=200)
@given(seeds)
def test_the_rule_for_two_captains_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    items = range(rng.randint(1, 6))
    high = rng.choice([3, 8, 1000])
    values = [[rng.randint(-2, high) for _ in items] for _ in "12"]
    if rng.random() < 0.5:
        values = [rng.sample(items, len(items)) for _ in "12"]
    check_perfect(
        Instance(values=values, order=rng.choices("12", k=len(items) + rng.randint(0, 1)))
    )


@pytest.mark.parametrize(
    ("draft", "truthful", "perfect"),
    [
        (draft_of("1212", "abcd", "bcda"), ["ac", "bd"], ["ab", "cd"]),
        (DILEMMA, ["ab", "ef", "cd"], ["ac", "be", "df"]),
        (draft_of("121", "cbad", "bdac"), ["ac", "b"], ["bc", "d"]),
    ],
)
def test_known_perfect_plays(draft, truthful, perfect):
    found = equilibrium(draft, PERFECT)
    assert letters(found.truthful.allocation.bundles) == truthful
    assert (letters(found.bundles), found.may_have_others) == (perfect, False)


def test_in_the_dilemma_all_three_lose():
    answer = equilibrium(DILEMMA, PERFECT).to_dict()
    assert list(answer["truthful_utilities"].values()) == [11, 11, 9]
    assert list(answer["utilities"].values()) == [10, 10, 8]
    assert (answer["welfare"], answer["truthful_welfare"], answer["ef1"]) == (28, 31, True)


def test_a_tie_that_matters_to_another_agent_is_said():
    draft = Instance(order="12", values=[[1, 1, 0], [2, 1, 0]])
    assert "other equilibria may" in str(equilibrium(draft, PERFECT))


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        ({"seats": 2}, "seats"),
        ({"groups": {"a": "X"}, "limits": {"*": {"X": [0, 0]}}}, "limits"),
        ({"groups": {"a": "X"}, "my_limits": {"X": [0, 0]}}, "limits"),
        ({"clashes": [["a", "b"]]}, "clashes"),
        ({"banned": {"1": ["a"]}}, "bans"),
        ({"groups": {"a": "X"}, "lineup": {"slots": ["X"]}}, "a lineup"),
    ],
)
def test_rules_that_are_not_covered_are_refused_by_name(rule, name):
    with pytest.raises(InputError, match=name):
        equilibrium(DILEMMA.replace(**rule), PERFECT)
    with pytest.raises(InputError, match=name):
        coalition(DILEMMA.replace(**rule), [1, 2])


def test_what_cannot_finish_is_refused_with_a_size_that_can():
    def draft(items):
        return Instance(order="snake", rankings=[range(items)] * 3)

    with pytest.raises(InputError, match=r"; 12 items would fit"):
        equilibrium(draft(3000), PERFECT, memory_limit=400_000)
    assert equilibrium(draft(12), PERFECT, memory_limit=400_000).is_equilibrium
    with pytest.raises(InputError, match="leave items out"):
        equilibrium(draft_of("12", "ab", "a"), PERFECT)


def test_the_bluff_list_of_example_1():
    found = equilibrium(draft_of("13221", "abcde", "cbeda", "ebdca"), "bluff")
    assert set(found.rankings.values()) == {tuple("aecbd")}
    assert (found.is_equilibrium, set(found.changes.values())) == (True, {0})


def test_under_limits_the_bluff_can_fail():
    rules = {"groups": dict.fromkeys("acegi", "X"), "limits": {"*": {"X": [0, 1]}}}
    found = equilibrium(draft_of("123321", "ehbcgaifd", "bhiagdfec", "bfgheidac", **rules))
    assert found.is_equilibrium is False
    assert "agent 1 gets 10, and can get 14" in str(found)


def test_a_check_that_was_cut_short_claims_nothing():
    assert equilibrium(DILEMMA, "bluff", time_limit=0).is_equilibrium is None


@settings(max_examples=200)
@given(seeds)
def test_the_check_of_the_bluff_agrees_with_brute_force(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    found = equilibrium(draft, "bluff")
    bluffing = draft.replace(rankings=found.rankings)
    assert simulate(bluffing).bundles == found.bundles
    best = {
        agent: max(draft.utility(agent, bundle) for bundle in reachable_bundles(bluffing, agent))
        for agent in draft.agents
    }
    gainers = {agent: most for agent, most in best.items() if most > found.utilities[agent]}
    assert {each.agent: each.utility for each in found.deviations} == gainers
    assert found.is_equilibrium == (not gainers)
    for each in found.deviations:  # as the command words it
        bundle = simulate(bluffing, {each.agent: each.bundle}).bundles[each.agent]
        assert set(bundle) == set(each.bundle)


def most_for(draft, members, board):
    if board.finished:
        held = [item for member in members for item in board.held[member]]
        return max(
            sum(draft.values_of(owner)[item] for owner, item in zip(owners, held, strict=True))
            for owners in product(members, repeat=len(held))
        )
    agent = board.agent
    options = [board.keeper or board.first_open(agent, draft.ranking_of(agent))]
    if agent in members and not board.keeper:
        options = board.open_items(agent) or [None]
    boards = [board.copy() for _ in options]
    for each, item in zip(boards, options, strict=True):
        each.play(item)
    return max(most_for(draft, members, each) for each in boards)


@settings(max_examples=200)
@given(seeds)
def test_a_coalition_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    rules = [
        r for r in ("short lists", "keepers", "taken", "limits", "banned") if rng.random() < 0.4
    ]
    draft = valued_draft(rng, 4, rules, most_items=5)
    members = rng.sample(draft.agents, rng.randint(1, min(3, len(draft.agents))))
    draft = draft.replace(
        limits={**draft.limits, **{member: {} for member in members}},
        banned={agent: row for agent, row in draft.banned.items() if agent not in members},
    )
    found = coalition(draft, members)
    assert (found.status, found.utility) == ("optimal", most_for(draft, members, Board(draft)))
    picked = simulate(draft, found.rankings).bundles
    assert sorted(i for m in members for i in picked[m]) == sorted(sum(found.bundles.values(), ()))
    assert found.untraded_utility <= found.truthful_utility <= found.utility


def test_the_commands(run, tmp_path):
    save(DILEMMA, path := tmp_path / "dilemma.json")
    assert "and 3 worse off" in run("equilibrium", path, "--kind", PERFECT).out
    assert json.loads(run("equilibrium", path, "--json").out)["rankings"]["2"] == list("aecbfd")
    assert "did you mean 'bluff'" in run("equilibrium", path, "--kind", "bluf").err
    answer = json.loads(run("coalition", path, "--agent", 1, "--agent", 3, "--json").out)
    assert (answer["status"], list(answer["rankings"])) == ("optimal", ["1", "3"])
    assert run("coalition", path, "--agent", 1, "--agent", 1).status == 2
