"""From the picks at which items go to the noise in one opponent's ranking.

An item goes to the keenest of the agents that pick while it is near the top, so its pick varies
less than any one agent's view of it, and comes earlier than the mean view.
"""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist, fmean, linear_regression

from seqalloc.model.preferences import Price

# Fitted by `python -m benchmarks.calibration` on 20 real drafts.
DEFAULT_SCALE = 0.6
DEFAULT_POWER = 0.67

USUAL_AGENTS = 12
_NEIGHBOURS = 8
_LEAST_SPREAD = 0.05


def default_sd(mean: float, scale: float = DEFAULT_SCALE, power: float = DEFAULT_POWER) -> float:
    """One opponent's noise for an item that the market gives no sd."""
    return scale * math.pow(max(mean, 1), power)


def market_from_table(
    adp: Mapping[str, float], spreads: Mapping[str, float], agents: int | None = None
) -> dict[str, Price]:
    """A market whose drafts take each item at about its ADP, with about its spread.

    Every mean is the item's ADP. Items without a spread get no sd, and so the default.

    >>> picks = {f"item {pick}": pick for pick in range(1, 101)}
    >>> price = market_from_table(picks, dict.fromkeys(picks, 7), agents=12)["item 60"]
    >>> price.mean, round(price.sd)
    (60.0, 11)
    """
    items = sorted((item for item in adp if item in spreads), key=adp.__getitem__)
    picks = [max(float(adp[item]), 1) for item in items]
    logs = [math.log(max(spreads[item], _LEAST_SPREAD)) for item in items]
    growth = _growth(picks, logs)
    sds = {}
    for place, item in enumerate(items):
        reach = min(_NEIGHBOURS, place, len(items) - 1 - place)
        usual = math.exp(fmean(logs[place - reach : place + reach + 1]))
        sd, lead = _noise_and_lead(usual, agents or USUAL_AGENTS)
        # Where noise grows along the board so does the lead, which packs the items closer.
        sd /= 1 + growth * lead / picks[place]
        # More noise than its neighbours also makes an item go early, and its mean may not move.
        # This share of its own spread misses its ADP and its spread least, in squared picks.
        share = usual**2 / (usual**2 + lead**2)
        sds[item] = round(sd * (1 + share * (float(spreads[item]) / usual - 1)), 3)
    return {item: Price(float(mean), sds.get(item)) for item, mean in adp.items()}


def _growth(picks: Sequence[float], log_spreads: Sequence[float]) -> float:
    """The power of the pick number at which spreads grow."""
    if len(set(picks)) < 2:
        return 0
    return max(0, linear_regression(list(map(math.log, picks)), log_spreads).slope)


def _noise_and_lead(spread: float, agents: int) -> tuple[float, float]:
    """The sd at which picks have this spread, and how far ahead of its mean an item then goes."""
    sd = spread
    for _ in range(3):
        rivals = max(1, 1 / (1 / agents + 1 / (sd + 1)))
        sd = spread * math.sqrt(1 + 0.8 * math.log(rivals))  # the least of k draws varies less
    return sd, sd * NormalDist().inv_cdf((rivals - 0.375) / (rivals + 0.25))  # Blom's formula
