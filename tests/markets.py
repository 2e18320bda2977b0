"""Seeded drafts in which opponents follow a market."""

import random
from pathlib import Path

from seqalloc import Instance, load, simulate
from seqalloc.base.errors import collected_notes
from seqalloc.sports.presets import SPORTS
from tests.drafts import random_mix

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
LINEUP_ALONE = {"agents": 12, "order": "snake", "rounds": 15, "lineup": SPORTS["nfl"].lineup}


def random_market(rng, **sizes):
    """A random mix of the rules, with some opponents known and some items unpriced."""
    draft = random_mix(rng, **sizes)
    market = {
        item: {"mean": rng.randint(1, 8), "sd": rng.choice([0, 1, 3, None])}
        for item in draft.items
        if item == "g0" or rng.random() < 0.9
    }
    known = {agent: row for agent, row in draft.rankings.items() if rng.random() < 0.3}
    return draft.replace(market=market, rankings=known)


def league(agents=6, rounds=6, **rules):
    """A snake draft in which points follow the market only loosely."""
    rng = random.Random(0)
    items = [f"player {pick}" for pick in range(1, (agents + 2) * rounds)]
    return Instance(
        agents=agents,
        order="snake",
        rounds=rounds,
        market={item: {"mean": pick} for pick, item in enumerate(items, 1)},
        points={item: round(200 - 2 * pick + rng.gauss(0, 25)) for pick, item in enumerate(items)},
        groups={item: rng.choice(["QB", "RB", "WR"]) for item in items},
        **rules,
    )


def worth_of(draft, ranking, agent="1"):
    return draft.utility(agent, simulate(draft, {agent: ranking}).bundles[agent])


def example_league(agent="4", **options):
    """The made-up football league of the guide."""
    files = [EXAMPLES / f"league-{name}.csv" for name in ("adp", "points")]
    with collected_notes():
        return load(*files, agent=agent, **options)
