"""What plans and next-pick advice gain on a real table, and how long the advice takes.

Every strategy meets the same samples, which are drawn here and played on the plain simulator, so
that nothing of the planner's own scoring is taken on trust.
"""

import argparse
import csv
import io
import json
import random
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

import seqalloc
from benchmarks.families import SHARED
from seqalloc.base.estimates import estimate
from seqalloc.model.lineup import Lineup
from seqalloc.model.rules import Board
from seqalloc.questions.planning.plan.result import with_interval
from seqalloc.questions.solve.run import bare_solve
from seqalloc.sports.depth import starting_slots

SEAT = "6"
LINEUP = "QB,RB,RB,WR,WR,TE,FLEX"
SETTINGS = {"plain": ("points_vor", None), "preset": ("points", LINEUP)}
Chooser = Callable[[Board], str | None]


def league(column: str, lineup: str | None, rounds: int = 14) -> seqalloc.Instance:
    with (SHARED / "data/drafts/ffanalytics_2022.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["adp"] != "NA"]
    players = {row["player"]: row for row in rows if row["position"] in ("QB", "RB", "WR", "TE")}
    adps = {name: float(row["adp"]) for name, row in players.items()}
    draft = seqalloc.Instance(
        agents=12,
        order="snake",
        rounds=rounds,
        market={name: {"mean": adp, "sd": 0.12 * adp + 1} for name, adp in adps.items()},
        values={SEAT: {name: float(row[column]) for name, row in players.items()}},
        groups={name: row["position"] for name, row in players.items()},
    )
    if lineup is None:
        return draft
    stored = io.StringIO(json.dumps(draft.to_dict()))
    return seqalloc.load(stored, league="nfl", lineup=lineup, agent=SEAT)


def sampled(draft: seqalloc.Instance, seed: int) -> seqalloc.Instance:
    rng = random.Random(seed)

    def ranking() -> list[str]:
        return sorted(draft.items, key=lambda item: rng.gauss(*draft.market[item][:2]))

    return draft.replace(rankings={agent: ranking() for agent in draft.agents if agent != SEAT})


def utility(known: seqalloc.Instance, choose: Chooser) -> float:
    board = Board(known)
    unread = {agent: iter(ranking) for agent, ranking in known.rankings.items()}
    for agent in known.order:
        board.play(choose(board) if agent == SEAT else board.first_open(agent, unread[agent]))
    return float(known.utility(SEAT, board.held[SEAT]))


def following(ranking: tuple[str, ...]) -> Chooser:
    return lambda board: board.first_open(SEAT, ranking)


def starters_first(draft: seqalloc.Instance, by_vor: tuple[str, ...]) -> Chooser:
    """By value over replacement for the starting slots, and then for the bench."""
    ones, starting = dict.fromkeys(draft.items, 1), Lineup(tuple(starting_slots(draft.lineup)))

    def choose(board: Board) -> str | None:
        def starts(item: str) -> bool:
            bundle = [*board.held[SEAT], item]
            return board.copies_left[item] > 0 and item in starting.assign(
                bundle, ones, draft.groups
            )

        return board.first_open(SEAT, filter(starts, by_vor)) or board.first_open(SEAT, by_vor)

    return choose


def advised(draft: seqalloc.Instance) -> Chooser:
    """The advice sees the market and the picks so far, not the sample."""
    answers: dict[tuple[str | None, ...], seqalloc.Advice] = {}

    def choose(board: Board) -> str:
        taken = tuple(board.history)
        if taken not in answers:
            answers[taken] = seqalloc.next_pick(draft.replace(taken=taken), SEAT)
        return answers[taken].candidates[0].item

    return choose


def print_setting(name: str, samples: int, live_drafts: int) -> None:
    draft = league(*SETTINGS[name])
    by_vor = league("points_vor", None).truthful_ranking(SEAT)
    plan = seqalloc.plan(draft, SEAT, time_limit=10)
    strategies = {
        "The truth": following(draft.truthful_ranking(SEAT)),
        "The market's order": following(draft.ranking_of("1")),
        "Value over replacement": following(by_vor),
        "The plan": following(plan.ranking),
    }
    if draft.lineup:
        strategies["Value over replacement, starters first"] = starters_first(draft, by_vor)
    found: dict[str, list[float]] = {label: [] for label in (*strategies, "Clairvoyant")}
    advice_gains, choose, unproved = [], advised(draft), 0
    for seed in range(samples):
        known = sampled(draft, seed)
        for label, strategy in strategies.items():
            found[label].append(utility(known, strategy))
        result = bare_solve(known, SEAT, time_limit=2)
        found["Clairvoyant"].append(float(result.upper_bound))
        unproved += result.status != "optimal"
        if seed < live_drafts:
            advice_gains.append(utility(known, choose) - found["The plan"][-1])

    print(f"\n{name}: planned in {plan.seconds:.1f} s, stopped by {plan.stopped_by}; ", end="")
    print(f"{unproved} of {samples} clairvoyant solves gave only a bound\n")
    print_table(found, advice_gains)


def print_table(found: dict[str, list[float]], advice_gains: list[float]) -> None:
    truth = np.array(found["The truth"])
    gaps = found["Clairvoyant"] - truth
    print("| Strategy | Mean utility | Gap closed |\n|---|---|---|")
    for label, draws in found.items():
        closed = (draws - truth).mean() / gaps.mean()
        margin = 1.96 * (draws - truth - closed * gaps).std() / gaps.mean() / len(gaps) ** 0.5
        print(f"| {label} | {with_interval(estimate(draws))} | {closed:.1%} ± {100 * margin:.1f} |")
    if advice_gains:
        gain = estimate(advice_gains)
        closed = ((found["The plan"] - truth).mean() + float(gain.mean)) / gaps.mean()
        print(f"| Next-pick advice | {with_interval(gain)} over the plan | {closed:.1%} |")


def print_latency() -> None:
    draft = league("points", LINEUP, rounds=16)
    picks = [pick.item for pick in seqalloc.simulate(sampled(draft, 0)).picks]
    seqalloc.next_pick(draft, SEAT)
    seconds = []
    for count in range(0, len(picks), 5):
        started = time.perf_counter()
        seqalloc.next_pick(draft.replace(taken=picks[:count]), SEAT).to_dict()
        seconds.append(time.perf_counter() - started)
    median = statistics.median(seconds)
    print(f"\nAdvice, 12x16 with a lineup: median {median:.2f} s, slowest {max(seconds):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(SETTINGS)}, latency; default: all")
    parser.add_argument("--samples", type=int, default=100)
    parser.add_argument("--live-drafts", type=int, default=3, help="drafts that follow the advice")
    options = parser.parse_args()
    if not SHARED.is_dir():
        print("../shared is absent; skipping its drafts", file=sys.stderr)
        return
    for part in options.parts or [*SETTINGS, "latency"]:
        if part == "latency":
            print_latency()
        else:
            print_setting(part, options.samples, options.live_drafts)


if __name__ == "__main__":
    main()
