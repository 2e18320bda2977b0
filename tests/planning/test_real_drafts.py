"""Whole drafts that follow `next` on real files."""

from collections import Counter

import pytest

from benchmarks import seasons
from seqalloc import load, next_pick, simulate, solve
from seqalloc.base.budget import Budget
from seqalloc.questions.planning.mock import sampled_picks
from seqalloc.sports.depth import starting_slots
from tests.markets import LINEUP_ALONE

pytestmark = pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")
LITTLE_WORK = 0.2


@pytest.fixture(autouse=True)
def frozen_clock(monkeypatch):
    monkeypatch.setattr(Budget, "seconds", 0.0)


def following_the_advice(draft, agent, **options):
    for _ in range(draft.order.count(agent)):
        draft = draft.replace(taken=[*draft.taken, *sampled_picks(draft, agent)])
        best = next_pick(draft, agent, **options).candidates[0]
        draft = draft.replace(taken=[*draft.taken, best.item])
    return simulate(draft).bundles[agent]


def fills_every_slot(draft, agent, bundle):
    return None not in draft.starters(agent, bundle)[: len(starting_slots(draft.lineup))]


def check_football_roster(draft, agent, bundle):
    assert {"K", "DST"} <= {draft.groups[item] for item in bundle[-3:]}
    assert {"K", "DST"}.isdisjoint(draft.groups[item] for item in bundle[:-3])
    assert fills_every_slot(draft, agent, bundle)


@pytest.mark.parametrize("year", [2025, 2026])
def test_with_adp_alone_solve_leaves_the_kicker_and_defence_for_last(shared, year):
    draft = load(shared / f"data/drafts/fp_adp_{year}.csv", league="nfl")
    for agent in draft.agents:
        check_football_roster(draft, agent, solve(draft, agent).bundle)


@pytest.mark.parametrize(("year", "agent"), [(2025, "5"), (2026, "12")])
def test_with_adp_alone_next_leaves_the_kicker_and_defence_for_last(shared, year, agent):
    draft = load(shared / f"data/drafts/fp_adp_{year}.csv", league="nfl", agent=agent)
    check_football_roster(draft, agent, following_the_advice(draft, agent))


def test_a_lineup_without_a_preset_gets_a_sensible_bench(shared):
    files = sorted(shared.glob("data/drafts/fp_*_2026*.csv"))
    draft = load(*files, agent=11, **LINEUP_ALONE)
    bundle = following_the_advice(draft, "11", time_limit=LITTLE_WORK)
    assert fills_every_slot(draft, "11", bundle)
    held = Counter(draft.groups[item] for item in bundle)
    assert max(held["QB"], held["TE"]) <= 3
    assert (held["K"], held["DST"]) == (1, 1)


def test_a_season_is_scored_without_hindsight():
    groups, projected = dict.fromkeys("ab", "QB"), {"a": 340, "b": 170}
    weeks = {"a": [1, 1, None], "b": [99, 50, 7]}
    # a is expected to score 20, and b 10. After week 1 that is 16.2 and 27.8.
    assert seasons.season_points(groups, projected, weeks, "ab", "ab") == 1 + 50 + 7


@pytest.mark.parametrize(("league", "file"), [("nba", "espn_nba_adp"), ("mlb", "fp_mlb_adp_2024")])
def test_rosters_of_other_sports_fill_every_starting_slot(shared, league, file):
    draft = load(shared / f"data/drafts/{file}.csv", league=league, agent=5)
    assert fills_every_slot(
        draft, "5", following_the_advice(draft, "5", time_limit=LITTLE_WORK / 2)
    )
