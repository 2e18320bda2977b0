from statistics import NormalDist

import numpy as np
import pytest

from benchmarks import calibration as real
from seqalloc import Instance
from seqalloc.engine.sampling import calibration
from seqalloc.engine.sampling.calibration import default_spread, opponents_view
from seqalloc.model.preferences import Price


def picks_under(market, agents):
    draft = Instance(agents=agents, order="snake", rounds=180 // agents, market=market)
    return real.simulated_picks(draft)


@pytest.mark.parametrize("agents", [4, 12])
def test_simulated_picks_match_each_items_adp_and_own_spread(agents):
    adps = np.arange(1, 201)
    spreads = (1 + 0.06 * adps) * np.resize([0.7, 1, 1.4], len(adps))
    market = {
        f"p{adp}": Price(adp, spread=spread)
        for adp, spread in zip(adps.tolist(), spreads, strict=True)
    }
    picks, middle = picks_under(market, agents), slice(12, 130)
    assert picks.mean(axis=0)[middle] == pytest.approx(adps[middle], abs=2.5)
    assert picks.std(axis=0)[middle] == pytest.approx(spreads[middle], rel=0.2)


def test_the_default_spreads_picks_as_real_drafts_do():
    spreads = picks_under({f"p{adp}": {"mean": adp} for adp in range(1, 241)}, 12).std(axis=0)
    found = [spreads[:12].mean(), spreads[48:96].mean(), spreads[144:156].mean()]
    assert found == pytest.approx([2, 7, 12], abs=0.8)


def test_a_stated_sd_is_used_as_it_is_whatever_has_gone():
    view = opponents_view({"a": Price(0.5, sd=4), "b": Price(60)}, agents=12, gone=80)
    assert view["a"] == NormalDist(0.5, 4)
    assert view["b"].mean == 60
    assert view["b"].stdev > default_spread(60)


def test_a_crowd_at_one_adp_does_not_push_ahead_of_the_rest():
    market = {f"p{place}": {"mean": min(place, 100)} for place in range(1, 500)}
    assert picks_under(market, 12).mean(axis=0)[89] == pytest.approx(90, abs=3)


def test_an_overdue_item_slides_and_later_ones_stay():
    market = {"early": Price(10), "late": Price(90)}
    before, after = (opponents_view(market, 12, gone) for gone in (0, 40))
    assert after["early"].mean > before["early"].mean + 20
    assert after["late"] == before["late"]


def test_the_constants_are_the_fit_on_the_first_twenty_real_drafts(shared):
    fitted = real.fit(real.real_drafts()[:20])
    assert fitted == (calibration.SPREAD_SCALE, calibration.SPREAD_POWER)
