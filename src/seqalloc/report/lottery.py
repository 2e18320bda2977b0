"""The tables before the lottery that the terminal and the page share, as text."""

from seqalloc.base.numbers import exact
from seqalloc.model.shares import percent
from seqalloc.questions.lottery.results import LotteryAudit, LotteryPlan
from seqalloc.questions.planning.plan.result import roughly, with_interval
from seqalloc.report.grids import Grid, figure
from seqalloc.report.phrases import first_few

_MOST_ITEMS_SHOWN = 25


def chances_grid(plan: LotteryPlan) -> Grid:
    """The items that moved or may be got, in the order of the plan; of many, the likeliest."""
    likeliest = sorted(plan.chances, key=lambda each: -max(each.truthful, each.planned))
    likely = sorted(likeliest[:_MOST_ITEMS_SHOWN], key=lambda each: each.planned_rank)
    if not plan.beats_truth:
        rows = [[figure(each.true_rank), each.item, _chance(each.truthful)] for each in likely]
        return Grid(["Rank", "Item", "Chance"], rows, (0, 2))
    rows = [
        [
            figure(each.planned_rank),
            each.item,
            figure(each.true_rank),
            _chance(each.truthful),
            _chance(each.planned),
            each.reason,
        ]
        for each in likely
    ]
    header = ["Rank", "Item", "True rank", "Chance by truth", "By plan", "Why"]
    return Grid(header, rows, (0, 2, 3, 4))


def expected_gains_grid(found: LotteryAudit, most: int) -> Grid:
    """The agents that can expect to gain most."""
    plans = [found.plans[agent] for agent in found.can_gain]
    rows = [
        [
            plan.agent,
            roughly(plan.truthful.mean, 4),
            roughly(plan.planned.mean, 4),
            with_interval(plan.gain),
            first_few([each.item for each in plan.chances if each.is_raised], most=3),
        ]
        for plan in sorted(plans, key=lambda plan: -plan.gain.mean)[:most]
    ]
    return Grid(["Agent", "Truth", "Plan", "Gain", "Ranks too high"], rows, (1, 2, 3))


def raised_items_grid(found: LotteryAudit, most: int) -> Grid:
    rows = [
        [item, figure(agents), _chance(truthful), _chance(planned)]
        for item, agents, truthful, planned in found.raised_items()[:most]
    ]
    return Grid(["Item", "Agents", "Their chance by truth", "By plan"], rows, (1, 2, 3))


def _chance(share: float) -> str:
    return percent(exact(share))
