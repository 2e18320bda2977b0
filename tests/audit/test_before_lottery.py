"""Plans and audits before the lottery, against every list in every seating."""

import csv
import json
import random
import threading
from collections import Counter
from fractions import Fraction
from itertools import islice, permutations, product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from seqalloc import InputError, InputWarning, Instance, simulate
from seqalloc.engine.lottery.adviser import Adviser
from seqalloc.engine.lottery.climb import move_to_best_place
from seqalloc.model.lottery import draw_order
from seqalloc.model.orders import make_order, within_capacities
from seqalloc.questions.audit.comparison import _moved_keepers
from seqalloc.questions.lottery import search
from seqalloc.questions.lottery.draws import Lottery, LotteryDraws, Purpose
from seqalloc.questions.lottery.run import audit_before_lottery, plan_before_lottery
from tests.audit.test_shared_draft import school, with_my_limits
from tests.drafts import RULES, random_draft, seeds
from tests.study.cluster import two_worker_cluster

EXAMPLES = Path(__file__).parents[2] / "examples"
ELECTIVES = [EXAMPLES / "electives-survey.csv", EXAMPLES / "electives.csv"]
BEFORE = [*ELECTIVES, "--order", "random-snake", "--before-lottery", "--time-limit", 600]


def seatings(draft, order, priority=None):
    """The draft under each outcome of the lottery, all equally likely."""
    turns = Counter(draft.order)
    rounds = max(turns.values(), default=0)
    lines = [sorted(line, key=priority.get) if priority else line for line in permutations(turns)]
    if order == "random":
        orders = [sum(map(tuple, each), ()) for each in product(lines, repeat=rounds)]
    else:
        orders = [make_order(order.removeprefix("random-"), line, rounds) for line in lines]
    for drawn, times in Counter(tuple(within_capacities(o, turns)) for o in orders).items():
        keepers = _moved_keepers(draft, drawn, order)
        yield Fraction(times, len(orders)), draft.replace(order=drawn, keepers=keepers)


def mean_utility(drafts, agent, ranking):
    return sum(
        chance * draft.utility(agent, simulate(draft, {agent: ranking}).bundles[agent])
        for chance, draft in drafts
    )


def small_draft(rng):
    rules = [rule for rule in RULES if rule != "taken" and rng.random() < 0.3]
    while True:
        draft = random_draft(rng, rules, most_items=5, most_agents=3)
        if len(draft.items) > 2 and 1 < draft.order.count("1") < len(draft.order) <= 6:
            return with_my_limits(rng, draft) if rng.random() < 0.2 else draft


@settings(max_examples=30)
@given(seeds)
def test_with_few_seatings_a_plan_is_the_best_list_and_its_figures_are_exact(seed):
    rng = random.Random(seed)
    draft = small_draft(rng)
    order = rng.choice(["random-snake", "random-linear", "random"])
    priority = {agent: rng.randint(0, 1) for agent in draft.agents} if rng.random() < 0.3 else None
    drafts = list(seatings(draft, order, priority))
    found = plan_before_lottery(draft, "1", order, priority=priority, time_limit=None)
    best = max(mean_utility(drafts, "1", ranking) for ranking in permutations(draft.items))
    truth = mean_utility(drafts, "1", draft.truthful_ranking("1"))
    assert found.is_exact and mean_utility(drafts, "1", found.ranking) == best
    assert (found.expected_utility, found.expected_gain) == pytest.approx((best, best - truth))
    assert found.beats_truth == (best > truth) == (found.ranking != draft.truthful_ranking("1"))
    for chance in found.chances:
        bundles = [(p, simulate(d, {"1": found.ranking}).bundles["1"]) for p, d in drafts]
        got = sum(p for p, bundle in bundles if chance.item in bundle)
        assert chance.planned == pytest.approx(got) or chance.item in draft.keepers.values()


def contested(rng):
    items = list("abcdefg")
    lists = [sorted(items, key=lambda item: rng.gauss(items.index(item), 2)) for _ in range(4)]
    seats = {item: rng.randint(1, 3) for item in items}
    return Instance(rankings=lists, seats=seats, order="snake", rounds=3)


def test_moves_alone_get_nearly_all_that_trying_every_list_does(monkeypatch):
    drafts = [contested(random.Random(seed)) for seed in range(20)]

    def gains():
        return [plan_before_lottery(each, "1", time_limit=None).expected_gain for each in drafts]

    best = gains()
    monkeypatch.setattr(search, "_TURNS_FOR_EVERY_RANKING", 0)
    found = gains()
    assert min(found) >= 0 and sum(found) >= 0.95 * sum(best) > 1


@settings(max_examples=100)
@given(seeds)
def test_an_item_is_moved_to_the_best_of_all_places(seed):
    rng = random.Random(seed)
    draft = random_draft(rng, [rule for rule in RULES if rule != "taken" and rng.random() < 0.4])
    adviser = Adviser(LotteryDraws(Lottery(draft, "random", None, 0)).encoding, "1")
    lasts = np.random.default_rng(seed).integers(0, 4, (5, len(draft.items)), np.int32)
    *rest, item = rng.sample(range(len(draft.items)), len(draft.items))

    def worth(ranking):
        return adviser._play(adviser._fit(np.array(ranking, np.int32), lasts))[0]

    options = [[*rest[:place], item, *rest[place:]] for place in range(len(draft.items))]
    fit = adviser._fit(np.array(rng.choice(options), np.int32), lasts)
    move_to_best_place(fit, item)
    assert fit.ranking.tolist() in options
    assert worth(fit.ranking) == pytest.approx(max(map(worth, options)))


@pytest.mark.parametrize("order", ["random", "random-snake", "random-third-round-reversal"])
def test_sampled_lotteries_are_the_real_ones_and_equally_likely(order):
    draft = Instance(rankings=[["x"]] * 4, order="123412341")
    ranks = {"1": 1, "2": 0, "3": 1, "4": 0}
    draws = LotteryDraws(Lottery(draft, order, ranks, 0))
    real = {
        tuple(within_capacities(draw_order(order, "1234", 3, str(n), ranks), Counter(draft.order)))
        for n in range(300)
    }
    records = islice(draws.sampled_records(Purpose.SCORING), 100 * len(real))
    counts = Counter(tuple(str(row + 1) for row in record.order) for record in records)
    assert set(counts) == real and len(real) == draws.outcome_count()
    assert 60 < min(counts.values()) <= max(counts.values()) < 140


def test_in_a_school_the_estimate_holds_in_real_lotteries():
    draft = school(60)
    found = audit_before_lottery(draft, draws=200, threads=1)
    plan = max(found.plans.values(), key=lambda each: each.expected_gain)
    orders = [draw_order("random-snake", draft.agents, 3, str(seed)) for seed in range(100)]
    drafts = [(Fraction(1, len(orders)), draft.replace(order=order)) for order in orders]
    truth = mean_utility(drafts, plan.agent, draft.truthful_ranking(plan.agent))
    gain = mean_utility(drafts, plan.agent, plan.ranking) - truth
    assert not plan.is_exact and plan.gain.low > 0
    assert gain == pytest.approx(plan.expected_gain, rel=0.3)
    assert found == audit_before_lottery(draft, draws=200, threads=3)
    means = [each.expected_gain for each in found.plans.values()]
    assert float(found.mean_gain.mean) == pytest.approx(sum(means) / 60)
    for item, agents, truthful, planned in found.raised_items():
        ranks = [(p.ranking, draft.truthful_ranking(a)) for a, p in found.plans.items()]
        assert 0 < agents <= sum(lie.index(item) < true.index(item) for lie, true in ranks)
        assert truthful < planned


def test_a_market_is_drawn_anew_in_each_lottery():
    market = {
        item: {"mean": mean, "sd": 1} for item, mean in zip("bcda", (1, 2, 3, 9), strict=True)
    }
    values = {"1": {"a": 10, "b": 9, "c": 1}}
    found = plan_before_lottery(
        Instance(order="1212", values=values, market=market), "1", time_limit=None
    )
    chances = {each.item: each.planned for each in found.chances}
    assert found.ranking[0] == "b" and not found.is_exact
    assert chances["a"] == 1 and chances["b"] == pytest.approx(0.5 + 0.5 * 0.27, abs=0.04)
    assert found.market.mean <= found.planned.mean


@settings(max_examples=25)
@given(seeds)
def test_with_few_seatings_an_audit_has_each_agents_plan(seed):
    draft = small_draft(random.Random(seed))
    plans = audit_before_lottery(draft, threads=2).plans
    assert plans == {a: plan_before_lottery(draft, a, time_limit=None) for a in draft.agents}


def test_a_cluster_gives_the_audit_of_local_threads(tmp_path):
    draft = school(45)
    with two_worker_cluster(tmp_path) as cluster:
        found = audit_before_lottery(draft, draws=40, scheduler=cluster.address)
    assert found.can_gain and found == audit_before_lottery(draft, draws=40)


def test_a_stopped_search_still_answers_and_says_so():
    (stop := threading.Event()).set()
    found = audit_before_lottery(school(60), stop=stop)
    assert not found.can_gain and "cut short by an interrupt" in found.summary()
    assert plan_before_lottery(school(60), "1", time_limit=0).stopped_by == "time"


def test_a_newcomer_is_planned_for_as_if_it_were_in_the_survey():
    lists = {"A": list("bcda"), "B": list("bdca")}
    survey, mine = Instance(rankings=lists, seats=2, order="ABBAA"), list("abcd")
    whole = Instance(rankings={**lists, "Me": mine}, seats=2, order=[*"ABBAA", "Me", "Me"])
    with pytest.warns(InputWarning, match="'Me' is added"):
        found = plan_before_lottery(
            survey, "Me", my_list=mine, like="B", time_limit=None, priority={"A": 2, "B": 1}
        )
    assert found == plan_before_lottery(
        whole, "Me", time_limit=None, priority={"A": 2, "B": 1, "Me": 1}
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([*ELECTIVES, "--order", "snake", "--before-lottery"], "needs a random order"),
        ([*ELECTIVES, "--order", "snake", "--my-list", "Latin"], "add --before-lottery"),
        ([*BEFORE, "--taken", "Latin"], "has been drawn"),
        ([*BEFORE, "--keeper", "3=Latin"], "AGENT:ROUND=ITEM"),
        ([*BEFORE, "--my-list", "Greek"], "unknown item"),
        ([*BEFORE, "--my-list", ""], "are empty"),
        ([*BEFORE, "--my-values", "Latin=high"], "cannot read --my-values"),
        ([*BEFORE, "--my-values", "Latin=1,Latin=2"], "twice"),
        ([*BEFORE, "--like", "S02"], "is for a new agent"),
        ([*BEFORE, "--agent", "Me", "--like", "S02"], "has no preferences"),
        ([*BEFORE, "--agent", "Me", "--my-list", "Latin", "--order-by", "Year"], "--like S01"),
    ],
)
def test_refusals(run, options, cause):
    answer = run("plan", "--agent", "S01", *options)
    assert answer.status == 2 and cause in answer.err


def test_shared_seats_are_refused_by_name():
    caps = {"Dr X": {"items": ["course 0", "course 4"], "seats": 2}}
    with pytest.raises(InputError, match="shared_seats"):
        audit_before_lottery(school(9).replace(shared_seats=caps))


def test_the_command_follows_priority_turns_keepers_and_own_values(run):
    typed = [*BEFORE, "--column", "picks=Courses needed", "--keeper", "S01:1=Latin", "--json"]
    mine = ["--agent", "Me", "--like", "S17", "--my-values", "film making=9, Latin=2.5"]

    def film_making(order_by):
        found = json.loads(run("plan", *typed, *mine, "--order-by", order_by).out)
        return sum(each["planned"] for each in found["chances"] if each["item"] == "Film Making")

    assert film_making("Year:desc") > 0.9 > 0.1 > film_making("Year")  # S17 is in the top year


@pytest.mark.filterwarnings("ignore:.*is added")
def test_a_cap_that_binds_only_with_a_new_agent_is_refused():
    caps = {"Kay": {"items": ["a", "b"], "seats": 2}}
    draft = Instance(rankings=[list("ab")] * 2, order="12", seats=2, shared_seats=caps)
    assert plan_before_lottery(draft, "1").expected_utility == 2
    with pytest.raises(InputError, match="shared_seats"):
        plan_before_lottery(draft, "Me", my_list=["a"])


def test_a_plan_shows_the_chance_of_a_favourite_that_is_never_got():
    draft = Instance(rankings={"Ann": list("ab"), "Bo": list("ab")}, order=["Ann", "Bo"])
    found = plan_before_lottery(draft, "Bo", priority={"Ann": 1, "Bo": 2})
    assert [(each.item, each.planned) for each in found.chances] == [("a", 0), ("b", 1)]


@pytest.mark.parametrize("question", [["plan", "--agent", "S30"], ["audit", "--draws", 1]])
def test_without_the_flag_a_note_names_it(run, question):
    typed = [*question, *ELECTIVES, "--rounds", 2, "--order"]
    assert "--before-lottery" in run(*typed, "random-snake").err
    assert "lottery" not in run(*typed, "snake").err


def test_an_audit_goes_to_the_terminal_json_csv_and_the_report(run, tmp_path):
    typed = ["audit", *BEFORE, "--rounds", 3, "--draws", 100, "--withdraw", "S03"]
    files = ["--csv", tmp_path / "gains.csv", "--report", tmp_path / "page.html"]
    text, found = run(*typed, *files).out, json.loads(run(*typed, "--json").out)
    assert "of 35 agents" in text and "estimates" in text and "worth ranking too high" in text
    with (tmp_path / "gains.csv").open(encoding="utf-8-sig") as file:
        gains = {row["agent"]: float(row["expected_gain"]) for row in csv.DictReader(file)}
    assert gains == {each["agent"]: each["expected_gain"] for each in found["agents"]}
    assert gains["S03"] == 0 < max(gains.values()) == found["summary"]["largest_gain"]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert text.splitlines()[0] in page and found["summary"]["ranked_too_high"][0]["item"] in page
