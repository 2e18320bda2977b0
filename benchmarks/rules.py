"""Drafts under wider rules: fantasy drafts with limits and lineups, and course drafts.

With `--against PYTHON`, another installation of seqalloc solves the same drafts in the same run.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path

from benchmarks.families import SHARED
from seqalloc import InputWarning, Instance, load, solve

DATA = SHARED / "data"

# Per position: how many there are, the best one's points, and the share kept from rank to rank.
POSITIONS = {
    "QB": (32, 380, 0.975),
    "RB": (80, 300, 0.975),
    "WR": (100, 280, 0.984),
    "TE": (38, 220, 0.955),
}
REPLACEMENT_RANK = {"QB": 12, "RB": 36, "WR": 48, "TE": 12}
LIMITS = {"QB": [1, 2], "RB": [3, 6], "WR": [3, 7], "TE": [1, 2]}
LINEUP = {"slots": ["QB", "RB", "RB", "WR", "WR", "TE", ["RB", "WR", "TE"]], "bench": 0.5}
NOISES = (0.05, 0.15, 0.4)
SEEDS = range(6)

FOOTBALL = ["fp_adp_2025.csv", *(f"fp_proj_2025_{part}.csv" for part in ("qb", "flx", "dst"))]
LEAGUES = [
    (FOOTBALL, 12, 15, "QB,RB,RB,WR,WR,TE,FLEX,DST", "QB=1-2,RB=2-6,WR=2-7,TE=1-2,DST=1,K=1"),
    (
        FOOTBALL,
        10,
        16,
        "QB,RB,RB,WR,WR,WR,TE,FLEX,SUPERFLEX",
        "QB=2-3,RB=3-5,WR=4-6,TE=1-2,DST=0,K=0",
    ),
    (
        ["fantop_players.csv"],
        12,
        16,
        "QB,RB,RB,RB,WR,WR,WR,TE,K",
        "QB=2-3,RB=4-6,WR=5-7,TE=1-2,K=1",
    ),
]
BASEBALL_SIZES = [(12, 23), (15, 30)]
COLUMNS = {"nhl": {"column": "points=PTS"}}
PRESETS = {
    "nfl": FOOTBALL,
    "nba": ["espn_nba_adp.csv"],
    "mlb": ["fp_mlb_adp_2024.csv"],
    "nhl": ["nhl_projections.csv"],
}


def fantasy_draft(seed, noise, limited):
    """12 by 15. Opponents scatter around value over replacement by `noise` times the rank."""
    rng = random.Random(seed)
    points, market, groups = {}, {}, {}
    for group, (count, best, decay) in POSITIONS.items():
        for rank in range(count):
            name = f"{group}{rank + 1}"
            points[name] = round(best * decay**rank * rng.gauss(1, 0.08), 1)
            market[name] = best * (decay**rank - decay ** REPLACEMENT_RANK[group])
            groups[name] = group
    items = sorted(market, key=market.get, reverse=True)
    agent = str(rng.randint(1, 12))

    def ranking():
        places = {item: rng.gauss(rank, noise * rank + 1) for rank, item in enumerate(items)}
        return sorted(items, key=places.get)

    draft = Instance(
        items=items,
        order="snake",
        rounds=15,
        rankings={str(seat): ranking() for seat in range(1, 13) if str(seat) != agent},
        values={agent: points},
        groups=groups,
        limits={agent if limited == "own" else "*": LIMITS},
        lineup=LINEUP,
    )
    return draft, agent


def course_draft(time_slots):
    """900 students, 90 courses and 10 rounds. Courses in one time slot clash."""
    rng = random.Random(0)
    appeal = {f"course {number}": rng.gauss(0, 1) for number in range(90)}
    slot = {course: rng.randrange(time_slots or 1) for course in appeal}
    return Instance(
        order="snake",
        rounds=10,
        rankings=[sorted(appeal, key=lambda c: rng.gauss(-appeal[c], 1)) for _ in range(900)],
        seats={course: rng.randint(60, 160) for course in appeal},
        clashes=[(a, b) for a in slot for b in slot if time_slots and a < b and slot[a] == slot[b]],
    )


def every_seat(files, agents, **options):
    paths = [DATA / "drafts" / name for name in files]
    for seat in map(str, range(1, agents + 1)):
        yield load(*paths, agents=agents, order="snake", agent=seat, **options), seat


def leagues():
    """Real files, with limits on every team."""
    for files, agents, rounds, lineup, limit in LEAGUES:
        options = {"rounds": rounds, "lineup": lineup, "limit": limit, "bench": 0.25}
        yield f"{files[0]}, {agents}x{rounds}", every_seat(files, agents, **options)


def presets():
    for league, files in PRESETS.items():
        yield f"--league {league}", every_seat(files, 12, league=league, **COLUMNS.get(league, {}))


def sites():
    """Baseball, where the teams follow three sites."""
    follow = ["1,2,3=ESPN", "7,8,9=Yahoo", "10,11=CBS"]
    table = DATA / "drafts" / PRESETS["mlb"][0]
    for agents, rounds in BASEBALL_SIZES:
        draft = load(table, league="mlb", agent=5, follow=follow, agents=agents, rounds=rounds)
        yield f"mlb {agents}x{rounds}, three sites", [(draft, "5")]


def noisy_league(league, seed, **size):
    """A preset whose teams each scatter around the market, by 15% of the place plus one.

    Even seeds keep the table's values. Odd ones move each by about 10%.
    """
    rng, paths = random.Random(seed), [DATA / "drafts" / name for name in PRESETS[league]]
    agent = str(rng.randint(1, 12))
    draft = load(*paths, league=league, agent=agent, **COLUMNS.get(league, {}), **size)
    opponents = [name for name in draft.agents if name != agent]
    market = draft.ranking_of(opponents[0])

    def ranking():
        places = {item: rng.gauss(rank, 0.15 * rank + 1) for rank, item in enumerate(market)}
        return sorted(market, key=places.get)

    values = draft.values_of(agent)
    if seed % 2:
        values = {item: round(value * rng.gauss(1, 0.1), 1) for item, value in values.items()}
    rankings = {name: ranking() for name in opponents}
    return draft.replace(rankings=rankings, values={agent: values}), agent


def differing():
    for league in ("nfl", "nba", "nhl"):
        yield f"{league}, teams differ", (noisy_league(league, seed) for seed in range(10))
    for agents, rounds in BASEBALL_SIZES:
        drafts = (noisy_league("mlb", seed, agents=agents, rounds=rounds) for seed in range(10))
        yield f"mlb {agents}x{rounds}, teams differ", drafts


def differing_with_limits():
    """The same, with the advised agent's limits on every team."""
    for league in PRESETS:
        drafts = (noisy_league(league, seed) for seed in range(2))
        limited = ((d.replace(limits={"*": d.limits[agent]}), agent) for d, agent in drafts)
        yield f"{league}, teams differ, everyone's limits", limited


def scattered(limited, noises):
    for noise in noises:
        drafts = [fantasy_draft(seed, noise, limited) for seed in SEEDS]
        yield f"12x15, lineup, {limited} limits, noise {noise}", drafts


def loose_limit():
    draft = load(SHARED / "cases/core-8x40-noise15.json")
    groups = {item: "ABCD"[index % 4] for index, item in enumerate(draft.items)}
    agent = "5"
    yield "8x40", [(draft, agent)]
    for most in (20, 9):
        limited = draft.replace(groups=groups, limits={agent: {"A": [0, most]}})
        yield f"8x40, at most {most} of a quarter of the items", [(limited, agent)]


def courses():
    for time_slots in (0, 30, 15):
        draft = course_draft(time_slots)
        clashes = f"{time_slots} time slots" if time_slots else "no clashes"
        yield f"900 students, {clashes}", [(draft, agent) for agent in draft.agents[::100]]


def small_files():
    limit, lineup = "QB=2-3,RB=4-6,WR=5-7,TE=1-2,K=1-1", "QB,RB,RB,RB,WR,WR,WR,TE,K"
    options = {"rounds": 16, "my_limit": limit, "lineup": lineup, "bench": 0.75}
    yield "fantop, own limits", every_seat(["fantop_players.csv"], 12, **options)
    agh = load(DATA / "preflib/00009-00000001.soc", order="snake", rounds=3).replace(seats=50)
    ariel = load(DATA / "courses/ariel_5783_input.json").replace(seats=6)
    for title, draft in (("AGH, 50 seats, 3 rounds", agh), ("Ariel, 6 seats", ariel)):
        yield title, [(draft, agent) for agent in draft.agents]


PARTS = {
    "own": lambda: scattered("own", NOISES),
    "everyone": lambda: scattered("everyone's", (0, *NOISES)),
    "courses": courses,
    "leagues": leagues,
    "presets": presets,
    "sites": sites,
    "differing": differing,
    "differing-limits": differing_with_limits,
    "loose": loose_limit,
    "files": small_files,
}
WITHOUT_FILES = ["own", "everyone", "courses"]


def measure(draft, agent, time_limit):
    started = time.process_time()
    result = solve(draft, agent, time_limit=time_limit)
    return {
        "seconds": result.seconds,
        "processor": time.process_time() - started,
        "states": result.states,
        "utility": float(result.utility),
        "bound": float(result.upper_bound),
    }


def answer_requests():
    """The other installation's side: a draft on each line in, and its figures out."""
    for line in sys.stdin:
        data, *arguments = json.loads(line)
        print(json.dumps(measure(Instance(**data), *arguments)), flush=True)


def measurer_in(python):
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    command = [python, "-c", "from benchmarks.rules import *; answer_requests()"]
    pipe = subprocess.PIPE
    other = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)

    def measure_there(draft, agent, time_limit):
        request = json.dumps([draft.to_dict(), agent, time_limit], default=float)
        print(request, file=other.stdin, flush=True)
        return json.loads(other.stdout.readline())

    return measure_there


def report(title, runs):
    seconds = [run["seconds"] for run in runs]
    gaps = [100 * (run["bound"] / run["utility"] - 1) for run in runs]
    processor, states = (sum(run[key] for run in runs) for key in ("processor", "states"))
    print(
        f"| {title} | {gaps.count(0)} of {len(runs)} | {statistics.median(seconds):.3f} "
        f"| {max(seconds):.3f} | {sum(seconds):.2f} | {processor:.2f} | {states:,} "
        f"| {statistics.median(gaps):.2f}% | {max(gaps):.2f}% |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)}; by default all")
    parser.add_argument("--against", metavar="PYTHON")
    parser.add_argument("--time-limit", type=float, default=5)
    options = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    sides = {"": measure}
    if options.against:
        sides[" (other)"] = measurer_in(options.against)
    for side in sides.values():
        draft, agent = fantasy_draft(0, 0.4, "everyone's")
        for warm_up in (draft, draft.replace(limits=None, lineup=None)):
            side(warm_up, agent, 600)
    print(
        "| Drafts | Proved | Median s | Most s | Total s | CPU s | States | Median gap | Most gap |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    for part in options.parts or (PARTS if DATA.is_dir() else WITHOUT_FILES):
        for title, drafts in PARTS[part]():
            runs = {name: [] for name in sides}
            for draft, agent in drafts:
                for name in runs:
                    runs[name].append(sides[name](draft, agent, options.time_limit))
                last = [side[-1] for side in runs.values()]
                assert max(run["utility"] for run in last) <= min(run["bound"] for run in last)
            for name in runs:
                report(title + name, runs[name])


if __name__ == "__main__":
    main()
