import json
import random
from itertools import combinations

import pytest
from hypothesis import given, settings

from seqalloc import InputError, Instance, better_than_truth, explain, paper, simulate, solve
from seqalloc.model.rules import Board
from tests.drafts import best_utility, random_draft, random_mix, seeds
from tests.paper.examples import EXAMPLE_1, crowded_draft, random_problem


def copies_if_left(draft, result, left):
    """Replay with one pick left out: who takes the item's last copy, and the turns it is there."""
    picks = {pick.turn: pick.item for pick in result.picks if pick.turn != left.turn}
    board, turns_there = Board(draft), []
    while not board.finished:
        turn, picker = len(board.history) + 1, board.agent
        if board.keeper:
            board.play(board.keeper)
        elif picker == "1":
            turns_there.append(turn)
            board.play(picks.get(turn))
        else:
            board.play(board.first_open(picker, draft.ranking_of(picker)))
        if not board.copies_left[left.item]:
            return picker, turn, turns_there[-1]
    return None, None, turns_there[-1]


@settings(max_examples=400)
@given(seeds)
def test_every_statement_holds_on_the_simulator(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    result = solve(draft, "1")
    why = explain(draft, result)
    assert [pick.turn for pick in why.picks] == [t for t, _, _ in result.picks if t in why.turns]
    for pick in why.picks:
        assert copies_if_left(draft, result, pick) == pick[2:]

    crucial = why.crucial_instance
    assert why.crucial_proved
    assert paper.dominates(draft.order, crucial.order, "1")
    bundle = simulate(crucial, {"1": why.crucial_ranking}).bundles["1"]
    assert draft.utility("1", bundle) >= result.utility
    for turn in why.crucial_turns:
        if turn < len(draft.order) and turn + 1 not in why.crucial_turns:
            order = list(crucial.order)
            order[turn - 1], order[turn] = order[turn], order[turn - 1]
            keepers = {turn if t == turn + 1 else t: item for t, item in crucial.keepers.items()}
            assert best_utility(crucial.replace(order=order, keepers=keepers), "1") < result.utility
    json.dumps(why.to_dict())


@settings(max_examples=200)
@given(seeds)
def test_the_policy_is_crucial_in_the_papers_sense(seed):
    draft, problem = random_problem(seed)
    policy = explain(draft, solve(draft, "1")).crucial_policy
    assert paper.is_crucial(problem.with_policy(policy))
    assert best_utility(draft.replace(order=policy), "1") == best_utility(draft, "1")


def test_without_time_the_policy_loses_nothing_but_is_not_proved():
    draft = crowded_draft(6, 8)
    result = solve(draft, "3")
    why = explain(draft, result, time_limit=0)
    assert not why.crucial_proved
    assert why.crucial_turns != why.turns
    bundle = simulate(why.crucial_instance, {"3": why.crucial_ranking}).bundles["3"]
    assert set(bundle) == set(result.bundle)


def test_a_result_that_is_not_optimal_has_no_crucial_policy():
    why = explain(EXAMPLE_1, solve(EXAMPLE_1, "1", "truthful"))
    assert not why.crucial_proved
    assert [(pick.item, pick.can_wait) for pick in why.picks] == [("a", True), ("d", False)]


def test_a_result_of_another_draft_is_refused():
    with pytest.raises(InputError, match="not from this draft"):
        explain(EXAMPLE_1.replace(order="32121"), solve(EXAMPLE_1, "1"))


def test_a_longer_delay_that_dodges_a_bad_item_is_found():
    draft = Instance(order="122", rankings={"2": ["b", "a"]}, values={"1": {"a": -3, "b": -1}})
    why = explain(draft, solve(draft, "1"))
    assert "".join(why.crucial_policy) == "221"
    assert not why.any_delay_loses
    assert "loss." not in why.summary()


@settings(max_examples=300)
@given(seeds)
def test_any_delay_is_called_a_loss_only_where_every_one_is(seed):
    rng = random.Random(seed)
    rules = [rule for rule in ("short lists", "lineup", "limits") if rng.random() < 0.4]
    draft = random_draft(rng, rules, most_items=5, most_agents=3)
    result = solve(draft, "1")
    why = explain(draft, result)
    assert ("Any " in why.summary()) == why.any_delay_loses
    others = [agent for agent in draft.order if agent != "1"]
    turns = range(1, len(draft.order) + 1)
    for later in combinations(turns, len(why.turns)) if why.any_delay_loses else ():
        if later != why.crucial_turns and all(map(int.__ge__, later, why.crucial_turns)):
            rest = iter(others)
            order = ["1" if turn in later else next(rest) for turn in turns]
            assert best_utility(draft.replace(order=order), "1") < result.utility


def test_the_advised_agents_limits_hold_in_explanations_and_improvements():
    draft = EXAMPLE_1.replace(groups={"a": "X", "b": "X"}, my_limits={"X": [0, 1]})
    result = solve(draft, "1")
    assert explain(draft, result).crucial_instance.limits_of("1") == {"X": (0, 1)}
    assert better_than_truth(draft, "1").result.utility == result.utility < 9
