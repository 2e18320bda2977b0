"""Fit the default spread on 20 real drafts, and score the chance of lasting on the other 20."""

import csv
import sys
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

import numpy as np

import seqalloc
from benchmarks.families import SHARED
from seqalloc.engine.sampling import calibration
from seqalloc.engine.sampling.simulator import Simulator

TEAMS = 12
LAST_FITTED_ADP = 180  # later items often go undrafted, which hides their late picks
BANDS = ((0, 12), (12, 48), (48, 96), (96, 144), (144, LAST_FITTED_ADP))
SAMPLES = 200


class Pick(NamedTuple):
    seat: str
    player: str
    adp: float


def real_drafts() -> list[list[Pick]]:
    drafts = defaultdict(list)
    with (SHARED / "data/drafts/underdog_drafts_2022.csv").open(encoding="utf-8") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: int(row["overall_pick_number"]))
    for row in rows:
        pick = Pick(row["pick_order"], row["player_name"], float(row["projection_adp"]))
        drafts[int(row["draft"])].append(pick)
    return [drafts[number] for number in sorted(drafts)]


def misses(drafts: list[list[Pick]]) -> tuple[np.ndarray, np.ndarray]:
    """Each pick's ADP, and how much later than that it came."""
    pairs = [(pick.adp, turn - pick.adp) for draft in drafts for turn, pick in enumerate(draft, 1)]
    adps, late = np.array([pair for pair in pairs if 0 < pair[0] <= LAST_FITTED_ADP]).T
    return adps, late


def fit(drafts: list[list[Pick]]) -> tuple[float, float]:
    """The most likely scale and power, if misses are normal with an sd of scale * ADP^power."""
    adps, late = misses(drafts)
    fits = [(float(np.std(late / adps**power)), power) for power in np.arange(30, 100) / 100]
    scale, power = min(fits, key=lambda fit: np.log(fit[0] * adps ** fit[1]).mean())
    return round(scale, 2), float(power)


def as_instance(draft: list[Pick], fitted: list[list[Pick]]) -> seqalloc.Instance:
    """Players that this draft left out stand at their mean ADP in the fitted drafts.

    Without them, being listed would give away that a player is drafted in the end. Those who
    usually go early are not added: they were out of favour, at an ADP that the file does not give.
    """
    elsewhere = defaultdict(list)
    for pick in (pick for other in fitted for pick in other if pick.adp):
        elsewhere[pick.player].append(pick.adp)
    usual = {player: fmean(seen) for player, seen in elsewhere.items()}
    adps = {player: adp for player, adp in usual.items() if adp > LAST_FITTED_ADP}
    adps |= {pick.player: pick.adp for pick in draft if pick.adp}
    return seqalloc.Instance(
        items=sorted({*adps, *(pick.player for pick in draft)}),
        order=[pick.seat for pick in draft],
        market={player: {"mean": adp} for player, adp in adps.items()},
    )


def forecasts(
    draft: list[Pick], instance: seqalloc.Instance, seed: int
) -> list[tuple[float, bool]]:
    """For each item left at a turn: its chance of lasting to the seat's next, and if it did."""
    players, found = [pick.player for pick in draft], []
    for turn in range(len(draft) - TEAMS):
        seat = draft[turn].seat
        following = instance.order.index(seat, turn + 1)
        if following == turn + 1:
            continue
        now = instance.replace(order=instance.order[: following + 1], taken=players[:turn])
        simulator = Simulator(now, seat)
        samples = simulator.opponents.draw([seed, turn], SAMPLES)
        lasts = simulator.play(simulator.entries([players[turn]]), samples).lasts
        chances = dict(zip(simulator.items, (lasts > 1).mean(axis=0), strict=False))
        gone = set(players[:following])
        left = sorted(set(instance.items).difference(players[: turn + 1]))
        found += [(chances[player], player not in gone) for player in left]
    return found


def print_lasting(scored: list[list[Pick]], fitted: list[list[Pick]]) -> None:
    found = [
        forecast
        for seed, draft in enumerate(scored)
        for forecast in forecasts(draft, as_instance(draft, fitted), seed)
    ]
    chances, lasted = np.array(found).T
    tenths = np.minimum(chances * 10, 9).astype(int)
    print("\n| Chance given | Cases | Mean chance | Lasted | Miss |\n|---|---|---|---|---|")
    for tenth in range(10):
        given, real = (100 * column[tenths == tenth].mean() for column in (chances, lasted))
        cells = f"{np.sum(tenths == tenth):,} | {given:.1f}% | {real:.1f}% | {real - given:+.1f}"
        print(f"| {10 * tenth}–{10 * tenth + 10}% | {cells} |")


def simulated_picks(instance: seqalloc.Instance) -> np.ndarray:
    """[sample, item]: the pick at which it goes, as seen by an onlooker who never takes one."""
    order = [agent for seat in instance.order for agent in ("onlooker", seat)]
    watched = instance.replace(
        agents=None, order=[*order, "onlooker"], banned={"onlooker": instance.items}
    )
    simulator = Simulator(watched, "onlooker")
    lasts = simulator.play(simulator.entries([]), simulator.opponents.draw([0], 1000)).lasts
    return lasts[:, [simulator.items.index(item) for item in instance.items]]


def print_spreads(scored: list[list[Pick]], fitted: list[list[Pick]]) -> None:
    adps, late = misses(scored)
    instance = as_instance(scored[0], fitted)
    means = np.array([instance.market[item].mean for item in instance.items])
    simulated = simulated_picks(instance) - means
    print("\n| ADP | Real sd of the pick | Simulated |\n|---|---|---|")
    for low, high in BANDS:
        real = late[(low < adps) & (adps <= high)].std()
        ours = simulated[:, (low < means) & (means <= high)].std()
        print(f"| {low + 1}–{high} | {real:.1f} | {ours:.1f} |")


def print_table_match() -> None:
    path = SHARED / "data/drafts/fp_ecr_2022.csv"
    table = seqalloc.load(path, agents=TEAMS, order="snake", rounds=25)
    means, _, spreads = np.array([table.market[item] for item in table.items], float).T
    raw = {item: {"mean": price.mean, "sd": price.spread} for item, price in table.market.items()}
    print("\n| Spread column | Rms miss of the mean pick | Of its sd |\n|---|---|---|")
    for name, instance in (("Converted", table), ("Taken as sd", table.replace(market=raw))):
        picks, early = simulated_picks(instance), means <= LAST_FITTED_ADP
        errors = (picks.mean(axis=0) - means)[early], (picks.std(axis=0) - spreads)[early]
        print(f"| {name} | {' | '.join(f'{np.sqrt(np.mean(row**2)):.1f}' for row in errors)} |")


def main() -> None:
    if not SHARED.is_dir():
        print("../shared is absent; skipping its drafts", file=sys.stderr)
        return
    drafts = real_drafts()
    fitted, scored = drafts[:20], drafts[20:]
    scale, power = fit(fitted)
    print(f"Fitted spread: {scale} * ADP^{power}")
    if (scale, power) != (calibration.SPREAD_SCALE, calibration.SPREAD_POWER):
        sys.exit("sampling/calibration.py holds other constants")
    print_spreads(scored, fitted)
    print("\nWith the players that a draft left out:")
    print_lasting(scored, fitted)
    print("\nWith each draft's own players alone:")
    print_lasting(scored, [])
    print_table_match()


if __name__ == "__main__":
    main()
