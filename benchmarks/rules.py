"""Drafts under wider rules: fantasy drafts with limits and lineups, and course drafts."""

import random
import statistics
import warnings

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


def report(title, results):
    seconds = [result.seconds for result in results]
    gaps = [100 * float(result.upper_bound / result.utility - 1) for result in results]
    proved = sum(result.status == "optimal" for result in results)
    print(
        f"| {title} | {proved} of {len(results)} | {statistics.median(seconds):.3f} "
        f"| {max(seconds):.3f} | {statistics.median(gaps):.2f}% | {max(gaps):.2f}% |",
        flush=True,
    )


def real_files():
    fantop = load(
        DATA / "drafts/fantop_players.csv",
        agents=12,
        order="snake",
        rounds=16,
        agent="10",
        my_limit="QB=2-3,RB=4-6,WR=5-7,TE=1-2,K=1-1",
        lineup="QB,RB,RB,RB,WR,WR,WR,TE,K",
        bench=0.75,
    )
    report("fantop, seat 10", [solve(fantop, "10") for _ in range(5)])
    agh = load(DATA / "preflib/00009-00000001.soc", order="snake", rounds=3).replace(seats=50)
    ariel = load(DATA / "courses/ariel_5783_input.json").replace(seats=6)
    for title, draft in (("AGH, 50 seats, 3 rounds", agh), ("Ariel, 6 seats", ariel)):
        report(title, [solve(draft, agent) for agent in draft.agents])


def main():
    warnings.simplefilter("ignore", InputWarning)
    solve(*fantasy_draft(0, 0.4, "own"))
    print("| Drafts | Proved | Median s | Most s | Median gap | Most gap |")
    print("|---|--:|--:|--:|--:|--:|")
    for limited, noises in (("own", NOISES), ("everyone's", (0, *NOISES))):
        for noise in noises:
            results = [solve(*fantasy_draft(seed, noise, limited), time_limit=5) for seed in SEEDS]
            report(f"12x15, lineup, {limited} limits, noise {noise}", results)
    for time_slots in (0, 30, 15):
        draft = course_draft(time_slots)
        title = (
            f"900 students, {time_slots} time slots" if time_slots else "900 students, no clashes"
        )
        report(title, [solve(draft, agent, time_limit=5) for agent in draft.agents[::100]])
    if DATA.is_dir():
        real_files()


if __name__ == "__main__":
    main()
