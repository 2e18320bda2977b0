"""The priced search and each of its steps, against exhaustive search."""

import random
import subprocess
import sys
from itertools import product

import pytest
from hypothesis import assume, given, settings

from seqalloc import load, solve
from seqalloc.base.budget import Budget
from seqalloc.engine.plain import search as plain_search
from seqalloc.engine.plain import sweep
from seqalloc.engine.plain.opponents import PlainOpponents
from seqalloc.engine.priced import adapter
from seqalloc.engine.priced.master import Master, Mixture
from seqalloc.engine.priced.prices import PARTS, Pricer
from seqalloc.engine.priced.roles import Roles
from seqalloc.engine.priced.search import PricedSearch
from seqalloc.model.passes import never_passes
from seqalloc.model.results import Finding
from seqalloc.model.rules import Board
from seqalloc.paper.truthful import unopposed_bound
from tests.drafts import best_utility, random_draft, reachable_bundles, scattered_draft, seeds
from tests.engine.stopping import StopsAfter

ROSTER_RULES = ("own limits", "lineup", "weights", "eligible")
OTHER_RULES = ("short lists", "banned", "keepers", "taken")


def roster_draft(rng):
    rules = [rule for rule in ROSTER_RULES if rng.random() < 0.6]
    rules += [rule for rule in OTHER_RULES if rng.random() < 0.25]
    if rng.random() < 0.4:
        return random_draft(rng, rules, most_items=9)
    return scattered_draft(rng, rng.randint(2, 3), 4, rng.randint(0, 4), rules)


def branching_draft(rng):
    """Long enough for some mixtures to hold an item in part."""
    return scattered_draft(rng, 3, 5, spare=2, rules=ROSTER_RULES, lowest=0)


def priced(draft, budget=None):
    """The priced search alone, with no first bound to lean on: its utility, and its finding."""
    known = Finding((), unopposed_bound(draft, "1"))
    finding = adapter.best_response(draft, "1", known, budget or Budget(threads=1))
    return draft.utility("1", [*Board(draft).held["1"], *finding.strategy]), finding


def earnings_of(draft):
    """The roles, and what each bundle that can be had earns, by the numbers of its picks."""
    board = Board(draft)
    opponents = PlainOpponents(board, "1")
    roles, earnings = Roles(board, "1", opponents.items), {}
    for bundle in reachable_bundles(draft, "1"):
        picks = frozenset(opponents.number[item] for item in bundle.difference(board.held["1"]))
        earnings[picks] = (draft.utility("1", bundle) - roles.base) * roles.scale
    return roles, earnings


def can_lose_by_picking(draft):
    has_bench = draft.lineup is None or draft.lineup.bench > 0
    return has_bench and min(draft.values_of("1").values()) < 0


@settings(max_examples=600)
@given(seeds)
def test_it_proves_the_optimum_unless_a_pass_may_spare_a_loss(seed):
    draft = roster_draft(random.Random(seed))
    utility, finding = priced(draft)
    assert utility <= best_utility(draft, "1") <= finding.upper_bound
    if never_passes(Board(draft), "1") or not can_lose_by_picking(draft):
        assert utility == finding.upper_bound


@settings(max_examples=300)
@given(seeds)
def test_an_agent_that_never_passes_has_only_full_bundles(seed):
    draft = roster_draft(random.Random(seed))
    assume(never_passes(Board(draft), "1"))
    board = Board(draft)
    full = len(board.held["1"]) + board.turns_left["1"]
    assert set(map(len, reachable_bundles(draft, "1"))) == {full}


@settings(max_examples=100)
@given(seeds)
def test_the_best_roles_within_the_capacities_earn_a_bundles_utility(seed):
    rng = random.Random(seed)
    roles, earnings = earnings_of(roster_draft(rng))
    for bundle in rng.choices(sorted(earnings, key=sorted), k=3):
        options = [*roles.of_held, *(roles.of_item[item] for item in bundle)]
        allowed = [
            sum(role.earning for role in chosen)
            for chosen in product(*options)
            for used in [[each for role in chosen for each in role.uses]]
            if all(used.count(each) <= roles.capacities[each] for each in used)
        ]
        assert max(allowed) == earnings[bundle]


@settings(max_examples=200)
@given(seeds)
def test_any_prices_bound_every_bundle(seed):
    rng = random.Random(seed)
    roles, earnings = earnings_of(roster_draft(rng))
    assume(roles.of_item)
    pricer = Pricer(roles)
    for share in (0, 0.05, 0.3, 1):
        prices = [int(rng.random() * share * pricer.largest * PARTS) for _ in roles.capacities]
        surpluses = pricer.surpluses(prices)
        for bundle, earning in earnings.items():
            assert earning * PARTS <= surpluses.fixed + surpluses.total(bundle)


def test_each_nodes_bound_is_true(monkeypatch):
    """After each round, with no incumbent to hide behind and with beams that miss much."""
    price, depths = PricedSearch._price, set()

    def checked_price(self, node, prices, must_prove):
        surpluses, before = self._surpluses(node, prices), node.bound
        answer = price(self, node, prices, must_prove)
        most = surpluses.fixed + max(map(surpluses.total, earnings))
        assert node.bound >= min(before, most // PARTS)
        depths.add(len(node.holds))
        for bundle, earning in earnings.items():
            if all((item in bundle) == is_held for item, is_held in node.holds.items()):
                assert earning <= node.bound
        return answer

    def branch_on_any(self, node, mixture):
        """Natural branching is rare in small drafts, and never asks for what cannot be had."""
        free = [item for item in mixture.shares if item not in node.holds]
        return {rng.choice(free): 1} if free and len(node.holds) < 3 else {}

    monkeypatch.setattr(PricedSearch, "_price", checked_price)
    monkeypatch.setattr(PricedSearch, "_held_in_part", branch_on_any)
    monkeypatch.setattr(PricedSearch, "_try_as_strategy", lambda *_: None)
    monkeypatch.setattr(plain_search, "TOO_SMALL_FOR_A_BEAM", 0)
    monkeypatch.setattr(plain_search, "FIRST_BEAM_WIDTH", 1)
    for seed in range(30):
        rng = random.Random(seed)
        draft = scattered_draft(rng, 3, 5, rules=rng.sample(ROSTER_RULES + OTHER_RULES, 4))
        _, earnings = earnings_of(draft)
        assert priced(draft)[1].upper_bound >= best_utility(draft, "1")
    assert depths == {0, 1, 2, 3}


def test_branching_proves_what_the_root_cannot(monkeypatch):
    branch_on, branched = PricedSearch._item_to_branch_on, {}

    def watched(self, node):
        if node.holds:
            branched[seed] = draft
        return branch_on(self, node)

    monkeypatch.setattr(PricedSearch, "_item_to_branch_on", watched)
    for seed in range(250):
        draft = branching_draft(random.Random(seed))
        utility, finding = priced(draft)
        assert utility == finding.upper_bound
    monkeypatch.undo()
    assert len(branched) >= 5
    for draft in branched.values():
        assert priced(draft)[0] == best_utility(draft, "1")


@pytest.mark.parametrize("fault", ["fails", "lies"])
@settings(max_examples=60)
@given(seed=seeds)
def test_no_proof_rests_on_the_master(fault, seed):
    rng = random.Random(seed)
    draft, honest = roster_draft(rng), Master.solve

    def faulty(self):
        if fault == "fails":
            return None
        prices, shares = honest(self)
        wrong_prices = [int(price * rng.uniform(0, 2)) for price in prices]
        return Mixture(wrong_prices, {item: rng.choice([0, 1]) for item in shares})

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Master, "solve", faulty)
        bound, result = priced(draft)[1].upper_bound, solve(draft, "1")
    assert bound >= result.utility == result.upper_bound == best_utility(draft, "1")


@settings(max_examples=60)
@given(seeds)
def test_values_with_more_digits_than_a_float_are_proved(seed):
    rng = random.Random(seed)
    draft = scattered_draft(rng, 3, 4, rules=ROSTER_RULES)
    draft = draft.replace(values={"1": {item: rng.randint(0, 10**30) for item in draft.items}})
    slots = [{"groups": slot, "weight": rng.choice([0.3, 1])} for slot in draft.lineup.slots]
    draft = draft.replace(lineup={"slots": slots, "bench": 0.1})
    utility, finding = priced(draft)
    assert utility == finding.upper_bound == best_utility(draft, "1")


@settings(max_examples=80)
@given(seeds)
def test_the_bound_is_true_and_falls_wherever_a_search_is_cut(seed):
    rng = random.Random(seed)
    draft = roster_draft(rng) if seed % 3 else scattered_draft(rng, 3, 4)
    best, bounds = best_utility(draft, "1"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plain_search, "FIRST_BEAM_WIDTH", 1)
        patch.setattr(plain_search, "TOO_SMALL_FOR_A_BEAM", rng.choice([0, 1000]))
        patch.setattr(sweep, "_WORK_PER_CALL", 0)
        for looks in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55):
            result = solve(draft, "1", threads=1, stop=StopsAfter(looks))
            assert result.truthful_utility <= result.utility <= best <= result.upper_bound
            assert result.stopped_by == (None if result.status == "optimal" else "interrupt")
            utility, finding = priced(draft, Budget(threads=1, stop=StopsAfter(looks)))
            assert utility <= best <= finding.upper_bound
            bounds.append((result.upper_bound, finding.upper_bound))
    for falling in zip(*bounds, strict=True):
        assert list(falling) == sorted(falling, reverse=True)


def test_a_bundle_that_was_costly_to_find_is_tried_as_a_strategy(monkeypatch):
    monkeypatch.setattr(PricedSearch, "_try_as_strategy", lambda *_: None)
    drafts = [branching_draft(random.Random(seed)) for seed in range(10)]
    without = sum(priced(draft)[0] for draft in drafts)
    monkeypatch.setattr("seqalloc.engine.priced.search._STATES_WORTH_A_REPLAY", 0)
    assert sum(priced(draft)[0] for draft in drafts) > without


def test_threads_and_short_calls_change_no_answer(monkeypatch):
    drafts = [scattered_draft(random.Random(seed), 8, 14, 9, ROSTER_RULES, 0) for seed in range(6)]
    expected = [solve(draft, "1", threads=1) for draft in drafts]
    monkeypatch.setattr(sweep, "_WORK_PER_CALL", 10_000)
    assert [solve(draft, "1", threads=3) for draft in drafts] == expected


@pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")
@pytest.mark.parametrize(
    ("size", "best"), [({}, 11081.3), ({"agents": 15, "rounds": 30}, 10106.06)]
)
def test_large_baseball_leagues_whose_teams_differ(shared, size, best):
    follow = ["1,2,3=ESPN", "7,8,9=Yahoo", "10,11=CBS"]
    table = shared / "data/drafts/fp_mlb_adp_2024.csv"
    result = solve(load(table, league="mlb", agent=5, follow=follow, **size), 5, time_limit=None)
    assert (result.status, float(result.utility)) == ("optimal", best)


@pytest.mark.parametrize(
    "arguments",
    [
        "'examples/garden-club.json', agent='Greta'",
        "'examples/league-adp.csv', 'examples/league-points.csv', league='nfl', agent='4'",
    ],
    ids=["additive values", "one list for all"],
)
def test_highs_is_not_loaded_where_no_prices_are_needed(arguments):
    script = (
        "import seqalloc, sys\n"
        f"agent = (lambda *_, agent, **__: agent)({arguments})\n"
        f"assert seqalloc.solve(seqalloc.load({arguments}), agent).status == 'optimal'\n"
        "assert 'highspy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-W", "ignore", "-c", script]).returncode == 0
