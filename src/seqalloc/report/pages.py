"""Self-contained HTML pages for `solve` and `audit`. Importing this needs the report extra."""

from collections.abc import Iterator
from typing import Any

from seqalloc.base.extras import require
from seqalloc.base.numbers import show
from seqalloc.base.text import safe
from seqalloc.formats.sheets.allocation import AllocationSheet
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.questions.audit.comparison import Comparison, is_one_draft, measures_shown
from seqalloc.questions.audit.fairness import trade_of
from seqalloc.questions.audit.findings import Audit, edge_of, participants_of
from seqalloc.questions.lottery.results import LotteryAudit
from seqalloc.report import gains, grids, lottery, phrases
from seqalloc.report.board import BoardView, board_of
from seqalloc.report.contrast import Contrast, contrast_of

require("report", "jinja2", "matplotlib")

_MOST_BOARD_TURNS = 3000
_MOST_BOARDS, _MOST_ABRIDGED_BOARDS = 20, 3
_MOST_AGENTS_LISTED = 32
_ROWS_OF_A_LONG_TABLE = 10


def solve_page(instance: Instance, result: Result, source: str = "") -> str:
    """The page for one best response. `source` names the input."""
    from seqalloc.report.charts import seat_chart

    contrast = contrast_of(instance, result)
    changes = {
        **dict.fromkeys((*instance.order, *instance.agents), 0),
        **{effect.agent: effect.change for effect in contrast.effects},
        result.agent: contrast.result.gain,
    }
    label = "Change in own utility" if contrast.is_in_own_values else "Change in points"
    return _render(
        "solve.html",
        source=source,
        instance=instance,
        result=result,
        lines=result.summary().rsplit("\n", 2 if result.baselines else 1),
        contrast=contrast,
        board=board_of(instance, contrast.result),
        seat_chart=seat_chart(changes, label) if contrast.effects else None,
    )


def audit_page(answer: Audit | Comparison, source: str = "") -> str:
    """The page for an audit, or for a comparison and the audit of its first order."""
    from seqalloc.report import charts

    comparison = answer if isinstance(answer, Comparison) else None
    found = answer.orders[0].audit if isinstance(answer, Comparison) else answer
    instance, is_table = found.instance, gains.has_baselines(found)
    seats = dict.fromkeys((*instance.order, *found.participants))
    edges = {agent: edge_of(found.results[agent]) for agent in seats}
    label = "Gain over a sensible drafter" if is_table else "Gain from lying"
    most = None if len(edges) <= _MOST_AGENTS_LISTED else _ROWS_OF_A_LONG_TABLE
    sheet = None if instance.market else AllocationSheet(instance, found.allocation)
    is_compared = comparison is not None and not is_one_draft(comparison)
    return _render(
        "audit.html",
        source=source,
        instance=instance,
        audit=found,
        is_table=is_table,
        typical=gains.typical_gain(found),
        unit=phrases.unit_of(instance),
        most=_ROWS_OF_A_LONG_TABLE,
        sheet=sheet,
        choices=grids.choices_grid(sheet) if sheet else None,
        full_items=grids.full_items_grid(sheet) if sheet and instance.seats else None,
        gain_charts=charts.gain_charts(edges, label) if any(edges.values()) else {},
        gains=gains.gains_grid(found, most),
        gainers=len(gains.largest_gains(found)),
        stakes=gains.stakes_grid(found, _ROWS_OF_A_LONG_TABLE),
        boards=list(_boards(found)),
        comparison=comparison,
        measures=measures_shown(comparison) if comparison else None,
        order_charts={
            name: charts.order_chart(comparison, name)
            for name in ("mean_gain", "share_can_gain")
            if comparison and is_compared
        },
    )


def lottery_page(found: LotteryAudit, source: str = "") -> str:
    """The page for an audit before the lottery."""
    from seqalloc.report.charts import spread_chart

    expected = [found.plans[agent].gain.mean for agent in participants_of(found.instance)]
    return _render(
        "lottery.html",
        source=source,
        instance=found.instance,
        audit=found,
        unit=phrases.unit_of(found.instance),
        raised=lottery.raised_items_grid(found, _ROWS_OF_A_LONG_TABLE),
        gains=lottery.expected_gains_grid(found, _ROWS_OF_A_LONG_TABLE),
        chart=spread_chart(expected, "Expected gain") if found.can_gain else None,
    )


def _boards(found: Audit) -> Iterator[tuple[Contrast, BoardView]]:
    """The boards of the largest gains, as many as a page can bear; a short draft has one."""
    results, room = gains.largest_gains(found), _MOST_BOARD_TURNS
    if len(found.results) > _MOST_AGENTS_LISTED:
        del results[_MOST_ABRIDGED_BOARDS:]
    elif not results:
        results.append(found.results[found.instance.agents[0]])
    for result in results[:_MOST_BOARDS]:
        if room > 0:
            contrast = contrast_of(found.instance, result)
            board = board_of(
                found.instance, contrast.result, len(found.results) > _MOST_AGENTS_LISTED
            )
            room -= len(board.turns)
            yield contrast, board


def _render(template: str, **content: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("seqalloc.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_without_control_codes,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        show=show,
        signed=phrases.signed,
        gain=phrases.gain_of,
        few=phrases.first_few,
        trade=trade_of,
    )
    return environment.get_template(template).render(content)


def _without_control_codes(value: object) -> object:
    # Markup, a subclass of str, is the output of our own macros.
    return safe(value) if type(value) is str and not value.isprintable() else value
