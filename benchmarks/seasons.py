"""Are the rosters that `next` advises any good? Draft them, and play simulated seasons.

    python -m benchmarks.seasons [--seats 1,5,9] [--drafts 1] [--data DIRECTORY]

Nothing here uses the product's utility or its model of the opponents. docs/leagues.md describes
the seasons.
"""

import argparse
import random
import statistics
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

import seqalloc
from benchmarks.families import SHARED

DATA = SHARED / "data/drafts"
LINEUP = "QB,RB,RB,WR,WR,TE,FLEX,K,DST"
SETTINGS = {
    "--league nfl": {"league": "nfl"},
    "--lineup": {"agents": 12, "order": "snake", "rounds": 15, "lineup": LINEUP},
}
STARTERS = {"QB": 1, "RB": 2, "WR": 2, "TE": 1, "K": 1, "DST": 1}
FLEX = ("RB", "WR", "TE")
MOST_ADVISED = {"QB": 3, "TE": 3, "K": 1, "DST": 2}
MOST_KEPT = {"QB": 2, "TE": 2, "K": 1, "DST": 1}
STARTED_IN_THE_LEAGUE = {"QB": 12, "RB": 30, "WR": 30, "TE": 12, "K": 12, "DST": 12}

WEEKS = 17
SURPRISE = {"QB": 0.18, "RB": 0.35, "WR": 0.3, "TE": 0.3, "K": 0.1, "DST": 0.15}
INJURY_A_WEEK = {"QB": 0.03, "RB": 0.055, "WR": 0.045, "TE": 0.045, "K": 0.005, "DST": 0}
RECOVERY_A_WEEK = 0.3
WEEKS_TO_LEARN = 4
FREE_AGENT = 4  # the rivals get the three best of each week


def load(data, year, **options):
    files = [data / f"fp_adp_{year}.csv", *sorted(data.glob(f"fp_proj_{year}_*.csv"))]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return seqalloc.load(*files, **options)


def empty_slots(groups):
    """How many starting slots a roster of these groups leaves empty."""
    held = Counter(groups)
    has_flex = any(held[group] > STARTERS[group] for group in FLEX)
    return sum(max(0, count - held[group]) for group, count in STARTERS.items()) + (not has_flex)


def is_sensible(groups):
    held = Counter(groups)
    return not empty_slots(groups) and all(held[g] <= most for g, most in MOST_ADVISED.items())


def first_fitting(draft, ranking, taken, roster, fills_slots):
    """The first item left that the roster has a use for. The last turns go to empty slots."""
    groups = [draft.groups[item] for item in roster]
    empty, rounds = empty_slots(groups), len(draft.order) // len(draft.agents)
    filling = {group for group in STARTERS if empty_slots([*groups, group]) < empty}
    useful = {group for group in STARTERS if groups.count(group) < MOST_KEPT.get(group, rounds)}
    if empty >= rounds - len(roster):
        useful = filling
    elif fills_slots:
        useful = filling - {"K"} or useful - {"K"}
    gone = set(taken)
    return next(item for item in ranking if item not in gone and draft.groups.get(item) in useful)


def by_replacement(draft, agent):
    """Fill empty slots by value over replacement, then the bench; the kicker comes last."""
    points = {item: float(value) for item, value in draft.values_of(agent).items()}
    lead = {}
    for group, started in STARTED_IN_THE_LEAGUE.items():
        members = [item for item in draft.items if draft.groups.get(item) == group]
        level = sorted((points[item] for item in members), reverse=True)[: started + 1][-1]
        lead.update((item, points[item] - level) for item in members)
    ranking = sorted(lead, key=lambda item: -lead[item])
    return lambda taken, roster: first_fitting(draft, ranking, taken, roster, fills_slots=True)


def by_advice(draft, agent, seconds, **options):
    """Follow `next`, and add the time of each call to `seconds`."""

    def pick(taken, _):
        started = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            advice = seqalloc.next_pick(draft.replace(taken=taken), agent, **options)
        seconds.append(time.perf_counter() - started)
        return advice.candidates[0].item

    return pick


def run_draft(draft, agent, pick, seed):
    """The agent's roster, and all the picks. The others follow ADP loosely, and fill slots."""
    rng = random.Random(f"{seed} {agent}")
    rankings = {}
    for name in draft.agents:
        view = {i: rng.gauss(adp.mean, 1 + 0.15 * adp.mean) for i, adp in draft.market.items()}
        rankings[name] = sorted(view, key=view.get)
    taken, rosters = [], {name: [] for name in draft.agents}
    for name in draft.order:
        if name == agent:
            taken.append(pick(taken, rosters[name]))
        else:
            taken.append(first_fitting(draft, rankings[name], taken, rosters[name], False))
        rosters[name].append(taken[-1])
    return rosters[agent], taken


class Seasons:
    """Each player's real form, what managers believe of it each week, and when he is out."""

    def __init__(self, draft, agent, count=300):
        rng, points = np.random.default_rng(0), draft.values_of(agent)
        self._groups = {}
        for group in STARTERS:
            members = [item for item in draft.items if draft.groups.get(item) == group]
            members = sorted(members, key=lambda item: -points[item])[:110]
            projected = np.array([float(points[item]) for item in members]) / WEEKS
            shape, sd = (count, 1, len(members)), SURPRISE[group]
            form = projected * rng.lognormal(-(sd**2) / 2, sd, shape)
            week = np.arange(WEEKS)[:, np.newaxis]
            belief = projected + (form - projected) * week / (week + WEEKS_TO_LEARN)
            is_out, is_hurt = week == rng.integers(4, 14, shape), np.zeros(shape, bool)
            for each in range(WEEKS):
                luck = rng.random(shape)
                is_hurt = np.where(is_hurt, luck > RECOVERY_A_WEEK, luck < INJURY_A_WEEK[group])
                is_out[:, each] |= is_hurt[:, 0]
            # A complex number sorts by its real part, the belief, and carries the points along.
            self._groups[group] = members, np.where(is_out, 0, belief + 1j * form)

    def points(self, roster, taken):
        """The mean of a season, starting each week whoever is believed best, or a free agent."""
        total, spare = 0, []
        for group, (members, weeks) in self._groups.items():
            free = np.sort(weeks[..., ~np.isin(members, taken)])
            pickups = free[..., -FREE_AGENT - STARTERS[group] : 1 - FREE_AGENT]
            none = np.zeros((*weeks.shape[:2], STARTERS[group] + 1))
            choices = np.concatenate((weeks[..., np.isin(members, roster)], pickups, none), axis=2)
            best_first = np.sort(choices)[..., ::-1]
            total += best_first[..., : STARTERS[group]].imag.sum()
            if group in FLEX:
                spare.append(best_first[..., STARTERS[group]])
        return (total + np.max(spare, axis=0).imag.sum()) / len(spare[0])


def compare(draft, agent, seasons, seed, seconds, **options):
    """The groups of the advised roster, and its gain over value over replacement, in percent."""
    advised = run_draft(draft, agent, by_advice(draft, agent, seconds, **options), seed)
    simple = run_draft(draft, agent, by_replacement(draft, agent), seed)
    gain = 100 * (seasons.points(*advised) / seasons.points(*simple) - 1)
    return [draft.groups[item] for item in advised[0]], gain


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--years", default="2025,2026")
    parser.add_argument("--seats", default=",".join(map(str, range(1, 13))))
    parser.add_argument("--drafts", type=int, default=1, help="from each seat")
    arguments = parser.parse_args()
    print("| Files | Options | Sensible rosters | Gain (95%) | Most held | `next`: median, most |")
    print("|---|---|---|---|---|---|")
    for year in arguments.years.split(","):
        for name, options in SETTINGS.items():
            rosters, gains, seconds, seasons = [], [], [], None
            for agent in arguments.seats.split(","):
                draft = load(arguments.data, year, agent=agent, **options)
                seasons = seasons or Seasons(draft, agent)
                for seed in range(arguments.drafts):
                    groups, gain = compare(draft, agent, seasons, seed, seconds)
                    rosters.append(groups)
                    gains.append(gain)
            margin = 1.96 * statistics.pstdev(gains) / max(len(gains) - 1, 1) ** 0.5
            most = ", ".join(f"{max(r.count(g) for r in rosters)} {g}" for g in MOST_ADVISED)
            print(
                f"| {year} | `{name}` | {sum(map(is_sensible, rosters))} of {len(rosters)} "
                f"| {statistics.mean(gains):+.1f}% ± {margin:.1f} | {most} "
                f"| {statistics.median(seconds):.2f} s, {max(seconds):.2f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
