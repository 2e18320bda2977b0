"""Whole drafts that follow `next` on real files. benchmarks/seasons.py does every seat."""

import pytest

from benchmarks import seasons
from seqalloc import load, next_pick, simulate
from seqalloc.base.budget import Budget
from seqalloc.questions.planning.mock import sampled_picks
from seqalloc.sports.depth import starting_slots

pytestmark = pytest.mark.filterwarnings("ignore::seqalloc.InputWarning")
LITTLE_WORK = 0.2


@pytest.fixture(autouse=True)
def frozen_clock(monkeypatch):
    monkeypatch.setattr(Budget, "seconds", 0.0)


def test_football_rosters_are_sensible_and_win_simulated_seasons(shared):
    gains = []
    for year, agent, name in [(2025, "2", "--league nfl"), (2026, "11", "--lineup")]:
        draft = seasons.load(shared / "data/drafts", year, agent=agent, **seasons.SETTINGS[name])
        played = seasons.Seasons(draft, agent, count=100)
        groups, gain = seasons.compare(draft, agent, played, 0, [], time_limit=LITTLE_WORK)
        assert seasons.is_sensible(groups)
        gains.append(gain)
    assert sum(gains) > 0


@pytest.mark.parametrize(("league", "file"), [("nba", "espn_nba_adp"), ("mlb", "fp_mlb_adp_2024")])
def test_rosters_of_other_sports_fill_every_starting_slot(shared, league, file):
    draft = load(shared / f"data/drafts/{file}.csv", league=league, agent=5)
    for _ in range(draft.order.count("5")):
        draft = draft.replace(taken=[*draft.taken, *sampled_picks(draft, 5)])
        best = next_pick(draft, 5, time_limit=LITTLE_WORK / 2).candidates[0]
        draft = draft.replace(taken=[*draft.taken, best.item])
    seated = draft.starters("5", simulate(draft).bundles["5"])
    assert None not in seated[: len(starting_slots(draft.lineup))]
