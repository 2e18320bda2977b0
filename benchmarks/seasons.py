"""Does the advice win real seasons? Draft on each year's preseason table, and count real points.

    python -m benchmarks.seasons [--years 2018,2019] [--seats 1,5,9]

Neither the scoring nor the opponents use the product's utility or its model of the market. The
advice does its fixed amount of work with no time limit, so the machine's load changes nothing.
"""

import argparse
import csv
import random
import statistics
import sys
import warnings
from collections import Counter
from typing import NamedTuple

import seqalloc
from benchmarks.families import SHARED
from seqalloc.base.estimates import estimate

DATA = SHARED / "data/seasons"
YEARS = range(2018, 2026)
TEAMS, ROUNDS = 12, 14
LINEUP = "QB,RB,RB,WR,WR,TE,FLEX"  # the tables have no kickers or defences
STARTERS = {"QB": 1, "RB": 2, "WR": 2, "TE": 1}
FLEX = ("RB", "WR", "TE")
MOST_KEPT = {"QB": 2, "TE": 2}
STARTED_IN_THE_LEAGUE = {"QB": 12, "RB": 30, "WR": 30, "TE": 12}
GAMES = 17  # that a projection is for
GAMES_TO_LEARN = 4  # a projection weighs as much as so many games played
FREE_AGENT = 4  # the rivals get the three best of each week


def load(year, agent):
    options = {"league": "nfl", "lineup": LINEUP, "rounds": ROUNDS, "agent": agent}
    return seqalloc.load(DATA / f"nfl_{year}.csv", **options)


def real_points(year):
    """Each player's points by week; None where he did not play."""
    with (DATA / f"nfl_{year}_weeks.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    return {name: [float(cell) if cell else None for cell in weeks] for name, *weeks in rows}


def empty_slots(groups):
    """How many starting slots a roster of these groups leaves empty."""
    held = Counter(groups)
    empty = sum(max(0, count - held[group]) for group, count in STARTERS.items())
    has_flex = any(held[group] > STARTERS[group] for group in FLEX)
    return empty if has_flex else empty + 1


def first_fitting(draft, ranking, taken, roster, starters_first):
    """The first item left that the roster has a use for. The last turns go to empty slots."""
    groups = [draft.groups[item] for item in roster]
    empty = empty_slots(groups)
    if empty and (starters_first or empty >= ROUNDS - len(roster)):
        useful = {group for group in STARTERS if empty_slots([*groups, group]) < empty}
    else:
        useful = {group for group in STARTERS if groups.count(group) < MOST_KEPT.get(group, ROUNDS)}
    gone = set(taken)
    return next(item for item in ranking if item not in gone and draft.groups[item] in useful)


def by_replacement(draft, agent):
    """Fill the starting slots by value over replacement, and then the bench."""
    points, lead = draft.values_of(agent), {}
    for group, started in STARTED_IN_THE_LEAGUE.items():
        members = [item for item in draft.items if draft.groups[item] == group]
        level = sorted((points[item] for item in members), reverse=True)[started]
        lead.update((item, points[item] - level) for item in members)
    ranking = sorted(lead, key=lead.get, reverse=True)
    return lambda taken, roster: first_fitting(draft, ranking, taken, roster, starters_first=True)


def by_adp(draft, agent):
    ranking = sorted(draft.market, key=lambda item: draft.market[item].mean)
    return lambda taken, roster: first_fitting(draft, ranking, taken, roster, starters_first=False)


def by_advice(draft, agent):
    def pick(taken, _):
        advice = seqalloc.next_pick(draft.replace(taken=taken), agent, time_limit=None, threads=1)
        assert advice.stopped_by is None
        return advice.candidates[0].item

    return pick


RIVALS = {"Value over replacement": by_replacement, "Following ADP": by_adp}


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


class Week(NamedTuple):
    """A player who plays in a week: what is expected of him beforehand, and what he scores."""

    expected: float
    name: str
    scored: float


def season_points(groups, projected, weeks, roster, taken):
    """What a roster scores when each week's starters are chosen from the weeks before.

    The manager knows who will not play, and may start a free agent in place of anyone.
    """
    total, undrafted = 0.0, set(groups) - set(taken)
    for week in range(len(next(iter(weeks.values())))):
        playing = {group: [] for group in STARTERS}
        for name, points in weeks.items():
            if name in groups and points[week] is not None:
                earlier = [each for each in points[:week] if each is not None]
                prior = GAMES_TO_LEARN * float(projected[name]) / GAMES
                expected = (prior + sum(earlier)) / (GAMES_TO_LEARN + len(earlier))
                playing[groups[name]].append(Week(expected, name, points[week]))
        spare = []
        for group, count in STARTERS.items():
            best_first = sorted(playing[group], reverse=True)
            free = [each for each in best_first if each.name in undrafted][FREE_AGENT - 1 :]
            choices = [each for each in best_first if each.name in roster or each in free[:count]]
            total += sum(each.scored for each in choices[:count])
            if group in FLEX:
                spare += choices[count:]
        total += max(spare).scored if spare else 0
    return total


def play_year(year, seats):
    """Each drafter's mean over the seats, by the advice's own utility and in real points."""
    weeks, utilities, points = real_points(year), Counter(), Counter()
    for agent in seats:
        draft = load(year, agent)
        for name, drafter in {"advice": by_advice, **RIVALS}.items():
            roster, taken = run_draft(draft, agent, drafter(draft, agent), seed=year)
            scored = season_points(draft.groups, draft.values_of(agent), weeks, roster, taken)
            utilities[name] += float(draft.utility(agent, roster)) / len(seats)
            points[name] += scored / len(seats)
    return utilities, points


def gain(scores, rival):
    return 100 * (scores["advice"] / scores[rival] - 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.split("\n")[0])
    parser.add_argument("--years", default=",".join(map(str, YEARS)))
    parser.add_argument("--seats", default=",".join(map(str, range(1, TEAMS + 1))))
    arguments = parser.parse_args()
    if not DATA.is_dir():
        print("../shared is absent; skipping its seasons", file=sys.stderr)
        return
    warnings.simplefilter("ignore", seqalloc.InputWarning)
    played = []
    for year in arguments.years.split(","):
        played.append(play_year(int(year), arguments.seats.split(",")))
        gains = ", ".join(f"{gain(played[-1][1], rival):+.1f}% over {rival}" for rival in RIVALS)
        print(f"{year}: {gains}", flush=True)
    print("\n| `next` against | By its own utility | In real points (95%, over seasons) | Won |")
    print("|---|---|---|---|")
    for rival in RIVALS:
        own = statistics.mean(gain(utilities, rival) for utilities, _ in played)
        gains = [gain(points, rival) for _, points in played]
        real, won = estimate(gains), sum(each > 0 for each in gains)
        margin = "" if real.high is None else f" ± {float(real.high - real.mean):.1f}"
        cells = rival, f"{own:+.1f}%", f"{float(real.mean):+.1f}%{margin}", f"{won} of {len(gains)}"
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
