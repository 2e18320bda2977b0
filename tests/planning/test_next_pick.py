import json
import random
import threading

import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc import InputError, Instance, next_pick, simulate
from seqalloc.model.rules import Board
from tests.drafts import best_utility, random_mix, seeds
from tests.markets import league, random_market

pytestmark = pytest.mark.filterwarnings("ignore:where the market gives no spread")

# An opponent takes b before c with chance 0.8413, one sd of the difference.
MARKET = {"b": {"mean": 1, "sd": 3}, "c": {"mean": 6, "sd": 4}, "a": {"mean": 99, "sd": 0}}
DRAFT = Instance(order="121", values={"1": {"a": 10, "b": 9, "c": 1}}, market=MARKET)


def figures(advice, *names):
    return {each.item: [getattr(each, name) for name in names] for each in advice.candidates}


def test_utilities_and_chances_match_the_closed_form():
    advice = next_pick(DRAFT, "1")
    assert (advice.turn, advice.on_turn, advice.following_turn) == (1, True, 3)
    assert [each.item for each in advice.candidates] == ["b", "a", "c"]
    found = figures(advice, "expected_utility", "chance_to_last")
    assert found["b"] == pytest.approx([19, 0.1587], abs=0.02)
    assert found["a"] == pytest.approx([19 - 8 * 0.8413, 1], abs=0.15)
    assert found["c"] == [11, 0]  # with b taken, the opponent goes for c
    assert advice.expected_utility == 19


def test_on_another_agents_turn_candidates_come_with_their_chance_of_being_there():
    advice = next_pick(
        DRAFT.replace(order="21", values={"1": {"a": 1, "b": 9, "c": 5}}), "1", candidates=2
    )
    assert (advice.turn, advice.on_turn, advice.following_turn) == (2, False, None)
    found = figures(advice, "expected_utility", "chance_available", "chance_to_last")
    assert found["c"][1:] == [pytest.approx(0.8413, abs=0.02), None]
    assert [found["b"][0], found["c"][0]] == pytest.approx([9, 5])
    assert advice.expected_utility == pytest.approx(9 - 4 * 0.8413, abs=0.1)
    assert "Aim for b" in advice.summary()


@settings(max_examples=150)
@given(seeds)
def test_with_every_ranking_known_each_candidate_is_priced_exactly(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    advice = next_pick(draft, "1", candidates=3)
    assert advice.samples == 0
    if not advice.stopped_by:
        assert advice.expected_utility == pytest.approx(best_utility(draft, "1"))
    for each in () if advice.stopped_by else advice.candidates:
        picks = {pick.turn: pick.item for pick in simulate(draft, {"1": [each.item]}).picks}
        after = draft.replace(taken=[picks.get(turn + 1) for turn in range(advice.turn)])
        assert after.taken[-1] == each.item
        assert each.expected_utility == pytest.approx(best_utility(after, "1"))


@settings(max_examples=100)
@given(seeds)
def test_under_any_rules_the_candidates_are_open_and_in_order(seed):
    draft = random_market(random.Random(seed))
    advice = next_pick(draft, "1", candidates=3, time_limit=0.05)
    json.dumps(advice.to_dict(), allow_nan=False)
    open_items = Board(draft).open_items("1")
    assert {each.item for each in advice.candidates} <= set(open_items)
    if advice.on_turn:
        assert len(advice.candidates) == min(3, len(open_items))
    utilities = [each.expected_utility for each in advice.candidates]
    assert utilities == sorted(utilities, reverse=True)


def test_the_advice_fills_an_empty_slot_before_it_doubles_a_full_one():
    draft = Instance(
        order="12121",
        points={"QB1": 300, "QB2": 290, "QB3": 280, "RB1": 150, "RB2": 90, "RB3": 20, "RB4": 5},
        groups={item: item[:2] for item in ("QB1", "QB2", "QB3", "RB1", "RB2", "RB3", "RB4")},
        market={f"RB{place}": {"mean": place} for place in range(1, 5)},
        lineup={"slots": [["QB"], ["RB"]], "bench": 0.1},
        taken=["QB1", "RB1"],
    )
    advice = next_pick(draft, "1")
    assert (advice.bundle, advice.utility) == (("QB1",), 300)
    assert advice.candidates[0].item == "RB2"
    assert "would start" in advice.candidates[0].reason
    assert "bench" in figures(advice, "reason")["QB2"][0]


def test_there_are_candidates_even_if_no_item_is_likely_to_be_left():
    market = {item: {"mean": 1, "sd": 1} for item in range(40)}
    advice = next_pick(Instance(order="2" * 39 + "1", market=market), "1")
    assert len(advice.candidates) == 5


def test_keepers_are_held_and_their_turns_are_skipped():
    advice = next_pick(DRAFT.replace(keepers={1: "c"}), "1")
    assert (advice.bundle, advice.turn, advice.on_turn) == (("c",), 3, False)
    assert figures(advice, "expected_utility") == {"a": [11]}


def test_when_the_draft_is_over_the_advice_is_the_result():
    advice = next_pick(DRAFT.replace(taken=["a", "b", "c"]), "1")
    assert (advice.turn, advice.candidates, advice.expected_utility) == (None, (), 11)
    assert advice.summary() == "Agent 1 has no pick left. Its bundle is worth 11."


def test_the_answer_does_not_depend_on_the_threads():
    draft = league(lineup={"slots": [["QB"], ["RB", "WR"]], "bench": 0.3})
    one, three = (next_pick(draft, 2, threads=count, time_limit=600) for count in (1, 3))
    assert one == three


def test_a_stop_still_gives_candidates():
    stop = threading.Event()
    stop.set()
    advice = next_pick(league(), 1, stop=stop)
    assert (advice.stopped_by, len(advice.candidates)) == ("interrupt", 5)


def test_no_candidates_is_refused():
    with pytest.raises(InputError, match="candidates"):
        next_pick(DRAFT, "1", candidates=0)


def test_the_command_takes_the_picks_so_far(run, tmp_path):
    seqalloc.save(DRAFT, tmp_path / "draft.json")
    command = "next", tmp_path / "draft.json", "--agent", 1
    assert run(*command).out.startswith("Take b at turn 1.")
    assert "There at turn 3" in run(*command, "--taken", "b").out
    answer = json.loads(run(*command, "--taken", "b,c", "--json").out)
    assert [each["item"] for each in answer["candidates"]] == ["a"]
    assert "no pick left" in run(*command, "--taken", "b,c,a").out
