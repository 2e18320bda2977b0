import _thread
import json
import random
import threading
from itertools import permutations

import pytest
from hypothesis import given, settings

import seqalloc
from seqalloc import InputError, Instance, plan, solve
from seqalloc.base.budget import Budget
from seqalloc.engine.sampling.simulator import Simulator
from seqalloc.questions.planning.plan import scoring
from tests.drafts import best_utility, random_mix, seeds
from tests.markets import LINEUP_ALONE, example_league, league, random_market, worth_of

pytestmark = pytest.mark.filterwarnings("ignore:where the market gives no spread")

WAITING = Instance(
    order="121",
    values={"1": {"a": 10, "b": 9, "c": 1}},
    market={"b": {"mean": 1, "sd": 3}, "c": {"mean": 6, "sd": 4}, "a": {"mean": 99, "sd": 0}},
)


@pytest.fixture
def frozen_clock(monkeypatch):
    """No limit is ever reached, however busy the machine is."""
    monkeypatch.setattr(Budget, "seconds", 0.0)


def test_the_figures_match_the_closed_form(frozen_clock):
    found = plan(WAITING, 1, time_limit=1)
    assert found.ranking == ("b", "a", "c")
    assert found.expected_utility == found.clairvoyant.mean == 19
    assert found.truthful.mean == pytest.approx(19 - 8 * 0.8413, abs=0.06)
    assert found.truthful.low < found.truthful.mean < found.truthful.high
    assert found.gap_closed == pytest.approx(1)
    assert found.likely_picks == ((1, {"b": 1}), (3, {"a": 1}))
    assert "optimal" not in found.summary() + json.dumps(found.to_dict())


@settings(max_examples=40)
@given(seeds)
def test_no_ranking_of_a_small_draft_does_much_better(seed):
    draft = random_market(random.Random(seed), most_items=5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Budget, "seconds", 0.0)
        found = plan(draft, "1", time_limit=0.3, threads=1)
    simulator = Simulator(draft, "1")
    samples = simulator.opponents.draw([seed, 99], 2000)
    means = {
        ranking: simulator.play(simulator.entries(ranking), samples).utilities.mean()
        for ranking in permutations(draft.items)
    }
    slack = 0.03 * abs(simulator.values).max() + 1e-9
    assert means[found.ranking] >= max(means.values()) - slack
    assert found.expected_utility == pytest.approx(means[found.ranking], abs=3 * slack)
    assert found.clairvoyant.mean >= found.planned.mean >= found.truthful.mean


@settings(max_examples=60)
@given(seeds)
def test_with_every_ranking_known_the_plan_is_a_best_response(seed):
    draft = random_mix(random.Random(seed), most_items=6)
    found = plan(draft, "1")
    assert found.planned.mean == worth_of(draft, found.ranking) == best_utility(draft, "1")
    assert (found.samples, found.market) == (0, None)


def test_the_estimate_holds_on_samples_drawn_and_played_elsewhere(frozen_clock):
    draft = league(4, 5)
    draft = draft.replace(
        market={item: {"mean": price.mean, "sd": 3} for item, price in draft.market.items()}
    )
    found, rng = plan(draft, "2", time_limit=1), random.Random(1)
    utilities = []
    for _ in range(400):
        rankings = {
            agent: sorted(draft.items, key=lambda item: rng.gauss(draft.market[item].mean, 3))
            for agent in "134"
        }
        utilities.append(worth_of(draft.replace(rankings=rankings), found.ranking, "2"))
    assert found.beats_truth
    assert sum(utilities) / 400 == pytest.approx(found.expected_utility, rel=0.005)


def test_a_default_spread_is_noted_and_items_that_are_gone_are_listed_last(frozen_clock):
    draft = league(4, 5, taken=["player 1", "player 2"])
    with pytest.warns(seqalloc.InputWarning, match="no spread"):
        found = plan(draft, "3", time_limit=0.3)
    assert set(found.ranking[-2:]) == set(draft.taken)


def test_a_plan_that_does_not_beat_the_truth_gives_way_to_it(monkeypatch):
    monkeypatch.setattr(scoring, "search", lambda session: session.simulator.entries("cba"))
    found = plan(WAITING.replace(values={"1": {"a": 1, "b": 9, "c": 5}}), "1", time_limit=0.5)
    assert (found.ranking, found.beats_truth, found.gain.mean) == (("b", "c", "a"), False, 0)
    assert found.planned == found.truthful
    assert "report the truth" in found.summary()


def test_the_answer_depends_on_the_seed_and_not_on_the_threads(frozen_clock):
    draft = league(4, 5)
    one, three = (plan(draft, 1, time_limit=0.5, threads=threads) for threads in (1, 3))
    assert one == three
    assert one.planned != plan(draft, 1, time_limit=0.5, seed=1).planned


def test_an_unproved_clairvoyant_counts_at_its_bound_and_says_so(monkeypatch, frozen_clock):
    def unproved(instance, agent, **_):
        return solve(instance, agent, "truthful")

    monkeypatch.setattr("seqalloc.questions.planning.session.bare_solve", unproved)
    found = plan(league(4, 5), "1", time_limit=0.3)
    assert found.unproved == found.clairvoyant_samples > 0
    assert found.clairvoyant.mean > found.planned.mean
    assert "upper bound" in found.summary()


def test_no_time_and_a_stop_still_give_a_whole_ranking():
    draft, stop = league(), threading.Event()
    stop.set()
    for found, cause in (
        (plan(draft, 1, time_limit=0), "time"),
        (plan(draft, 1, stop=stop), "interrupt"),
    ):
        assert sorted(found.ranking) == sorted(draft.items)
        assert (found.stopped_by, found.clairvoyant) == (cause, None)
        assert "The search was cut short" in found.summary()
        json.dumps(found.to_dict(), allow_nan=False)


def test_ctrl_c_ends_a_plan_with_an_answer():
    pressed = []

    def press_once(progress):
        if not pressed:
            pressed.append(True)
            _thread.interrupt_main()

    assert plan(league(), 1, time_limit=600, progress=press_once).stopped_by == "interrupt"


@pytest.mark.parametrize(
    ("change", "arguments", "cause"),
    [
        ({}, {"agent": "9"}, "unknown agent"),
        ({}, {"seed": -1}, "seed"),
        ({}, {"time_limit": -1}, "time limit"),
        ({"order": None}, {}, "no pick order"),
        ({"values": {"1": {"a": 10**400}}}, {}, "too large"),
    ],
)
def test_bad_input_is_refused(change, arguments, cause):
    with pytest.raises(InputError, match=cause):
        plan(WAITING.replace(**change), **{"agent": "1", **arguments})


def test_the_command_prints_the_plan_and_writes_the_ranking(run, tmp_path, frozen_clock):
    source, output = tmp_path / "draft.json", tmp_path / "ranking.txt"
    seqalloc.save(WAITING, source)
    command = "plan", source, "--agent", 1, "--time-limit", 0.3
    text = run(*command, "--output", output).out
    assert text.startswith("Agent 1 gains 6.")
    assert all(part in text for part in ("Clairvoyant", "The market's order", "b, a, c"))
    assert output.read_text().split() == ["b", "a", "c"]
    answer = json.loads(run(*command, "--json").out)
    assert (answer["ranking"], answer["expected_utility"]) == (["b", "a", "c"], 19)
    assert run(*command, "--output", source).status == 2


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{"league": "nfl"}, LINEUP_ALONE])
def test_a_plan_cut_short_is_no_worse_than_the_simple_lists_and_says_so(options):
    draft = example_league(**options)
    found = plan(draft, "4", time_limit=0)
    assert found.planned.mean >= max(found.market.mean, found.truthful.mean)
    assert found.planned.mean > 0.9 * found.baselines["replacement"].mean
    assert [draft.groups[item] for item in found.ranking[:20]].count("QB") < 10
    assert "cut short by the time limit" in found.summary()


def test_a_plan_leads_with_its_gain_over_a_sensible_drafter(frozen_clock):
    found = plan(example_league(league="nfl"), "4", time_limit=1)
    rival = max(each.mean for each in found.baselines.values())
    assert 0 < found.lead.mean == pytest.approx(float(found.planned.mean - rival))
    assert found.lead.mean < found.gain.mean
    assert "over a sensible drafter" in found.summary().split("\n")[0]
    assert found.to_dict()["baselines"].keys() == {"market", "replacement"}
